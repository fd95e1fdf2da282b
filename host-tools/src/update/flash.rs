//! A card's flash, a request at a time. Each write is carried out once, whatever the network does.

use std::{fmt, time::Duration};

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use glow75_protocol::{
    Board,
    control::{Action, Body, Outcome, UpdateReport},
    update::{BUTTON_PERMIT_S, PAGE_BYTES},
};

use super::Connection;
use crate::{Mac, control::Report};

/// A page is written in well under a millisecond and a sector erased in 45 or more.
const FIRST_PAUSE: Duration = Duration::from_micros(250);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);
/// Several times the slowest erase and a save of the settings together.
const BUSY_PATIENCE: Duration = Duration::from_secs(5);

pub(super) struct RemoteFlash<'a> {
    card: &'a mut dyn Connection,
    /// Named in each request, since a card of another revision may share the address.
    mac: Mac,
    board: Board,
    has_key: bool,
    build: u32,
    /// The card's count, as long as it takes no writes but ours.
    writes: u16,
}

impl<'a> RemoteFlash<'a> {
    pub fn open(card: &'a mut dyn Connection, report: &Report) -> Result<Self> {
        let mut flash = Self {
            card,
            mac: report.mac,
            board: report.board,
            has_key: report.status.locked,
            build: 0,
            writes: 0,
        };
        let (_, UpdateReport { build, writes, .. }) = flash.ask(Action::ReadBuild)?;
        (flash.build, flash.writes) = (build, writes);
        Ok(flash)
    }

    pub fn board(&self) -> Board {
        self.board
    }

    /// The id of the build that runs.
    pub fn build(&self) -> u32 {
        self.build
    }

    pub fn read(&mut self, start: u32, length: usize) -> Result<Vec<u8>> {
        let skipped = start as usize % PAGE_BYTES;
        let mut bytes = Vec::new();
        for page in page_of(start)..=page_of(start + length as u32 - 1) {
            let report = self.carry_out(&Action::ReadFlash { page }, self.writes)?;
            bytes.extend(*report.page.context("the card's reply has no page")?);
        }
        Ok(bytes[skipped..][..length].to_vec())
    }

    /// Starts to erase the sector at `address`.
    pub fn erase(&mut self, address: u32) -> Result<()> {
        let (page, writes) = (page_of(address), self.writes);
        self.write(&Action::EraseFlash { page, writes })
    }

    /// Starts to clear the bits that are clear in `bytes`. Only reading tells whether that worked.
    pub fn program(&mut self, start: u32, bytes: &[u8]) -> Result<()> {
        let padded = [&vec![0xFF; start as usize % PAGE_BYTES], bytes].concat();
        for (page, part) in (page_of(start)..=u16::MAX).zip(padded.chunks(PAGE_BYTES)) {
            let (mut data, writes) = ([0xFF; PAGE_BYTES], self.writes);
            data[..part.len()].copy_from_slice(part);
            if data != [0xFF; PAGE_BYTES] {
                self.write(&Action::ProgramFlash { page, writes, data })?;
            }
        }
        Ok(())
    }

    fn write(&mut self, action: &Action) -> Result<()> {
        self.writes = self.carry_out(action, self.writes.wrapping_add(1))?.writes;
        Ok(())
    }

    fn carry_out(&mut self, action: &Action, writes_after: u16) -> Result<UpdateReport> {
        let (mut pause, mut waited) = (FIRST_PAUSE, Duration::ZERO);
        while waited < BUSY_PATIENCE {
            let (outcome, report) = self.ask(action.clone())?;
            // A conflict is the card's answer to the repeat of a write that it has taken.
            let is_done = matches!(outcome, Outcome::Done | Outcome::Conflict);
            let writes = if is_done { writes_after } else { self.writes };
            ensure!(
                (report.build, report.writes) == (self.build, writes),
                "another host is writing to the flash of {self}, or the card has restarted\n\
                 Let any other update end, and run this one again."
            );
            match outcome {
                _ if is_done => return Ok(report),
                Outcome::Busy => self.card.wait(pause),
                refusal => return Err(self.refused(refusal)),
            }
            waited += pause;
            pause = LONGEST_PAUSE.min(2 * pause);
        }
        bail!(
            "the flash of {self} has been busy for {BUSY_PATIENCE:?}\n\
             `glow75 status` tells whether it answers."
        )
    }

    fn ask(&mut self, action: Action) -> Result<(Outcome, UpdateReport)> {
        let reply = self.card.ask(Some(self.mac), action)?;
        let Body::Update(report) = reply.body else {
            bail!("the reply of {self} is not that of an update");
        };
        let refusal = reply.result.err();
        Ok((refusal.map_or(Outcome::Done, |it| it.outcome), report))
    }

    fn refused(&self, outcome: Outcome) -> Error {
        match outcome {
            Outcome::Locked if self.has_key => anyhow!(
                "{self} is locked, and the key is missing or wrong\nGive its key in GLOW75_KEY."
            ),
            Outcome::Locked => anyhow!(
                "{self} has no key, so it takes an update only after a press of its button\n\
                 Press the button briefly, and start the update within {BUTTON_PERMIT_S} s. \
                 Or give the card a key: `glow75 config set key=... --save`."
            ),
            Outcome::OutOfRange => anyhow!(
                "{self} guards a part of its flash that the update must write\n\
                 Its JUMP record does not read the same each time. \
                 If a second try fails too, write the flash by JTAG."
            ),
            _ => anyhow!(
                "{self} refuses the update for a reason that is newer than this program\nUpdate glow75."
            ),
        }
    }
}

impl fmt::Display for RemoteFlash<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.card.fmt(f)
    }
}

fn page_of(address: u32) -> u16 {
    (address / PAGE_BYTES as u32) as u16
}
