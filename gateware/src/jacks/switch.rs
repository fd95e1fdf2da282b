//! Gives the receiver to the jack at which a frame begins first. It has no memory, so a frame that
//! begins at the other jack meanwhile is lost.

use rust_hdl::prelude::*;

use super::sorter::Sorted;
use crate::signals::{Fate, JACKS, Received, Word};

/// Latency: 1 cycle.
#[derive(LogicBlock, Default)]
pub struct Switch {
    pub clock: Signal<In, Clock>,
    pub arriving: [Signal<In, Received>; JACKS],
    pub sorted: [Signal<In, Sorted>; JACKS],
    pub received: Signal<Out, Received>,
    pub bypassed: [Signal<Out, Fate>; JACKS],
    owners: [DFF<Bit>; JACKS],
    passed: DFF<Received>,
    taken: Signal<Local, Bit>,
    owns: Signal<Local, Bit>,
    frame: Signal<Local, Received>,
    word: Signal<Local, Word>,
    addresses: Signal<Local, Sorted>,
    chosen: Signal<Local, Received>,
}

impl Logic for Switch {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, passed);
        self.taken.next = self.owners[0].q.val() || self.owners[1].q.val();
        self.chosen.next = self.arriving[0].val();
        self.word.next = self.chosen.val().word;
        self.word.next.valid = false;
        self.chosen.next.word = self.word.val();
        self.chosen.next.ended = false;
        for i in 0..JACKS {
            self.frame.next = self.arriving[i].val();
            self.word.next = self.frame.val().word;
            self.owns.next = self.owners[i].q.val()
                || (!self.taken.val() && self.word.val().valid && self.word.val().index == 0);
            self.taken.next = self.taken.val() || self.owns.val();
            self.owners[i].clock.next = self.clock.val();
            self.owners[i].d.next = self.owns.val() && !self.frame.val().ended;
            self.bypassed[i].next = Fate::None;
            self.addresses.next = self.sorted[i].val();
            if self.owns.val() {
                self.chosen.next = self.frame.val();
            } else if self.frame.val().ended {
                self.bypassed[i].next = self.addresses.val().fate_if_missed;
            }
        }
        self.chosen.next.jack = bit_cast::<1, 1>(self.owners[1].q.val().into());
        self.passed.d.next = self.chosen.val();
        self.received.next = self.passed.q.val();
    }
}
