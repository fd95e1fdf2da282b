//! Holds the frames that one jack has for this card, while the receiver is busy with the other's.
//!
//! A gigabit frame is handed on as it comes, so that its memory stays free for such a wait. A slower
//! one is handed on whole, so that it keeps the receiver no longer than a gigabit frame would.

use rust_hdl::prelude::*;

use super::sorter::Sorted;
use crate::kit::CommitFifo;
use crate::signals::{Fate, Received, Word};

/// A word of a frame, or its end. That has its length in 11 bits, and above them a bit each for a
/// PHY error, a bad size, a bad FCS and an overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Entry {
    pub data: Bits<16>,
    pub last: Bit,
}

#[derive(LogicBlock, Default)]
pub struct Intake {
    pub clock: Signal<In, Clock>,
    pub received: Signal<In, Received>,
    pub sorted: Signal<In, Sorted>,
    pub gigabit: Signal<In, Bit>,
    pub bypassed: Signal<Out, Fate>,
    pub entry: Signal<Out, Entry>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    entries: CommitFifo<Entry, 10>,
    /// Words of this frame are handed on, so its end must be too.
    open: DFF<Bit>,
    overflowed: DFF<Bit>,
    closing: DFF<Bit>,
    word: Signal<Local, Word>,
    fits: Signal<Local, Bit>,
    keeps: Signal<Local, Bit>,
    ending: Signal<Local, Bits<16>>,
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, entries, closing);
        dff_setup!(self, clock, open, overflowed);
        self.word.next = self.received.val().word;
        self.fits.next = self.entries.has_room.val() && !self.overflowed.q.val();
        if self.word.val().valid && !self.fits.val() {
            self.overflowed.d.next = true;
        } else if self.word.val().valid && self.word.val().index == 3 {
            self.open.d.next = self.gigabit.val() && !self.sorted.val().to_another;
        }

        self.keeps.next = self.open.q.val() || (self.fits.val() && !self.sorted.val().to_another);
        self.closing.d.next = self.received.val().ended && self.keeps.val();
        self.entries.write.next =
            (self.word.val().valid && self.fits.val()) || self.closing.d.val();
        self.entries.commit.next = self.open.q.val() || self.closing.q.val();
        self.entries.rewind.next = self.received.val().ended && !self.keeps.val();
        self.bypassed.next = Fate::None;
        if self.entries.rewind.val() {
            self.bypassed.next = self.sorted.val().fate_if_missed;
        }

        self.ending.next = bit_cast::<16, 11>(self.received.val().length);
        match self.received.val().fault {
            Fate::PhyError => self.ending.next = self.ending.val() | 0x0800,
            Fate::BadSize => self.ending.next = self.ending.val() | 0x1000,
            Fate::BadFcs => self.ending.next = self.ending.val() | 0x2000,
            _ => self.ending.next = self.ending.val().replace_bit(14, self.overflowed.q.val()),
        }
        self.entries.write_data.next.last = self.received.val().ended;
        self.entries.write_data.next.data = self.word.val().data;
        if self.received.val().ended {
            self.entries.write_data.next.data = self.ending.val();
            self.open.d.next = false;
            self.overflowed.d.next = false;
        }

        self.entry.next = self.entries.data.val();
        self.valid.next = self.entries.valid.val();
        self.entries.ready.next = self.ready.val();
    }
}
