//! From the frames of four protocols to one stream of pixels.
//!
//! Each protocol has a decoder that picks its fields from the frame's header and answers with a
//! [`Job`] and a [`Place`]. One painter then reads the pixels, whatever their protocol.

mod colorlight;
mod cube;
mod ddp;
mod decoder;
mod gains;
mod header;
mod locator;
mod painter;
mod raster;
mod reorder;
#[cfg(test)]
mod tests;

use rust_hdl::prelude::*;

pub use decoder::Decoder;

use crate::signals::{Fate, Protocol};

/// One pixel for the canvas, or only some of its colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Pixel {
    pub valid: Bit,
    pub x: Bits<11>,
    pub y: Bits<11>,
    /// It names a place on the panels of `ports`, and not on the canvas.
    pub by_panel: Bit,
    pub ports: Bits<8>,
}

/// What a [`Pixel`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Paint {
    pub red: Bits<8>,
    pub green: Bits<8>,
    pub blue: Bits<8>,
    pub has_red: Bit,
    pub has_green: Bit,
    pub has_blue: Bit,
    /// It is visible at once, with no show.
    pub direct: Bit,
}

/// What a frame has done, for one cycle after its last pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Cue {
    pub staged: Bit,
    pub direct: Bit,
    pub show: Bit,
    pub protocol: Protocol,
}

/// A Colorlight sender's gains, linear in light; 4095 is full.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Gains {
    pub red: Bits<12>,
    pub green: Bits<12>,
    pub blue: Bits<12>,
}

/// Four bytes of the frame's header. An offset of 0 means none in this cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Field {
    offset: Bits<6>,
    bytes: Bits<32>,
}

/// What to do with a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Job {
    fate: Fate,
    /// Where its pixels are in the frame. There may be none.
    start: Bits<11>,
    bytes: Bits<11>,
    /// An index into the settings table's `ORDERS`.
    order: Bits<3>,
    /// The pixels are cube words, which carry their own places.
    by_panel: Bit,
    direct: Bit,
    show: Bit,
}

/// Where a job's first byte belongs, in a raster that starts at the canvas's left edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Place {
    first_row: Bits<11>,
    row_pixels: Bits<15>,
    /// Three to a pixel.
    byte_index: Bits<24>,
}

/// The same place as a pixel, and one of its three bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Spot {
    x: Bits<15>,
    y: Bits<12>,
    channel: Bits<2>,
}
