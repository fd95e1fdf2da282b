//! The order of an update's writes, which leaves a card that can start after each of them, and
//! within each. docs/updating.md explains it.

use anyhow::{Result, anyhow, ensure};
use glow75_protocol::{
    bitstream::{Bitstream, HEADER_REACH},
    update::{
        GOLDEN, JUMP_ADDRESS, JUMP_RECORD, LAST_SECTOR, PAGE_BYTES, PREAMBLE_MARK, PREAMBLE_REACH,
        PRIMARY, SECTOR_BYTES,
    },
};

use super::{RemoteFlash, Step, Tally};

/// To erase, to program and to verify.
const PASSES_TO_WRITE: usize = 3;

pub(super) struct Writer<'a> {
    flash: RemoteFlash<'a>,
    image: &'a Bitstream,
    tally: Tally<'a>,
}

impl<'a> Writer<'a> {
    pub fn new(flash: RemoteFlash<'a>, image: &'a Bitstream, tally: Tally<'a>) -> Self {
        Self {
            flash,
            image,
            tally,
        }
    }

    /// Succeeds once the card has a sound image to fall back to, and says whether that is new.
    pub fn secure_golden(&mut self) -> Result<bool> {
        let is_missing = self.flash.read(JUMP_ADDRESS, JUMP_RECORD.len())? != JUMP_RECORD;
        let passes = if is_missing { PASSES_TO_WRITE } else { 1 };
        self.tally.plan(passes + 1 + PASSES_TO_WRITE);
        if is_missing {
            self.install_golden().map_err(|error| {
                anyhow!("{error:#}\nThe image that the card starts is as it was.")
            })?;
        } else {
            self.check_golden()?;
        }
        Ok(is_missing)
    }

    /// Says whether there was anything to write.
    pub fn replace_primary(&mut self) -> Result<bool> {
        if self
            .first_difference(Step::Comparing, PRIMARY.start, self.image.bytes())?
            .is_none()
        {
            return Ok(false);
        }
        self.write_primary().map_err(|error| {
            anyhow!("{error:#}\nUntil an update succeeds, the card may start its golden image.")
        })?;
        Ok(true)
    }

    fn check_golden(&mut self) -> Result<()> {
        let mut bytes = self.flash.read(GOLDEN.start, HEADER_REACH)?;
        let length = Bitstream::length_claimed(&bytes);
        let rest = (HEADER_REACH..length.unwrap_or(0)).step_by(PAGE_BYTES);
        for offset in self.tally.pass(Step::CheckingGolden, rest) {
            bytes.extend(self.flash.read(GOLDEN.start + offset as u32, PAGE_BYTES)?);
        }
        let fault = match length.and_then(|length| Bitstream::parse(&bytes[..length])) {
            Ok(golden) if golden.label().board == self.flash.board() => return Ok(()),
            Ok(golden) => format!("it is for board revision {}", golden.label().board),
            Err(fault) => fault.to_string(),
        };
        Err(anyhow!(
            "{} cannot fall back to its golden image: {fault}\n\
             An update would not be safe, so nothing was written. \
             Only JTAG can replace that image: see docs/first-flash.md.",
            self.flash
        ))
    }

    /// The JUMP record comes last, since it locks the image in.
    fn install_golden(&mut self) -> Result<()> {
        let steps = [Step::InstallingGolden; PASSES_TO_WRITE];
        self.flash.erase(LAST_SECTOR.start)?;
        self.write(steps, GOLDEN.start, self.image.bytes())?;
        self.program_and_verify(JUMP_ADDRESS, &JUMP_RECORD)
    }

    /// From the first write to the last there is no preamble, so the FPGA takes the golden image.
    fn write_primary(&mut self) -> Result<()> {
        let head = self
            .flash
            .read(PRIMARY.start, PREAMBLE_REACH + PREAMBLE_MARK.len())?;
        for offset in marks_to_strike(&head) {
            self.program_and_verify(PRIMARY.start + offset as u32, &[0; PREAMBLE_MARK.len()])?;
        }
        let (mut unmarked, mark) = (self.image.bytes().to_vec(), self.image.mark_offset());
        unmarked[mark..][..PREAMBLE_MARK.len()].fill(0xFF);
        let steps = [Step::Erasing, Step::Writing, Step::Verifying];
        self.write(steps, PRIMARY.start, &unmarked)?;
        self.program_and_verify(PRIMARY.start + mark as u32, &PREAMBLE_MARK)
    }

    fn write(&mut self, steps: [Step; PASSES_TO_WRITE], start: u32, bytes: &[u8]) -> Result<()> {
        let [erasing, writing, verifying] = steps;
        let sectors = (start..start + bytes.len() as u32).step_by(SECTOR_BYTES as usize);
        for sector in self.tally.pass(erasing, sectors) {
            self.flash.erase(sector)?;
        }
        let (first_sector, others): (Vec<_>, Vec<_>) =
            pages(start, bytes).partition(|&(address, _)| address < start + SECTOR_BYTES);
        for (address, page) in self.tally.pass(writing, [others, first_sector].concat()) {
            self.flash.program(address, page)?;
        }
        let difference = self.first_difference(verifying, start, bytes)?;
        self.ensure_none(difference)
    }

    fn program_and_verify(&mut self, start: u32, bytes: &[u8]) -> Result<()> {
        self.flash.program(start, bytes)?;
        let found = self.flash.read(start, bytes.len())?;
        self.ensure_none((found != bytes).then_some(start))
    }

    /// The address of the first page that does not hold its part of `bytes`.
    fn first_difference(&mut self, step: Step, start: u32, bytes: &[u8]) -> Result<Option<u32>> {
        for (address, page) in self.tally.pass(step, pages(start, bytes)) {
            if self.flash.read(address, page.len())? != page {
                return Ok(Some(address));
            }
        }
        Ok(None)
    }

    fn ensure_none(&self, difference: Option<u32>) -> Result<()> {
        ensure!(
            difference.is_none(),
            "the flash of {} has not taken what was written at {:#08x}\n\
             Run the update again. If it fails in the same place, the chip is worn or write-protected.",
            self.flash,
            difference.unwrap_or_default()
        );
        Ok(())
    }
}

fn pages(start: u32, bytes: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    (start..).step_by(PAGE_BYTES).zip(bytes.chunks(PAGE_BYTES))
}

/// Where a preamble's mark is, whole or partly struck out. A power cut can leave the latter, and
/// the first moments of an erase could make it whole again.
fn marks_to_strike(head: &[u8]) -> impl Iterator<Item = usize> {
    let whole = u16::from_be_bytes(PREAMBLE_MARK);
    (2..)
        .zip(head.array_windows())
        .filter_map(move |(offset, &[first, second, high, low])| {
            let mark = u16::from_be_bytes([high, low]);
            ([first, second] == [0xFF; 2] && mark != 0 && mark & !whole == 0).then_some(offset)
        })
}
