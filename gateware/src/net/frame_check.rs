//! Numbers a frame's words, and checks its size and FCS.

use rust_hdl::prelude::*;

use super::{Beat, Word};
use crate::kit::{Crc32, constant};
use crate::signals::Fate;

#[derive(LogicBlock, Default)]
pub(super) struct FrameCheck {
    pub clock: Signal<In, Clock>,
    pub link_up: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub beat: Signal<In, Beat>,
    pub word: Signal<Out, Word>,
    /// A frame ended two cycles ago, and every check has its result.
    pub ended: Signal<Out, Bit>,
    pub fault: Signal<Out, Fate>,
    /// The frame's bytes without its FCS. It is ready a cycle before `ended`.
    pub length: Signal<Out, Bits<11>>,
    residue: constant!(32, Crc32::<16>::RESIDUE),
    padded_residue: constant!(32, Crc32::<16>::PADDED_RESIDUE),
    crc: Crc32<16>,
    words: DFF<Bits<10>>,
    bytes: DFF<Bits<11>>,
    broken: DFF<Bit>,
    ending: DFF<Bit>,
    judged: DFF<Bit>,
    found: DFF<Fate>,
    data: Signal<Local, Bits<16>>,
    expected: Signal<Local, Bits<32>>,
}

impl Logic for FrameCheck {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crc, ending, judged);
        dff_setup!(self, clock, words, bytes, broken, found);
        self.data.next = self.beat.val().data;
        self.word.next.valid = self.valid.val() && !self.beat.val().last;
        self.word.next.index = self.words.q.val();
        self.word.next.data = self.data.val();
        if self.word.val().valid && !self.words.q.val().all() {
            self.words.d.next = self.words.q.val() + 1;
        }
        if !self.link_up.val() && self.words.q.val().any() {
            self.broken.d.next = true;
        }

        self.crc.clear.next = self.ending.q.val();
        self.crc.valid.next = self.valid.val() && (!self.beat.val().last || self.beat.val().odd);
        self.crc.data.next = (self.data.val() << 8) | (self.data.val() >> 8);
        self.ending.d.next = self.valid.val() && self.beat.val().last;
        if self.valid.val() && self.beat.val().last {
            // An odd byte goes in with a zero behind it, which leaves another residue.
            self.crc.data.next = self.data.val() >> 8;
            self.bytes.d.next =
                (bit_cast::<11, 10>(self.words.q.val()) << 1) + self.beat.val().odd - 4;
            self.broken.d.next = self.broken.q.val() || self.beat.val().error;
        }

        self.expected.next = self.residue.val();
        if self.bytes.q.val().get_bit(0) {
            self.expected.next = self.padded_residue.val();
        }
        self.judged.d.next = self.ending.q.val();
        if self.ending.q.val() {
            self.words.d.next = 0.into();
            self.broken.d.next = false;
            if self.broken.q.val() {
                self.found.d.next = Fate::PhyError;
            } else if self.bytes.q.val() < 60 || self.bytes.q.val() > 1514 {
                self.found.d.next = Fate::BadSize;
            } else if self.crc.sum.val() != self.expected.val() {
                self.found.d.next = Fate::BadFcs;
            } else {
                self.found.d.next = Fate::None;
            }
        }
        self.ended.next = self.judged.q.val();
        self.fault.next = self.found.q.val();
        self.length.next = self.bytes.q.val();
    }
}
