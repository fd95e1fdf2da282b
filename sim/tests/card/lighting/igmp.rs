//! The reports by which snooping switches learn sACN's groups.

use glow75_sim::{Board, Flash, Link, net};

use super::*;

const NO_GROUPS: [u16; 0] = [];
const ALL_HOSTS: Station = Station {
    mac: [0x01, 0x00, 0x5E, 0, 0, 1],
    ip: std::net::Ipv4Addr::new(224, 0, 0, 1),
};

/// An IGMP message with the option that alerts routers. Its checksum is filled in.
fn message(from: Station, to: Station, body: &[u8]) -> Vec<u8> {
    let body = edited(body.into(), 2, &net::checksum(body).to_be_bytes());
    let packet = [b"\x94\x04\0\0", &body[..]].concat();
    let plain = net::ip_frames(from, to, net::IGMP, 0, &packet).remove(0);
    let mut frame = edited(edited(plain, 14, &[0x46]), 22, &[1]);
    net::seal_ip_header(&mut frame);
    frame
}

pub fn general_query(from: Station) -> Vec<u8> {
    message(from, ALL_HOSTS, &[0x11, 100, 0, 0, 0, 0, 0, 0])
}

/// The universes whose groups are reported within so many of the card's milliseconds.
fn reported(card: &mut Card, ms: u64) -> Vec<u16> {
    card.board.flush();
    card.board.run_timers(millis(ms));
    let universe = |frame: Vec<u8>| net::be16(&frame, 44).unwrap();
    card.take_reports().into_iter().map(universe).collect()
}

/// One round, from wherever it starts.
fn round(card: &mut Card) -> Vec<u16> {
    let mut universes = reported(card, 60);
    universes.sort_unstable();
    universes.dedup();
    universes
}

/// A card of 25 universes, once its first rounds are over.
fn quiet_card() -> Card {
    let mut card = tiled(Profile::Quad, (32, 32), 2);
    reported(&mut card, 150);
    card
}

#[test]
fn a_report_has_these_bytes_and_one_comes_each_millisecond() {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Cube));
    card.set(&[("sacn.universe", "258"), ("canvas.height", "1")]);
    card.board.run(millis(6));
    card.take_reports();
    card.board.send(&general_query(card.host));
    let reports = [(); 4].map(|()| {
        card.board.run(micros(1000));
        card.take_reports()
    });
    assert_eq!(reports.each_ref().map(Vec::len), [1, 1, 1, 0]);
    let expected = [
        b"\x01\x00\x5E\x7F\x01\x02",
        &card.station.mac[..],
        b"\x08\x00\x46\x00\x00\x20\x00\x00\x40\x00\x01\x02\x80\xFB",
        b"\xC0\xA8\xB2\x32\xEF\xFF\x01\x02\x94\x04\x00\x00",
        b"\x16\x00\xF8\xFD\xEF\xFF\x01\x02",
        &[0; 14],
    ];
    assert_eq!(reports[0][0], expected.concat());
}

#[test]
fn a_query_of_any_version_starts_a_round_even_from_a_switch_with_no_address() {
    let mut card = quiet_card();
    let switch = Station {
        ip: [0; 4].into(),
        ..OTHER_HOST
    };
    let version_3 = [0x11, 100, 0, 0, 0, 0, 0, 0, 2, 125, 0, 0];
    for query in [
        message(OTHER_HOST, ALL_HOSTS, &[0x11, 0, 0, 0, 0, 0, 0, 0]),
        general_query(OTHER_HOST),
        message(switch, ALL_HOSTS, &version_3),
        message(switch, group(3), &[0x11, 10, 0, 0, 239, 255, 0, 3]),
    ] {
        let counts = counted(&mut card, |card| card.board.send(&query));
        assert_eq!(counts, [(Counter::Igmp, 1)]);
        assert_eq!(reported(&mut card, 30), Vec::from_iter(1..=25));
    }
}

#[test]
fn other_igmp_neither_starts_a_round_nor_suppresses_a_report() {
    let mut card = quiet_card();
    let report = message(OTHER_HOST, group(20), &[0x16, 0, 0, 0, 239, 255, 0, 20]);
    let mdns = Station {
        mac: [0x01, 0x00, 0x5E, 0, 0, 251],
        ip: [224, 0, 0, 251].into(),
    };
    let counts = counted(&mut card, |card| {
        card.board.send(&report);
        card.board.send(&message(
            OTHER_HOST,
            mdns,
            &[0x11, 10, 0, 0, 224, 0, 0, 251],
        ));
        card.board
            .send(&edited(general_query(OTHER_HOST), 39, &[9]));
    });
    assert_eq!(counts, [(Counter::OtherMac, 2), (Counter::BadChecksum, 1)]);
    assert_eq!(reported(&mut card, 30), NO_GROUPS);
    card.board.send(&general_query(OTHER_HOST));
    card.board.send(&report);
    assert_eq!(reported(&mut card, 60), Vec::from_iter(1..=25));
}

#[test]
fn a_cause_during_a_round_prolongs_it_until_every_group_is_reported_again() {
    let mut card = quiet_card();
    card.board.send(&general_query(OTHER_HOST));
    let before = reported(&mut card, 12).len();
    card.board.send(&general_query(OTHER_HOST));
    let after = reported(&mut card, 60);
    assert!((5..20).contains(&before), "{before}");
    // Those that were under way as the query came are still of the first round.
    assert!((25..=28).contains(&after.len()), "{after:?}");
    let circle = (1..=25).cycle().skip(before).take(after.len());
    assert_eq!(after, Vec::from_iter(circle));
}

#[test]
fn a_new_link_speed_address_or_range_starts_a_round_and_other_settings_do_not() {
    let mut card = quiet_card();
    card.run_unplugged(micros(300));
    assert_eq!(round(&mut card), Vec::from_iter(1..=25));
    card.board.set_link(Link::Fast);
    card.board.run(micros(300));
    assert_eq!(round(&mut card), Vec::from_iter(1..=25));
    card.board.set_link(Link::Gigabit);
    reported(&mut card, 150);

    for (change, expected) in [
        (("brightness", "9"), vec![]),
        (("artnet.universe", "9"), vec![]),
        (("net.ip", "192.168.178.51"), Vec::from_iter(1..=25)),
        (("sacn.channels", "512"), Vec::from_iter(1..=24)),
        (("canvas.height", "8"), vec![1, 2, 3]),
        (("sacn.universe", "255"), vec![255, 256, 257]),
        (("sacn.universe", "63998"), vec![63_998, 63_999]),
    ] {
        card.set(&[change]);
        card.rediscover();
        assert_eq!(round(&mut card), expected, "{change:?}");
    }
}

#[test]
fn a_card_with_no_cable_holds_its_round_so_that_a_new_link_gets_only_whole_reports() {
    let mut board = Board::power_up(Gateware::FastTick(Profile::Quad), Flash::default());
    // To the card, a silent link of 10 Mbit/s is an empty jack, and here its frames can be seen.
    board.set_link(Link::Slow);
    board.run(millis(2));
    assert!(
        !board
            .jack(0)
            .take_frames()
            .iter()
            .any(|frame| net::is_igmp(frame))
    );
    let mut card = Card::connect(board);
    let reported = std::collections::BTreeSet::from_iter(reported(&mut card, 200));
    assert_eq!(reported, (1..=97).collect());
}

#[test]
fn the_latest_sync_address_other_than_0_joins_the_round_and_a_new_one_starts_it() {
    let mut card = quiet_card();
    let mut name = |address: u16, index| {
        let packet = edited(
            Sacn.levels(index, &[9]),
            SYNC_ADDRESS,
            &address.to_be_bytes(),
        );
        card.udp(SACN_PORT, &packet);
        reported(&mut card, 60)
    };
    let with = |address| Vec::from_iter((1..=25).chain([address]));
    assert_eq!(name(7000, 0), with(7000));
    for (address, index) in [(7000, 0), (0, 0), (7000, 0), (9, UNIVERSES)] {
        assert_eq!(name(address, index), NO_GROUPS);
    }
    assert_eq!(name(63_999, 0), with(63_999));
    assert_eq!(name(65_530, 0), Vec::from_iter(1..=25));
}

#[test]
fn without_multicast_or_without_sacn_the_card_joins_no_group_and_sends_no_leave() {
    let mut card = quiet_card();
    for switch in ["sacn.multicast", "sacn.enabled"] {
        card.set(&[(switch, "off")]);
        let counts = counted(&mut card, |card| {
            send_to(card, group(1), SACN_PORT, &Sacn.levels(0, &WHITE));
            card.board.send(&general_query(OTHER_HOST));
        });
        assert_eq!(counts, [(Counter::OtherMac, 2)]);
        card.run_unplugged(micros(300));
        assert_eq!(reported(&mut card, 30), NO_GROUPS);
        card.set(&[(switch, "on")]);
        assert_eq!(round(&mut card), Vec::from_iter(1..=25));
    }
}

#[test]
#[ignore = "takes a minute: `make test-slow` runs it"]
fn with_no_querier_a_round_comes_every_60_s() {
    let mut card = quiet_card();
    for _ in 0..2 {
        let mut seconds = 0;
        while reported(&mut card, 1000).is_empty() {
            seconds += 1;
            assert!(seconds < 60, "no round within 60 s");
        }
        assert!(seconds >= 57, "a round after {seconds} s");
        reported(&mut card, 60);
    }
}
