//! Changes what the scan sees, at one instant: it pauses the scan, sweeps the banks, and sets the view.
//!
//! That instant is the end of the scan's cycle, unless `show.when` says otherwise or the next
//! picture's first pixel comes: there is no third bank for it to wait in. If the scan cannot be hurried
//! then, the show gives way, and its pixels appear with the next.

use glow75_protocol::settings::table::SHOW_WHEN;
use glow75_protocol::{CYCLE_NS, MAX_SHOWS_PER_SECOND};
use rust_hdl::prelude::*;

use super::bank::WORD_BITS;
use crate::kit::{Timer, setting};
use crate::signals::{Cue, PauseRequester, SettingsWrite, View};

/// A little short, for the cycles that the pause's handshake adds.
const SHOW_SPACING_CYCLES: u32 = 1_000_000_000 / CYCLE_NS / MAX_SHOWS_PER_SECOND - 16;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Pausing,
    Sweeping,
    Switching,
}

#[derive(LogicBlock, Default)]
pub(super) struct Director {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub cue: Signal<In, Cue>,
    pub pixel_waits: Signal<In, Bit>,
    pub cannot_hurry: Signal<In, Bit>,
    /// For a cycle: a show has given way.
    pub merged: Signal<Out, Bit>,
    /// Clear both banks, as at power-up.
    pub restart: Signal<In, Bit>,
    pub wanted_view: Signal<In, View>,
    pub pause: PauseRequester,
    /// A show is due or under way, and pixels have to wait.
    pub busy: Signal<Out, Bit>,
    pub sweeping: Signal<Out, Bit>,
    pub clearing: Signal<Out, Bit>,
    pub word: Signal<Out, Bits<WORD_BITS>>,
    /// A show has begun its sweep, in time for `wanted_view` to follow before it ends.
    pub shown: Signal<Out, Bit>,
    pub view: Signal<Out, View>,
    at_once: setting!(SHOW_WHEN),
    state: DFF<State>,
    hurried: DFF<Bit>,
    staged: DFF<Bit>,
    show_due: DFF<Bit>,
    cleared: DFF<Bit>,
    clears: DFF<Bit>,
    swept: DFF<Bits<WORD_BITS>>,
    /// It leaves the scan two thirds of its time, however fast shows come.
    spacing: Timer<12, { SHOW_SPACING_CYCLES as u64 }>,
    current: DFF<View>,
    outdated: DFF<Bit>,
    starts_show: DFF<Bit>,
}

impl Logic for Director {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            at_once,
            spacing,
            outdated,
            starts_show,
            hurried
        );
        self.at_once.bus.next = self.settings.val();
        dff_setup!(
            self, clock, state, staged, show_due, cleared, clears, swept, current
        );
        self.spacing.tick.next = true;
        self.spacing.start.next = self.starts_show.q.val();
        self.outdated.d.next = self.wanted_view.val() != self.current.q.val();
        self.starts_show.d.next = false;
        match self.state.q.val() {
            State::Idle => {
                if !self.cleared.q.val()
                    || (!self.spacing.running.val()
                        && (self.show_due.q.val() || self.outdated.q.val()))
                {
                    self.state.d.next = State::Pausing;
                }
            }
            State::Pausing => {
                if self.pause.granted.val() {
                    self.state.d.next = State::Switching;
                    self.clears.d.next = !self.cleared.q.val();
                    self.cleared.d.next = true;
                    if !self.cleared.q.val() || self.show_due.q.val() {
                        self.state.d.next = State::Sweeping;
                        self.starts_show.d.next = self.cleared.q.val();
                        self.show_due.d.next = false;
                    }
                }
            }
            State::Sweeping => {
                self.swept.d.next = self.swept.q.val() + 1;
                if self.swept.q.val().all() {
                    self.state.d.next = State::Switching;
                }
            }
            State::Switching => {
                self.current.d.next = self.wanted_view.val();
                self.outdated.d.next = false;
                self.state.d.next = State::Idle;
            }
        }

        self.merged.next =
            self.show_due.q.val() && self.pixel_waits.val() && self.cannot_hurry.val();
        if self.merged.val() {
            self.show_due.d.next = false;
            self.staged.d.next = true;
        }
        if self.cue.val().show && (self.cue.val().staged || self.staged.q.val()) {
            self.show_due.d.next = true;
            self.staged.d.next = false;
        } else if self.cue.val().staged {
            self.staged.d.next = true;
        }
        if self.restart.val() {
            self.cleared.d.next = false;
            self.staged.d.next = false;
        }
        self.pause.request.next = self.state.q.val() != State::Idle;
        self.pause.in_the_dark.next = false;
        self.hurried.d.next = self.at_once.on.val()
            || !self.cleared.q.val()
            || (self.show_due.q.val() && self.pixel_waits.val())
            || (self.hurried.q.val() && self.state.q.val() != State::Idle);
        self.pause.at_cycle_end.next = !self.hurried.q.val();
        self.pause.restart.next = false;
        self.sweeping.next = self.state.q.val() == State::Sweeping;
        self.busy.next = self.show_due.q.val() || !self.cleared.q.val() || self.sweeping.val();
        self.clearing.next = self.clears.q.val();
        self.word.next = self.swept.q.val();
        self.shown.next = self.starts_show.q.val();
        self.view.next = self.current.q.val();
    }
}
