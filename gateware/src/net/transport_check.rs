//! Checks the length and checksum of UDP, ICMP and IGMP.

use rust_hdl::prelude::*;

use super::{ip_check::IpHeader, ones_sum::OnesSum};
use crate::signals::Word;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Transport {
    /// The message has its header, and fits its IP packet.
    pub fits: Bit,
    pub intact: Bit,
    /// With its header.
    pub bytes: Bits<11>,
}

#[derive(LogicBlock, Default)]
pub(super) struct TransportCheck {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, Word>,
    pub ip: Signal<In, IpHeader>,
    pub transport: Signal<Out, Transport>,
    sum: OnesSum,
    bytes: DFF<Bits<16>>,
    /// After the header of 8.
    bytes_left: DFF<Bits<11>>,
    unsummed: DFF<Bit>,
    data: Signal<Local, Bits<16>>,
    index: Signal<Local, Bits<10>>,
}

impl Logic for TransportCheck {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sum);
        dff_setup!(self, clock, bytes, bytes_left, unsummed);
        self.data.next = self.word.val().data;
        self.index.next = self.word.val().index;

        // UDP's pseudo-header has the protocol, both addresses, and the length a second time.
        self.sum.clear.next =
            self.index.val() == 11 || (self.index.val() <= 16 && !self.ip.val().udp);
        self.sum.valid.next = self.word.val().valid;
        self.sum.data.next = self.data.val();
        if self.index.val() == 12 {
            self.sum.data.next = 17.into();
        } else if self.index.val() == 19 && self.ip.val().udp {
            self.sum.data.next = (self.data.val() << 1) | (self.data.val() >> 15);
        } else if self.index.val() > 20 && self.bytes_left.q.val() == 1 {
            self.sum.data.next = self.data.val() & 0xFF00;
        } else if self.index.val() > 20 && self.bytes_left.q.val() == 0 {
            self.sum.valid.next = false;
        }

        if self.word.val().valid {
            if self.index.val() == 19 && self.ip.val().udp {
                self.bytes.d.next = self.data.val();
            } else if self.index.val() == 19 {
                self.bytes.d.next = bit_cast::<16, 11>(self.ip.val().payload_bytes);
            } else if self.index.val() == 20 {
                self.bytes_left.d.next = bit_cast::<11, 16>(self.bytes.q.val()) - 8;
                self.unsummed.d.next = self.ip.val().udp && self.data.val() == 0;
            } else if (self.bytes_left.q.val() >> 1).any() {
                self.bytes_left.d.next = self.bytes_left.q.val() - 2;
            } else {
                self.bytes_left.d.next = 0.into();
            }
        }

        self.transport.next.fits = (self.bytes.q.val() >> 3).any()
            && self.bytes.q.val() <= bit_cast::<16, 11>(self.ip.val().payload_bytes);
        self.transport.next.intact = self.unsummed.q.val() || self.sum.balanced.val();
        self.transport.next.bytes = bit_cast::<11, 16>(self.bytes.q.val());
    }
}
