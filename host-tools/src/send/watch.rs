//! Asks the cards how they fare: before the first picture, each second, and after the last.
//!
//! The polls come from a thread of their own, and never hold up a picture.

use std::{
    collections::BTreeSet,
    mem,
    sync::{Arc, Weak},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, bail};
use glow75_protocol::control::Action;
use parking_lot::Mutex;

use super::{cabling, inquiry::Inquiry, observer::Observer, step, stream::Place};
use crate::control::jacks::Trouble;

const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// Replies are read this often between two polls.
const TICKS: u32 = 10;
/// Time for pixels that a request has overtaken to arrive.
const SECOND_LOOK_DELAY: Duration = Duration::from_millis(50);
/// Silent cards beyond this many are counted and not named.
const MOST_NAMES: usize = 4;

pub(super) struct Watch {
    cards: Arc<Mutex<Cards>>,
    /// Apart from the cards, so that reading them never waits for a poll.
    findings: Arc<Mutex<Findings>>,
}

#[derive(Default)]
struct Findings {
    trouble: Option<String>,
    advice: Option<String>,
}

impl Watch {
    /// Fails if a card says that it will refuse the pictures.
    ///
    /// `step_advice` is told if the cards do not change in one instant.
    pub fn begin(observers: Vec<Observer>, step_advice: String, timeout: Duration) -> Result<Self> {
        let places = observers.iter().map(|card| &card.health.stream.place);
        let mut cards = Cards {
            inquiry: Inquiry::new(places, timeout)?,
            observers,
            has_told_of_silence: false,
            has_told_of_dimming: false,
            has_told_of_merging: false,
            told_of_jacks: BTreeSet::new(),
            step_advice,
            findings: Arc::default(),
        };
        cards.ask(Action::ReadStatus, |card| card.is_asked);
        cards.ask(Action::ReadSettings, Observer::has_answered);
        cards.measure_routes();
        cards.check()?;
        let findings = Arc::clone(&cards.findings);
        let cards = Arc::new(Mutex::new(cards));
        let for_thread = Arc::downgrade(&cards);
        thread::spawn(move || poll(&for_thread));
        Ok(Self { cards, findings })
    }

    /// Why a card shows none of the pictures.
    pub fn trouble(&self) -> Option<String> {
        self.findings.lock().trouble.clone()
    }

    pub fn advice(&self) -> Option<String> {
        self.findings.lock().advice.clone()
    }

    pub fn has_foreign_controller(&self) -> bool {
        let cards = self.cards.lock();
        cards.observers.iter().any(Observer::is_foreign_controller)
    }

    /// Has the cards keep their picture. Fails if one that has answered before does not.
    pub fn keep(&self) -> Result<()> {
        let mut cards = self.cards.lock();
        // A Colorlight picture stays unasked.
        let needs_it = |card: &Observer| matches!(card.health.stream.place, Place::Address(_));
        let silent = cards.ask(Action::Keep, needs_it);
        let mut silent = silent.iter().map(|&card| &cards.observers[card]);
        if let Some(card) = silent.find(|card| card.has_answered()) {
            bail!(
                "no reply from {} within {:?}, so the picture may not stay\n\
                 Check its power and its link light.",
                card.name(),
                cards.inquiry.timeout()
            );
        }
        // By now a router on the way has had time to say that the packets were too long for it.
        cards.measure_routes();
        Ok(())
    }

    /// Fails if a card has refused the pictures so far.
    pub fn confirm(&self) -> Result<()> {
        let mut cards = self.cards.lock();
        cards.look_back();
        cards.check()
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let mut cards = self.cards.lock();
        cards.look_back();
        cards.tell_faults();
        cards.tell_of_silence();
    }
}

/// Ends once the watch is gone.
fn poll(cards: &Weak<Mutex<Cards>>) {
    // The first poll has just been made.
    for tick in (0..TICKS).cycle().skip(3) {
        thread::sleep(POLL_INTERVAL / TICKS);
        let Some(cards) = cards.upgrade() else { return };
        cards.lock().tick(tick);
    }
}

struct Cards {
    inquiry: Inquiry,
    observers: Vec<Observer>,
    has_told_of_silence: bool,
    has_told_of_dimming: bool,
    has_told_of_merging: bool,
    told_of_jacks: BTreeSet<Trouble>,
    step_advice: String,
    findings: Arc<Mutex<Findings>>,
}

impl Cards {
    fn tick(&mut self, tick: u32) {
        let observers = &mut self.observers;
        self.inquiry
            .listen(&mut |heard| observers[heard.card].hear(heard));
        match tick {
            0 => {
                self.observers.iter_mut().for_each(Observer::begin_poll);
                self.inquiry.begin_round();
                self.send(Action::ReadStatus, |card| card.is_asked);
                self.measure_routes();
            }
            1 => self.send(Action::ReadSettings, Observer::is_present),
            2 => {
                self.tell_faults();
                self.tell_of_silence();
            }
            _ => {}
        }
    }

    fn numbers_of(&self, is_meant: impl Fn(&Observer) -> bool) -> Vec<usize> {
        (0..self.observers.len())
            .filter(|&card| is_meant(&self.observers[card]))
            .collect()
    }

    fn send(&mut self, action: Action, is_meant: impl Fn(&Observer) -> bool) {
        let (cards, observers) = (self.numbers_of(is_meant), &mut self.observers);
        self.inquiry.send(&action, &cards, &mut |heard| {
            observers[heard.card].hear(heard)
        });
    }

    /// Cards that have never answered get a moment only. Returns those that do not answer now.
    fn ask(&mut self, action: Action, is_meant: impl Fn(&Observer) -> bool) -> Vec<usize> {
        let (timeout, moment) = (self.inquiry.timeout(), self.inquiry.moment());
        let time = |card: &Observer| if card.has_answered() { timeout } else { moment };
        self.ask_within(action, is_meant, time)
    }

    fn ask_within(
        &mut self,
        action: Action,
        is_meant: impl Fn(&Observer) -> bool,
        time: impl Fn(&Observer) -> Duration,
    ) -> Vec<usize> {
        let (cards, observers) = (self.numbers_of(is_meant), &mut self.observers);
        let begin = |card: usize| {
            observers[card].expect_status();
            (card, time(&observers[card]))
        };
        let waiting = cards.into_iter().map(begin).collect();
        self.inquiry.ask(&action, waiting, &mut |heard| {
            observers[heard.card].hear(heard)
        })
    }

    /// Reads the counters that the latest pictures have left.
    fn look_back(&mut self) {
        let moment = self.inquiry.moment();
        if let Some(due) = self.observers.iter().filter_map(Observer::limit_due).max() {
            thread::sleep(due.saturating_duration_since(Instant::now()));
        }
        let has_more = |card: &Observer| {
            card.is_present() && card.has_pictures_since_request() || card.limit_due().is_some()
        };
        self.ask_within(Action::ReadStatus, has_more, |_| moment);
        let is_in_doubt = |card: &Observer| card.losses.is_in_doubt();
        if self.observers.iter().any(is_in_doubt) {
            thread::sleep(SECOND_LOOK_DELAY);
            self.ask_within(Action::ReadStatus, is_in_doubt, |_| moment);
        }
    }

    fn measure_routes(&mut self) {
        self.observers.iter_mut().for_each(Observer::measure_route);
    }

    /// The first refusal is the error. Without one, each fault is a warning.
    fn check(&mut self) -> Result<()> {
        if let Some(refusal) = self.observers.iter_mut().find_map(Observer::take_refusal) {
            bail!(refusal);
        }
        self.tell_faults();
        Ok(())
    }

    fn tell_faults(&mut self) {
        self.observers.iter_mut().for_each(Observer::tell_faults);
        let trouble = self.observers.iter().find_map(Observer::trouble);
        self.findings.lock().trouble = trouble.map(String::from);
        self.tell_of_step();
        self.tell_of_dimming();
        self.tell_of_merging();
        let surveys = self.observers.iter().map(|card| &card.survey);
        cabling::tell(surveys, &mut self.told_of_jacks);
    }

    /// Warns once, though a limit comes and goes with the pictures.
    fn tell_of_dimming(&mut self) {
        if let Some(card) = self.observers.iter().find(|card| card.dimming.is_seen)
            && !mem::replace(&mut self.has_told_of_dimming, true)
        {
            log::warn!(
                "{} dims the picture to keep within its power.limit\n\
                 A lower `glow75 brightness` keeps the light steady. `glow75 status` shows the load.",
                card.name()
            );
        }
    }

    /// Warns once for the whole wall, whose cards all get the same rate.
    fn tell_of_merging(&mut self) {
        if let Some(card) = self.observers.iter().find(|card| card.merging.is_seen)
            && !mem::replace(&mut self.has_told_of_merging, true)
        {
            log::warn!(
                "{} gets pictures faster than it can show them, and skips some as `merged`\n\
                 Use a lower --fps. `glow75 status` tells how many it shows a second.",
                card.name()
            );
        }
    }

    fn tell_of_step(&self) {
        let is_out_of_step =
            step::is_out_of_step(self.observers.iter().filter_map(Observer::for_step));
        let advice = is_out_of_step.then(|| self.step_advice.clone());
        let told = mem::replace(&mut self.findings.lock().advice, advice);
        if is_out_of_step && told.is_none() {
            log::warn!("{}", self.step_advice);
        }
    }

    /// Warns once of the cards that get pictures and have never answered.
    fn tell_of_silence(&mut self) {
        let is_silent = |card: &Observer| {
            let should_answer = card.is_asked && !card.is_foreign_controller();
            should_answer && !card.has_answered() && card.health.sent_pictures() > 0
        };
        let silent = self.numbers_of(is_silent);
        if self.has_told_of_silence || silent.is_empty() {
            return;
        }
        self.has_told_of_silence = true;
        let place = |&card: &usize| self.observers[card].health.stream.place.to_string();
        let mut places: Vec<_> = silent.iter().map(place).collect();
        places.dedup();
        if let more @ 1.. = places.len().saturating_sub(MOST_NAMES) {
            places.truncate(MOST_NAMES);
            places.push(format!("or at {more} more"));
        }
        log::warn!(
            "no card has answered {}, so the pictures may show nowhere\n\
             They are sent all the same, for a card of another make. `glow75 discover` lists the cards in reach.",
            places.join(", ")
        );
    }
}
