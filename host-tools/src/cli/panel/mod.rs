//! `glow75 panel`.

mod figures;
mod guide;
mod presets;
mod registers;
mod request;
mod rpi;
mod supply;
mod timing;

use anyhow::{Result, ensure};
use clap::value_parser;
use glow75_protocol::{
    Profile,
    self_pwm::Chip,
    settings::{Setting, Settings, table},
};

use super::{config::change, target::Target, terminal::print};
use crate::control::{
    Card, Tiling, port_size,
    power::{self, Budget},
};
use registers::Registers;
use request::Named;
pub(super) use rpi::wrap_foreign_flags;
use supply::Supply;

/// What decides how long a line takes to shift, and how many lines there are.
const CHAIN_SHAPE: [Setting; 5] = [
    table::PANEL_WIDTH,
    table::PANEL_HEIGHT,
    table::PANEL_SCAN,
    table::PANEL_CHAIN,
    table::DATA_LINES,
];

#[derive(clap::Args)]
pub(super) struct Args {
    /// Presets and single values, in turn. `panel.` and `timing.` may be left off a name
    #[arg(value_name = "PRESET | NAME=VALUE")]
    words: Vec<String>,
    /// The width of one panel
    #[arg(long, value_name = "PX")]
    width: Option<String>,
    /// The height of one panel. The scan follows it, unless that is given too
    #[arg(long, value_name = "PX")]
    height: Option<String>,
    /// The number of row addresses: 16 for a 1/16 panel
    #[arg(long, value_name = "ROWS")]
    scan: Option<String>,
    /// How many panels are chained on each port
    #[arg(long, value_name = "PANELS")]
    chain: Option<String>,
    /// Fold each port's chain into this many rows of panels
    #[arg(long, value_name = "N")]
    rows: Option<String>,
    /// How those rows hang: all upright (stacked), or every second one upside down (snake)
    #[arg(long, value_name = "stacked|snake")]
    fold: Option<String>,
    /// The row that the card's ribbon goes into, which is upright
    #[arg(long, value_name = "top|bottom")]
    fed_row: Option<String>,
    /// Choose pulse_ns and spread for the chain, also after a timing preset or values set by hand
    #[arg(long, conflicts_with = "list")]
    best_timing: bool,
    /// Use this many ports, and turn the others off
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..))]
    ports: Option<u8>,
    /// Lay the ports out in reading order, with this many in a row
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..))]
    across: Option<u8>,
    #[command(flatten)]
    supply: Supply,
    #[command(flatten)]
    registers: Registers,
    /// Lift the brightness cap, once the picture is right
    #[arg(long)]
    confirm: bool,
    /// Store all settings in the card's flash afterwards
    #[arg(long)]
    save: bool,
    /// Print what would result, and change nothing
    #[arg(long, short = 'n', conflicts_with = "save")]
    dry_run: bool,
    /// Work from the defaults of cube, wall or quad, with no card
    #[arg(long, conflicts_with = "save")]
    profile: Option<Profile>,
    /// List the presets
    #[arg(long, conflicts_with = "words")]
    list: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Find an unknown panel's settings, by answering questions about what it shows
    #[arg(long, conflicts_with_all = guide::OTHER_ARGUMENTS)]
    guide: bool,
    #[command(flatten)]
    rpi: rpi::Flags,
}

impl Args {
    pub fn run(self, target: &Target) -> Result<()> {
        if self.list {
            return presets::list(self.json);
        }
        if self.guide {
            return guide::run(target);
        }
        self.rpi.tell_of_foreign_flags();
        let currents = self.supply.currents()?;
        let mut card = self.profile.is_none().then(|| target.card()).transpose()?;
        let old = match &card {
            Some(card) => card.settings()?,
            None => Settings::defaults(self.profile.unwrap_or_default()),
        };
        let mut new = self.applied_to(&old, |new| match &card {
            Some(card) => card.check(new, &new.changed_from(&old)),
            None => Ok(new.check()?),
        })?;
        let budget = currents.map(|(supply, panel)| Budget::new(supply, panel, &new));
        let budget = budget.transpose()?;
        match budget {
            Some(budget) => new.set(&table::POWER_LIMIT, &budget.limit_percent().to_string())?,
            None => power::tell_of_more_current(&old, &new),
        }
        let register_file = (self.registers.print_registers).then(|| registers::to_file(&new));
        let register_file = register_file.transpose()?;
        if let Some(card) = card.as_mut().filter(|_| !self.dry_run) {
            new = self.write(card, &old, new)?;
        }
        print(match register_file {
            Some(text) => text,
            None if self.json => figures::to_json(&new, budget).to_string(),
            None => figures::summary(&new, budget),
        })
    }

    /// Returns the settings now in force.
    fn write(&self, card: &mut Card, old: &Settings, new: Settings) -> Result<Settings> {
        let changed = new.changed_from(old);
        if changed.is_empty() && !self.save {
            return Ok(new);
        }
        let values: Vec<_> = changed
            .iter()
            .map(|&setting| (setting, new.text(setting)))
            .collect();
        let in_force = change(card, &values, self.save)?;
        let has_new_limit =
            changed.contains(&&table::POWER_LIMIT) && power::limit_percent(&new).is_some();
        if has_new_limit && !self.save {
            log::info!("the limit lasts until the power goes\n`glow75 config save` keeps it.");
        }
        Ok(in_force)
    }

    fn applied_to(
        &self,
        old: &Settings,
        check: impl Fn(&Settings) -> Result<()>,
    ) -> Result<Settings> {
        let mut new = old.clone();
        let named = self.take_panels(&mut new)?;
        self.registers.apply(old, &mut new, &named.settings)?;
        if self.confirm {
            new.set(&table::CONFIRMED, "on")?;
        }
        check(&new)?;
        match self.rpi.names_mappers() {
            true => named.give_way(&mut new, |new| self.rpi.place_ports(new))?,
            false => self.tile(old, &mut new, &named)?,
        }
        if self.ports.is_none() {
            self.rpi.tell_of_ports_turned_off(old, &new);
        }
        if self.best_timing && Chip::of(&new).is_some() {
            log::info!(
                "self-PWM chips time their own light, so --best-timing has nothing to choose"
            );
        }
        let names_chain = named.panel_preset
            || (named.settings.iter()).any(|setting| CHAIN_SHAPE.contains(setting));
        if self.best_timing || names_chain && !named.timing_preset && !timing::is_set_by_hand(old) {
            new = timing::best(&new, &named.settings).unwrap_or(new);
        }
        Ok(new)
    }

    /// Ports that stood in a grid do so again with panels of another size.
    fn tile(&self, old: &Settings, new: &mut Settings, named: &Named) -> Result<()> {
        let is_asked_for = self.ports.is_some() || self.across.is_some() || named.tiling.is_some();
        let is_placed_by_hand = named.settings.iter().any(is_place);
        if !is_asked_for && (port_size(old) == port_size(new) || is_placed_by_hand) {
            return Ok(());
        }
        let (profile, present) = (new.profile(), named.tiling.or_else(|| Tiling::of(old)));
        if present.is_none() && !is_asked_for {
            log::warn!(
                "the ports keep their places, which were set by hand\n--across lays them out afresh."
            );
            return Ok(());
        }
        let whole = Tiling::in_one_row(profile);
        let mut grid = present.unwrap_or(whole);
        if let Some(ports) = self.ports.map(usize::from) {
            grid.ports = ports;
            grid.connectors = named.tiling.unwrap_or(whole).connectors;
            ensure!(
                ports <= whole.ports,
                "the {profile} profile has {} ports\nThe most is 8, in a bitstream built with PROFILE=wall.",
                whole.ports
            );
            ensure!(
                ports <= grid.connectors.len(),
                "a cube has 6 ports\nFor more, use the preset 64x64."
            );
        }
        grid.across = self.across.map_or(grid.across, usize::from);
        match named.tiling {
            // A preset's grid gives way to single values, as its other values do.
            Some(_) => named.give_way(new, |new| grid.apply(new)),
            None => grid.apply(new),
        }
    }
}

fn is_place(setting: &Setting) -> bool {
    let is_about_panels = setting.name.starts_with("panel.") || setting.name.starts_with("timing.");
    !is_about_panels && table::PORTS.iter().all(|port| port.order != *setting)
}
