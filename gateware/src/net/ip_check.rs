//! Checks the IPv4 header, and cuts its options out so that later stages find fields at fixed places.

use rust_hdl::prelude::*;

use super::ones_sum::OnesSum;
use crate::signals::Word;

/// What the header says. For a frame that is not IPv4, only `present` has a meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct IpHeader {
    pub present: Bit,
    /// Its version, lengths and checksum are right.
    pub sound: Bit,
    pub udp: Bit,
    pub icmp: Bit,
    pub igmp: Bit,
    pub fragment: Bit,
    /// A fragment after the first, so with no UDP header.
    pub continuation: Bit,
    pub payload_bytes: Bits<11>,
}

#[derive(LogicBlock, Default)]
pub(super) struct IpCheck {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, Word>,
    pub frame_length: Signal<In, Bits<11>>,
    /// `word` a cycle later, without the options.
    pub plain: Signal<Out, Word>,
    pub header: Signal<Out, IpHeader>,
    sum: OnesSum,
    seen: DFF<IpHeader>,
    passed: DFF<Word>,
    well_formed: DFF<Bit>,
    header_bytes: DFF<Bits<6>>,
    total_bytes: DFF<Bits<16>>,
    options_left: DFF<Bits<5>>,
    data: Signal<Local, Bits<16>>,
    is_option: Signal<Local, Bit>,
    room: Signal<Local, Bits<16>>,
}

impl Logic for IpCheck {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sum);
        dff_setup!(
            self,
            clock,
            seen,
            passed,
            well_formed,
            header_bytes,
            total_bytes,
            options_left
        );
        self.data.next = self.word.val().data;
        self.is_option.next = self.word.val().index > 16 && self.options_left.q.val().any();
        self.sum.clear.next = self.word.val().valid && self.word.val().index == 6;
        self.sum.valid.next =
            self.word.val().valid && (self.word.val().index <= 16 || self.is_option.val());
        self.sum.data.next = self.data.val();

        self.passed.d.next.valid = self.word.val().valid && !self.is_option.val();
        self.passed.d.next.data = self.data.val();
        if self.word.val().valid {
            if self.is_option.val() {
                self.options_left.d.next = self.options_left.q.val() - 1;
            } else if !self.passed.q.val().index.all() {
                self.passed.d.next.index = self.passed.q.val().index + 1;
            }
            match self.word.val().index.index() {
                0 => {
                    self.passed.d.next.index = 0.into();
                    self.options_left.d.next = 0.into();
                }
                6 => self.seen.d.next.present = self.data.val() == 0x0800,
                7 => {
                    self.header_bytes.d.next =
                        bit_cast::<6, 4>(self.data.val().get_bits::<4>(8)) << 2;
                    self.well_formed.d.next = false;
                    if (self.data.val() >> 12) == 4 && self.data.val().get_bits::<4>(8) >= 5 {
                        self.well_formed.d.next = true;
                    }
                }
                8 => {
                    self.total_bytes.d.next = self.data.val();
                    if self.seen.q.val().present && self.well_formed.q.val() {
                        self.options_left.d.next = self.header_bytes.q.val().get_bits::<5>(1) - 10;
                    }
                }
                10 => {
                    self.seen.d.next.fragment = (self.data.val() & 0x3FFF).any();
                    self.seen.d.next.continuation = (self.data.val() & 0x1FFF).any();
                }
                11 => {
                    self.seen.d.next.udp = (self.data.val() & 0xFF) == 17;
                    self.seen.d.next.icmp = (self.data.val() & 0xFF) == 1;
                    self.seen.d.next.igmp = (self.data.val() & 0xFF) == 2;
                }
                _ => {}
            }
        }

        self.room.next = bit_cast::<16, 11>(self.frame_length.val()) - 14;
        self.seen.d.next.sound = self.well_formed.q.val()
            && self.sum.balanced.val()
            && self.total_bytes.q.val() >= bit_cast::<16, 6>(self.header_bytes.q.val())
            && self.total_bytes.q.val() <= self.room.val();
        self.seen.d.next.payload_bytes = bit_cast::<11, 16>(self.total_bytes.q.val())
            - bit_cast::<11, 6>(self.header_bytes.q.val());
        self.plain.next = self.passed.q.val();
        self.header.next = self.seen.q.val();
    }
}
