//! Finds a panel's settings by showing patterns and asking what they look like. See docs/guide.md.
//!
//! ```no_run
//! use glow75::control::Card;
//! use glow75::guide::{Guide, Question, Reply};
//! # fn ask(_: &Question) -> Reply { Reply::Back }
//!
//! let mut guide = Guide::start(Card::at("192.0.2.50".parse()?)?)?;
//! let finding = loop {
//!     if let Some(finding) = guide.reply(ask(guide.question()))? {
//!         break finding;
//!     }
//! };
//! println!("{}", finding.command());
//! # anyhow::Ok(())
//! ```

mod bench;
mod finding;
mod guess;
mod page;
mod question;
mod steps;
#[cfg(test)]
pub(crate) mod tests;

use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use glow75_protocol::settings::{Setting, Settings, UNCONFIRMED_BRIGHTNESS, table};

pub use bench::Bench;
pub use finding::Finding;
pub(crate) use question::letters;
pub use question::{Answer, Form, Question, Reply, Topic};

use crate::Size;
use guess::Guess;
use page::{Next, Page};

/// How long each try of a [`Form::Tries`] should stay on the panel.
pub const TRY_TIME: Duration = Duration::from_secs(3);

/// A search in progress, which has the card to itself. Dropping it restores the old settings.
///
/// The brightness is capped from the start until the last question is answered with yes.
pub struct Guide<B: Bench> {
    bench: B,
    old: Settings,
    /// The questions so far, for the way back. Never empty.
    pages: Vec<Page>,
    is_over: bool,
}

impl<B: Bench> Guide<B> {
    /// Shows the first question's pattern.
    pub fn start(mut bench: B) -> Result<Self> {
        let old = bench.settings()?;
        let borrowed = guess::borrowed(old.profile());
        old.require(&borrowed)
            .context("the guide cannot try every panel")?;
        if let Some(unknown) = borrowed.iter().find(|setting| !old.knows_value(setting)) {
            bail!(
                "the card's {} is newer than this program, which could not restore it\nUpdate glow75.",
                unknown.name
            );
        }
        let mut guide = Self {
            pages: vec![steps::first(&Guess::first(&old))],
            bench,
            old,
            is_over: false,
        };
        guide.show_try(1)?;
        Ok(guide)
    }

    pub fn question(&self) -> &Question {
        &self.page().question
    }

    /// The present question's place among those that have led to it, from 1.
    pub fn number(&self) -> usize {
        self.pages.len()
    }

    /// Fails, with what the question does take, unless [`Guide::reply`] can follow `reply`.
    pub fn check(&self, reply: Reply) -> Result<()> {
        match reply {
            Reply::Back => ensure!(self.number() > 1, "this is the first question"),
            _ => drop(self.page().next(reply)?),
        }
        Ok(())
    }

    /// Fails unless the present question has a try of this number.
    pub fn check_try(&self, number: usize) -> Result<()> {
        self.page().trial(number).map(drop)
    }

    /// Shows one of the present question's [tries](Question::tries), counted from 1.
    pub fn show_try(&mut self, number: usize) -> Result<()> {
        ensure!(!self.is_over, "the guide is over");
        let trial = self.page().trial(number)?;
        let (settings, picture) = (trial.settings(), trial.picture.clone());
        self.set_dark(&settings)?;
        self.bench.show(&picture)?;
        self.bench.set(&[
            (&table::BRIGHTNESS, UNCONFIRMED_BRIGHTNESS.to_string()),
            (&table::CONFIRMED, "off".into()),
        ])
    }

    /// Goes on to the next question and shows its first try, or saves what the user has confirmed.
    pub fn reply(&mut self, reply: Reply) -> Result<Option<Finding>> {
        ensure!(!self.is_over, "the guide is over");
        self.check(reply)?;
        if reply == Reply::Back {
            self.pages.pop();
        } else {
            match self.page().next(reply)? {
                Next::Ask(page) => self.pages.push(page()),
                Next::Save(guess) => return self.save(Finding::new(&self.old, guess)).map(Some),
            }
        }
        if self.question().tries() > 0 {
            self.show_try(1)?;
        }
        Ok(None)
    }

    /// As dropping it, but says whether the old settings are back.
    pub fn leave(mut self) -> Result<()> {
        self.restore()
    }

    fn page(&self) -> &Page {
        self.pages.last().expect("the first page stays")
    }

    fn save(&mut self, finding: Finding) -> Result<Finding> {
        self.hand_back(finding.settings())?;
        self.is_over = true;
        self.bench
            .save()
            .with_context(|| format!("`{}` is in force, but not saved", finding.command()))?;
        Ok(finding)
    }

    fn restore(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.is_over, true) {
            return Ok(());
        }
        self.hand_back(&self.old.clone()).map_err(|error| {
            anyhow!(
                "cannot restore the old settings: {error:#}\n\
                 The guide has saved nothing, so `glow75 restart` brings back those in the flash."
            )
        })
    }

    /// Leaves the card with `settings`, and with no pattern to show at their brightness.
    fn hand_back(&mut self, settings: &Settings) -> Result<()> {
        let mut receiving = settings.clone();
        receiving.set(&table::DDP_ENABLED, "on")?;
        self.set_dark(&receiving)?;
        // A card that takes no pictures has no pattern either, and must still get its settings.
        if let Err(error) = self.bench.clear(canvas(settings)) {
            log::debug!("cannot clear the guide's pattern: {error:#}");
        }
        // A card takes no confirmation along with a new scan, hence a request of its own.
        self.bench.set(&values(settings))
    }

    /// In the dark, the picture from before cannot show under settings that it is not meant for.
    fn set_dark(&mut self, settings: &Settings) -> Result<()> {
        let mut dark = settings.clone();
        dark.set(&table::BRIGHTNESS, "0")?;
        dark.set(&table::CONFIRMED, "off")?;
        self.bench.set(&values(&dark))
    }
}

impl<B: Bench> Drop for Guide<B> {
    fn drop(&mut self) {
        if let Err(error) = self.restore() {
            log::warn!("{error:#}");
        }
    }
}

/// All that the guide borrows, whether changed or not: the card may have restarted meanwhile.
fn values(settings: &Settings) -> Vec<(&'static Setting, String)> {
    let borrowed = guess::borrowed(settings.profile()).into_iter();
    borrowed
        .map(|setting| (setting, settings.text(setting)))
        .collect()
}

fn canvas(settings: &Settings) -> Size {
    let side = |setting| settings.number(setting) as usize;
    Size::new(side(&table::CANVAS_WIDTH), side(&table::CANVAS_HEIGHT))
}
