//! What to tell the user of a wall's links: pictures that do not fit, and chains that are in doubt.

use std::time::Duration;

use super::{Pacer, time_on_wire};
use crate::layout::Feed;

/// What a card can hold for a slower link.
const CARD_BUFFER_BYTES: usize = 4096;

/// What one picture takes for one card.
#[derive(Clone, Copy)]
pub(crate) struct Load<'a> {
    /// What messages call the card.
    pub name: &'a str,
    pub wire_bytes: usize,
    /// Between its pixels and its show.
    pub pause: Duration,
    /// It is one datagram, whose fragments leave back to back.
    pub is_indivisible: bool,
}

impl Pacer {
    /// The warning for the link that is overloaded most, if there is one.
    pub fn overload<'a>(
        &self,
        pictures_per_second: f64,
        load: impl Fn(usize) -> Load<'a>,
    ) -> Option<String> {
        let (mut worst, mut worst_share) = (None, 1.0);
        for chain in &self.chains {
            let cards = || chain.cards.iter().map(|&(card, _)| card);
            for n in self.paths[chain.cards[chain.cards.len() - 1].0]
                .links
                .clone()
            {
                let users = || cards().filter(|&card| self.paths[card].links.contains(&n));
                let wire_bytes: usize = users().map(|card| load(card).wire_bytes).sum();
                let needed_mbit = 8e-6 * wire_bytes as f64 * pictures_per_second;
                let share = needed_mbit / f64::from(self.links[n].mbit);
                if share > worst_share {
                    worst_share = share;
                    worst = Some((needed_mbit, n, users().count(), chain));
                }
            }
        }
        let (needed_mbit, n, users, chain) = worst?;
        let (name, mbit) = (load(self.links[n].card).name, self.links[n].mbit);
        let (whose, cure) = match (users, chain.guessed_from) {
            (1, _) => ("its".into(), "a faster link"),
            (_, None) => (format!("its {users} cards'"), "shorter chains"),
            (_, Some(_)) => (
                format!("if {users} cards share it, their"),
                "`behind` in the layout to say which do",
            ),
        };
        Some(format!(
            "the link is too slow for {} pictures a second: the one to {name} carries {mbit} Mbit/s, and {whose} pictures need {} Mbit/s\n\
             All cards skip the same pictures. Use --fps {} or less, or {cure}. `glow75 status` shows a card's speed, and --link states it.",
            (100.0 * pictures_per_second).round() / 100.0,
            needed_mbit.ceil(),
            self.rate_that_fits(&load)
        ))
    }

    /// The cards of a chain take turns, each at the speed of its slowest link.
    fn rate_that_fits<'a>(&self, load: impl Fn(usize) -> Load<'a>) -> f64 {
        let time = |&(card, _): &(usize, u32)| {
            time_on_wire(load(card).wire_bytes, self.slowest_of(card).mbit)
        };
        let times = (self.chains.iter()).map(|chain| chain.cards.iter().map(time).sum());
        let pauses = (0..self.stations.len()).map(|card| load(card).pause);
        let longest: Duration = times.max().unwrap_or_default();
        match 1.0 / (longest + pauses.max().unwrap_or_default()).as_secs_f64() {
            rate @ 1.0.. => rate.floor(),
            rate => (100.0 * rate).floor() / 100.0,
        }
    }

    /// What is amiss with the chains at any rate: at most one message of each kind.
    pub fn doubts<'a>(&self, load: impl Fn(usize) -> Load<'a>) -> [Option<String>; 3] {
        let mut cards = 0..self.stations.len();
        let guess = self.chains.iter().find_map(|chain| {
            Some(format!(
                "{} has something on its other jack, and the layout does not say what, so {} cards are paced as one chain\n\
                 Give each card of a chain `behind = \"ADDRESS\"` with the card before it, and the first `behind = \"host\"`.",
                load(chain.guessed_from?).name,
                chain.cards.len()
            ))
        });
        let dead_end = cards.clone().find_map(|card| match self.stations[card].feed {
            Feed::Card(front) if self.stations[front].cabling.is_dead_end => Some(format!(
                "the layout has {} behind {}, which passes nothing on\n\
                 That takes a current gateware in the wall profile, and net.forward=on. If the cables run otherwise, correct `behind`.",
                load(card).name,
                load(front).name
            )),
            _ => None,
        });
        let overflows = |&card: &usize| {
            let load = load(card);
            self.slowest_of(card).is_narrow
                && load.is_indivisible
                && load.wire_bytes > CARD_BUFFER_BYTES
        };
        let overflow = cards.find(overflows).map(|card| {
            format!(
                "{} is behind a card that holds 4 KiB for a slower link, and a 5A75B picture is one datagram of more\n\
                 Use --protocol ddp, which can be paced.",
                load(card).name
            )
        });
        [guess, dead_end, overflow]
    }
}
