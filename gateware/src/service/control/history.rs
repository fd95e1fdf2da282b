//! The ids of the latest changes, by which a repeat is known.

use rust_hdl::prelude::*;

const DEPTH: usize = 4;

#[derive(LogicBlock, Default)]
pub struct History {
    pub clock: Signal<In, Clock>,
    pub id: Signal<In, Bits<32>>,
    pub remember: Signal<In, Bit>,
    /// Follows `id` by a cycle. Zero is never a repeat, for senders that do not count.
    pub repeated: Signal<Out, Bit>,
    ids: [DFF<Bits<32>>; DEPTH],
    known: DFF<Bit>,
    newer: Signal<Local, Bits<32>>,
}

impl Logic for History {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, known);
        self.known.d.next = false;
        self.newer.next = self.id.val();
        for i in 0..DEPTH {
            self.ids[i].clock.next = self.clock.val();
            self.ids[i].d.next = self.ids[i].q.val();
            if self.remember.val() {
                self.ids[i].d.next = self.newer.val();
            }
            self.newer.next = self.ids[i].q.val();
            if self.ids[i].q.val() == self.id.val() {
                self.known.d.next = self.id.val().any();
            }
        }
        self.repeated.next = self.known.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    #[test]
    fn the_last_four_ids_are_repeats_and_zero_never_is() {
        let mut history = History::default();
        history.remember.next = true;
        for id in [1, 2, 0, 3, 0x8000_0004] {
            history.id.next = id.into();
            cycle!(history);
        }
        history.remember.next = false;
        let repeats = [0, 1, 2, 3, 4, 0x8000_0004].map(|id| {
            history.id.next = id.into();
            cycle!(history);
            history.repeated.val()
        });
        assert_eq!(repeats, [false, false, true, true, false, true]);
    }
}
