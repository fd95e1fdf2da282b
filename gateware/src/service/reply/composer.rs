//! The stages of a reply, joined.
//!
//! ```text
//! player ─ micro-ops ─ fetcher ─ literals ─ writer ─ MAC
//!                         └─ request, settings, counters, facts
//! ```

use glow75_protocol::{Board, Profile};
use rust_hdl::prelude::*;

use super::{
    facts::{Facts, Knowledge},
    fetcher::{Fetcher, Sources},
    player::Player,
    writer::Writer,
};
use crate::service::joints::ReplyServer;
use crate::signals::FrameSource;

#[derive(LogicBlock, Default)]
pub struct Composer {
    pub clock: Signal<In, Clock>,
    pub orders: ReplyServer,
    pub frames: FrameSource,
    pub sources: Sources,
    pub known: Knowledge,
    pub flash_byte_wanted: Signal<Out, Bit>,
    pub flash_byte_received: Signal<In, Bit>,
    player: Player,
    facts: Facts,
    fetcher: Fetcher,
    writer: Writer,
}

impl Composer {
    pub fn new(board: Board, profile: Profile) -> Self {
        Self {
            player: Player::new(board, profile),
            ..Self::default()
        }
    }
}

impl Logic for Composer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, player, facts, fetcher, writer);
        self.player.start.next = self.orders.start.val();
        self.player.composition.next = self.orders.composition.val();
        self.player.flash_byte_received.next = self.flash_byte_received.val();
        self.flash_byte_wanted.next = self.player.flash_byte_wanted.val();

        Knowledge::link(&mut self.known, &mut self.facts.known);
        self.facts.micro_op.next = self.player.micro_op.val();
        Sources::link(&mut self.sources, &mut self.fetcher.sources);
        self.fetcher.micro_op.next = self.player.micro_op.val();
        self.fetcher.fact_byte.next = self.facts.octet.val();
        self.writer.micro_op.next = self.fetcher.fetched.val();

        self.frames.jacks.next = self.orders.composition.val().jacks;
        self.frames.write.next = self.writer.write.val();
        self.frames.send.next = self.writer.finished.val();
        self.orders.finished.next = self.writer.finished.val();
        self.orders.busy.next = self.frames.busy.val();
        self.orders.stalled.next = self.frames.stalled.val();
    }
}
