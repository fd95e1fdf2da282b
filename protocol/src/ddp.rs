//! The Distributed Display Protocol.

pub const PORT: u16 = 4048;
pub const HEADER_BYTES: usize = 10;
/// Follows the header when [`flag::TIMECODE`] is set.
pub const TIMECODE_BYTES: usize = 4;
/// The data types that senders use for 8-bit RGB.
pub const RGB_TYPES: [u8; 4] = [0x00, 0x01, 0x0B, 0x0D];
/// How long written data waits for a push before the card shows it anyway.
pub const PUSH_PATIENCE_MS: u32 = 1000;

/// The bits of the first byte.
pub mod flag {
    pub const VERSION_MASK: u8 = 0xC0;
    pub const VERSION_1: u8 = 0x40;
    pub const TIMECODE: u8 = 0x10;
    pub const STORAGE: u8 = 0x08;
    pub const REPLY: u8 = 0x04;
    pub const QUERY: u8 = 0x02;
    pub const PUSH: u8 = 0x01;
}

/// What a packet is addressed to.
pub mod id {
    /// Reserved, yet some scripts send pixels to it.
    pub const RESERVED: u8 = 0;
    pub const DISPLAY: u8 = 1;
    pub const CONFIG: u8 = 250;
    pub const STATUS: u8 = 251;
    pub const ALL: u8 = 255;
}
