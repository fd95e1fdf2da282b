//! What an update needs of the way to a card.

use std::{fmt, thread, time::Duration};

use anyhow::Result;
use glow75_protocol::control::{Action, Reply};

use crate::{Mac, control::Card};

/// A card that answers requests, and prints as its name: "the card at 192.0.2.50".
pub trait Connection: fmt::Display {
    /// Sends a request with the card's key until a reply to it comes, which may be a refusal.
    /// With `mac`, only that card may act on it.
    fn ask(&mut self, mac: Option<Mac>, action: Action) -> Result<Reply>;

    /// Lets the card work for this long.
    fn wait(&mut self, time: Duration) {
        thread::sleep(time);
    }
}

impl Connection for &Card {
    fn ask(&mut self, mac: Option<Mac>, action: Action) -> Result<Reply> {
        self.first_reply(mac, action)
    }
}
