//! Grants pauses while the chips make their own PWM. Their rows run on through most of them.
//!
//! The canvas waits until a picture has been read to its end: a part of one cannot be taken back from
//! the chips. Settings wait only if they restart the scan, and then for the row and the command under way.

use rust_hdl::prelude::*;

use crate::kit::Timer;
use crate::scan::pause_arbiter::SETTLE_CYCLES;

#[derive(LogicBlock, Default)]
pub struct Pauses {
    pub clock: Signal<In, Clock>,
    pub canvas_request: Signal<In, Bit>,
    pub canvas_granted: Signal<Out, Bit>,
    pub settings_request: Signal<In, Bit>,
    pub settings_restart: Signal<In, Bit>,
    pub settings_granted: Signal<Out, Bit>,
    /// Something is changing from which levels are worked out.
    pub unsettled: Signal<In, Bit>,
    /// These four are the modulator's.
    pub reading: Signal<In, Bit>,
    pub stopped: Signal<In, Bit>,
    pub may_read: Signal<Out, Bit>,
    pub changed: Signal<Out, Bit>,
    settling: Timer<5, SETTLE_CYCLES>,
    canvas_paused: DFF<Bit>,
    settings_paused: DFF<Bit>,
}

impl Logic for Pauses {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, settling, canvas_paused, settings_paused);
        self.canvas_paused.d.next = self.canvas_request.val() && !self.reading.val();
        self.settings_paused.d.next =
            self.settings_request.val() && (self.stopped.val() || !self.settings_restart.val());
        self.canvas_granted.next = self.canvas_paused.q.val();
        self.settings_granted.next = self.settings_paused.q.val();

        self.settling.tick.next = true;
        self.settling.start.next = self.unsettled.val() || self.canvas_paused.q.val();
        self.changed.next = self.settling.running.val();
        self.may_read.next = !self.canvas_request.val()
            && !self.settling.start.val()
            && !self.settling.running.val();
    }
}
