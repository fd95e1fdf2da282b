//! How the panel chooses its row.
//!
//! Neighbouring addresses get different colours. Under a wrong type they land on the same LEDs
//! and mix, or nothing lights.

use glow75_protocol::settings::table::{ADDRESSING, DRIVER};

use super::{driver::GCLK_FAMILY, line, lit_if, of_any_size, sketch};
use crate::{
    Rgb,
    guide::{
        Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

/// Type 5 also lights a panel of type 3, and type 2 some rows of type 0, so each comes after that.
const TYPES: [u32; 6] = [0, 3, 5, 4, 1, 2];
const COLOURS: [Rgb; 3] = [Rgb::RED, Rgb::GREEN, Rgb::RED];
/// Odd, so that every band of an outdoor panel gets dots.
const DOT_PITCH: u32 = 5;

pub(super) fn ask(guess: &Guess) -> Page {
    let mut page = Page::new(
        Topic::RowType,
        "Which is the first try with dots of two pure colours?",
        "Pure means red, green or blue. One colour alone is wrong, and so is any yellow, cyan or \
         pink. The dots may be anywhere, and may repeat. Most panels take the first try.",
    );
    let drawing = sketch(|x, y| colour(y as u32 % 8, x as u32));
    let drivers = drivers_like(guess);
    for row_type in TYPES {
        for driver in &drivers {
            let guess = of_any_size(&guess.with(DRIVER, driver).with(ADDRESSING, row_type));
            let trial = Trial::new(&guess, guess.paint(|at| colour(at.address, at.clock)));
            let label = match drivers.len() {
                1 => format!("Row type {row_type}"),
                _ => format!("Type {row_type}, {}", driver.to_uppercase()),
            };
            page = page.try_out(label, trial, drawing.clone(), Next::step(line::ask, guess));
        }
    }
    page.otherwise(Next::advice(
        "No row type that the guide knows suits this panel.",
        "A loose ribbon can cut one of the row lines A to E: reseat it, or try another. If the dots \
         flickered, go back and try the next driver. docs/panels.md lists the row chips that work.",
    ))
}

fn colour(address: u32, clock: u32) -> Rgb {
    let of_row = COLOURS.get(address as usize).copied().unwrap_or(Rgb::BLACK);
    lit_if(clock.is_multiple_of(DOT_PITCH), of_row)
}

/// The GCLK chips light under each other's driver, and only their rows tell them apart.
fn drivers_like(guess: &Guess) -> Vec<String> {
    let chosen = guess.settings().text(&DRIVER);
    let has_gclk = GCLK_FAMILY.contains(&chosen.as_str());
    let others = GCLK_FAMILY
        .iter()
        .filter(|other| has_gclk && **other != chosen);
    let others: Vec<_> = others.map(|other| other.to_string()).collect();
    [vec![chosen], others].concat()
}
