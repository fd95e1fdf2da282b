//! The TCP message: a 12-byte header, JSON, and a CRC-16.

use std::fmt;

use super::{Body, Report, VERSION, speaks_major_version, u16_at, u32_at};

/// The longest message, with its header and CRC.
pub const MAX_MESSAGE_BYTES: usize = 2048;

const MAGIC: [u8; 2] = *b"PP";
const HEADER_BYTES: usize = 12;
const CRC_BYTES: usize = 2;
const EMPTY_MESSAGE_BYTES: usize = HEADER_BYTES + CRC_BYTES;

/// Why a stream cannot be followed any further. The connection must close.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FramingError {
    /// The message does not start with `PP`.
    Magic,
    /// The major version is neither 0 nor 1.
    Version(u8),
    /// The length is below 14 bytes or above [`MAX_MESSAGE_BYTES`].
    Length(usize),
    /// The CRC does not match.
    Crc,
}

impl fmt::Display for FramingError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Magic => write!(f, "the bytes are not a PixelPulse message"),
            Self::Version(major) => write!(f, "PixelPulse version {major} is neither 0 nor 1"),
            Self::Length(bytes) => write!(
                f,
                "a message of {bytes} bytes is outside {EMPTY_MESSAGE_BYTES} to {MAX_MESSAGE_BYTES}"
            ),
            Self::Crc => write!(f, "a message has the wrong CRC"),
        }
    }
}

impl std::error::Error for FramingError {}

/// A well-framed message, whose JSON may still be anything.
#[derive(Clone)]
pub struct Message {
    /// 1 to 255 in a request and its answer; 0 in a message that nobody asked for.
    pub sequence: u8,
    /// The low 32 bits of the writer's clock.
    pub timestamp_ms: u32,
    message_type: u8,
    json: Vec<u8>,
}

impl Message {
    /// Wraps a body.
    pub fn new(sequence: u8, timestamp_ms: u32, body: &Body) -> Self {
        let (message_type, json) = body.emit();
        Self {
            sequence,
            timestamp_ms,
            message_type,
            json,
        }
    }

    /// The body, or the error that answers a message which has none that is valid.
    pub fn body(&self) -> Result<Body, Report> {
        Body::parse(self.message_type, &self.json)
    }

    /// Whether the type is that of a handshake, whatever the JSON holds.
    pub fn is_handshake(&self) -> bool {
        self.message_type == super::body::HANDSHAKE
    }

    /// The message's size on the wire.
    pub fn length_bytes(&self) -> usize {
        EMPTY_MESSAGE_BYTES + self.json.len()
    }

    /// Reads the message at the start of `stream`; `None` means that more bytes must come.
    ///
    /// A wrong field is refused as soon as its bytes are in, so a reader never holds more than
    /// [`MAX_MESSAGE_BYTES`] of one message.
    pub fn parse(stream: &[u8]) -> Result<Option<Self>, FramingError> {
        if !MAGIC.starts_with(&stream[..stream.len().min(MAGIC.len())]) {
            return Err(FramingError::Magic);
        }
        if let Some(&major) = stream.get(2).filter(|major| !speaks_major_version(**major)) {
            return Err(FramingError::Version(major));
        }
        let Some(length) = stream.get(4..6) else {
            return Ok(None);
        };
        let length_bytes = checked_length(u16_at(length, 0).into())?.into();
        let Some(message) = stream.get(..length_bytes) else {
            return Ok(None);
        };
        let (covered, crc) = message.split_at(length_bytes - CRC_BYTES);
        if crc16(covered) != u16_at(crc, 0) {
            return Err(FramingError::Crc);
        }
        Ok(Some(Self {
            message_type: covered[6],
            sequence: covered[7],
            timestamp_ms: u32_at(covered, 8),
            json: covered[HEADER_BYTES..].to_vec(),
        }))
    }

    /// The bytes to write, unless they would pass [`MAX_MESSAGE_BYTES`].
    pub fn emit(&self) -> Result<Vec<u8>, FramingError> {
        let mut bytes = [
            &MAGIC[..],
            &VERSION,
            &checked_length(self.length_bytes())?.to_be_bytes(),
            &[self.message_type, self.sequence],
            &self.timestamp_ms.to_be_bytes(),
            &self.json,
        ]
        .concat();
        bytes.extend(crc16(&bytes).to_be_bytes());
        Ok(bytes)
    }
}

/// Leaves the JSON out, as a handshake's holds the key.
impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "Message(type {}, sequence {})",
            self.message_type, self.sequence
        )
    }
}

fn checked_length(bytes: usize) -> Result<u16, FramingError> {
    match bytes {
        EMPTY_MESSAGE_BYTES..=MAX_MESSAGE_BYTES => Ok(bytes as u16),
        _ => Err(FramingError::Length(bytes)),
    }
}

/// CRC-16/CCITT-FALSE.
fn crc16(bytes: &[u8]) -> u16 {
    const POLYNOMIAL: u16 = 0x1021;
    bytes.iter().fold(0xFFFF, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte) << 8, |crc, _| {
            (crc << 1) ^ ((crc >> 15) * POLYNOMIAL)
        })
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_crc_is_ccitt_false() {
        assert_eq!(super::crc16(b"123456789"), 0x29B1);
    }
}
