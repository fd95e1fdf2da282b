//! Panels whose chips make their own PWM, judged by models that know only the cable.

mod chips;
mod pictures;
mod safety;

use glow75_protocol::Profile;
use glow75_sim::{Card, Gateware};

use crate::rig::*;

/// The smallest panel that has two chips in a line, whose frames are short.
const SMALL_PX: (u32, u32) = (32, 8);

/// Changes the panels and confirms them, and forgets the rules that new chips saw broken meanwhile.
fn refit(card: &mut Card, changes: &[(&str, &str)]) {
    card.set(changes);
    card.set(&[("panel.confirmed", "on")]);
    card.settle();
    for connector in card.settings().profile().connectors() {
        card.board.self_pwm_report(connector - 1);
    }
}

/// Small panels of one chip on every port, with a linear curve.
fn driven_by(gateware: Gateware, driver: &str) -> Card {
    let mut card = Card::power_up(gateware);
    card.set(QUICK_SCAN);
    card.tile(SMALL_PX, 2);
    refit(&mut card, &[("panel.driver", driver)]);
    card
}

fn quickly_driven_by(profile: Profile, driver: &str) -> Card {
    driven_by(Gateware::FastTick(profile), driver)
}

#[track_caller]
fn assert_no_breach(card: &mut Card, what: &str) {
    for connector in card.settings().profile().connectors() {
        let breaches = card.board.self_pwm_report(connector - 1).breaches;
        assert_eq!(breaches, [], "{what}, on J{connector}");
    }
}

#[track_caller]
fn assert_shows_noise(card: &mut Card, seed: u64, what: &str) {
    let picture = noise(card, seed);
    card.show(&picture);
    assert_same(&seen(card), &picture, what);
    assert_no_breach(card, what);
}
