//! The habits of programs that speak sACN and Art-Net, as their sources and manuals give them.

use std::ops::Range;

use glow75_protocol::control::CounterGroup;

use super::polls::{polled_card, port, replies};
use super::*;

/// How a program cuts a picture into packets, and what it sends around them.
#[derive(Clone, Copy)]
struct Habits {
    protocol: Protocol,
    first: u16,
    channels: usize,
    /// Every packet has 512 channels.
    pads: bool,
    /// Applied to each packet of levels.
    edit: fn(Vec<u8>) -> Vec<u8>,
    /// By the universe. `None` is the card's own address.
    to: fn(u16) -> Option<Station>,
    /// Where its sync goes, and the address that it has in sACN.
    sync: Option<(Option<Station>, u16)>,
}

const SACN: Habits = Habits {
    protocol: Sacn,
    first: 1,
    channels: 510,
    pads: false,
    edit: |packet| packet,
    to: |_| None,
    sync: None,
};
const ARTNET: Habits = Habits {
    protocol: ArtNet,
    first: 0,
    ..SACN
};

impl Habits {
    /// A painted card, set up for this sender as the manual says.
    fn card(self) -> (Card, RgbImage) {
        let (mut card, picture) = painted_wall();
        self.set_up(&mut card);
        (card, picture)
    }

    fn set_up(self, card: &mut Card) {
        card.set(&[
            (&self.protocol.setting("universe"), &self.first.to_string()),
            (
                &self.protocol.setting("channels"),
                &self.channels.to_string(),
            ),
        ]);
    }

    fn packet(self, picture: &RgbImage, index: u16) -> Vec<u8> {
        let channels = picture.chunks(self.channels).nth(index.into());
        let mut channels = channels.unwrap().to_vec();
        if self.pads {
            channels.resize(512, 0);
        }
        (self.edit)(self.protocol.packet(self.first + index, &channels))
    }

    fn all(self, picture: &RgbImage) -> Range<u16> {
        0..picture.len().div_ceil(self.channels) as u16
    }

    fn send(self, card: &mut Card, picture: &RgbImage, indices: impl Iterator<Item = u16>) {
        let port = self.protocol.port();
        for index in indices {
            let to = (self.to)(self.first + index).unwrap_or(card.station);
            send_to(card, to, port, &self.packet(picture, index));
        }
        if let Some((to, address)) = self.sync {
            let sync = match self.protocol {
                Sacn => sacn_sync(address),
                ArtNet => ArtNet.sync(),
            };
            send_to(card, to.unwrap_or(card.station), port, &sync);
        }
    }

    /// Two whole pictures in turn, each with one show and no loss. Returns the last.
    #[track_caller]
    fn assert_plays(self, card: &mut Card) -> RgbImage {
        let dropped = |card: &mut Card| card.status().total(CounterGroup::Dropped);
        let before = dropped(card);
        let [_, last] = [1, 2].map(|seed| {
            let picture = noise(card, seed + self.protocol as u64);
            let send = |card: &mut Card| self.send(card, &picture, self.all(&picture));
            assert_eq!(shows(card, send), 1);
            picture
        });
        assert_shows(card, &last);
        assert_eq!(dropped(card), before);
        last
    }

    /// Changes two universes in the middle, and sends only those.
    #[track_caller]
    fn assert_may_skip(self, card: &mut Card, picture: &mut RgbImage) {
        for index in [3, 17] {
            picture.as_mut()[index * self.channels..][..self.channels].reverse();
        }
        self.send(card, picture, [3, 17].into_iter());
        assert_shows(card, picture);
    }
}

#[test]
fn xlights_names_no_sync_address_skips_universes_and_may_send_in_any_order() {
    let mut card = small_wall();
    for (habits, sync_to) in [(SACN, group(64)), (ARTNET, SUBNET)] {
        let xlights = Habits {
            sync: Some((Some(sync_to), 64)),
            ..habits
        };
        let mut picture = xlights.assert_plays(&mut card);
        xlights.assert_may_skip(&mut card, &mut picture);
        let (picture, mut order) = (noise(&card, 9), Vec::from_iter(0..UNIVERSES));
        fastrand::Rng::with_seed(1).shuffle(&mut order);
        let parallel = |card: &mut Card| xlights.send(card, &picture, order.into_iter());
        assert_eq!(shows(&mut card, parallel), 1);
        assert_shows(&mut card, &picture);
    }
}

/// Its ArtSync goes to x.y.z.255, which in a wider subnet is some host's own address.
#[test]
fn xlights_plays_without_the_art_sync_that_misses_a_wider_subnet() {
    let mut card = small_wall();
    card.set(&[("net.netmask", "255.255.0.0")]);
    let xlights = Habits {
        sync: Some((Some(SUBNET), 0)),
        ..ARTNET
    };
    let picture = noise(&card, 1);
    let counts = counted(&mut card, |card| xlights.send(card, &picture, 0..UNIVERSES));
    assert_eq!(counts, [(Counter::OtherIp, 1), (Counter::ArtNet, 25)]);
    assert_shows(&mut card, &picture);
}

/// xLights reads one port of each reply, and counts on while the name stays and the universe rises
/// by one. OLA and MadMapper send only to the universes that replies name, and QLC+ and older
/// controllers keep the first reply, which must do alone.
#[test]
fn programs_that_poll_find_every_universe_and_the_first_reply_names_the_first() {
    let mut card = polled_card();
    for _ in 0..2 {
        send_to(&mut card, SUBNET, ARTNET_PORT, &art_poll());
        let found = replies(&mut card, 100);
        let universe = |[net, sub_net, universe, _]: [u8; 4]| (net, 16 * sub_net + universe);
        let universes = found.iter().map(port).map(universe);
        assert!(universes.eq((0..25).map(|number| (0, number))));
        for reply in &found {
            assert_eq!(reply.payload[26..44], found[0].payload[26..44]);
            assert_eq!(reply.payload[172..178], [0, 1, 0x80, 0, 0, 0]);
        }
    }
}

#[test]
fn fpp_fills_512_channels_from_universe_1_at_priority_0_and_pings() {
    let sacn = Habits {
        channels: 512,
        edit: |packet| edited(packet, PRIORITY, &[0, 0, 99]),
        sync: Some((Some(group(99)), 99)),
        ..SACN
    };
    let artnet = Habits {
        first: 1,
        channels: 512,
        edit: |packet| edited(packet, 12, &[7]),
        sync: Some((Some(Station::BROADCAST), 0)),
        ..ARTNET
    };
    let mut card = small_wall();
    for fpp in [sacn, artnet] {
        fpp.set_up(&mut card);
        send_ping(&mut card, &[1, 2, 3, 4]);
        assert_echoed(&mut card, &[1, 2, 3, 4]);
        let mut picture = fpp.assert_plays(&mut card);
        fpp.assert_may_skip(&mut card, &mut picture);
    }
}

#[test]
fn ledfx_pads_to_512_and_plays_whether_or_not_its_multicast_sync_arrives() {
    let unheard = Habits {
        pads: true,
        edit: |packet| edited(packet, SYNC_ADDRESS, &[0xF9, 0xFF]),
        ..SACN
    };
    let heard = Habits {
        sync: Some((Some(group(63_999)), 63_999)),
        ..unheard
    };
    let mut card = small_wall();
    for ledfx in [ARTNET, unheard, heard] {
        ledfx.assert_plays(&mut card);
    }
    let black = flat(&card, [0; 3]);
    heard.send(&mut card, &black, 0..UNIVERSES);
    assert_shows(&mut card, &black);
}

#[test]
fn wled_ends_on_a_short_odd_packet_and_past_256_universes_starts_again_at_0() {
    let mut card = small_wall();
    card.set(&[("canvas.width", "63"), ("canvas.height", "63")]);
    assert_eq!(universe(&noise(&card, 1), 23).len(), 177);
    let mut picture = ARTNET.assert_plays(&mut card);
    for index in 24..257 {
        ArtNet.send(&mut card, index % 256, &[1, 2, 3]);
    }
    put(&mut picture, 0, &[1, 2, 3]);
    assert_shows(&mut card, &picture);
}

#[test]
fn ola_multicasts_or_broadcasts_and_its_three_endings_leave_the_picture() {
    let multicast = Habits {
        to: |universe| Some(group(universe)),
        ..SACN
    };
    let always_broadcast = Habits {
        to: |_| Some(SUBNET),
        ..ARTNET
    };
    let mut card = small_wall();
    always_broadcast.assert_plays(&mut card);
    let picture = multicast.assert_plays(&mut card);
    let endings = |card: &mut Card| {
        for index in (0..UNIVERSES).flat_map(|index| [index; 3]) {
            let ending = edited(Sacn.levels(index, &[]), OPTIONS, &[0x40]);
            send_to(card, group(1 + index), SACN_PORT, &ending);
        }
    };
    assert_eq!(counted(&mut card, endings), [(Counter::Sacn, 75)]);
    assert_shows(&mut card, &picture);
}

#[test]
fn qlc_plus_sets_the_group_apart_from_the_universe_and_broadcasts_its_changes() {
    let sacn = Habits {
        channels: 512,
        to: |_| Some(group(1)),
        ..SACN
    };
    let artnet = Habits {
        channels: 512,
        to: |_| Some(SUBNET),
        ..ARTNET
    };
    let (mut card, _) = sacn.card();
    sacn.assert_plays(&mut card);
    artnet.set_up(&mut card);
    send_to(&mut card, SUBNET, ARTNET_PORT, &art_poll());
    let mut picture = artnet.assert_plays(&mut card);
    artnet.assert_may_skip(&mut card, &mut picture);
}

#[test]
fn pythons_sacn_puts_priorities_before_each_packet_and_broadcasts_discovery() {
    let python = Habits { pads: true, ..SACN };
    let mut card = small_wall();
    let mut picture = noise(&card, 1);
    let send = |card: &mut Card| {
        for index in 0..UNIVERSES {
            let priorities = edited(Sacn.levels(index, &[100; 512]), START_CODE, &[0xDD]);
            card.udp(SACN_PORT, &priorities);
            card.udp(SACN_PORT, &python.packet(&picture, index));
        }
        send_to(card, Station::BROADCAST, SACN_PORT, &acn(8, 2, &[0; 126]));
    };
    assert_eq!(shows(&mut card, send), 1);
    assert_shows(&mut card, &picture);
    python.assert_may_skip(&mut card, &mut picture);
}

#[test]
fn stupid_artnet_syncs_after_every_universe_which_the_card_takes_50_us_apart() {
    let stupid = Habits {
        channels: 512,
        sync: Some((None, 0)),
        ..ARTNET
    };
    let mut card = tiled(Profile::Quad, (32, 32), 2);
    stupid.set_up(&mut card);
    let picture = noise(&card, 1);
    let mut dropped_at = |gap_us| {
        let counts = counted(&mut card, |card| {
            for index in 0..24 {
                stupid.send(card, &picture, index..=index);
                card.board.run(micros(gap_us));
            }
            card.board.run(millis(1));
        });
        counts
            .iter()
            .any(|&(counter, _)| counter == Counter::QueueFull)
    };
    assert_eq!([dropped_at(0), dropped_at(50)], [true, false]);
    assert_shows(&mut card, &picture);
    stupid.assert_plays(&mut card);
}

#[test]
fn resolume_pads_to_512_with_its_pixels_aligned_or_not() {
    let mut card = small_wall();
    for channels in [510, 512] {
        let resolume = Habits {
            channels,
            pads: true,
            ..ARTNET
        };
        resolume.set_up(&mut card);
        resolume.assert_plays(&mut card);
    }
}

#[test]
fn madmapper_sends_only_changed_universes_and_none_waits_for_the_others() {
    let (mut card, mut picture) = ARTNET.card();
    for _ in 0..2 {
        ARTNET.assert_may_skip(&mut card, &mut picture);
    }
}

#[test]
fn touchdesigner_fills_universes_as_it_is_told_and_may_send_art_sync() {
    let mut card = small_wall();
    let synced = Habits {
        sync: Some((None, 0)),
        ..ARTNET
    };
    for touchdesigner in [SACN, ARTNET, synced] {
        touchdesigner.assert_plays(&mut card);
    }
}

#[test]
fn jinx_gives_universe_16_as_net_0_sub_net_1_and_universe_0() {
    let (mut card, mut picture) = painted_wall();
    card.udp(ARTNET_PORT, &art(0x5000, b"\0\0\x10\x00\0\x03\x01\x02\x03"));
    put(&mut picture, 16, &[1, 2, 3]);
    assert_shows(&mut card, &picture);
}
