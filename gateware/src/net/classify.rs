//! Gives each frame its verdict: the first cause to drop it, or else where it goes.

use rust_hdl::prelude::*;

use super::layout::{PAYLOAD, TRANSPORT};
use super::services::ServiceClaims;
use super::{Route, Verdict};
use super::{addressing::Addressee, ip_check::IpHeader, transport_check::Transport};
use crate::kit::constant;
use crate::signals::{Claim, Fate, Received, RequestKind};

#[derive(LogicBlock, Default)]
pub(super) struct Classify {
    pub clock: Signal<In, Clock>,
    pub frame: Signal<In, Received>,
    pub to: Signal<In, Addressee>,
    pub ip: Signal<In, IpHeader>,
    pub transport: Signal<In, Transport>,
    pub services: Signal<In, ServiceClaims>,
    pub claim: Signal<In, Claim>,
    pub verdict: Signal<Out, Verdict>,
    transport_start: constant!(11, TRANSPORT),
    least_control: constant!(11, 8 + 4),
    udp_header_bytes: constant!(11, PAYLOAD - TRANSPORT),
    given: DFF<Verdict>,
    cause: Signal<Local, Fate>,
    /// Were it not dropped, it would go to the service queue.
    for_service: Signal<Local, Bit>,
    datagram: Signal<Local, Bit>,
    control: Signal<Local, Bit>,
    query: Signal<Local, Bit>,
    /// It goes to a multicast group, from which the card takes its kind.
    by_group: Signal<Local, Bit>,
    takes_mac: Signal<Local, Bit>,
    takes_fragments: Signal<Local, Bit>,
    reaches_us: Signal<Local, Bit>,
    least_request: Signal<Local, Bits<11>>,
}

impl Logic for Classify {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, given);
        self.datagram.next = self.ip.val().udp && !self.ip.val().fragment;
        self.control.next = self.datagram.val()
            && self.services.val().control
            && self.transport.val().bytes >= self.least_control.val();
        self.query.next =
            self.ip.val().igmp && !self.ip.val().fragment && self.services.val().igmp_query;
        self.by_group.next = self.ip.val().present
            && ((self.to.val().sacn_group && self.datagram.val() && self.claim.val().multicast)
                || (self.query.val() && (self.to.val().sacn_group || self.to.val().all_hosts)));
        self.takes_mac.next = self.to.val().our_mac
            || self.to.val().every_mac
            || (self.to.val().group_mac && self.by_group.val());
        self.takes_fragments.next =
            self.claim.val().pixels && !self.claim.val().request && !self.claim.val().unfragmented;
        // An offer goes to the address offered, and a host on another subnet has its own broadcast.
        self.reaches_us.next = self.to.val().our_ip
            || self.by_group.val()
            || (self.to.val().every_ip && !self.ip.val().icmp)
            || (self.datagram.val() && self.services.val().dhcp)
            || (self.control.val() && self.to.val().every_mac);

        self.for_service.next = true;
        self.least_request.next =
            self.udp_header_bytes.val() + bit_cast::<11, 6>(self.claim.val().least_payload);
        self.given.d.next.kind = self.claim.val().kind;
        self.given.d.next.protocol = self.claim.val().protocol;
        self.given.d.next.fragment = !self.claim.val().raw && self.ip.val().fragment;
        self.given.d.next.continuation = !self.claim.val().raw && self.ip.val().continuation;
        self.given.d.next.jack = self.frame.val().jack;
        self.given.d.next.broadcast = !self.to.val().our_ip;
        self.given.d.next.length = self.transport_start.val() + self.transport.val().bytes;
        if self.claim.val().raw {
            self.for_service.next = self.claim.val().request;
            self.given.d.next.length = self.frame.val().length;
        } else if !self.ip.val().present {
            self.given.d.next.kind = RequestKind::Arp;
            self.given.d.next.length = 42.into();
        } else if self.ip.val().fragment {
            self.for_service.next = false;
            self.given.d.next.length = self.transport_start.val() + self.ip.val().payload_bytes;
        } else if self.ip.val().icmp {
            self.given.d.next.kind = RequestKind::Ping;
        } else if self.ip.val().igmp {
            self.given.d.next.kind = RequestKind::IgmpQuery;
        } else if self.control.val() {
            self.given.d.next.kind = RequestKind::Control;
        } else if self.services.val().dhcp {
            self.given.d.next.kind = RequestKind::Dhcp;
        } else {
            self.for_service.next =
                self.claim.val().request && self.transport.val().bytes >= self.least_request.val();
        }

        self.cause.next = Fate::None;
        if self.frame.val().fault != Fate::None {
            self.cause.next = self.frame.val().fault;
        } else if self.claim.val().raw {
            if !self.claim.val().pixels && !self.claim.val().request {
                self.cause.next = Fate::OtherProtocol;
            }
        } else if !self.takes_mac.val() {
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
            // Only a first fragment has a port. The decoder knows whose the others are.
            if !(self.ip.val().udp && (self.ip.val().continuation || self.takes_fragments.val())) {
                self.cause.next = Fate::Fragment;
            } else if !self.to.val().allowed {
                self.cause.next = Fate::Forbidden;
            }
        } else if !self.ip.val().udp && !self.ip.val().icmp && !self.query.val() {
            self.cause.next = Fate::OtherProtocol;
        } else if !self.transport.val().fits {
            self.cause.next = Fate::BadLength;
        } else if !self.transport.val().intact {
            self.cause.next = Fate::BadChecksum;
        } else if self.ip.val().icmp {
            if !self.services.val().ping {
                self.cause.next = Fate::OtherProtocol;
            }
        } else if !self.for_service.val() {
            if !self.claim.val().pixels {
                self.cause.next = Fate::OtherPort;
            } else if !self.to.val().allowed {
                self.cause.next = Fate::Forbidden;
            }
        }

        self.given.d.next.cause = self.cause.val();
        if !self.frame.val().ended {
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
