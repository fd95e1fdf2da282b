//! Reads and writes the bitstreams in the flash, a page at a time, and falls back to the golden one.
//!
//! Every job starts with the chip's status and, unless the port knows it, the JUMP record. A change is
//! only started, and the next job finds the chip busy, so that no request waits for an erase.

use glow75_protocol::control::Outcome;
use glow75_protocol::update::{PREAMBLE_MARK, PREAMBLE_REACH};
use rust_hdl::prelude::*;

use super::procedure::BLOCK_PROTECTION;
use crate::kit::constant;
use crate::signals::{
    FlashClient, FlashCommand, FlashResponse, Images, Jump, PageOrder, PageServer,
};

const _: () = assert!(
    PREAMBLE_REACH == 8 * 256,
    "the search counts pages in 3 bits"
);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Job {
    /// At power-up: look for the primary image's preamble.
    Inspect,
    /// Clear that preamble.
    FallBack,
    Request,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Idle,
    Status,
    ReadJump,
    Judge,
    Search,
    Enable,
    Change,
    Over,
    Read,
}

#[derive(LogicBlock, Default)]
pub struct Updater {
    pub clock: Signal<In, Clock>,
    /// The settings are loaded, so the chip is awake.
    pub run: Signal<In, Bit>,
    /// The button has been down since power-up.
    pub fall_back: Signal<In, Bit>,
    pub pages: PageServer,
    pub images: Signal<Out, Images>,
    pub port: FlashClient,
    block_protection: constant!(8, BLOCK_PROTECTION),
    mark_start: constant!(8, PREAMBLE_MARK[0]),
    mark_end: constant!(8, PREAMBLE_MARK[1]),
    done_code: constant!(3, Outcome::Done),
    busy_code: constant!(3, Outcome::Busy),
    guarded_code: constant!(3, Outcome::OutOfRange),
    job: DFF<Job>,
    step: DFF<Step>,
    outcome: DFF<Bits<3>>,
    is_protected: DFF<Bit>,
    inspected: DFF<Bit>,
    known: DFF<Images>,
    /// The page that is being searched, and the place of the mark's second byte once it is found.
    mark_page: DFF<Bits<3>>,
    mark_offset: DFF<Bits<8>>,
    /// How much of FF FF BD has just been read.
    preamble_bytes: DFF<Bits<2>>,
    has_mark: DFF<Bit>,
    /// The byte that is offered is the mark's second, or the one before that.
    clears: DFF<Bit>,
    response: Signal<Local, FlashResponse>,
    count: Signal<Local, Bits<10>>,
    to_mark: Signal<Local, Bits<9>>,
    reads: Signal<Local, Bit>,
}

impl Logic for Updater {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            job,
            step,
            outcome,
            is_protected,
            inspected,
            known
        );
        dff_setup!(self, clock, mark_page, mark_offset, preamble_bytes);
        dff_setup!(self, clock, has_mark, clears);
        self.response.next = self.port.response.val();
        self.count.next = self.response.val().count;
        self.reads.next = self.pages.order.val() == PageOrder::Read;

        self.port.request.next.claim = self.step.q.val() != Step::Idle;
        self.port.request.next.command = FlashCommand::None;
        self.port.request.next.slot = false;
        self.port.request.next.page = 0.into();
        self.port.request.next.more = !self.count.val().get_bit(8);
        self.port.request.next.image_page = self.pages.page.val();
        self.port.request.next.byte_out = self.pages.byte_out.val();
        self.to_mark.next = bit_cast::<9, 8>(self.mark_offset.q.val())
            - bit_cast::<9, 8>(self.count.val().get_bits::<8>(0));
        self.clears.d.next = (self.to_mark.val() >> 1) == 0;
        if self.job.q.val() != Job::Request {
            self.port.request.next.image_page = bit_cast::<16, 3>(self.mark_page.q.val());
            self.port.request.next.byte_out = 0xFF.into();
            if self.clears.q.val() {
                self.port.request.next.byte_out = 0.into();
            }
        }

        match self.step.q.val() {
            Step::Status => {
                self.port.request.next.command = FlashCommand::Status;
                self.port.request.next.more = !self.count.val().get_bit(0);
                self.outcome.d.next = self.busy_code.val();
                self.is_protected.d.next =
                    (self.response.val().byte_in & self.block_protection.val()) != 0;
                if self.response.val().done {
                    self.step.d.next = Step::Judge;
                    if (self.response.val().byte_in & 1) != 0 {
                        self.step.d.next = Step::Over;
                    } else if self.response.val().jump == Jump::Unknown {
                        self.step.d.next = Step::ReadJump;
                    }
                }
            }
            Step::ReadJump => {
                self.port.request.next.command = FlashCommand::ReadJump;
                if self.response.val().done {
                    self.step.d.next = Step::Judge;
                }
            }
            Step::Judge => {
                self.known.d.next.has_golden = self.response.val().jump == Jump::Exact;
                self.step.d.next = Step::Over;
                if self.job.q.val() == Job::Inspect {
                    if self.response.val().jump == Jump::Exact {
                        self.step.d.next = Step::Search;
                    }
                } else if self.job.q.val() == Job::Request && self.reads.val() {
                    self.outcome.d.next = self.guarded_code.val();
                    if self.response.val().may_read {
                        self.outcome.d.next = self.done_code.val();
                    }
                } else if self.response.val().may_write {
                    self.step.d.next = Step::Enable;
                } else {
                    self.outcome.d.next = self.guarded_code.val();
                }
            }
            Step::Search => {
                self.port.request.next.command = FlashCommand::ReadImage;
                if self.response.val().received && !self.has_mark.q.val() {
                    self.mark_offset.d.next = self.count.val().get_bits::<8>(0);
                    self.has_mark.d.next = self.preamble_bytes.q.val() == 3
                        && self.response.val().byte_in == self.mark_end.val();
                    self.preamble_bytes.d.next = 0.into();
                    if self.response.val().byte_in == 0xFF {
                        self.preamble_bytes.d.next = 1.into();
                        if self.preamble_bytes.q.val() == 1 || self.preamble_bytes.q.val() == 2 {
                            self.preamble_bytes.d.next = 2.into();
                        }
                    } else if self.preamble_bytes.q.val() == 2
                        && self.response.val().byte_in == self.mark_start.val()
                    {
                        self.preamble_bytes.d.next = 3.into();
                    }
                }
                if self.response.val().done {
                    if self.has_mark.q.val() || self.mark_page.q.val().all() {
                        self.known.d.next.runs_golden = !self.has_mark.q.val();
                        self.step.d.next = Step::Over;
                    } else {
                        self.mark_page.d.next = self.mark_page.q.val() + 1;
                    }
                }
            }
            Step::Enable => {
                self.port.request.next.command = FlashCommand::WriteEnable;
                if self.response.val().done {
                    self.step.d.next = Step::Change;
                }
            }
            Step::Change => {
                self.port.request.next.command = FlashCommand::ProgramImage;
                if self.is_protected.q.val() {
                    self.port.request.next.command = FlashCommand::Unprotect;
                } else if self.job.q.val() == Job::Request
                    && self.pages.order.val() == PageOrder::Erase
                {
                    self.port.request.next.command = FlashCommand::EraseImage;
                }
                if self.response.val().done {
                    self.step.d.next = Step::Over;
                }
                if self.response.val().done && !self.is_protected.q.val() {
                    self.outcome.d.next = self.done_code.val();
                    self.has_mark.d.next = false;
                    self.known.d.next.writes = self.known.q.val().writes + 1;
                }
            }
            Step::Over => {
                self.inspected.d.next = true;
                if self.job.q.val() != Job::Request || self.pages.order.val() == PageOrder::None {
                    self.step.d.next = Step::Idle;
                } else if self.pages.byte_wanted.val() {
                    self.step.d.next = Step::Read;
                }
            }
            Step::Read => {
                self.port.request.next.command = FlashCommand::ReadImage;
                if self.response.val().done {
                    self.step.d.next = Step::Over;
                }
            }
            _ => {
                self.step.d.next = Step::Status;
                if !self.run.val() {
                    self.step.d.next = Step::Idle;
                } else if !self.inspected.q.val() {
                    self.job.d.next = Job::Inspect;
                } else if self.pages.order.val() != PageOrder::None {
                    self.job.d.next = Job::Request;
                } else if self.fall_back.val() && self.has_mark.q.val() {
                    self.job.d.next = Job::FallBack;
                } else {
                    self.step.d.next = Step::Idle;
                }
            }
        }

        self.pages.done.next = self.step.q.val() == Step::Over && self.job.q.val() == Job::Request;
        self.pages.outcome.next = self.outcome.q.val();
        self.pages.count.next = self.count.val().get_bits::<8>(0);
        self.pages.byte_in.next = self.response.val().byte_in;
        self.pages.received.next = self.response.val().received;
        self.images.next = self.known.q.val();
    }
}
