//! `glow75 update`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use parking_lot::Mutex;
use serde_json::Value;

use super::{
    each_card::on_all,
    target::Target,
    terminal::{self, print},
};
use crate::{
    control::Card,
    update::{self, Installed, Progress, Update},
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The bitstream for the card's revision and profile, such as glow75-8.x-wall.bit
    #[arg(value_name = "FILE.bit")]
    file: PathBuf,
    /// Take a file of another profile than the card's, which resets its panel settings
    #[arg(long)]
    change_profile: bool,
    /// Print JSON on one line: an object, or for a layout a list of them
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, target: &Target) -> Result<()> {
        let image = update::load(&self.file)?;
        let update = Update::to(&image).may_change_profile(self.change_profile);
        let mut cards = target.cards_by_any_name()?;
        let bar = Bar::new(&cards);
        let mut outcomes = on_all(&mut cards, |card| {
            let outcome = update.run(&*card, |progress| bar.show(card, Some(progress)));
            bar.show(card, None);
            outcome
        });
        terminal::clear_progress();
        if let Some(Err(error)) = outcomes.pop_if(|only| cards.len() == 1 && only.is_err()) {
            return Err(error);
        }
        let mut updated = Vec::new();
        for (card, outcome) in cards.iter().zip(outcomes) {
            match outcome {
                Ok(installed) => updated.push((card, installed)),
                Err(error) => log::warn!("{error:#}"),
            }
        }
        match &updated[..] {
            [only] if self.json && target.layout.is_none() => print(to_json(only))?,
            all if self.json => print(all.iter().map(to_json).collect::<Value>())?,
            all => tell(all)?,
        }
        let failed = cards.len() - updated.len();
        ensure!(failed == 0, "{failed} of {} cards failed", cards.len());
        Ok(())
    }
}

fn to_json((card, installed): &(&Card, Installed)) -> Value {
    let mut object = installed.to_json();
    object["address"] = card.address().map(|(ip, _)| ip.to_string()).into();
    object
}

fn tell(updated: &[(&Card, Installed)]) -> Result<()> {
    for (card, installed) in updated {
        print(format!("{card} {installed}.").replacen("the", "The", 1))?;
    }
    match updated
        .iter()
        .filter(|(_, it)| it.needs_power_cycle)
        .count()
    {
        0 => Ok(()),
        1 if updated.len() == 1 => print("Switch the card off and on to start it."),
        _ => print("Switch the cards off and on to start it."),
    }
}

/// One bar for all cards, which follows the slowest of those that have not ended.
struct Bar(Mutex<Vec<(String, Option<Progress>)>>);

impl Bar {
    fn new(cards: &[Card]) -> Self {
        let start = |card: &Card| (card.to_string(), Some(Progress::default()));
        Self(Mutex::new(cards.iter().map(start).collect()))
    }

    fn show(&self, card: &Card, progress: Option<Progress>) {
        let (mut cards, name) = (self.0.lock(), card.to_string());
        let entries = cards.iter_mut().filter(|(other, _)| *other == name);
        entries.for_each(|entry| entry.1 = progress);
        let running = cards.iter().filter_map(|&(_, progress)| progress);
        if let Some(slowest) = running.min_by_key(|progress| progress.percent) {
            terminal::show_percent(slowest.percent, slowest.step);
        }
    }
}
