//! The SPI flash: a chip that starts protected, keeps its datasheet's rules and can lose power.

mod cells;
mod power_cut;
mod spi;

use std::time::Duration;

pub use cells::{Bits, Cells};
use cells::{PAGE_BYTES, Write};
pub(crate) use spi::SpiPort;

const BUSY: u8 = 0x01;
const WRITE_ENABLED: u8 = 0x02;
const PROTECT_ALL: u8 = 0x1C;

/// The part fitted to the board.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FlashChip {
    /// A W25Q32JV with this unique id.
    Winbond([u8; 8]),
    /// A GD25Q16C with this unique id.
    GigaDevice([u8; 16]),
}

/// A way in which the chip is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlashFault {
    /// The chip does nothing, and its data line rests at this level.
    Silent(bool),
    /// The protection cannot be lifted.
    StaysProtected,
    /// Programming never clears the lowest bit of a byte.
    WornOut,
}

#[derive(Clone, Debug)]
enum Operation {
    Protect(u8),
    Write(Write),
}

#[derive(Clone, Debug)]
struct Running {
    operation: Operation,
    started: Duration,
    length: Duration,
}

/// The chip, a byte at a time.
#[derive(Clone, Debug)]
pub struct Flash {
    /// What the chip stores.
    pub cells: Cells,
    /// How the chip is broken, if it is.
    pub fault: Option<FlashFault>,
    chip: FlashChip,
    status: u8,
    running: Option<Running>,
    command: Vec<u8>,
    /// Writes take their worst-case time divided by this, to match a build with a fast tick.
    speed_up: u32,
    commands_seen: usize,
    writes_asked: Vec<std::ops::Range<u32>>,
    /// If it is kept: the operations that have started, and the chip before the first.
    history: Option<(Vec<Running>, Box<Flash>)>,
}

impl Default for Flash {
    fn default() -> Self {
        Self::new(FlashChip::Winbond([
            0xE4, 0x62, 0x08, 0x75, 0x1B, 0x3C, 0x5A, 0x29,
        ]))
    }
}

impl Flash {
    /// A blank chip, protected as on a new board.
    pub fn new(chip: FlashChip) -> Self {
        Self {
            cells: Cells::default(),
            fault: None,
            chip,
            status: PROTECT_ALL,
            running: None,
            command: Vec::new(),
            speed_up: 1,
            commands_seen: 0,
            writes_asked: Vec::new(),
            history: None,
        }
    }

    /// How many commands have ended since power-up.
    pub fn commands_seen(&self) -> usize {
        self.commands_seen
    }

    /// The bytes that each erase and program since power-up named, carried out or not.
    pub fn writes_asked(&self) -> &[std::ops::Range<u32>] {
        &self.writes_asked
    }

    /// Whether an erase, a program or a status write is under way.
    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    /// Whether a command or a write is under way.
    pub(crate) fn is_in_use(&self) -> bool {
        self.is_busy() || !self.command.is_empty()
    }

    /// Turns the write protection on, as a programmer may leave it.
    pub fn protect(&mut self) {
        self.status |= PROTECT_ALL;
    }

    /// What a read from `start` gives. Addresses wrap at the chip's size.
    pub fn read(&self, start: u32, length: usize) -> Vec<u8> {
        let byte = |address| self.cells.byte(self.wrapped(address));
        (start..).take(length).map(byte).collect()
    }

    pub(crate) fn set_speed_up(&mut self, speed_up: u32) {
        self.speed_up = speed_up;
    }

    /// Takes a byte of a command, and returns the byte that the chip sends during the next one.
    fn exchange(&mut self, byte: u8, now: Duration) -> u8 {
        self.finish_due(now);
        self.command.push(byte);
        let after = |header_bytes: usize| self.command.len().checked_sub(header_bytes);
        let (jedec_id, unique_id): ([u8; 3], &[u8]) = match &self.chip {
            FlashChip::Winbond(id) => ([0xEF, 0x40, 0x16], id),
            FlashChip::GigaDevice(id) => ([0xC8, 0x40, 0x15], id),
        };
        let answer = match self.command[0] {
            0x05 => Some(self.status | if self.is_busy() { BUSY } else { 0 }),
            _ if self.is_busy() => None,
            0x9F => after(1).and_then(|at| jedec_id.get(at).copied()),
            // No datasheet says what follows the id, so it differs from one read to the next.
            0x4B => after(5).map(|at| unique_id.get(at).copied().unwrap_or(now.as_micros() as u8)),
            0x03 => after(4).map(|at| self.cells.byte(self.wrapped(self.address() + at as u32))),
            _ => None,
        };
        answer.unwrap_or(0xFF)
    }

    /// Chip select has risen, which is when a write starts.
    fn end_command(&mut self, on_byte_boundary: bool, now: Duration) {
        self.finish_due(now);
        self.commands_seen += 1;
        let asked = self.operation_asked();
        if let Some((Operation::Write(write), _)) = &asked {
            self.writes_asked.push(write.range());
        }
        let command = std::mem::take(&mut self.command);
        if !on_byte_boundary || self.is_busy() {
            return;
        }
        match (command.as_slice(), asked) {
            ([0x06], _) => self.status |= WRITE_ENABLED,
            ([0x04], _) => self.status &= !WRITE_ENABLED,
            (_, Some((operation, worst_ms))) if self.status & WRITE_ENABLED != 0 => {
                let refused = match operation {
                    Operation::Protect(_) => self.fault == Some(FlashFault::StaysProtected),
                    Operation::Write(_) => self.status & PROTECT_ALL != 0,
                };
                let length = Duration::from_millis(worst_ms) / self.speed_up;
                if refused {
                    self.status &= !WRITE_ENABLED;
                } else {
                    self.running = Some(Running {
                        operation,
                        started: now,
                        length,
                    });
                    if let Some((operations, _)) = &mut self.history {
                        operations.extend(self.running.clone());
                    }
                }
            }
            _ => {}
        }
    }

    /// The write that the command names, and the most milliseconds that it takes.
    fn operation_asked(&self) -> Option<(Operation, u64)> {
        let erase = |length: u32| {
            Operation::Write(Write::Erase {
                start: self.address() / length * length,
                length,
            })
        };
        match self.command.as_slice() {
            [0x01, bits] | [0x01, bits, _] => Some((Operation::Protect(bits & PROTECT_ALL), 30)),
            [0x20, _, _, _] => Some((erase(0x1000), 400)),
            [0xD8, _, _, _] => Some((erase(0x1_0000), 3000)),
            [0x60 | 0xC7] => {
                let whole_chip = Write::Erase {
                    start: 0,
                    length: self.size_bytes(),
                };
                Some((Operation::Write(whole_chip), 50_000))
            }
            [0x02, _, _, _, data @ ..] if !data.is_empty() => {
                let stuck = u8::from(self.fault == Some(FlashFault::WornOut));
                let mut page = vec![0xFF; PAGE_BYTES as usize];
                for (at, byte) in (self.address()..).zip(data) {
                    page[(at % PAGE_BYTES) as usize] = byte | stuck;
                }
                let start = self.address() / PAGE_BYTES * PAGE_BYTES;
                Some((Operation::Write(Write::Program { start, page }), 4))
            }
            _ => None,
        }
    }

    fn finish_due(&mut self, now: Duration) {
        let Some(done) = self
            .running
            .take_if(|running| now >= running.started + running.length)
        else {
            return;
        };
        self.status &= !WRITE_ENABLED;
        match done.operation {
            Operation::Protect(bits) => self.status = bits,
            Operation::Write(write) => self.cells.apply_part(&write, 1.0),
        }
    }

    fn address(&self) -> u32 {
        self.wrapped(u32::from_be_bytes([
            0,
            self.command[1],
            self.command[2],
            self.command[3],
        ]))
    }

    fn wrapped(&self, address: u32) -> u32 {
        address % self.size_bytes()
    }

    /// 2 or 4 MiB.
    pub fn size_bytes(&self) -> u32 {
        match self.chip {
            FlashChip::Winbond(_) => 4 << 20,
            FlashChip::GigaDevice(_) => 2 << 20,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs a command at `at_ms`, and returns what the chip would send after each of its bytes.
    fn run(flash: &mut Flash, at_ms: u64, command: &[u8]) -> Vec<u8> {
        let now = Duration::from_millis(at_ms);
        let answer = command
            .iter()
            .map(|&byte| flash.exchange(byte, now))
            .collect();
        flash.end_command(true, now);
        answer
    }

    fn unprotected() -> Flash {
        let mut flash = Flash::default();
        run(&mut flash, 0, &[0x06]);
        run(&mut flash, 0, &[0x01, 0x00]);
        assert_eq!(run(&mut flash, 30, &[0x05]), [0x00]);
        flash
    }

    fn program(flash: &mut Flash, at_ms: u64, address: u8, data: &[u8]) {
        run(flash, at_ms, &[0x06]);
        run(flash, at_ms, &[&[0x02, 0, 0, address], data].concat());
    }

    #[test]
    fn a_new_chip_silently_ignores_writes() {
        let mut flash = Flash::default();
        program(&mut flash, 0, 0, &[0x00]);
        assert_eq!(run(&mut flash, 10, &[0x05]), [0x1C]);
        assert_eq!(flash.cells.byte(0), 0xFF);
    }

    #[test]
    fn programming_only_clears_bits_and_wraps_in_its_page() {
        let mut flash = unprotected();
        program(&mut flash, 40, 0xFF, &[0xF0, 0x12]);
        program(&mut flash, 50, 0xFF, &[0x3C]);
        assert_eq!(
            run(&mut flash, 60, &[0x03, 0, 0, 0xFF, 0])[3..],
            [0x30, 0xFF]
        );
        assert_eq!(flash.cells.byte(0), 0x12);
    }

    #[test]
    fn a_write_needs_its_own_enable_an_idle_chip_and_whole_bytes() {
        let mut flash = unprotected();
        program(&mut flash, 40, 0, &[0x00]);
        assert_eq!(run(&mut flash, 41, &[0x05]), [0x03]);
        program(&mut flash, 42, 1, &[0x00]);
        run(&mut flash, 50, &[0x02, 0, 0, 2, 0x00]);
        run(&mut flash, 60, &[0x06]);
        flash.command = vec![0x02, 0, 0, 3, 0x00];
        flash.end_command(false, Duration::from_millis(60));
        assert_eq!(
            run(&mut flash, 70, &[0x03, 0, 0, 0, 0, 0, 0])[3..],
            [0x00, 0xFF, 0xFF, 0xFF]
        );
    }

    #[test]
    fn the_history_has_each_write_and_a_cut_changes_its_share_of_that_ones_bits() {
        let mut flash = unprotected();
        flash.keep_history();
        program(&mut flash, 40, 0, &[0x0F; 10]);
        run(&mut flash, 50, &[0x06]);
        run(&mut flash, 50, &[0x20, 0, 0, 0]);
        let clear_bits = |moment: Flash| {
            [Bits::None, Bits::Few, Bits::Half, Bits::Most, Bits::All].map(|bits| {
                let bytes = moment.after_power_cut_with(bits, 1).read(0, 4096);
                assert!(bytes.iter().all(|byte| byte & 0x0F == 0x0F));
                bytes.iter().map(|byte| byte.count_zeros()).sum::<u32>()
            })
        };
        let counts: Vec<_> = flash.history().map(clear_bits).collect();
        assert_eq!(counts, [[0, 2, 20, 38, 40], [40, 38, 20, 2, 0]]);
    }

    #[test]
    fn a_power_cut_leaves_a_write_half_done_and_the_protection_lifted() {
        let mut flash = unprotected();
        program(&mut flash, 40, 0, &[0x00; 256]);
        let mut survivor = flash.after_power_cut(0.5);
        assert_eq!(
            [survivor.cells.byte(127), survivor.cells.byte(129)],
            [0x00, 0xFF]
        );
        assert_eq!(run(&mut survivor, 0, &[0x05]), [0x00]);
    }
}
