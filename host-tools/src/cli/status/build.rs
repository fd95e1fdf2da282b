//! Which build a card runs, as people read it.

use glow75_protocol::control::Golden;

use super::Answers;
use crate::control::Report;

const MEND: &str = "`glow75 update` writes a primary image again";

pub(super) fn in_full(report: &Report) -> String {
    let build = in_brief(report);
    match report.status.golden {
        None => "its gateware is too old to tell, and updates need JTAG once more".into(),
        Some(Golden::Missing) => {
            format!("{build}; there is no golden image until the first update")
        }
        Some(Golden::Running) => format!("{build}, the golden image; {MEND}"),
        Some(_) => format!("{build}, with a golden image in reserve"),
    }
}

pub(super) fn in_brief(report: &Report) -> String {
    report.build_text().unwrap_or_else(|| "unknown".into())
}

/// A line for each card that has fallen back.
pub(super) fn fallbacks(answers: &[Answers]) -> impl Iterator<Item = String> {
    let statuses = answers.iter().map(|card| &card.report.status);
    statuses
        .filter(|status| status.golden == Some(Golden::Running))
        .map(|status| format!("{} runs its golden image; {MEND}.", status.ip))
}
