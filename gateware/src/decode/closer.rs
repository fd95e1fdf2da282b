//! Ends each frame with a cue to the canvas, and keeps what outlasts a frame: whose pixels are
//! staged, whose are visible, and the show that falls due by itself.

use rust_hdl::prelude::*;

use super::job::Job;
use crate::signals::{Cue, Fate, PROTOCOL_BITS};

#[derive(LogicBlock, Default)]
pub struct Closer {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub restart: Signal<In, Bit>,
    /// For a cycle, while `busy` is low: a frame has been read, as the next four describe it.
    pub finish: Signal<In, Bit>,
    pub job: Signal<In, Job>,
    pub protocol: Signal<In, Bits<PROTOCOL_BITS>>,
    pub had_pixels: Signal<In, Bit>,
    pub on_canvas: Signal<In, Bit>,
    /// No frame is under way, so a timed show may go out.
    pub between_frames: Signal<In, Bit>,
    /// For a cycle, while `busy` is low: give a cue that only shows.
    pub show_now: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,

    pub cue: Signal<Out, Cue>,
    pub cue_taken: Signal<In, Bit>,
    pub landed: Signal<In, Bit>,
    pub broken: Signal<In, Bit>,
    /// The frame's, a cycle after its cue is taken.
    pub fate: Signal<Out, Fate>,

    /// Whose staged pixels wait for a timed show, and a pulse when it comes.
    pub waiting: Signal<Out, Bits<PROTOCOL_BITS>>,
    pub timed_out: Signal<Out, Bit>,
    pub visible: Signal<Out, Bits<PROTOCOL_BITS>>,

    pending: DFF<Bit>,
    held: DFF<Cue>,
    held_fate: DFF<Fate>,
    held_protocol: DFF<Bits<PROTOCOL_BITS>>,
    given_fate: DFF<Fate>,
    any_staged: DFF<Bit>,
    staged_by: DFF<Bits<PROTOCOL_BITS>>,
    visible_by: DFF<Bits<PROTOCOL_BITS>>,
    timing: DFF<Bit>,
    ms_left: DFF<Bits<10>>,
    timed_for: DFF<Bits<PROTOCOL_BITS>>,
    stages: Signal<Local, Bit>,
}

impl Logic for Closer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            pending,
            held,
            held_fate,
            held_protocol,
            any_staged
        );
        dff_setup!(
            self, clock, staged_by, visible_by, timing, ms_left, timed_for
        );
        clock!(self, clock, given_fate);

        if self.tick.val() && self.ms_left.q.val().any() {
            self.ms_left.d.next = self.ms_left.q.val() - 1;
        }
        self.timed_out.next = self.timing.q.val()
            && self.ms_left.q.val() == 0
            && self.between_frames.val()
            && !self.pending.q.val();
        self.stages.next = self.on_canvas.val() && !self.job.val().direct;
        if self.timed_out.val() {
            self.timing.d.next = false;
        }
        if self.timed_out.val() || self.show_now.val() {
            self.pending.d.next = true;
            self.held.d.next.staged = false;
            self.held.d.next.direct = false;
            self.held.d.next.show = true;
            self.held_fate.d.next = Fate::None;
        } else if self.finish.val() {
            self.pending.d.next = true;
            self.held.d.next.staged = self.stages.val();
            self.held.d.next.direct = self.on_canvas.val() && self.job.val().direct;
            self.held.d.next.show = self.job.val().show;
            self.held_protocol.d.next = self.protocol.val();
            self.held_fate.d.next = self.job.val().fate;
            if self.had_pixels.val() && !self.on_canvas.val() {
                self.held_fate.d.next = Fate::OutsideCanvas;
            }
            if self.job.val().show {
                if self.protocol.val() == self.timed_for.q.val() {
                    self.timing.d.next = false;
                }
            } else if self.stages.val() && !self.timing.q.val() {
                self.timing.d.next = self.job.val().show_within_ms.any();
                self.ms_left.d.next = self.job.val().show_within_ms;
                self.timed_for.d.next = self.protocol.val();
            }
        }

        self.given_fate.d.next = Fate::None;
        if self.cue_taken.val() {
            self.pending.d.next = false;
            self.given_fate.d.next = self.held_fate.q.val();
            if (self.held.q.val().staged || self.held.q.val().direct) && !self.landed.val() {
                self.given_fate.d.next = Fate::NoPanel;
                if self.broken.val() {
                    self.given_fate.d.next = Fate::BadMemory;
                }
            }
            if self.held.q.val().direct {
                self.visible_by.d.next = self.held_protocol.q.val();
            } else if self.held.q.val().staged && self.held.q.val().show {
                self.visible_by.d.next = self.held_protocol.q.val();
                self.any_staged.d.next = false;
            } else if self.held.q.val().staged {
                self.staged_by.d.next = self.held_protocol.q.val();
                self.any_staged.d.next = true;
            } else if self.held.q.val().show && self.any_staged.q.val() {
                self.visible_by.d.next = self.staged_by.q.val();
                self.any_staged.d.next = false;
            }
        }
        if self.restart.val() {
            self.timing.d.next = false;
            self.any_staged.d.next = false;
        }

        self.busy.next = self.pending.q.val();
        self.cue.next = self.held.q.val();
        self.fate.next = self.given_fate.q.val();
        self.waiting.next = self.timed_for.q.val();
        self.visible.next = self.visible_by.q.val();
    }
}
