//! Which universes a card takes, as its status tells it.

use glow75_protocol::{
    dmx::{self, Patch},
    settings::Settings,
};
use serde_json::{Value, json};

use crate::layout::Span;

/// What to do about the counter `other_universe`.
pub(crate) const ADVICE: &str = "These are outside the universes above, and do no harm if meant for other devices.\n\
    If the picture is missing or shifted, give the sender the card's first universe,\n\
    or set sacn.universe or artnet.universe to the sender's.";

/// What a card does with one of the two protocols.
pub(crate) struct Intake {
    pub patch: Patch,
    pub is_enabled: bool,
    /// Without those that lie past the protocol's highest.
    pub span: Span,
    /// Some of the canvas lies past that, where no sender reaches it.
    pub is_cut_short: bool,
}

impl Intake {
    /// Nothing, if the card's gateware lacks the protocol.
    pub fn of(patch: Patch, settings: &Settings) -> Option<Self> {
        let whole = Span::of_card(&patch, settings);
        let room = (usize::from(patch.highest_universe) + 1).saturating_sub(whole.first);
        let count = whole.count.min(room).max(1);
        settings.has(&patch.channels).then_some(Self {
            patch,
            is_enabled: settings.number(&patch.enabled) != 0,
            span: Span { count, ..whole },
            is_cut_short: count < whole.count,
        })
    }
}

pub(super) fn to_json(settings: &Settings) -> Value {
    let of = |patch| {
        Intake::of(patch, settings).map(|intake| {
            json!({
                "enabled": intake.is_enabled,
                "first": intake.span.first,
                "last": intake.span.last(),
                "channels": intake.span.channels,
            })
        })
    };
    json!({"sacn": of(dmx::SACN), "artnet": of(dmx::ARTNET)})
}
