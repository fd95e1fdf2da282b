//! The joint between a protocol and the rest of the decoder.
//!
//! Nobody waits: the job is taken 2 cycles after the last window of the protocol's header, so list
//! first the fields that start a long sum.
//!
//! ```text
//! stored    ─< first > ··· < last >───────────────
//! job       ═════════════════════════╳═ taken ═══
//! accepted  ______________________________/‾‾‾\__
//! ```

use rust_hdl::prelude::*;

use crate::signals::{CANVAS_BITS, FRAME_BITS, Fate};

/// A [`Job`]'s `bytes` for all that the datagram has.
pub const ALL_BYTES: u16 = u16::MAX;
/// A [`Job`]'s `address` that is beyond any canvas.
pub const FAR_OFF: u32 = 1 << 24;
/// A [`Job`]'s `row_pixels` for a row that must not wrap: wider than any canvas and frame together.
pub const ENDLESS_ROW: u32 = 2 << CANVAS_BITS;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Role {
    /// The job is complete as it is.
    None,
    Levels,
    /// Its sender's last word for the universe, which writes nothing.
    End,
    Sync,
}

/// A packet of sACN or Art-Net. The decoder works out its job's `address` and `show`.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Universe {
    pub role: Role,
    pub number: Bits<16>,
    /// The number of the canvas's first.
    pub first: Bits<16>,
    /// Each has 512 channels, and not 510.
    pub all_channels: Bit,
    /// A sync's own, or the one that levels wait for. 0 is any.
    pub sync_address: Bits<16>,
}

/// What to do with a datagram. All zeros is to do nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Job {
    pub fate: Fate,
    /// Where its header ends and its pixels start. A frame that is shorter counts as malformed.
    pub start: Bits<FRAME_BITS>,
    /// At most so many are painted, and never more than there are.
    pub bytes: Bits<16>,
    /// Bytes that make no whole pixel are dropped. Otherwise they write some of its colours.
    pub whole_pixels: Bit,
    /// An index into the settings table's `ORDERS`.
    pub order: Bits<3>,

    /// The first byte's address, three to a pixel, in a raster that starts at the canvas's left
    /// edge. It has a sign, and bytes before 0 are dropped.
    pub address: Bits<26>,
    pub first_row: Bits<CANVAS_BITS>,
    pub row_pixels: Bits<15>,
    /// Instead, the pixels are cube words, which carry their own coordinates on each of `ports`.
    pub by_port: Bit,
    pub ports: Bits<8>,
    pub universe: Universe,

    /// The pixels need no show.
    pub direct: Bit,
    /// Show after the last of them.
    pub show: Bit,
    /// Unless 0: show them anyway, if the protocol has asked for no show after so long.
    pub show_within_ms: Bits<10>,
}

/// What the decoder tells a protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Progress {
    /// Where the payload would end, were the datagram one frame.
    pub payload_end: Bits<17>,
    /// For a cycle in each millisecond.
    pub tick: Bit,
    /// For a cycle: its job is carried out.
    pub accepted: Bit,
    /// For a cycle: its `show_within_ms` has run out.
    pub timed_out: Bit,
    /// For a cycle: forget what senders have said so far.
    pub restart: Bit,
}
