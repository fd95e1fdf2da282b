//! The order of the steps of a load and of a save.
//!
//! Both start by reading both slots. A save then rewrites the one that does not hold the newest
//! sound record, so a power cut at any moment leaves that record or the new one. It has succeeded
//! if its slot then reads back as the newest.

use glow75_protocol::control::Flash;
use rust_hdl::prelude::*;

use crate::kit::{Timer, constant};

/// Five times the longest erase in the chips' datasheets.
const PATIENCE_MS: u64 = 2000;
/// In the chip's status register.
pub(super) const BLOCK_PROTECTION: u8 = 0b1_1100;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Operation {
    None,
    Load,
    Save,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Step {
    Idle,
    Prime,
    Wake,
    Rest,
    AwaitChip,
    ReadMaker,
    ReadId,
    Survey,
    Choose,
    Fetch,
    Enable,
    Modify,
    AwaitChange,
    Verify,
    Judge,
    GiveUp,
    Done,
}

/// What [`Step::Modify`] does to the chip.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Change {
    Unprotect,
    Erase,
    Program,
}

#[derive(LogicBlock, Default)]
pub struct Procedure {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub operation: Signal<In, Operation>,
    pub step: Signal<Out, Step>,
    pub slot: Signal<Out, Bit>,
    pub change: Signal<Out, Change>,
    /// The step's command has ended, and `answer` is the last byte from the chip.
    pub answered: Signal<In, Bit>,
    pub answer: Signal<In, Bits<8>>,
    pub record_sound: Signal<In, Bit>,
    pub more_to_write: Signal<In, Bit>,
    pub all_blank: Signal<In, Bit>,
    pub found: Signal<In, Bit>,
    pub newest: Signal<In, Bit>,
    pub rejected: Signal<In, Bit>,
    pub status: Signal<Out, Bits<3>>,
    pub loaded: Signal<Out, Bit>,
    block_protection: constant!(8, BLOCK_PROTECTION),
    as_silent: constant!(3, Flash::Silent),
    as_blank: constant!(3, Flash::Blank),
    as_damaged: constant!(3, Flash::Damaged),
    as_loaded: constant!(3, Flash::Loaded),
    as_saving: constant!(3, Flash::Saving),
    as_saved: constant!(3, Flash::Saved),
    as_failed: constant!(3, Flash::SaveFailed),
    patience: Timer<11, PATIENCE_MS>,
    now: DFF<Step>,
    report: DFF<Bits<3>>,
    in_slot: DFF<Bit>,
    next_change: DFF<Change>,
    /// A card keeps the address that it started with, even if its flash only answers later.
    named: DFF<Bit>,
    chip_busy: Signal<Local, Bit>,
}

impl Logic for Procedure {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, now, report, in_slot, next_change, named);
        clock!(self, clock, patience);
        self.patience.tick.next = self.tick.val();
        self.patience.start.next =
            self.now.q.val() == Step::Rest || self.now.q.val() == Step::Modify;
        self.chip_busy.next = self.answer.val().get_bit(0);

        if self.answered.val() {
            match self.now.q.val() {
                Step::Prime => self.now.d.next = Step::Wake,
                Step::Wake => self.now.d.next = Step::Rest,
                Step::Rest => self.now.d.next = Step::AwaitChip,
                Step::AwaitChip => {
                    self.next_change.d.next = Change::Erase;
                    if (self.answer.val() & self.block_protection.val()) != 0 {
                        self.next_change.d.next = Change::Unprotect;
                    }
                    if !self.chip_busy.val() {
                        self.now.d.next = Step::ReadMaker;
                    } else if self.answer.val() == 0xFF || !self.patience.running.val() {
                        self.now.d.next = Step::GiveUp;
                    }
                }
                Step::ReadMaker => {
                    if self.answer.val() == 0 || self.answer.val() == 0xFF {
                        self.now.d.next = Step::GiveUp;
                    } else if self.named.q.val() {
                        self.now.d.next = Step::Survey;
                    } else {
                        self.now.d.next = Step::ReadId;
                    }
                }
                Step::ReadId => self.now.d.next = Step::Survey,
                Step::Survey => {
                    self.in_slot.d.next = true;
                    if self.in_slot.q.val() {
                        self.now.d.next = Step::Choose;
                    }
                }
                Step::Fetch => {
                    self.report.d.next = self.as_damaged.val();
                    if self.record_sound.val() {
                        self.report.d.next = self.as_loaded.val();
                    }
                    self.now.d.next = Step::Done;
                }
                Step::Enable => self.now.d.next = Step::Modify,
                Step::Modify => self.now.d.next = Step::AwaitChange,
                Step::AwaitChange => {
                    if self.chip_busy.val() {
                        if !self.patience.running.val() {
                            self.now.d.next = Step::GiveUp;
                        }
                    } else if self.next_change.q.val() == Change::Unprotect {
                        self.next_change.d.next = Change::Erase;
                        self.now.d.next = Step::Enable;
                    } else if self.more_to_write.val() {
                        self.next_change.d.next = Change::Program;
                        self.now.d.next = Step::Enable;
                    } else {
                        self.now.d.next = Step::Verify;
                    }
                }
                Step::Verify => self.now.d.next = Step::Judge,
                _ => self.now.d.next = Step::GiveUp,
            }
        }

        // The steps that give no command.
        match self.now.q.val() {
            Step::Idle => {
                self.in_slot.d.next = false;
                if self.operation.val() != Operation::None {
                    self.now.d.next = Step::Prime;
                }
                if self.operation.val() == Operation::Save {
                    self.report.d.next = self.as_saving.val();
                } else if self.rejected.val() {
                    self.report.d.next = self.as_damaged.val();
                }
            }
            Step::Choose => {
                self.now.d.next = Step::Done;
                if self.operation.val() == Operation::Save {
                    self.in_slot.d.next = self.found.val() && !self.newest.val();
                    self.now.d.next = Step::Enable;
                } else if self.found.val() {
                    self.in_slot.d.next = self.newest.val();
                    self.now.d.next = Step::Fetch;
                } else if self.all_blank.val() {
                    self.report.d.next = self.as_blank.val();
                } else {
                    self.report.d.next = self.as_damaged.val();
                }
            }
            Step::Judge => {
                self.now.d.next = Step::GiveUp;
                if self.found.val() && self.newest.val() == self.in_slot.q.val() {
                    self.report.d.next = self.as_saved.val();
                    self.now.d.next = Step::Done;
                }
            }
            Step::GiveUp => {
                self.report.d.next = self.as_silent.val();
                if self.operation.val() == Operation::Save {
                    self.report.d.next = self.as_failed.val();
                }
                self.now.d.next = Step::Done;
            }
            Step::Done => {
                self.named.d.next = true;
                self.now.d.next = Step::Idle;
            }
            _ => {}
        }

        self.step.next = self.now.q.val();
        self.slot.next = self.in_slot.q.val();
        self.change.next = self.next_change.q.val();
        self.status.next = self.report.q.val();
        self.loaded.next = self.report.q.val() == self.as_loaded.val();
    }
}

#[cfg(test)]
mod tests;
