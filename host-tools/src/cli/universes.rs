//! The flags of `--protocol sacn` and `--protocol artnet`.

use anyhow::{Result, ensure};
use clap::value_parser;
use glow75_protocol::{dmx, sacn};

use crate::{Placement, Protocol};

#[derive(clap::Args)]
#[command(next_help_heading = "sACN and Art-Net")]
#[group(id = "universes")]
pub(super) struct Flags {
    /// The first universe [default: the card's setting, or 1 in sACN and 0 in Art-Net]
    #[arg(long, value_name = "N")]
    universe: Option<u16>,
    /// The channels of each universe [default: the card's setting, or 510]
    #[arg(long, value_name = "1..512", value_parser = value_parser!(u16).range(1..=dmx::ALL_CHANNELS as i64))]
    channels: Option<u16>,
    /// Send no sync after each picture
    #[arg(long)]
    no_sync: bool,
    /// sACN: the priority against other senders [default: 100]
    #[arg(long, value_name = "0..200", value_parser = value_parser!(u8).range(..=i64::from(sacn::HIGHEST_PRIORITY)))]
    priority: Option<u8>,
    /// sACN: send to each universe's group, on the network that leads to --card
    #[arg(long)]
    multicast: bool,
}

impl Flags {
    /// Puts the flags over the cards' keys, and drops the keys that a card's protocol does not have.
    pub fn apply(&self, cards: &mut [Placement]) -> Result<()> {
        let has_universes = |card: &Placement| card.protocol.patch().is_some();
        let is_sacn = |card: &Placement| card.protocol == Protocol::Sacn;
        ensure!(
            cards.iter().any(is_sacn) || self.priority.is_none() && !self.multicast,
            "--priority and --multicast go with --protocol sacn"
        );
        ensure!(
            cards.iter().any(has_universes)
                || self.universe.is_none() && self.channels.is_none() && !self.no_sync,
            "--universe, --channels and --no-sync go with --protocol sacn or --protocol artnet"
        );
        for card in cards {
            let (has_universes, is_sacn) = (has_universes(card), is_sacn(card));
            let (sync, multicast) = (
                self.no_sync.then_some(false),
                self.multicast.then_some(true),
            );
            card.universe = self.universe.or(card.universe).filter(|_| has_universes);
            card.channels = self.channels.or(card.channels).filter(|_| has_universes);
            card.sync = sync.or(card.sync).filter(|_| has_universes);
            card.priority = self.priority.or(card.priority).filter(|_| is_sacn);
            card.multicast = multicast.or(card.multicast).filter(|_| is_sacn);
        }
        Ok(())
    }
}
