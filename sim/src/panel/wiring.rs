//! The copper between a panel's driver outputs, its row switches and its LEDs.

use glow75_protocol::settings::{Settings, table};

use super::Bands;

/// A stretch of driver outputs that serves neighbouring LEDs of one band of rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    band: u32,
    leftwards: bool,
}

/// How a panel's shift register winds through the bands of rows that light together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring {
    run_px: u32,
    /// Repeats along the register. Each run takes the next LEDs of its band.
    motif: Vec<Run>,
    upside_down: bool,
    upper_lines_only: bool,
}

impl Wiring {
    /// An indoor panel: one output for each column, from left to right.
    pub fn straight() -> Self {
        Self::winding(1, "0>")
    }

    /// Runs of `run_px` LEDs, listed from the register's far end as a band and a direction.
    /// Band 0 is the top one, so `"1> 0<"` goes right along the lower band and back along the upper.
    ///
    /// # Panics
    /// If `motif` is not of that form, or serves its bands unequally.
    pub fn winding(run_px: u32, motif: &str) -> Self {
        let run = |word: &str| match word.as_bytes() {
            &[band @ b'0'..=b'9', direction @ (b'<' | b'>')] => Run {
                band: u32::from(band - b'0'),
                leftwards: direction == b'<',
            },
            _ => panic!("{word} is not a band and a direction, such as 1>"),
        };
        let wiring = Self {
            run_px,
            motif: motif.split_whitespace().map(run).collect(),
            upside_down: false,
            upper_lines_only: false,
        };
        let is_equal = |band| runs_in(&wiring.motif, band) == runs_in(&wiring.motif, 0);
        assert!(
            (0..wiring.bands()).all(is_equal),
            "{motif} serves its bands unequally"
        );
        wiring
    }

    /// The wiring that a card with these settings expects.
    pub fn described_by(settings: &Settings) -> Self {
        let (number, text) = (|of| settings.number(&of), |of| settings.text(&of));
        let upper_lines_only = text(table::DATA_LINES) == "upper";
        let halves = if upper_lines_only { 1 } else { 2 };
        let bands = number(table::PANEL_HEIGHT) / number(table::PANEL_SCAN) / halves;
        let run_px = if bands > 1 {
            number(table::MUX_BLOCK)
        } else {
            1
        };
        let blocks = (number(table::PANEL_WIDTH) / run_px) as usize;
        let mut turns: Vec<u32> = (0..bands).collect();
        if text(table::MUX_FIRST) == "lower" {
            turns.reverse();
        }
        let pair = |pair: u32| {
            let members = turns.iter().copied().filter(|band| band / 2 == pair);
            members.collect::<Vec<_>>().repeat(blocks)
        };
        let order = match (text(table::MUX_ORDER).as_str(), bands) {
            ("there-and-back", 2..) => turns.iter().chain(turns.iter().rev()).copied().collect(),
            ("upper-pair-first", 4) => [pair(0), pair(1)].concat(),
            ("lower-pair-first", 4) => [pair(1), pair(0)].concat(),
            _ => turns,
        };
        let run = |band| Run {
            band,
            leftwards: bands > 1 && number(table::MUX_REVERSED) >> (band % 2) & 1 == 1,
        };
        Self {
            run_px,
            motif: order.into_iter().map(run).collect(),
            upside_down: text(table::UPSIDE_DOWN) == "on",
            upper_lines_only,
        }
    }

    /// The same on a panel whose LEDs are numbered from the bottom right.
    pub fn upside_down(self) -> Self {
        Self {
            upside_down: true,
            ..self
        }
    }

    /// The same on a panel that leaves R1, G1 and B1 unused.
    pub fn on_upper_lines(self) -> Self {
        Self {
            upper_lines_only: true,
            ..self
        }
    }

    /// The rows that one data line lights at once.
    pub(super) fn bands(&self) -> u32 {
        self.motif
            .iter()
            .fold(0, |most, run| most.max(run.band + 1))
    }

    /// The sets of three data lines that have LEDs.
    pub(super) fn halves(&self) -> u32 {
        if self.upper_lines_only { 1 } else { 2 }
    }

    /// The LED that joins an output of one half's drivers to a row switch.
    pub(super) fn led(&self, size_px: (u32, u32), half: u32, output: u32, row: u32) -> (u32, u32) {
        let (width_px, height_px) = size_px;
        let (runs, motif_runs) = (output / self.run_px, self.motif.len() as u32);
        let (earlier, rest) = self.motif.split_at((runs % motif_runs) as usize);
        let Run { band, leftwards } = rest[0];
        let runs_to_the_left =
            runs / motif_runs * runs_in(&self.motif, band) + runs_in(earlier, band);
        let along = match leftwards {
            true => self.run_px - 1 - output % self.run_px,
            false => output % self.run_px,
        };
        let band_px = height_px / self.halves() / self.bands();
        let x = runs_to_the_left * self.run_px + along;
        let y = (half * self.bands() + band) * band_px + row;
        match self.upside_down {
            true => (width_px - 1 - x, height_px - 1 - y),
            false => (x, y),
        }
    }
}

fn runs_in(runs: &[Run], band: u32) -> u32 {
    runs.iter().filter(|run| run.band == band).count() as u32
}

impl From<Bands> for Wiring {
    fn from(bands: Bands) -> Self {
        let order = if bands.lower_first { [1, 0] } else { [0, 1] };
        let run = |band: usize| Run {
            band: band as u32,
            leftwards: bands.reversed[band],
        };
        Self {
            run_px: bands.block_px,
            motif: order.map(run).into(),
            ..Self::straight()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const P10: (u32, u32) = (32, 16);

    #[test]
    fn an_outdoor_panel_zigzags_between_its_bands() {
        let wiring = Wiring::from(Bands {
            block_px: 8,
            lower_first: true,
            reversed: [true, false],
        });
        let leds = [0, 7, 8, 15, 16, 63].map(|output| wiring.led(P10, 0, output, 1));
        assert_eq!(leds, [(0, 5), (7, 5), (7, 1), (0, 1), (8, 5), (24, 1)]);
    }

    #[test]
    fn a_band_that_comes_twice_in_a_motif_moves_on_each_time() {
        let wiring = Wiring::winding(4, "0> 1> 1> 0>");
        let leds = [0, 4, 8, 12, 16, 63].map(|output| wiring.led(P10, 1, output, 0));
        assert_eq!(leds, [(0, 8), (0, 12), (4, 12), (4, 8), (8, 8), (31, 8)]);
    }

    #[test]
    fn four_bands_on_the_upper_lines_fill_the_whole_height() {
        let wiring = Wiring::winding(8, "3> 2> 1> 0>").on_upper_lines();
        let leds = [0, 8, 31, 32].map(|output| wiring.led(P10, 0, output, 3));
        assert_eq!(leds, [(0, 15), (0, 11), (7, 3), (8, 15)]);
    }

    #[test]
    fn an_upside_down_panel_starts_at_its_bottom_right() {
        let wiring = Wiring::winding(8, "0< 1> 2< 3>").upside_down();
        let leds = [0, 8, 127].map(|output| wiring.led(P10, 0, output, 0));
        assert_eq!(leds, [(24, 15), (31, 13), (0, 9)]);
    }

    #[test]
    #[should_panic(expected = "unequally")]
    fn a_motif_that_leaves_out_a_band_is_refused() {
        Wiring::winding(8, "0> 2>");
    }
}
