//! Which sACN packets hold levels, and whose levels count.

use glow75_sim::net;

use super::*;

fn with_priority(priority: u8, options: u8, index: u16, channels: &[u8]) -> Vec<u8> {
    let packet = edited(Sacn.levels(index, channels), PRIORITY, &[priority]);
    edited(packet, OPTIONS, &[options])
}

/// Whether the card takes levels of this priority from another host.
fn takes(card: &mut Card, priority: u8) -> bool {
    let packet = with_priority(priority, 0, LAST, &[priority]);
    match counted(card, |card| send_from(card, OTHER_HOST, SACN_PORT, &packet))[..] {
        [(Counter::Sacn, 1)] => true,
        [(Counter::Outranked, 1)] => false,
        ref counts => panic!("{counts:?}"),
    }
}

#[test]
fn every_byte_of_the_first_sixteen_tells_sacn_and_its_port_does_not_move() {
    let (mut card, mut picture) = painted_wall();
    card.set(&[("5a75b.port", "7000")]);
    let counts = counted(&mut card, |card| {
        for at in 0..16 {
            let mut packet = Sacn.levels(0, &WHITE[..9]);
            packet[at] ^= 1 << (at % 8);
            card.udp(5568, &packet);
        }
        card.udp(7000, &Sacn.levels(0, &WHITE));
        card.udp(5568, &Sacn.levels(1, &WHITE));
    });
    let expected = [
        (Counter::OtherPort, 16),
        (Counter::Malformed, 1),
        (Counter::Sacn, 1),
    ];
    assert_eq!(counts, expected);
    put(&mut picture, 1, &WHITE[..510]);
    assert_shows(&mut card, &picture);
}

#[test]
fn levels_need_126_bytes_both_vectors_and_their_mark_but_no_length_field() {
    let (mut card, mut picture) = painted_wall();
    let counts = counted(&mut card, |card| {
        for at in (18..22).chain(40..44).chain(117..119) {
            let mut packet = Sacn.levels(0, &WHITE[..9]);
            packet[at] ^= 0x10;
            card.udp(SACN_PORT, &packet);
        }
        for length in [16, 43, 125] {
            card.udp(SACN_PORT, &Sacn.levels(0, &WHITE)[..length]);
        }
        let lengths = [16, 38, 115].into_iter();
        let wrong = lengths.fold(Sacn.levels(1, &WHITE), |packet, at| {
            edited(packet, at, &[0, 1])
        });
        card.udp(SACN_PORT, &wrong);
    });
    let expected = [
        (Counter::Malformed, 5),
        (Counter::Sacn, 1),
        (Counter::NoLevels, 8),
    ];
    assert_eq!(counts, expected);
    put(&mut picture, 1, &WHITE[..510]);
    assert_shows(&mut card, &picture);
}

#[test]
fn a_sync_needs_all_its_bytes_and_its_own_code() {
    let (mut card, _) = in_real_time(Profile::Cube);
    for (protocol, code_at) in [(Sacn, 43), (ArtNet, 9)] {
        let sync = protocol.sync();
        let faulty = |card: &mut Card| {
            protocol.send(card, 0, &WHITE);
            card.udp(protocol.port(), &sync[..sync.len() - 1]);
            card.udp(protocol.port(), &edited(sync.clone(), code_at, &[0x53]));
        };
        assert_eq!(shows(&mut card, faulty), 0);
        assert_eq!(shows(&mut card, |card| protocol.send_sync(card)), 1);
    }
}

#[test]
fn priorities_by_address_previews_ends_discovery_and_the_draft_light_nothing() {
    let (mut card, picture) = painted_wall();
    let white = || Sacn.levels(0, &WHITE);
    let universe_list = [&[0; 68][..], b"\x70\x0A\0\0\0\x01\0\0\0\x01"].concat();
    let counts = counted(&mut card, |card| {
        for packet in [
            edited(white(), START_CODE, &[0xDD]),
            edited(white(), START_CODE, &[0x01]),
            edited(white(), OPTIONS, &[0x80]),
            edited(white(), OPTIONS, &[0x40]),
            acn(8, 2, &universe_list),
            edited(white(), 21, &[3]),
        ] {
            card.udp(SACN_PORT, &packet);
        }
    });
    assert_eq!(counts, [(Counter::Sacn, 1), (Counter::NoLevels, 5)]);
    assert_shows(&mut card, &picture);
}

#[test]
fn a_lower_priority_writes_nothing_and_among_equals_the_last_write_wins_unmerged() {
    let (mut card, mut picture) = painted_wall();
    card.udp(SACN_PORT, &with_priority(0, 0, 0, &[1, 2, 3]));
    card.udp(SACN_PORT, &with_priority(150, 0, 1, &WHITE));
    // Every FPP has the same CID, as these have.
    for (priority, index) in [(149, 0), (0, 2), (150, 1)] {
        let packet = with_priority(priority, 0, index, &[4, 5, 6]);
        send_from(&mut card, OTHER_HOST, SACN_PORT, &packet);
    }
    ArtNet.send(&mut card, 3, &[7, 8, 9]);
    put(&mut picture, 0, &[1, 2, 3]);
    put(&mut picture, 1, &WHITE[..510]);
    put(&mut picture, 1, &[4, 5, 6]);
    put(&mut picture, 3, &[7, 8, 9]);
    assert_shows(&mut card, &picture);
}

#[test]
fn only_levels_for_the_canvas_set_the_priority_and_only_their_end_drops_it() {
    let mut card = tiled(Profile::Quad, (32, 32), 2);
    for packet in [
        with_priority(200, 0x80, 0, &[9]),
        edited(with_priority(200, 0, 0, &[9]), START_CODE, &[0xDD]),
        with_priority(200, 0, UNIVERSES, &[9]),
        with_priority(200, 0, 0, &[9])[..125].into(),
    ] {
        card.udp(SACN_PORT, &packet);
    }
    card.deliver();
    assert!(takes(&mut card, 150));
    for (priority, options, index) in [(149, 0x40, 0), (150, 0x40, UNIVERSES), (150, 0xC0, 0)] {
        card.udp(SACN_PORT, &with_priority(priority, options, index, &[]));
    }
    card.deliver();
    assert!(!takes(&mut card, 149));
    card.udp(SACN_PORT, &with_priority(150, 0x40, 0, &[]));
    card.deliver();
    assert!(takes(&mut card, 0));
}

#[test]
fn a_priority_lapses_2500_ms_after_its_last_levels_though_lower_ones_keep_coming() {
    let mut card = tiled(Profile::Quad, (32, 32), 2);
    card.udp(SACN_PORT, &with_priority(101, 0, 0, &[9]));
    let start = card.board.now();
    for (at_ms, expected) in [(1200, false), (2480, false), (2550, true)] {
        let due = start + millis(at_ms) / card.board.gateware().speed_up();
        card.board.run(due - card.board.now());
        assert_eq!(takes(&mut card, 100), expected, "after {at_ms} ms");
    }
}

#[test]
fn no_sequence_number_is_refused_in_either_protocol() {
    let mut card = small_wall();
    for (protocol, sequence_at) in [(Sacn, SEQUENCE), (ArtNet, 12)] {
        let mut picture = paint(&mut card);
        for (count, sequence) in (1..8).rev().zip([9, 9, 8, 0, 255, 240, 1]) {
            let levels = &[count as u8; 8][..count];
            let packet = edited(protocol.levels(0, levels), sequence_at, &[sequence]);
            card.udp(protocol.port(), &packet);
            card.board.flush();
            card.board.run(micros(50));
            put(&mut picture, 0, levels);
        }
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn sacn_and_nothing_else_comes_by_any_group_of_239_255_with_any_ttl() {
    let (mut card, mut picture) = painted_wall();
    card.take_frames();
    let status = card.request(glow75_protocol::control::Action::ReadStatus);
    let counts = counted(&mut card, |card| {
        send_to(card, group(1), SACN_PORT, &Sacn.levels(0, &WHITE));
        let datagram = Datagram {
            to: group(40_000),
            ..card.datagram(SACN_PORT, &Sacn.levels(2, &WHITE))
        };
        let mut frame = edited(card.frames(&datagram).remove(0), 22, &[1]);
        net::seal_ip_header(&mut frame);
        card.board.send(&frame);
        // Access points turn multicast into frames for each station.
        let to_our_mac = Station {
            mac: card.station.mac,
            ..group(5)
        };
        send_to(card, to_our_mac, SACN_PORT, &Sacn.levels(4, &WHITE));

        for ip in [[239, 127, 0, 1], [238, 255, 0, 1], [224, 0, 0, 1]] {
            let to = Station {
                ip: ip.into(),
                ..group(1)
            };
            send_to(card, to, SACN_PORT, &Sacn.levels(6, &WHITE));
        }
        for (port, payload) in [
            (SACN_PORT, status.emit()),
            (SACN_PORT, wire::raster(&RgbImage::new(9, 1))),
            (wire::DDP_PORT, wire::ddp_rgb(wire::PUSH, 3000, &WHITE)),
            (ARTNET_PORT, ArtNet.levels(6, &WHITE)),
            (ARTNET_PORT, art_poll()),
            (0x66FF, WHITE.into()),
        ] {
            send_to(card, group(1), port, &payload);
        }
        let ping = net::icmp(8, &[0; 4]);
        send_all(
            card,
            &net::ip_frames(card.host, group(1), net::ICMP, 1, &ping),
        );
        card.board.send(&edited(
            net::arp_request(card.host, card.station.ip),
            0,
            &group(1).mac,
        ));
        // sACN over IPv6 has groups of its own.
        card.board
            .send(&[b"\x33\x33\x83\0\0\x01", &card.host.mac[..], b"\x86\xDD\x60"].concat());
    });
    assert_eq!(counts, [(Counter::OtherMac, 12), (Counter::Sacn, 3)]);
    assert_eq!(card.take_frames(), Vec::<Vec<u8>>::new());
    for index in [0, 2, 4] {
        put(&mut picture, index, &WHITE[..510]);
    }
    assert_shows(&mut card, &picture);
}
