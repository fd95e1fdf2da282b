//! The size of the panels on a port, for the canvas and the scan alike.
//!
//! Latency: 4 cycles after the setting's own register.

use glow75_protocol::settings::table::{
    DATA_LINES, PANEL_CHAIN, PANEL_HEIGHT, PANEL_ROWS, PANEL_SCAN, PANEL_WIDTH,
};
use rust_hdl::prelude::*;

use crate::kit::{Const, setting, setting_bits};
use crate::signals::{
    CLOCK_BITS, Chain, HEIGHT_BITS, ROWS_BITS, SettingsWrite, WIDTH_BITS, X_BITS, Y_BITS,
};

const PANEL_WIDTH_BITS: usize = setting_bits(&PANEL_WIDTH);
const PANELS_BITS: usize = setting_bits(&PANEL_CHAIN);
const _: () = assert!(PANELS_BITS == 6, "the division has six steps");

/// Three bits of a long division, from the dividend's bit `TOP` down. Latency: 1 cycle.
#[derive(LogicBlock, Default)]
struct DivisionSteps<const TOP: u64> {
    clock: Signal<In, Clock>,
    divisor: Signal<In, Bits<PANELS_BITS>>,
    given: Signal<In, Division>,
    result: Signal<Out, Division>,
    top: Const<3, TOP>,
    held: DFF<Division>,
    passing: Signal<Local, Division>,
    place: Signal<Local, Bits<3>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Division {
    remainder: Bits<PANELS_BITS>,
    quotient: Bits<PANELS_BITS>,
}

impl<const TOP: u64> Logic for DivisionSteps<TOP> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held);
        self.passing.next = self.given.val();
        self.place.next = self.top.val();
        for _step in 0..3 {
            self.passing.next.quotient = self.passing.val().quotient << 1;
            if (self.passing.val().remainder >> self.place.val()) >= self.divisor.val() {
                self.passing.next.remainder =
                    self.passing.val().remainder - (self.divisor.val() << self.place.val());
                self.passing.next.quotient = self.passing.val().quotient | 1;
            }
            self.place.next = self.place.val() - 1;
        }
        self.held.d.next = self.passing.val();
        self.result.next = self.held.q.val();
    }
}

/// The bands of rows that a data line lights at once. It has no clock.
#[derive(LogicBlock, Default)]
pub struct Bands {
    pub height_px: Signal<In, Bits<HEIGHT_BITS>>,
    pub rows: Signal<In, Bits<ROWS_BITS>>,
    pub upper_only: Signal<In, Bit>,
    /// They are 1, 2 or 4.
    pub whole: Signal<Out, Bit>,
    pub last_band: Signal<Out, Bits<2>>,
    /// What both halves' lines would cover, and the rows that they light for one band.
    covered: Signal<Local, Bits<10>>,
    lit: Signal<Local, Bits<10>>,
    bands_less_one: Signal<Local, Bits<2>>,
}

impl Logic for Bands {
    #[hdl_gen]
    fn update(&mut self) {
        self.covered.next = bit_cast::<10, HEIGHT_BITS>(self.height_px.val());
        if self.upper_only.val() {
            self.covered.next = self.covered.val() << 1;
        }
        self.lit.next = bit_cast::<10, ROWS_BITS>(self.rows.val()) << 1;
        self.whole.next = self.covered.val() == self.lit.val();
        self.last_band.next = 0.into();
        self.bands_less_one.next = 0.into();
        for _doubling in 0..2 {
            self.lit.next = self.lit.val() << 1;
            self.bands_less_one.next = (self.bands_less_one.val() << 1) | 1;
            if self.covered.val() == self.lit.val() {
                self.whole.next = true;
                self.last_band.next = self.bands_less_one.val();
            }
        }
    }
}

#[derive(LogicBlock, Default)]
pub struct ChainSize {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<Out, Chain>,
    width: setting!(PANEL_WIDTH),
    height: setting!(PANEL_HEIGHT),
    panels: setting!(PANEL_CHAIN),
    rows: setting!(PANEL_SCAN),
    panel_rows: setting!(PANEL_ROWS),
    upper_only: setting!(DATA_LINES),
    bands: Bands,
    high_steps: DivisionSteps<5>,
    low_steps: DivisionSteps<2>,
    size: DFF<Chain>,
    product: Signal<Local, Bits<32>>,
    clocks: Signal<Local, Bits<CLOCK_BITS>>,
}

impl Logic for ChainSize {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, width, height, panels, rows, size);
        clock!(self, clock, panel_rows, upper_only, high_steps, low_steps);
        self.upper_only.bus.next = self.settings.val();
        self.panel_rows.bus.next = self.settings.val();
        self.width.bus.next = self.settings.val();
        self.height.bus.next = self.settings.val();
        self.panels.bus.next = self.settings.val();
        self.rows.bus.next = self.settings.val();

        self.product.next = bit_cast::<16, PANEL_WIDTH_BITS>(self.width.value.val())
            * bit_cast::<16, PANELS_BITS>(self.panels.value.val());
        self.size.d.next.width_px = self.product.val().get_bits::<WIDTH_BITS>(0);
        self.size.d.next.height_px = self.height.value.val();
        self.size.d.next.rows = self.rows.value.val();
        self.bands.height_px.next = self.height.value.val();
        self.bands.rows.next = self.rows.value.val();
        self.bands.upper_only.next = self.upper_only.on.val();
        self.size.d.next.last_band = self.bands.last_band.val();
        self.size.d.next.upper_only = self.upper_only.on.val();

        self.high_steps.given.next.remainder = self.panels.value.val();
        self.high_steps.given.next.quotient = 0.into();
        self.high_steps.divisor.next = self.panel_rows.value.val();
        self.low_steps.given.next = self.high_steps.result.val();
        self.low_steps.divisor.next = self.panel_rows.value.val();
        self.product.next = bit_cast::<16, PANEL_WIDTH_BITS>(self.width.value.val())
            * bit_cast::<16, PANELS_BITS>(self.low_steps.result.val().quotient);
        self.size.d.next.span_x = self.product.val().get_bits::<WIDTH_BITS>(0);
        self.product.next = bit_cast::<16, HEIGHT_BITS>(self.height.value.val())
            * bit_cast::<16, PANELS_BITS>(self.panel_rows.value.val());
        self.size.d.next.span_y = self.product.val().get_bits::<WIDTH_BITS>(0);

        // The largest count wraps to 0 in each cast, and back again as 1 is taken off.
        self.size.d.next.last_x = bit_cast::<X_BITS, WIDTH_BITS>(self.size.q.val().span_x) - 1;
        self.size.d.next.last_y = bit_cast::<Y_BITS, WIDTH_BITS>(self.size.q.val().span_y) - 1;
        self.clocks.next = bit_cast::<CLOCK_BITS, WIDTH_BITS>(self.size.q.val().width_px);
        if self.size.q.val().last_band == 3 {
            self.clocks.next = self.clocks.val() << 2;
        } else if self.size.q.val().last_band == 1 {
            self.clocks.next = self.clocks.val() << 1;
        }
        self.size.d.next.last_clock = self.clocks.val() - 1;
        self.chain.next = self.size.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;
    use crate::kit::bench::{chain, load, settings};

    #[test]
    fn a_line_has_a_clock_for_each_column_and_band() {
        for (changes, clocks) in [
            ("", 64),
            ("panel.width=80 panel.height=40 panel.scan=10", 160),
            (
                "panel.width=16 panel.height=8 panel.scan=4 panel.chain=32",
                512,
            ),
            ("panel.width=256 panel.height=16 panel.scan=4", 512),
            ("panel.width=256 panel.height=16 panel.scan=2", 1024),
            ("panel.height=16 panel.scan=4 panel.data_lines=upper", 256),
        ] {
            let mut block = ChainSize::default();
            load!(block, settings(Profile::Cube, changes));
            assert_eq!(block.chain.val().last_clock, clocks - 1, "{changes}");
        }
    }

    #[test]
    fn every_fold_has_the_size_that_the_protocol_gives_it() {
        let folds = (1..=32).flat_map(|panels| (1..=panels).map(move |rows| (panels, rows)));
        for (panels, rows) in folds.filter(|(panels, rows)| panels % rows == 0) {
            let changes = format!("panel.width=24 panel.chain={panels} panel.rows={rows}");
            let settings = settings(Profile::Wall, &changes);
            let Chain { span_x, span_y, .. } = chain(&settings);
            let size = (span_x.to_u32(), span_y.to_u32());
            assert_eq!(size, settings.port_size_px(), "{changes}");
        }
    }
}
