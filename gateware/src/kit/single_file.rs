//! Events of two sources, one at a time.

use rust_hdl::prelude::*;

use super::Zero;

/// A value other than zero is an event. A source's events must be 4 cycles apart, and so must pauses.
#[derive(LogicBlock, Default)]
pub struct SingleFile<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub sources: [Signal<In, T>; 2],
    /// No event leaves in the next cycle.
    pub pause: Signal<In, Bit>,
    pub merged: Signal<Out, T>,
    none: Zero<T>,
    held: [DFF<T>; 2],
    leaving: DFF<T>,
    chosen: Signal<Local, T>,
}

impl<T: Synth> Logic for SingleFile<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, leaving);
        self.chosen.next = self.none.val();
        for i in 0..2 {
            self.held[i].clock.next = self.clock.val();
            self.held[i].d.next = self.held[i].q.val();
            if self.chosen.val() == self.none.val() && !self.pause.val() {
                self.chosen.next = self.held[i].q.val();
                self.held[i].d.next = self.none.val();
            }
            if self.sources[i].val() != self.none.val() {
                self.held[i].d.next = self.sources[i].val();
            }
        }
        self.leaving.d.next = self.chosen.val();
        self.merged.next = self.leaving.q.val();
    }
}
