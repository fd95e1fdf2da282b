//! What a card's status says of its two jacks, and what to do about their trouble.

use glow75_protocol::{
    Profile,
    control::{Counter, Jack, Link, Status},
};
use serde_json::{Value, json};

use super::Report;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Trouble {
    Loop,
    /// Towards an empty jack the same counter rises in good order.
    Overflow,
    /// Both jacks have a link, in a profile that does not forward.
    DeadEnd,
}

impl Trouble {
    /// `has_risen` says whether a counter is to be heeded.
    pub fn find(
        profile: Profile,
        status: &Status,
        has_risen: impl Fn(Counter) -> bool,
    ) -> impl Iterator<Item = Self> {
        let are_both_linked = other_mbit(status).is_some();
        let findings = [
            (Self::Loop, has_risen(Counter::Looped)),
            (
                Self::Overflow,
                are_both_linked && has_risen(Counter::NotForwarded),
            ),
            (Self::DeadEnd, are_both_linked && !profile.forwards()),
        ];
        (findings.into_iter()).filter_map(|(trouble, is_found)| is_found.then_some(trouble))
    }

    /// The cause, and on a second line what to do. `card` is what to call the card.
    pub fn message(self, card: &str) -> String {
        let finding = match self {
            Self::Loop => {
                "has had its own frames come back (`looped`), so the cables form a loop\n\
                 Unplug the cable that leads from the chain's last card back to the network, or set net.forward=off on one card."
            }
            Self::Overflow => {
                "has dropped frames that it should pass on (`not_forwarded`), as the next link is too slow for them\n\
                 Check that link's cable and speed. List the whole chain in the layout, with `behind`, so that glow75 paces for it."
            }
            Self::DeadEnd => {
                "has a link on both jacks, but its profile passes nothing on, and loses frames that come in by both at once\n\
                 Unplug one cable, or build the card with PROFILE=wall for a chain."
            }
        };
        format!("{card} {finding}")
    }
}

/// The speed of the jack that does not lead to this host, if it has a link.
pub(crate) fn other_mbit(status: &Status) -> Option<u32> {
    let other = status.jacks?.into_iter().find(|jack| !jack.asked_by)?;
    (other.link != Link::Down).then(|| other.link.mbit())
}

/// The trouble since the counters were cleared.
pub(crate) fn advice(report: &Report, card: &str) -> Vec<String> {
    let status = &report.status;
    Trouble::find(report.profile, status, |counter| status.count(counter) > 0)
        .map(|trouble| trouble.message(card))
        .collect()
}

/// A table's cell, such as `1000 (host), down`.
pub(crate) fn in_brief(status: &Status) -> String {
    let cell = |jack: Jack| match (jack.link.mbit(), jack.asked_by) {
        (mbit, true) => format!("{mbit} (host)"),
        (0, false) => "down".into(),
        (mbit, false) => mbit.to_string(),
    };
    (status.jacks).map_or("-".into(), |jacks| jacks.map(cell).join(", "))
}

pub(super) fn to_json(status: &Status) -> Value {
    let object = |jack: Jack| json!({ "link_mbit": jack.link.mbit(), "to_host": jack.asked_by });
    json!(status.jacks.map(|jacks| jacks.map(object)))
}
