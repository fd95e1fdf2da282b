//! What a card says about itself.

use glow75_protocol::{
    Board, Profile,
    control::{Body, Counter, CounterGroup, Flash, Reply, Screen, Status},
};
use serde_json::{Map, Value, json};

use crate::Mac;

/// A card's identity and status, at one instant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    pub mac: Mac,
    pub board: Board,
    pub profile: Profile,
    pub status: Status,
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
        })
    }

    /// The gateware's version, such as `0.1.0`.
    pub(crate) fn version(&self) -> String {
        self.status.version.map(|part| part.to_string()).join(".")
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

    pub(crate) fn counters(
        &self,
        group: CounterGroup,
    ) -> impl Iterator<Item = (&'static str, u32)> {
        let members = Counter::ALL
            .iter()
            .filter(move |counter| counter.group() == group);
        members.map(|&counter| (counter.name(), self.status.count(counter)))
    }

    /// The object that `glow75 status --json` prints.
    pub fn to_json(&self) -> Value {
        let status = &self.status;
        let group = |group| {
            Map::from_iter(
                self.counters(group)
                    .map(|(name, count)| (name.into(), count.into())),
            )
        };
        json!({
            "name": status.name,
            "address": status.ip,
            "netmask": status.netmask,
            "leased": status.leased,
            "mac": self.mac.to_string(),
            "board": self.board.to_string(),
            "profile": self.profile.to_string(),
            "version": self.version(),
            "link_mbit": status.link.mbit(),
            "uptime_ms": status.uptime_ms,
            "screen": self.screen(),
            "flash": self.flash(),
            "locked": status.locked,
            "capped": status.capped,
            "pictures_per_second": status.pictures_per_second,
            "refresh_hz": status.refresh_hz,
            "cycle_hz": status.cycle_hz,
            "shows": status.count(Counter::Shows),
            "received": status.count(Counter::Received),
            "waiting": status.waiting,
            "used": group(CounterGroup::Used),
            "dropped": group(CounterGroup::Dropped),
        })
    }
}
