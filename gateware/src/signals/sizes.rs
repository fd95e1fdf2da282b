//! The widths of coordinates and addresses. They follow the profiles and the settings' ranges, so
//! that a larger limit widens the logic and cannot wrap in it.

use glow75_protocol::Profile;
use glow75_protocol::settings::table::{
    CANVAS_HEIGHT, CANVAS_WIDTH, PANEL_HEIGHT, PANEL_SCAN, PANEL_WIDTH,
};

/// The bits that it takes to count from 0 to `largest`.
pub const fn bits_for(largest: u32) -> usize {
    (u32::BITS - largest.leading_zeros()) as usize
}

const PORT_PIXELS: u32 = {
    let (mut most, mut index) = (0, 0);
    while index < Profile::ALL.len() {
        if Profile::ALL[index].port_pixels() > most {
            most = Profile::ALL[index].port_pixels();
        }
        index += 1;
    }
    most
};
const CHAIN_COLUMNS: u32 = PORT_PIXELS / *PANEL_HEIGHT.range().start();
const FOLDED_ROWS: u32 = PORT_PIXELS / *PANEL_WIDTH.range().start();

/// Either coordinate of the canvas.
pub const CANVAS_BITS: usize = bits_for(*CANVAS_WIDTH.range().end() | *CANVAS_HEIGHT.range().end());
/// A pixel in one port's memory.
pub const ADDRESS_BITS: usize = bits_for(PORT_PIXELS - 1);
/// A pixel's column and row on a chain of panels, straight or folded.
pub const X_BITS: usize = bits_for(CHAIN_COLUMNS - 1);
pub const Y_BITS: usize = bits_for(FOLDED_ROWS - 1);
/// How many of either a chain has, and how many rows a panel has.
pub const WIDTH_BITS: usize = bits_for(CHAIN_COLUMNS);
pub const HEIGHT_BITS: usize = bits_for(*PANEL_HEIGHT.range().end());
/// A row address, and how many of them a panel has.
pub const ROW_BITS: usize = bits_for(*PANEL_SCAN.range().end() - 1);
pub const ROWS_BITS: usize = bits_for(*PANEL_SCAN.range().end());
/// A clock of a line, each of which carries two pixels.
pub const CLOCK_BITS: usize = bits_for(PORT_PIXELS / 2 / *PANEL_SCAN.range().start() - 1);

const _: () = assert!(WIDTH_BITS <= 16, "a multiplier takes 16 bits");
