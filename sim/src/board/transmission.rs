//! Frames on the wire, sound or damaged.

use crate::net::MIN_FRAME_BYTES;

/// A frame as it crosses the wire, with whatever damage a test does to it.
#[derive(Clone, Debug)]
pub struct Transmission {
    /// The frame with its padding and FCS.
    pub bytes: Vec<u8>,
    /// Bytes of preamble before the start-of-frame byte.
    pub preamble_bytes: usize,
    /// The byte for which the PHY signals a receive error.
    pub error_at: Option<usize>,
}

impl Transmission {
    /// A sound transmission of `frame`, which has no FCS yet.
    pub fn new(frame: &[u8]) -> Self {
        let mut padded = frame.to_vec();
        padded.resize(frame.len().max(MIN_FRAME_BYTES), 0);
        Self::unpadded(&padded)
    }

    /// `frame` with a good FCS, even if that makes a runt.
    pub fn unpadded(frame: &[u8]) -> Self {
        Self {
            bytes: [frame, &crc32fast::hash(frame).to_le_bytes()].concat(),
            preamble_bytes: 7,
            error_at: None,
        }
    }

    /// Flips one bit of the FCS.
    pub fn with_bad_fcs(mut self) -> Self {
        *self.bytes.last_mut().expect("a frame ends in its FCS") ^= 0x10;
        self
    }

    /// Has the PHY flag byte `index` as received in error, though its value is right.
    pub fn with_error_at(mut self, index: usize) -> Self {
        self.error_at = Some(index);
        self
    }

    /// Ends the frame after `length` bytes.
    pub fn cut_to(mut self, length: usize) -> Self {
        self.bytes.truncate(length);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fcs_is_ethernets_crc_low_byte_first() {
        assert_eq!(
            Transmission::unpadded(b"123456789").bytes[9..],
            [0x26, 0x39, 0xF4, 0xCB]
        );
    }
}
