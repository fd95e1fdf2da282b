//! A level from another clock, or from a pin.

use rust_hdl::prelude::*;

/// Two registers, the first of which may go metastable. Only one bit of `d` may change at a time.
#[derive(LogicBlock, Default)]
pub struct Synchronizer<T: Synth> {
    /// The clock that `q` is for.
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    first: DFF<T>,
    second: DFF<T>,
}

impl<T: Synth> Logic for Synchronizer<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second);
        self.first.d.next = self.d.val();
        self.second.d.next = self.first.q.val();
        self.q.next = self.second.q.val();
    }
}
