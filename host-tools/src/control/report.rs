//! What a card says about itself.

use glow75_protocol::{
    Board, Profile,
    control::{Body, Counter, CounterGroup, Flash, Golden, Reply, Screen, Status},
    settings::{Settings, table},
};
use serde_json::{Map, Value, json};

use super::{jacks, sdram, settings::missing, universes};
use crate::Mac;

/// A card's identity and status, at one instant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    pub mac: Mac,
    pub board: Board,
    pub profile: Profile,
    pub status: Status,
    /// The id of the build that runs, if the card was asked for it and can tell.
    pub build: Option<u32>,
}

impl Report {
    pub(crate) fn of(reply: Reply) -> Option<Self> {
        let Body::Status(status) = reply.body else {
            return None;
        };
        Some(Self {
            mac: Mac(reply.mac),
            board: reply.board,
            profile: reply.profile,
            status: *status,
            build: None,
        })
    }

    /// The gateware's version, such as `0.1.0`.
    pub(crate) fn version(&self) -> String {
        self.status.version.map(|part| part.to_string()).join(".")
    }

    /// The most pixels that one port can drive.
    pub(crate) fn port_pixels(&self) -> u32 {
        self.status.port_pixels(self.profile)
    }

    /// As a share of white at full brightness, to a tenth. The first release does not measure it.
    pub(crate) fn load_percent(&self) -> Option<f64> {
        let share = f64::from(self.status.load?) / f64::from(u16::MAX);
        Some((share * 1000.0).round() / 10.0)
    }

    pub(crate) fn screen(&self) -> &'static str {
        match self.status.screen {
            Screen::TestScreen => "test-screen",
            Screen::Picture => "picture",
            Screen::Black => "black",
            _ => "unknown",
        }
    }

    pub(crate) fn flash(&self) -> &'static str {
        match self.status.flash {
            Flash::Silent => "silent",
            Flash::Blank => "blank",
            Flash::Damaged => "damaged",
            Flash::Loaded => "loaded",
            Flash::Saving => "saving",
            Flash::Saved => "saved",
            Flash::SaveFailed => "save-failed",
            _ => "unknown",
        }
    }

    /// Gateware that is too old for updates has none.
    fn golden(&self) -> Option<&'static str> {
        self.status.golden.map(|golden| match golden {
            Golden::Missing => "missing",
            Golden::InReserve => "in-reserve",
            Golden::Running => "running",
            _ => "unknown",
        })
    }

    pub(crate) fn build_text(&self) -> Option<String> {
        self.build.map(|build| format!("{build:08x}"))
    }

    /// The counters of a group that the card has.
    pub(crate) fn counters(
        &self,
        group: CounterGroup,
    ) -> impl Iterator<Item = (&'static str, u32)> {
        let members = Counter::ALL
            .iter()
            .filter(move |counter| counter.group() == group && self.status.has(**counter));
        members.map(|&counter| (counter.name(), self.status.count(counter)))
    }

    /// The counters that the card's gateware is too old for.
    pub(crate) fn missing_counters(&self) -> Vec<&'static str> {
        let missing = Counter::ALL
            .iter()
            .filter(|&&counter| !self.status.has(counter));
        missing.map(|counter| counter.name()).collect()
    }

    /// The object that `glow75 status --json` prints.
    pub(crate) fn to_json_with(&self, settings: &Settings) -> Value {
        let mut object = self.to_json();
        object["build"] = self.build_text().into();
        object["missing_settings"] = missing(settings).into();
        let limit = settings
            .has(&table::POWER_LIMIT)
            .then(|| settings.number(&table::POWER_LIMIT));
        object["limit_percent"] = limit.into();
        object["universes"] = universes::to_json(settings);
        object
    }

    /// What `glow75 status --json` prints of the status.
    pub fn to_json(&self) -> Value {
        let status = &self.status;
        let group = |group| {
            Map::from_iter(
                self.counters(group)
                    .map(|(name, count)| (name.into(), count.into())),
            )
        };
        let mut object = json!({
            "name": status.name,
            "address": status.ip,
            "netmask": status.netmask,
            "leased": status.leased,
            "mac": self.mac.to_string(),
            "board": self.board.to_string(),
            "profile": self.profile.to_string(),
            "version": self.version(),
            "golden": self.golden(),
            "port_pixels": self.port_pixels(),
            "link_mbit": status.link.mbit(),
            "uptime_ms": status.uptime_ms,
            "screen": self.screen(),
            "flash": self.flash(),
            "failing_sdram_lines": sdram::failing_lines(status),
            "locked": status.locked,
            "capped": status.capped,
            "load_percent": self.load_percent(),
            "limiting": status.limiting,
            "pictures_per_second": status.pictures_per_second,
            "refresh_hz": status.refresh_hz,
            "cycle_hz": status.cycle_hz,
            "waiting": status.waiting,
            "used": group(CounterGroup::Used),
            "dropped": group(CounterGroup::Dropped),
            "unknown_counts": status.unknown_counts(),
            "missing_counters": self.missing_counters(),
        });
        object["jacks"] = jacks::to_json(status);
        object["jack_advice"] = jacks::advice(self, "the card").into();
        for (name, count) in self.counters(CounterGroup::Total) {
            object[name] = count.into();
        }
        object
    }
}
