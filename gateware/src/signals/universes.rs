//! The universes of sACN and Art-Net, as the decoder tells the service of them.

use glow75_protocol::dmx::{WHOLE_PIXEL_CHANNELS, universe_count};
use glow75_protocol::settings::table::{CANVAS_HEIGHT, CANVAS_WIDTH};
use rust_hdl::prelude::*;

use super::bits_for;

const LARGEST_CANVAS: u32 = *CANVAS_WIDTH.range().end() * *CANVAS_HEIGHT.range().end();

/// A universe's place on the canvas, counted from 0.
pub const UNIVERSE_INDEX_BITS: usize =
    bits_for(universe_count(LARGEST_CANVAS as usize, WHOLE_PIXEL_CHANNELS) as u32);

/// They may change in any cycle, and nobody waits. The indices follow the settings within 40 cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Coverage {
    /// The index of the canvas's last universe, if each has 510 channels and if each has 512.
    pub last_of_510: Bits<UNIVERSE_INDEX_BITS>,
    pub last_of_512: Bits<UNIVERSE_INDEX_BITS>,
    /// The latest that sACN data has named, or 0 if none has.
    pub sync_address: Bits<16>,
    /// High in the first cycle of a new `sync_address`.
    pub sync_moved: Bit,
}
