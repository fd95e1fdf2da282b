//! The cube protocol: one 32-bit word a pixel, with the panels named by the UDP port's low byte.

/// The first of the protocol's 256 ports, by default.
pub const PORT: u16 = 0x6600;
pub const WORD_BYTES: usize = 4;
