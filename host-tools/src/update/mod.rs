//! Puts a new bitstream into a card's flash, over Ethernet. The card starts it at its next power-up.
//!
//! ```no_run
//! use glow75::{control::Card, update::{self, Update}};
//!
//! let image = update::load("glow75-8.x-wall.bit".as_ref())?;
//! let card = Card::at("192.0.2.50".parse()?)?.key("sesame".parse()?);
//! let installed = Update::to(&image).run(&card, |progress| println!("{progress:?}"))?;
//! println!("{card} {installed}");
//! # anyhow::Ok(())
//! ```

mod connection;
mod file;
mod flash;
mod installed;
mod progress;
mod writes;

use anyhow::{Context, Result, bail, ensure};
use glow75_protocol::{
    bitstream::{Bitstream, Label},
    control::{Action, Flash, Golden},
};

pub use connection::Connection;
pub use file::load;
pub(crate) use file::parse;
pub use installed::Installed;
pub use progress::{Progress, Step};

use crate::control::Report;
use flash::RemoteFlash;
use progress::Tally;
use writes::Writer;

/// An update, which can be run on any number of cards.
#[derive(Clone, Copy, Debug)]
pub struct Update<'a> {
    image: &'a Bitstream,
    may_change_profile: bool,
}

impl<'a> Update<'a> {
    pub fn to(image: &'a Bitstream) -> Self {
        Self {
            image,
            may_change_profile: false,
        }
    }

    /// Whether to take an image of another profile than the card's, which resets its panel settings.
    pub fn may_change_profile(self, may_change_profile: bool) -> Self {
        Self {
            may_change_profile,
            ..self
        }
    }

    /// Wherever this stops, the card can still start, and the update can be run again.
    pub fn run(
        &self,
        mut card: impl Connection,
        mut on_progress: impl FnMut(Progress),
    ) -> Result<Installed> {
        let report = Report::of(card.ask(None, Action::ReadStatus)?)
            .context("the card's reply has no status")?;
        self.check(&card, &report)?;
        let flash = RemoteFlash::open(&mut card, &report)?;
        let label = self.image.label();
        let is_running =
            flash.build() == label.build && report.status.golden != Some(Golden::Running);
        let mut writer = Writer::new(flash, self.image, Tally::new(&mut on_progress));
        let is_golden_too = writer.secure_golden()?;
        let was_there = !writer.replace_primary()?;
        Ok(Installed {
            label,
            is_golden_too,
            was_there,
            needs_power_cycle: !(was_there && is_running),
        })
    }

    fn check(&self, card: &impl Connection, report: &Report) -> Result<()> {
        let Label { board, profile, .. } = self.image.label();
        let its_own = format!("glow75-{}-{}.bit", report.board, report.profile);
        if report.status.golden.is_none() {
            bail!(
                "the gateware of {card} is too old for updates over Ethernet\n\
                 It needs JTAG once more: see docs/first-flash.md. Its settings stay."
            );
        }
        ensure!(
            board == report.board,
            "the file is for board revision {board}, and {card} is of revision {}\n\
             It could damage the card. Use {its_own}.",
            report.board
        );
        ensure!(
            profile == report.profile || self.may_change_profile,
            "the file has the profile {profile}, and {card} runs {}\n\
             Use {its_own}, or allow a change of profile (--change-profile) and set the panels up afresh.",
            report.profile
        );
        ensure!(
            report.status.flash != Flash::Silent,
            "the flash of {card} does not answer\nSee \"The flash\" in docs/bring-up.md."
        );
        Ok(())
    }
}
