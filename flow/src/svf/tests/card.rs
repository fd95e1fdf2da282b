//! A card as its JTAG pins show it: the ECP5's configuration engine, and the flash behind it.
//!
//! Its codes are literals, so that a wrong constant in the SVF writer fails a test.

use std::time::Duration;

use super::flash::Flash;
use super::tap::Register::{Data, Instruction};
use super::tap::State;

/// A full-length bitstream at the slowest rate of the configuration clock.
const BOOT_TIME: Duration = Duration::from_secs(3);

pub struct Card {
    pub flash: Flash,
    pub idcode: u32,
    /// What the FPGA has been sent over JTAG since its SRAM was erased.
    pub loaded: Vec<u8>,
    /// The DONE bit: a design runs, and owns the flash's pins.
    pub running: bool,
    /// Whether the FPGA accepts the bitstream that it finds in the flash.
    pub boots: bool,
    state: State,
    instruction: u8,
    instruction_pending: bool,
    shifter: u32,
    loaded_bits: usize,
    configuring: bool,
    spi_open: bool,
    booting_for: Option<Duration>,
}

impl Card {
    /// A card that runs its old firmware.
    pub fn new(flash: Flash) -> Self {
        Self {
            flash,
            idcode: 0x4111_1043,
            loaded: Vec::new(),
            running: true,
            boots: true,
            state: State::Reset,
            instruction: 0xE0,
            instruction_pending: false,
            shifter: 0,
            loaded_bits: 0,
            configuring: false,
            spi_open: false,
            booting_for: None,
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    pub fn tdo(&self) -> bool {
        if self.flash_selected() {
            self.flash.miso()
        } else {
            self.shifter & 1 != 0
        }
    }

    /// One rising edge of TCK.
    pub fn clock(&mut self, tms: bool, tdi: bool) {
        match self.state {
            _ if self.flash_selected() => {
                self.flash.clock(tdi);
                if tms {
                    self.flash.deselect();
                }
            }
            State::Reset => self.select(0xE0),
            State::Idle if self.instruction_pending => self.carry_out(),
            State::Capture(Instruction) => self.shifter = 0x01,
            State::Capture(Data) => self.shifter = self.capture(),
            State::Shift(Instruction) => self.shift(8, tdi),
            State::Shift(Data) if self.instruction == 0x7A && self.configuring => self.load(tdi),
            State::Shift(Data) => self.shift(self.data_bits(), tdi),
            State::Update(Instruction) => self.select(self.shifter as u8),
            _ => {}
        }
        self.state = self.state.next(tms);
    }

    pub fn wait(&mut self, time: Duration) {
        self.flash.wait(time);
        if let Some(left) = self.booting_for {
            self.booting_for = left.checked_sub(time);
            let header = &self.flash.memory[..256];
            self.running = self.booting_for.is_none() && self.boots && has_preamble(header);
        }
    }

    fn flash_selected(&self) -> bool {
        self.spi_open && self.state == State::Shift(Data)
    }

    fn select(&mut self, instruction: u8) {
        self.instruction = instruction;
        self.instruction_pending = true;
        self.spi_open = false;
    }

    fn data_bits(&self) -> u32 {
        match self.instruction {
            0xE0 | 0x3C | 0xC0 => 32,
            0x3A => 16,
            0xC6 | 0x0E | 0x46 => 8,
            _ => 1,
        }
    }

    fn capture(&self) -> u32 {
        match self.instruction {
            0xE0 => self.idcode,
            0x3C => u32::from(self.running) << 8 | u32::from(self.configuring) << 9,
            _ => 0,
        }
    }

    fn shift(&mut self, bits: u32, tdi: bool) {
        self.shifter = self.shifter >> 1 | u32::from(tdi) << (bits - 1);
    }

    fn load(&mut self, bit: bool) {
        let index = self.loaded_bits / 8;
        self.loaded.resize(index + 1, 0);
        self.loaded[index] = self.loaded[index] << 1 | u8::from(bit);
        self.loaded_bits += 1;
    }

    /// An instruction takes effect only in Run-Test/Idle.
    fn carry_out(&mut self) {
        self.instruction_pending = false;
        match (self.instruction, self.shifter) {
            (0xC6, 0x00) => self.configuring = true,
            (0x0E, 0x01) if self.configuring => {
                self.running = false;
                self.loaded.clear();
                self.loaded_bits = 0;
            }
            (0x26, _) if self.configuring => {
                self.configuring = false;
                self.running |= has_preamble(&self.loaded);
            }
            (0x3A, 0x68FE) if !self.running && !self.configuring => self.spi_open = true,
            (0x79, _) => {
                self.running = false;
                self.booting_for = Some(BOOT_TIME);
            }
            _ => {}
        }
    }
}

fn has_preamble(bytes: &[u8]) -> bool {
    bytes.windows(4).any(|word| word == b"\xFF\xFF\xBD\xB3")
}
