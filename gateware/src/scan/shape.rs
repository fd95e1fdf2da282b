//! The size of the panels on a port. Latency: 2 cycles after the setting's own register.

use glow75_protocol::settings::table::{PANEL_CHAIN, PANEL_HEIGHT, PANEL_SCAN, PANEL_WIDTH};
use rust_hdl::prelude::*;

use crate::kit::setting;
use crate::signals::SettingsWrite;

/// A chain of panels is scanned as one wide panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Shape {
    /// Of the whole chain.
    pub width_px: Bits<10>,
    pub height_px: Bits<8>,
    /// The number of row addresses.
    pub rows: Bits<6>,
    /// Each data line lights two bands of rows at once, as on outdoor panels.
    pub multiplexed: Bit,
    /// One less than the clocks of a line.
    pub last_clock: Bits<9>,
}

#[derive(LogicBlock, Default)]
pub struct ShapeSettings {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub shape: Signal<Out, Shape>,
    width: setting!(PANEL_WIDTH),
    height: setting!(PANEL_HEIGHT),
    chain: setting!(PANEL_CHAIN),
    rows: setting!(PANEL_SCAN),
    chain_px: DFF<Bits<32>>,
    multiplexed: DFF<Bit>,
    clocks: Signal<Local, Bits<9>>,
    last_clock: DFF<Bits<9>>,
}

impl Logic for ShapeSettings {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chain_px, multiplexed, last_clock);
        clock!(self, clock, width, height, chain, rows);
        self.width.bus.next = self.settings.val();
        self.height.bus.next = self.settings.val();
        self.chain.bus.next = self.settings.val();
        self.rows.bus.next = self.settings.val();

        self.chain_px.d.next =
            bit_cast::<16, 9>(self.width.value.val()) * bit_cast::<16, 6>(self.chain.value.val());
        self.multiplexed.d.next = self.height.value.val().get_bits::<6>(2) == self.rows.value.val();
        // The most, 512, wraps to 0 here and back again below.
        self.clocks.next = self.chain_px.q.val().get_bits::<9>(0);
        if self.multiplexed.q.val() {
            self.clocks.next = self.clocks.val() << 1;
        }
        self.last_clock.d.next = self.clocks.val() - 1;

        self.shape.next.width_px = self.chain_px.q.val().get_bits::<10>(0);
        self.shape.next.height_px = self.height.value.val();
        self.shape.next.rows = self.rows.value.val();
        self.shape.next.multiplexed = self.multiplexed.q.val();
        self.shape.next.last_clock = self.last_clock.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;
    use crate::scan::bench::{load, settings};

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
        ] {
            let mut block = ShapeSettings::default();
            load!(block, settings(Profile::Cube, changes));
            assert_eq!(block.shape.val().last_clock, clocks - 1, "{changes}");
        }
    }
}
