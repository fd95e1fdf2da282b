//! sACN (ANSI E1.31): universes of DMX channels, by unicast or multicast.

use std::net::Ipv4Addr;

pub const PORT: u16 = 5568;
pub const LOWEST_UNIVERSE: u16 = 1;
pub const HIGHEST_UNIVERSE: u16 = 63_999;
/// A data packet up to its first channel.
pub const HEADER_BYTES: usize = 126;
pub const SYNC_BYTES: usize = 49;
/// The first bytes of every packet.
pub const MAGIC: [u8; 16] = *b"\0\x10\0\0ASC-E1.17\0\0\0";
/// The root vector and the framing vector of each kind of packet.
pub const DATA_VECTORS: (u32, u32) = (4, 2);
pub const SYNC_VECTORS: (u32, u32) = (8, 1);
/// Says that what follows is a run of one-byte values.
pub const VALUES_MARK: [u8; 2] = [0x02, 0xA1];
pub const USUAL_PRIORITY: u8 = 100;
pub const HIGHEST_PRIORITY: u8 = 200;
/// How long a sender's priority outlasts its last data.
pub const PRIORITY_PATIENCE_MS: u32 = 2500;
/// The longest time between two rounds of IGMP reports.
pub const REPORT_INTERVAL_S: u32 = 60;

/// Where the fields are, in bytes from the start of the UDP payload.
pub mod field {
    use std::ops::Range;

    pub const ROOT_VECTOR: Range<usize> = 18..22;
    pub const FRAMING_VECTOR: Range<usize> = 40..44;

    pub const PRIORITY: Range<usize> = 108..109;
    /// The universe whose sync packets the data waits for, or 0.
    pub const NAMED_SYNC_ADDRESS: Range<usize> = 109..111;
    pub const OPTIONS: Range<usize> = 112..113;
    pub const UNIVERSE: Range<usize> = 113..115;
    pub const VALUES_MARK: Range<usize> = 117..119;
    /// The channels and the start code together.
    pub const VALUE_COUNT: Range<usize> = 123..125;
    /// Anything but 0 means that the values are no levels.
    pub const START_CODE: Range<usize> = 125..126;

    /// Of a sync packet.
    pub const SYNC_ADDRESS: Range<usize> = 45..47;
}

/// The bits of [`field::OPTIONS`].
pub mod option {
    pub const PREVIEW: u8 = 0x80;
    pub const TERMINATED: u8 = 0x40;
}

/// The multicast group of a universe or a sync address.
pub const fn group(universe: u16) -> Ipv4Addr {
    let [high, low] = universe.to_be_bytes();
    Ipv4Addr::new(239, 255, high, low)
}

/// The group that a data or sync packet belongs in.
pub fn group_for(packet: &[u8]) -> Option<Ipv4Addr> {
    let is_sync = packet.get(field::ROOT_VECTOR)? == SYNC_VECTORS.0.to_be_bytes();
    let field = if is_sync {
        field::SYNC_ADDRESS
    } else {
        field::UNIVERSE
    };
    Some(group(u16::from_be_bytes(
        *packet.get(field)?.first_chunk()?,
    )))
}
