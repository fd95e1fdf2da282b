//! The light that settings give: the scan's schedule, and the figures that follow from it.
//!
//! A level of `depth` bits is cut in two. Its low bits each have a pass of their own over all rows,
//! as in binary code modulation. Its top `spread` bits say how many of 2^spread − 1 equal slices are
//! lit, and those are spaced as evenly over the cycle as their number allows.

use crate::CYCLE_NS;
use crate::settings::{Setting, Settings, table::*};

/// The length of LAT's pulse when it covers no clocks.
pub const LATCH_CYCLES: u32 = 2;
/// Each half of a clock pulse to a panel's row shift register.
pub const ROW_PHASE_CYCLES: u32 = 7;

/// One pass over all rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// One of the equal slices, counted from 1.
    Slice(u32),
    /// One of the low bits.
    Bit(u32),
}

/// The passes of one cycle, with the low bits dealt out evenly among the slices.
pub fn schedule(depth: u32, spread: u32) -> Vec<Pass> {
    let low_bits = depth - spread;
    let passes = (1 << spread) - 1 + low_bits;
    let bits_before = |pass: u32| pass * low_bits / passes;
    let nth = |pass| match bits_before(pass) {
        bit if bits_before(pass + 1) > bit => Pass::Bit(bit),
        bits => Pass::Slice(pass - bits + 1),
    };
    (0..passes).map(nth).collect()
}

impl Pass {
    /// Whether an LED of this level is lit in this pass, at full brightness.
    pub fn lights(self, level: u32, depth: u32, spread: u32) -> bool {
        match self {
            Pass::Bit(bit) => level >> bit & 1 == 1,
            Pass::Slice(slice) => {
                let lit_slices = level >> (depth - spread);
                (slice * lit_slices) % (1 << spread) + lit_slices >= 1 << spread
            }
        }
    }
}

/// The share of full light that CIE 1931 lightness gives an 8-bit value.
pub fn cie1931(value: u8) -> f64 {
    let lightness = 100.0 * f64::from(value) / 255.0;
    if lightness <= 8.0 {
        lightness / 903.3
    } else {
        ((lightness + 16.0) / 116.0).powi(3)
    }
}

/// What the pins will do at full brightness. Refresh is one over an LED's longest dark gap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    pub depth_bits: u32,
    pub white_refresh_hz: f64,
    /// For the value 130 under the CIE curve.
    pub grey_refresh_hz: f64,
    pub cycle_hz: f64,
    /// The share of the time in which some row of a white picture is lit.
    pub lit_share: f64,
}

/// The figures of settings that are in range and pass [`Settings::check`].
pub fn predict(settings: &Settings) -> Figures {
    let scan = Timing::of(settings);
    let passes = schedule(scan.depth, scan.spread);
    let cycle: u32 = passes
        .iter()
        .map(|&pass| scan.rows * scan.line_cycles(pass))
        .sum();
    let white = (1 << scan.depth) - 1;
    let grey = (cie1931(130) * 4095.0).round() as u32 >> (12 - scan.depth);
    let hz = |cycles: u32| 1e9 / f64::from(CYCLE_NS) / f64::from(cycles);
    Figures {
        depth_bits: scan.depth,
        white_refresh_hz: hz(scan.longest_gap_cycles(&passes, white)),
        grey_refresh_hz: hz(scan.longest_gap_cycles(&passes, grey)),
        cycle_hz: hz(cycle),
        lit_share: f64::from(scan.rows * white * scan.pulse) / f64::from(cycle),
    }
}

/// The scan's intervals, in cycles.
struct Timing {
    rows: u32,
    depth: u32,
    spread: u32,
    pulse: u32,
    /// The least time from one latch to the next, for shifting.
    shift: u32,
    /// The dark time between two pulses.
    dark: u32,
}

impl Timing {
    fn of(settings: &Settings) -> Self {
        let value = |setting: Setting| settings.number(&setting);
        let cycles = |setting: Setting| value(setting).div_ceil(CYCLE_NS);
        let rows = value(PANEL_SCAN);
        let clocks = value(PANEL_WIDTH) * value(PANEL_CHAIN) * value(PANEL_HEIGHT) / (2 * rows);
        let (latch, shift) = match value(LATCH_CLOCKS) {
            0 => (LATCH_CYCLES, clocks * cycles(CLOCK_NS) + LATCH_CYCLES),
            latch_clocks => (latch_clocks * cycles(CLOCK_NS), clocks * cycles(CLOCK_NS)),
        };
        let row_pulses = [0, rows, 8, 1][value(ADDRESSING) as usize];
        let addressing = if row_pulses == 0 {
            0
        } else {
            (2 * row_pulses + 1) * ROW_PHASE_CYCLES
        };
        Self {
            rows,
            depth: value(DEPTH),
            spread: value(SPREAD),
            pulse: cycles(PULSE_NS),
            shift: shift + 2,
            dark: cycles(DARK_BEFORE_NS) + (addressing + cycles(DARK_AFTER_NS)).max(latch + 2),
        }
    }

    fn lit_cycles(&self, pass: Pass) -> u32 {
        match pass {
            Pass::Slice(_) => self.pulse << (self.depth - self.spread),
            Pass::Bit(bit) => self.pulse << bit,
        }
    }

    fn line_cycles(&self, pass: Pass) -> u32 {
        self.shift.max(self.dark + self.lit_cycles(pass))
    }

    fn longest_gap_cycles(&self, passes: &[Pass], level: u32) -> u32 {
        let gap_of_row = |row: u32| {
            let (mut pass_start, mut dark_since, mut longest) = (0, None, 0);
            for &pass in passes.iter().chain(passes) {
                let lit_at = pass_start + row * self.line_cycles(pass);
                if pass.lights(level, self.depth, self.spread) {
                    longest = longest.max(lit_at - dark_since.unwrap_or(lit_at));
                    dark_since = Some(lit_at + self.lit_cycles(pass));
                }
                pass_start += self.rows * self.line_cycles(pass);
            }
            longest
        };
        (0..self.rows).map(gap_of_row).fold(1, u32::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Profile, settings::Preset};

    #[test]
    fn the_low_bits_are_dealt_among_the_slices() {
        use Pass::{Bit, Slice};
        let expected = [
            Slice(1),
            Slice(2),
            Slice(3),
            Slice(4),
            Slice(5),
            Slice(6),
            Slice(7),
        ];
        let passes = schedule(8, 3);
        assert_eq!(passes[..5], [Slice(1), Slice(2), Bit(0), Slice(3), Bit(1)]);
        assert!(
            passes
                .iter()
                .filter(|pass| matches!(pass, Slice(_)))
                .eq(&expected)
        );
    }

    #[test]
    fn a_cycle_gives_every_level_exactly_its_light() {
        for (depth, spread) in (8..=12).flat_map(|depth| (3..=7).map(move |s| (depth, s))) {
            let passes = schedule(depth, spread);
            let weight = |pass: &Pass| match pass {
                Pass::Slice(_) => 1 << (depth - spread),
                Pass::Bit(bit) => 1 << bit,
            };
            for level in 0..1 << depth {
                let lit = passes
                    .iter()
                    .filter(|pass| pass.lights(level, depth, spread));
                assert_eq!(lit.map(weight).sum::<u32>(), level);
            }
        }
    }

    #[test]
    fn the_default_and_camera_timings_pass_their_floors() {
        for (name, white, grey, cycle, lit) in [
            ("default", 3000., 300., 100., 0.85),
            ("camera", 7680., 900., 120., 0.8),
        ] {
            let mut settings = Settings::defaults(Profile::Cube);
            Preset::named(name).unwrap().apply(&mut settings);
            let figures = predict(&settings);
            assert!(
                figures.white_refresh_hz > white && figures.grey_refresh_hz > grey,
                "{figures:?}"
            );
            assert!(
                figures.cycle_hz > cycle && figures.lit_share > lit,
                "{figures:?}"
            );
        }
    }
}
