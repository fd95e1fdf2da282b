//! Plays an answer's body and then its envelope, as micro-ops. One idle micro-op parts each step from the next.

use glow75_protocol::{Board, Profile};
use rust_hdl::prelude::*;

use super::answers::Answer;
use super::facts::FLASH_BYTE;
use super::step::{MicroOp, Op, Step};
use super::templates::{ADDRESS_BITS, Delivery, Entry, Templates};
use crate::kit::{Const, LutRom};
use crate::service::joints::Composition;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Fetching,
    Loading,
    Running,
}

#[derive(LogicBlock)]
pub struct Player {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    /// It holds from `start` until the micro-op that finishes.
    pub composition: Signal<In, Composition>,
    pub micro_op: Signal<Out, MicroOp>,
    /// A micro-op for a byte of the flash waits until that is received.
    pub flash_byte_wanted: Signal<Out, Bit>,
    pub flash_byte_received: Signal<In, Bit>,
    flash_indices: Const<11, { FLASH_BYTE as u64 }>,
    entries: LutRom<Entry, { Answer::BITS }>,
    steps: SyncROM<Step, ADDRESS_BITS>,
    broadcast_envelope: Constant<Bits<ADDRESS_BITS>>,
    copy_envelope: Constant<Bits<ADDRESS_BITS>>,
    phase: DFF<Phase>,
    address: DFF<Bits<ADDRESS_BITS>>,
    in_envelope: DFF<Bit>,
    current: DFF<MicroOp>,
    repeats: DFF<Bits<5>>,
    following: Signal<Local, Bits<11>>,
    last: Signal<Local, Bit>,
}

impl Player {
    pub fn new(board: Board, profile: Profile) -> Self {
        let Templates {
            steps,
            entries,
            broadcast_envelope,
            copy_envelope,
        } = Templates::new(board, profile);
        Self {
            clock: Default::default(),
            start: Default::default(),
            composition: Default::default(),
            micro_op: Default::default(),
            flash_byte_wanted: Default::default(),
            flash_byte_received: Default::default(),
            flash_indices: Default::default(),
            entries: entries.into_iter().collect(),
            steps: steps.into_iter().into(),
            broadcast_envelope: Constant::new(broadcast_envelope),
            copy_envelope: Constant::new(copy_envelope),
            phase: Default::default(),
            address: Default::default(),
            in_envelope: Default::default(),
            current: Default::default(),
            repeats: Default::default(),
            following: Default::default(),
            last: Default::default(),
        }
    }
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, address, in_envelope, current, repeats);
        clock!(self, clock, steps);
        self.entries.address.next = self.composition.val().answer.into();
        self.steps.address.next = self.address.q.val();
        self.micro_op.next = self.current.q.val();
        self.following.next = self.current.q.val().index + 1;
        self.last.next = self.repeats.q.val() == 0;
        if self.current.q.val().op == Op::Rest {
            self.last.next = self.following.val() >= self.composition.val().request_length;
        }

        match self.phase.q.val() {
            Phase::Idle => {
                self.address.d.next = self.entries.data.val().body;
                self.in_envelope.d.next = false;
                if self.start.val() {
                    self.phase.d.next = Phase::Fetching;
                }
            }
            Phase::Fetching => self.phase.d.next = Phase::Loading,
            Phase::Loading => {
                self.current.d.next.op = self.steps.data.val().op;
                self.current.d.next.index = bit_cast::<11, 9>(self.steps.data.val().index);
                self.current.d.next.first = true;
                self.repeats.d.next = self.steps.data.val().repeats;
                self.address.d.next = self.address.q.val() + 1;
                self.phase.d.next = Phase::Running;
            }
            Phase::Running => {
                self.current.d.next.first = false;
                self.repeats.d.next = self.repeats.q.val() - 1;
                match self.current.q.val().op {
                    Op::Literal => {}
                    Op::Length => {}
                    Op::Checksum => {}
                    Op::Hold => {}
                    _ => self.current.d.next.index = self.following.val(),
                }
                if self.last.val() {
                    self.current.d.next.op = Op::Idle;
                    self.phase.d.next = Phase::Loading;
                }
                if self.current.q.val().op == Op::Finish && self.in_envelope.q.val() {
                    self.phase.d.next = Phase::Idle;
                } else if self.current.q.val().op == Op::Finish {
                    self.micro_op.next.op = Op::Idle;
                    self.in_envelope.d.next = true;
                    self.phase.d.next = Phase::Fetching;
                    self.address.d.next = self.entries.data.val().envelope;
                    if self.composition.val().delivery == Delivery::Broadcast {
                        self.address.d.next = self.broadcast_envelope.val();
                    } else if self.composition.val().delivery == Delivery::UnicastCopy {
                        self.address.d.next = self.copy_envelope.val();
                    }
                }
            }
        }

        self.flash_byte_wanted.next = self.current.q.val().op == Op::Fact
            && (self.current.q.val().index & self.flash_indices.val()) == self.flash_indices.val();
        if self.flash_byte_wanted.val() && !self.flash_byte_received.val() {
            self.micro_op.next.op = Op::Idle;
            self.current.d.next = self.current.q.val();
            self.repeats.d.next = self.repeats.q.val();
            self.phase.d.next = Phase::Running;
        }
    }
}

impl Default for Player {
    fn default() -> Self {
        Self::new(Board::default(), Profile::default())
    }
}
