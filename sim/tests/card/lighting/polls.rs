//! Art-Net's polls, and its packets that the card leaves alone.

use glow75_protocol::control::Action;

use super::*;

/// The replies that come within so many of the card's milliseconds.
pub fn replies(card: &mut Card, ms: u64) -> Vec<Datagram> {
    card.board.flush();
    card.board.run_timers(millis(ms));
    let frames = card.take_frames();
    let datagrams = frames.iter().map(|frame| Datagram::parse(frame).unwrap());
    datagrams.filter(|reply| reply.from_port == 6454).collect()
}

/// Net, sub-net, universe and bind index.
pub fn port(reply: &Datagram) -> [u8; 4] {
    [18, 19, 190, 211].map(|at| reply.payload[at])
}

/// A card of 25 universes that sends no IGMP.
pub fn polled_card() -> Card {
    let mut card = tiled(Profile::Quad, (32, 32), 2);
    card.set(&[("sacn.multicast", "off")]);
    card
}

fn padded(text: &str, bytes: usize) -> Vec<u8> {
    [text.as_bytes(), &vec![0; bytes - text.len()]].concat()
}

#[test]
fn a_reply_has_these_bytes_and_goes_to_port_6454_of_the_poller() {
    let mut card = polled_card();
    card.set(&[("artnet.universe", "4660"), ("canvas.height", "1")]);
    let from_another_subnet = Station {
        ip: [2, 3, 4, 5].into(),
        ..OTHER_HOST
    };
    card.send(&Datagram {
        from: from_another_subnet,
        to: Station::BROADCAST,
        ..card.datagram(ARTNET_PORT, &art_poll())
    });
    let version = card.status().version;
    let payload = [
        &b"Art-Net\0\x00\x21\xC0\xA8\xB2\x32\x36\x19"[..],
        &version[..2],
        b"\x12\x03\x00\xFF\x00\xE0\xF0\x7F",
        &padded("glow75", 18),
        &padded("glow75", 128),
        b"\x00\x01\x80\0\0\0\0\0\0\0\x80\0\0\0\0\0\0\0\x04\0\0\0\0\0\0\0\0\0\0",
        &card.station.mac,
        b"\xC0\xA8\xB2\x32\x01\x0C",
        &[0; 26],
    ];
    let expected = Datagram {
        from: card.station,
        from_port: 6454,
        to: from_another_subnet,
        to_port: 6454,
        payload: payload.concat(),
    };
    assert_eq!(expected.payload.len(), 239);
    assert_eq!(replies(&mut card, 20), [expected]);
}

#[test]
fn replies_carry_the_cards_name_and_each_name_ends_in_0() {
    let mut card = polled_card();
    let longest = "0123456789abcdefghijklmnopqrstuv";
    for (name, short, long) in [
        ("hall", "hall", "hall"),
        (longest, &longest[..17], longest),
        ("", "glow75", "glow75"),
    ] {
        card.set(&[("name", name), ("canvas.height", "4")]);
        card.udp(ARTNET_PORT, &art_poll());
        let names = |reply: Datagram| reply.payload[26..108].to_vec();
        let named: Vec<_> = replies(&mut card, 20).into_iter().map(names).collect();
        assert_eq!(
            named,
            vec![[padded(short, 18), padded(long, 64)].concat(); 2]
        );
    }
}

#[test]
fn each_universe_gets_a_reply_in_rising_order_up_to_255_and_to_the_highest_there_is() {
    let mut card = polled_card();
    for (height, channels, first, count) in [
        ("64", "510", 250_u16, 25),
        ("64", "512", 0, 24),
        ("2047", "510", 7, 255),
        ("64", "510", 32_765, 3),
    ] {
        card.set(&[
            ("canvas.height", height),
            ("artnet.channels", channels),
            ("artnet.universe", &first.to_string()),
        ]);
        card.udp(ARTNET_PORT, &art_poll());
        let ports: Vec<_> = replies(&mut card, 50 + 4 * u64::from(count))
            .iter()
            .map(port)
            .collect();
        let expected = (0..count).map(|index| {
            let [net, low] = (first + u16::from(index)).to_be_bytes();
            [net, low >> 4, low & 15, index + 1]
        });
        assert_eq!(ports, Vec::from_iter(expected));
    }
}

#[test]
fn one_reply_comes_each_millisecond_and_control_goes_on_between_them() {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Cube));
    card.udp(ARTNET_PORT, &art_poll());
    assert_eq!(replies(&mut card, 3).len(), 3);
    let status = card.request(Action::ReadStatus);
    assert!(card.exchange(&status, micros(50)).is_some());
    assert_eq!(replies(&mut card, 2).len(), 2);
}

#[test]
fn one_poll_may_wait_and_a_third_is_counted_as_dropped() {
    let mut card = polled_card();
    let third = Station {
        mac: [2, 9, 8, 7, 6, 5],
        ip: [192, 168, 178, 33].into(),
    };
    for pollers in [
        [card.host, OTHER_HOST, third],
        [third, card.host, OTHER_HOST],
    ] {
        let counts = counted(&mut card, |card| {
            for from in pollers {
                send_from(card, from, ARTNET_PORT, &art_poll());
            }
        });
        assert_eq!(counts, [(Counter::QueueFull, 1), (Counter::ArtNet, 2)]);
        let answered: Vec<_> = replies(&mut card, 200)
            .iter()
            .map(|reply| reply.to)
            .collect();
        assert_eq!(answered, [[pollers[0]; 25], [pollers[1]; 25]].concat());
    }
}

#[test]
fn a_poll_needs_14_bytes_and_its_version_flags_and_target_do_not_matter() {
    let mut card = polled_card();
    card.set(&[("canvas.height", "1")]);
    let targeted_elsewhere = art(0x2000, &[0x26, 0x10, 0x7F, 0xFF, 0x7F, 0xF0, 0, 0, 0, 0]);
    for (poll, expected) in [
        (art_poll()[..13].into(), 0),
        (edited(art_poll(), 10, &[9, 0]), 1),
        (targeted_elsewhere, 1),
    ] {
        card.udp(ARTNET_PORT, &poll);
        assert_eq!(replies(&mut card, 20).len(), expected);
    }
    card.set(&[("artnet.enabled", "off")]);
    card.udp(ARTNET_PORT, &art_poll());
    assert_eq!(replies(&mut card, 20), []);
}

#[test]
fn levels_need_18_bytes_of_any_version_and_other_opcodes_change_nothing() {
    let (mut card, mut picture) = painted_wall();
    let settings = card.settings().clone();
    card.take_frames();
    let counts = counted(&mut card, |card| {
        let white = || ArtNet.levels(0, &WHITE[..200]);
        card.udp(ARTNET_PORT, &white()[..17]);
        for at in 0..8 {
            card.udp(ARTNET_PORT, &edited(white(), at, b"x"));
        }
        // ArtNzs, ArtAddress, ArtIpProg, ArtRdm, another node's reply, and ArtDmx big-endian.
        for opcode in [0x5100_u16, 0x6000, 0xF800, 0x8300, 0x2100, 0x0050] {
            card.udp(ARTNET_PORT, &edited(white(), 8, &opcode.to_le_bytes()));
        }
        card.udp(ARTNET_PORT, &edited(ArtNet.levels(1, &WHITE), 10, &[0, 0]));
    });
    let expected = [
        (Counter::OtherPort, 8),
        (Counter::Malformed, 1),
        (Counter::ArtNet, 1),
        (Counter::NoLevels, 6),
    ];
    assert_eq!(counts, expected);
    put(&mut picture, 1, &WHITE[..510]);
    assert_shows(&mut card, &picture);
    assert_eq!(replies(&mut card, 1), []);
    card.ask(Action::ReadSettings);
    assert_eq!(card.settings(), &settings);
}
