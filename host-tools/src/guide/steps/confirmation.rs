//! The last picture, which any wrong setting would tear, turn or tint.

use super::lit_if;
use crate::{
    Picture, Rgb, Size,
    guide::{
        Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

pub(super) fn ask(guess: &Guess) -> Page {
    let picture = framed_peaks(guess.size());
    Page::new(
        Topic::Confirmation,
        "Does the whole panel show exactly this picture?",
        "A white frame runs along all four edges, around a red, a green and a blue peak. Yes lifts \
         the brightness cap, and saves the card's settings.",
    )
    .showing(Trial::new(guess, picture.clone()))
    .answer("Yes, save it", picture, Next::Save(guess.clone()))
    .otherwise(Next::advice(
        "One of the answers does not suit the panel.",
        "If rows are missing or doubled, go back to the upright line; a panel of more than 4,096 \
         LEDs needs a bitstream built with PROFILE=wall. If pieces are swapped, go back to the \
         drawings. For ghosts or sparkles alone, go back and say yes: docs/panels.md has their cures.",
    ))
}

fn framed_peaks(size: Size) -> Picture {
    const PEAKS: [Rgb; 3] = [Rgb::RED, Rgb::GREEN, Rgb::BLUE];
    /// The frame, and a gap inside it.
    const MARGIN: usize = 2;
    let (width, height) = (
        (size.width - 2 * MARGIN) / PEAKS.len(),
        size.height - 2 * MARGIN,
    );
    let left = (size.width - PEAKS.len() * width) / 2;
    Picture::from_fn(size, |x, y| {
        if x == 0 || y == 0 || x == size.width - 1 || y == size.height - 1 {
            return Rgb::WHITE;
        }
        let (across, down) = (x.wrapping_sub(left), y.wrapping_sub(MARGIN));
        match PEAKS.get(across / width).filter(|_| down < height) {
            Some(&colour) => {
                let from_middle = (2 * (across % width) + 1).abs_diff(width);
                lit_if(from_middle * height <= width * (down + 1), colour)
            }
            None => Rgb::BLACK,
        }
    })
}
