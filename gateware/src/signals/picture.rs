//! The shown picture, from the canvas to the scan.

use rust_hdl::prelude::*;

use super::{CLOCK_BITS, HEIGHT_BITS, ROW_BITS, ROWS_BITS, WIDTH_BITS, X_BITS, Y_BITS};

/// A profile that stores fewer than 8 bits has them at the top of each byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Colour {
    pub red: Bits<8>,
    pub green: Bits<8>,
    pub blue: Bits<8>,
}

/// In the order of the status reply's codes.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Screen {
    TestScreen,
    Picture,
    Black,
}

/// What the scan shows, and how. It changes only while the scan is paused.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct View {
    pub screen: Screen,
    pub gamma: Bit,
    /// The sender's gains, linear in light; 4095 is full.
    pub red: Bits<12>,
    pub green: Bits<12>,
    pub blue: Bits<12>,
}

/// The panels on each port. A chain of them is scanned as one wide panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Chain {
    pub width_px: Bits<WIDTH_BITS>,
    pub height_px: Bits<HEIGHT_BITS>,
    /// The size of the panels as they hang, folded into rows, and one less than each.
    pub span_x: Bits<WIDTH_BITS>,
    pub span_y: Bits<WIDTH_BITS>,
    pub last_x: Bits<X_BITS>,
    pub last_y: Bits<Y_BITS>,
    /// The number of row addresses.
    pub rows: Bits<ROWS_BITS>,
    /// One less than the bands of rows that a data line lights at once: 0, or outdoors 1 or 3.
    pub last_band: Bits<2>,
    /// The panels leave the lower half's lines unused.
    pub upper_only: Bit,
    /// One less than the clocks of a line.
    pub last_clock: Bits<CLOCK_BITS>,
}

/// A pixel of the chain, from its top left corner. A [`LineReader`]'s are of the folded chain.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Position {
    pub x: Bits<X_BITS>,
    pub y: Bits<Y_BITS>,
}

/// From a [`LineReader`]'s `position` to its pixels.
pub const READ_CYCLES: usize = 3;

/// The scan asks for a line, which is all the pixels of one row address, and waits in the dark until
/// the store has it. It then reads that line in any order, at a pixel of every port a cycle.
///
/// Rows are asked for in rising order and then from 0 again, so a slow store can fetch ahead. A line
/// may be read more than once. Once raised, `ready` holds until `load` falls or `row` changes, and
/// has 2 cycles to follow that. The last reads of a line may come up to three pixel clocks and 2 cycles
/// after it.
///
/// ```text
/// row       ═╳═ 4 ══════════════════════════╳═ 5 ═══════
/// load      ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
/// ready     ‾‾‾\______/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\____/‾‾‾‾
/// position  ────────────< a >< b > ··· < z >────────────
/// pixels    ───────────── READ_CYCLES ─< a >< b > ···
/// ```
///
/// The pixels are one [`Colour`] for each port, and so travel beside the interface, which cannot
/// hold an array.
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "LineStore"]
pub struct LineReader {
    pub row: Signal<Out, Bits<ROW_BITS>>,
    pub load: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    /// The whole picture is being read, and no pause can be hurried before its end.
    pub unbroken: Signal<Out, Bit>,
    pub position: Signal<Out, Position>,
    pub view: Signal<In, View>,
    /// For a cycle: pixels have been shown that needed no pause.
    pub touched: Signal<In, Bit>,
}

/// The canvas's side of [`LineReader`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "LineReader"]
pub struct LineStore {
    pub row: Signal<In, Bits<ROW_BITS>>,
    pub load: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub unbroken: Signal<In, Bit>,
    pub position: Signal<In, Position>,
    pub view: Signal<Out, View>,
    pub touched: Signal<Out, Bit>,
}

/// What the user asks of the screen, for one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ScreenRequests {
    pub test_screen: Bit,
    pub identify: Bit,
    /// Let the picture outlast the idle time.
    pub keep: Bit,
    /// As at power-up.
    pub restart: Bit,
}
