//! The 5A75B protocol: its rules, then its senders.

use glow75_protocol::Profile;
use glow75_protocol::control::Counter;
use glow75_sim::{Card, Transmission, net};
use image::{Rgb, RgbImage, imageops};

use crate::rig::*;
use crate::wire::{RASTER_PORT, raster};

/// Noise, and the nine fragments that carry it.
fn fragments(card: &mut Card, seed: u64) -> (RgbImage, Vec<Vec<u8>>) {
    let picture = noise(card, seed);
    let frames = card.frames(&card.datagram(RASTER_PORT, &raster(&picture)));
    (picture, frames)
}

fn pattern(width: u32, height: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        Rgb([x as u8, y as u8, (7 * x + 13 * y) as u8])
    })
}

#[test]
fn the_example_is_red_then_blue_and_leaves_the_rest_unchanged() {
    let (mut card, mut picture) = painted_wall();
    card.udp(
        5568,
        b"\x5A\x75\x42\x00\x02\x00\x01\x00\xFF\x00\x00\x00\x00\xFF",
    );
    picture[(0, 0)] = Rgb([255, 0, 0]);
    picture[(1, 0)] = Rgb([0, 0, 255]);
    assert_shows(&mut card, &picture);
}

#[test]
fn what_is_not_exactly_a_picture_changes_nothing_and_is_not_answered() {
    let (mut card, picture) = painted_wall();
    let counts = counted(&mut card, |card| {
        for payload in [
            &b""[..],
            b"\x5A\x75\x42\x00\x01\x00\x01",
            b"\x5A\x75\x43\x00\x01\x00\x01\x00\xFF\xFF\xFF",
            b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00",
            b"\x5A\x75\x42\x00\x00\x00\x01\x00",
            b"\x5A\x75\x42\x00\x01\x00\x00\x00",
            b"\x5A\x75\x42\x00\x01\x00\x01\x00\xFF\xFF",
            b"\x5A\x75\x42\x00\x01\x00\x01\x00\xFF\xFF\xFF\xFF",
            // Sizes whose 3wh is 3 in its low 16 bits.
            b"\x5A\x75\x42\x00\xFF\xFF\xFF\xFF\xFF\xFF\xFF",
            b"\x5A\x75\x42\x00\x03\x00\xAB\xAA\xFF\xFF\xFF",
            // The shell probe of ledder's notes, without and with the line feed of `echo`.
            b"\x5A\x75\x42\x00\x08\x00\x08\x00",
            b"\x5A\x75\x42\x00\x08\x00\x08\x00\x0A",
            // A command that nobody has defined.
            b"\x5A\x75\x42\x03\x01\x00\x01\x00\xFF\xFF\xFF",
        ] {
            card.udp(RASTER_PORT, payload);
        }
    });
    assert_eq!(counts, [(Counter::Malformed, 13)]);
    card.board.send(&crate::wire::colorlight_display(None));
    assert_shows(&mut card, &picture);
    assert!(card.take_frames().is_empty());
}

#[test]
fn a_picture_of_another_size_is_anchored_top_left_and_clipped() {
    let (mut card, mut picture) = painted_wall();
    for (width, height) in [(100, 70), (7, 90), (4100, 2), (33, 17), (1, 4100)] {
        let sent = pattern(width, height);
        card.udp(RASTER_PORT, &raster(&sent));
        imageops::replace(&mut picture, &sent, 0, 0);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn pixel_65_10_of_the_notes_wall_is_pixel_1_10_of_output_2() {
    let mut card = quick(Profile::Wall);
    let mut sent = RgbImage::new(128, 64);
    sent[(65, 10)] = Rgb([255; 3]);
    card.udp(RASTER_PORT, &raster(&sent));
    let lit = card
        .photos()
        .map(|photo| photo?.pixels().position(|led| led[0] > 0));
    assert_eq!(
        lit,
        [None, Some(10 * 64 + 1), None, None, None, None, None, None]
    );
}

#[test]
fn dont_fragment_is_ignored() {
    let (mut card, _) = painted_wall();
    let (picture, mut frames) = fragments(&mut card, 1);
    for frame in &mut frames {
        frame[20] |= 0x40;
        net::seal_ip_header(frame);
    }
    send_all(&mut card, &frames);
    assert_shows(&mut card, &picture);
}

#[test]
fn duplicates_and_fragments_of_other_datagrams_are_passed_over() {
    let (mut card, _) = painted_wall();
    let (_, other) = fragments(&mut card, 2);
    let (picture, frames) = fragments(&mut card, 1);
    // The fragment that is due, with other pixels, and one header byte changed.
    let impostor = |at: usize| {
        let mut frame = [&frames[3][..34], &other[3][34..]].concat();
        frame[at] ^= 0x40;
        net::seal_ip_header(&mut frame);
        frame
    };
    let (other_id, other_protocol, other_source) = (impostor(18), impostor(23), impostor(29));
    send_all(&mut card, &frames[..3]);
    send_all(
        &mut card,
        &[other_id, other_protocol, other_source, other[7].clone()],
    );
    send_all(&mut card, &frames[1..]);
    assert_shows(&mut card, &picture);
}

#[test]
fn only_the_last_fragment_shows_and_only_if_it_ends_at_the_udp_length() {
    let (mut card, old) = painted_wall();
    for extra_bytes in [-8, 8] {
        let (_, mut frames) = fragments(&mut card, 1);
        let last = frames.last_mut().unwrap();
        last.resize(last.len().strict_add_signed(extra_bytes), 0);
        let total_length = (last.len() - 14) as u16;
        last[16..18].copy_from_slice(&total_length.to_be_bytes());
        net::seal_ip_header(last);
        send_all(&mut card, &frames);
        assert_shows(&mut card, &old);
    }
}

#[test]
fn a_lost_damaged_or_reordered_fragment_leaves_the_old_picture_until_a_good_one() {
    let (mut card, old) = painted_wall();
    for order in [
        &[1, 2, 3, 4, 5, 6, 7, 8][..],
        &[0, 1, 2, 3, 5, 6, 7, 8],
        &[0, 1, 2, 3, 4, 5, 6, 7],
        &[0, 1, 3, 2, 3, 4, 5, 6, 7, 8],
        &[8, 7, 6, 5, 4, 3, 2, 1, 0],
    ] {
        let (_, frames) = fragments(&mut card, 1);
        order
            .iter()
            .for_each(|&index| card.board.send(&frames[index]));
        assert_shows(&mut card, &old);
    }
    let (_, frames) = fragments(&mut card, 1);
    send_all(&mut card, &frames[..4]);
    card.board
        .transmit(&Transmission::new(&frames[4]).with_bad_fcs());
    send_all(&mut card, &frames[5..]);
    assert_shows(&mut card, &old);

    let (picture, frames) = fragments(&mut card, 2);
    send_all(&mut card, &frames);
    assert_shows(&mut card, &picture);
}

#[test]
fn a_new_first_fragment_abandons_the_datagram_before() {
    let mut card = small_wall();
    let ((_, first), (picture, second)) = (fragments(&mut card, 1), fragments(&mut card, 2));
    send_all(
        &mut card,
        &[&first[..5], &second[..1], &first[5..]].concat(),
    );
    card.board.run(micros(250));
    assert_eq!(card.status().count(Counter::Shows), 0);
    send_all(&mut card, &second[1..]);
    assert_shows(&mut card, &picture);
}

#[test]
fn a_datagram_outlasts_90_ms_of_silence_but_not_110() {
    let (mut card, _) = painted_wall();
    let kept = noise(&card, 1);
    for (seed, silence_ms) in [(1, 90), (2, 110)] {
        let (_, frames) = fragments(&mut card, seed);
        send_all(&mut card, &frames[..5]);
        card.board.flush();
        card.board.run_timers(millis(silence_ms));
        send_all(&mut card, &frames[5..]);
        assert_shows(&mut card, &kept);
    }
}

#[test]
fn ledders_largest_datagram_shows_from_45_fragments_back_to_back() {
    let mut card = quick(Profile::Wall);
    let sent = pattern(3119, 7);
    let frames = card.frames(&card.datagram(RASTER_PORT, &raster(&sent)));
    assert_eq!((sent.len() / 3, frames.len()), (21_833, 45));
    let tall = pattern(128, 170);
    card.udp(RASTER_PORT, &raster(&tall));
    send_all(&mut card, &frames);
    let mut picture = flat(&card, [0; 3]);
    imageops::replace(&mut picture, &tall, 0, 0);
    imageops::replace(&mut picture, &sent, 0, 0);
    assert_shows(&mut card, &picture);
    assert_eq!(card.status().count(Counter::Shows), 2);
}

#[test]
fn ledder_at_its_own_address_and_with_its_own_gamma_gets_the_light_that_it_asks_for() {
    let mut card = small_wall();
    card.set(&[
        ("light.curve", "cie1931"),
        ("5a75b.gamma", "off"),
        ("net.ip", "192.168.1.45"),
    ]);
    card.station.ip = [192, 168, 1, 45].into();
    let picture = noise(&card, 1);
    card.udp(RASTER_PORT, &raster(&picture));
    assert_shows(&mut card, &picture);
}
