//! Puts a wall's cards into chains: as the layout states them, and otherwise for the worst case.

use std::cmp::Reverse;

use super::Station;
use crate::layout::Feed;

pub(super) struct Chain {
    /// From the host on: each card's number, and the speed of the link that leads to it.
    pub cards: Vec<(usize, u32)>,
    /// If the chain is a guess, a card that has something unstated behind it.
    pub guessed_from: Option<usize>,
    /// Even its first link may come out of a card that has a faster one.
    pub may_begin_narrow: bool,
}

impl Chain {
    /// The stated chain that begins with `first`.
    fn from_card(first: usize, stations: &[Station]) -> Self {
        let mut cards = vec![(first, stations[first].link_mbit(None))];
        let mut front = first;
        while let Some(next) = (stations.iter()).position(|next| next.feed == Feed::Card(front)) {
            let offered_mbit = stations[front].cabling.onward_mbit;
            cards.push((next, stations[next].link_mbit(offered_mbit)));
            front = next;
        }
        Self {
            cards,
            guessed_from: None,
            may_begin_narrow: stations[first].cabling.has_fall,
        }
    }

    fn last(&self) -> usize {
        self.cards[self.cards.len() - 1].0
    }

    fn slowest_mbit(&self) -> u32 {
        (self.cards.iter()).fold(u32::MAX, |slowest, &(_, mbit)| slowest.min(mbit))
    }

    /// Whether this may be what hangs behind the last card of `front`.
    fn may_follow(&self, front: &Self, stations: &[Station]) -> bool {
        let first = &stations[self.cards[0].0];
        let fits = |onward| first.cabling.link_mbit.is_none_or(|mbit| mbit == onward);
        first.feed == Feed::Unstated
            && self.last() != front.last()
            && stations[front.last()].cabling.onward_mbit.is_some_and(fits)
    }
}

/// Each card is in exactly one. A card by itself is a chain of one.
pub(super) fn find(stations: &[Station]) -> Vec<Chain> {
    let stated: Vec<_> = (0..stations.len())
        .filter(|&card| !matches!(stations[card].feed, Feed::Card(_)))
        .map(|first| Chain::from_card(first, stations))
        .collect();
    let leads_on = |chain: &Chain| stated.iter().any(|next| next.may_follow(chain, stations));
    let follows = |chain: &Chain| stated.iter().any(|front| chain.may_follow(front, stations));
    let guessed_from = stated.iter().find(|chain| leads_on(chain)).map(Chain::last);
    let doubts: Vec<_> = (stated.iter())
        .map(|chain| leads_on(chain) || follows(chain))
        .collect();
    let (mut chains, mut doubtful) = (Vec::new(), Vec::new());
    for (chain, is_in_doubt) in stated.into_iter().zip(doubts) {
        match is_in_doubt {
            true => doubtful.push(chain),
            false => chains.push(chain),
        }
    }
    chains.extend(guessed_from.map(|card| join_for_the_worst(doubtful, card, stations)));
    chains
}

/// A slow link comes late, where it carries little, unless a faster one is known to follow it.
fn join_for_the_worst(mut parts: Vec<Chain>, guessed_from: usize, stations: &[Station]) -> Chain {
    let onward_mbit = |part: &Chain| stations[part.last()].cabling.onward_mbit;
    parts.sort_by_key(|part| {
        let (slowest, onward) = (part.slowest_mbit(), onward_mbit(part));
        let bottleneck = if onward > Some(slowest) {
            slowest
        } else {
            u32::MAX
        };
        (bottleneck, Reverse(slowest), onward.is_none())
    });
    let first_mbit = parts[0].cards[0].1;
    let falls_that_far = |card: &Station| {
        let onward = card.cabling.onward_mbit;
        card.cabling.has_fall || onward == Some(first_mbit) && card.cabling.link_mbit > onward
    };
    let cards: Vec<_> = parts.into_iter().flat_map(|part| part.cards).collect();
    Chain {
        may_begin_narrow: (cards.iter()).any(|&(card, _)| falls_that_far(&stations[card])),
        guessed_from: Some(guessed_from),
        cards,
    }
}
