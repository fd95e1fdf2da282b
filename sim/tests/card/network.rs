//! Ethernet, ARP, IPv4, ICMP and UDP: what is answered, and what is dropped for which cause.

use glow75_protocol::control::Counter;
use glow75_sim::{Card, Transmission, net};
use image::Rgb;

use crate::rig::*;
use crate::wire::{self, DDP_PORT, PUSH};

/// One frame that whitens the first `pixels`.
fn white_frame(card: &mut Card, pixels: usize) -> Vec<u8> {
    let packet = wire::ddp_rgb(PUSH, 0, &vec![255; 3 * pixels]);
    card.frames(&card.datagram(DDP_PORT, &packet)).remove(0)
}

/// `frame` with other bytes at `at`, a good IP checksum and no UDP checksum.
fn edited(frame: &[u8], at: usize, bytes: &[u8]) -> Transmission {
    let mut frame = frame.to_vec();
    frame[40..42].fill(0);
    frame[at..at + bytes.len()].copy_from_slice(bytes);
    net::seal_ip_header(&mut frame);
    Transmission::new(&frame)
}

fn flipped(frame: &[u8], at: usize) -> Transmission {
    let mut frame = frame.to_vec();
    frame[at] ^= 1;
    Transmission::new(&frame)
}

#[test]
fn arp_is_answered_for_the_cards_address_alone() {
    let mut card = small_wall();
    card.board
        .send(&net::arp_request(card.host, [192, 168, 178, 51].into()));
    let mut a_reply = net::arp_request(card.host, [192, 168, 178, 50].into());
    a_reply[21] = 2;
    card.board.send(&a_reply);
    card.board
        .send(&net::arp_request(card.host, [192, 168, 178, 50].into()));
    card.settle();
    let (host, mac) = (&card.host.mac[..], &card.station.mac[..]);
    let kind = b"\x08\x06\x00\x01\x08\x00\x06\x04\x00\x02";
    let reply = [
        host,
        mac,
        kind,
        mac,
        &[192, 168, 178, 50],
        host,
        &[192, 168, 178, 9],
        &[0; 18],
    ];
    let reply = reply.concat();
    assert_eq!(card.take_frames(), [reply]);
}

#[test]
fn a_ping_of_any_size_is_echoed() {
    let mut card = small_wall();
    let mut random = fastrand::Rng::with_seed(1);
    for data_bytes in (0..40).chain([56, 255, 256, 1023, 1471, 1472]) {
        let body: Vec<u8> = (0..4 + data_bytes).map(|_| random.u8(..)).collect();
        send_ping(&mut card, &body);
        assert_echoed(&mut card, &body);
    }
}

#[test]
fn a_damaged_or_foreign_frame_changes_nothing_and_is_counted_by_its_cause() {
    let (mut card, picture) = painted_wall();
    let good = white_frame(&mut card, 300);
    let sound = || Transmission::new(&good);
    let oversized = |bytes| Transmission::new(&[&good[..], &vec![0; bytes - good.len()]].concat());
    let ping = net::ip_frames(
        card.host,
        card.station,
        net::ICMP,
        1,
        &net::icmp(8, &[1; 40]),
    );
    for (what, transmission, cause) in [
        ("a wrong FCS", sound().with_bad_fcs(), Counter::BadFcs),
        ("a frame cut short", sound().cut_to(700), Counter::BadFcs),
        (
            "a receive error",
            sound().with_error_at(500),
            Counter::PhyError,
        ),
        (
            "a runt",
            Transmission::unpadded(&good[..59]),
            Counter::BadSize,
        ),
        ("a stub", sound().cut_to(9), Counter::BadSize),
        ("one byte too many", oversized(1515), Counter::BadSize),
        ("a jumbo frame", oversized(20_000), Counter::BadSize),
        ("another MAC", flipped(&good, 5), Counter::OtherMac),
        (
            "IPv6",
            edited(&good, 12, &[0x86, 0xDD]),
            Counter::OtherProtocol,
        ),
        ("TCP", edited(&good, 23, &[6]), Counter::OtherProtocol),
        ("IP version 6", edited(&good, 14, &[0x65]), Counter::BadIp),
        (
            "an IP header of 16 bytes",
            edited(&good, 14, &[0x44]),
            Counter::BadIp,
        ),
        (
            "a packet longer than its frame",
            Transmission::new(&good[..700]),
            Counter::BadIp,
        ),
        (
            "a packet shorter than its header",
            edited(&good, 16, &[0, 19]),
            Counter::BadIp,
        ),
        ("a wrong IP checksum", flipped(&good, 24), Counter::BadIp),
        (
            "another address",
            edited(&good, 33, &[51]),
            Counter::OtherIp,
        ),
        (
            "a stray fragment",
            edited(&good, 20, &[0x00, 0x40]),
            Counter::Fragment,
        ),
        (
            "a first fragment of DDP",
            edited(&good, 20, &[0x20, 0x00]),
            Counter::Fragment,
        ),
        (
            "UDP longer than its packet",
            edited(&good, 38, &[5, 0]),
            Counter::BadLength,
        ),
        (
            "UDP shorter than its header",
            edited(&good, 38, &[0, 7]),
            Counter::BadLength,
        ),
        (
            "a wrong UDP checksum",
            flipped(&good, good.len() - 1),
            Counter::BadChecksum,
        ),
        (
            "a wrong ICMP checksum",
            flipped(&ping[0], 60),
            Counter::BadChecksum,
        ),
        (
            "another port",
            edited(&good, 36, &[0x0F, 0xD1]),
            Counter::OtherPort,
        ),
    ] {
        let counts = counted(&mut card, |card| card.board.transmit(&transmission));
        assert_eq!(counts, [(cause, 1)], "{what}");
    }
    card.board.send(&wire::colorlight_display(None));
    assert_shows(&mut card, &picture);
    assert!(card.take_frames().is_empty());
}

#[test]
fn a_frame_counts_with_no_udp_checksum_ip_options_a_short_preamble_or_a_trailer() {
    let (mut card, mut picture) = painted_wall();
    let mut frame_for = |x: u32| {
        picture[(x, 0)] = Rgb([1, 2, 3]);
        card.frames(&card.datagram(DDP_PORT, &wire::ddp_rgb(PUSH, 3 * x, &[1, 2, 3])))
            .remove(0)
    };
    let with_options = |frame: Vec<u8>, words: u8| {
        let options = vec![0x01; 4 * usize::from(words)];
        let mut frame = [&frame[..34], &options, &frame[34..]].concat();
        frame[14] += words;
        frame[17] += 4 * words;
        net::seal_ip_header(&mut frame);
        Transmission::new(&frame)
    };
    for transmission in [
        edited(&frame_for(0), 40, &[0, 0]),
        with_options(frame_for(1), 1),
        with_options(frame_for(2), 10),
        Transmission {
            preamble_bytes: 1,
            ..Transmission::new(&frame_for(3))
        },
        Transmission {
            preamble_bytes: 6,
            ..Transmission::new(&frame_for(4))
        },
        Transmission::new(&[frame_for(5), vec![0xEE; 41]].concat()),
    ] {
        card.board.transmit(&transmission);
        card.board.run(micros(50));
    }
    assert_shows(&mut card, &picture);
}

#[test]
fn frames_of_every_small_length_and_the_largest_pass_back_to_back() {
    let (mut card, _) = painted_wall();
    let picture = noise(&card, 1);
    let mut lengths = (1..=90).chain([1461, 1462]).cycle();
    let mut offset = 0;
    while offset < picture.len() {
        let end = picture.len().min(offset + lengths.next().unwrap());
        card.udp(
            DDP_PORT,
            &wire::ddp_rgb(wire::DATA, offset as u32, &picture.as_raw()[offset..end]),
        );
        offset = end;
    }
    assert_shows(&mut card, &picture);
}

#[test]
fn a_flood_of_requests_costs_no_pixel_and_the_counters_add_up() {
    let mut card = small_wall();
    let picture = noise(&card, 1);
    for row in wire::colorlight_rows(&picture) {
        send_ping(&mut card, &[7; 1400]);
        card.board
            .send(&net::arp_request(card.host, card.station.ip));
        card.board.send(&row);
    }
    card.board.send(&wire::colorlight_display(None));
    assert_shows(&mut card, &picture);
    let status = card.status();
    assert_adds_up(&status);
    let answered = status.count(Counter::Ping) + status.count(Counter::Arp);
    assert_eq!(answered + status.count(Counter::QueueFull), 128);
    assert_eq!(card.take_frames().len(), answered as usize);
}
