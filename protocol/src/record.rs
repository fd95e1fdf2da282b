//! The format of the settings in the card's flash.
//!
//! Saves alternate between two sectors, so the last good record outlives a failed one. A record is
//! a run of big-endian 16-bit words:
//!
//! | Word | Holds |
//! |---|---|
//! | 0, 1 | [`MAGIC`] |
//! | 2 | [`VERSION`] in the high byte, the profile's code in the low byte |
//! | 3 | A sequence number, one more than the record before |
//! | 4 | n, the number of settings words |
//! | 5 to 4 + n | The settings, from word 0 |
//! | the last two | The CRC-32 of all bytes before it, as Ethernet appends it |
//!
//! New settings only ever take new words, so a shorter record loads with defaults for the rest.

/// The last 64 KiB of the smallest flash. The bitstream stays within the first MiB.
pub const AREA: std::ops::Range<u32> = 0x1F_0000..0x20_0000;
pub const SECTOR_BYTES: u32 = 4096;
pub const MAGIC: [u8; 4] = *b"gl75";
pub const VERSION: u8 = 1;
pub const HEADER_WORDS: usize = 5;
