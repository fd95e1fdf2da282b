//! The host's panel guide on the whole simulated card, answered from the light alone.

mod bench;
mod observer;
mod panels;

use std::cell::RefCell;
use std::sync::Mutex;
use std::{iter, panic, thread};

use glow75::guide::{Guide, Reply, Topic};
use glow75_protocol::settings::{PRESETS, Preset, table};
use glow75_sim::Gateware;

use bench::{Shared, SimulatedCard};
use panels::Unknown;

const MOST_QUESTIONS: usize = 15;
const RANDOM_PANELS: u64 = 24;

/// Runs the guide to its end, and checks its result on the panel after a power cut.
fn find(panel: &Unknown) {
    let card = RefCell::new(SimulatedCard::with(panel));
    let mut guide = Guide::start(Shared(&card)).unwrap();
    let (mut topics, mut looks) = (Vec::new(), 0);
    let finding = loop {
        let question = guide.question().clone();
        topics.push(question.topic);
        assert!(
            topics.len() <= MOST_QUESTIONS && question.topic != Topic::Advice,
            "{}: {topics:?}, and then: {}",
            panel.name,
            question.text
        );
        assert!(question.answers.len() <= 12);
        let mut reply = Reply::NoneOfThese;
        for number in 1..=question.tries() {
            if number > 1 {
                guide.show_try(number).unwrap();
            }
            let photo = card.borrow_mut().look_at_trial();
            looks += 1;
            if reply == Reply::NoneOfThese {
                reply = observer::reply(&question, number, &photo);
            }
            if reply != Reply::NoneOfThese && !panel.watches_every_try {
                break;
            }
        }
        if let Some(finding) = guide.reply(reply).unwrap() {
            break finding;
        }
    };
    let (name, questions, command) = (&panel.name, topics.len(), finding.command());
    println!("{name}: {questions} questions, {looks} patterns: {command}");
    assert_eq!(
        finding.settings().text(&table::DRIVER),
        panel.apparent_driver()
    );
    card.borrow_mut().assert_exact_after_power_cut(panel);
}

/// On every core, and to the end though some fail.
fn find_all(panels: &[Unknown]) {
    let (waiting, failed) = (Mutex::new(panels.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().next();
    let work = || {
        let fails = |panel: &&Unknown| panic::catch_unwind(|| find(panel)).is_err();
        for panel in iter::from_fn(next).filter(fails) {
            failed.lock().unwrap().push(&panel.name);
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(work);
        }
    });
    let failed = failed.into_inner().unwrap();
    assert!(failed.is_empty(), "not found: {failed:#?}");
}

fn preset(name: &str) -> Unknown {
    Unknown::of_preset(Preset::named(name).unwrap())
}

#[test]
fn an_inverted_outdoor_panel_with_shifted_rows_and_swapped_colours_is_found() {
    let parts = "panel.inverted=on panel.addressing=3 j3.order=GBR";
    find(&preset("p10-32x16-outdoor").with(parts));
}

#[test]
#[ignore = "takes minutes: make test-guide"]
fn every_preset_is_found() {
    let panels = PRESETS.iter().filter(|preset| preset.is_panel());
    find_all(&Vec::from_iter(panels.map(Unknown::of_preset)));
}

#[test]
#[ignore = "takes minutes: make test-guide"]
fn random_panels_are_found() {
    let round: u64 =
        std::env::var("SEED").map_or(1, |seed| seed.parse().expect("SEED is a number"));
    let seeds = round * RANDOM_PANELS..(round + 1) * RANDOM_PANELS;
    find_all(&Vec::from_iter(seeds.map(Unknown::random)));
}

#[test]
#[ignore = "takes a minute: make test-guide"]
fn a_plain_panel_that_is_taken_for_dark_keeps_the_cap_under_every_driver() {
    for rows in ["panel.addressing=0", "panel.addressing=5"] {
        // Self-PWM frames light a plain panel, and the quick timers would send far more of them.
        let panel = preset("32x16").with(rows);
        let gateware = Gateware::Shipped(panel.profile());
        let card = RefCell::new(SimulatedCard::running(gateware, &panel));
        let mut guide = Guide::start(Shared(&card)).unwrap();
        let nothing = *guide.question().numbers().end();
        guide.reply(Reply::Number(nothing)).unwrap();
        let mut drivers = 0;
        while guide.question().topic == Topic::Driver {
            for number in guide.question().numbers() {
                guide.show_try(number).unwrap();
                card.borrow_mut().look_at_trial();
                drivers += 1;
            }
            guide.reply(Reply::NoneOfThese).unwrap();
        }
        assert_eq!(drivers, 11);
    }
}
