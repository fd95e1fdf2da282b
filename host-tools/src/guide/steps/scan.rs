//! How many row addresses the panel has: one driver output lights an LED for each.

use glow75_protocol::settings::table::PANEL_SCAN;

use super::{lit_if, shape};
use crate::{
    Picture, Rgb, Size,
    guide::{
        Answer, Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

pub(super) fn ask(guess: &Guess, clocks: u32) -> Page {
    let least = *PANEL_SCAN.range().start();
    let mut shapes = PANEL_SCAN
        .range()
        .rev()
        .filter_map(|scan| guess.shaped(clocks, scan, 1));
    let tallest = shapes
        .next()
        .expect("the longest line fits, and so does this one");
    let picture = tallest.paint(|at| lit_if(at.is_upper && at.clock == 0, colour(at.address)));
    let outcome = |scan| {
        let guess = guess.clone();
        Next::ask(move || shape::size(&guess, clocks, scan))
    };
    let outcomes = (least..=tallest.number(PANEL_SCAN)).map(outcome).collect();
    let example = Answer {
        label: "This one has 16".into(),
        drawing: Picture::from_fn(Size::new(32, 32), |x, y| {
            lit_if(x == 1 && y < 16, colour(y as u32))
        }),
    };
    Page::new(
        Topic::Scan,
        "How many LEDs long is the upright line?",
        "It is often at the panel's edge. Every eighth LED has a colour, to help you count.",
    )
    .showing(Trial::new(&tallest, picture))
    .count(example, least as usize, outcomes)
    .otherwise(Next::advice(
        "The panel should show one unbroken, upright line here.",
        "If it shows none, go back and count the colours again. If it shows several, the panel may \
         have more rows than this bitstream has room for, which one built with PROFILE=wall has. \
         A line with gaps points to a broken row line in the ribbon.",
    ))
}

fn colour(address: u32) -> Rgb {
    if address % 8 == 7 {
        Rgb::RED
    } else {
        Rgb::WHITE
    }
}
