//! Saves that end, well or badly.

use glow75_protocol::Profile;
use glow75_protocol::control::{Action, Flash as State, Outcome};
use glow75_protocol::settings::Settings;
use glow75_sim::{Card, Flash, FlashChip, FlashFault, Gateware};

use super::{SLOTS, await_save, holding, power_cycled, record, save};
use crate::rig::*;

#[test]
fn each_save_outlasts_the_power_and_none_touches_anything_but_the_two_slots() {
    let mut flash = Flash::new(FlashChip::GigaDevice([7; 16]));
    for neighbour in [0, SLOTS[0] - 4, SLOTS[1] + 0x1000] {
        flash.cells.store(neighbour, b"keep");
    }
    let others: Vec<_> = flash.cells.programmed().collect();
    let mut card = Card::with_flash(Gateware::FastTick(Profile::Wall), flash);
    for (name, slot) in [
        ("first", SLOTS[0]),
        ("second", SLOTS[1]),
        ("third", SLOTS[0]),
    ] {
        card.set(&[
            ("name", name),
            ("light.curve", "power"),
            ("j8.order", "GRB"),
        ]);
        assert_eq!(save(&mut card), State::Saved);
        let erase_and_two_pages = [slot..slot + 4096, slot..slot + 256, slot + 256..slot + 512];
        assert_eq!(card.board.flash().writes_asked(), erase_and_two_pages);

        let saved = card.settings().clone();
        card = power_cycled(&card);
        assert_eq!(card.status().flash, State::Loaded);
        assert_eq!(card.settings(), &saved);
    }
    let is_outside = |(at, _): &(u32, u8)| !(SLOTS[0]..SLOTS[1] + 0x1000).contains(at);
    let outside: Vec<_> = card
        .board
        .flash()
        .cells
        .programmed()
        .filter(is_outside)
        .collect();
    assert_eq!(outside, others);
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn a_save_that_the_chip_does_not_take_is_reported_and_loses_nothing() {
    let old = Settings::defaults(Profile::Wall);
    for fault in [
        FlashFault::StaysProtected,
        FlashFault::WornOut,
        FlashFault::Silent(false),
        FlashFault::Silent(true),
    ] {
        let mut flash = holding([&record(1, 7, old.words()), &record(1, 6, old.words())]);
        flash.fault = Some(fault);
        let mut card = Card::with_flash(Gateware::FastTick(Profile::Wall), flash);
        card.set(&[("name", "new")]);
        assert_eq!(save(&mut card), State::SaveFailed, "{fault:?}");
        assert_eq!(card.status().name, "new");

        let mut flash = card.board.flash().after_power_cut(0.0);
        flash.fault = None;
        let mut card = Card::with_flash(card.board.gateware(), flash);
        assert_eq!(
            (card.status().flash, card.settings()),
            (State::Loaded, &old),
            "{fault:?}"
        );
    }
}

#[test]
fn during_a_save_pictures_and_status_go_on_and_changes_have_to_wait() {
    let (mut card, picture) = painted_wall();
    card.ask(Action::Save);
    assert_shows(&mut card, &picture);
    let next = noise(&card, 1);
    card.show(&next);
    assert_shows(&mut card, &next);
    let write = Action::WriteSettings(vec![(39, 1)]);
    for action in [
        write,
        Action::Save,
        Action::Restart,
        Action::RestoreDefaults,
    ] {
        assert_eq!(card.ask(action).result.unwrap_err().outcome, Outcome::Busy);
    }
    assert_eq!(card.status().flash, State::Saving);
    assert_eq!(await_save(&mut card), State::Saved);
    assert_eq!(power_cycled(&card).settings(), card.settings());
}

#[test]
fn a_repeated_save_request_writes_once() {
    let mut card = Card::power_up(Gateware::FastTick(Profile::Wall));
    let request = card.request(Action::Save);
    for _ in 0..2 {
        assert_eq!(card.exchange(&request, millis(1)).unwrap().result, Ok(()));
        assert_eq!(await_save(&mut card), State::Saved);
    }
    assert_eq!(card.board.flash().writes_asked().len(), 3);
}
