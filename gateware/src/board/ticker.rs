//! The millisecond that every timer counts.

use rust_hdl::prelude::*;

use crate::kit::Const;

#[derive(LogicBlock, Default)]
pub struct Ticker {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub tick: Signal<Out, Bit>,
    last: Const<16>,
    count: DFF<Bits<16>>,
    ticking: DFF<Bit>,
}

impl Ticker {
    /// # Panics
    /// Unless `cycles` is from 1 to 65,536.
    pub fn new(cycles: u32) -> Self {
        Self {
            last: Const::of(u64::from(cycles) - 1),
            ..Self::default()
        }
    }
}

impl Logic for Ticker {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, count, ticking);
        self.ticking.d.next = self.run.val() && self.count.q.val() == self.last.val();
        self.count.d.next = self.count.q.val() + 1;
        if !self.run.val() || self.count.q.val() == self.last.val() {
            self.count.d.next = 0.into();
        }
        self.tick.next = self.ticking.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::{Board, Profile};

    use super::*;
    use crate::{Build, kit::bench::cycle};

    #[test]
    fn a_real_build_ticks_every_62500_cycles() {
        let mut ticker = Ticker::new(Build::new(Board::V7_0, Profile::Cube).tick_cycles);
        ticker.run.next = true;
        let ticks = (1..=125_000).filter(|_| {
            cycle!(ticker);
            ticker.tick.val()
        });
        assert_eq!(ticks.collect::<Vec<_>>(), [62_500, 125_000]);
    }
}
