//! The engine against an ideal panel of plain chips and binary rows. `sim/tests/guide` has the others.

use std::{collections::BTreeSet, sync::Arc};

use glow75_protocol::{
    Profile,
    settings::{MULTIPLEX_MAPS, Wiring},
};
use parking_lot::Mutex;

use super::*;
use crate::{Picture, Rgb};

pub(crate) struct State {
    pub settings: Settings,
    pub saved: Option<Settings>,
    picture: Picture,
    /// The settings after each request.
    history: Vec<Settings>,
    takes_pictures: bool,
}

/// A card that keeps the rule of `panel.confirmed`.
#[derive(Clone)]
pub(crate) struct Ideal(pub Arc<Mutex<State>>);

impl Ideal {
    pub fn new(settings: Settings) -> Self {
        Self(Arc::new(Mutex::new(State {
            settings,
            saved: None,
            picture: Picture::default(),
            history: Vec::new(),
            takes_pictures: true,
        })))
    }

    /// What a panel that `truth` describes shows: it keeps the last clocks of each line.
    fn light(&self, truth: &Settings) -> Picture {
        let card = self.0.lock();
        let [sent, real] = [&card.settings, truth].map(|panel| Wiring::of(panel).unwrap());
        let [sent_scan, scan] = [&card.settings, truth].map(|of| of.number(&table::PANEL_SCAN));
        let mut light = Picture::black(crate::control::port_size(truth));
        for half in 0..real.halves().min(sent.halves()) {
            for row in 0..scan.min(sent_scan) {
                for clock in 0..real.clocks() {
                    let (x, y) = sent.pixel(half, row, sent.clocks() - real.clocks() + clock);
                    let colour = card.picture.get(x as usize, y as usize);
                    let (x, y) = real.pixel(half, row, clock);
                    light.set(x as usize, y as usize, colour);
                }
            }
        }
        light
    }
}

impl Bench for Ideal {
    fn settings(&mut self) -> Result<Settings> {
        Ok(self.0.lock().settings.clone())
    }

    fn set(&mut self, values: &[(&Setting, String)]) -> Result<()> {
        let mut card = self.0.lock();
        let mut new = card.settings.clone();
        for (setting, value) in values {
            new.set(setting, value)?;
        }
        new.check()?;
        let changed = new.changed_from(&card.settings);
        if changed.iter().any(|one| one.traits.needs_confirming) {
            new.set(&table::CONFIRMED, "off")?;
        }
        card.history.push(new.clone());
        card.settings = new;
        Ok(())
    }

    fn show(&mut self, picture: &Picture) -> Result<()> {
        let mut card = self.0.lock();
        ensure!(card.takes_pictures, "this host is forbidden");
        assert_eq!(picture.size(), canvas(&card.settings));
        card.picture = picture.clone();
        Ok(())
    }

    fn clear(&mut self, canvas: Size) -> Result<()> {
        self.show(&Picture::black(canvas))
    }

    fn save(&mut self) -> Result<()> {
        let mut card = self.0.lock();
        card.saved = Some(card.settings.clone());
        Ok(())
    }
}

fn changed(profile: Profile, changes: &str) -> Settings {
    let mut settings = Settings::defaults(profile);
    for (name, value) in changes
        .split_whitespace()
        .filter_map(|one| one.split_once('='))
    {
        settings.set(table::named(name).unwrap(), value).unwrap();
    }
    settings
}

fn reply_to(question: &Question, light: &Picture) -> Reply {
    let lit = || light.bytes().chunks(3).filter(|led| *led != Rgb::BLACK.0);
    Reply::Number(match question.topic {
        Topic::Light | Topic::RowType => 1,
        Topic::Line => BTreeSet::from_iter(lit()).len(),
        Topic::Scan => lit().count(),
        _ => match (question.answers.iter()).position(|answer| answer.drawing == *light) {
            Some(place) => place + 1,
            None => return Reply::NoneOfThese,
        },
    })
}

/// Returns the finding, and the number of the last question.
fn search(card: &Ideal, truth: &Settings) -> (Finding, usize) {
    let mut guide = Guide::start(card.clone()).unwrap();
    for _ in 0..20 {
        let reply = reply_to(guide.question(), &card.light(truth));
        if let Some(finding) = guide.reply(reply).unwrap() {
            return (finding, guide.number());
        }
    }
    panic!("the questions go on without end");
}

fn way(settings: &Settings) -> Vec<(u32, u32)> {
    let wiring = Wiring::of(settings).unwrap();
    (0..wiring.clocks())
        .map(|clock| wiring.pixel(0, 0, clock))
        .collect()
}

#[test]
fn each_of_the_22_maps_is_found() {
    for map in MULTIPLEX_MAPS {
        let (width, height) = map.usual_size_px;
        let size = format!("panel.width={width} panel.height={height}");
        let mut truth = changed(Profile::Cube, &size);
        map.apply(&mut truth).unwrap();
        let (finding, questions) = search(&Ideal::new(changed(Profile::Cube, "")), &truth);
        assert_eq!(way(finding.settings()), way(&truth), "map {}", map.number);
        // Finding the rarest driver takes three more.
        assert!(questions <= 12, "map {}: {questions}", map.number);
    }
}

#[test]
fn the_cap_holds_until_the_last_answer_and_only_the_panels_settings_are_saved() {
    let others = "brightness=90 idle=black ddp.enabled=off light.blue=200 name=Hall";
    let card = Ideal::new(changed(Profile::Quad, others));
    let panel = "panel.width=32 panel.height=32 panel.scan=16";
    let (finding, _) = search(&card, &changed(Profile::Quad, panel));
    assert_eq!(finding.command(), "glow75 panel 32x32");

    let grid = "canvas.width=64 canvas.height=64 j2.x=32 j3.y=32 j4.x=32 j4.y=32";
    let expected = changed(Profile::Quad, &format!("{others} {panel} {grid}"));
    let card = card.0.lock();
    assert_eq!(card.saved.as_ref(), Some(&expected));
    assert_eq!(card.settings, expected);
    let (_, trials) = card.history.split_last().unwrap();
    for trial in trials {
        assert_eq!(trial.text(&table::CONFIRMED), "off");
        assert!(trial.number(&table::BRIGHTNESS) <= 4);
    }
}

#[test]
fn every_driver_is_tried_and_self_pwm_only_with_12_bits_and_on_a_dark_panel() {
    let drivers_after = |first_reply| {
        let card = Ideal::new(changed(Profile::Cube, "panel.white_bits=16"));
        let mut guide = Guide::start(card.clone()).unwrap();
        guide.reply(Reply::Number(first_reply)).unwrap();
        for _ in 0..3 {
            (1..=guide.question().tries()).for_each(|number| guide.show_try(number).unwrap());
            drop(guide.reply(Reply::NoneOfThese));
        }
        assert_eq!(guide.question().topic, Topic::Advice);
        let trials = card.0.lock().history.clone();
        assert!(
            trials
                .iter()
                .all(|trial| trial.text(&table::WHITE_BITS) == "12")
        );
        BTreeSet::from_iter(trials.iter().map(|trial| trial.number(&table::DRIVER)))
    };
    let (whole_rows, nothing) = (2, 3);
    assert_eq!(drivers_after(nothing), table::DRIVER.range().collect());
    assert_eq!(drivers_after(whole_rows), [0, 1, 2, 3, 11].into());
}

#[test]
fn leaving_dropping_and_failing_all_restore_the_old_settings() {
    let old = "panel.addressing=5 panel.driver=icn2053 j3.order=BGR j2.rotation=90 ddp.enabled=off";
    for old in [old, "panel.confirmed=off brightness=2"] {
        let old = changed(Profile::Cube, old);
        let card = Ideal::new(old.clone());
        let is_restored = || card.0.lock().settings == old;
        let guide = Guide::start(card.clone()).unwrap();
        assert!(!is_restored());
        guide.leave().unwrap();
        assert!(is_restored());
        assert_eq!(card.0.lock().picture, Picture::black(canvas(&old)));

        drop(Guide::start(card.clone()).unwrap());
        assert!(is_restored());

        card.0.lock().takes_pictures = false;
        let refusal = Guide::start(card.clone()).err().unwrap();
        assert_eq!(refusal.to_string(), "this host is forbidden");
        assert!(is_restored() && card.0.lock().saved.is_none());
    }
}

#[test]
fn a_wrong_reply_changes_nothing_and_a_dead_end_has_a_way_back() {
    let card = Ideal::new(changed(Profile::Cube, ""));
    let mut guide = Guide::start(card.clone()).unwrap();
    let refusal = |guide: &mut Guide<Ideal>, reply| guide.reply(reply).unwrap_err().to_string();
    assert_eq!(
        refusal(&mut guide, Reply::Back),
        "this is the first question"
    );
    assert_eq!(
        refusal(&mut guide, Reply::Number(0)),
        "this question takes 1 to 3, not 0"
    );
    let first = (guide.question().clone(), card.0.lock().picture.clone());

    guide.reply(Reply::Number(1)).unwrap();
    assert!(guide.show_try(7).unwrap_err().to_string().contains("has 6"));
    guide.reply(Reply::NoneOfThese).unwrap();
    assert!(guide.question().hint.contains("ribbon"));
    assert!(refusal(&mut guide, Reply::Number(1)).contains("go back or leave"));
    guide.reply(Reply::Back).unwrap();
    guide.reply(Reply::Back).unwrap();
    assert_eq!(
        (guide.question().clone(), card.0.lock().picture.clone()),
        first
    );
}

#[test]
fn a_card_that_is_older_or_newer_is_left_alone() {
    let mut words = Settings::defaults(Profile::Cube).words().to_vec();
    words[table::DRIVER.words().start] = 99;
    for (words, advice) in [
        (&words[..table::FORMAT_1_WORDS], "Update the gateware"),
        (&words[..], "Update glow75"),
    ] {
        let card = Ideal::new(Settings::from_words(Profile::Cube, words));
        let refusal = format!("{:#}", Guide::start(card.clone()).err().unwrap());
        assert!(refusal.contains(advice), "{refusal}");
        assert!(card.0.lock().history.is_empty());
    }
}
