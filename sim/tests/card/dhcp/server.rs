//! A DHCP server's part, played message by message.

use std::collections::BTreeMap;
use std::time::Duration;

use glow75_sim::Card;
use glow75_sim::net::{Datagram, Station};

pub const SERVER: Station = Station {
    mac: [2, 0, 0, 0, 0, 0x67],
    ip: std::net::Ipv4Addr::new(10, 7, 0, 1),
};
pub const OFFERED: [u8; 4] = [10, 7, 3, 99];
pub const DISCOVER: u8 = 1;
pub const OFFER: u8 = 2;
pub const REQUEST: u8 = 3;
pub const ACK: u8 = 5;
pub const NAK: u8 = 6;

const COOKIE: [u8; 4] = [0x63, 0x82, 0x53, 0x63];

/// What the card has said.
#[derive(Clone, Debug)]
pub struct Message {
    pub datagram: Datagram,
    pub options: BTreeMap<u8, Vec<u8>>,
}

impl Message {
    /// The card's next message, if one comes within this time by its timers.
    pub fn within(card: &mut Card, time: Duration) -> Option<Self> {
        let datagram = card.wait_for(time / card.board.gateware().speed_up(), |frame| {
            Datagram::parse(frame).filter(|datagram| datagram.to_port == 67)
        })?;
        let (cookie, mut rest) = datagram.payload[236..].split_at(4);
        assert_eq!(cookie, COOKIE);
        let mut options = BTreeMap::new();
        while rest[0] != 255 {
            let (value, later) = rest[2..].split_at(rest[1].into());
            options.insert(rest[0], value.to_vec());
            rest = later;
        }
        Some(Self { datagram, options })
    }

    /// A message of this kind, which must come at once.
    #[track_caller]
    pub fn expect(card: &mut Card, kind: u8) -> Self {
        let message = Self::within(card, Duration::from_millis(200)).expect("a DHCP message");
        assert_eq!(message.kind(), kind);
        message
    }

    pub fn kind(&self) -> u8 {
        self.options[&53][0]
    }

    /// A broadcast answer with a netmask of 16 bits and two routers.
    pub fn answer(&self, kind: u8, lease_seconds: u32) -> Datagram {
        let mut header = self.datagram.payload[..236].to_vec();
        header[0] = 2;
        header[16..20].copy_from_slice(&OFFERED);
        let payload = [
            &header[..],
            &COOKIE,
            &[53, 1, kind, 54, 4, 10, 7, 0, 1, 51, 4],
            &lease_seconds.to_be_bytes(),
            &[1, 4, 255, 255, 0, 0, 3, 8, 10, 7, 0, 2, 10, 7, 0, 3, 255],
        ];
        Datagram {
            from: SERVER,
            from_port: 67,
            to: Station::BROADCAST,
            to_port: 68,
            payload: payload.concat(),
        }
    }
}

/// Answers a discovery, and then the request that follows, which it returns.
pub fn grant(card: &mut Card, discover: &Message, lease_seconds: u32) -> Message {
    card.send(&discover.answer(OFFER, lease_seconds));
    let request = Message::expect(card, REQUEST);
    card.send(&request.answer(ACK, lease_seconds));
    card.rediscover();
    request
}
