//! Wire formats, settings and limits that glow75's gateware and host tool share. No I/O.
//!
//! Numbers on the wire are big-endian unless a field says otherwise.

pub mod artnet;
pub mod bitstream;
pub mod colorlight;
pub mod control;
pub mod cube;
pub mod ddp;
pub mod dmx;
pub mod light;
#[cfg(feature = "pixelpulse")]
pub mod pixelpulse;
mod profile;
pub mod raster;
pub mod record;
pub mod sacn;
pub mod self_pwm;
pub mod settings;
pub mod update;

pub use profile::{Board, Profile, UnknownName};

/// The card's logic clock. Every time setting is rounded up to whole cycles of it.
pub const CYCLE_NS: u32 = 16;

/// The most shows a second that the card carries out; pictures that come faster are dropped.
pub const MAX_SHOWS_PER_SECOND: u32 = 20_000;

/// How long the card goes without pixels before its `idle` setting applies.
pub const IDLE_AFTER_MS: u32 = 5_000;

/// The MAC address of a card whose flash gives no unique id.
pub const FALLBACK_MAC: [u8; 6] = [0x02, 0x67, 0x6C, 0x6F, 0x77, 0x75];
