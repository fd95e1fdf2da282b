//! The bytes of requests and replies.

use glow75_protocol::Profile;
use glow75_protocol::control::{self, Action, Counter, Screen};
use glow75_protocol::settings::Settings;
use glow75_sim::{Card, Gateware, Link};

use super::brightness;
use crate::rig::{assert_adds_up, counted, flat, micros, millis, new_card, small_wall};

/// With these command, version and action bytes, and the id 7, for any card and with no key.
fn request(code: [u8; 3], writes: &[u8]) -> Vec<u8> {
    [&b"\x5A\x75\x42"[..], &code, &[0, 0, 0, 7], &[0; 22], writes].concat()
}

fn answer(card: &mut Card, request: &[u8]) -> Option<Vec<u8>> {
    card.udp(5568, request);
    Some(card.wait_for(micros(200), Card::for_host)?.payload)
}

#[test]
fn a_reset_and_a_status_have_these_bytes() {
    let mut card = new_card();
    card.set(&[("name", "a name of all of the 32 bytes ok")]);
    let header = |command| {
        [
            &[0x5A, 0x75, 0x42, command, 1, 0x80, 0, 0, 0, 7][..],
            &card.station.mac,
            &[0, 0, 1, 1],
        ]
        .concat()
    };
    let (reset_header, status_header) = (header(0xFF), header(2));
    assert_eq!(
        answer(&mut card, &request([0xFF, 1, 2], b"")),
        Some(reset_header)
    );

    let reply = answer(&mut card, &request([2, 1, 0], b"")).unwrap();
    let (header, body) = reply.split_at(20);
    assert_eq!(header, status_header);
    let [major, minor, patch] = [body[0], body[1], body[2]];
    assert_eq!(
        format!("{major}.{minor}.{patch}"),
        env!("CARGO_PKG_VERSION")
    );
    assert_eq!(
        body[3..16],
        [3, 0, 1, 48, 1, 192, 168, 178, 50, 255, 255, 255, 0]
    );
    assert_eq!(
        body[30..72],
        *b"\x80\0\0\0\0\0\0\0\x07\0a name of all of the 32 bytes ok"
    );
    let mut counters = [0; 164];
    (counters[3], counters[35]) = (2, 1);
    assert_eq!(body[72..], counters);
}

#[test]
fn each_profile_reports_itself_and_its_defaults() {
    for profile in Profile::ALL {
        let reply = Card::power_up(Gateware::FastTick(profile)).ask(Action::ReadSettings);
        assert_eq!(reply.profile, profile);
        assert_eq!(
            reply.body,
            control::Body::Settings(Settings::defaults(profile))
        );
    }
}

#[test]
fn a_refusal_names_its_cause_and_changes_nothing() {
    let mut card = new_card();
    for (code, writes, outcome, detail) in [
        ([1, 2, 1], &[0, 39, 0, 9][..], 0x81, [0, 0]),
        ([1, 1, 3], &[0, 39, 0, 9], 0x81, [0, 0]),
        ([1, 1, 1], &[0, 39, 0, 9, 0, 40, 0], 0x81, [0, 0]),
        ([1, 1, 1], &[0, 39, 0, 9, 0, 40, 0, 3], 0x84, [0, 40]),
        ([1, 1, 1], &[0, 39, 0, 9, 1, 39, 0, 0], 0x84, [1, 39]),
        ([1, 1, 1], &[0, 39, 0, 9, 0, 61, 0x15, 0xC0], 0x85, [0, 4]),
    ] {
        let reply = answer(&mut card, &request(code, writes)).unwrap();
        assert_eq!(
            (reply[4], reply[5], &reply[16..18]),
            (1, outcome, &detail[..])
        );
        assert_eq!(reply[20 + 2 * 39..][..2], [0, 127], "{code:?} {writes:?}");
    }
}

#[test]
fn the_longest_write_is_taken_to_its_last_pair() {
    let mut card = new_card();
    let writes = [[0, 39, 0, 1].repeat(359), vec![0, 39, 0, 2]].concat();
    assert_eq!(
        answer(&mut card, &request([1, 1, 1], &writes)).unwrap()[5],
        0x80
    );
    assert_eq!(brightness(&mut card), 2);
}

#[test]
fn short_packets_unknown_commands_and_replies_get_no_answer() {
    let mut card = new_card();
    let status = request([2, 1, 0], b"");
    let reply = answer(&mut card, &status).unwrap();
    for packet in [
        &status[..8],
        &status[..31],
        &request([4, 1, 0], b""),
        &reply,
    ] {
        let counts = counted(&mut card, |card| assert_eq!(answer(card, packet), None));
        assert_eq!(counts, [(Counter::Malformed, 1)], "{packet:x?}");
    }
}

#[test]
fn the_status_follows_the_link_the_screen_and_the_cap() {
    let mut card = small_wall();
    card.show(&flat(&card, [9; 3]));
    card.set(&[("panel.addressing", "3")]);
    card.board.set_link(Link::Fast);
    card.board.run(millis(1));
    let status = card.status();
    assert_eq!(
        (status.link.mbit(), status.screen, status.capped),
        (100, Screen::Picture, true)
    );
    assert_adds_up(&status);
}

#[test]
fn the_status_has_the_uptime_and_the_rates_of_the_last_second() {
    let mut card = small_wall();
    let run_to = |card: &mut Card, ms: u64| {
        let uptime_ms = card.status().uptime_ms;
        card.board.run_timers(millis(ms - uptime_ms));
    };
    // From its first push on, a sender's packets no longer show one by one.
    card.show(&flat(&card, [8; 3]));
    run_to(&mut card, 1100);
    for _ in 0..3 {
        card.show(&flat(&card, [9; 3]));
        card.settle();
    }
    run_to(&mut card, 2100);
    let status = card.status();
    assert!((2100..2110).contains(&status.uptime_ms), "{status:?}");
    assert_eq!(status.pictures_per_second, 3);

    let second = millis(1000) / card.board.gateware().speed_up();
    let cycles = second.div_duration_f64(glow75_sim::photo::cycle(card.settings()));
    assert!(
        (f64::from(status.cycle_hz) - cycles).abs() < 1.5,
        "{cycles} {status:?}"
    );
    // With a spread of 3 bits, a cycle has 7 passes of full length.
    assert!(
        (f64::from(status.refresh_hz) - 7.0 * cycles).abs() < 7.0,
        "{cycles} {status:?}"
    );
}
