//! The key, which locks settings and reset.

use glow75_protocol::control::{self, Action, Flash as State, Key, Outcome};
use glow75_protocol::settings::table;
use glow75_sim::Card;

use crate::flash::{power_cycled, save};
use crate::rig::*;

const KEY: &str = "0123456789abcdef";

fn locked_wall() -> Card {
    let mut card = small_wall();
    assert!(!card.status().locked);
    card.set(&[("key", KEY)]);
    assert!(card.status().locked);
    card
}

#[track_caller]
fn assert_locked_out(card: &mut Card) {
    assert_eq!(
        card.try_set(&[("name", "intruder")]).unwrap_err().outcome,
        Outcome::Locked
    );
}

#[test]
fn without_the_key_nothing_changes_and_reading_and_pixels_go_on() {
    let mut card = locked_wall();
    let settings = card.settings().clone();
    for (action, outcome) in [
        (Action::WriteSettings(vec![(39, 1)]), Err(Outcome::Locked)),
        (Action::Save, Err(Outcome::Locked)),
        (Action::Restart, Err(Outcome::Locked)),
        (Action::RestoreDefaults, Err(Outcome::Locked)),
        (Action::ClearCounters, Err(Outcome::Locked)),
        (Action::Keep, Ok(())),
        (Action::ReadSettings, Ok(())),
    ] {
        let result = card.ask(action.clone()).result;
        assert_eq!(
            result.map_err(|refusal| refusal.outcome),
            outcome,
            "{action:?}"
        );
    }
    assert_eq!(
        (card.status().flash, card.settings()),
        (State::Blank, &settings)
    );
    let picture = paint(&mut card);
    assert_shows(&mut card, &picture);
}

#[test]
fn every_byte_of_the_key_counts() {
    let mut card = locked_wall();
    for place in 0..KEY.len() {
        let (before, after) = (&KEY[..place], &KEY[place + 1..]);
        for wrong in [format!("{before}?{after}"), before.into()] {
            card.key = wrong.parse().unwrap();
            assert_locked_out(&mut card);
        }
    }
    card.key = KEY.parse().unwrap();
    card.set(&[("name", "owner")]);
    assert_eq!(card.settings().text(&table::NAME), "owner");
}

#[test]
fn no_reply_holds_any_of_the_key() {
    let (mut card, key) = (small_wall(), "~q~w~e~r~t~y~u~i");
    card.set(&[("key", key)]);
    card.key = key.parse().unwrap();
    let [taken, refused] = [(39, 1), (39, 128)].map(|write| Action::WriteSettings(vec![write]));
    for action in [
        Action::ReadSettings,
        Action::ReadStatus,
        taken,
        refused,
        Action::ClearCounters,
        Action::Save,
    ] {
        let request = card.request(action);
        card.udp(control::PORT, &request.emit());
        let reply = card.wait_for(millis(1), Card::for_host).unwrap().payload;
        let is_of_key = |pair: &[u8]| key.as_bytes().chunks(2).any(|word| word == pair);
        assert!(!reply.windows(2).any(is_of_key), "{request:?}");
    }
}

#[test]
fn a_saved_key_outlasts_the_power_and_only_its_holder_takes_it_off() {
    let mut card = locked_wall();
    card.key = KEY.parse().unwrap();
    assert_eq!(save(&mut card), State::Saved);
    let mut card = power_cycled(&card);
    assert_eq!(
        card.try_set(&[("key", "")]).unwrap_err().outcome,
        Outcome::Locked
    );
    card.key = KEY.parse().unwrap();
    card.set(&[("name", "still locked")]);
    assert!(card.status().locked);
    card.set(&[("key", "")]);
    card.key = Key::default();
    card.set(&[("name", "open")]);
    assert!(!card.status().locked);
}
