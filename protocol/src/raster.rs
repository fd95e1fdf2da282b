//! The "5A75B" protocol: one UDP datagram is one whole picture, in raster order.

pub const PORT: u16 = 5568;
/// Starts every datagram, and those of the control protocol too.
pub const MAGIC: [u8; 3] = [0x5A, 0x75, 0x42];
/// The command byte of a picture.
pub const PIXELS: u8 = 0x00;
pub const HEADER_BYTES: usize = 8;
/// How long the card waits for a datagram's next IP fragment.
pub const FRAGMENT_PATIENCE_MS: u32 = 100;
