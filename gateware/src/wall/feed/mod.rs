//! Gives the scan its planes or pixels: the front set from the SDRAM, or the test screen's.
//!
//! ```text
//! SDRAM ═ streamer ─┬─ wiring ─ planes
//!      test planes ─┘
//! ```

mod plane_of_pass;
mod prefetcher;
mod streamer;
mod test_planes;
mod wiring;

use glow75_protocol::settings::table;
use rust_hdl::prelude::*;

use self::streamer::Streamer;
use self::test_planes::TestPlanes;
use self::wiring::PortWiring;
use super::layout::PORTS;
use super::levels::{LevelWrite, Levels};
use crate::canvas::Placement;
use crate::scan::{ColourLevel, PixelStore, PlaneSource, Timing};
use crate::signals::{Chain, MemoryClient, Screen, SettingsWrite};

/// What the scan shows. It changes only while the scan is paused.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Front {
    /// It was made for the present panels and timing. Otherwise the panels stay dark.
    pub valid: Bit,
    pub screen: Screen,
    pub set: Bit,
    pub fine_bits: Bits<4>,
}

#[derive(LogicBlock, Default)]
pub struct Feed {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub timing: Signal<In, Timing>,
    pub placements: [Signal<In, Placement>; PORTS],
    pub ip: Signal<In, Bits<32>>,
    pub front: Signal<In, Front>,
    /// No set is being made, or waiting for its swap.
    pub between_sets: Signal<In, Bit>,
    pub swapped: Signal<In, Bit>,
    /// What was fetched ahead no longer holds.
    pub stale: Signal<In, Bit>,
    /// For the set that is not in front.
    pub level_write: Signal<In, LevelWrite>,
    pub levels: Signal<In, Levels>,
    pub colour_level: Signal<In, ColourLevel>,
    pub memory: MemoryClient,
    pub plane: PlaneSource,
    pub planes: [Signal<Out, Bits<6>>; PORTS],
    pub store: PixelStore,
    streamer: Streamer,
    test: TestPlanes,
    wirings: [PortWiring; PORTS],
    streaming: DFF<Bit>,
    placement: Signal<Local, Placement>,
    lit: Signal<Local, Bits<16>>,
    colours: Signal<Local, Bits<6>>,
}

impl Feed {
    pub fn new() -> Self {
        Self {
            streamer: Streamer::new(),
            test: TestPlanes::new(),
            wirings: table::PORTS.each_ref().map(PortWiring::new),
            ..Self::default()
        }
    }
}

impl Logic for Feed {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, streamer, test, streaming);
        MemoryClient::link(&mut self.memory, &mut self.streamer.memory);
        self.streaming.d.next =
            self.front.val().valid && self.front.val().screen == Screen::Picture;
        self.plane.ready.next = !self.streaming.q.val() || self.streamer.ready.val();
        self.plane.upcoming_ready.next = true;

        self.streamer.chain.next = self.chain.val();
        self.streamer.timing.next = self.timing.val();
        self.streamer.set.next = self.front.val().set;
        self.streamer.fine_bits.next = self.front.val().fine_bits;
        self.streamer.stale.next = self.stale.val() || !self.streaming.q.val();
        self.streamer.current.next = self.plane.pass.val();
        self.streamer.upcoming.next = self.plane.upcoming.val();
        self.streamer.row.next = self.plane.row.val();
        self.streamer.turn.next = self.plane.turn.val();
        self.streamer.rewind.next = self.plane.rewind.val();
        self.streamer.column.next = self.plane.column.val();
        self.streamer.taken.next = self.plane.taken.val();
        self.streamer.fetch.next = self.store.ask.val().fetch;

        self.test.settings.next = self.settings.val();
        self.test.chain.next = self.chain.val();
        self.test.timing.next = self.timing.val();
        self.test.ip.next = self.ip.val();
        self.test.set.next = self.front.val().set;
        self.test.fine_bits.next = self.front.val().fine_bits;
        self.test.level_write.next = self.level_write.val();
        self.test.levels.next = self.levels.val();
        self.test.current.next = self.plane.pass.val();
        self.test.row.next = self.plane.row.val();
        self.test.rewind.next = self.plane.rewind.val();
        self.test.column.next = self.plane.column.val();
        self.test.ask.next = self.store.ask.val();

        self.store.ready.next = self.plane.ready.val();
        self.store.level.next = self.colour_level.val();
        self.store.set.next = self.front.val().set;
        self.store.pixel.next = self.test.pixel.val();
        if self.streaming.q.val() {
            self.store.pixel.next = self.streamer.pixel.val();
        } else if !self.test.has_pixel.val() || !self.front.val().valid {
            self.store.pixel.next.red = 0.into();
            self.store.pixel.next.green = 0.into();
            self.store.pixel.next.blue = 0.into();
        }

        for port in 0..8 {
            self.colours.next = 0.into();
            for colour in 0..3 {
                self.lit.next = self.test.lit[colour].val();
                if self.streaming.q.val() {
                    self.lit.next = self.streamer.lit[colour].val();
                }
                for half in 0..2 {
                    self.colours.next = self
                        .colours
                        .val()
                        .replace_bit(3 * half + colour, self.lit.val().get_bit(2 * port + half));
                }
            }
            self.wirings[port].clock.next = self.clock.val();
            self.wirings[port].settings.next = self.settings.val();
            self.placement.next = self.placements[port].val();
            self.wirings[port].enabled.next =
                self.front.val().valid && self.placement.val().enabled;
            self.wirings[port].between_sets.next = self.between_sets.val();
            self.wirings[port].swapped.next = self.swapped.val();
            self.wirings[port].colours.next = self.colours.val();
            self.planes[port].next = self.wirings[port].plane.val();
        }
    }
}
