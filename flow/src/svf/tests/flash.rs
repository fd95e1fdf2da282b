//! A SPI flash as strict as the datasheets of the GD25Q16C and W25Q32JV, and as slow.

use std::time::Duration;

const PROTECT_ALL: u8 = 0x1C;

pub struct Flash {
    pub memory: Vec<u8>,
    /// The block protection bits of the status register.
    pub protection: u8,
    /// Whether the status register refuses writes, as it does when WP# locks it.
    pub status_locked: bool,
    /// The address of a byte that programming no longer changes.
    pub worn_byte: Option<usize>,
    id: [u8; 3],
    asleep: bool,
    write_enabled: bool,
    busy_for: Duration,
    /// The bytes of the transaction under way; the last may be incomplete.
    received: Vec<u8>,
    received_bits: usize,
}

impl Flash {
    /// The 2 MiB chip of revision 6.1.
    pub fn gigadevice() -> Self {
        Self::new([0xC8, 0x40, 0x15])
    }

    /// The 4 MiB chip of the later revisions.
    pub fn winbond() -> Self {
        Self::new([0xEF, 0x40, 0x16])
    }

    /// A chip in the worst state that a user can meet: full, protected and powered down.
    pub fn new(id: [u8; 3]) -> Self {
        Self {
            memory: vec![0x5A; 1 << id[2]],
            protection: PROTECT_ALL,
            status_locked: false,
            worn_byte: None,
            id,
            asleep: true,
            write_enabled: false,
            busy_for: Duration::ZERO,
            received: Vec::new(),
            received_bits: 0,
        }
    }

    pub fn wait(&mut self, time: Duration) {
        self.busy_for = self.busy_for.saturating_sub(time);
    }

    /// The level that the next clock samples.
    pub fn miso(&self) -> bool {
        let byte = self.reply_to(&self.received[..self.received_bits / 8]);
        byte.unwrap_or(0xFF) & (0x80 >> (self.received_bits % 8)) != 0
    }

    pub fn clock(&mut self, mosi: bool) {
        let index = self.received_bits / 8;
        self.received.resize(index + 1, 0);
        self.received[index] = self.received[index] << 1 | u8::from(mosi);
        self.received_bits += 1;
    }

    /// Chip select rises, which carries out a command that ends on a byte boundary.
    pub fn deselect(&mut self) {
        let command = std::mem::take(&mut self.received);
        let whole_bytes = std::mem::take(&mut self.received_bits).is_multiple_of(8);
        if !whole_bytes || self.is_busy() {
            return;
        }
        match command[..] {
            [0xAB] => self.asleep = false,
            [0x06] => self.write_enabled = !self.asleep,
            [0x01 | 0x02 | 0x20 | 0xD8, ..] if self.write_enabled => {
                self.write_enabled = false;
                self.busy_for = Duration::from_millis(self.change(&command));
            }
            _ => {}
        }
    }

    /// Returns the milliseconds that the change takes. A refused one fails in silence.
    fn change(&mut self, command: &[u8]) -> u64 {
        match *command {
            [0x01, status] if !self.status_locked => {
                self.protection = status & PROTECT_ALL;
                30
            }
            [0x02, high, middle, low, ref data @ ..] if self.protection == 0 => {
                let page = self.address([high, middle, 0]);
                for (offset, byte) in (usize::from(low)..).zip(data) {
                    let address = page + offset % 256;
                    if self.worn_byte != Some(address) {
                        self.memory[address] &= byte;
                    }
                }
                4
            }
            [0x20, high, middle, _] if self.protection == 0 => {
                let sector = self.address([high, middle & 0xF0, 0]);
                self.memory[sector..sector + 0x1000].fill(0xFF);
                400
            }
            [0xD8, high, _, _] if self.protection == 0 => {
                let block = self.address([high, 0, 0]);
                self.memory[block..block + 0x1_0000].fill(0xFF);
                3000
            }
            _ => 0,
        }
    }

    fn reply_to(&self, received: &[u8]) -> Option<u8> {
        match *received {
            _ if self.asleep => None,
            [0x05, ..] => {
                Some(self.protection | u8::from(self.write_enabled) << 1 | u8::from(self.is_busy()))
            }
            _ if self.is_busy() => None,
            [0x9F, ref read @ ..] => self.id.get(read.len()).copied(),
            [0x03, high, middle, low, ref read @ ..] => {
                let address = self.address([high, middle, low]) + read.len();
                Some(self.memory[address % self.memory.len()])
            }
            _ => None,
        }
    }

    fn address(&self, [high, middle, low]: [u8; 3]) -> usize {
        u32::from_be_bytes([0, high, middle, low]) as usize % self.memory.len()
    }

    fn is_busy(&self) -> bool {
        !self.busy_for.is_zero()
    }
}
