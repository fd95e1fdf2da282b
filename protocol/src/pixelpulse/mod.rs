//! PixelPulse: keyframes and deltas over UDP, and JSON control over TCP.
//!
//! PixelPulse is by Jesse D. Wyatt, CC BY 4.0; it is implemented here with changes, which
//! `docs/pixelpulse.md` lists.
//!
//! A picture goes [`Encoder`] → [`Frame::datagrams`] → [`Receiver`]. A control [`Message`]
//! carries a [`Body`]. Nothing here does I/O or reads a clock, and no input makes it panic.

mod body;
mod config;
mod encoder;
mod message;
mod packet;
mod payload;
mod receiver;
mod status;

pub use body::{Ack, Body, Command, DisplayInfo, ErrorCode, Handshake, Key, Report};
pub use config::{Config, Failsafe, FailsafePattern};
pub use encoder::{Encoder, Schedule};
pub use message::{FramingError, MAX_MESSAGE_BYTES, Message};
pub use packet::{Frame, FrameKind, HEADER_BYTES, MAX_DATAGRAM_BYTES, MAX_FRAME_BYTES};
pub use receiver::{Counters, Event, Receiver};
pub use status::{FrameRate, Memory, Network, Status};

/// The UDP port on which a controller takes pixels, unless it is set to another.
pub const DATA_PORT: u16 = 20568;
/// The TCP port on which a controller takes control messages, unless it is set to another.
pub const CONTROL_PORT: u16 = 20560;
/// The ID of a display that was given no other.
pub const DEFAULT_DISPLAY_ID: u16 = 1;
/// The ID that every display answers to.
pub const EVERY_DISPLAY_ID: u16 = 0;
/// The largest picture whose keyframe fits in one frame.
pub const MAX_PIXELS: usize = MAX_FRAME_BYTES / 3;

/// Major and minor version, as sent on both channels.
const VERSION: [u8; 2] = [0, 9];

/// The draft calls itself both 0.9 and 1.0, and a minor version only adds.
fn speaks_major_version(major: u8) -> bool {
    major <= 1
}

fn u16_at(bytes: &[u8], offset: usize) -> u16 {
    u16::from_be_bytes([bytes[offset], bytes[offset + 1]])
}

fn u32_at(bytes: &[u8], offset: usize) -> u32 {
    u32::from(u16_at(bytes, offset)) << 16 | u32::from(u16_at(bytes, offset + 2))
}
