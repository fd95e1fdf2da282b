//! `glow75 panel --guide`. The simulator's tests answer it from a panel's light.

use std::io::{BufRead, BufReader};

use glow75::{
    control::settings::readable,
    protocol::{Profile, settings::Settings},
};
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};

use crate::{
    card::Card,
    rig::{Rig, Sink},
};

/// The answers of a plain 64x32 panel, up to its last picture.
pub const PLAIN_64X32: [usize; 7] = [1, 1, 2, 2, 16, 1, 1];

/// A card whose every kind of setting the guide has to put back.
fn used_card() -> (Card, Settings) {
    let card = Card::new(Profile::Quad);
    for (name, value) in [
        ("panel.addressing", "5"),
        ("j2.order", "BGR"),
        ("brightness", "99"),
    ] {
        card.set(name, value);
    }
    let settings = card.state().settings.clone();
    (card, settings)
}

fn answer(card: &Card, answers: &str) -> (bool, String, String) {
    let lines = answers.replace(' ', "\r\n");
    let output = Rig::new().feed(&card.does("panel --guide"), lines.as_bytes());
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.success(), stdout, stderr)
}

#[test]
fn piped_answers_lead_to_saved_settings_and_a_command_that_gives_the_same() {
    let plain = PLAIN_64X32.map(|number| number.to_string()).join(" ");
    for (answers, command) in [
        (format!("{plain} YES"), "64x32 --led-rgb-sequence=RGB"),
        (
            "3 2 2 3 b 2 2 4 10 2 3 1 1 1 1 y".into(),
            "32x16 width=40 height=40 scan=10 addressing=3 driver=fm6126a mux_block=5 mux_first=upper \
             latch_clocks=3 inverted=on --led-rgb-sequence=GRB",
        ),
        (
            "3 n 4 3 2 2 13 1 6 1".into(),
            "32x16 width=80 height=26 scan=13 addressing=5 driver=fm6373 --led-rgb-sequence=BGR",
        ),
    ] {
        let (card, _) = used_card();
        let (succeeds, stdout, stderr) = answer(&card, &answers);
        assert!(succeeds && stderr.is_empty(), "{stdout}{stderr}");
        let repeat = stdout.lines().last().unwrap().trim();
        assert_eq!(repeat, format!("glow75 panel {command}"));
        assert_eq!(
            [card.get("panel.confirmed"), card.get("brightness")],
            ["on", "99"]
        );

        let ((other, _), rig) = (used_card(), Rig::new());
        rig.run_noisily(&other.does(&format!("panel {command}")));
        rig.run(&other.does("panel --confirm"));
        let saved = card.state().saved.clone().unwrap();
        for setting in readable(Profile::Quad) {
            assert_eq!(
                saved.text(setting),
                other.get(setting.name),
                "{}",
                setting.name
            );
        }
    }
}

#[test]
fn a_question_is_drawn_and_its_pattern_is_sent() {
    let (card, _) = used_card();
    let pixels = Sink::at(card.ip, 4048);
    let (_, stdout, _) = answer(&card, "q");
    for line in [
        "Question 1. What does the panel show?",
        "....#.......#.......#.......#...   ################",
    ] {
        assert!(stdout.contains(line), "{stdout}");
    }
    let lit_leds = |picture: &Vec<u8>| picture.iter().filter(|&&value| value > 0).count() / 3;
    let lit: Vec<_> = pixels.pictures().iter().map(lit_leds).collect();
    assert_eq!(lit, [256, 0], "one LED in 16, and then black");
}

#[test]
fn every_way_out_restores_the_settings() {
    for (answers, said) in [
        ("1 1 quit", ""),
        ("1 n b", "the answers end at question 2"),
        ("1 1 8", "this question takes 1 to 7, not 8"),
        ("1 maybe", "`maybe` is no answer"),
    ] {
        let (card, old) = used_card();
        let (succeeds, _, stderr) = answer(&card, answers);
        assert!(
            succeeds == said.is_empty() && stderr.contains(said),
            "{answers}: {stderr}"
        );
        let card = card.state();
        assert_eq!((&card.settings, &card.saved), (&old, &None));
    }
}

#[test]
fn tries_follow_each_other_unasked_and_ctrl_c_restores_the_settings() {
    let ((card, old), rig) = (used_card(), Rig::new());
    let mut guide = rig.command(&card.does("panel --guide")).spawn().unwrap();
    let mut answers = guide.stdin.take().unwrap();
    std::io::Write::write_all(&mut answers, b"1\n").unwrap();
    let mut lines = BufReader::new(guide.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line.contains("try 2 of 6: Row type 3")));
    assert_eq!(
        [card.get("panel.confirmed"), card.get("brightness")],
        ["off", "4"]
    );
    assert_ne!(card.get("panel.addressing"), "0");

    kill(Pid::from_raw(guide.id() as i32), Signal::SIGINT).unwrap();
    assert_eq!(lines.last().unwrap(), "The old settings are back.");
    assert!(guide.wait().unwrap().success());
    assert_eq!(card.state().settings, old);
}

#[test]
fn a_card_that_would_drop_the_patterns_is_told_and_so_are_other_flags() {
    let ((card, _), rig) = (used_card(), Rig::new());
    card.set("net.source1", "192.0.2.9");
    let old = card.state().settings.clone();
    rig.refuses(
        &card.does("panel --guide"),
        "takes pixels only from 192.0.2.9",
    );
    assert_eq!(card.state().settings, old);
    for other in [
        "64x32",
        "--dry-run",
        "--led-rows=32",
        "--supply-amps 5 --panel-amps 4",
        "--print-registers",
    ] {
        rig.refuses(
            &card.does(&format!("panel --guide {other}")),
            "cannot be used with",
        );
    }
}
