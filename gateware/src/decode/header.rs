//! Reads the parts of a frame's header that any decoder needs.

use rust_hdl::prelude::*;

use super::Field;
use crate::kit::{Delay, LutRom, constant};

/// Fields that start a long sum come first, so that every job is ready when the last field is in.
const OFFSETS: [u8; 9] = [46, 50, 42, 38, 12, 16, 20, 26, 34];

#[derive(LogicBlock)]
pub(super) struct HeaderReader {
    pub clock: Signal<In, Clock>,
    /// Hold it until `done`.
    pub read: Signal<In, Bit>,
    pub offset: Signal<Out, Bits<6>>,
    pub window: Signal<In, Bits<32>>,
    pub field: Signal<Out, Field>,
    /// `field` is the last.
    pub done: Signal<Out, Bit>,
    last_offset: constant!(6, OFFSETS[OFFSETS.len() - 1]),
    offsets: LutRom<Bits<6>, 4>,
    step: DFF<Bits<4>>,
    asked: Delay<Bits<6>, 2>,
}

impl Default for HeaderReader {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            read: Default::default(),
            offset: Default::default(),
            window: Default::default(),
            field: Default::default(),
            done: Default::default(),
            last_offset: Default::default(),
            offsets: OFFSETS.into_iter().map(ToBits::to_bits).collect(),
            step: Default::default(),
            asked: Default::default(),
        }
    }
}

impl Logic for HeaderReader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, step, asked);
        self.offsets.address.next = self.step.q.val();
        self.offset.next = self.offsets.data.val();
        self.step.d.next = 0.into();
        self.asked.d.next = 0.into();
        if self.read.val() {
            self.step.d.next = self.step.q.val() + 1;
            self.asked.d.next = self.offsets.data.val();
        }
        self.field.next.offset = self.asked.q.val();
        self.field.next.bytes = self.window.val();
        self.done.next = self.asked.q.val() == self.last_offset.val();
    }
}
