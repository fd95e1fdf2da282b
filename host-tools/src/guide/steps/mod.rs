//! The questions, in the order of these modules: `driver`, `row_type`, `line`, `scan`, `shape`,
//! `multiplexing` and `confirmation`. Each one's pattern looks alike whatever is still unknown.

mod confirmation;
mod driver;
mod line;
mod multiplexing;
mod row_type;
mod scan;
mod shape;

pub(super) use driver::plain as first;

use super::guess::Guess;
use crate::{Picture, Rgb, Size};

/// No trial's line is shorter than the panel's, or its far chips would get stale register words.
const LONGEST_LINE: u32 = 256;

/// The longest line, on as many rows as every profile then has room for and the row type reaches.
fn of_any_size(guess: &Guess) -> Guess {
    let mut shapes = [8, 4]
        .into_iter()
        .filter_map(|scan| guess.shaped(LONGEST_LINE, scan, 1));
    shapes.next().expect("every row type reaches 4 rows")
}

/// A drawing of a panel whose size is not known.
fn sketch(colour_at: impl FnMut(usize, usize) -> Rgb) -> Picture {
    Picture::from_fn(Size::new(32, 16), colour_at)
}

fn lit_if(is_lit: bool, colour: Rgb) -> Rgb {
    if is_lit { colour } else { Rgb::BLACK }
}
