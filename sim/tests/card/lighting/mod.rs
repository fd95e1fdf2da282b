//! sACN and Art-Net. The small wall's canvas takes 25 universes, and the last has 48 channels.

mod igmp;
mod mapping;
mod polls;
mod sacn;
mod senders;
mod shows;

use glow75_protocol::Profile;
use glow75_protocol::control::Counter;
use glow75_sim::net::{Datagram, Station};
use glow75_sim::{Card, Gateware};
use image::RgbImage;

use crate::rig::*;
use crate::wire::{self, ARTNET_PORT, SACN_PORT, acn, art, art_dmx};

const UNIVERSES: u16 = 25;
const LAST: u16 = UNIVERSES - 1;
const WHITE: [u8; 512] = [255; 512];
const OTHER_HOST: Station = Station {
    mac: [2, 0, 0, 0, 0, 0x22],
    ip: std::net::Ipv4Addr::new(192, 168, 178, 22),
};
const SUBNET: Station = Station {
    ip: std::net::Ipv4Addr::new(192, 168, 178, 255),
    ..Station::BROADCAST
};

/// Where a data packet of sACN has these.
const PRIORITY: usize = 108;
const SYNC_ADDRESS: usize = 109;
const SEQUENCE: usize = 111;
const OPTIONS: usize = 112;
const START_CODE: usize = 125;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Protocol {
    Sacn,
    ArtNet,
}

use Protocol::{ArtNet, Sacn};

impl Protocol {
    const BOTH: [Self; 2] = [Sacn, ArtNet];

    fn setting(self, name: &str) -> String {
        format!("{}.{name}", ["sacn", "artnet"][self as usize])
    }

    fn counter(self) -> Counter {
        [Counter::Sacn, Counter::ArtNet][self as usize]
    }

    fn port(self) -> u16 {
        [SACN_PORT, ARTNET_PORT][self as usize]
    }

    fn packet(self, universe: u16, channels: &[u8]) -> Vec<u8> {
        match self {
            Sacn => wire::sacn(universe, channels),
            ArtNet => art_dmx(universe, channels),
        }
    }

    /// For the universe of this index, at the default settings.
    fn levels(self, index: u16, channels: &[u8]) -> Vec<u8> {
        self.packet(index + u16::from(self == Sacn), channels)
    }

    fn sync(self) -> Vec<u8> {
        match self {
            Sacn => sacn_sync(7000),
            ArtNet => art(0x5200, &[0, 0]),
        }
    }

    fn send(self, card: &mut Card, index: u16, channels: &[u8]) {
        card.udp(self.port(), &self.levels(index, channels));
    }

    fn send_part(self, card: &mut Card, picture: &RgbImage, indices: impl Iterator<Item = u16>) {
        indices.for_each(|index| self.send(card, index, universe(picture, index)));
    }

    fn send_picture(self, card: &mut Card, picture: &RgbImage) {
        self.send_part(card, picture, 0..picture.len().div_ceil(510) as u16);
    }

    fn send_sync(self, card: &mut Card) {
        card.udp(self.port(), &self.sync());
    }
}

fn sacn_sync(address: u16) -> Vec<u8> {
    acn(8, 1, &[&[0], &address.to_be_bytes()[..], &[0, 0]].concat())
}

fn art_poll() -> Vec<u8> {
    art(0x2000, &[0, 0])
}

fn edited(mut packet: Vec<u8>, at: usize, bytes: &[u8]) -> Vec<u8> {
    packet[at..at + bytes.len()].copy_from_slice(bytes);
    packet
}

fn group(universe: u16) -> Station {
    let [high, low] = universe.to_be_bytes();
    Station {
        mac: [0x01, 0x00, 0x5E, 0x7F, high, low],
        ip: [239, 255, high, low].into(),
    }
}

fn send_to(card: &mut Card, to: Station, port: u16, payload: &[u8]) {
    card.send(&Datagram {
        to,
        ..card.datagram(port, payload)
    });
}

fn send_from(card: &mut Card, from: Station, port: u16, payload: &[u8]) {
    card.send(&Datagram {
        from,
        ..card.datagram(port, payload)
    });
}

fn universe(picture: &RgbImage, index: u16) -> &[u8] {
    picture.chunks(510).nth(index.into()).unwrap()
}

/// Writes the first channels of a universe of 510.
fn put(picture: &mut RgbImage, index: u16, channels: &[u8]) {
    let start = 510 * usize::from(index);
    picture.as_mut()[start..start + channels.len()].copy_from_slice(channels);
}

/// A painted card whose timers run at their real speed, so that a photograph takes less than the
/// 8 ms after which universes show by themselves.
fn in_real_time(profile: Profile) -> (Card, RgbImage) {
    let mut card = Card::power_up(Gateware::Shipped(profile));
    card.set(QUICK_SCAN);
    card.tile((32, 16), 2);
    let picture = paint(&mut card);
    (card, picture)
}

/// The shows that `action` causes within half a millisecond of its end.
fn shows(card: &mut Card, action: impl FnOnce(&mut Card)) -> u32 {
    let asked_for = |card: &mut Card| {
        let status = card.status();
        status.count(Counter::Shows) + status.count(Counter::Merged)
    };
    let before = asked_for(card);
    action(card);
    card.deliver();
    asked_for(card) - before
}
