//! Puts the fates of four sources into single file.

use rust_hdl::prelude::*;

use crate::signals::Fate;

/// The first source never waits, and may give two fates in five cycles. Each other may give one.
#[derive(LogicBlock, Default)]
pub struct Merger {
    pub clock: Signal<In, Clock>,
    pub sources: [Signal<In, Fate>; 4],
    pub merged: Signal<Out, Fate>,
    held: [DFF<Fate>; 4],
    leaving: DFF<Fate>,
    chosen: Signal<Local, Fate>,
}

impl Logic for Merger {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, leaving);
        self.chosen.next = Fate::None;
        for i in 0..4 {
            self.held[i].clock.next = self.clock.val();
            self.held[i].d.next = self.held[i].q.val();
            if self.chosen.val() == Fate::None {
                self.chosen.next = self.held[i].q.val();
                self.held[i].d.next = Fate::None;
            }
            if self.sources[i].val() != Fate::None {
                self.held[i].d.next = self.sources[i].val();
            }
        }
        self.leaving.d.next = self.chosen.val();
        self.merged.next = self.leaving.q.val();
    }
}
