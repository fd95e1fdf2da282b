//! The memory array of the flash.

use std::collections::BTreeMap;
use std::ops::Range;

pub(super) const PAGE_BYTES: u32 = 256;
const ERASED: u8 = 0xFF;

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

/// The stored bytes. Only those that are not erased take room, so a copy is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cells(BTreeMap<u32, u8>);

impl Cells {
    /// The byte at `address`.
    pub fn byte(&self, address: u32) -> u8 {
        self.0.get(&address).copied().unwrap_or(ERASED)
    }

    /// Puts `bytes` at `start`, as a programmer would after an erase.
    pub fn store(&mut self, start: u32, bytes: &[u8]) {
        for (address, &byte) in (start..).zip(bytes) {
            if byte == ERASED {
                self.0.remove(&address);
            } else {
                self.0.insert(address, byte);
            }
        }
    }

    /// The bytes that are not erased, by rising address.
    pub fn programmed(&self) -> impl Iterator<Item = (u32, u8)> {
        self.0.iter().map(|(&address, &byte)| (address, byte))
    }

    /// Does the first `progress` (0 to 1) of a write. An erase lifts bits all over its block at
    /// once; a program goes through its page in order, and leaves one byte half done.
    pub(super) fn apply_part(&mut self, write: &Write, progress: f64) {
        match write {
            Write::Erase { .. } => {
                let mut random = fastrand::Rng::with_seed(progress.to_bits());
                let stored: Vec<_> = self.0.range(write.range()).map(|(&at, _)| at).collect();
                for address in stored {
                    let lifted = (0..8).map(|bit| u8::from(random.f64() < progress) << bit);
                    self.store(address, &[self.byte(address) | lifted.sum::<u8>()]);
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
}
