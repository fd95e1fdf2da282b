//! The UDP packet: a 20-byte header and one fragment of a frame's payload.

use super::{VERSION, speaks_major_version, u16_at, u32_at};

/// The size of the header in front of each fragment.
pub const HEADER_BYTES: usize = 20;
/// The longest datagram that a receiver takes.
pub const MAX_DATAGRAM_BYTES: usize = 1472;
/// The longest payload that a sender can fragment.
pub const MAX_FRAME_BYTES: usize = u8::MAX as usize * FRAGMENT_BYTES;

const FRAGMENT_BYTES: usize = 1400;
const MAGIC: [u8; 2] = *b"PX";

const KEYFRAME_FLAG: u8 = 0x01;
const FORMAT_SHIFT: u8 = 1;
const PLACE_SHIFT: u8 = 3;
const REGION_SHIFT: u8 = 5;
const ACK_FLAG: u8 = 0x80;

/// How a frame's payload is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// Every pixel.
    Keyframe,
    /// One refresh region, and the pixels that changed.
    Delta,
}

/// An RGB frame that is ready to send.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    /// One more than the previous frame's; it wraps.
    pub number: u32,
    /// The low 32 bits of the sender's clock.
    pub timestamp_ms: u32,
    /// The display that is meant, or [`EVERY_DISPLAY_ID`](super::EVERY_DISPLAY_ID).
    pub display_id: u16,
    /// Asks the controller to say when the frame shows.
    pub wants_ack: bool,
    /// The layout of `payload`.
    pub kind: FrameKind,
    /// What [`Encoder::encode`](super::Encoder::encode) gave.
    pub payload: &'a [u8],
}

impl<'a> Frame<'a> {
    /// The header and the payload of each datagram, in sending order.
    ///
    /// # Panics
    /// If the payload is longer than [`MAX_FRAME_BYTES`].
    pub fn datagrams(self) -> impl Iterator<Item = ([u8; HEADER_BYTES], &'a [u8])> {
        let fragments = self.payload.chunks(FRAGMENT_BYTES);
        let count = u8::try_from(fragments.len()).expect("a payload within MAX_FRAME_BYTES");
        (0..count)
            .zip(fragments)
            .map(move |(fragment, bytes)| (self.header(fragment, count, bytes.len()), bytes))
    }

    fn header(&self, fragment: u8, count: u8, length_bytes: usize) -> [u8; HEADER_BYTES] {
        let mut header = [0; HEADER_BYTES];
        header[0..2].copy_from_slice(&MAGIC);
        header[2..4].copy_from_slice(&VERSION);
        header[4..8].copy_from_slice(&self.number.to_be_bytes());
        header[8..12].copy_from_slice(&self.timestamp_ms.to_be_bytes());
        header[12] = self.flags(fragment, count);
        header[13] = fragment;
        header[14] = count;
        header[15..17].copy_from_slice(&(length_bytes as u16).to_be_bytes());
        header[17..19].copy_from_slice(&self.display_id.to_be_bytes());
        header[19] = xor(&header);
        header
    }

    fn flags(&self, fragment: u8, count: u8) -> u8 {
        let place = match (fragment == 0, fragment + 1 == count) {
            (true, true) => 0,
            (true, false) => 1,
            (false, false) => 2,
            (false, true) => 3,
        };
        let content = match (self.kind, self.payload) {
            (FrameKind::Keyframe, _) => KEYFRAME_FLAG,
            (FrameKind::Delta, [region, 1..=u8::MAX, ..]) => (region % 3 + 1) << REGION_SHIFT,
            (FrameKind::Delta, _) => 0,
        };
        let ack = if self.wants_ack { ACK_FLAG } else { 0 };
        ack | place << PLACE_SHIFT | content
    }
}

/// The pixel formats that have a defined layout. The value is the bytes in a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Rgb = 3,
    Rgbw = 4,
}

/// A datagram whose header holds together.
///
/// It leaves out what a receiver must not act on: the timestamp, and the flags that repeat the
/// region and the fragment number.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Packet<'a> {
    pub frame: u32,
    pub display_id: u16,
    pub wants_ack: bool,
    pub kind: FrameKind,
    /// `None` for HSV and for compression, which the draft names but does not define.
    pub format: Option<Format>,
    pub fragment: u8,
    pub fragment_count: u8,
    pub payload: &'a [u8],
}

impl<'a> Packet<'a> {
    pub fn parse(datagram: &'a [u8]) -> Option<Self> {
        let (header, payload) = datagram.split_first_chunk::<HEADER_BYTES>()?;
        let (flags, fragment, fragment_count) = (header[12], header[13], header[14]);
        let is_sound = datagram.len() <= MAX_DATAGRAM_BYTES
            && header.starts_with(&MAGIC)
            && speaks_major_version(header[2])
            && xor(header) == 0
            && usize::from(u16_at(header, 15)) == payload.len()
            && fragment < fragment_count;
        is_sound.then(|| Self {
            frame: u32_at(header, 4),
            display_id: u16_at(header, 17),
            wants_ack: flags & ACK_FLAG != 0,
            kind: match flags & KEYFRAME_FLAG {
                0 => FrameKind::Delta,
                _ => FrameKind::Keyframe,
            },
            format: match flags >> FORMAT_SHIFT & 0b11 {
                0 => Some(Format::Rgb),
                1 => Some(Format::Rgbw),
                _ => None,
            },
            fragment,
            fragment_count,
            payload,
        })
    }
}

fn xor(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}
