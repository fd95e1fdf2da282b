//! The parts that a panel is built from.

use glow75_protocol::self_pwm::Chip;
use glow75_protocol::settings::{Settings, table};

use super::{DriverChip, Panel, RowChip, SelfPwmChip, Wiring};

/// What drives a panel's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnDriver {
    /// A chip that holds one bit for each column, and lights it while OE is low.
    Latching(DriverChip),
    /// As the FM6126A, but any two register words that are not zero set it up.
    Dp3246,
    /// A chip that holds a word for each LED, of which the lowest `white_bits` count.
    SelfPwm {
        /// Which one.
        chip: SelfPwmChip,
        /// The width of white.
        white_bits: u32,
    },
}

/// What chooses a panel's row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowSelector {
    /// Addressing type 0, 3, 4 or 5.
    Chip(RowChip),
    /// Type 1: a shift register with its clock on A and its data, active low, on B. The same clock
    /// loads its outputs, which therefore lag by one edge.
    TwoWire,
    /// Type 2: each of A to D closes one row's switch while it is low.
    Direct,
}

/// Any panel that can be simulated. Start from a [`Panel`], and swap the parts that it cannot name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PanelModel {
    /// LEDs across.
    pub width_px: u32,
    /// LEDs down.
    pub height_px: u32,
    /// The column drivers.
    pub columns: ColumnDriver,
    /// The row selector.
    pub rows: RowSelector,
    /// Where each driver output goes.
    pub wiring: Wiring,
    /// The colour (0 red, 1 green, 2 blue) of the LEDs on the cable's R, G and B lines.
    pub colours: [usize; 3],
    /// Whether a latching driver lights its LED for a 0.
    pub inverted: bool,
}

impl PanelModel {
    /// The panel that a card with these settings expects on connector 0 (J1) to 7.
    pub fn described_by(settings: &Settings, connector: usize) -> Self {
        let common = Self::from(Panel::described_by(settings, connector));
        let self_pwm = Chip::of(settings).map(|chip| ColumnDriver::SelfPwm {
            chip: SelfPwmChip::named(chip.name),
            white_bits: chip.white_bits_in(settings),
        });
        Self {
            columns: match settings.text(&table::DRIVER).as_str() {
                "dp3246" => ColumnDriver::Dp3246,
                _ => self_pwm.unwrap_or(common.columns),
            },
            rows: match settings.text(&table::ADDRESSING).as_str() {
                "1" => RowSelector::TwoWire,
                "2" => RowSelector::Direct,
                _ => common.rows,
            },
            wiring: Wiring::described_by(settings),
            inverted: settings.text(&table::INVERTED) == "on",
            ..common
        }
    }

    pub(super) fn row_switches(&self) -> u32 {
        self.height_px / self.wiring.halves() / self.wiring.bands()
    }

    /// The driver outputs on each data line.
    pub(super) fn outputs(&self) -> u32 {
        self.width_px * self.wiring.bands()
    }
}

impl From<Panel> for PanelModel {
    fn from(panel: Panel) -> Self {
        Self {
            width_px: panel.width_px,
            height_px: panel.height_px,
            columns: ColumnDriver::Latching(panel.driver),
            rows: RowSelector::Chip(panel.rows),
            wiring: panel.bands.map_or_else(Wiring::straight, Wiring::from),
            colours: panel.colours,
            inverted: false,
        }
    }
}
