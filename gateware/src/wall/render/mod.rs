//! Turns the shown picture into a set of bit planes, as the scan will send them.
//!
//! ```text
//! tile walker ─ run finder ─ fetcher ═ SDRAM ═ unpacker ─ shader ─ transposer ─ plane writer ═ SDRAM
//! ```
//!
//! For self-PWM chips a packer takes the place of the transposer, and a plane holds one channel's pixels.
//!
//! It takes a cycle for each LED, or longer where the SDRAM is busy with the scan.

mod fetcher;
mod packer;
mod plane_writer;
mod run_finder;
mod shader;
mod tile_walker;
mod transposer;
mod unpacker;

use rust_hdl::prelude::*;

use self::fetcher::Fetcher;
use self::packer::Packer;
use self::plane_writer::PlaneWriter;
use self::run_finder::{Run, RunFinder};
use self::shader::Shader;
use self::tile_walker::TileWalker;
use self::transposer::Transposer;
use self::unpacker::Unpacker;
use super::layout::{PORTS, SEGMENT_BITS, Versions};
use super::levels::{LevelWrite, Levels};
use crate::canvas::Placement;
use crate::kit::{BlockFifo, Fifo};
use crate::scan::{LIGHT_BITS, Timing};
use crate::signals::{Chain, MemoryClient, SettingsWrite};

#[derive(LogicBlock, Default)]
pub struct Renderer {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub placements: [Signal<In, Placement>; PORTS],
    pub timing: Signal<In, Timing>,
    pub level_write: Signal<In, LevelWrite>,
    pub levels: Signal<In, Levels>,
    /// The set of planes to fill. It holds while `busy`, which follows `start` by a cycle.
    pub set: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    /// Leave the set unfinished.
    pub stop: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    /// The sum of the levels since `start`.
    pub light: Signal<Out, Bits<LIGHT_BITS>>,
    pub segment: Signal<Out, Bits<SEGMENT_BITS>>,
    pub versions: Signal<In, Versions>,
    pub pixel_memory: MemoryClient,
    pub plane_memory: MemoryClient,
    walker: TileWalker,
    finder: RunFinder,
    found_runs: Fifo<Run>,
    fetcher: Fetcher,
    /// It holds at most 8 runs of 27 words, so `words` cannot overflow.
    fetched_runs: Fifo<Run>,
    words: BlockFifo<Bits<32>, 8>,
    unpacker: Unpacker,
    shader: Shader,
    transposer: Transposer,
    packer: Packer,
    writer: PlaneWriter,
    /// It holds for a whole set, as a tile cannot change its form on the way.
    by_channel: DFF<Bit>,
    tiles_under_way: DFF<Bits<4>>,
    full_depth_level: DFF<Bits<12>>,
    sum: DFF<Bits<LIGHT_BITS>>,
}

impl Renderer {
    pub fn new() -> Self {
        Self {
            writer: PlaneWriter::new(),
            ..Self::default()
        }
    }
}

impl Logic for Renderer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            walker,
            finder,
            found_runs,
            fetcher,
            fetched_runs
        );
        clock!(self, clock, words, unpacker, shader, transposer, writer);
        clock!(self, clock, tiles_under_way, full_depth_level, sum);
        clock!(self, clock, packer);
        dff_setup!(self, clock, by_channel);
        if self.start.val() {
            self.by_channel.d.next = self.timing.val().self_pwm;
        }
        MemoryClient::link(&mut self.plane_memory, &mut self.writer.memory);
        self.walker.settings.next = self.settings.val();
        self.walker.chain.next = self.chain.val();
        self.walker.start.next = self.start.val();
        self.walker.stop.next = self.stop.val();
        self.walker.has_room.next = self.found_runs.has_room.val();

        for i in 0..8 {
            self.finder.placements[i].next = self.placements[i].val();
        }
        self.finder.chain.next = self.chain.val();
        self.finder.spot.next = self.walker.spot.val();
        self.finder.position.next = self.walker.position.val();
        self.found_runs.write.next = self.finder.found.val();
        self.found_runs.write_data.next = self.finder.run.val();
        self.found_runs.ready.next = self.fetcher.run_ready.val();

        self.fetcher.run.next = self.found_runs.data.val();
        self.fetcher.run_valid.next = self.found_runs.valid.val();
        self.fetcher.versions.next = self.versions.val();
        self.fetcher.has_room.next = self.fetched_runs.has_room.val();
        self.fetcher.taken.next = self.pixel_memory.taken.val();
        self.segment.next = self.fetcher.segment.val();
        self.pixel_memory.burst.next = self.fetcher.burst.val();
        self.pixel_memory.valid.next = self.fetcher.valid.val();
        self.pixel_memory.write_data.next = 0.into();
        self.fetched_runs.write.next = self.fetcher.fetching.val();
        self.fetched_runs.write_data.next = self.fetcher.fetched.val();
        self.fetched_runs.ready.next = self.unpacker.run_ready.val();
        self.words.write.next = self.pixel_memory.arrived.val();
        self.words.write_data.next = self.pixel_memory.read_data.val();
        self.words.clear.next = false;
        self.words.ready.next = self.unpacker.word_ready.val();

        self.unpacker.run.next = self.fetched_runs.data.val();
        self.unpacker.run_valid.next = self.fetched_runs.valid.val();
        self.unpacker.word.next = self.words.data.val();
        self.unpacker.word_valid.next = self.words.valid.val();
        self.unpacker.has_tile.next = self.shader.has_tile.val();
        self.shader.level_write.next = self.level_write.val();
        self.shader.levels.next = self.levels.val();
        self.shader.write.next = self.unpacker.write.val();
        self.shader.has_room.next = self.writer.has_room.val();
        self.shader.by_channel.next = self.by_channel.q.val();
        self.packer.valid.next = self.shader.valid.val() && self.by_channel.q.val();
        self.packer.code.next = self.shader.code.val();
        self.transposer.valid.next = self.shader.valid.val() && !self.by_channel.q.val();
        self.transposer.level.next = self.shader.level.val();
        self.writer.start.next = self.start.val();
        self.writer.set.next = self.set.val();
        self.writer.reserve.next = self.shader.begins_tile.val();
        self.writer.write.next = self.transposer.write.val();
        self.writer.by_channel.next = self.by_channel.q.val();
        if self.by_channel.q.val() {
            self.writer.write.next = self.packer.write.val();
        }

        self.tiles_under_way.d.next = self.tiles_under_way.q.val() + self.walker.tile_walked.val()
            - bit_cast::<4, 1>(self.writer.tile_written.val().into());
        self.busy.next = self.walker.walking.val() || self.tiles_under_way.q.val().any();
        self.full_depth_level.d.next = 0.into();
        if self.shader.valid.val() {
            self.full_depth_level.d.next =
                self.shader.level.val() << self.timing.val().dropped_bits;
        }
        self.sum.d.next =
            self.sum.q.val() + bit_cast::<LIGHT_BITS, 12>(self.full_depth_level.q.val());
        if self.start.val() {
            self.sum.d.next = 0.into();
        }
        self.light.next = self.sum.q.val();
    }
}
