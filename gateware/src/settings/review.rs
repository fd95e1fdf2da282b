//! Judges a draft, and notes what its changes call for.

use glow75_protocol::control::Outcome;
use glow75_protocol::settings::table::WORDS;
use rust_hdl::prelude::*;

use super::facts::WordFacts;
use super::rules::Rules;
use crate::kit::constant;
use crate::signals::{DraftWrite, SettingsWrite};

/// Its findings are of the first fault since `clear`.
#[derive(LogicBlock, Default)]
pub struct Review {
    pub clock: Signal<In, Clock>,
    pub port_pixels: Signal<In, Bits<16>>,
    pub clear: Signal<In, Bit>,
    /// The writes that make the draft.
    pub write: Signal<In, DraftWrite>,
    /// Then each of its words, with the two inputs after this one.
    pub visit: Signal<In, SettingsWrite>,
    pub changed: Signal<In, Bit>,
    pub facts: Signal<In, WordFacts>,
    /// Then this, held until `done`.
    pub conclude: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    pub accepted: Signal<Out, Bit>,
    /// The code of the protocol's [`Outcome`], and its detail.
    pub outcome: Signal<Out, Bits<3>>,
    pub detail: Signal<Out, Bits<16>>,
    pub restarts_scan: Signal<Out, Bit>,
    pub needs_confirming: Signal<Out, Bit>,
    words: constant!(16, WORDS),
    as_done: constant!(3, Outcome::Done),
    as_out_of_range: constant!(3, Outcome::OutOfRange),
    as_conflict: constant!(3, Outcome::Conflict),
    rules: Rules,
    verdict: DFF<Bits<3>>,
    culprit: DFF<Bits<16>>,
    concluded: DFF<Bit>,
    scan_changed: DFF<Bit>,
    rows_changed: DFF<Bit>,
    out_of_range: Signal<Local, Bit>,
}

impl Logic for Review {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            verdict,
            culprit,
            concluded,
            scan_changed,
            rows_changed
        );
        clock!(self, clock, rules);
        self.rules.port_pixels.next = self.port_pixels.val();
        self.rules.draft.next = self.visit.val();
        self.rules.judge.next = self.conclude.val();

        self.accepted.next = self.verdict.q.val() == self.as_done.val();
        self.out_of_range.next = self.visit.val().value < self.facts.val().least
            || self.visit.val().value > self.facts.val().most;
        if self.accepted.val() {
            if self.write.val().valid && self.write.val().word >= self.words.val() {
                self.verdict.d.next = self.as_out_of_range.val();
                self.culprit.d.next = self.write.val().word;
            } else if self.visit.val().valid && self.out_of_range.val() {
                self.verdict.d.next = self.as_out_of_range.val();
                self.culprit.d.next = bit_cast::<16, 8>(self.visit.val().word);
            } else if self.rules.ready.val() && self.rules.broken.val() {
                self.verdict.d.next = self.as_conflict.val();
                self.culprit.d.next = bit_cast::<16, 4>(self.rules.rule.val());
            }
        }
        if self.visit.val().valid && self.changed.val() {
            self.scan_changed.d.next = self.scan_changed.q.val() || self.facts.val().restarts_scan;
            self.rows_changed.d.next =
                self.rows_changed.q.val() || self.facts.val().needs_confirming;
        }
        // The rules may never be ready for values that are out of range.
        self.concluded.d.next =
            self.conclude.val() && (self.rules.ready.val() || !self.accepted.val());
        if self.clear.val() {
            self.verdict.d.next = self.as_done.val();
            self.culprit.d.next = 0.into();
            self.scan_changed.d.next = false;
            self.rows_changed.d.next = false;
        }

        self.done.next = self.concluded.q.val();
        self.outcome.next = self.verdict.q.val();
        self.detail.next = self.culprit.q.val();
        self.restarts_scan.next = self.scan_changed.q.val();
        self.needs_confirming.next = self.rows_changed.q.val();
    }
}
