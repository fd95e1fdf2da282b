//! The supply fails at every step of a save.

use glow75_protocol::Profile;
use glow75_protocol::control::{Action, Flash as State};
use glow75_protocol::settings::{Settings, table};
use glow75_sim::{Card, Flash, Gateware};

use super::{await_save, holding, power_cycled, record, save};
use crate::rig::{micros, millis};

const GATEWARE: Gateware = Gateware::FastTick(Profile::Wall);
/// How far the erase or program under way has come. The small shares end within the header, and
/// within the settings and the CRC on the second page.
const PROGRESS: [f64; 8] = [0.0, 0.001, 0.03, 0.07, 0.075, 0.5, 0.999, 1.0];

/// Settings that differ from any others of this kind in both pages of the record.
fn generation(number: u32) -> Settings {
    let mut settings = Settings::defaults(Profile::Wall);
    for setting in [table::BRIGHTNESS, table::PORTS[7].y] {
        settings.set(&setting, &number.to_string()).unwrap();
    }
    settings
}

/// Saves `settings`, and returns each different chip that a cut could leave, in their order.
///
/// A chip changes only between commands, so a cut within one leaves what a cut before it does.
fn chips_left_by_cuts(flash: Flash, settings: &Settings) -> Vec<Flash> {
    let mut card = Card::with_flash(GATEWARE, flash);
    card.adopt(settings);
    card.ask(Action::Save);
    let (mut chips, mut commands_seen) = (Vec::<Flash>::new(), 0);
    let end = card.board.now() + millis(5);
    while card.board.now() < end {
        let flash = card.board.flash();
        if std::mem::replace(&mut commands_seen, flash.commands_seen()) != commands_seen {
            for chip in PROGRESS.map(|progress| flash.after_power_cut(progress)) {
                if chips.iter().all(|known| known.cells != chip.cells) {
                    chips.push(chip);
                }
            }
        }
        // The shortest command takes longer.
        card.board.run(micros(1));
    }
    assert_eq!(await_save(&mut card), State::Saved);
    chips
}

/// Returns the chips, of which the last holds the whole new record.
fn assert_old_then_new(flash: Flash, old: &Settings, new: &Settings) -> Vec<Flash> {
    let chips = chips_left_by_cuts(flash, new);
    assert!(chips.len() >= 10, "only {} cuts differ", chips.len());
    for (cut, chip) in (1..).zip(&chips) {
        let expected = if cut == chips.len() { new } else { old };
        assert_eq!(
            Card::with_flash(GATEWARE, chip.clone()).settings(),
            expected,
            "cut {cut}"
        );
    }
    chips
}

#[test]
fn a_cut_in_the_first_save_leaves_the_defaults_or_the_new_settings() {
    assert_old_then_new(
        Flash::default(),
        &Settings::defaults(Profile::Wall),
        &generation(1),
    );
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn a_cut_in_a_later_save_leaves_the_old_settings_or_the_new_and_so_does_a_second_cut() {
    let [oldest, old] = [1, 2].map(|number| record(1, number as u16, generation(number).words()));
    let chips = assert_old_then_new(holding([&oldest, &old]), &generation(2), &generation(3));
    // Its torn record has the highest number, and must not be taken for the one to spare.
    let nearly_saved = chips[chips.len() - 2].clone();
    assert_old_then_new(nearly_saved, &generation(2), &generation(4));
}

#[test]
fn a_cut_that_leaves_the_protection_on_or_off_does_not_hinder_the_next_save() {
    let mut card = Card::power_up(GATEWARE);
    card.ask(Action::Save);
    let deadline = card.board.now() + millis(1);
    while !card.board.flash().is_busy() {
        assert!(
            card.board.now() < deadline,
            "the protection is never lifted"
        );
        card.board.run(micros(1));
    }
    for progress in [0.0, 1.0] {
        let mut card = Card::with_flash(GATEWARE, card.board.flash().after_power_cut(progress));
        card.adopt(&generation(1));
        assert_eq!(save(&mut card), State::Saved);
        assert_eq!(power_cycled(&card).settings(), &generation(1));
    }
}
