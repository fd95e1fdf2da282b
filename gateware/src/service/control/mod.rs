//! Carries out control requests. docs/control.md describes the protocol.

mod deed;
mod header;
mod history;
mod lock;
#[cfg(test)]
mod tests;

use glow75_protocol::control::Outcome;
use rust_hdl::prelude::*;

use super::queries::Verdict;
use super::reader::Passing;
use super::reply::Answer;
use crate::kit::constant;
use crate::signals::{DraftWrite, Order};
use header::Header;
use history::History;
use lock::Lock;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Job {
    Idle,
    Judging,
    Ordering,
    /// The keeper makes a draft, and the request then passes again for its writes.
    Opening,
    Writing,
    Committing,
    Checking,
    Awaiting,
    Succeeding,
    Finished,
}

#[derive(LogicBlock, Default)]
pub struct Control {
    pub clock: Signal<In, Clock>,
    pub mac: Signal<In, Bits<48>>,
    pub length: Signal<In, Bits<11>>,
    pub passing: Signal<In, Passing>,
    pub read: Signal<Out, Bit>,
    pub read_finished: Signal<In, Bit>,

    /// Carry out the request that has just passed.
    pub start: Signal<In, Bit>,
    pub finished: Signal<Out, Bit>,
    pub verdict: Signal<Out, Verdict>,
    pub outcome: Signal<Out, Bits<3>>,
    pub detail: Signal<Out, Bits<16>>,
    pub locked: Signal<Out, Bit>,

    pub order: Signal<Out, Order>,
    pub write: Signal<Out, DraftWrite>,
    pub busy: Signal<In, Bit>,
    pub saving: Signal<In, Bit>,
    pub commit_outcome: Signal<In, Bits<3>>,
    pub commit_detail: Signal<In, Bits<16>>,
    pub read_word: Signal<Out, Bits<8>>,
    pub read_value: Signal<In, Bits<16>>,

    pub identify: Signal<Out, Bit>,
    pub keep: Signal<Out, Bit>,
    pub restart: Signal<Out, Bit>,
    pub clear_counters: Signal<Out, Bit>,

    done_code: constant!(3, Outcome::Done),
    not_understood_code: constant!(3, Outcome::NotUnderstood),
    locked_code: constant!(3, Outcome::Locked),
    busy_code: constant!(3, Outcome::Busy),
    header: Header,
    history: History,
    lock: Lock,
    job: DFF<Job>,
    result: DFF<Bits<3>>,
    particulars: DFF<Bits<16>>,
    /// The button has had the keeper since the draft was begun.
    draft_lost: DFF<Bit>,
    pair_due: DFF<Bit>,
    pair: DFF<Bits<32>>,
    success: Signal<Local, Bit>,
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            job,
            result,
            particulars,
            draft_lost,
            pair_due,
            pair
        );
        clock!(self, clock, header, history, lock);
        self.header.passing.next = self.passing.val();
        self.header.length.next = self.length.val();
        self.header.mac.next = self.mac.val();
        self.history.id.next = self.header.id.val();
        self.lock.passing.next = self.passing.val();
        self.lock.read_value.next = self.read_value.val();
        self.read_word.next = self.lock.read_word.val();

        self.order.next = Order::None;
        self.read.next = false;
        match self.job.q.val() {
            Job::Judging => {
                self.result.d.next = self.done_code.val();
                self.particulars.d.next = 0.into();
                self.job.d.next = Job::Finished;
                if self.header.verdict.val().answer != Answer::Silence {
                    if !self.header.deed.val().understood {
                        self.result.d.next = self.not_understood_code.val();
                    } else if !self.header.deed.val().change {
                        self.job.d.next = Job::Succeeding;
                    } else if !self.history.repeated.val() {
                        // A repeat is not held to the key, which its first copy may have changed.
                        if self.lock.shut.val() {
                            self.result.d.next = self.locked_code.val();
                        } else {
                            self.job.d.next = Job::Ordering;
                        }
                    }
                }
            }
            Job::Ordering => {
                if self.saving.val() {
                    self.result.d.next = self.busy_code.val();
                    self.job.d.next = Job::Finished;
                } else if !self.busy.val() {
                    self.order.next = self.header.deed.val().order;
                    match self.header.deed.val().order {
                        Order::Begin => self.job.d.next = Job::Opening,
                        Order::Save => self.job.d.next = Job::Succeeding,
                        _ => self.job.d.next = Job::Awaiting,
                    }
                }
            }
            Job::Opening => {
                if !self.busy.val() {
                    self.read.next = true;
                    self.job.d.next = Job::Writing;
                }
            }
            Job::Writing => {
                if self.read_finished.val() {
                    self.job.d.next = Job::Committing;
                }
            }
            Job::Committing => {
                if self.saving.val() || self.draft_lost.q.val() {
                    self.result.d.next = self.busy_code.val();
                    self.job.d.next = Job::Finished;
                } else if !self.busy.val() {
                    self.order.next = Order::Commit;
                    self.job.d.next = Job::Checking;
                }
            }
            Job::Checking => {
                if !self.busy.val() && self.commit_outcome.val() == self.done_code.val() {
                    self.job.d.next = Job::Succeeding;
                } else if !self.busy.val() {
                    self.result.d.next = self.commit_outcome.val();
                    self.particulars.d.next = self.commit_detail.val();
                    self.job.d.next = Job::Finished;
                }
            }
            Job::Awaiting => {
                if !self.busy.val() {
                    self.job.d.next = Job::Succeeding;
                }
            }
            Job::Succeeding => self.job.d.next = Job::Finished,
            _ => {
                self.job.d.next = Job::Idle;
                if self.start.val() {
                    self.job.d.next = Job::Judging;
                }
            }
        }

        self.draft_lost.d.next =
            self.job.q.val() != Job::Ordering && (self.draft_lost.q.val() || self.saving.val());
        self.pair_due.d.next = self.job.q.val() == Job::Writing && self.header.pair_passes.val();
        self.pair.d.next = self.passing.val().recent;
        self.write.next.valid = self.pair_due.q.val();
        self.write.next.word = self.pair.q.val().get_bits::<16>(16);
        self.write.next.value = self.pair.q.val().get_bits::<16>(0);

        self.success.next = self.job.q.val() == Job::Succeeding;
        self.history.remember.next = self.success.val() && self.header.deed.val().change;
        self.identify.next = self.success.val() && self.header.deed.val().identify;
        self.keep.next = self.success.val() && self.header.deed.val().keep;
        self.restart.next = self.success.val() && self.header.deed.val().order == Order::Restart;
        self.clear_counters.next = self.success.val() && self.header.deed.val().clear_counters;

        self.finished.next = self.job.q.val() == Job::Finished;
        self.verdict.next = self.header.verdict.val();
        self.outcome.next = self.result.q.val();
        self.detail.next = self.particulars.q.val();
        self.locked.next = self.lock.locked.val();
    }
}
