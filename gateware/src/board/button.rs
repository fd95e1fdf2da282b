//! Tells a short press of the board's button from a long one, and both from a bounce.

use rust_hdl::prelude::*;

use crate::crossing::Synchronizer;
use crate::kit::constant;

const BOUNCE_MS: u32 = 20;
const LONG_MS: u32 = 5_000;

#[derive(LogicBlock, Default)]
pub struct Button {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub button_n: Signal<In, Bit>,
    /// For a cycle, as it is let go.
    pub tapped: Signal<Out, Bit>,
    /// For a cycle, while it is still down.
    pub held: Signal<Out, Bit>,
    /// It has been down since power-up, for longer than a bounce.
    pub down_from_start: Signal<Out, Bit>,
    bounce: constant!(13, BOUNCE_MS),
    long: constant!(13, LONG_MS),
    up_crossing: Synchronizer<Bit>,
    down_ms: DFF<Bits<13>>,
    was_up: DFF<Bit>,
}

impl Logic for Button {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, up_crossing);
        dff_setup!(self, clock, down_ms, was_up);
        self.down_from_start.next =
            !self.was_up.q.val() && self.down_ms.q.val() >= self.bounce.val();
        self.up_crossing.d.next = self.button_n.val();
        self.tapped.next = false;
        self.held.next = false;
        if self.tick.val() && self.up_crossing.q.val() {
            self.down_ms.d.next = 0.into();
            self.was_up.d.next = true;
            self.tapped.next = self.down_ms.q.val() >= self.bounce.val()
                && self.down_ms.q.val() <= self.long.val();
        } else if self.tick.val() && self.down_ms.q.val() <= self.long.val() {
            self.down_ms.d.next = self.down_ms.q.val() + 1;
            self.held.next = self.down_ms.q.val() == self.long.val();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// How often it is tapped and held.
    fn press(ms: usize) -> (u32, u32) {
        let mut button = Button::default();
        let (mut taps, mut holds) = (0, 0);
        button.tick.next = true;
        for now in 0..ms + 20 {
            button.button_n.next = !(10..10 + ms).contains(&now);
            cycle!(button);
            taps += u32::from(button.tapped.val());
            holds += u32::from(button.held.val());
        }
        (taps, holds)
    }

    #[test]
    fn a_press_is_a_bounce_a_tap_or_one_hold() {
        assert_eq!(
            [5, 50, 4_990, 5_010, 14_000].map(press),
            [(0, 0), (1, 0), (1, 0), (0, 1), (0, 1)]
        );
    }
}
