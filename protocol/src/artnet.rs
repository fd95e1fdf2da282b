//! Art-Net 4: universes of DMX channels, and the poll that finds who takes them.
//!
//! A universe is the whole 15-bit port-address: 256 × net + 16 × sub-net + universe.

pub const PORT: u16 = 6454;
pub const HIGHEST_UNIVERSE: u16 = 32_767;
/// An ArtDmx packet up to its first channel.
pub const HEADER_BYTES: usize = 18;
/// All of an ArtSync, and the least of an ArtPoll.
pub const SHORTEST_BYTES: usize = 14;
/// The first bytes of every packet.
pub const MAGIC: [u8; 8] = *b"Art-Net\0";
/// A poll gets a reply for each universe, and their bind index is one byte.
pub const MAX_POLL_REPLIES: usize = 255;

/// They are little-endian on the wire.
pub mod opcode {
    pub const POLL: u16 = 0x2000;
    pub const POLL_REPLY: u16 = 0x2100;
    pub const DMX: u16 = 0x5000;
    pub const SYNC: u16 = 0x5200;
}

/// Where the fields are, in bytes from the start of the UDP payload.
pub mod field {
    use std::ops::Range;

    pub const OPCODE: Range<usize> = 8..10;
    /// Little-endian.
    pub const UNIVERSE: Range<usize> = 14..16;
    pub const CHANNEL_COUNT: Range<usize> = 16..18;
}

/// The header of an ArtDmx packet. `sequence` is 1 to 255, or 0 for none.
pub fn header(sequence: u8, universe: u16, channels: u16) -> [u8; HEADER_BYTES] {
    const SEQUENCE_AT: usize = 12;
    let mut header = start(opcode::DMX);
    header[SEQUENCE_AT] = sequence;
    header[field::UNIVERSE].copy_from_slice(&universe.to_le_bytes());
    header[field::CHANNEL_COUNT].copy_from_slice(&channels.to_be_bytes());
    header
}

/// The even number of channels that a sender makes of these.
pub const fn padded(channels: usize) -> usize {
    channels.next_multiple_of(2)
}

/// An ArtSync packet.
pub fn sync() -> [u8; SHORTEST_BYTES] {
    start(opcode::SYNC)
}

/// The magic, the opcode and the version, and then zeros.
fn start<const BYTES: usize>(opcode: u16) -> [u8; BYTES] {
    const VERSION: [u8; 2] = [0, 14];
    let mut packet = [0; BYTES];
    packet[..MAGIC.len()].copy_from_slice(&MAGIC);
    packet[field::OPCODE].copy_from_slice(&opcode.to_le_bytes());
    packet[field::OPCODE.end..][..VERSION.len()].copy_from_slice(&VERSION);
    packet
}
