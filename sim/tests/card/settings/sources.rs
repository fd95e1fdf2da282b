//! The list of the hosts that may send pixels.

use std::net::Ipv4Addr;

use glow75_protocol::control::Counter;
use glow75_sim::Card;
use image::Rgb;

use crate::rig::*;
use crate::wire::{self, DDP_PORT, PUSH, RASTER_PORT};

/// Sends a grey first pixel by each protocol that runs over IP.
fn send_from(card: &mut Card, ip: Ipv4Addr, grey: u8) {
    for (port, payload) in [
        (0x6601, wire::cube_word(0, 0, [grey; 3]).to_vec()),
        (
            RASTER_PORT,
            vec![0x5A, 0x75, 0x42, 0, 1, 0, 1, 0, grey, grey, grey],
        ),
        (DDP_PORT, wire::ddp_rgb(PUSH, 0, &[grey; 3])),
    ] {
        let mut datagram = card.datagram(port, &payload);
        datagram.from.ip = ip;
        card.send(&datagram);
    }
}

/// Whether the pixels of that host reach the light, where those of another grey were.
fn may_send(card: &mut Card, ip: [u8; 4]) -> bool {
    let before = seen(card)[(0, 0)];
    let grey = before[0] ^ 0x80;
    let counters = counted(card, |card| send_from(card, ip.into(), grey));
    let is_taken = counters != [(Counter::Forbidden, 3)];
    if is_taken {
        assert_eq!(
            counters,
            [(Counter::Cube, 1), (Counter::Raster, 1), (Counter::Ddp, 1)]
        );
    }
    assert_eq!(
        seen(card)[(0, 0)],
        if is_taken { Rgb([grey; 3]) } else { before },
        "{ip:?}"
    );
    is_taken
}

#[test]
fn any_one_entry_shuts_out_all_other_hosts_until_the_list_is_empty_again() {
    let (mut card, _) = painted_wall();
    for (entry, stranger) in [
        ("net.source1", [193, 168, 178, 20]),
        ("net.source2", [192, 169, 178, 20]),
        ("net.source3", [192, 168, 179, 20]),
        ("net.source4", [192, 168, 178, 21]),
    ] {
        assert!(may_send(&mut card, stranger), "before {entry}");
        card.set(&[(entry, "192.168.178.20")]);
        assert!(may_send(&mut card, [192, 168, 178, 20]), "{entry}");
        assert!(!may_send(&mut card, stranger), "{entry}");
        card.set(&[(entry, "0.0.0.0")]);
    }
}

#[test]
fn each_listed_host_may_send_and_an_empty_entry_admits_nobody() {
    let (mut card, _) = painted_wall();
    card.set(&[
        ("net.source2", "192.168.178.20"),
        ("net.source4", "192.168.178.30"),
    ]);
    let hosts = [[192, 168, 178, 20], [192, 168, 178, 30], [0; 4]];
    assert_eq!(hosts.map(|ip| may_send(&mut card, ip)), [true, true, false]);
}

#[test]
fn the_list_does_not_bear_on_control_ping_or_colorlight_frames() {
    let mut card = small_wall();
    card.set(&[("net.source1", "192.168.178.20")]);
    card.set(&[("name", "not from a source")]);
    send_ping(&mut card, b"ping");
    assert_echoed(&mut card, b"ping");
    let picture = paint(&mut card);
    assert_shows(&mut card, &picture);
}
