//! Who is asked, and where the reply goes.

use std::net::Ipv4Addr;

use glow75_protocol::control::{Action, Counter, Reply, Request};
use glow75_sim::Card;
use glow75_sim::net::{Datagram, Station};

use crate::rig::{counted, micros, new_card};

const OTHER_SUBNET: Ipv4Addr = Ipv4Addr::new(172, 16, 0, 4);
const NEW_IP: Ipv4Addr = Ipv4Addr::new(172, 16, 0, 50);

fn readdress() -> Action {
    Action::WriteSettings(vec![(24, 0xAC10), (25, 0x0032)])
}

/// The source and the destination of the reply, which must say that the request is done.
fn route(card: &mut Card, to: Station, request: &Request) -> Option<(Station, Station)> {
    card.send(&Datagram {
        to,
        ..card.datagram(5568, &request.emit())
    });
    let datagram = card.wait_for(micros(200), Card::for_host)?;
    let reply = Reply::parse(&datagram.payload).unwrap();
    assert_eq!(
        (datagram.from_port, reply.id, reply.result),
        (5568, request.id, Ok(()))
    );
    Some((datagram.from, datagram.to))
}

fn anonymous(card: &Card) -> Option<(Station, Station)> {
    Some((
        Station {
            ip: Ipv4Addr::UNSPECIFIED,
            ..card.station
        },
        Station::BROADCAST,
    ))
}

#[test]
fn a_broadcast_from_any_subnet_is_answered_by_a_broadcast_from_no_address() {
    let mut card = new_card();
    let subnet = Station {
        ip: [192, 168, 178, 255].into(),
        ..Station::BROADCAST
    };
    for (host_ip, to) in [(card.host.ip, subnet), (OTHER_SUBNET, Station::BROADCAST)] {
        card.host.ip = host_ip;
        let request = card.request(Action::ReadStatus);
        assert_eq!(route(&mut card, to, &request), anonymous(&card));
    }
}

#[test]
fn a_broadcast_that_names_a_mac_readdresses_that_card_alone() {
    let mut card = new_card();
    card.host.ip = OTHER_SUBNET;
    let mut request = card.request(readdress());
    let mut neighbour = card.station.mac;
    neighbour[5] ^= 1;
    request.card = Some(neighbour);
    let counts = counted(&mut card, |card| {
        assert_eq!(route(card, Station::BROADCAST, &request), None);
    });
    assert_eq!(counts, [(Counter::OtherMac, 1)]);

    request.card = Some(card.station.mac);
    assert_eq!(
        route(&mut card, Station::BROADCAST, &request),
        anonymous(&card)
    );
    card.station.ip = NEW_IP;
    assert_eq!(card.status().ip, NEW_IP);
}

#[test]
fn a_request_that_moves_the_card_is_answered_from_the_address_that_it_asked() {
    let mut card = new_card();
    let (old, host) = (card.station, card.host);
    let new = Station { ip: NEW_IP, ..old };
    let [change, read] = [readdress(), Action::ReadStatus].map(|action| card.request(action));
    assert_eq!(route(&mut card, old, &change), Some((old, host)));
    assert_eq!(route(&mut card, old, &read), None);
    assert_eq!(route(&mut card, new, &read), Some((new, host)));
}

#[test]
fn requests_in_a_burst_are_answered_in_their_order() {
    let mut card = new_card();
    for id in 101..109 {
        card.udp(5568, &Request::new(id, Action::ReadStatus).emit());
    }
    let id = |frame: &[u8]| Some(Reply::parse(&Card::for_host(frame)?.payload).ok()?.id);
    let ids = std::iter::from_fn(|| card.wait_for(micros(100), id));
    assert_eq!(Vec::from_iter(ids), Vec::from_iter(101..109));
}
