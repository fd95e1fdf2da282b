//! The memory array of the flash.

use std::collections::BTreeMap;
use std::ops::Range;

pub(super) const PAGE_BYTES: u32 = 256;
const ERASED: u8 = 0xFF;

type Page = [u8; PAGE_BYTES as usize];
const ERASED_PAGE: Page = [ERASED; _];

#[derive(Clone, Debug)]
pub(super) enum Write {
    Erase { start: u32, length: u32 },
    Program { start: u32, page: Vec<u8> },
}

impl Write {
    pub fn range(&self) -> Range<u32> {
        match *self {
            Write::Erase { start, length } => start..start + length,
            Write::Program { start, .. } => start..start + PAGE_BYTES,
        }
    }
}

/// How many of the bits that a write would have changed it has changed when the power fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bits {
    /// It has not begun.
    None,
    /// Two, anywhere.
    Few,
    /// Half of them, anywhere.
    Half,
    /// All but two.
    Most,
    /// It is complete.
    All,
}

/// The stored bytes. Only pages that are not erased take room, so a copy is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cells(BTreeMap<u32, Page>);

impl Cells {
    /// The byte at `address`.
    pub fn byte(&self, address: u32) -> u8 {
        let page = self.0.get(&(address / PAGE_BYTES));
        page.map_or(ERASED, |page| page[(address % PAGE_BYTES) as usize])
    }

    /// Puts `bytes` at `start`, as a programmer would after an erase.
    pub fn store(&mut self, start: u32, bytes: &[u8]) {
        for (address, &byte) in (start..).zip(bytes) {
            let page = self.0.entry(address / PAGE_BYTES).or_insert(ERASED_PAGE);
            page[(address % PAGE_BYTES) as usize] = byte;
            if *page == ERASED_PAGE {
                self.0.remove(&(address / PAGE_BYTES));
            }
        }
    }

    /// The bytes that are not erased, by rising address.
    pub fn programmed(&self) -> impl Iterator<Item = (u32, u8)> {
        self.programmed_in(0..1 << 24)
    }

    /// The same cells within `range`, which is of whole pages, and erased ones elsewhere.
    pub fn within(&self, range: Range<u32>) -> Self {
        Self(self.pages_in(range).map(|(&n, &page)| (n, page)).collect())
    }

    fn pages_in(&self, range: Range<u32>) -> impl Iterator<Item = (&u32, &Page)> {
        self.0
            .range(range.start / PAGE_BYTES..range.end / PAGE_BYTES)
    }

    fn programmed_in(&self, range: Range<u32>) -> impl Iterator<Item = (u32, u8)> {
        self.pages_in(range)
            .flat_map(|(number, page)| (number * PAGE_BYTES..).zip(page.iter().copied()))
            .filter(|&(_, byte)| byte != ERASED)
    }

    /// Does the first `progress` (0 to 1) of a write. An erase lifts bits all over its block at
    /// once; a program goes through its page in order, and leaves one byte half done.
    pub(super) fn apply_part(&mut self, write: &Write, progress: f64) {
        match write {
            Write::Erase { .. } => {
                let mut random = fastrand::Rng::with_seed(progress.to_bits());
                let stored: Vec<_> = self.programmed_in(write.range()).collect();
                for (address, byte) in stored {
                    let lifted = (0..8).map(|bit| u8::from(random.f64() < progress) << bit);
                    self.store(address, &[byte | lifted.sum::<u8>()]);
                }
            }
            Write::Program { start, page } => {
                let whole_bytes = (progress * page.len() as f64) as usize;
                for (index, &byte) in page.iter().enumerate().take(whole_bytes + 1) {
                    let spared = if index == whole_bytes { 0x55 } else { 0 };
                    let address = start + index as u32;
                    self.store(address, &[self.byte(address) & (byte | spared)]);
                }
            }
        }
    }

    /// Changes some of the bits that a write changes, in no order: `seed` chooses which.
    pub(super) fn apply_bits(&mut self, write: &Write, bits: Bits, seed: u64) {
        const FEW: usize = 2;
        let mut done = self.within(write.range());
        done.apply_part(write, 1.0);
        let changes = |address| {
            let changed = self.byte(address) ^ done.byte(address);
            let masks = (0..8).map(|bit| 1 << bit);
            masks.filter_map(move |mask| (changed & mask != 0).then_some((address, mask)))
        };
        let mut changes: Vec<(u32, u8)> = write.range().flat_map(changes).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut changes);
        changes.truncate(match bits {
            Bits::None => 0,
            Bits::Few => FEW,
            Bits::Half => changes.len() / 2,
            Bits::Most => changes.len().saturating_sub(FEW),
            Bits::All => changes.len(),
        });
        for (address, mask) in changes {
            self.store(address, &[self.byte(address) ^ mask]);
        }
    }
}
