//! Column drivers that make their own PWM, as the chips see the cable.
//!
//! No source says how a chip spreads a word over its passes, so here each pass gets an equal share.
//! Of the registers, only the scan's field changes the light.

mod chip;
mod memory;
mod row_counter;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

pub use chip::SelfPwmChip;
use memory::{Memory, VSYNC};
use row_counter::RowCounter;

use super::Cable;
use super::film::FRACTION_BITS;

/// A longer rest of its clock freezes a lit row.
const LONGEST_REST: Duration = Duration::from_micros(1);

/// A rule of the self-PWM chips that the cable broke. The chips go on as best they can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Breach {
    /// LAT was high for a count of clocks that means nothing to this chip.
    UnknownCommand {
        /// The count.
        clocks: u32,
    },
    /// A command took data before a whole line had been shifted in.
    ShortLine,
    /// A register was written without the commands or the keys that allow it.
    WriteNotAllowed,
    /// The chips of one colour got different register words, or the colours different addresses.
    UnequalWords,
    /// Grey data came before the keys were turned back.
    KeysLeftTurned,
    /// Two VSYNCs had more or less than one picture between them.
    WrongPictureLength,
    /// A row's pulse was neither the short nor the long one.
    RowPulse {
        /// Its width.
        clocks: u32,
    },
    /// A row's pulse came too few clocks after the last.
    ShortRow,
    /// The count of rows was started over in the middle of a pass.
    UnfinishedPass,
    /// The chips lit one row's words while another row, several or none were selected.
    RowOutOfStep,
    /// A clock rested while a row was lit.
    FrozenRow,
}

/// What a chain of self-PWM chips has been told.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SelfPwmReport {
    /// The values on the R, G and B lines, by a register's number (GCLK family) or address (ROW family).
    pub registers: BTreeMap<u8, [u16; 3]>,
    /// Each rule that was broken, once, in the order of their first breaches.
    pub breaches: Vec<Breach>,
}

#[derive(Default)]
struct Breaches(Vec<Breach>);

impl Breaches {
    fn note(&mut self, outcome: Result<(), Breach>) {
        if let Some(breach) = outcome.err().filter(|new| !self.0.contains(new)) {
            self.0.push(breach);
        }
    }
}

pub(super) struct Chips {
    chip: SelfPwmChip,
    white_bits: u32,
    memory: Memory,
    counter: RowCounter,
    clock_edge_at: Duration,
    oe_edge_at: Duration,
    breaches: Breaches,
}

impl Chips {
    pub fn new(chip: SelfPwmChip, white_bits: u32, outputs: usize) -> Self {
        Self {
            chip,
            white_bits,
            memory: Memory::new(chip, outputs),
            counter: RowCounter::new(chip.family()),
            clock_edge_at: Duration::ZERO,
            oe_edge_at: Duration::ZERO,
            breaches: Breaches::default(),
        }
    }

    pub fn report(&mut self) -> SelfPwmReport {
        SelfPwmReport {
            registers: self.memory.registers.clone(),
            breaches: std::mem::take(&mut self.breaches.0),
        }
    }

    pub fn knows_scan(&self) -> bool {
        self.memory.scan().is_some()
    }

    /// Whether the light so far must be counted before [`Chips::drive`] takes this change.
    pub fn may_change_light(&self, before: Cable, cable: Cable) -> bool {
        cable.address != before.address
            || (before.latch && !cable.latch)
            || (cable.oe != before.oe && self.counter.turns_at_oe(cable.oe))
            || (cable.clock && !before.clock && self.counter.turns_at_next_clock())
    }

    /// The share of the time, with [`FRACTION_BITS`], for which each output now sinks current.
    /// `None` between rows.
    pub fn shares_of_time(&self) -> Option<impl Iterator<Item = [u64; 6]> + Clone> {
        let white_bits = self.white_bits;
        let share =
            move |word: u16| (u64::from(word) % (1 << white_bits)) << (FRACTION_BITS - white_bits);
        let row = self.memory.shown_row(self.lit_row()?);
        Some(row.iter().map(move |words| words.map(share)))
    }

    /// `rows` has a bit for each row switch that is closed after this change.
    pub fn drive(&mut self, before: Cable, cable: Cable, rows: u64, now: Duration) {
        self.watch_clocks(before, cable, now);
        let scan = self.memory.scan().unwrap_or(1);
        if cable.clock && !before.clock {
            self.memory.clock_rises(before.data, before.latch);
            self.breaches
                .note(self.counter.clock_rises(before.oe, scan));
        }
        if before.latch && !cable.latch {
            if self.memory.command() == VSYNC {
                self.breaches.note(self.counter.vsync(scan));
            }
            self.breaches.note(self.memory.latch_falls());
        }
        match (before.oe, cable.oe) {
            (false, true) => self.breaches.note(self.counter.oe_rises()),
            (true, false) => self.breaches.note(self.counter.oe_falls()),
            _ => {}
        }
        if self.lit_row().is_some_and(|row| rows != 1 << row) {
            self.breaches.note(Err(Breach::RowOutOfStep));
        }
    }

    fn lit_row(&self) -> Option<usize> {
        self.counter.lit_row(self.memory.scan()?)
    }

    fn watch_clocks(&mut self, before: Cable, cable: Cable, now: Duration) {
        let has_rested = |since: Duration| now - since > LONGEST_REST;
        let is_frozen = (self.chip.needs_clock() && has_rested(self.clock_edge_at))
            || (self.chip.has_gclk() && has_rested(self.oe_edge_at));
        if is_frozen && self.lit_row().is_some() {
            self.breaches.note(Err(Breach::FrozenRow));
        }
        if cable.clock != before.clock {
            self.clock_edge_at = now;
        }
        if cable.oe != before.oe {
            self.oe_edge_at = now;
        }
    }
}
