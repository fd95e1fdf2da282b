//! Stops the fetching of lines for whoever changes the picture or the settings.
//!
//! A line that is cut short is fetched again, and the pulse under way ends on its counter. A pause
//! is granted within a clock period or a latch, unless the panels have been waiting for a line
//! since the last one: then that line goes first, so no rate of pauses can stop the scan.

use rust_hdl::prelude::*;

use super::PIN_CYCLES;
use crate::kit::Timer;
use crate::signals::View;

/// Longer than any value takes to follow the settings, and than the masks' pipeline.
const SETTLE_CYCLES: u64 = 16;

/// Runs until what the control did has come out at the pins.
type Drain = Timer<4, { PIN_CYCLES as u64 }>;

#[derive(LogicBlock, Default)]
pub struct Pauser {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub pause: Signal<In, Bit>,
    pub settings_change: Signal<In, Bit>,
    pub view: Signal<In, View>,
    pub shifter_idle: Signal<In, Bit>,
    pub line_taken: Signal<In, Bit>,
    pub latching: Signal<In, Bit>,
    pub driver_ready: Signal<In, Bit>,
    pub paused: Signal<Out, Bit>,
    pub dark: Signal<Out, Bit>,
    /// Lines may go out.
    pub go: Signal<Out, Bit>,
    /// What was worked out from the view and the settings no longer holds.
    pub stale: Signal<Out, Bit>,
    last_view: DFF<View>,
    settling: Timer<5, SETTLE_CYCLES>,
    /// The clocks under LAT still fetch pixels that will be lit.
    fetches: Drain,
    light: Drain,
    owes_line: DFF<Bit>,
    stopping: DFF<Bit>,
    stopped: DFF<Bit>,
    unlit: DFF<Bit>,
}

impl Logic for Pauser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last_view, owes_line, stopping, stopped, unlit);
        clock!(self, clock, settling, fetches, light);
        self.settling.tick.next = true;
        self.fetches.tick.next = true;
        self.light.tick.next = true;

        self.last_view.d.next = self.view.val();
        self.settling.start.next = !self.run.val()
            || self.settings_change.val()
            || self.view.val() != self.last_view.q.val();
        self.stale.next = self.settling.running.val();

        if !self.run.val() || self.line_taken.val() {
            self.owes_line.d.next = false;
        } else if self.stopping.q.val() && !self.pause.val() {
            self.owes_line.d.next = true;
        }
        if !self.pause.val() {
            self.stopping.d.next = false;
        } else if !self.owes_line.q.val() || !self.driver_ready.val() {
            self.stopping.d.next = true;
        }
        self.go.next = !self.stopping.q.val() && !self.stale.val();

        self.fetches.start.next = self.latching.val();
        self.light.start.next = !self.driver_ready.val();
        self.stopped.d.next = self.pause.val()
            && self.stopping.q.val()
            && self.shifter_idle.val()
            && !self.fetches.running.val();
        self.unlit.d.next = self.stopped.d.val() && !self.light.running.val();
        self.paused.next = self.stopped.q.val();
        self.dark.next = self.unlit.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// `paused` and `dark`, so many cycles after `pause` takes this level.
    fn after(pauser: &mut Pauser, pause: bool, cycles: usize) -> [bool; 2] {
        pauser.pause.next = pause;
        for _ in 0..cycles {
            cycle!(*pauser);
        }
        [pauser.paused.val(), pauser.dark.val()]
    }

    fn running() -> Pauser {
        let mut pauser = Pauser::default();
        (pauser.run.next, pauser.shifter_idle.next) = (true, true);
        pauser
    }

    #[test]
    fn a_pause_does_not_wait_for_the_light_to_end() {
        let mut pauser = running();
        for _ in 0..2 {
            assert_eq!(after(&mut pauser, true, 2), [true, false]);
            assert_eq!(after(&mut pauser, false, 1), [false, false]);
        }
        after(&mut pauser, true, 2);
        pauser.driver_ready.next = true;
        assert_eq!(after(&mut pauser, true, 10), [true, true]);
    }

    #[test]
    fn panels_that_have_waited_since_the_last_pause_get_a_line_first() {
        let mut pauser = running();
        pauser.driver_ready.next = true;
        assert_eq!(after(&mut pauser, true, 2), [true, true]);
        after(&mut pauser, false, 1);
        assert_eq!(after(&mut pauser, true, 100), [false, false]);
        assert!(pauser.go.val());
        pauser.line_taken.next = true;
        assert_eq!(after(&mut pauser, true, 3), [true, true]);
    }
}
