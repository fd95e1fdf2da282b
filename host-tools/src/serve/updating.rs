//! Updates of the cards' gateware. Each runs on a thread of its own, and outlasts its request.

use std::{fmt, sync::Arc, thread};

use anyhow::{Result, ensure};
use glow75_protocol::{
    bitstream::Bitstream,
    control::{Action, Reply},
};
use serde_json::{Value, json};

use super::cards::Remote;
use crate::{
    Mac,
    control::Report,
    update::{Connection, Installed, Progress, Update},
};

/// A card's latest update.
pub(super) enum Updating {
    Running(Progress),
    Done(Installed),
    Failed(String),
}

impl Updating {
    pub fn to_json(&self) -> Value {
        match self {
            Self::Running(Progress { step, percent }) => {
                json!({ "state": "running", "step": step.to_string(), "percent": percent })
            }
            Self::Done(installed) => {
                let mut object = installed.to_json();
                object["state"] = "done".into();
                object["message"] = format!("the card {installed}").into();
                object
            }
            Self::Failed(error) => json!({ "state": "failed", "message": error }),
        }
    }

    /// Whether the card has started the new image between these two reports.
    pub fn has_taken_effect(&self, before: &Report, now: &Report) -> bool {
        now.status.uptime_ms < before.status.uptime_ms
            && matches!(self, Self::Done(installed) if now.build == Some(installed.label.build))
    }
}

/// Starts on all of `cards`, or on none if one of them is being updated.
pub(super) fn start(
    cards: &[Arc<Remote>],
    image: Bitstream,
    may_change_profile: bool,
) -> Result<()> {
    let mut all_seen: Vec<_> = cards.iter().map(|remote| remote.seen.lock()).collect();
    for (remote, seen) in cards.iter().zip(&all_seen) {
        ensure!(
            !matches!(seen.update, Some(Updating::Running(_))),
            "the card at {} is being updated\nWait for that to end.",
            remote.address
        );
    }
    for seen in &mut all_seen {
        seen.update = Some(Updating::Running(Progress::default()));
    }
    let image = Arc::new(image);
    for remote in cards {
        let (remote, image) = (Arc::clone(remote), Arc::clone(&image));
        thread::spawn(move || {
            let note = |update| remote.seen.lock().update = Some(update);
            let update = Update::to(&image).may_change_profile(may_change_profile);
            note(
                match update.run(Shared(&remote), |now| note(Updating::Running(now))) {
                    Ok(installed) => Updating::Done(installed),
                    Err(error) => Updating::Failed(format!("{error:#}")),
                },
            );
        });
    }
    Ok(())
}

/// Holds the card for one request at a time, so that its status and the sliders stay alive.
struct Shared<'a>(&'a Remote);

impl Connection for Shared<'_> {
    fn ask(&mut self, mac: Option<Mac>, action: Action) -> Result<Reply> {
        self.0.card.lock().first_reply(mac, action)
    }
}

impl fmt::Display for Shared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the card at {}", self.0.address)
    }
}
