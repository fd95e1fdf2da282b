//! `glow75 discover`.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{
    target::Target,
    terminal::{print, table},
};
use crate::control::{Reach, Report, discover, jacks};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print a JSON list, with each card as `status --json` prints it
    #[arg(long)]
    json: bool,
}

impl Args {
    /// With `--card`, only that address is asked, which works through a router too.
    pub fn run(self, target: &Target) -> Result<()> {
        let reach = match target.given_address()? {
            Some(address) => Reach::Address(address.resolve()?),
            None => target.broadcast_reach(),
        };
        let cards = discover(&reach, target.timeout() / 2)?;
        if self.json {
            return print(cards.iter().map(Report::to_json).collect::<Value>());
        }
        ensure!(
            !cards.is_empty(),
            "no card answers\n\
             Check its power and its link light, and that no router lies between.\n\
             A firewall, such as Windows', may hide the replies: let glow75 take UDP from port 5568.\n\
             A card with the stock firmware does not answer."
        );
        let heading = [
            "NAME", "ADDRESS", "MAC", "BOARD", "PROFILE", "VERSION", "JACKS",
        ]
        .map(String::from);
        let row = |card: &Report| {
            let name = if card.status.name.is_empty() {
                "-"
            } else {
                &card.status.name
            };
            [
                name.into(),
                card.status.ip.to_string(),
                card.mac.to_string(),
                card.board.to_string(),
                card.profile.to_string(),
                card.version(),
                jacks::in_brief(&card.status),
            ]
        };
        print(table([heading].into_iter().chain(cards.iter().map(row))))?;
        let addresses: BTreeSet<_> = cards.iter().map(|card| card.status.ip).collect();
        if addresses.len() < cards.len() {
            log::warn!(
                "some cards share an address\nGive each its own with `glow75 config set net.ip=ADDRESS --save --card MAC`."
            );
        }
        Ok(())
    }
}
