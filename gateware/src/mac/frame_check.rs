//! Numbers a frame's words, and checks its size and FCS.

use rust_hdl::prelude::*;

use super::Beat;
use crate::kit::{Crc32, constant};
use crate::signals::{Fate, Received, Word};

/// Without the FCS, as are all lengths here.
const SHORTEST_FRAME_BYTES: usize = 60;
const LONGEST_FRAME_BYTES: usize = 1514;
const VLAN_TAG_BYTES: usize = 4;

#[derive(LogicBlock, Default)]
pub(super) struct FrameCheck {
    pub clock: Signal<In, Clock>,
    pub clock_runs: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub beat: Signal<In, Beat>,
    /// Without its jack. A frame has `ended` two cycles after its last beat.
    pub received: Signal<Out, Received>,
    shortest: constant!(11, SHORTEST_FRAME_BYTES),
    longest: constant!(11, LONGEST_FRAME_BYTES),
    longest_tagged: constant!(11, LONGEST_FRAME_BYTES + VLAN_TAG_BYTES),
    residue: constant!(32, Crc32::<16>::RESIDUE),
    padded_residue: constant!(32, Crc32::<16>::PADDED_RESIDUE),
    crc: Crc32<16>,
    words: DFF<Bits<10>>,
    bytes: DFF<Bits<11>>,
    odd_byte: DFF<Bits<8>>,
    broken: DFF<Bit>,
    /// The clock stopped within a frame, which has had its end. Its rest may still come.
    cut_off: DFF<Bit>,
    ending: DFF<Bit>,
    judged: DFF<Bit>,
    found: DFF<Fate>,
    forwardable: DFF<Bit>,
    takes: Signal<Local, Bit>,
    word: Signal<Local, Word>,
    data: Signal<Local, Bits<16>>,
    expected: Signal<Local, Bits<32>>,
}

impl Logic for FrameCheck {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crc, ending, judged);
        dff_setup!(self, clock, words, bytes, odd_byte, broken, cut_off, found);
        dff_setup!(self, clock, forwardable);
        self.data.next = self.beat.val().data;
        self.takes.next = self.valid.val() && !self.cut_off.q.val();
        if self.valid.val() && self.beat.val().last {
            self.cut_off.d.next = false;
        }
        self.word.next.valid = self.takes.val() && !self.beat.val().last;
        self.word.next.index = self.words.q.val();
        self.word.next.data = self.data.val();
        if self.word.val().valid && !self.words.q.val().all() {
            self.words.d.next = self.words.q.val() + 1;
        }

        self.crc.clear.next = self.ending.q.val();
        self.crc.valid.next = self.takes.val() && (!self.beat.val().last || self.beat.val().odd);
        self.crc.data.next = (self.data.val() << 8) | (self.data.val() >> 8);
        self.ending.d.next = self.takes.val() && self.beat.val().last;
        if self.takes.val() && self.beat.val().last {
            self.odd_byte.d.next = self.data.val().get_bits::<8>(8);
            // An odd byte goes in with a zero behind it, which leaves another residue.
            self.crc.data.next = self.data.val() >> 8;
            self.bytes.d.next =
                (bit_cast::<11, 10>(self.words.q.val()) << 1) + self.beat.val().odd - 4;
            self.broken.d.next = self.beat.val().error;
        } else if !self.clock_runs.val()
            && !self.valid.val()
            && !self.ending.q.val()
            && self.words.q.val().any()
        {
            // Or it would keep the receiver from the other jack.
            self.ending.d.next = true;
            self.broken.d.next = true;
            self.cut_off.d.next = true;
        }

        self.expected.next = self.residue.val();
        if self.bytes.q.val().get_bit(0) {
            self.expected.next = self.padded_residue.val();
        }
        self.judged.d.next = self.ending.q.val();
        if self.ending.q.val() {
            self.words.d.next = 0.into();
            self.forwardable.d.next = !self.broken.q.val()
                && self.bytes.q.val() >= self.shortest.val()
                && self.bytes.q.val() <= self.longest_tagged.val()
                && self.crc.sum.val() == self.expected.val();
            if self.broken.q.val() {
                self.found.d.next = Fate::PhyError;
            } else if self.bytes.q.val() < self.shortest.val()
                || self.bytes.q.val() > self.longest.val()
            {
                self.found.d.next = Fate::BadSize;
            } else if self.crc.sum.val() != self.expected.val() {
                self.found.d.next = Fate::BadFcs;
            } else {
                self.found.d.next = Fate::None;
            }
        }
        self.received.next.word = self.word.val();
        self.received.next.jack = 0.into();
        self.received.next.ended = self.judged.q.val();
        self.received.next.fault = self.found.q.val();
        self.received.next.length = self.bytes.q.val();
        self.received.next.forwardable = self.forwardable.q.val();
        self.received.next.odd_byte = self.odd_byte.q.val();
    }
}
