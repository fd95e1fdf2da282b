//! Works out `power.limit` from the currents of a supply and its panels.

use std::{fmt, str::FromStr};

use anyhow::{Context, Error, Result, ensure};
use glow75_protocol::settings::{Setting, Settings, table};

/// What is set aside for the card itself.
pub(crate) const MARGIN: Current = Current { milliamps: 1000 };
const MOST_AMPS: f64 = 10_000.0;
const NO_LIMIT: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Current {
    milliamps: u64,
}

impl Current {
    pub fn amps(self) -> f64 {
        self.milliamps as f64 / 1000.0
    }
}

impl FromStr for Current {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = text.trim().trim_end_matches(['A', 'a']).trim_end();
        let amps = number.replace(',', ".").parse::<f64>().ok();
        let amps = amps
            .filter(|amps| (0.001..=MOST_AMPS).contains(amps))
            .with_context(|| {
                format!("give amperes from 0.001 to {MOST_AMPS}, such as 10, 10A or 4.5")
            })?;
        Ok(Self {
            milliamps: (amps * 1000.0).round() as u64,
        })
    }
}

impl fmt::Display for Current {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} A", self.amps())
    }
}

/// A supply, and the panels that one card has on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub supply: Current,
    /// One panel, on white at full brightness.
    pub panel: Current,
    pub panels: u32,
}

impl Budget {
    /// Fails unless some `power.limit` keeps the panels of `settings` within the supply.
    pub fn new(supply: Current, panel: Current, settings: &Settings) -> Result<Self> {
        settings.require(&[&table::POWER_LIMIT])?;
        let panels = panels(settings);
        ensure!(
            panels > 0,
            "all ports are off, so there are no panels to work a limit out for\n\
             Turn on those that have panels, with --ports."
        );
        let budget = Self {
            supply,
            panel,
            panels,
        };
        let least = Current {
            milliamps: budget.white().milliamps.div_ceil(100) + MARGIN.milliamps,
        };
        ensure!(
            budget.limit_percent() > 0,
            "a supply of {supply} is too weak: even power.limit=1 needs {least}, with {MARGIN} for the card\n\
             Use a stronger supply, or fewer panels. Both figures are amperes at 5 V, and --panel-amps is for one panel."
        );
        Ok(budget)
    }

    /// What the supply has left for the panels.
    pub fn spare(self) -> Current {
        Current {
            milliamps: self.supply.milliamps.saturating_sub(MARGIN.milliamps),
        }
    }

    /// All panels on white, with no limit.
    pub fn white(self) -> Current {
        Current {
            milliamps: self.panel.milliamps * u64::from(self.panels),
        }
    }

    /// Rounded down.
    pub fn limit_percent(self) -> u32 {
        let percent = 100 * self.spare().milliamps / self.white().milliamps;
        percent.min(NO_LIMIT.into()) as u32
    }

    /// What the panels may draw under the limit.
    pub fn allowed(self) -> Current {
        Current {
            milliamps: self.white().milliamps * u64::from(self.limit_percent()) / 100,
        }
    }
}

/// A card's `power.limit`, if it has one that can act.
pub(crate) fn limit_percent(settings: &Settings) -> Option<u32> {
    let percent = settings.number(&table::POWER_LIMIT);
    (settings.has(&table::POWER_LIMIT) && percent < NO_LIMIT).then_some(percent)
}

/// The panels on the ports that are on.
fn panels(settings: &Settings) -> u32 {
    let connectors = settings.profile().connectors().iter();
    let ports = connectors.filter(|&&j| settings.number(&table::PORTS[j - 1].enabled) != 0);
    ports.count() as u32 * settings.number(&table::PANEL_CHAIN)
}

/// What sets the current of a panel's LEDs, or how long they are lit.
const DRIVE: [Setting; 4] = [
    table::DRIVER,
    table::REGISTERS,
    table::WHITE_BITS,
    table::ROW_CLOCKS,
];

/// Whether a change of this setting can raise the current that the limit is a share of.
pub(crate) fn may_add_current(setting: &Setting) -> bool {
    DRIVE.contains(setting)
        || [table::PANEL_CHAIN, table::PANEL_WIDTH, table::PANEL_HEIGHT].contains(setting)
        || table::PORTS.iter().any(|port| port.enabled == *setting)
}

/// Warns if a limit that was meant for the `old` panels is now a share of more.
pub(crate) fn tell_of_more_current(old: &Settings, new: &Settings) {
    let size = |settings: &Settings| {
        [table::PANEL_WIDTH, table::PANEL_HEIGHT].map(|side| settings.number(&side))
    };
    let pixels = |settings| panels(settings) * size(settings).iter().product::<u32>();
    let described = |settings| {
        let ([width, height], panels) = (size(settings), panels(settings));
        format!("{} of {width}x{height}", count_of_panels(panels))
    };
    let Some(percent) = limit_percent(new) else {
        return;
    };
    let changed = new.changed_from(old);
    let cause = if panels(new) > panels(old) || pixels(new) > pixels(old) {
        format!(
            "as a share of {} and not of {}",
            described(new),
            described(old)
        )
    } else if let Some(setting) = DRIVE.iter().find(|setting| changed.contains(setting)) {
        format!("as {} changes what white draws", setting.name)
    } else {
        return;
    };
    log::warn!(
        "power.limit={percent} can mean more amperes now, {cause}\n\
         Work it out afresh with `glow75 panel --supply-amps A --panel-amps A`."
    );
}

pub(crate) fn count_of_panels(panels: u32) -> String {
    format!("{panels} panel{}", if panels == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;

    #[test]
    fn amperes_are_read_as_people_write_them() {
        let read = |text: &str| {
            text.parse::<Current>()
                .ok()
                .map(|current| current.milliamps)
        };
        for (text, milliamps) in [
            ("10", 10_000),
            ("10A", 10_000),
            (" 4.5 a", 4500),
            ("4,5", 4500),
            ("2.3", 2300),
        ] {
            assert_eq!(read(text), Some(milliamps), "{text}");
        }
        for text in [
            "", "A", "0", "-4", "nan", "inf", "1e9", "50W", "500mA", "1,000.5",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn the_limit_is_rounded_down_and_ends_at_1_and_100() {
        let limit = |supply: &str| {
            let cube = Settings::defaults(Profile::Cube);
            let budget = Budget::new(supply.parse().unwrap(), "4".parse().unwrap(), &cube);
            budget.ok().map(Budget::limit_percent)
        };
        assert_eq!(
            ["0.5", "1.239", "1.24", "10", "13", "24.999", "25", "10000"].map(limit),
            [
                None,
                None,
                Some(1),
                Some(37),
                Some(50),
                Some(99),
                Some(100),
                Some(100)
            ]
        );
    }
}
