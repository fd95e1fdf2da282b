//! Where the wall keeps what, in the SDRAM's 32-bit words.
//!
//! ```text
//! 0         pixels   2 copies × 8 ports × 256 segments × 32 groups × (R, G, B of four pixels)
//! 393,216   planes   2 sets × 12 planes × 567 tiles × 16 pairs of clocks × (R, G, B of 32 LEDs)
//!           or, for self-PWM chips, 2 sets × 16 channels × 567 tiles × 2 chips × 16 lanes' pixels
//! ```
//!
//! A port's pixels lie row by row as the canvas has them, however its panels are turned, so that
//! any sender's rows arrive in order. A line of a plane begins a new tile.

use glow75_protocol::Profile;
use glow75_protocol::self_pwm::CHANNELS;
use glow75_protocol::settings::table::{DEPTH, PANEL_SCAN};
use rust_hdl::prelude::*;

use crate::kit::LutRom;
use crate::signals::{ADDRESS_BITS, MEMORY_BITS, bits_for};

pub const PORTS: usize = 8;
pub const PLANES: u32 = 12;
/// The clocks of a line that are turned into planes at once, and the words that they take in each.
pub const TILE_CLOCKS: u32 = 32;
pub const TILE_WORDS: u32 = 48;
/// A channel takes a word for each clock.
pub const CHANNEL_WORDS: u32 = TILE_CLOCKS;
/// A segment is 128 pixels, which change copies together.
pub const SEGMENT_WORDS: u32 = 96;
/// The port, and under it the top bits of a pixel's index.
pub const SEGMENT_BITS: usize = 11;
pub const TILE_BITS: usize = bits_for(PLANE_TILES - 1);

const PORT_PIXELS: u32 = Profile::Wall.port_pixels();
const PIXEL_WORDS: u32 = 2 * PORTS as u32 * PORT_PIXELS * 3 / 4;
/// At the scan whose lines waste the most of their last tiles.
const PLANE_TILES: u32 = {
    let (mut most, mut rows) = (0, *PANEL_SCAN.range().start());
    while rows <= *PANEL_SCAN.range().end() {
        let tiles = rows * (PORT_PIXELS / 2 / rows).div_ceil(TILE_CLOCKS);
        if tiles > most {
            most = tiles;
        }
        rows += 1;
    }
    most
};

const _: () = assert!(Profile::Wall.connectors().len() == PORTS);
const _: () = assert!(ADDRESS_BITS == 15, "a segment's number has 11 bits");
const _: () = assert!(*DEPTH.range().end() == PLANES);
const _: () = assert!(PIXEL_WORDS + 2 * PLANES * PLANE_TILES * TILE_WORDS <= 1 << MEMORY_BITS);
const _: () = assert!(PIXEL_WORDS + 2 * CHANNELS * PLANE_TILES * CHANNEL_WORDS <= 1 << MEMORY_BITS);

/// Which copy holds a segment of the staged picture, and which of the shown. One that is not
/// present is black. Once its staged pixels are shown, both are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Versions {
    pub staged_present: Bit,
    pub staged_copy: Bit,
    pub shown_present: Bit,
    pub shown_copy: Bit,
}

/// The first word of a group of four pixels. It has no clock.
#[derive(LogicBlock, Default)]
pub struct GroupAddress {
    pub copy: Signal<In, Bit>,
    pub segment: Signal<In, Bits<SEGMENT_BITS>>,
    pub group: Signal<In, Bits<5>>,
    pub address: Signal<Out, Bits<MEMORY_BITS>>,
    number: Signal<Local, Bits<MEMORY_BITS>>,
}

impl Logic for GroupAddress {
    #[hdl_gen]
    fn update(&mut self) {
        self.number.next = (bit_cast::<MEMORY_BITS, 1>(self.copy.val().into()) << 16)
            | (bit_cast::<MEMORY_BITS, SEGMENT_BITS>(self.segment.val()) << 5)
            | bit_cast::<MEMORY_BITS, 5>(self.group.val());
        self.address.next = (self.number.val() << 1) + self.number.val();
    }
}

/// The first word of a tile of a plane. Latency: 1 cycle.
#[derive(LogicBlock, Default)]
pub struct TileAddress {
    pub clock: Signal<In, Clock>,
    pub set: Signal<In, Bit>,
    /// `plane` is a channel.
    pub by_channel: Signal<In, Bit>,
    pub plane: Signal<In, Bits<4>>,
    pub tile: Signal<In, Bits<TILE_BITS>>,
    pub address: Signal<Out, Bits<MEMORY_BITS>>,
    first_tiles: LutRom<Bits<MEMORY_BITS>, 6>,
    number: DFF<Bits<MEMORY_BITS>>,
    last_third: Signal<Local, Bits<MEMORY_BITS>>,
}

impl TileAddress {
    pub fn new() -> Self {
        let first_tiles = |words: u32| {
            (0..2 * CHANNELS).map(move |n| (PIXEL_WORDS / words + n * PLANE_TILES).to_bits())
        };
        Self {
            first_tiles: [TILE_WORDS, CHANNEL_WORDS]
                .into_iter()
                .flat_map(first_tiles)
                .collect(),
            ..Self::default()
        }
    }
}

impl Logic for TileAddress {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, number);
        self.first_tiles.address.next = (bit_cast::<6, 1>(self.by_channel.val().into()) << 5)
            | (bit_cast::<6, 4>(self.plane.val()) << 1)
            | bit_cast::<6, 1>(self.set.val().into());
        self.number.d.next =
            self.first_tiles.data.val() + bit_cast::<MEMORY_BITS, TILE_BITS>(self.tile.val());
        self.last_third.next = self.number.q.val() << 4;
        if self.by_channel.val() {
            self.last_third.next = 0.into();
        }
        self.address.next = (self.number.q.val() << 5) + self.last_third.val();
    }
}
