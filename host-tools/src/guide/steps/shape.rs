//! The panel's size and its colour order, from bars that cross it whatever its multiplexing.

use glow75_protocol::settings::table::{DATA_LINES, ORDERS, PANEL_SCAN, UPSIDE_DOWN};

use super::{lit_if, multiplexing};
use crate::{
    Picture, Rgb,
    guide::{
        Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

/// Each band of rows on the upper data lines shows one bar.
pub(super) fn size(guess: &Guess, clocks: u32, scan: u32) -> Page {
    let mut panels = Vec::new();
    for lines in ["both", "upper"] {
        for turned in ["off", "on"] {
            let guess = guess.with(DATA_LINES, lines).with(UPSIDE_DOWN, turned);
            panels.extend([1, 2, 4].map(|bands| guess.shaped(clocks, scan, bands)));
        }
    }
    let panels = Vec::from_iter(panels.into_iter().flatten());
    let text = "No panel that this bitstream can drive has such rows.";
    let hint = "Go back, and check the counts. A panel of more than 4,096 LEDs needs a bitstream \
        built with PROFILE=wall. One of 64 rows must take its E line on pin 8.";
    let Some(any) = panels.first() else {
        return Page::new(Topic::Advice, text, hint);
    };
    let bars =
        |panel: &Guess| panel.paint(|at| lit_if(at.is_upper && at.address < scan / 2, Rgb::WHITE));
    let mut page = Page::new(
        Topic::Size,
        "Which drawing has the panel's shape, and its bars?",
        "Count the bars, and see whether the first touches the top or the last the bottom.",
    )
    .showing(Trial::new(any, bars(any)));
    for panel in &panels {
        let bands = panel.wiring().bands();
        let edge = ["top", "bottom"][panel.number(UPSIDE_DOWN) as usize];
        let label = format!("{}: {bands} from the {edge}", panel.size());
        page = page.answer(label, bars(panel), Next::step(colours, panel.clone()));
    }
    page.otherwise(Next::advice(text, hint))
}

/// The R lines and the G lines each light a stripe, which leaves one colour for the B lines.
fn colours(guess: &Guess) -> Page {
    let stripes = |first, second| -> Picture {
        let half_way = guess.number(PANEL_SCAN) / 2;
        guess.paint(|at| {
            lit_if(
                at.is_upper,
                if at.address < half_way { first } else { second },
            )
        })
    };
    let mut page = Page::new(
        Topic::Colours,
        "Which colours do the stripes have?",
        "Mind which of the two is on top.",
    )
    .showing(Trial::new(guess, stripes(Rgb::RED, Rgb::GREEN)));
    for order in ORDERS {
        let [first, second] = [0, 1].map(|line| match order.as_bytes()[line] {
            b'R' => ("Red", Rgb::RED),
            b'G' => ("Green", Rgb::GREEN),
            _ => ("Blue", Rgb::BLUE),
        });
        let (upper, lower) = match guess.number(UPSIDE_DOWN) {
            0 => (first.0, second.0),
            _ => (second.0, first.0),
        };
        let label = format!("{upper} over {}", lower.to_lowercase());
        let next = Next::step(multiplexing::ask, guess.with_order(order));
        page = page.answer(label, stripes(first.1, second.1), next);
    }
    page.otherwise(Next::advice(
        "The panel should show stripes in two of red, green and blue here.",
        "If a colour is missing, a data line is cut: reseat the ribbon, or try another connector. \
         If the stripes lie otherwise, go back and check the shape.",
    ))
}
