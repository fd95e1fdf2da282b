//! The panel guide, for one card at a time. It has the display until it ends or is left alone.

use std::{
    sync::{Arc, Weak},
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;
use glow75_protocol::settings::{Setting, Settings};
use parking_lot::Mutex;

use super::{
    cards::Remote,
    display::{Display, Loan},
};
use crate::{
    Picture, Size,
    guide::{Bench, Finding, Guide, Question, Reply},
};

/// How long a guide waits for a request before it restores the old settings.
pub(super) const PATIENCE: Duration = Duration::from_secs(10 * 60);
const CHECKS_PER_PATIENCE: u32 = 60;

/// Why a request has failed.
#[derive(Debug)]
pub(super) enum Refusal {
    /// It does not suit the guide as that is now.
    OutOfTurn(&'static str),
    BadReply(anyhow::Error),
    /// The card has failed, which ends the guide.
    Card(anyhow::Error),
}

/// Where the guide stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub card: usize,
    /// Differs for each question that this server has asked, so that no reply reaches the wrong one.
    pub turn: u64,
    pub number: usize,
}

struct Session<B: Bench> {
    // Dropped in this order, so that pictures come back only after the settings.
    guide: Guide<B>,
    _loan: Loan,
    place: Place,
    used_at: Instant,
}

pub(super) struct Guiding<B: Bench = Arc<Remote>> {
    display: Arc<Display>,
    /// Locked while the card is asked.
    session: Mutex<Option<Session<B>>>,
    /// The latest place and its question, kept apart so that reading them never waits for the card.
    latest: Mutex<Option<(Place, Question)>>,
}

impl<B: Bench + Send + 'static> Guiding<B> {
    pub fn new(display: Arc<Display>, patience: Duration) -> Arc<Self> {
        let guiding = Arc::new(Self {
            display,
            session: Mutex::default(),
            latest: Mutex::default(),
        });
        let for_thread = Arc::downgrade(&guiding);
        thread::spawn(move || Self::watch(&for_thread, patience));
        guiding
    }

    /// `None` unless a guide is under way.
    pub fn present(&self) -> Option<(Place, Question)> {
        self.latest
            .lock()
            .clone()
            .filter(|_| self.display.is_lent())
    }

    pub fn start(&self, card: usize, bench: B) -> Result<(), Refusal> {
        let mut slot = self.session.lock();
        if slot.is_some() {
            return Err(Refusal::OutOfTurn("a guide is under way\nLeave it first."));
        }
        let loan = self.display.lend();
        let session = slot.insert(Session {
            guide: Guide::start(bench).map_err(Refusal::Card)?,
            _loan: loan,
            place: Place {
                card,
                turn: 0,
                number: 0,
            },
            used_at: Instant::now(),
        });
        self.publish(session);
        Ok(())
    }

    pub fn reply(&self, turn: u64, reply: Reply) -> Result<Option<Finding>, Refusal> {
        let mut slot = self.session.lock();
        let session = Self::at(&mut slot, turn)?;
        session.guide.check(reply).map_err(Refusal::BadReply)?;
        let outcome = session.guide.reply(reply);
        match outcome {
            Ok(None) => self.publish(session),
            _ => *slot = None,
        }
        outcome.map_err(Refusal::Card)
    }

    pub fn show_try(&self, turn: u64, number: usize) -> Result<(), Refusal> {
        let mut slot = self.session.lock();
        let guide = &mut Self::at(&mut slot, turn)?.guide;
        guide.check_try(number).map_err(Refusal::BadReply)?;
        let outcome = guide.show_try(number);
        outcome.inspect_err(|_| *slot = None).map_err(Refusal::Card)
    }

    pub fn leave(&self) -> Result<()> {
        let mut slot = self.session.lock();
        slot.take().map_or(Ok(()), |session| session.guide.leave())
    }

    fn at(slot: &mut Option<Session<B>>, turn: u64) -> Result<&mut Session<B>, Refusal> {
        let session = slot
            .as_mut()
            .ok_or(Refusal::OutOfTurn("no guide is under way\nStart one."))?;
        if session.place.turn != turn {
            return Err(Refusal::OutOfTurn(
                "the guide is at another question by now\nRead that one.",
            ));
        }
        session.used_at = Instant::now();
        Ok(session)
    }

    fn publish(&self, session: &mut Session<B>) {
        let mut latest = self.latest.lock();
        session.place.turn = latest.as_ref().map_or(1, |(place, _)| place.turn + 1);
        session.place.number = session.guide.number();
        *latest = Some((session.place, session.guide.question().clone()));
    }

    fn watch(guiding: &Weak<Self>, patience: Duration) {
        while let Some(guiding) = guiding.upgrade() {
            let mut slot = guiding.session.lock();
            if (slot.take_if(|session| session.used_at.elapsed() >= patience)).is_some() {
                log::info!("the panel guide was left alone, and has ended");
            }
            drop(slot);
            drop(guiding);
            thread::sleep(patience / CHECKS_PER_PATIENCE);
        }
    }
}

impl Bench for Arc<Remote> {
    fn settings(&mut self) -> Result<Settings> {
        self.card.lock().settings()
    }

    fn set(&mut self, values: &[(&Setting, String)]) -> Result<()> {
        self.change(values).map(drop)
    }

    fn show(&mut self, picture: &Picture) -> Result<()> {
        self.card.lock().show(picture)
    }

    fn clear(&mut self, canvas: Size) -> Result<()> {
        self.card.lock().clear(canvas)
    }

    fn save(&mut self) -> Result<()> {
        self.card.lock().save()
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;
    use crate::{Preview, guide::tests::Ideal};

    #[test]
    fn a_guide_that_is_left_alone_restores_the_settings_and_returns_the_display() {
        let display = Display::new(Box::new(Preview::new(
            std::io::sink(),
            Size::new(1, 1),
            1,
            1,
        )));
        let patience = Duration::from_millis(300);
        let guiding = Guiding::new(Arc::clone(&display), patience);
        let old = Settings::defaults(Profile::Cube);
        let (card, started) = (Ideal::new(old.clone()), Instant::now());
        guiding.start(0, card.clone()).unwrap();
        while display.is_lent() {
            assert!(started.elapsed() < Duration::from_secs(20));
            thread::sleep(Duration::from_millis(10));
        }
        assert!(started.elapsed() >= patience);
        assert!(guiding.present().is_none());
        assert_eq!(card.0.lock().settings, old);
    }
}
