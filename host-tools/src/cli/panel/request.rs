//! Applies what a command line of `glow75 panel` says of the panels: presets, values and flags.

use anyhow::{Context, Result, ensure};
use glow75_protocol::settings::{Rule, Setting, Settings, table};

use super::{Args, presets::Choice};
use crate::control::{
    Tiling,
    settings::{self, set_if_other},
};

/// What a command line has asked for by name.
#[derive(Default)]
pub(super) struct Named {
    pub settings: Vec<Setting>,
    pub panel_preset: bool,
    pub timing_preset: bool,
    pub tiling: Option<Tiling>,
    /// No preset has given the height a scan since it changed.
    has_new_height: bool,
}

impl Named {
    /// Makes a change that gives way to the values that were named.
    pub fn give_way(
        &self,
        new: &mut Settings,
        change: impl FnOnce(&mut Settings) -> Result<()>,
    ) -> Result<()> {
        let by_hand = new.clone();
        change(new)?;
        (self.settings.iter())
            .try_for_each(|setting| set_if_other(new, setting, &by_hand.text(setting)))
    }

    fn take_preset(&mut self, name: &str, new: &mut Settings) -> Result<()> {
        let choice = Choice::named(name)?;
        choice.apply(new)?;
        self.panel_preset |= choice.preset.is_panel();
        self.timing_preset |= !choice.preset.is_panel();
        self.has_new_height &= !choice.preset.is_panel();
        self.tiling = choice.tiling.or(self.tiling);
        Ok(())
    }

    fn take_value(&mut self, setting: &Setting, value: &str, new: &mut Settings) -> Result<()> {
        let height = new.number(&table::PANEL_HEIGHT);
        match *setting == table::PANEL_SCAN {
            true => new.set(setting, value.trim_start_matches("1/"))?,
            false => new.set(setting, value)?,
        }
        self.has_new_height |= new.number(&table::PANEL_HEIGHT) != height;
        self.settings.push(*setting);
        Ok(())
    }
}

impl Args {
    /// Applies the presets and single values in turn, then the flags that stand for values, and last
    /// those of rpi-rgb-led-matrix, for what nothing else has named.
    pub(super) fn take_panels(&self, new: &mut Settings) -> Result<Named> {
        let mut named = Named::default();
        let is_panel_preset =
            |word: &String| Choice::named(word).is_ok_and(|it| it.preset.is_panel());
        let is_whole = self.rpi.gives_size() && !self.words.iter().any(is_panel_preset);
        if is_whole {
            self.rpi.start_afresh(new)?;
            named.panel_preset = true;
        }
        for word in self.words.iter().cloned().chain(self.flags_as_words()) {
            match word.split_once('=') {
                Some((name, value)) => named.take_value(setting_named(name)?, value, new)?,
                None => named.take_preset(&word, new)?,
            }
        }
        let own = named.settings.clone();
        for (setting, value) in self.rpi.values()? {
            // A card that lacks a setting still takes a flag that asks for its default.
            let is_idle = !new.has(setting) && set_if_other(new, setting, &value).is_ok();
            if !own.contains(setting) && !is_idle {
                named.take_value(setting, &value, new)?;
            }
        }
        if self.rpi.names_multiplexing() {
            named.give_way(new, |new| self.rpi.multiplex(new))?;
            named.settings.push(table::PANEL_SCAN);
        } else if named.has_new_height && !named.settings.contains(&table::PANEL_SCAN) {
            follow_height(new)?;
        }
        named.tiling = self.rpi.stack(is_whole, new.profile())?.or(named.tiling);
        Ok(named)
    }

    fn flags_as_words(&self) -> impl Iterator<Item = String> {
        let flags = [
            ("width", &self.width),
            ("height", &self.height),
            ("scan", &self.scan),
            ("chain", &self.chain),
            ("rows", &self.rows),
            ("fold", &self.fold),
            ("fed_row", &self.fed_row),
        ];
        (flags.into_iter()).filter_map(|(name, value)| Some(format!("{name}={}", value.as_ref()?)))
    }
}

/// Gives the panels the scan of an indoor panel, whose data lines each light one row at a time.
fn follow_height(new: &mut Settings) -> Result<()> {
    let height = new.number(&table::PANEL_HEIGHT);
    let scan = match new.text(&table::DATA_LINES).as_str() {
        "both" => height / 2,
        _ => height,
    };
    new.set(&table::PANEL_SCAN, &scan.to_string())
        .context("that height needs --scan too")?;
    let conflict = new.check_write(&[&table::ADDRESSING], None).err();
    ensure!(
        conflict.is_none_or(|conflict| conflict.rule != Rule::AddressingReachesScan),
        "a height of {height} means 1/{scan} scan, and addressing type {} does not reach that many rows\n\
         Give addressing=5, 3 or 1 for rows on a shift register, or an outdoor panel's --scan.",
        new.text(&table::ADDRESSING)
    );
    Ok(())
}

fn setting_named(name: &str) -> Result<&'static Setting> {
    let short = ["panel", "timing"]
        .iter()
        .find_map(|group| settings::named(&format!("{group}.{name}")).ok());
    let setting = short.map_or_else(|| settings::named(name), Ok)?;
    ensure!(
        setting.traits.per_profile,
        "{} is not about panels\nChange it with `glow75 config set`.",
        setting.name
    );
    Ok(setting)
}
