//! The Colorlight protocol.

mod rules;
mod senders;

use glow75_sim::Card;

use crate::rig::*;
use crate::wire;

/// Judges the light of a white picture, to one part in 255.
#[track_caller]
fn assert_white_is(card: &mut Card, expected: [u8; 3]) {
    let found = seen(card)[(5, 5)].0;
    let is_near = (0..3).all(|colour| found[colour].abs_diff(expected[colour]) <= 1);
    assert!(is_near, "white is {found:?}, not {expected:?}");
}

fn send_white_rows(card: &mut Card) {
    send_all(card, &wire::colorlight_rows(&flat(card, [255; 3])));
}

/// Every frame that answers a discovery of `index`.
fn discover(card: &mut Card, index: u8) -> Vec<Vec<u8>> {
    card.board.send(&wire::colorlight_discovery(index));
    card.settle();
    card.take_frames()
}
