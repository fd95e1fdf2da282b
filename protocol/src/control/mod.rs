//! The control protocol: settings, status, updates and reset, on UDP 5568 behind the 5A75B magic.
//!
//! docs/control.md has the layouts. Each request gets one reply, which echoes its id. A card does
//! not carry out a change whose id is that of the change before, so a request can be repeated.

mod counter;
mod reply;
mod request;
mod status;

pub use counter::{Counter, CounterGroup};
pub use reply::{BadReply, Body, Outcome, Refusal, Reply, UpdateReport};
pub use request::{Action, Key, Request};
pub use status::{Flash, Golden, Jack, Link, Screen, Status, status_field};

/// Fixed, so that no setting can put a card out of reach.
pub const PORT: u16 = 5568;
pub const VERSION: u8 = 1;
/// Set in a reply's outcome byte, so that no card answers another's reply.
pub const REPLY_FLAG: u8 = 0x80;
/// How long a card flashes after [`Action::Identify`], or shows its test screen after a press.
pub const IDENTIFY_MS: u32 = 5_000;

pub mod command {
    pub const SETTINGS: u8 = 0x01;
    pub const STATUS: u8 = 0x02;
    pub const UPDATE: u8 = 0x03;
    pub const RESET: u8 = 0xFF;
}

/// Where the fields of requests and replies are, in bytes from the start of the UDP payload.
pub mod field {
    use std::ops::Range;

    pub const COMMAND: usize = 3;
    pub const VERSION: usize = 4;
    pub const ID: Range<usize> = 6..10;
    /// The card that a request is for, or zeros for any; the card that a reply is from.
    pub const MAC: Range<usize> = 10..16;

    pub const ACTION: usize = 5;
    pub const KEY: Range<usize> = 16..32;
    pub const WRITES: usize = 32;
    /// In an update's requests, but for the one that reads the build.
    pub const PAGE: Range<usize> = 32..34;
    pub const FLASH_WRITES: Range<usize> = 34..36;
    pub const PAGE_DATA: usize = 36;

    pub const OUTCOME: usize = 5;
    pub const DETAIL: Range<usize> = 16..18;
    pub const PROFILE: usize = 18;
    pub const BOARD: usize = 19;
    pub const BODY: usize = 20;
}

/// The `N` bytes from `start`, which the caller knows to be there.
fn array<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
    std::array::from_fn(|index| bytes[start + index])
}

fn words(bytes: &[u8]) -> Vec<u16> {
    bytes
        .chunks_exact(2)
        .map(|pair| u16::from_be_bytes(array(pair, 0)))
        .collect()
}
