//! Carries out control requests. docs/control.md describes the protocol.

mod deed;
mod header;
mod history;
mod lock;
#[cfg(test)]
mod tests;
mod update;

use glow75_protocol::control::Outcome;
use rust_hdl::prelude::*;

use super::joints::{Callee, ControlResult};
use super::reader::Passing;
use super::reply::Answer;
use crate::kit::constant;
use crate::signals::{Order, PageOrder, ScreenRequests, SettingsClient};
use header::Header;
use history::History;
use lock::Lock;
use update::UpdateRequest;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Judging,
    Ordering,
    /// The settings controller makes a draft, and the request then passes again for its writes.
    Opening,
    Writing,
    Committing,
    Checking,
    Awaiting,
    Updating,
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

    pub call: Callee,
    pub last: Signal<Out, ControlResult>,
    pub changes: SettingsClient,
    pub read_word: Signal<Out, Bits<8>>,
    pub read_value: Signal<In, Bits<16>>,

    /// What an update asks of the flash. It holds until `request_over`.
    pub page_order: Signal<Out, PageOrder>,
    pub page: Signal<Out, Bits<16>>,
    pub page_done: Signal<In, Bit>,
    pub page_outcome: Signal<In, Bits<3>>,
    pub request_over: Signal<In, Bit>,
    pub flash_writes: Signal<In, Bits<16>>,
    pub second: Signal<In, Bit>,
    pub button_pressed: Signal<In, Bit>,

    pub screen: Signal<Out, ScreenRequests>,
    pub clear_counters: Signal<Out, Bit>,

    done_code: constant!(3, Outcome::Done),
    not_understood_code: constant!(3, Outcome::NotUnderstood),
    locked_code: constant!(3, Outcome::Locked),
    busy_code: constant!(3, Outcome::Busy),
    conflict_code: constant!(3, Outcome::Conflict),
    header: Header,
    history: History,
    lock: Lock,
    update: UpdateRequest,
    phase: DFF<Phase>,
    ordered: DFF<PageOrder>,
    result: DFF<Bits<3>>,
    particulars: DFF<Bits<16>>,
    /// The button has reset the settings since the draft was begun.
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
            phase,
            result,
            particulars,
            draft_lost,
            pair_due,
            pair
        );
        clock!(self, clock, header, history, lock, update);
        dff_setup!(self, clock, ordered);
        self.header.passing.next = self.passing.val();
        self.header.length.next = self.length.val();
        self.header.mac.next = self.mac.val();
        self.history.id.next = self.header.id.val();
        self.lock.passing.next = self.passing.val();
        self.lock.read_value.next = self.read_value.val();
        self.read_word.next = self.lock.read_word.val();

        self.update.second.next = self.second.val();
        self.update.passing.next = self.passing.val();
        self.update.length.next = self.length.val();
        self.update.order.next = self.header.deed.val().page_order;
        self.update.writes.next = self.flash_writes.val();
        self.update.permit.next = self.button_pressed.val()
            || (self.phase.q.val() == Phase::Updating && !self.lock.locked.val());
        self.page.next = self.update.page.val();
        self.page_order.next = self.ordered.q.val();
        if self.request_over.val() {
            self.ordered.d.next = PageOrder::None;
        }

        self.changes.order.next = Order::None;
        self.read.next = false;
        match self.phase.q.val() {
            Phase::Judging => {
                self.result.d.next = self.done_code.val();
                self.particulars.d.next = 0.into();
                self.phase.d.next = Phase::Finished;
                if self.header.decision.val().answer != Answer::Silence {
                    if !self.header.deed.val().understood {
                        self.result.d.next = self.not_understood_code.val();
                    } else if self.header.deed.val().page_order != PageOrder::None {
                        if !self.update.has_its_length.val() {
                            self.result.d.next = self.not_understood_code.val();
                        } else if self.lock.shut.val()
                            || !(self.lock.locked.val() || self.update.permitted.val())
                        {
                            self.result.d.next = self.locked_code.val();
                        } else if !self.update.in_turn.val() {
                            self.result.d.next = self.conflict_code.val();
                        } else if self.changes.saving.val() {
                            self.result.d.next = self.busy_code.val();
                        } else {
                            self.ordered.d.next = self.header.deed.val().page_order;
                            self.phase.d.next = Phase::Updating;
                        }
                    } else if !self.header.deed.val().change {
                        self.phase.d.next = Phase::Succeeding;
                    } else if !self.history.repeated.val() {
                        // A repeat is not held to the key, which its first copy may have changed.
                        if self.lock.shut.val() {
                            self.result.d.next = self.locked_code.val();
                        } else {
                            self.phase.d.next = Phase::Ordering;
                        }
                    }
                }
            }
            Phase::Ordering => {
                if self.changes.saving.val() {
                    self.result.d.next = self.busy_code.val();
                    self.phase.d.next = Phase::Finished;
                } else if !self.changes.busy.val() {
                    self.changes.order.next = self.header.deed.val().order;
                    match self.header.deed.val().order {
                        Order::Begin => self.phase.d.next = Phase::Opening,
                        Order::Save => self.phase.d.next = Phase::Succeeding,
                        _ => self.phase.d.next = Phase::Awaiting,
                    }
                }
            }
            Phase::Opening => {
                if !self.changes.busy.val() {
                    self.read.next = true;
                    self.phase.d.next = Phase::Writing;
                }
            }
            Phase::Writing => {
                if self.read_finished.val() {
                    self.phase.d.next = Phase::Committing;
                }
            }
            Phase::Committing => {
                if self.changes.saving.val() || self.draft_lost.q.val() {
                    self.result.d.next = self.busy_code.val();
                    self.phase.d.next = Phase::Finished;
                } else if !self.changes.busy.val() {
                    self.changes.order.next = Order::Commit;
                    self.phase.d.next = Phase::Checking;
                }
            }
            Phase::Checking => {
                if !self.changes.busy.val() && self.changes.outcome.val() == self.done_code.val() {
                    self.phase.d.next = Phase::Succeeding;
                } else if !self.changes.busy.val() {
                    self.result.d.next = self.changes.outcome.val();
                    self.particulars.d.next = self.changes.detail.val();
                    self.phase.d.next = Phase::Finished;
                }
            }
            Phase::Awaiting => {
                if !self.changes.busy.val() {
                    self.phase.d.next = Phase::Succeeding;
                }
            }
            Phase::Updating => {
                self.result.d.next = self.page_outcome.val();
                if self.page_done.val() {
                    self.phase.d.next = Phase::Finished;
                }
            }
            Phase::Succeeding => self.phase.d.next = Phase::Finished,
            _ => {
                self.phase.d.next = Phase::Idle;
                if self.call.start.val() {
                    self.phase.d.next = Phase::Judging;
                }
            }
        }

        self.draft_lost.d.next = self.phase.q.val() != Phase::Ordering
            && (self.draft_lost.q.val() || self.changes.saving.val());
        self.pair_due.d.next =
            self.phase.q.val() == Phase::Writing && self.header.pair_passes.val();
        self.pair.d.next = self.passing.val().recent;
        self.changes.write.next.valid = self.pair_due.q.val();
        self.changes.write.next.word = self.pair.q.val().get_bits::<16>(16);
        self.changes.write.next.value = self.pair.q.val().get_bits::<16>(0);

        self.success.next = self.phase.q.val() == Phase::Succeeding;
        self.history.remember.next = self.success.val() && self.header.deed.val().change;
        self.screen.next.test_screen = false;
        self.screen.next.identify = self.success.val() && self.header.deed.val().identify;
        self.screen.next.keep = self.success.val() && self.header.deed.val().keep;
        self.screen.next.restart =
            self.success.val() && self.header.deed.val().order == Order::Restart;
        self.clear_counters.next = self.success.val() && self.header.deed.val().clear_counters;

        self.call.finished.next = self.phase.q.val() == Phase::Finished;
        self.call.decision.next = self.header.decision.val();
        if self.ordered.q.val() == PageOrder::Read && self.result.q.val() == self.done_code.val() {
            self.call.decision.next.answer = Answer::FlashPage;
        }
        self.last.next.outcome = self.result.q.val();
        self.last.next.detail = self.particulars.q.val();
        self.last.next.locked = self.lock.locked.val();
    }
}
