//! A countdown.

use rust_hdl::prelude::*;

/// Runs for `TICKS` ticks from the last `start`. It is not running at power-up.
#[derive(LogicBlock, Default)]
pub struct Timer<const N: usize, const TICKS: u64> {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub running: Signal<Out, Bit>,
    ticks: super::Const<N, TICKS>,
    left: DFF<Bits<N>>,
    active: DFF<Bit>,
}

impl<const N: usize, const TICKS: u64> Logic for Timer<N, TICKS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left, active);
        if self.start.val() {
            self.left.d.next = self.ticks.val();
            self.active.d.next = true;
        } else if self.tick.val() && self.active.q.val() {
            self.left.d.next = self.left.q.val() - 1;
            self.active.d.next = self.left.q.val() != 1;
        }
        self.running.next = self.active.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    #[test]
    fn a_timer_counts_ticks_from_its_last_start() {
        let mut timer = Timer::<2, 2>::default();
        let inputs = [
            (0, 1),
            (1, 0),
            (0, 1),
            (1, 1),
            (0, 1),
            (0, 0),
            (0, 1),
            (0, 1),
        ];
        let running = inputs.map(|(start, tick)| {
            (timer.start.next, timer.tick.next) = (start == 1, tick == 1);
            cycle!(timer);
            u8::from(timer.running.val())
        });
        assert_eq!(running, [0, 1, 1, 1, 1, 1, 0, 0]);
    }
}
