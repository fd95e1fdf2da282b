//! How many clocks a line takes.
//!
//! A panel keeps the last clocks of a line that is too long. Each length in question gets a mark of
//! its own colour at that distance from the end, so the count of colours tells how far the panel
//! reaches, wherever its wiring puts them.

use glow75_protocol::self_pwm::{CHANNELS, Chip};

use super::{LONGEST_LINE, lit_if, of_any_size, scan, sketch};
use crate::{
    Rgb,
    guide::{
        Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

/// Those that are easiest to tell apart come first.
const COLOURS: [Rgb; 7] = [
    Rgb::RED,
    Rgb::GREEN,
    Rgb::BLUE,
    Rgb::WHITE,
    Rgb::YELLOW,
    Rgb::MAGENTA,
    Rgb::CYAN,
];
const MARK_CLOCKS: u32 = 6;

pub(super) fn ask(guess: &Guess) -> Page {
    // Self-PWM chips have no unused outputs.
    let step = Chip::of(guess.settings()).map_or(CHANNELS / 2, |_| CHANNELS);
    let lengths = Vec::from_iter((CHANNELS..=LONGEST_LINE).step_by(step as usize));
    among(
        guess,
        &lengths,
        "How many different colours does the panel show?",
    )
}

fn among(guess: &Guess, lengths: &[u32], text: &str) -> Page {
    let groups = Vec::from_iter(lengths.chunks(lengths.len().div_ceil(COLOURS.len())));
    let colour_at = |clock: u32| {
        let is_mark =
            |group: &&[u32]| (0..MARK_CLOCKS).any(|n| LONGEST_LINE - group[0] + n == clock);
        let mark = groups.iter().position(is_mark);
        mark.map_or(Rgb::BLACK, |mark| COLOURS[mark])
    };
    let long = of_any_size(guess);
    let picture = long.paint(|at| lit_if(at.is_upper, colour_at(at.clock)));
    let hint = "White counts as a colour. It does not matter which they are, or where.";
    let mut page = Page::new(Topic::Line, text, hint).showing(Trial::new(&long, picture));
    for (count, group) in (1..).zip(&groups) {
        let drawing = sketch(|x, y| match COLOURS[..count].get((31 - x) / 4) {
            Some(&colour) => lit_if(y < 8 && x % 4 < 3, colour),
            None => Rgb::BLACK,
        });
        let (guess, group) = (guess.clone(), group.to_vec());
        let next = Next::ask(move || match group[..] {
            [clocks] => scan::ask(&guess, clocks),
            _ => among(&guess, &group, "And how many different colours now?"),
        });
        let label = format!("{count} colour{}", if count == 1 { "" } else { "s" });
        page = page.answer(label, drawing, next);
    }
    page.otherwise(Next::advice(
        "The panel should show at least one block of colour here.",
        "Go back, and check the answer before this one. If the blocks sparkle or smear, leave the \
         guide, use a shorter ribbon or run `glow75 panel long-cable`, and start again.",
    ))
}
