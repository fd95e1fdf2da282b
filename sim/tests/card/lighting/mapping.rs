//! What both protocols share: where a universe's channels go, and who may send them.

use glow75_protocol::control::{CounterGroup, Screen};
use image::Rgb;

use super::*;

#[test]
fn the_two_examples_make_the_first_pixel_of_the_second_universe_red() {
    let mut card = small_wall();
    card.set(&[("canvas.width", "384"), ("j2.x", "160")]);
    let sacn_end = b"\x00\x02\x70\x0E\x02\xA1\x00\x00\x00\x01\x00\x04\x00\xFF\x00\x00";
    let sacn = [&wire::sacn(9, &[0; 3])[..113], sacn_end].concat();
    let artnet =
        b"\x41\x72\x74\x2D\x4E\x65\x74\x00\x00\x50\x00\x0E\x00\x00\x01\x00\x00\x04\xFF\x00\x00\x00";
    for (port, packet) in [(5568, &sacn[..]), (6454, artnet)] {
        let mut picture = flat(&card, [0; 3]);
        card.show(&picture);
        card.udp(port, packet);
        picture[(170, 0)] = Rgb([255, 0, 0]);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn only_the_universes_of_the_canvas_are_taken_and_all_16_bits_count() {
    let (mut card, mut picture) = painted_wall();
    for (protocol, first) in [(Sacn, 63_975), (ArtNet, 32_743), (Sacn, 300), (ArtNet, 300)] {
        card.set(&[(&protocol.setting("universe"), &first.to_string())]);
        let one_bit_off = (5..16).map(|bit| (first + 8) ^ 1 << bit);
        let others = one_bit_off.chain([first - 1, first + UNIVERSES, 0, 65_535]);
        let levels = [first as u8; 3];
        let counts = counted(&mut card, |card| {
            for universe in [first, first + LAST] {
                card.udp(protocol.port(), &protocol.packet(universe, &levels));
            }
            for universe in others {
                card.udp(protocol.port(), &protocol.packet(universe, &WHITE[..9]));
            }
        });
        let expected = [(protocol.counter(), 2), (Counter::OtherUniverse, 15)];
        assert_eq!(counts, expected);
        put(&mut picture, 0, &levels);
        put(&mut picture, LAST, &levels);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn a_universe_writes_the_least_of_its_count_its_bytes_and_its_channels() {
    let mut card = small_wall();
    for (protocol, count_at, extra) in [(Sacn, 123, 1), (ArtNet, 16, 0)] {
        let mut picture = paint(&mut card);
        let stating = |count: u16, index: u16, channels: &[u8]| {
            let packet = protocol.levels(index, channels);
            edited(packet, count_at, &count.to_be_bytes())
        };
        let cases = [
            (1, protocol.levels(1, &WHITE), 510),
            (3, protocol.levels(3, &WHITE[..511]), 510),
            (5, protocol.levels(5, &WHITE[..7]), 7),
            (7, protocol.levels(7, &[]), 0),
            (9, stating(512, 9, &WHITE[..4]), 4),
            (11, stating(30 + extra, 11, &WHITE[..90]), 30),
            (13, stating(0, 13, &WHITE[..90]), 0),
            (15, stating(65_535, 15, &[255; 1200]), 510),
            (LAST, protocol.levels(LAST, &WHITE), 48),
        ];
        let counts = counted(&mut card, |card| {
            for (index, packet, written) in cases {
                card.udp(protocol.port(), &packet);
                put(&mut picture, index, &WHITE[..written]);
            }
        });
        assert_eq!(counts, [(protocol.counter(), 9)]);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn universes_of_512_split_pixels_and_each_protocol_has_its_own_size() {
    let mut card = small_wall();
    for (wide, narrow) in [(Sacn, ArtNet), (ArtNet, Sacn)] {
        card.set(&[
            (&wide.setting("channels"), "512"),
            (&narrow.setting("channels"), "510"),
        ]);
        let mut picture = noise(&card, wide as u64);
        let counts = counted(&mut card, |card| {
            for (index, channels) in (0..).zip(picture.chunks(512)) {
                wide.send(card, index, &[channels, &[9; 9]].concat());
            }
            wide.send(card, 24, &WHITE);
        });
        assert_eq!(counts, [(wide.counter(), 24), (Counter::OtherUniverse, 1)]);
        narrow.send(&mut card, 24, &WHITE);
        put(&mut picture, 24, &WHITE[..48]);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn both_broadcasts_and_any_source_port_are_taken_and_fragments_are_not() {
    let mut card = small_wall();
    for protocol in Protocol::BOTH {
        let mut picture = paint(&mut card);
        let other_subnet = Station {
            ip: [192, 168, 179, 255].into(),
            ..SUBNET
        };
        let counts = counted(&mut card, |card| {
            for (index, to) in (0..).zip([SUBNET, Station::BROADCAST, other_subnet]) {
                send_to(card, to, protocol.port(), &protocol.levels(index, &WHITE));
            }
            for (index, from_port) in (3..).zip([0, protocol.port()]) {
                let datagram = card.datagram(protocol.port(), &protocol.levels(index, &WHITE));
                card.send(&Datagram {
                    from_port,
                    ..datagram
                });
            }
            protocol.send(card, 5, &[255; 1600]);
        });
        let dropped = [(Counter::OtherIp, 1), (Counter::Fragment, 2)];
        assert_eq!(counts, [&dropped[..], &[(protocol.counter(), 4)]].concat());
        for index in [0, 1, 3, 4] {
            put(&mut picture, index, &WHITE[..510]);
        }
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn the_source_list_holds_for_levels_and_syncs_but_not_for_polls_or_queries() {
    let (mut card, picture) = painted_wall();
    card.set(&[("net.source1", "192.168.178.22")]);
    let counts = counted(&mut card, |card| {
        for protocol in Protocol::BOTH {
            protocol.send(card, 0, &WHITE);
            protocol.send_sync(card);
        }
        send_to(card, group(1), SACN_PORT, &Sacn.levels(0, &WHITE));
        card.udp(ARTNET_PORT, &art_poll());
        card.board.send(&igmp::general_query(card.host));
    });
    let expected = [
        (Counter::Forbidden, 5),
        (Counter::ArtNet, 1),
        (Counter::Igmp, 1),
    ];
    assert_eq!(counts, expected);
    assert_eq!(polls::replies(&mut card, 100).len(), 25);
    assert_shows(&mut card, &picture);
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn levels_hold_off_the_idle_time_and_syncs_polls_and_other_universes_do_not() {
    let mut card = tiled(Profile::Quad, (16, 8), 2);
    card.set(&[("idle", "black"), ("sacn.multicast", "off")]);
    let mut after_6_s = |send: &dyn Fn(&mut Card)| {
        for _ in 0..3 {
            send(&mut card);
            card.board.flush();
            card.board.run_timers(millis(2000));
        }
        card.status().screen
    };
    let levels = |card: &mut Card| Sacn.send(card, 0, &[9]);
    assert_eq!(after_6_s(&levels), Screen::Picture);
    let no_levels = |card: &mut Card| {
        for protocol in Protocol::BOTH {
            protocol.send_sync(card);
            protocol.send(card, 4, &[9]);
        }
        card.udp(ARTNET_PORT, &art_poll());
        card.udp(SACN_PORT, &edited(Sacn.levels(0, &[9]), OPTIONS, &[0x40]));
    };
    assert_eq!(after_6_s(&no_levels), Screen::Black);
}

#[test]
fn neither_takes_the_packets_of_a_protocol_that_is_moved_to_its_port() {
    let (mut card, mut picture) = painted_wall();
    card.set(&[("ddp.port", "6454"), ("cube.port", "5376")]);
    card.set(&[("5a75b.port", "9")]);
    let counts = counted(&mut card, |card| {
        card.udp(6454, &wire::ddp_rgb(wire::PUSH, 0, &[1, 2, 3]));
        ArtNet.send(card, 1, &[4, 5, 6]);
        Sacn.send(card, 2, &[7, 8, 9]);
    });
    let used = [Counter::Ddp, Counter::Sacn, Counter::ArtNet];
    assert_eq!(counts, used.map(|counter| (counter, 1)));
    for (index, channels) in (0..).zip([[1, 2, 3], [4, 5, 6], [7, 8, 9]]) {
        put(&mut picture, index, &channels);
    }
    assert_shows(&mut card, &picture);
}

#[test]
fn the_smallest_packets_of_both_are_not_lost_at_the_line_rate() {
    for profile in [Profile::Wall, Profile::Cube] {
        let (mut card, _) = in_real_time(profile);
        card.set(&[("canvas.width", "1000"), ("canvas.height", "300")]);
        let counts = counted(&mut card, |card| {
            for index in 0..1500 {
                let protocol = if index % 16 == 0 { Sacn } else { ArtNet };
                protocol.send(card, index, &WHITE[..usize::from(index % 3)]);
            }
        });
        let group = |(counter, _): &&(Counter, u32)| counter.group() == CounterGroup::Dropped;
        let dropped: Vec<_> = counts.iter().filter(group).collect();
        assert!(matches!(dropped[..], [(Counter::NoPanel, _)]), "{counts:?}");
        assert_eq!(counts.iter().map(|(_, count)| count).sum::<u32>(), 1500);
    }
}
