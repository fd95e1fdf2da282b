//! Whether a sync is that of the latest universe: by its protocol, its sender and its address.

use std::ops::Range;

use rust_hdl::prelude::*;

use crate::net::layout::{SOURCE_IP, bytes_at};
use crate::net::{Header, header};
use crate::signals::{HeaderWindow, PROTOCOL_BITS};

header! {
    Sender -> SenderFields {
        ip: bytes_at(SOURCE_IP, 4),
    }
}

pub const SENDER_FIELDS: &[Range<usize>] = Sender::FIELDS;

#[derive(LogicBlock, Default)]
pub struct SyncJudge {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, Bit>,
    /// These three describe a frame. The address is a sync's own, or the one that levels name.
    pub stored: Signal<In, HeaderWindow>,
    pub protocol: Signal<In, Bits<PROTOCOL_BITS>>,
    pub address: Signal<In, Bits<16>>,
    /// For a cycle: the frame's levels are written.
    pub written: Signal<In, Bit>,
    /// A cycle later: were the frame a sync, it would count.
    pub counts: Signal<Out, Bit>,
    /// The latest other than 0 that levels have named, and a pulse when that changes.
    pub latest_address: Signal<Out, Bits<16>>,
    pub moved: Signal<Out, Bit>,
    header: Sender,
    heard: DFF<Bit>,
    writer_protocol: DFF<Bits<PROTOCOL_BITS>>,
    writer_ip: DFF<Bits<32>>,
    /// xLights sends syncs, but its levels name no address.
    writer_named_one: DFF<Bit>,
    named: DFF<Bits<16>>,
    agrees: DFF<Bit>,
    changed: DFF<Bit>,
}

impl Logic for SyncJudge {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, header, agrees, changed);
        dff_setup!(self, clock, heard, writer_protocol, writer_ip);
        dff_setup!(self, clock, writer_named_one, named);
        self.header.window.next = self.stored.val();
        self.agrees.d.next = self.heard.q.val()
            && self.protocol.val() == self.writer_protocol.q.val()
            && self.header.fields.val().ip == self.writer_ip.q.val()
            && (!self.writer_named_one.q.val() || self.address.val() == self.named.q.val());
        self.counts.next = self.agrees.q.val();

        self.changed.d.next = false;
        if self.written.val() {
            self.heard.d.next = true;
            self.writer_protocol.d.next = self.protocol.val();
            self.writer_ip.d.next = self.header.fields.val().ip;
            self.writer_named_one.d.next = self.address.val().any();
            if self.address.val().any() {
                self.named.d.next = self.address.val();
                self.changed.d.next = self.address.val() != self.named.q.val();
            }
        }
        if self.restart.val() {
            self.heard.d.next = false;
            self.named.d.next = 0.into();
        }
        self.latest_address.next = self.named.q.val();
        self.moved.next = self.changed.q.val();
    }
}
