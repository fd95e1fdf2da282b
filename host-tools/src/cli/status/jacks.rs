//! The lines of a status about the two jacks.

use glow75_protocol::control::Jack;

use super::Answers;
use crate::control::jacks;

/// Each jack's link, and then any advice.
pub(super) fn in_full(Answers { report, .. }: &Answers) -> Vec<(&'static str, String)> {
    let story = |jack: &Jack| match (jack.link.mbit(), jack.asked_by) {
        (mbit, true) => format!("{mbit} Mbit/s, towards this host"),
        (0, false) => "no link".into(),
        (mbit, false) => format!("{mbit} Mbit/s"),
    };
    let stories = report.status.jacks.iter().flatten().map(story);
    let mut rows: Vec<_> = ["jack 1", "jack 2"].into_iter().zip(stories).collect();
    for advice in jacks::advice(report, "The card") {
        rows.extend(advice.lines().map(|line| ("", line.to_owned())));
    }
    rows
}

/// What follows the table of several cards.
pub(super) fn advice(answers: &[Answers]) -> impl Iterator<Item = String> {
    answers.iter().flat_map(|Answers { report, .. }| {
        jacks::advice(report, &format!("The card at {}", report.status.ip))
    })
}
