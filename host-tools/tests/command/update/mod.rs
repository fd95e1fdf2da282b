//! `glow75 update`. The simulator's tests cut the power of the real gateware.

pub mod chip;
mod network;
mod refusals;
#[path = "../../../../test-data/short_bitstream.rs"]
mod short_bitstream;

use glow75::protocol::{
    Profile,
    control::{Flash, Golden},
};
use serde_json::{Value, json};

use crate::{card::Card, rig::Rig};
use chip::{GOLDEN, JUMP, jump_record};

/// Two pages of frames, padding, and the last command in the second sector.
pub fn image(board: &str, profile: Profile, build: u32) -> Vec<u8> {
    short_bitstream::labelled(board, profile, build, 3, 3800)
        .bytes()
        .to_vec()
}

pub fn new_image() -> Vec<u8> {
    image("8.x", Profile::Cube, 0x0C0F_FEE3)
}

/// A cube with no key and a button that was just pressed, and a primary image alone.
fn card_without_golden() -> Card {
    let card = Card::new(Profile::Cube);
    let mut state = card.state();
    (state.status.golden, state.status.flash) = (Some(Golden::Missing), Flash::Blank);
    (state.chip.build, state.chip.is_button_pressed) = (2, true);
    state.chip.store(0, &image("8.x", Profile::Cube, 2));
    drop(state);
    card
}

/// The same, as `make flash` leaves it.
pub fn card() -> Card {
    let card = card_without_golden();
    let mut state = card.state();
    state.status.golden = Some(Golden::InReserve);
    state.chip.store(GOLDEN, &image("8.x", Profile::Cube, 1));
    state.chip.store(JUMP, &jump_record());
    drop(state);
    card
}

fn rig() -> Rig {
    let rig = Rig::new();
    rig.write("new.bit", new_image());
    rig
}

const PRIMARY_WRITES: &str = "P0 E0 E10 P10 P0 P1 P0";

#[test]
fn the_preamble_goes_first_and_comes_last_and_a_second_run_writes_nothing() {
    let (rig, card) = (rig(), card());
    card.state().chip.count = 0xFFFE;
    let label = format!(
        "{}, build 0c0ffee3, board 8.x, profile cube",
        env!("CARGO_PKG_VERSION")
    );
    let next = "Switch the card off and on to start it.\n";
    let told = |verb: &str, next: &str| format!("The card at {} {verb} {label}.\n{next}", card.ip);
    assert_eq!(
        rig.run(&card.does("update new.bit")),
        told("now holds", next)
    );
    assert!(card.state().chip.holds(0, &new_image()));
    assert_eq!(
        rig.run(&card.does("update new.bit")),
        told("already holds", next)
    );
    card.state().chip.build = 0x0C0F_FEE3;
    assert_eq!(
        rig.run(&card.does("update new.bit")),
        told("already runs", "")
    );
    assert_eq!(card.state().chip.writes.join(" "), PRIMARY_WRITES);
    let state = card.state();
    let mut of_flash = state.requests.iter().filter(|it| it.action.needs_key());
    assert!(of_flash.all(|request| request.card == Some(state.mac)));
}

#[test]
fn a_card_with_no_golden_image_gets_one_first_and_its_jump_record_after_it() {
    let (rig, card) = (rig(), card_without_golden());
    let answer: Value =
        serde_json::from_str(&rig.run(&card.does("update new.bit --json"))).unwrap();
    let expected = json!({
        "address": card.ip, "version": env!("CARGO_PKG_VERSION"), "build": "0c0ffee3",
        "is_golden_too": true, "was_there": false, "needs_power_cycle": true,
    });
    assert_eq!(answer, expected);
    let chip = &mut card.state().chip;
    let golden_writes = "EFFF0 E1000 E1010 P1010 P1000 P1001 PFFFF";
    assert_eq!(
        chip.writes.join(" "),
        format!("{golden_writes} {PRIMARY_WRITES}")
    );
    assert!(chip.holds(GOLDEN, &new_image()) && chip.holds(0, &new_image()));
}

#[test]
fn a_mark_is_struck_out_across_two_pages_and_also_if_a_cut_has_left_part_of_it() {
    for (mark, first_writes) in [
        ([0xBD, 0xB3], "P0 P1 E0"),
        ([0xBD, 0x33], "P0 P1 E0"),
        ([0, 0], "E0"),
    ] {
        let (rig, card) = (rig(), card());
        card.state()
            .chip
            .store(0, &[&[0xFF; 255][..], &mark, &[0; 2000]].concat());
        rig.run(&card.does("update new.bit"));
        let writes = card.state().chip.writes.join(" ");
        assert!(writes.starts_with(first_writes), "{writes}");
    }
}

#[test]
fn the_cards_of_a_layout_are_updated_though_one_refuses() {
    let (rig, cards) = (rig(), [card(), card(), card_without_golden()]);
    cards[1].state().chip.is_button_pressed = false;
    let tables = cards
        .each_ref()
        .map(|card| format!("[[card]]\naddress = '{}'\n", card.ip));
    rig.write("wall.toml", format!("version = 1\n{}", tables.concat()));
    let output = rig.feed("update new.bit --layout wall.toml", b"");
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(1));
    assert!(
        out.ends_with("also become its golden image.\nSwitch the cards off and on to start it.\n"),
        "{out}"
    );
    assert!(
        err.contains(&format!("{} has no key", cards[1].ip)),
        "{err}"
    );
    assert!(
        err.contains("Press the button") && err.ends_with("1 of 3 cards failed\n"),
        "{err}"
    );
    cards[0].state().status.golden = Some(Golden::Running);
    let status = rig.run("status --layout wall.toml");
    assert_eq!(status.matches("  00000002  ").count(), 3, "{status}");
    assert!(status.contains(&format!("{} runs its golden image", cards[0].ip)));
    let has_it = cards.map(|card| card.state().chip.holds(0, &new_image()));
    assert_eq!(has_it, [true, false, true]);
}

#[test]
fn the_status_tells_the_build_and_whether_it_is_the_golden_one() {
    let (rig, card) = (rig(), card());
    for (golden, name, story) in [
        (
            Some(Golden::Missing),
            json!("missing"),
            "00000002; there is no golden image",
        ),
        (
            Some(Golden::InReserve),
            json!("in-reserve"),
            "00000002, with a golden image in reserve",
        ),
        (
            Some(Golden::Running),
            json!("running"),
            "00000002, the golden image",
        ),
        (None, json!(null), "too old to tell, and updates need JTAG"),
    ] {
        card.state().status.golden = golden;
        let text = rig.run(&card.does("status"));
        assert!(text.contains(story), "{text}");
        let status: Value = serde_json::from_str(&rig.run(&card.does("status --json"))).unwrap();
        assert_eq!(status["golden"], name);
        assert_eq!(status["build"], json!(golden.map(|_| "00000002")));
    }
}
