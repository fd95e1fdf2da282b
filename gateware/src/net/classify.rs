//! Gives each frame its verdict: the first cause to drop it, or else where it goes.

use glow75_protocol::ddp;
use rust_hdl::prelude::*;

use super::{Route, TRANSPORT_START, Verdict};
use super::{addressing::Addressee, ip_check::IpHeader, ports::Claims, transport_check::Transport};
use crate::kit::constant;
use crate::signals::{Errand, Fate, Protocol};

#[derive(LogicBlock, Default)]
pub(super) struct Classify {
    pub clock: Signal<In, Clock>,
    pub ended: Signal<In, Bit>,
    pub fault: Signal<In, Fate>,
    pub frame_length: Signal<In, Bits<11>>,
    pub to: Signal<In, Addressee>,
    pub ip: Signal<In, IpHeader>,
    pub transport: Signal<In, Transport>,
    pub claims: Signal<In, Claims>,
    pub verdict: Signal<Out, Verdict>,
    transport_start: constant!(11, TRANSPORT_START),
    least_control: constant!(11, 8 + 4),
    least_query: constant!(11, 8 + ddp::HEADER_BYTES),
    given: DFF<Verdict>,
    cause: Signal<Local, Fate>,
    /// Were it not dropped, it would go to the service queue.
    for_service: Signal<Local, Bit>,
    datagram: Signal<Local, Bit>,
    control: Signal<Local, Bit>,
    reaches_us: Signal<Local, Bit>,
}

impl Logic for Classify {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, given);
        self.datagram.next = self.ip.val().udp && !self.ip.val().fragment;
        self.control.next = self.datagram.val()
            && self.claims.val().control
            && self.transport.val().bytes >= self.least_control.val();
        // An offer goes to the address offered, and a host on another subnet has its own broadcast.
        self.reaches_us.next = self.to.val().our_ip
            || (self.to.val().every_ip && !self.ip.val().icmp)
            || (self.datagram.val() && self.claims.val().dhcp)
            || (self.control.val() && self.to.val().every_mac);

        self.for_service.next = true;
        self.given.d.next.errand = Errand::Discovery;
        self.given.d.next.protocol = Protocol::Colorlight;
        self.given.d.next.broadcast = !self.to.val().our_ip;
        self.given.d.next.length = self.transport_start.val() + self.transport.val().bytes;
        if self.to.val().colorlight_mac {
            self.for_service.next = self.claims.val().discovery;
            self.given.d.next.length = self.frame_length.val();
        } else if !self.ip.val().present {
            self.given.d.next.errand = Errand::Arp;
            self.given.d.next.length = 42.into();
        } else if self.ip.val().fragment {
            self.for_service.next = false;
            self.given.d.next.protocol = Protocol::Raster;
            self.given.d.next.length = self.transport_start.val() + self.ip.val().payload_bytes;
        } else if self.ip.val().icmp {
            self.given.d.next.errand = Errand::Ping;
        } else if self.control.val() {
            self.given.d.next.errand = Errand::Control;
        } else if self.claims.val().dhcp {
            self.given.d.next.errand = Errand::Dhcp;
        } else if self.claims.val().ddp_query
            && self.transport.val().bytes >= self.least_query.val()
        {
            self.given.d.next.errand = Errand::DdpQuery;
        } else {
            self.for_service.next = false;
            self.given.d.next.protocol = Protocol::Cube;
            if self.claims.val().raster {
                self.given.d.next.protocol = Protocol::Raster;
            } else if self.claims.val().ddp {
                self.given.d.next.protocol = Protocol::Ddp;
            }
        }

        self.cause.next = Fate::None;
        if self.fault.val() != Fate::None {
            self.cause.next = self.fault.val();
        } else if self.to.val().colorlight_mac {
            if !self.claims.val().colorlight && !self.claims.val().discovery {
                self.cause.next = Fate::OtherProtocol;
            }
        } else if !self.to.val().our_mac && !self.to.val().every_mac {
            self.cause.next = Fate::OtherMac;
        } else if self.to.val().arp_request {
            if !self.to.val().our_ip {
                self.cause.next = Fate::OtherIp;
            }
        } else if !self.ip.val().present {
            self.cause.next = Fate::OtherProtocol;
        } else if !self.ip.val().sound {
            self.cause.next = Fate::BadIp;
        } else if !self.reaches_us.val() {
            self.cause.next = Fate::OtherIp;
        } else if self.ip.val().fragment {
            if !self.ip.val().udp
                || !self.claims.val().fragments
                || !(self.ip.val().continuation || self.claims.val().raster)
            {
                self.cause.next = Fate::Fragment;
            } else if !self.to.val().allowed {
                self.cause.next = Fate::Forbidden;
            }
        } else if !self.ip.val().udp && !self.ip.val().icmp {
            self.cause.next = Fate::OtherProtocol;
        } else if !self.transport.val().fits {
            self.cause.next = Fate::BadLength;
        } else if !self.transport.val().intact {
            self.cause.next = Fate::BadChecksum;
        } else if self.ip.val().icmp {
            if !self.claims.val().ping {
                self.cause.next = Fate::OtherProtocol;
            }
        } else if !self.for_service.val() {
            if !self.claims.val().raster && !self.claims.val().ddp && !self.claims.val().cube {
                self.cause.next = Fate::OtherPort;
            } else if !self.to.val().allowed {
                self.cause.next = Fate::Forbidden;
            }
        }

        self.given.d.next.cause = self.cause.val();
        if !self.ended.val() {
            self.given.d.next.route = Route::None;
        } else if self.cause.val() != Fate::None {
            self.given.d.next.route = Route::Dropped;
        } else if self.for_service.val() {
            self.given.d.next.route = Route::Service;
        } else {
            self.given.d.next.route = Route::Pixels;
        }
        self.verdict.next = self.given.q.val();
    }
}
