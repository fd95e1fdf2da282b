//! Puts the frames that both jacks have for this card into single file, whole and in turn.

use rust_hdl::prelude::*;

use super::intake::{Entry, Intake};
use super::sorter::Sorted;
use crate::kit::Zero;
use crate::signals::{Fate, JACKS, Received, Word};

/// Between two frames it rests for 4 cycles, where the wire takes 10.
#[derive(LogicBlock, Default)]
pub struct Funnel {
    pub clock: Signal<In, Clock>,
    pub arriving: [Signal<In, Received>; JACKS],
    pub sorted: [Signal<In, Sorted>; JACKS],
    pub gigabit: [Signal<In, Bit>; JACKS],
    pub received: Signal<Out, Received>,
    pub bypassed: [Signal<Out, Fate>; JACKS],
    nothing: Zero<Received>,
    intakes: [Intake; JACKS],
    second_jacks_turn: DFF<Bit>,
    in_frame: DFF<Bit>,
    /// A bit for each cycle since a frame's end was taken.
    closing: DFF<Bits<3>>,
    taken: DFF<Entry>,
    is_word: DFF<Bit>,
    index: DFF<Bits<10>>,
    entry: Signal<Local, Entry>,
    offered: Signal<Local, Bit>,
    other_waits: Signal<Local, Bit>,
    takes: Signal<Local, Bit>,
    data: Signal<Local, Bits<16>>,
    word: Signal<Local, Word>,
}

impl Logic for Funnel {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, second_jacks_turn, in_frame, closing);
        dff_setup!(self, clock, taken, is_word, index);
        for i in 0..JACKS {
            self.intakes[i].clock.next = self.clock.val();
            self.intakes[i].received.next = self.arriving[i].val();
            self.intakes[i].sorted.next = self.sorted[i].val();
            self.intakes[i].gigabit.next = self.gigabit[i].val();
            self.bypassed[i].next = self.intakes[i].bypassed.val();
        }
        self.entry.next = self.intakes[0].entry.val();
        self.offered.next = self.intakes[0].valid.val();
        self.other_waits.next = self.intakes[1].valid.val();
        if self.second_jacks_turn.q.val() {
            self.entry.next = self.intakes[1].entry.val();
            self.offered.next = self.intakes[1].valid.val();
            self.other_waits.next = self.intakes[0].valid.val();
        }
        self.intakes[0].ready.next = self.closing.q.val() == 0 && !self.second_jacks_turn.q.val();
        self.intakes[1].ready.next = self.closing.q.val() == 0 && self.second_jacks_turn.q.val();
        self.takes.next = self.offered.val() && self.closing.q.val() == 0;

        self.is_word.d.next = self.takes.val() && !self.entry.val().last;
        self.closing.d.next = self.closing.q.val() << 1;
        if self.takes.val() {
            self.taken.d.next = self.entry.val();
            self.in_frame.d.next = !self.entry.val().last;
            self.closing.d.next = bit_cast::<3, 1>(self.entry.val().last.into());
        }
        if self.other_waits.val()
            && (self.closing.q.val().get_bit(2)
                || (self.closing.q.val() == 0 && !self.in_frame.q.val() && !self.offered.val()))
        {
            self.second_jacks_turn.d.next = !self.second_jacks_turn.q.val();
        }
        if self.closing.q.val().any() {
            self.index.d.next = 0.into();
        } else if self.is_word.q.val() && !self.index.q.val().all() {
            self.index.d.next = self.index.q.val() + 1;
        }

        self.data.next = self.taken.q.val().data;
        self.word.next.valid = self.is_word.q.val();
        self.word.next.index = self.index.q.val();
        self.word.next.data = self.data.val();
        self.received.next = self.nothing.val();
        self.received.next.word = self.word.val();
        self.received.next.ended = self.closing.q.val().get_bit(2);
        self.received.next.jack = bit_cast::<1, 1>(self.second_jacks_turn.q.val().into());
        self.received.next.length = self.data.val().get_bits::<11>(0);
        if self.data.val().get_bit(11) {
            self.received.next.fault = Fate::PhyError;
        } else if self.data.val().get_bit(12) {
            self.received.next.fault = Fate::BadSize;
        } else if self.data.val().get_bit(13) {
            self.received.next.fault = Fate::BadFcs;
        } else if self.data.val().get_bit(14) {
            self.received.next.fault = Fate::QueueFull;
        }
    }
}
