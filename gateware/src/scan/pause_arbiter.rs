//! Stops the fetching of lines for whoever changes the picture or the settings.
//!
//! A line that is cut short is fetched again, and the pulse under way ends on its counter. A pause
//! is granted within a clock period or a latch, unless the panels have been waiting for a line
//! since the last one: then that line goes first, so no rate of pauses can stop the scan.

use rust_hdl::prelude::*;

use super::plane::PLANE_CYCLES;
use crate::kit::Timer;
use crate::signals::PauseGranter;

/// Longer than any value takes to follow the settings, and than the masks' pipeline.
pub const SETTLE_CYCLES: u64 = 16;

/// Runs until what the control did has come out at the pins.
type Drain = Timer<4, { PLANE_CYCLES as u64 }>;

/// What a modulator is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Activity {
    /// It reads no line.
    pub idle: Bit,
    /// A line's latch begins in the next cycle.
    pub line_taken: Bit,
    pub latching: Bit,
    /// The panels are dark, and wait for a line.
    pub dark: Bit,
    /// A cycle is over, and the first line of the next is not taken, now or before.
    pub between_cycles: Bit,
}

#[derive(LogicBlock, Default)]
pub struct PauseArbiter {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub canvas: PauseGranter,
    pub settings: PauseGranter,
    /// Something is changing from which planes are worked out.
    pub unsettled: Signal<In, Bit>,
    pub activity: Signal<In, Activity>,
    /// Start the cycle afresh.
    pub restart: Signal<Out, Bit>,
    /// Lines may go out.
    pub go: Signal<Out, Bit>,
    /// What was worked out from the view and the settings no longer holds.
    pub stale: Signal<Out, Bit>,
    settling: Timer<5, SETTLE_CYCLES>,
    /// The clocks under LAT still fetch pixels that will be lit.
    fetches: Drain,
    light: Drain,
    owes_line: DFF<Bit>,
    stopping: DFF<Bit>,
    canvas_granted: DFF<Bit>,
    settings_granted: DFF<Bit>,
    canvas_due: Signal<Local, Bit>,
    settings_due: Signal<Local, Bit>,
    pause: Signal<Local, Bit>,
    stopped: Signal<Local, Bit>,
}

impl Logic for PauseArbiter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, owes_line, stopping);
        clock!(
            self,
            clock,
            settling,
            fetches,
            light,
            canvas_granted,
            settings_granted
        );
        self.canvas_due.next = self.canvas.request.val()
            && (self.activity.val().between_cycles || !self.canvas.at_cycle_end.val());
        self.settings_due.next = self.settings.request.val()
            && (self.activity.val().between_cycles || !self.settings.at_cycle_end.val());
        self.pause.next = self.canvas_due.val() || self.settings_due.val();
        self.restart.next =
            !self.run.val() || self.canvas.restart.val() || self.settings.restart.val();
        self.settling.tick.next = true;
        self.fetches.tick.next = true;
        self.light.tick.next = true;

        self.settling.start.next = self.restart.val() || self.unsettled.val();
        self.stale.next = self.settling.running.val();

        if !self.run.val() || self.activity.val().line_taken {
            self.owes_line.d.next = false;
        } else if self.stopping.q.val() && !self.pause.val() {
            self.owes_line.d.next = true;
        }
        if !self.pause.val() {
            self.stopping.d.next = false;
        } else if !self.owes_line.q.val() || !self.activity.val().dark {
            self.stopping.d.next = true;
        }
        self.go.next = !self.stopping.q.val() && !self.stale.val();

        self.fetches.start.next = self.activity.val().latching;
        self.light.start.next = !self.activity.val().dark;
        self.stopped.next =
            self.stopping.q.val() && self.activity.val().idle && !self.fetches.running.val();
        self.canvas_granted.d.next = self.canvas_due.val()
            && self.stopped.val()
            && !(self.canvas.in_the_dark.val() && self.light.running.val());
        self.settings_granted.d.next = self.settings_due.val()
            && self.stopped.val()
            && !(self.settings.in_the_dark.val() && self.light.running.val());
        self.canvas.granted.next = self.canvas_granted.q.val();
        self.settings.granted.next = self.settings_granted.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// The canvas's grant and the settings', so many cycles after their requests take these levels.
    fn after(arbiter: &mut PauseArbiter, requests: [bool; 2], cycles: usize) -> [bool; 2] {
        [arbiter.canvas.request.next, arbiter.settings.request.next] = requests;
        for _ in 0..cycles {
            cycle!(*arbiter);
        }
        [&arbiter.canvas, &arbiter.settings].map(|pause| pause.granted.val())
    }

    fn running() -> PauseArbiter {
        let mut arbiter = PauseArbiter::default();
        (arbiter.run.next, arbiter.activity.next.idle) = (true, true);
        arbiter.settings.in_the_dark.next = true;
        arbiter
    }

    #[test]
    fn only_a_pause_in_the_dark_waits_for_the_light_to_end() {
        let mut arbiter = running();
        for _ in 0..2 {
            assert_eq!(after(&mut arbiter, [true; 2], 2), [true, false]);
            assert_eq!(after(&mut arbiter, [false; 2], 1), [false, false]);
        }
        after(&mut arbiter, [true; 2], 2);
        arbiter.activity.next.dark = true;
        assert_eq!(after(&mut arbiter, [true; 2], 10), [true, true]);
    }

    #[test]
    fn panels_that_have_waited_since_the_last_pause_get_a_line_first() {
        let mut arbiter = running();
        arbiter.activity.next.dark = true;
        assert_eq!(after(&mut arbiter, [true; 2], 2), [true, true]);
        after(&mut arbiter, [false; 2], 1);
        assert_eq!(after(&mut arbiter, [true; 2], 100), [false, false]);
        assert!(arbiter.go.val());
        arbiter.activity.next.line_taken = true;
        assert_eq!(after(&mut arbiter, [true; 2], 3), [true, true]);
    }

    #[test]
    fn a_pause_at_the_cycles_end_waits_for_it_even_through_another() {
        let mut arbiter = running();
        (arbiter.activity.next.dark, arbiter.canvas.at_cycle_end.next) = (true, true);
        assert_eq!(after(&mut arbiter, [true, false], 50), [false, false]);
        assert!(arbiter.go.val());
        assert_eq!(after(&mut arbiter, [true; 2], 2), [false, true]);
        arbiter.activity.next.between_cycles = true;
        assert_eq!(after(&mut arbiter, [true; 2], 1), [true, true]);
    }

    #[test]
    fn no_grant_is_left_over_from_the_others_pause() {
        let mut arbiter = running();
        arbiter.activity.next.dark = true;
        assert_eq!(after(&mut arbiter, [true, false], 2), [true, false]);
        assert_eq!(after(&mut arbiter, [false, false], 1), [false, false]);
        for _ in 0..20 {
            assert_eq!(after(&mut arbiter, [false, true], 1), [false, false]);
        }
    }
}
