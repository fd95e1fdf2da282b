//! Repeats, the key and resets.

use glow75_protocol::control::{Action, Counter, Key, Outcome, Request, Screen};
use glow75_protocol::settings::Settings;
use glow75_sim::Card;

use super::{brightness, outcome, set_brightness};
use crate::rig::{assert_adds_up, flat, micros, millis, new_card, small_wall};

const KEY: &str = "sixteen bytes ok";

fn locked() -> Card {
    let mut card = new_card();
    card.set(&[("key", KEY)]);
    card.key = KEY.parse().unwrap();
    card
}

#[test]
fn a_late_repeat_does_not_undo_the_three_changes_after_it() {
    let mut card = new_card();
    let first = card.request(set_brightness(10));
    assert_eq!(outcome(&mut card, &first), Outcome::Done);
    for value in ["20", "30", "40"] {
        card.set(&[("brightness", value)]);
        card.status();
    }
    assert_eq!(outcome(&mut card, &first), Outcome::Done);
    assert_eq!(brightness(&mut card), 40);
}

#[test]
fn a_sender_that_leaves_the_id_at_zero_is_always_obeyed() {
    let mut card = new_card();
    for value in [10, 20] {
        outcome(&mut card, &Request::new(0, set_brightness(value)));
        assert_eq!(brightness(&mut card), u32::from(value));
    }
}

#[test]
fn a_restart_brings_back_the_state_of_power_up_and_its_repeat_does_nothing() {
    let mut card = small_wall();
    card.show(&flat(&card, [9; 3]));
    card.board.run(micros(500));
    let before = card.status();
    let restart = card.request(Action::Restart);
    assert_eq!(outcome(&mut card, &restart), Outcome::Done);
    let after = card.status();
    card.settle();
    assert_eq!(
        (before.screen, card.status().screen),
        (Screen::Picture, Screen::TestScreen)
    );
    assert!(before.uptime_ms > 100 && after.uptime_ms < 10, "{after:?}");
    assert_eq!(
        (after.count(Counter::Received), after.count(Counter::Ddp)),
        (2, 0)
    );
    assert_adds_up(&after);
    card.ask(Action::ReadSettings);
    assert_eq!(
        *card.settings(),
        Settings::defaults(card.settings().profile())
    );

    card.set(&[("brightness", "5")]);
    assert_eq!(outcome(&mut card, &restart), Outcome::Done);
    assert_eq!(brightness(&mut card), 5);
}

#[test]
fn a_key_guards_writes_saves_and_resets_and_nothing_else() {
    let mut card = locked();
    let near_misses = ["Sixteen bytes ok", "sixteen bytes o"].map(|key| key.parse().unwrap());
    for key in [Key::default(), near_misses[0], near_misses[1]] {
        card.key = key;
        for (action, expected) in [
            (set_brightness(1), Outcome::Locked),
            (Action::Save, Outcome::Locked),
            (Action::Restart, Outcome::Locked),
            (Action::RestoreDefaults, Outcome::Locked),
            (Action::ClearCounters, Outcome::Locked),
            (Action::ReadSettings, Outcome::Done),
            (Action::Identify, Outcome::Done),
            (Action::Keep, Outcome::Done),
        ] {
            let request = card.request(action);
            assert_eq!(outcome(&mut card, &request), expected, "{request:?}");
        }
    }
    assert_eq!((card.status().locked, brightness(&mut card)), (true, 127));

    card.key = KEY.parse().unwrap();
    card.set(&[("brightness", "1")]);
    assert_eq!(card.ask(Action::RestoreDefaults).result, Ok(()));
    assert_eq!((card.status().locked, brightness(&mut card)), (false, 127));
}

#[test]
fn no_reply_has_any_part_of_the_key() {
    let mut card = locked();
    for action in [
        Action::ReadSettings,
        set_brightness(1),
        set_brightness(999),
        Action::ReadStatus,
        Action::ClearCounters,
    ] {
        let request = card.request(action).emit();
        card.udp(5568, &request);
        let frame = card
            .wait_for(millis(1), |frame| Some(frame.to_vec()))
            .unwrap();
        let leaks = |part: &[u8]| frame.windows(4).any(|bytes| bytes == part);
        assert!(!KEY.as_bytes().windows(4).any(leaks), "{frame:x?}");
    }
}

#[test]
fn the_repeat_of_a_request_that_changed_the_key_is_not_refused() {
    let mut card = locked();
    let rekey = card.request(Action::WriteSettings(vec![(0, 0x4142)]));
    assert_eq!(
        [(); 2].map(|()| outcome(&mut card, &rekey)),
        [Outcome::Done; 2]
    );
    let with_old_key = card.request(set_brightness(1));
    assert_eq!(outcome(&mut card, &with_old_key), Outcome::Locked);
}

#[test]
fn during_a_save_its_repeat_is_done_and_a_new_change_waits() {
    let mut card = new_card();
    let [save, write] = [Action::Save, set_brightness(1)].map(|action| card.request(action));
    let outcomes = [&save, &save, &write].map(|request| outcome(&mut card, request));
    assert_eq!(outcomes, [Outcome::Done, Outcome::Done, Outcome::Busy]);
    let taken = (0..100).any(|_| {
        card.board.run(micros(100));
        outcome(&mut card, &write) == Outcome::Done
    });
    assert_eq!((taken, brightness(&mut card)), (true, 1));
}
