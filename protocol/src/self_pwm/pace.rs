//! How long the card takes over a self-PWM panel's rows and pictures.

use super::{CHANNELS, CYCLE_PASSES, Chip, Family};
use crate::CYCLE_NS;
use crate::light::{self, Figures};
use crate::settings::{Setting, Settings, Wiring, table::*};

/// ROW family: the row is switched this many clocks before the next pulse, unless it is still lit.
pub const SELECT_CLOCKS: u32 = 28;
/// What the pulse of addressing type 5 is lengthened by, as the DP32020 wants it high for 500 ns.
pub const SLOW_PULSE_CYCLES: u32 = 24;
/// ROW family: the clocks from a row's pulse to its light.
const DARK_CLOCKS: u32 = 8;

/// Times in cycles of the card's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pace {
    pub clock_cycles: u32,
    /// One pass over all rows.
    pub pass_cycles: u32,
    /// The part of it in which the chips can light an LED.
    pub lit_cycles: u32,
    /// Sending one picture's words, which goes on while the picture before it shows.
    pub picture_cycles: u32,
    pub white_bits: u32,
}

impl Pace {
    /// `None` unless the settings describe self-PWM panels that this release knows.
    pub fn of(settings: &Settings) -> Option<Self> {
        let chip = Chip::of(settings).filter(|_| light::knows_scan(settings))?;
        let cycles = |setting: Setting| settings.number(&setting).div_ceil(CYCLE_NS);
        let clocks = match settings.number(&ROW_CLOCKS) {
            0 => chip.row_clocks,
            chosen => chosen,
        };
        let (period, selected, lit) = match chip.family {
            // GCLK needs equal phases, and its pin changes only once a cycle.
            Family::Gclk => (
                cycles(CLOCK_NS).next_multiple_of(2),
                clocks,
                clocks.saturating_sub(chip.lead_pulses),
            ),
            Family::Row => (
                cycles(CLOCK_NS),
                chip.lit_clocks.max(clocks.saturating_sub(SELECT_CLOCKS)),
                chip.lit_clocks - DARK_CLOCKS,
            ),
        };
        let slowing = SLOW_PULSE_CYCLES * u32::from(settings.text(&ADDRESSING) == "5");
        let switch = light::row_select_cycles(settings) + slowing;
        let dark = cycles(DARK_BEFORE_NS) + switch + cycles(DARK_AFTER_NS) + 1;
        let rows = settings.number(&PANEL_SCAN);
        let line = Wiring::of(settings)?.clocks() * settings.number(&PANEL_CHAIN) + CHANNELS;
        Some(Self {
            clock_cycles: period,
            pass_cycles: rows * period * clocks.max(selected + dark.div_ceil(period)),
            lit_cycles: rows * period * lit,
            picture_cycles: rows * CHANNELS * line * period,
            white_bits: chip.white_bits_in(settings),
        })
    }

    /// The chips spread every level over all passes, so each of these is a refresh.
    pub(crate) fn figures(&self) -> Figures {
        let refresh_hz = 1e9 / f64::from(CYCLE_NS) / f64::from(self.pass_cycles);
        Figures {
            depth_bits: self.white_bits,
            white_refresh_hz: refresh_hz,
            grey_refresh_hz: refresh_hz,
            cycle_hz: refresh_hz / f64::from(CYCLE_PASSES),
            lit_share: f64::from(self.lit_cycles) / f64::from(self.pass_cycles),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;

    fn row_ns(changes: &[(Setting, &str)]) -> u32 {
        let mut settings = Settings::defaults(Profile::Cube);
        for (setting, text) in changes {
            settings.set(setting, text).unwrap();
        }
        Pace::of(&settings).unwrap().pass_cycles * CYCLE_NS / 32
    }

    #[test]
    fn a_row_takes_its_clocks_and_whatever_its_switch_needs_beyond_them() {
        assert_eq!(row_ns(&[(DRIVER, "icn2053")]), (138 + 10) * 64);
        assert_eq!(row_ns(&[(DRIVER, "fm6373"), (ADDRESSING, "5")]), 128 * 48);
        assert_eq!(
            row_ns(&[(DRIVER, "icnd1065l"), (ROW_CLOCKS, "52")]),
            (52 + 13) * 48
        );
    }
}
