//! The light that settings give: the scan's schedule, and the figures that follow from it.
//!
//! A level of `depth` bits is cut in two. Its low bits each have a pass of their own over all rows,
//! as in binary code modulation. Its top `spread` bits say how many of 2^spread − 1 equal slices are
//! lit. Every level's light is centred in the cycle, so that a change of level does not blink: the
//! low bits lie in the middle, and the lit slices stand in pairs about it, evenly spaced.
//!
//! A card that keeps its picture in SDRAM keeps it as bit planes. There each slice belongs to one of
//! the top bits, again in pairs about the middle: see [`Pass::plane`].

use crate::CYCLE_NS;
use crate::self_pwm::Pace;
use crate::settings::{Setting, Settings, Wiring, table::*};

/// The length of LAT's pulse when it covers no clocks.
pub const LATCH_CYCLES: u32 = 2;
/// Each half of a clock pulse to a panel's row shift register.
pub const ROW_PHASE_CYCLES: u32 = 8;
/// What the card takes to work out a pass, beyond a cycle for each code of each colour.
const MASK_LATENCY_CYCLES: u32 = 15;

/// One pass over all rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// One of the equal slices, counted from 1.
    Slice(u32),
    /// One of the low bits.
    Bit(u32),
}

/// The passes of one cycle: the slices in their order, with the low bits around the middle one.
pub fn schedule(depth: u32, spread: u32) -> Vec<Pass> {
    let (low_bits, middle) = (depth - spread, 1 << (spread - 1));
    ((1..middle).map(Pass::Slice))
        .chain((0..low_bits / 2).map(Pass::Bit))
        .chain([Pass::Slice(middle)])
        .chain((low_bits / 2..low_bits).map(Pass::Bit))
        .chain((middle + 1..2 * middle).map(Pass::Slice))
        .collect()
}

impl Pass {
    /// Whether an LED of this level is lit in this pass, at full brightness.
    pub fn lights(self, level: u32, depth: u32, spread: u32) -> bool {
        let slice = match self {
            Pass::Bit(bit) => return level >> bit & 1 == 1,
            Pass::Slice(slice) => slice,
        };
        let (lit, whole) = (level >> (depth - spread), 1 << spread);
        match (slice.abs_diff(whole / 2), lit) {
            (0, _) => lit % 2 == 1,
            // An evenly spaced first pair would be too far from the level below, which has none.
            (distance, 2 | 3) => distance == (lit - 1) * whole / 8,
            (distance, _) => {
                let phase = (2 * distance - 1) * lit + (1 - lit % 2) * whole;
                phase % (2 * whole) + 2 * lit >= 2 * whole
            }
        }
    }

    /// The bit of a level that this pass shows on a card that [uses SDRAM](crate::Profile::uses_sdram),
    /// at full brightness. A bit has as many slices as it weighs.
    pub fn plane(self, depth: u32, spread: u32) -> u32 {
        let slice = match self {
            Pass::Bit(bit) => return bit,
            Pass::Slice(slice) => slice,
        };
        let whole = 1 << spread;
        // Spaced evenly, bits 1 and 2 would lie too far from the middle, where the bits below are.
        let distance = slice.abs_diff(whole / 2);
        let drawn_in = [(8, 1), (16, 2), (4, 3)]
            .into_iter()
            .find(|(part, _)| spread >= 5 && distance * part == whole);
        let rank = drawn_in.map_or(spread - 1 - slice.trailing_zeros(), |(_, rank)| rank);
        depth - spread + rank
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

/// As [`try_predict`], with NaN for each rate and share that cannot be known.
pub fn predict(settings: &Settings) -> Figures {
    try_predict(settings).unwrap_or(Figures {
        depth_bits: settings.number(&DEPTH),
        white_refresh_hz: f64::NAN,
        grey_refresh_hz: f64::NAN,
        cycle_hz: f64::NAN,
        lit_share: f64::NAN,
    })
}

/// The figures of settings, unless they describe a scan that this release does not know.
///
/// They leave out the few microseconds in each second that setting up a driver chip takes.
pub fn try_predict(settings: &Settings) -> Option<Figures> {
    if let Some(pace) = Pace::of(settings) {
        return Some(pace.figures());
    }
    let scan = Timing::of(settings)?;
    let (pulses, cycle) = scan.pulses();
    let white = (1 << scan.depth) - 1;
    let grey = (cie1931(130) * f64::from(white)).round() as u32;
    let hz = |cycles: u32| 1e9 / f64::from(CYCLE_NS) / f64::from(cycles);
    let refresh_hz = |level| {
        let lights = |pulse: &&Pulse| match settings.profile().uses_sdram() {
            true => level >> pulse.pass.plane(scan.depth, scan.spread) & 1 == 1,
            false => pulse.pass.lights(level, scan.depth, scan.spread),
        };
        let longest_gap = |row: &Vec<Pulse>| {
            let lit: Vec<&Pulse> = row.iter().filter(lights).collect();
            let starts = lit.iter().map(|pulse| pulse.start);
            let next_starts = starts.clone().skip(1).chain(starts.map(|at| at + cycle));
            let gaps = lit.iter().zip(next_starts);
            gaps.map(|(pulse, next)| next - pulse.end).fold(1, u32::max)
        };
        hz(pulses.iter().map(longest_gap).fold(1, u32::max))
    };
    Some(Figures {
        depth_bits: scan.depth,
        white_refresh_hz: refresh_hz(white),
        grey_refresh_hz: refresh_hz(grey),
        cycle_hz: hz(cycle),
        lit_share: f64::from(scan.rows * white * scan.pulse) / f64::from(cycle),
    })
}

/// Whether every setting that shapes the scan has a value of this release, and they hold together.
pub(crate) fn knows_scan(settings: &Settings) -> bool {
    let inputs: Vec<_> = all().filter(|input| input.traits.restarts_scan).collect();
    let most_pixels_of_any_card = Some(u16::MAX.into());
    inputs.iter().all(|input| settings.knows_value(input))
        && settings
            .check_write(&inputs, most_pixels_of_any_card)
            .is_ok()
}

/// How long the pulses take that move a panel's row shift register on.
pub(crate) fn row_select_cycles(settings: &Settings) -> u32 {
    let rows = settings.number(&PANEL_SCAN);
    let pulses = match settings.text(&ADDRESSING).as_str() {
        "1" => rows + 1,
        "3" => rows,
        "4" => 8,
        "5" => 1,
        _ => 0,
    };
    2 * ROW_PHASE_CYCLES * pulses
}

/// One row's light in one pass, in cycles.
#[derive(Clone)]
struct Pulse {
    pass: Pass,
    start: u32,
    end: u32,
}

/// The scan's intervals, in cycles.
struct Timing {
    rows: u32,
    depth: u32,
    spread: u32,
    pulse: u32,
    /// From the start of a line to its latch.
    shift: u32,
    /// From a line's latch to the start of the next.
    latch: u32,
    /// The dark time between two pulses.
    dark: u32,
    /// What the card needs to work out a pass, which it does during the one before.
    shortest_pass: u32,
}

impl Timing {
    fn of(settings: &Settings) -> Option<Self> {
        let value = |setting: Setting| settings.number(&setting);
        if !knows_scan(settings) {
            return None;
        }
        let cycles = |setting: Setting| value(setting).div_ceil(CYCLE_NS);
        let rows = value(PANEL_SCAN);
        let clocks = Wiring::of(settings)?.clocks() * value(PANEL_CHAIN);
        let latch = LATCH_CYCLES.max(value(LATCH_CLOCKS) * cycles(CLOCK_NS));
        let select = row_select_cycles(settings) + cycles(DARK_AFTER_NS);
        let masks = 3 * (1 << settings.profile().colour_bits()) + MASK_LATENCY_CYCLES;
        Some(Self {
            rows,
            depth: value(DEPTH),
            spread: value(SPREAD),
            pulse: cycles(PULSE_NS),
            shift: (clocks - value(LATCH_CLOCKS)) * cycles(CLOCK_NS) + 1,
            latch: latch + 1,
            dark: cycles(DARK_BEFORE_NS) + select.max(latch + 2),
            shortest_pass: masks * u32::from(!settings.profile().uses_sdram()),
        })
    }

    fn lit_cycles(&self, pass: Pass) -> u32 {
        match pass {
            Pass::Slice(_) => self.pulse << (self.depth - self.spread),
            Pass::Bit(bit) => self.pulse << bit,
        }
    }

    /// Each row's pulses in a cycle that follows another, and the length of that cycle.
    fn pulses(&self) -> (Vec<Vec<Pulse>>, u32) {
        let passes = schedule(self.depth, self.spread);
        let (mut latched, mut dark_enough, mut next_pass_ready) = (0, 0, 0);
        let mut run_cycle = || {
            let mut rows = vec![Vec::new(); self.rows as usize];
            for &pass in &passes {
                let mut line_starts = u32::max(latched + self.latch, next_pass_ready);
                next_pass_ready = line_starts + self.shortest_pass;
                for row in &mut rows {
                    latched = u32::max(line_starts + self.shift, dark_enough);
                    // The light is a fixed time after the latch, which no figure depends on.
                    let (start, end) = (latched, latched + self.lit_cycles(pass));
                    row.push(Pulse { pass, start, end });
                    dark_enough = end + self.dark;
                    line_starts = latched + self.latch;
                }
            }
            (rows, latched)
        };
        let (_, first_ends) = run_cycle();
        let (rows, second_ends) = run_cycle();
        (rows, second_ends - first_ends)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Profile, settings::Preset};

    #[test]
    fn the_low_bits_lie_around_the_middle_slice() {
        use Pass::{Bit, Slice};
        let passes = schedule(8, 3);
        assert_eq!(passes[..3], [Slice(1), Slice(2), Slice(3)]);
        assert_eq!(
            passes[3..9],
            [Bit(0), Bit(1), Slice(4), Bit(2), Bit(3), Bit(4)]
        );
        assert_eq!(passes[9..], [Slice(5), Slice(6), Slice(7)]);
    }

    #[test]
    fn lit_slices_stand_in_pairs_about_the_middle() {
        let drawn = [1, 2, 3, 4, 5, 14].map(|lit| {
            let draw = |slice| ['.', '#'][usize::from(Pass::Slice(slice).lights(lit << 4, 8, 4))];
            String::from_iter((1..16).map(draw))
        });
        let expected = [
            ".......#.......",
            ".....#...#.....",
            "...#...#...#...",
            ".#...#...#...#.",
            ".#..#..#..#..#.",
            "#######.#######",
        ];
        assert_eq!(drawn, expected);
    }

    #[test]
    fn so_do_the_slices_of_each_plane() {
        let planes = |spread| -> String {
            let plane = |slice| Pass::Slice(slice).plane(spread, spread).to_string();
            (1..1 << spread).map(plane).collect()
        };
        assert_eq!(planes(3), "2120212");
        assert_eq!(planes(5), "4342434343414240424143434342434");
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
                let by_planes = passes
                    .iter()
                    .filter(|pass| level >> pass.plane(depth, spread) & 1 == 1);
                assert_eq!(by_planes.map(weight).sum::<u32>(), level);
            }
        }
    }

    #[test]
    fn a_later_releases_scan_has_no_figures_but_a_longer_chain_has() {
        let with = |setting: Setting, value| {
            let mut words = Settings::defaults(Profile::Cube).words().to_vec();
            words[setting.words().start] = value;
            Settings::from_words(Profile::Cube, &words)
        };
        for (setting, value) in [
            (ADDRESSING, 6),
            (DRIVER, 12),
            (DEPTH, 40),
            (PANEL_SCAN, 0),
            (PANEL_SCAN, 4),
        ] {
            let settings = with(setting, value);
            assert_eq!(try_predict(&settings), None, "{}", setting.name);
            assert!(predict(&settings).cycle_hz.is_nan());
        }
        assert!(try_predict(&with(PANEL_CHAIN, 8)).is_some());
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
