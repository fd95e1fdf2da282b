//! The habits of programs that speak DDP.

use glow75_sim::Card;
use glow75_sim::net::{Datagram, Station};
use image::RgbImage;

use crate::rig::*;
use crate::wire::*;

/// How a program cuts a picture into packets.
#[derive(Clone, Copy)]
struct Habits {
    data_type: u8,
    /// The sequence byte of each packet, by its index.
    sequence: fn(usize) -> u8,
    packet_bytes: usize,
    first_offset: usize,
    pushes: bool,
}

const FPP: Habits = Habits {
    data_type: 0x00,
    sequence: |index| 1 + (index % 15) as u8,
    packet_bytes: 1440,
    first_offset: 0,
    pushes: true,
};
const WLED: Habits = Habits {
    data_type: 0x0B,
    sequence: |index| index as u8 % 16,
    ..FPP
};

impl Habits {
    fn packets(self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let packet = |(index, data): (usize, &[u8])| {
            let offset = index * self.packet_bytes;
            let flags = if self.pushes && offset + data.len() == bytes.len() {
                PUSH
            } else {
                DATA
            };
            let header = [flags, (self.sequence)(index), self.data_type, 1];
            ddp(header, (self.first_offset + offset) as u32, data)
        };
        bytes
            .chunks(self.packet_bytes)
            .enumerate()
            .map(packet)
            .collect()
    }

    fn send(self, card: &mut Card, bytes: &[u8]) {
        self.packets(bytes)
            .iter()
            .for_each(|packet| card.udp(DDP_PORT, packet));
    }

    /// Two pictures in turn, each of which must show. Returns the last.
    #[track_caller]
    fn assert_lights(self, card: &mut Card) -> RgbImage {
        let [_, last] = [1, 2].map(|seed| {
            let picture = noise(card, seed);
            self.send(card, &picture);
            assert_shows(card, &picture);
            picture
        });
        last
    }
}

#[test]
fn fpp_may_skip_unchanged_packets_and_has_its_ping_answered_meanwhile() {
    let mut card = small_wall();
    let (mut picture, next) = (FPP.assert_lights(&mut card), noise(&card, 3));
    picture.as_mut()[2880..4320].copy_from_slice(&next.as_raw()[2880..4320]);
    let packets = FPP.packets(&picture);
    card.udp(DDP_PORT, &packets[2]);
    send_ping(&mut card, &[0x5A; 4 + 56]);
    card.udp(DDP_PORT, &packets[8]);
    assert_echoed(&mut card, &[0x5A; 4 + 56]);
    assert_shows(&mut card, &picture);
}

#[test]
fn fpp_in_raw_mode_and_xlights_keeping_channel_numbers_start_at_the_base() {
    let mut card = small_wall();
    card.set(&[("ddp.base", "49153")]);
    Habits {
        first_offset: 49_153,
        ..FPP
    }
    .assert_lights(&mut card);
}

#[test]
fn xlights_may_use_any_packet_size() {
    let mut card = tiled(glow75_protocol::Profile::Quad, (16, 8), 2);
    for packet_bytes in [1440, 1000, 512, 7, 2, 1] {
        Habits {
            packet_bytes,
            ..FPP
        }
        .assert_lights(&mut card);
    }
}

#[test]
fn xlights_in_sync_mode_shows_at_its_broadcast_push() {
    let mut card = small_wall();
    let sync = card.datagram(DDP_PORT, b"\x41\x00\x80\x01\x00\x00\x00\x00\x00\x00");
    let sync = Datagram {
        to: Station::BROADCAST,
        ..sync
    };
    let [first, second] = [1, 2].map(|seed| noise(&card, seed));
    let unpushed = Habits {
        pushes: false,
        ..FPP
    };
    unpushed.send(&mut card, &first);
    card.send(&sync);
    unpushed.send(&mut card, &second);
    assert_shows(&mut card, &first);
    card.send(&sync);
    assert_shows(&mut card, &second);
}

#[test]
fn ledfx_gives_all_packets_of_a_picture_one_sequence_number() {
    for data_type in [0x0B, 0x01] {
        Habits {
            data_type,
            sequence: |_| 7,
            ..FPP
        }
        .assert_lights(&mut small_wall());
    }
}

#[test]
fn older_ledfx_never_pushes_a_multiple_of_1440_bytes() {
    let mut card = tiled(glow75_protocol::Profile::Wall, (30, 16), 2);
    let ledfx = Habits {
        data_type: 0x01,
        sequence: |_| 7,
        pushes: false,
        ..FPP
    };
    assert_eq!(ledfx.assert_lights(&mut card).len() % 1440, 0);
}

#[test]
fn wled_lights_the_card_in_rgb_and_garbles_nothing_in_rgbw() {
    let mut card = small_wall();
    let picture = WLED.assert_lights(&mut card);
    Habits {
        data_type: 0x1B,
        ..WLED
    }
    .send(&mut card, &[255; 4 * 64 * 64]);
    assert_shows(&mut card, &picture);
}

#[test]
fn hyperion_sends_type_1() {
    Habits {
        data_type: 0x01,
        ..WLED
    }
    .assert_lights(&mut small_wall());
}

#[test]
fn ddp_rs_sends_type_0x0d_and_counts_to_16() {
    let sequence = |index| 1 + (index as u8 + 10) % 16;
    Habits {
        data_type: 0x0D,
        sequence,
        ..FPP
    }
    .assert_lights(&mut small_wall());
}
