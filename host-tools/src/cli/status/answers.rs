//! What `glow75 status` learns from one card.

use anyhow::Result;
use glow75_protocol::settings::Settings;
use serde_json::Value;

use crate::control::{Card, Report, settings::missing};

pub(super) struct Answers {
    pub report: Report,
    /// They tell what its gateware lacks. The status is worth printing without them.
    pub settings: Option<Settings>,
}

impl Answers {
    pub fn of(card: &mut Card) -> Result<Self> {
        let report = card.status_and_build()?;
        let warn = |_: &_| log::warn!("{card} has not told which settings it has");
        let settings = card.settings().inspect_err(warn).ok();
        Ok(Self { report, settings })
    }

    pub fn to_json(&self) -> Value {
        match &self.settings {
            Some(settings) => self.report.to_json_with(settings),
            None => self.report.to_json(),
        }
    }

    /// What its gateware is too old for, if anything.
    pub fn lacks(&self) -> Option<String> {
        let kinds = [
            ("settings", self.settings.iter().flat_map(missing).collect()),
            ("counters", self.report.missing_counters()),
        ];
        let lists: Vec<_> = kinds
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(kind, names)| format!("the {kind} {}", names.join(", ")))
            .collect();
        (!lists.is_empty()).then(|| format!("{}; update the gateware", lists.join("; ")))
    }
}
