//! What a wall passes on from one jack to the other.

use std::time::Duration;

use glow75_protocol::Profile;
use glow75_protocol::control::CounterGroup;
use glow75_sim::{Gateware, IdleClock, Transmission, net};

use super::*;
use crate::wire;

const NEIGHBOUR: [u8; 6] = [2, 0, 0, 0, 0, 2];

/// A small wall between two gigabit cables.
fn cabled() -> Card {
    let mut card = small_wall();
    card.set(&[("sacn.multicast", "off")]);
    plug(&mut card, [Link::Gigabit; 2]);
    card
}

fn frame(to: [u8; 6], bytes: usize) -> Vec<u8> {
    let mut frame = [&to[..], &[2, 0, 0, 0, 0, 1, 0x88, 0xB5]].concat();
    let mut random = fastrand::Rng::with_seed(bytes as u64);
    frame.resize_with(bytes, || random.u8(..));
    frame
}

fn foreign(bytes: usize) -> Vec<u8> {
    frame(NEIGHBOUR, bytes)
}

/// What has left by a jack, but for the card's own frames, once all that was sent has had time to.
fn passed(card: &mut Card, jack: usize) -> Vec<Vec<u8>> {
    card.board.flush();
    card.board.run(micros(400));
    let mut frames = card.board.jack(jack).take_frames();
    frames.retain(|frame| frame[6..12] != card.station.mac);
    frames
}

/// Names the first difference, where `assert_eq` would print every byte.
#[track_caller]
fn assert_passed(card: &mut Card, jack: usize, expected: &[Vec<u8>]) {
    let frames = passed(card, jack);
    let same = frames
        .iter()
        .zip(expected)
        .take_while(|(a, b)| a == b)
        .count();
    assert_eq!((frames.len(), same), (expected.len(), expected.len()));
}

#[test]
fn frames_of_every_size_cross_both_ways_at_the_line_rate_unchanged_and_in_order() {
    let mut card = cabled();
    let sizes = (60..130).chain([1514, 1517, 1518, 1518]).chain([60; 200]);
    let frames = Vec::from_iter(sizes.chain([1514, 61, 1513, 60, 1514]).map(foreign));
    let others = |card: &mut Card| card.status().count(Counter::OtherMac);
    let before = others(&mut card);
    let counts = passages(&mut card, |card| {
        for jack in 0..2 {
            frames
                .iter()
                .for_each(|frame| card.board.jack(jack).send(frame));
        }
        (0..2).for_each(|jack| assert_passed(card, jack, &frames));
    });
    assert_eq!(counts, [558, 0, 0]);
    assert_eq!(others(&mut card) - before, 558);
}

#[test]
fn the_cards_own_frames_stay_and_a_groups_are_both_used_and_passed_on() {
    let mut card = cabled();
    for jack in 0..2 {
        let mut picture = noise(&card, jack as u64);
        let mut shared = wire::colorlight_rows(&picture);
        shared.push(wire::colorlight_display(None));
        let white = net::Datagram {
            to: net::Station::BROADCAST,
            ..card.datagram(wire::DDP_PORT, &wire::ddp_rgb(wire::PUSH, 0, &[255; 30]))
        };
        shared.extend(card.frames(&white));
        let spanning_tree = [0x01, 0x80, 0xC2, 0, 0, 0];
        shared.extend([spanning_tree, [0x33; 6]].map(|to| frame(to, 60)));
        // Each of these is one bit off the card's address.
        let mac = card.station.mac;
        let near = |byte: usize| std::array::from_fn(|at| mac[at] ^ u8::from(at == byte) << 2);
        shared.extend((0..6).map(|byte| frame(near(byte), 60)));
        let pause = frame([0x01, 0x80, 0xC2, 0, 0, 1], 60);
        for frame in shared.iter().chain([&frame(mac, 60), &pause]) {
            card.board.jack(jack).send(frame);
        }
        assert_passed(&mut card, 1 - jack, &shared);
        picture.as_mut()[..30].fill(255);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn a_damaged_frame_never_leaves_and_its_neighbours_do() {
    let mut card = cabled();
    let sound = || Transmission::new(&foreign(1000));
    let damaged = [
        sound().with_bad_fcs(),
        sound().with_error_at(3),
        sound().with_error_at(1003),
        sound().cut_to(700),
        sound().cut_to(3),
        Transmission::unpadded(&foreign(59)),
        Transmission::new(&foreign(1519)),
        Transmission::new(&foreign(9000)),
    ];
    for jack in 0..2 {
        for transmission in &damaged {
            card.board.jack(jack).transmit(transmission);
            card.board.jack(jack).transmit(&Transmission {
                preamble_bytes: 2,
                ..Transmission::new(&foreign(101))
            });
        }
        assert_passed(&mut card, 1 - jack, &vec![foreign(101); 8]);
    }
    let status = card.status();
    assert_adds_up(&status);
    let faults = [Counter::PhyError, Counter::BadFcs, Counter::BadSize];
    assert_eq!(faults.map(|fault| status.count(fault)), [4, 4, 8]);
}

#[test]
fn a_frame_from_the_cards_own_address_is_counted_as_a_loop_and_goes_no_further() {
    let mut card = cabled();
    let own = [&[0xFF; 6][..], &card.station.mac, &[0; 48]].concat();
    let counts = passages(&mut card, |card| {
        for jack in [0, 1, 1] {
            card.board.jack(jack).send(&own);
        }
        card.board.run(micros(20));
        assert!(!card.board.jack(1).take_frames().contains(&own));
    });
    assert_eq!(counts, [0, 0, 3]);
}

#[test]
fn with_forwarding_off_nothing_crosses_and_both_jacks_still_reach_the_card() {
    let mut card = cabled();
    card.set(&[("net.forward", "off")]);
    for jack in 0..2 {
        card.board.set_host_jack(jack);
        let picture = paint(&mut card);
        card.board.send(&foreign(60));
        assert_passed(&mut card, 1 - jack, &[]);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn a_slower_jack_drops_whole_frames_and_holds_up_neither_pixels_nor_replies() {
    let mut card = cabled();
    plug(&mut card, [Link::Gigabit, Link::Fast]);
    let (picture, burst) = (noise(&card, 1), Vec::from_iter((900..1000).map(foreign)));
    let mut arrived = Vec::new();
    let counts = passages(&mut card, |card| {
        send_all(card, &burst);
        card.show(&picture);
        arrived = passed(card, 1);
    });
    assert_shows(&mut card, &picture);
    let mut rest = burst.iter();
    assert!(arrived.iter().all(|frame| rest.any(|sent| sent == frame)));
    assert_eq!(
        counts,
        [arrived.len() as u32, 100 - arrived.len() as u32, 0]
    );
    assert!((10..20).contains(&arrived.len()), "{}", arrived.len());

    // An empty jack that is never idle must still take its turn of the card's own frames.
    card.board.jack(1).set_idle_clock(IdleClock::Mhz2_5);
    plug(&mut card, [Link::Gigabit, Link::Down]);
    card.set(&[("sacn.multicast", "on")]);
    card.take_frames();
    send_ping(&mut card, &[1; 8]);
    for index in 0..3000 {
        card.board.send(&foreign(100));
        if index == 1500 {
            send_ping(&mut card, &[2; 8]);
        }
    }
    card.board.flush();
    assert_eq!(card.take_frames().len(), 2);
}

#[test]
fn pixels_at_the_line_rate_are_not_lost_to_what_comes_in_by_the_other_jack() {
    for other_link in [Link::Gigabit, Link::Fast] {
        let mut card = cabled();
        plug(&mut card, [Link::Gigabit, other_link]);
        let picture = noise(&card, 1);
        let counts = counted(&mut card, |card| {
            for (index, data) in picture.chunks(1440).cycle().take(9 * 30).enumerate() {
                let packet = wire::ddp_rgb(wire::DATA, 1440 * (index as u32 % 9), data);
                card.udp(wire::DDP_PORT, &packet);
            }
            card.udp(wire::DDP_PORT, &wire::ddp_rgb(wire::PUSH, 0, &[]));
            let mut behind = card.board.jack(1);
            behind.send(&frame([0xFF; 6], 1514));
            for index in 0..300 {
                behind.send(&if index % 100 == 0 {
                    frame([0xFF; 6], 60)
                } else {
                    foreign(60)
                });
            }
        });
        let expected = [
            (Counter::Ddp, 271),
            (Counter::OtherMac, 297),
            (Counter::OtherProtocol, 4),
        ];
        assert_eq!(counts, expected);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn a_reply_finds_its_place_amid_frames_at_the_line_rate_and_costs_none() {
    let mut card = cabled();
    let frames = Vec::from_iter((1485..1515).map(foreign));
    let ping = net::ip_frames(
        card.host,
        card.station,
        net::ICMP,
        1,
        &net::icmp(8, &[5; 1476]),
    );
    for jack in 0..2 {
        for (index, frame) in frames.iter().enumerate() {
            card.board.jack(1 - jack).send(frame);
            card.board
                .jack(jack)
                .send(if index == 4 { &ping[0] } else { frame });
        }
        card.board.flush();
        card.board.run(micros(100));
        let mut left = card.board.jack(jack).take_frames();
        left.retain(|frame| !net::is_announcement(frame));
        let echo = left
            .iter()
            .position(|frame| frame[6..12] == card.station.mac);
        let echo = echo.expect("an echo");
        assert!(echo < 15, "the echo is frame {echo}");
        assert_eq!(left.remove(echo)[38..], [5; 1476]);
        assert!(left == frames);
        card.board.jack(1 - jack).take_frames();
    }
    assert_eq!(card.status().count(Counter::NotForwarded), 0);
}

#[test]
#[ignore = "takes a minute: `make test-slow` runs it"]
fn the_delay_does_not_grow_at_the_line_rate_towards_a_slower_clock() {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Wall));
    plug(&mut card, [Link::Gigabit; 2]);
    let mut lag = |count: usize| {
        let frames = vec![foreign(1514); count];
        send_all(&mut card, &frames);
        card.board.flush();
        let (sent, mut arrived) = (card.board.now(), 0);
        while arrived < count {
            assert!(
                card.board.now() < sent + micros(100),
                "{arrived} of {count}"
            );
            card.board.run(Duration::from_nanos(100));
            let left = card.board.jack(1).take_frames();
            arrived += left.iter().filter(|frame| **frame == frames[0]).count();
        }
        card.board.now() - sent
    };
    // With whole gaps, 250 ppm of these 37 ms would add 9 us.
    let (alone, after_3000) = (lag(1), lag(3000));
    assert!(
        alone < micros(14) && after_3000 < alone + micros(2),
        "{alone:?}, {after_3000:?}"
    );
    let status = card.status();
    assert_eq!(
        status.total(CounterGroup::Dropped),
        status.count(Counter::OtherMac)
    );
}
