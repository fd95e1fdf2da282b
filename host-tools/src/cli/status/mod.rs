//! `glow75 status`.

mod answers;
mod build;
mod jacks;
mod text;
mod universes;

use std::{thread, time::Duration};

use anyhow::Result;
use console::Term;
use serde_json::Value;

use super::{
    each_card::{gather, on_all},
    target::Target,
    terminal::print,
};
use answers::Answers;
use text::{in_brief, in_full};

const WATCH_INTERVAL: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print again every second, until Ctrl-C
    #[arg(long, short)]
    watch: bool,
    /// Set the counters to zero first
    #[arg(long)]
    clear: bool,
    /// Print JSON on one line: an object, or for a layout a list of them
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, target: &Target) -> Result<()> {
        if self.clear {
            target.for_each_card(|card| card.clear_counters())?;
        }
        let mut cards = target.cards()?;
        let mut has_answered = false;
        loop {
            let (answers, verdict) = gather(on_all(&mut cards, Answers::of));
            if self.watch && !self.json && Term::stdout().is_term() {
                Term::stdout().clear_screen()?;
            }
            match &answers[..] {
                [] => {}
                [only] if self.json && target.layout.is_none() => print(only.to_json())?,
                _ if self.json => print(answers.iter().map(Answers::to_json).collect::<Value>())?,
                [only] if cards.len() == 1 => print(in_full(only))?,
                _ => print(in_brief(&answers))?,
            }
            has_answered |= !answers.is_empty();
            if !self.watch || !has_answered {
                return verdict;
            }
            if let Err(error) = verdict {
                log::warn!("{error:#}");
            }
            thread::sleep(WATCH_INTERVAL);
        }
    }
}
