//! Gathers what the stages have to report, for the counters and the LED. Latency: 1 cycle.

use rust_hdl::prelude::*;

use crate::net::{Route, Verdict};
use crate::signals::{CanvasReport, Events, Fate, Passage};

#[derive(LogicBlock, Default)]
pub struct EventCollector {
    pub clock: Signal<In, Clock>,
    pub verdict: Signal<In, Verdict>,
    /// With the verdict: the frame's queue has no room for it.
    pub refused: Signal<In, Bit>,
    /// From the jacks. A frame is never bypassed in the cycle of a verdict.
    pub bypassed: Signal<In, Fate>,
    pub passage: Signal<In, Passage>,
    /// From the decoder.
    pub fate: Signal<In, Fate>,
    pub abandoned: Signal<In, Bit>,
    pub canvas: Signal<In, CanvasReport>,
    pub events: Signal<Out, Events>,
    /// With the verdict: the frame is for this card.
    pub traffic: Signal<Out, Bit>,
    gathered: DFF<Events>,
}

impl Logic for EventCollector {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, gathered);
        self.gathered.d.next.received =
            self.verdict.val().route != Route::None || self.bypassed.val() != Fate::None;
        self.gathered.d.next.bypassed = self.bypassed.val();
        self.gathered.d.next.passage = self.passage.val();
        self.gathered.d.next.early = Fate::None;
        if self.verdict.val().route == Route::Dropped {
            self.gathered.d.next.early = self.verdict.val().cause;
        } else if self.refused.val() {
            self.gathered.d.next.early = Fate::QueueFull;
        }
        self.gathered.d.next.late = self.fate.val();
        self.gathered.d.next.abandoned = self.abandoned.val();
        self.gathered.d.next.shown = self.canvas.val().shown;
        self.gathered.d.next.picture = self.canvas.val().picture;
        self.gathered.d.next.merged = self.canvas.val().merged;
        self.events.next = self.gathered.q.val();
        self.traffic.next =
            self.verdict.val().route == Route::Pixels || self.verdict.val().route == Route::Service;
    }
}
