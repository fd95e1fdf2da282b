//! The result of a search, as settings and as a command.

use glow75_protocol::settings::{PRESETS, Preset, Setting, Settings, table::*};

use super::guess::{self, Guess};
use crate::control::{Tiling, port_size, settings::panel_word};

/// What the card has saved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    settings: Settings,
    command: String,
}

impl Finding {
    pub(super) fn new(old: &Settings, guess: &Guess) -> Self {
        let found = guess.with(WHITE_BITS, "default").with(CONFIRMED, "on");
        let orders = || guess::ports(old.profile()).map(|port| &port.order);
        let mut settings = old.clone();
        for setting in guess::of_panel().chain(orders()).chain([&CONFIRMED]) {
            let outcome = settings.set(setting, &found.settings().text(setting));
            outcome.expect("a value of the same setting");
        }

        let mut words = fewest_words(&settings);
        let is_worth_naming = |order: &Setting| {
            [old, &settings]
                .iter()
                .any(|card| card.text(order) != "RGB")
        };
        if let Some(order) = orders().find(|order| is_worth_naming(order)) {
            words.push(format!("--led-rgb-sequence={}", settings.text(order)));
        }
        let grid = Tiling::of(old).filter(|_| port_size(old) != port_size(&settings));
        let mut tiled = settings.clone();
        if grid.is_some_and(|grid| grid.apply(&mut tiled).is_ok()) {
            settings = tiled;
        }
        let command = format!("glow75 panel {}", words.join(" "));
        Self { settings, command }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The `glow75 panel` command that sets a card up for the same panel.
    pub fn command(&self) -> &str {
        &self.command
    }
}

/// The nearest preset, and the values in which the panel differs from it.
fn fewest_words(found: &Settings) -> Vec<String> {
    let words_from = |preset: &Preset| {
        let mut start = found.clone();
        preset.apply(&mut start);
        let mut differing = found.changed_from(&start);
        // The command takes a new height to mean a new scan.
        if differing.contains(&&PANEL_HEIGHT) && !differing.contains(&&PANEL_SCAN) {
            differing.push(&PANEL_SCAN);
        }
        let values = differing
            .into_iter()
            .map(|setting| panel_word(found, setting));
        Vec::from_iter([preset.name.to_owned()].into_iter().chain(values))
    };
    // A preset of another size would mislead, so then it is the plainest.
    let has_its_size = |preset: &&Preset| {
        let mut start = found.clone();
        preset.apply(&mut start);
        preset.is_panel() && port_size(&start) == port_size(found)
    };
    let nearest = PRESETS.iter().filter(has_its_size).map(words_from);
    (nearest.min_by_key(Vec::len)).unwrap_or_else(|| words_from(guess::plain_preset()))
}
