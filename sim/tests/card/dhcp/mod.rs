//! The DHCP client, and the static address that it falls back on.

mod host_name;
mod server;

use glow75_protocol::control::{Action, Counter};
use glow75_sim::Card;
use glow75_sim::net::{Datagram, Station};

use crate::announcements::announced;
use crate::queries::config;
use crate::rig::{assert_echoed, counted, micros, millis, new_card, send_ping};
use server::*;

const STATIC: ([u8; 4], bool) = ([192, 168, 178, 50], false);
const LEASED: ([u8; 4], bool) = (OFFERED, true);

fn asking() -> (Card, Message) {
    let mut card = new_card();
    card.set(&[("net.dhcp", "on")]);
    let discover = Message::expect(&mut card, DISCOVER);
    (card, discover)
}

fn leased(seconds: u32) -> Card {
    let (mut card, discover) = asking();
    grant(&mut card, &discover, seconds);
    assert_eq!(address(&mut card), LEASED);
    card
}

/// The address at which the card answers, and whether it calls that leased.
fn address(card: &mut Card) -> ([u8; 4], bool) {
    card.rediscover();
    let status = card.status();
    (status.ip.octets(), status.leased)
}

/// As a server answers a client that has its address.
fn by_unicast(card: &Card, answer: Datagram) -> Datagram {
    Datagram {
        to: card.station,
        ..answer
    }
}

#[test]
fn a_lease_replaces_the_static_addresses() {
    let (mut card, discover) = asking();
    let Datagram {
        from,
        from_port,
        to,
        payload,
        ..
    } = &discover.datagram;
    assert_eq!((from.mac, from.ip.octets()), (card.station.mac, [0; 4]));
    assert_eq!(
        (*from_port, *to, payload.len()),
        (68, Station::BROADCAST, 300)
    );
    assert_eq!(payload[..4], [1, 1, 6, 0]);
    assert_eq!(payload[8..16], [0, 0, 0x80, 0, 0, 0, 0, 0]);
    assert_eq!(payload[28..34], card.station.mac);
    assert_eq!(discover.options[&55], [1, 3]);
    assert_eq!(address(&mut card), STATIC);

    let request = grant(&mut card, &discover, 3600);
    assert_eq!(request.datagram.payload[..236], payload[..236]);
    assert_eq!(request.options[&50], OFFERED);
    assert_eq!(request.options[&54], [10, 7, 0, 1]);
    assert_eq!(address(&mut card), LEASED);
    assert_eq!(card.status().count(Counter::Dhcp), 2);
    assert!(config(&mut card).contains(r#""ip":"10.7.3.99","nm":"255.255.0.0","gw":"10.7.0.2""#));

    send_ping(&mut card, b"ping");
    assert_echoed(&mut card, b"ping");
    let to = Station {
        ip: STATIC.0.into(),
        ..card.station
    };
    let stale = Datagram {
        to,
        ..card.datagram(4048, b"")
    };
    assert_eq!(
        counted(&mut card, |card| card.send(&stale)),
        [(Counter::OtherIp, 1)]
    );
}

#[test]
fn a_late_server_is_asked_again_after_four_seconds_and_a_late_link_at_once() {
    let (mut card, first) = asking();
    assert!(Message::within(&mut card, millis(3900)).is_none());
    assert_eq!(
        Message::expect(&mut card, DISCOVER).datagram,
        first.datagram
    );
    card.run_unplugged(micros(500));
    Message::expect(&mut card, DISCOVER);
    grant(&mut card, &first, 3600);
    assert_eq!(address(&mut card), LEASED);
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn a_lease_is_renewed_at_its_half_and_ends_if_nobody_renews_it() {
    let mut card = leased(4);
    assert!(Message::within(&mut card, millis(900)).is_none());
    let renewal = Message::within(&mut card, millis(1100)).expect("a renewal");
    assert_eq!(
        (renewal.kind(), renewal.datagram.from),
        (REQUEST, card.station)
    );
    assert_eq!(renewal.datagram.payload[12..16], OFFERED);
    assert!(!renewal.options.contains_key(&50) && !renewal.options.contains_key(&54));

    card.send(&by_unicast(&card, renewal.answer(ACK, 6)));
    assert!(Message::within(&mut card, millis(2500)).is_none());
    assert_eq!(address(&mut card), LEASED);
    let kinds = [(); 2].map(|()| Message::within(&mut card, millis(3100)).map(|m| m.kind()));
    assert_eq!(kinds, [Some(REQUEST), Some(DISCOVER)]);
    assert_eq!(address(&mut card), STATIC);
}

#[test]
fn a_card_that_moves_to_another_network_gives_up_its_refused_lease() {
    let mut card = leased(3600);
    card.run_unplugged(micros(500));
    let check = Message::expect(&mut card, REQUEST);
    let Datagram {
        from, to, payload, ..
    } = &check.datagram;
    assert_eq!((from.ip.octets(), *to), ([0; 4], Station::BROADCAST));
    assert_eq!(payload[10..16], [0x80, 0, 0, 0, 0, 0]);
    assert_eq!(check.options[&50], OFFERED);
    assert!(!check.options.contains_key(&54));
    assert_eq!(address(&mut card), LEASED);
    card.send(&check.answer(NAK, 0));
    Message::expect(&mut card, DISCOVER);
    assert_eq!(address(&mut card), STATIC);
}

#[test]
fn a_card_that_returns_to_its_network_keeps_its_lease() {
    let mut card = leased(3600);
    card.run_unplugged(micros(500));
    let check = Message::expect(&mut card, REQUEST);
    card.send(&check.answer(ACK, 3600));
    assert!(Message::within(&mut card, millis(4200)).is_none());
    assert_eq!(address(&mut card), LEASED);
}

#[test]
fn a_leased_address_is_announced_and_the_stand_in_for_one_is_not() {
    let (mut card, discover) = asking();
    card.take_announcements();
    card.run_unplugged(micros(500));
    assert!(announced(&mut card, 100).is_empty());
    Message::expect(&mut card, DISCOVER);
    grant(&mut card, &discover, 3600);
    assert_eq!(announced(&mut card, 2100), [OFFERED; 2]);
}

#[test]
fn answers_to_others_and_answers_cut_short_are_ignored_and_counted_as_dropped() {
    let (mut card, discover) = asking();
    let offer = discover.answer(OFFER, 3600);
    let edits: [fn(&mut Vec<u8>); 5] = [
        |exchange| exchange[4] ^= 1,
        |client| client[33] ^= 1,
        |address| address[16..20].fill(255),
        |options| options.truncate(247),
        |header| header.truncate(20),
    ];
    let counts = counted(&mut card, |card| {
        for edit in edits {
            let mut other = offer.clone();
            edit(&mut other.payload);
            card.send(&other);
        }
    });
    assert_eq!(counts, [(Counter::OtherMac, 2), (Counter::Malformed, 3)]);
    card.send(&discover.answer(ACK, 3600));
    assert!(Message::within(&mut card, millis(100)).is_none());
    assert_eq!(address(&mut card), STATIC);
    card.send(&offer);
    Message::expect(&mut card, REQUEST);
}

#[test]
fn turning_dhcp_off_or_a_restart_ends_the_lease() {
    let ends: [fn(&mut Card); 2] = [
        |card| card.set(&[("net.dhcp", "off")]),
        |card| assert_eq!(card.ask(Action::Restart).result, Ok(())),
    ];
    for end in ends {
        let mut card = leased(3600);
        end(&mut card);
        assert_eq!(address(&mut card), STATIC);
        assert!(Message::within(&mut card, millis(100)).is_none());
    }
}
