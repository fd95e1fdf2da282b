//! Stops the scan between two lines for whoever changes the picture or the settings.
//!
//! Between two pauses at least one line goes out, so no rate of them can stop the scan.

use rust_hdl::prelude::*;

use super::PIN_CYCLES;
use crate::kit::constant;
use crate::signals::View;

/// Longer than any value takes to follow the settings, and than the masks' pipeline.
const SETTLE_CYCLES: u32 = 16;

#[derive(LogicBlock, Default)]
pub struct Pauser {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub pause: Signal<In, Bit>,
    pub settings_change: Signal<In, Bit>,
    pub view: Signal<In, View>,
    /// No line is being shifted or shown.
    pub at_rest: Signal<In, Bit>,
    pub line_taken: Signal<In, Bit>,
    pub paused: Signal<Out, Bit>,
    /// Lines may go out.
    pub go: Signal<Out, Bit>,
    /// What was worked out from the view and the settings no longer holds.
    pub stale: Signal<Out, Bit>,
    settle_cycles: constant!(5, SETTLE_CYCLES),
    drain_cycles: constant!(4, PIN_CYCLES),
    last_view: DFF<View>,
    unchanged_cycles: DFF<Bits<5>>,
    rested_cycles: DFF<Bits<4>>,
    owes_line: DFF<Bit>,
    stopping: DFF<Bit>,
    stopped: DFF<Bit>,
}

impl Logic for Pauser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last_view, unchanged_cycles, rested_cycles);
        dff_setup!(self, clock, owes_line, stopping, stopped);

        self.last_view.d.next = self.view.val();
        self.stale.next = self.unchanged_cycles.q.val() != self.settle_cycles.val();
        if !self.run.val()
            || self.settings_change.val()
            || self.view.val() != self.last_view.q.val()
        {
            self.unchanged_cycles.d.next = 0.into();
        } else if self.stale.val() {
            self.unchanged_cycles.d.next = self.unchanged_cycles.q.val() + 1;
        }

        if !self.run.val() || self.line_taken.val() {
            self.owes_line.d.next = false;
        } else if self.stopping.q.val() && !self.pause.val() {
            self.owes_line.d.next = true;
        }
        self.stopping.d.next = self.pause.val() && !self.owes_line.q.val();
        self.go.next = !self.stopping.q.val() && !self.stale.val();

        // The last pulse has yet to pass through the pins' pipeline.
        if !self.at_rest.val() {
            self.rested_cycles.d.next = 0.into();
        } else if self.rested_cycles.q.val() != self.drain_cycles.val() {
            self.rested_cycles.d.next = self.rested_cycles.q.val() + 1;
        }
        self.stopped.d.next = self.pause.val()
            && self.stopping.q.val()
            && self.at_rest.val()
            && self.rested_cycles.q.val() == self.drain_cycles.val();
        self.paused.next = self.stopped.q.val();
    }
}
