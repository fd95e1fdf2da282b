//! The combinations of settings that a card refuses. The gateware checks the same rules.

use std::fmt;

use super::{Setting, Settings, table::*};
use crate::self_pwm::{CHANNELS, Chip};
use crate::{Profile, control};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    HeightFitsScan,
    PixelsFitPort,
    BlockDividesWidth,
    CubePortAligned,
    DdpPortFree,
    RowsDivideChain,
    AddressingReachesScan,
    ChipsFillPanel,
    RegistersSuitDriver,
    SelfPwmNotInverted,
}

impl Rule {
    /// In the order of their codes on the wire, which is also the order of checking.
    pub const ALL: &[Rule] = &[
        Rule::HeightFitsScan,
        Rule::PixelsFitPort,
        Rule::BlockDividesWidth,
        Rule::CubePortAligned,
        Rule::DdpPortFree,
        Rule::RowsDivideChain,
        Rule::AddressingReachesScan,
        Rule::ChipsFillPanel,
        Rule::RegistersSuitDriver,
        Rule::SelfPwmNotInverted,
    ];

    /// Whether a change of `setting` can break it.
    pub fn concerns(self, setting: &Setting) -> bool {
        let inputs: &[Setting] = match self {
            Rule::HeightFitsScan => &[PANEL_HEIGHT, PANEL_SCAN, DATA_LINES],
            Rule::PixelsFitPort => &[PANEL_WIDTH, PANEL_HEIGHT, PANEL_CHAIN, DATA_LINES],
            Rule::BlockDividesWidth => {
                &[PANEL_WIDTH, PANEL_HEIGHT, PANEL_SCAN, DATA_LINES, MUX_BLOCK]
            }
            Rule::CubePortAligned => &[CUBE_PORT],
            Rule::DdpPortFree => &[DDP_PORT, RASTER_PORT],
            Rule::RowsDivideChain => &[PANEL_CHAIN, PANEL_ROWS],
            Rule::AddressingReachesScan => &[PANEL_SCAN, ADDRESSING],
            Rule::ChipsFillPanel => &[PANEL_WIDTH, PANEL_HEIGHT, PANEL_SCAN, DATA_LINES, DRIVER],
            Rule::RegistersSuitDriver => &[DRIVER, REGISTERS],
            Rule::SelfPwmNotInverted => &[DRIVER, INVERTED],
        };
        inputs.contains(setting)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Rule::HeightFitsScan => "panel.height must be two, four or eight times panel.scan",
            Rule::PixelsFitPort => "the panels on a port must fit its memory",
            Rule::BlockDividesWidth => "panel.mux_block must divide panel.width",
            Rule::CubePortAligned => "cube.port must be a multiple of 256",
            Rule::DdpPortFree => "ddp.port must differ from 5a75b.port and from 5568",
            Rule::RowsDivideChain => "panel.rows must divide panel.chain",
            Rule::AddressingReachesScan => "panel.addressing must reach every row of panel.scan",
            Rule::ChipsFillPanel => "a self-PWM panel's line must be whole chips of 16 outputs",
            Rule::RegistersSuitDriver => "panel.registers must be a list for panel.driver's family",
            Rule::SelfPwmNotInverted => "panel.inverted is not for self-PWM chips",
        })
    }
}

/// A broken rule. Its message has the values at fault and, where there is one, the way out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub rule: Rule,
    particulars: String,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.rule, self.particulars)
    }
}

impl std::error::Error for Conflict {}

impl Settings {
    /// Whether a card of this release would take these settings together.
    pub fn check(&self) -> Result<(), Conflict> {
        let everything: Vec<_> = all().collect();
        self.check_write(&everything, Some(self.profile().port_pixels()))
    }

    /// Whether a card of any release would take these values of `written`. What it holds already
    /// has passed its own rules, which may be wider than ours.
    ///
    /// `port_pixels` is [its capacity](control::Status::port_pixels). Without it, that rule is left
    /// to the card.
    pub fn check_write(
        &self,
        written: &[&Setting],
        port_pixels: Option<u32>,
    ) -> Result<(), Conflict> {
        let is_touched = |rule: &&Rule| written.iter().any(|setting| rule.concerns(setting));
        let conflict = |&rule| {
            Some(Conflict {
                rule,
                particulars: self.breach(rule, port_pixels)?,
            })
        };
        Rule::ALL
            .iter()
            .filter(is_touched)
            .find_map(conflict)
            .map_or(Ok(()), Err)
    }

    fn breach(&self, rule: Rule, port_pixels: Option<u32>) -> Option<String> {
        let value = |setting: Setting| u64::from(self.number(&setting));
        let (width, height, scan) = (value(PANEL_WIDTH), value(PANEL_HEIGHT), value(PANEL_SCAN));
        let (bands, self_pwm) = (self.bands(), Chip::of(self));
        match rule {
            Rule::HeightFitsScan => bands.is_none().then(|| {
                let aside = [
                    " on the upper lines alone, where those are one, two or four times",
                    "",
                ];
                let aside = aside[self.halves() as usize - 1];
                format!("a height of {height} does not suit a scan of {scan}{aside}")
            }),
            // Unused lines take memory too.
            Rule::PixelsFitPort => overflow(
                self.profile(),
                port_pixels?,
                width * height * value(PANEL_CHAIN) * 2 / u64::from(self.halves()),
            ),
            Rule::BlockDividesWidth => {
                let block = value(MUX_BLOCK);
                (bands? > 1 && !width.is_multiple_of(block))
                    .then(|| format!("{block} does not divide {width}"))
            }
            Rule::CubePortAligned => {
                let port = value(CUBE_PORT);
                (!port.is_multiple_of(256)).then(|| format!("try {}", port & !255))
            }
            Rule::DdpPortFree => {
                let port = value(DDP_PORT);
                [value(RASTER_PORT), control::PORT.into()]
                    .contains(&port)
                    .then(|| format!("{port} is taken"))
            }
            Rule::RowsDivideChain => {
                let (panels, rows) = (value(PANEL_CHAIN), value(PANEL_ROWS));
                (!panels.is_multiple_of(rows))
                    .then(|| format!("a chain of {panels} does not fold into {rows} equal rows"))
            }
            Rule::AddressingReachesScan => {
                let addressing = self.text(&ADDRESSING);
                let reach = match addressing.as_str() {
                    "0" | "4" => 32,
                    "2" => 4,
                    _ => return None,
                };
                (scan > reach).then(|| {
                    format!("type {addressing} reaches {reach} rows, not {scan}; types 1, 3 and 5 reach 64")
                })
            }
            Rule::ChipsFillPanel => {
                let clocks = width * u64::from(self_pwm.and(bands)?);
                (!clocks.is_multiple_of(CHANNELS.into()))
                    .then(|| format!("this one has {clocks} outputs; check its width and scan"))
            }
            Rule::RegistersSuitDriver => {
                let chip = self_pwm?;
                let family = self
                    .registers()
                    .map(|list| list.family().unwrap_or(chip.family));
                (family != Some(chip.family)).then(|| {
                    format!(
                        "this one is not for the {}; panel.registers=default takes its own",
                        chip.name
                    )
                })
            }
            Rule::SelfPwmNotInverted => {
                let chip = self_pwm.filter(|_| value(INVERTED) == 1)?;
                Some(format!("turn it off for the {}", chip.name))
            }
        }
    }
}

fn overflow(profile: Profile, room: u32, pixels: u64) -> Option<String> {
    if pixels <= room.into() {
        return None;
    }
    let fits = |profile: &Profile| pixels <= profile.port_pixels().into();
    let roomier: Vec<String> = Profile::ALL
        .into_iter()
        .filter(fits)
        .map(|other| format!("PROFILE={other}"))
        .collect();
    let way_out = if roomier.is_empty() {
        "no profile has that many, so use shorter chains on more ports or cards".into()
    } else if fits(&profile) {
        format!(
            "update its gateware, which now has {}",
            profile.port_pixels()
        )
    } else {
        format!("a bitstream built with {} has room", roomier.join(" or "))
    };
    let owner = if room == profile.port_pixels() {
        format!("the {profile} profile")
    } else {
        "this card".into()
    };
    Some(format!(
        "they have {pixels} pixels and {owner} has {room} a port; {way_out}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn checked(profile: Profile, changes: &[(Setting, &str)]) -> Result<(), Conflict> {
        let mut settings = Settings::defaults(profile);
        for (setting, text) in changes {
            settings.set(setting, text).unwrap();
        }
        settings.check()
    }

    #[test]
    fn every_profiles_defaults_hold_together() {
        for profile in Profile::ALL {
            assert_eq!(checked(profile, &[]), Ok(()));
        }
    }

    #[test]
    fn each_rule_refuses_its_own_case() {
        let broken = |changes| checked(Profile::Cube, changes).unwrap_err().rule;
        assert_eq!(broken(&[(PANEL_SCAN, "4")]), Rule::HeightFitsScan);
        assert_eq!(broken(&[(PANEL_CHAIN, "2")]), Rule::PixelsFitPort);
        assert_eq!(
            broken(&[(PANEL_SCAN, "16"), (MUX_BLOCK, "5")]),
            Rule::BlockDividesWidth
        );
        assert_eq!(broken(&[(CUBE_PORT, "26113")]), Rule::CubePortAligned);
        assert_eq!(
            broken(&[(DDP_PORT, "5568"), (RASTER_PORT, "9")]),
            Rule::DdpPortFree
        );
        assert_eq!(broken(&[(PANEL_ROWS, "2")]), Rule::RowsDivideChain);
        assert_eq!(broken(&[(DATA_LINES, "upper")]), Rule::PixelsFitPort);
        assert_eq!(broken(&[(ADDRESSING, "2")]), Rule::AddressingReachesScan);
        assert_eq!(
            broken(&[(DRIVER, "fm6373"), (PANEL_WIDTH, "40")]),
            Rule::ChipsFillPanel
        );
        assert_eq!(
            broken(&[(DRIVER, "icn2053"), (REGISTERS, "02:1F")]),
            Rule::RegistersSuitDriver
        );
        assert_eq!(
            broken(&[(DRIVER, "dp3264"), (INVERTED, "on")]),
            Rule::SelfPwmNotInverted
        );
    }

    #[test]
    fn a_write_is_held_only_to_the_rules_that_it_touches_and_to_the_cards_own_memory() {
        let mut larger = Settings::defaults(Profile::Wall);
        larger.set(&PANEL_CHAIN, "8").unwrap();
        assert_eq!(larger.check_write(&[&BRIGHTNESS], Some(2048)), Ok(()));
        assert_eq!(larger.check_write(&[&PANEL_CHAIN], Some(16384)), Ok(()));
        assert_eq!(larger.check_write(&[&PANEL_CHAIN], None), Ok(()));
        let refusal = larger.check_write(&[&PANEL_CHAIN], Some(16383));
        let refusal = refusal.unwrap_err().to_string();
        assert!(
            refusal
                .ends_with("this card has 16383 a port; update its gateware, which now has 32768"),
            "{refusal}"
        );
    }

    #[test]
    fn every_rule_that_one_setting_can_break_concerns_it() {
        let mut outdoor = Settings::defaults(Profile::Cube);
        outdoor.set(&PANEL_SCAN, "16").unwrap();
        outdoor.set(&RASTER_PORT, "17").unwrap();
        let mut indoor = Settings::defaults(Profile::Cube);
        indoor.set(&MUX_BLOCK, "5").unwrap();
        for (sound, setting) in all().flat_map(|setting| [(&outdoor, setting), (&indoor, setting)])
        {
            for value in [2, 5, 16, 17, 128, 257, 4048] {
                let mut settings = sound.clone();
                settings.store(setting, &setting.encode(value));
                assert_eq!(
                    settings.check_write(&[setting], Some(4096)),
                    settings.check()
                );
            }
        }
    }

    #[test]
    fn a_chain_that_does_not_fit_is_told_which_profile_would() {
        let refusal = checked(Profile::Cube, &[(PANEL_CHAIN, "2")])
            .unwrap_err()
            .to_string();
        assert!(
            refusal.ends_with("built with PROFILE=wall has room"),
            "{refusal}"
        );
    }
}
