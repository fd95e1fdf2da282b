//! `glow75 serve`: its API, its page in Chromium, and PixelPulse through it.

mod ages;
mod any_case;
mod api;
mod browser;
mod cards;
mod guide;
mod light;
mod page;
mod pixelpulse;
pub mod server;
mod text;
mod update;
mod uploads;
mod virtual_card;

use std::{
    thread,
    time::{Duration, Instant},
};

/// Long enough for the simulated gateware on a busy machine. Only a failing test waits that long.
const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        thread::sleep(Duration::from_millis(30));
    }
}
