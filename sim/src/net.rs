//! Ethernet frames as a host's network stack builds and reads them.

use std::net::Ipv4Addr;

/// The shortest frame, without its FCS.
pub const MIN_FRAME_BYTES: usize = 60;
/// Where an IPv4 header starts in a frame.
pub const IP_AT: usize = 14;
/// Where the payload of an IPv4 packet without options starts in a frame.
pub const IP_PAYLOAD_AT: usize = IP_AT + 20;
/// The IP protocol number of ICMP.
pub const ICMP: u8 = 1;
/// The IP protocol number of IGMP.
pub const IGMP: u8 = 2;
/// The IP protocol number of UDP.
pub const UDP: u8 = 17;

const ETHERTYPE_IPV4: [u8; 2] = [0x08, 0x00];
const FRAGMENT_BYTES: usize = 1480;
const MORE_FRAGMENTS: u16 = 0x2000;

/// The addresses of one end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Station {
    /// The Ethernet address.
    pub mac: [u8; 6],
    /// The IPv4 address.
    pub ip: Ipv4Addr,
}

impl Station {
    /// Everyone on the link.
    pub const BROADCAST: Self = Self {
        mac: [0xFF; 6],
        ip: Ipv4Addr::BROADCAST,
    };
}

/// The Internet checksum of `bytes`, which is 0 if they include their own.
pub fn checksum(bytes: &[u8]) -> u16 {
    let word = |pair: &[u8]| u32::from(pair[0]) << 8 | u32::from(*pair.get(1).unwrap_or(&0));
    let sum = bytes.chunks(2).map(word).fold(0, |sum, word| {
        let sum = sum + word;
        (sum & 0xFFFF) + (sum >> 16)
    });
    !(sum as u16)
}

/// The big-endian number at `bytes[at..]`.
pub fn be16(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// Recomputes the IP header checksum of a frame.
pub fn seal_ip_header(frame: &mut [u8]) {
    let header_bytes = usize::from(frame[IP_AT] & 0xF).max(5) * 4;
    let header = &mut frame[IP_AT..IP_AT + header_bytes];
    header[10..12].fill(0);
    let sum = checksum(header);
    header[10..12].copy_from_slice(&sum.to_be_bytes());
}

/// The frames of one IPv4 packet, in fragments if it exceeds Ethernet's MTU.
pub fn ip_frames(
    from: Station,
    to: Station,
    protocol: u8,
    id: u16,
    payload: &[u8],
) -> Vec<Vec<u8>> {
    let fragment = |(index, piece): (usize, &[u8])| {
        let offset_bytes = index * FRAGMENT_BYTES;
        let more = if offset_bytes + piece.len() < payload.len() {
            MORE_FRAGMENTS
        } else {
            0
        };
        let mut frame = [
            &to.mac[..],
            &from.mac,
            &ETHERTYPE_IPV4,
            &[0x45, 0],
            &(20 + piece.len() as u16).to_be_bytes(),
            &id.to_be_bytes(),
            &(more | (offset_bytes / 8) as u16).to_be_bytes(),
            &[64, protocol, 0, 0],
            &from.ip.octets(),
            &to.ip.octets(),
            piece,
        ]
        .concat();
        seal_ip_header(&mut frame);
        frame
    };
    payload
        .chunks(FRAGMENT_BYTES)
        .enumerate()
        .map(fragment)
        .collect()
}

/// A UDP datagram with its addresses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Datagram {
    /// The sender.
    pub from: Station,
    /// The sender's port.
    pub from_port: u16,
    /// The receiver.
    pub to: Station,
    /// The receiver's port.
    pub to_port: u16,
    /// What it carries.
    pub payload: Vec<u8>,
}

impl Datagram {
    /// Its frames, with `id` as their IP identification.
    pub fn frames(&self, id: u16) -> Vec<Vec<u8>> {
        let length = 8 + self.payload.len() as u16;
        let header = [self.from_port, self.to_port, length, 0].map(u16::to_be_bytes);
        let mut segment = [header.as_flattened(), &self.payload].concat();
        let sum = match udp_checksum(self.from.ip, self.to.ip, &segment) {
            0 => 0xFFFF,
            sum => sum,
        };
        segment[6..8].copy_from_slice(&sum.to_be_bytes());
        ip_frames(self.from, self.to, UDP, id, &segment)
    }

    /// The datagram in `frame`, if a strict network stack would deliver one.
    pub fn parse(frame: &[u8]) -> Option<Self> {
        let (from, to, segment) = ip_payload(frame, UDP)?;
        let unchecked = be16(segment, 6)? == 0;
        let sound = usize::from(be16(segment, 4)?) == segment.len()
            && (unchecked || udp_checksum(from.ip, to.ip, segment) == 0);
        let (from_port, to_port) = (be16(segment, 0)?, be16(segment, 2)?);
        sound.then(|| Self {
            from,
            from_port,
            to,
            to_port,
            payload: segment[8..].to_vec(),
        })
    }
}

/// Whether `frame` is an ARP request for its sender's own address.
pub fn is_announcement(frame: &[u8]) -> bool {
    be16(frame, 12) == Some(0x0806)
        && be16(frame, 20) == Some(1)
        && frame.get(28..32) == frame.get(38..42)
}

/// Whether `frame` is an IGMP message.
pub fn is_igmp(frame: &[u8]) -> bool {
    frame.get(12..14) == Some(&ETHERTYPE_IPV4) && frame.get(IP_AT + 9) == Some(&IGMP)
}

/// The sender, receiver and payload of a sound, whole IPv4 packet of `protocol`.
pub fn ip_payload(frame: &[u8], protocol: u8) -> Option<(Station, Station, &[u8])> {
    let header = frame.get(IP_AT..IP_PAYLOAD_AT)?;
    let sound = frame[12..14] == ETHERTYPE_IPV4
        && header[0] == 0x45
        && be16(header, 6)? & 0x3FFF == 0
        && header[8] > 0
        && header[9] == protocol
        && checksum(header) == 0;
    let station = |mac_at: usize, ip_at: usize| {
        let ip: [u8; 4] = *header[ip_at..].first_chunk()?;
        Some(Station {
            mac: *frame[mac_at..].first_chunk()?,
            ip: ip.into(),
        })
    };
    let payload = frame.get(IP_PAYLOAD_AT..IP_AT + usize::from(be16(header, 2)?))?;
    sound.then_some((station(6, 12)?, station(0, 16)?, payload))
}

fn udp_checksum(from: Ipv4Addr, to: Ipv4Addr, segment: &[u8]) -> u16 {
    let length = (segment.len() as u16).to_be_bytes();
    checksum(
        &[
            &from.octets()[..],
            &to.octets(),
            &[0, UDP],
            &length,
            segment,
        ]
        .concat(),
    )
}

/// A broadcast that asks who has `wanted`.
pub fn arp_request(from: Station, wanted: Ipv4Addr) -> Vec<u8> {
    let request = [0x08, 0x06, 0, 1, 0x08, 0x00, 6, 4, 0, 1];
    let (mac, ip) = (&from.mac[..], &from.ip.octets());
    [
        &Station::BROADCAST.mac,
        mac,
        &request,
        mac,
        ip,
        &[0; 6],
        &wanted.octets(),
    ]
    .concat()
}

/// An ICMP message of type `kind`, whose `body` starts with its identifier and sequence number.
pub fn icmp(kind: u8, body: &[u8]) -> Vec<u8> {
    let mut message = [&[kind, 0, 0, 0], body].concat();
    let sum = checksum(&message);
    message[2..4].copy_from_slice(&sum.to_be_bytes());
    message
}

#[cfg(test)]
mod tests {
    use super::*;

    fn datagram(payload_bytes: usize) -> Datagram {
        let station = |last| Station {
            mac: [2, 0, 0, 0, 0, last],
            ip: [192, 0, 2, last].into(),
        };
        let payload = vec![0xA5; payload_bytes];
        Datagram {
            from: station(1),
            from_port: 9,
            to: station(2),
            to_port: 5568,
            payload,
        }
    }

    #[test]
    fn the_checksum_matches_the_example_of_rfc_1071() {
        assert_eq!(
            checksum(&[0x00, 0x01, 0xF2, 0x03, 0xF4, 0xF5, 0xF6, 0xF7]),
            0x220D
        );
    }

    #[test]
    fn a_large_datagram_is_split_as_linux_splits_it() {
        let frames = datagram(6152).frames(1);
        let fields: Vec<_> = frames.iter().filter_map(|frame| be16(frame, 20)).collect();
        assert_eq!(fields, [0x2000, 0x20B9, 0x2172, 0x222B, 0x02E4]);
    }

    #[test]
    fn a_datagram_is_read_back_unless_a_bit_of_its_packet_is_wrong() {
        let frame = datagram(5).frames(1).remove(0);
        assert_eq!(Datagram::parse(&frame), Some(datagram(5)));
        for at in 12..frame.len() {
            let mut damaged = frame.clone();
            damaged[at] ^= 4;
            assert_eq!(Datagram::parse(&damaged), None, "byte {at}");
        }
    }
}
