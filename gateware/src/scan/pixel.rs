//! The joint between a pixel source and the self-PWM modulator: whole pixels, one in each clock.
//!
//! A line carries one word for each chip, of the same *channel*. While the 16 clocks of a word go out,
//! the next word's pixel is fetched for each of the 16 *lanes*: a port's upper half, then its lower.
//! Its position was walked to during the word before that.
//!
//! ```text
//! rewind  ‾‾\_______________________________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
//! column  ___||||||||||||||||||||||||||||||||________________
//! pick    _____|_______________|_____________________________   channel 2
//! fetch   ___________________||||||||||||||||||||||||||||||||
//! pixel                        <── chip 0 ────><── chip 1 ────>
//! ```

use rust_hdl::prelude::*;

use super::levels::ColourLevel;
use super::plane::FOLD_CYCLES;
use crate::signals::{Colour, READ_CYCLES, ROW_BITS};

/// From a `fetch` to its pixel, which holds until the next: the picker, the fold, the canvas, and a register.
pub const PIXEL_CYCLES: usize = 1 + FOLD_CYCLES + READ_CYCLES + 1;

/// Lines come row by row, and within a row channel by channel. Clocks are at least 3 cycles apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct PixelAsk {
    pub row: Bits<ROW_BITS>,
    /// Go to the first clock of `row`.
    pub rewind: Bit,
    /// Go on to the next clock. With `pick`, this one is the channel's.
    pub column: Bit,
    pub pick: Bit,
    /// In the first cycle of each clock, while `fetching`.
    pub fetch: Bit,
    pub fetching: Bit,
    pub lane: Bits<4>,
}

/// A picture is read from its first line to its last, after the scanner's `stale` has fallen.
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PixelStore"]
pub struct PixelReader {
    pub ask: Signal<Out, PixelAsk>,
    /// The levels are written, and no `fetch` will have to wait.
    pub ready: Signal<In, Bit>,
    /// As codes, in the low bits of each byte.
    pub pixel: Signal<In, Colour>,
    /// Where a source has two sets of levels, this is for the one that is not `set`.
    pub level: Signal<In, ColourLevel>,
    pub set: Signal<In, Bit>,
}

/// The source's side of [`PixelReader`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PixelReader"]
pub struct PixelStore {
    pub ask: Signal<In, PixelAsk>,
    pub ready: Signal<Out, Bit>,
    pub pixel: Signal<Out, Colour>,
    pub level: Signal<Out, ColourLevel>,
    pub set: Signal<Out, Bit>,
}
