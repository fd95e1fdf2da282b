//! The board's button.

use glow75_protocol::Profile;
use glow75_protocol::control::{Flash as State, Screen};
use glow75_protocol::settings::Settings;
use glow75_sim::Card;

use crate::flash::{await_save, power_cycled, save};
use crate::rig::*;

/// Lets so many of the card's milliseconds pass, with the button down or up.
fn hold(card: &mut Card, pressed: bool, ms: u64) {
    card.board.set_button(pressed);
    card.run_unplugged(millis(ms) / card.board.gateware().speed_up());
}

#[test]
fn a_short_press_shows_the_test_screen_for_a_while_and_changes_nothing() {
    let mut card = small_wall();
    let (test_screen, settings) = (seen(&mut card), card.settings().clone());
    let picture = paint(&mut card);
    hold(&mut card, true, 100);
    hold(&mut card, false, 100);
    assert_shows(&mut card, &test_screen);
    hold(&mut card, false, 5_000);
    assert_shows(&mut card, &picture);
    card.rediscover();
    assert_eq!(
        (card.status().flash, card.settings()),
        (State::Blank, &settings)
    );
}

#[test]
fn a_spike_on_the_buttons_line_is_no_press() {
    let (mut card, _) = painted_wall();
    card.board.set_button(true);
    card.board.run_timers(millis(1));
    hold(&mut card, false, 100);
    assert_eq!(card.status().screen, Screen::Picture);
}

#[test]
fn holding_it_for_5_s_restores_and_saves_the_defaults_even_on_a_locked_card() {
    let mut card = small_wall();
    card.set(&[("key", "forgotten"), ("net.ip", "192.168.178.51")]);
    card.key = "forgotten".parse().unwrap();
    card.rediscover();
    assert_eq!(save(&mut card), State::Saved);

    // An earlier press does not count towards the 5 s.
    hold(&mut card, true, 500);
    hold(&mut card, false, 100);
    hold(&mut card, true, 4_800);
    assert!(card.status().locked);
    hold(&mut card, true, 300);
    card.rediscover();
    assert_eq!(await_save(&mut card), State::Saved);
    for mut card in [power_cycled(&card), card] {
        assert_eq!(card.settings(), &Settings::defaults(Profile::Wall));
        assert!(!card.status().locked);
    }
}
