//! The two jacks: either one in every profile, and both at once on a wall.

mod chain;
mod either;
mod forwarding;

use glow75_protocol::control::Counter;
use glow75_sim::{Card, Link};

use crate::rig::*;

/// Gives both jacks these links, and waits until the card has followed.
fn plug(card: &mut Card, links: [Link; 2]) {
    for (jack, link) in links.into_iter().enumerate() {
        card.board.jack(jack).set_link(link);
    }
    card.board.run(micros(100));
}

/// How much `action` raises the totals of frames forwarded, not forwarded and looped.
fn passages(card: &mut Card, action: impl FnOnce(&mut Card)) -> [u32; 3] {
    let totals = |card: &mut Card| {
        let status = card.status();
        assert_adds_up(&status);
        [Counter::Forwarded, Counter::NotForwarded, Counter::Looped]
            .map(|total| status.count(total))
    };
    let before = totals(card);
    action(card);
    let after = totals(card);
    [0, 1, 2].map(|index| after[index] - before[index])
}
