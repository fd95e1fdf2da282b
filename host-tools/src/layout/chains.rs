//! Which card of a layout hangs behind which.

use anyhow::{Error, Result, anyhow, bail};

use super::Placement;
use crate::Address;

/// What `behind` says of a card that has no other card before it.
const HOST: &str = "host";

/// What a card's cable comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feed {
    Unstated,
    /// This host, or a switch.
    Host,
    /// The card at this place in the layout.
    Card(usize),
}

/// Each card's feed. No two share a card, and none leads round in a ring.
///
/// An error comes with the place of the card that has the mistake.
pub(crate) fn feeds(cards: &[Placement]) -> Result<Vec<Feed>, (usize, Error)> {
    let mut feeds = Vec::new();
    for (n, card) in cards.iter().enumerate() {
        let feed = feed_of(card, cards).map_err(|error| (n, error))?;
        if let Feed::Card(front) = feed
            && let Some(rival) = feeds.iter().position(|&other| other == feed)
        {
            let error = anyhow!(
                "{} is behind {} already, which has only one other jack\n\
                 Give each card the address of the one right before it.",
                cards[rival].name(),
                cards[front].name()
            );
            return Err((n, error));
        }
        feeds.push(feed);
        if is_in_ring(n, &feeds) {
            let error = anyhow!(
                "{} is behind itself, or behind a card that is behind it\n\
                 Leave `behind` out for the first card of a chain.",
                card.name()
            );
            return Err((n, error));
        }
    }
    Ok(feeds)
}

fn feed_of(card: &Placement, cards: &[Placement]) -> Result<Feed> {
    let Some(front) = &card.behind else {
        return Ok(Feed::Unstated);
    };
    let written = front.to_string();
    let place_by = |spelling: fn(&Address) -> String| {
        let is_meant = |address| spelling(address).eq_ignore_ascii_case(&written);
        (cards.iter()).position(|other| other.address.as_ref().is_some_and(is_meant))
    };
    match place_by(ToString::to_string).or_else(|| place_by(|address| address.host().into())) {
        Some(place) => Ok(Feed::Card(place)),
        None if written.eq_ignore_ascii_case(HOST) => Ok(Feed::Host),
        None => bail!(
            "{} is behind {front}, which is no card of the layout\n\
             Give the `address` of the card before it, as that is written; or \"{HOST}\" if there is none.",
            card.name()
        ),
    }
}

/// `feeds` may end before the layout does.
fn is_in_ring(card: usize, feeds: &[Feed]) -> bool {
    let front_of = |&card: &usize| match feeds.get(card) {
        Some(&Feed::Card(front)) => Some(front),
        _ => None,
    };
    let fronts = std::iter::successors(front_of(&card), front_of);
    fronts.take(feeds.len()).any(|front| front == card)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Layout;

    /// Cards `a`, `b:9` and `c`, on lines 2, 5 and 8, each behind the one named, if any.
    fn layout(fronts: [&str; 3]) -> Result<Layout> {
        let entry = |(address, front): (&str, &str)| match front {
            "" => format!("[[card]]\naddress = '{address}'\n\n"),
            _ => format!("[[card]]\naddress = '{address}'\nbehind = '{front}'\n"),
        };
        let entries = ["a", "b:9", "c"].into_iter().zip(fronts).map(entry);
        Layout::from_toml(&format!("version = 1\n{}", String::from_iter(entries)))
    }

    #[test]
    fn a_card_names_the_one_before_it_in_any_case_and_order_with_or_without_its_port() {
        use Feed::*;
        for (fronts, expected) in [
            (["", "A", "b"], [Unstated, Card(0), Card(1)]),
            (["b:9", "c", "Host"], [Card(1), Card(2), Host]),
        ] {
            let layout = layout(fronts).unwrap();
            assert_eq!(feeds(&layout.cards).unwrap(), expected);
            assert_eq!(Layout::from_toml(&layout.to_toml()).unwrap(), layout);
        }
    }

    #[test]
    fn a_layout_with_no_chain_is_written_without_the_key() {
        assert!(!layout([""; 3]).unwrap().to_toml().contains("behind"));
    }

    #[test]
    fn a_chain_that_cannot_be_cabled_is_refused_with_its_line() {
        for (fronts, message) in [
            (["", "d", ""], "line 5: the card at b:9 is behind d, which"),
            (["a", "", ""], "line 2: the card at a is behind itself"),
            (["c", "a", "b"], "line 8: the card at c is behind itself"),
            (["", "a", "a"], "line 8: the card at b:9 is behind the card"),
        ] {
            let error = format!("{:#}", layout(fronts).unwrap_err());
            assert!(error.starts_with(message), "{error}");
        }
    }
}
