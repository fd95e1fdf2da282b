//! The stock Colorlight protocol, on raw Ethernet. Offsets count from the frame's first byte.

pub const CARD_MAC: [u8; 6] = [0x11, 0x22, 0x33, 0x44, 0x55, 0x66];
/// Where a row frame's pixels start.
pub const ROW_HEADER_BYTES: usize = 21;
/// Byte 36 of a display frame whose brightness bytes count.
pub const BRIGHTNESS_VALID: u8 = 0x05;
/// A brightness frame's value v means a gain of (v / 255) to this power.
pub const BRIGHTNESS_EXPONENT: f64 = 2.47;

/// Byte 12, where other frames have the first half of their EtherType.
pub mod kind {
    pub const DISPLAY: u8 = 0x01;
    pub const DISCOVERY: u8 = 0x07;
    pub const DISCOVERY_REPLY: u8 = 0x08;
    pub const BRIGHTNESS: u8 = 0x0A;
    pub const ROW: u8 = 0x55;
}
