//! One cable, in either jack.

use glow75_protocol::Profile;
use glow75_protocol::control::{CounterGroup, Link as Speed};
use glow75_sim::{IdleClock, net};

use super::*;
use crate::wire;

fn move_cable(card: &mut Card, jack: usize, link: Link) {
    let mut links = [Link::Down; 2];
    links[jack] = link;
    plug(card, links);
    card.board.set_host_jack(jack);
}

fn jacks(card: &mut Card) -> [(Speed, bool); 2] {
    let jacks = card.status().jacks.unwrap();
    jacks.map(|jack| (jack.link, jack.asked_by))
}

#[test]
fn every_profile_follows_its_cable_to_either_jack_within_100_us() {
    for profile in Profile::ALL {
        let mut card = tiled(profile, (16, 8), 2);
        card.board.jack(1).set_idle_clock(IdleClock::Mhz2_5);
        for (seed, jack, link) in [
            (1, 1, Link::Gigabit),
            (2, 0, Link::Gigabit),
            (3, 1, Link::Fast),
        ] {
            move_cable(&mut card, jack, link);
            send_ping(&mut card, &[7; 101]);
            let picture = noise(&card, seed);
            card.show(&picture);
            assert_echoed(&mut card, &[7; 101]);
            assert_shows(&mut card, &picture);
        }
        assert_eq!(card.status().total(CounterGroup::Dropped), 0);
    }
}

#[test]
fn a_reply_leaves_by_its_requests_jack_and_what_is_unasked_by_both() {
    for profile in [Profile::Quad, Profile::Wall] {
        let mut card = tiled(profile, (16, 8), 2);
        card.set(&[("net.forward", "off")]);
        plug(&mut card, [Link::Gigabit, Link::Fast]);
        card.board.run(micros(200));
        for (jack, first) in [(0, "100"), (1, "200")] {
            card.board.set_host_jack(jack);
            card.take_reports();
            card.board.jack(1 - jack).take_frames();
            card.set(&[("sacn.universe", first)]);
            card.board.run(micros(200));
            let reports = card.take_reports();
            assert!(reports.len() >= 4, "{}", reports.len());
            assert_eq!(card.board.jack(1 - jack).take_frames(), reports);
        }
    }
}

#[test]
fn the_replies_to_a_poll_leave_by_its_jack_even_while_another_poll_is_answered() {
    let mut card = tiled(Profile::Quad, (32, 32), 2);
    card.set(&[("sacn.multicast", "off")]);
    plug(&mut card, [Link::Gigabit; 2]);
    let poll = card.frames(&card.datagram(wire::ARTNET_PORT, &wire::art(0x2000, &[0, 0])));
    for (jacks, expected) in [(&[1][..], [0, 25]), (&[1, 0], [25, 25]), (&[0], [25, 0])] {
        for &jack in jacks {
            card.board.jack(jack).send(&poll[0]);
            card.board.run(micros(5));
        }
        card.board.run(millis(1));
        let replies = [0, 1].map(|jack| {
            let frames = card.board.jack(jack).take_frames();
            frames.iter().filter(|frame| frame.len() == 281).count()
        });
        assert_eq!(replies, expected);
    }
}

#[test]
fn the_status_gives_each_jacks_link_and_the_one_that_asks() {
    let mut card = tiled(Profile::Quad, (16, 8), 2);
    card.board.jack(1).set_idle_clock(IdleClock::Mhz2_5);
    card.board.run(millis(5));
    assert_eq!(
        jacks(&mut card),
        [(Speed::Mbit1000, true), (Speed::Down, false)]
    );
    card.board.jack(1).set_link(Link::Fast);
    card.board.run(millis(5));
    card.board.set_host_jack(1);
    assert_eq!(
        jacks(&mut card),
        [(Speed::Mbit1000, false), (Speed::Mbit100, true)]
    );
    assert_eq!(card.status().link, Speed::Mbit100);
    card.board.jack(0).set_link(Link::Down);
    card.board.run(millis(1));
    assert_eq!(
        jacks(&mut card),
        [(Speed::Down, false), (Speed::Mbit100, true)]
    );
}

#[test]
fn a_clock_that_stops_within_a_frame_does_not_keep_the_card_from_the_other_jack() {
    for profile in [Profile::Quad, Profile::Wall] {
        let mut card = tiled(profile, (16, 8), 2);
        plug(&mut card, [Link::Gigabit; 2]);
        let frames = net::ip_frames(card.host, card.station, net::ICMP, 1, &[8; 1400]);
        let counts = counted(&mut card, |card| {
            card.board.jack(1).send(&frames[0]);
            card.board.run(micros(5));
            card.board.jack(1).set_link(Link::Down);
            card.board.run(micros(100));
        });
        assert_eq!(counts, [(Counter::PhyError, 1)]);
    }
}

#[test]
fn a_profile_that_does_not_forward_loses_only_the_later_of_two_frames_at_once() {
    let mut card = tiled(Profile::Quad, (16, 8), 2);
    plug(&mut card, [Link::Gigabit; 2]);
    let request = [net::arp_request(card.host, card.station.ip), vec![0; 900]].concat();
    let counts = counted(&mut card, |card| {
        for first in [0, 1, 1] {
            card.board.jack(first).send(&request);
            card.board.run(micros(2));
            card.board.jack(1 - first).send(&request);
            card.board.run(micros(50));
        }
    });
    assert_eq!(counts, [(Counter::Arp, 3), (Counter::QueueFull, 3)]);
    let passed = card.board.jack(1).take_frames();
    assert!(passed.iter().all(|frame| frame[6..12] == card.station.mac));
}
