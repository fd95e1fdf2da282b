//! The keys of a card that takes sACN or Art-Net, and the universes that they give it.

use std::fmt;

use anyhow::{Result, ensure};
use glow75_protocol::{
    dmx::{self, Patch},
    sacn,
    settings::Settings,
};

use super::{Placement, Protocol};
use crate::Size;

/// The universes of one picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub first: usize,
    pub count: usize,
    /// Of each universe but the last, which has the rest.
    pub channels: usize,
}

impl Span {
    pub fn new(first: usize, channels: usize, size: Size) -> Self {
        Self {
            first,
            count: dmx::universe_count(size.pixels(), channels).max(1),
            channels,
        }
    }

    /// What a card with these settings takes.
    pub fn of_card(patch: &Patch, settings: &Settings) -> Self {
        let universes = patch.universes(settings);
        Self {
            first: *universes.start() as usize,
            count: universes.count(),
            channels: patch.channels(settings),
        }
    }

    pub fn last(self) -> usize {
        self.first + self.count - 1
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.first <= other.last() && other.first <= self.last()
    }

    /// Refuses universes that the protocol does not have.
    pub fn check(self, patch: &Patch) -> Result<()> {
        let highest = usize::from(patch.highest_universe);
        let lowest = *patch.first_universe.range().start() as usize;
        let cure = match (highest + 1).checked_sub(self.count) {
            Some(first) if first >= lowest => format!("Make the first universe {first} or less."),
            _ => "Use more channels a universe, or --protocol ddp, which takes any size.".into(),
        };
        ensure!(
            self.last() <= highest,
            "the picture needs {self}, and {} ends at {highest}\n{cure}",
            patch.protocol
        );
        Ok(())
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            1 => write!(f, "universe {}", self.first),
            _ => write!(f, "universes {} to {}", self.first, self.last()),
        }
    }
}

impl Placement {
    pub(super) fn check_universes(&self) -> Result<()> {
        ensure!(
            self.protocol == Protocol::Sacn || self.priority.is_none() && self.multicast.is_none(),
            "`priority` and `multicast` go only with the sacn protocol"
        );
        let Some(patch) = self.protocol.patch() else {
            ensure!(
                self.universe.is_none() && self.channels.is_none() && self.sync.is_none(),
                "`universe`, `channels` and `sync` go only with the sacn and artnet protocols"
            );
            return Ok(());
        };
        let firsts = patch.first_universe.range();
        if let Some(first) = self.universe {
            ensure!(
                firsts.contains(&first.into()),
                "{} has no universe {first}\nIts universes are {} to {}.",
                patch.protocol,
                firsts.start(),
                firsts.end()
            );
        }
        let channels = self.channels.map_or(dmx::ALL_CHANNELS, usize::from);
        ensure!(
            (1..=dmx::ALL_CHANNELS).contains(&channels),
            "`channels` takes 1 to {}, since it counts those of one universe",
            dmx::ALL_CHANNELS
        );
        ensure!(
            self.priority <= Some(sacn::HIGHEST_PRIORITY),
            "`priority` takes 0 to {}",
            sacn::HIGHEST_PRIORITY
        );
        // What is left to the card is checked once it has answered.
        match (self.universe, self.channels, self.size()) {
            (Some(first), Some(_), Some(size)) => {
                Span::new(first.into(), channels, size).check(&patch)
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Layout;

    fn card(keys: &str) -> anyhow::Result<Layout> {
        let keys = keys.replace(", ", "\n");
        Layout::from_toml(&format!("version = 1\n[[card]]\naddress = 'a'\n{keys}"))
    }

    #[test]
    fn the_ends_of_each_range_are_taken_and_written_again() {
        for keys in [
            "protocol = 'sacn', universe = 1, channels = 1, priority = 0, sync = false",
            "protocol = 'E1.31', universe = 63999, channels = 512, priority = 200, multicast = true",
            "protocol = 'artnet', universe = 0",
            "protocol = 'Art-Net', universe = 32623, channels = 510, width = 384, height = 64",
        ] {
            let layout = card(keys).unwrap();
            assert_eq!(Layout::from_toml(&layout.to_toml()).unwrap(), layout);
        }
    }

    #[test]
    fn a_card_without_these_keys_is_written_without_them() {
        assert_eq!(
            card("").unwrap().to_toml(),
            "version = 1\n\n[[card]]\naddress = \"a\"\nprotocol = \"ddp\"\nx = 0\ny = 0\n"
        );
    }

    #[test]
    fn a_key_that_is_out_of_range_or_of_another_protocol_is_refused() {
        for (keys, message) in [
            ("universe = 1", "go only with the sacn and artnet"),
            ("sync = true", "go only with the sacn and artnet"),
            (
                "protocol = 'artnet', multicast = true",
                "only with the sacn",
            ),
            ("protocol = 'artnet', priority = 1", "only with the sacn"),
            ("protocol = 'sacn', universe = 0", "are 1 to 63999"),
            ("protocol = 'sacn', universe = 64000", "no universe 64000"),
            ("protocol = 'artnet', universe = 32768", "are 0 to 32767"),
            ("protocol = 'sacn', sync = 'off'", "expected true or false"),
            ("protocol = 'sacn', channels = 0", "takes 1 to 512"),
            ("protocol = 'sacn', channels = 513", "takes 1 to 512"),
            ("protocol = 'sacn', priority = 201", "takes 0 to 200"),
            (
                "protocol = 'artnet', universe = 32624, channels = 510, width = 384, height = 64",
                "32624 to 32768, and Art-Net ends at 32767\nMake the first universe 32623 or",
            ),
            (
                "protocol = 'sacn', universe = 1, channels = 3, width = 640, height = 100",
                "1 to 64000, and sACN ends at 63999\nUse more channels",
            ),
        ] {
            let error = format!("{:#}", card(keys).unwrap_err());
            assert!(error.contains(message), "{error}");
        }
    }
}
