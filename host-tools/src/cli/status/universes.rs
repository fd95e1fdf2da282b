//! A card's universes, in words.

use glow75_protocol::dmx::{self, Patch};

use super::Answers;
use crate::control::universes::Intake;

fn intake(answers: &Answers, patch: Patch) -> Option<Intake> {
    Intake::of(patch, answers.settings.as_ref()?)
}

/// A cell of the table of cards.
pub(super) fn in_brief(answers: &Answers, patch: Patch) -> String {
    match intake(answers, patch) {
        Some(Intake { is_enabled, .. }) if !is_enabled => "off".into(),
        Some(Intake { span, .. }) => format!("{}-{}", span.first, span.last()),
        None => "-".into(),
    }
}

/// A row for each protocol that the card has.
pub(super) fn in_full(answers: &Answers) -> impl Iterator<Item = (&'static str, String)> {
    let intakes = [dmx::SACN, dmx::ARTNET].map(|patch| intake(answers, patch));
    let row = |intake: Intake| (intake.patch.protocol, story(&intake));
    intakes.into_iter().flatten().map(row)
}

fn story(intake: &Intake) -> String {
    let Intake { patch, span, .. } = intake;
    if !intake.is_enabled {
        return format!("off; {}=on turns it on", patch.enabled.name);
    }
    let story = format!("{span}, of {} channels", span.channels);
    match intake.is_cut_short {
        true => format!(
            "{story}, too few for the canvas; lower {}",
            patch.first_universe.name
        ),
        false => story,
    }
}
