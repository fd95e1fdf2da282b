//! The flash's pins: one command at a time, in SPI mode 0 at 5.2 MHz.
//!
//! Opcodes and the settings' addresses are constants here. Any other address must pass the guard, so
//! no input can make it harm the image that the card would fall back to.

use glow75_protocol::record::{AREA, SECTOR_BYTES};
use glow75_protocol::update::{JUMP_ADDRESS, JUMP_RECORD};
use rust_hdl::prelude::*;

use super::guard::Guard;
use crate::kit::constant;
use crate::signals::{FlashCommand, FlashServer, SpiController};

/// The clock's path through USRMCLK has no timing analysis, so it stays slow.
const HALF_PERIOD_CYCLES: u32 = 6;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    BeforeByte,
    ClockLow,
    ClockHigh,
    Deselected,
}

#[derive(LogicBlock, Default)]
pub struct FlashPort {
    pub clock: Signal<In, Clock>,
    pub client: FlashServer,
    pub spi: SpiController,
    first_sector: constant!(16, AREA.start >> 8),
    second_sector: constant!(16, (AREA.start + SECTOR_BYTES) >> 8),
    jump_page: constant!(16, JUMP_ADDRESS >> 8),
    jump_bytes: constant!(10, JUMP_RECORD.len()),
    last_pace: constant!(3, HALF_PERIOD_CYCLES - 1),
    guard: Guard,
    phase: DFF<Phase>,
    pace: DFF<Bits<3>>,
    running: DFF<FlashCommand>,
    page: DFF<Bits<16>>,
    selected: DFF<Bit>,
    header_sent: DFF<Bits<3>>,
    in_data: DFF<Bit>,
    shifter: DFF<Bits<8>>,
    bits_moved: DFF<Bits<3>>,
    bytes_moved: DFF<Bits<10>>,
    byte_ended: DFF<Bit>,
    half_period_ends: Signal<Local, Bit>,
    opcode: Signal<Local, Bits<8>>,
    header_bytes: Signal<Local, Bits<3>>,
    header_byte: Signal<Local, Bits<8>>,
    has_data: Signal<Local, Bit>,
    command: Signal<Local, FlashCommand>,
    more: Signal<Local, Bit>,
}

impl Logic for FlashPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, pace, running, page, selected);
        clock!(self, clock, guard);
        dff_setup!(self, clock, header_sent, in_data, shifter);
        dff_setup!(self, clock, bits_moved, bytes_moved, byte_ended);

        self.opcode.next = 0.into();
        self.header_bytes.next = 1.into();
        self.has_data.next = true;
        match self.running.q.val() {
            FlashCommand::JedecId => self.opcode.next = 0x9F.into(),
            FlashCommand::Status => self.opcode.next = 0x05.into(),
            FlashCommand::UniqueId => {
                self.opcode.next = 0x4B.into();
                self.header_bytes.next = 5.into();
            }
            // A third byte would reach the second status register, which has one-time locks.
            FlashCommand::Unprotect => {
                self.opcode.next = 0x01.into();
                self.header_bytes.next = 2.into();
                self.has_data.next = false;
            }
            FlashCommand::WriteEnable => {
                self.opcode.next = 0x06.into();
                self.has_data.next = false;
            }
            FlashCommand::Wake => {
                self.opcode.next = 0xAB.into();
                self.has_data.next = false;
            }
            _ => self.header_bytes.next = 0.into(),
        }
        if self.running.q.val() == FlashCommand::Read
            || self.running.q.val() == FlashCommand::ReadJump
            || self.running.q.val() == FlashCommand::ReadImage
        {
            self.opcode.next = 0x03.into();
            self.header_bytes.next = 4.into();
        } else if self.running.q.val() == FlashCommand::Program
            || self.running.q.val() == FlashCommand::ProgramImage
        {
            self.opcode.next = 0x02.into();
            self.header_bytes.next = 4.into();
        } else if self.running.q.val() == FlashCommand::Erase
            || self.running.q.val() == FlashCommand::EraseImage
        {
            self.opcode.next = 0x20.into();
            self.header_bytes.next = 4.into();
            self.has_data.next = false;
        }

        self.more.next = self.client.request.val().more;
        if self.running.q.val() == FlashCommand::ReadJump {
            self.more.next = self.bytes_moved.q.val() != self.jump_bytes.val();
        } else if self.running.q.val() == FlashCommand::ReadImage {
            // A longer read could run on into the settings, and give their key away.
            self.more.next = !self.bytes_moved.q.val().get_bit(8);
        }

        self.header_byte.next = 0.into();
        if self.header_sent.q.val() == 0 {
            self.header_byte.next = self.opcode.val();
        } else if self.header_bytes.val() == 4 && self.header_sent.q.val() == 1 {
            self.header_byte.next = self.page.q.val().get_bits::<8>(8);
        } else if self.header_bytes.val() == 4 && self.header_sent.q.val() == 2 {
            self.header_byte.next = self.page.q.val().get_bits::<8>(0);
        }

        self.half_period_ends.next = self.pace.q.val() == self.last_pace.val();
        self.pace.d.next = self.pace.q.val() + 1;
        if self.half_period_ends.val() || self.phase.q.val() == Phase::Idle {
            self.pace.d.next = 0.into();
        }
        if self.byte_ended.q.val() {
            self.bytes_moved.d.next = self.bytes_moved.q.val() + 1;
        }

        self.byte_ended.d.next = false;
        self.command.next = self.client.request.val().command;
        self.client.response.next.taken = false;
        self.client.response.next.done = false;
        if self.phase.q.val() == Phase::Idle {
            self.running.d.next = self.command.val();
            self.page.d.next =
                self.first_sector.val() | bit_cast::<16, 2>(self.client.request.val().page);
            if self.client.request.val().slot {
                self.page.d.next =
                    self.second_sector.val() | bit_cast::<16, 2>(self.client.request.val().page);
            }
            self.selected.d.next = self.command.val() != FlashCommand::None
                && self.command.val() != FlashCommand::Clocks;
            if self.command.val() == FlashCommand::ReadJump {
                self.page.d.next = self.jump_page.val();
            } else if self.command.val() == FlashCommand::ReadImage {
                self.page.d.next = self.client.request.val().image_page;
                self.selected.d.next = self.guard.may_read.val();
            } else if self.command.val() == FlashCommand::EraseImage
                || self.command.val() == FlashCommand::ProgramImage
            {
                self.page.d.next = self.client.request.val().image_page;
                self.selected.d.next = self.guard.may_write.val();
            }
            self.header_sent.d.next = 0.into();
            self.bytes_moved.d.next = 0.into();
            if self.command.val() != FlashCommand::None {
                self.phase.d.next = Phase::BeforeByte;
            }
        } else if self.half_period_ends.val() {
            match self.phase.q.val() {
                Phase::BeforeByte => {
                    self.in_data.d.next = self.header_sent.q.val() == self.header_bytes.val();
                    self.phase.d.next = Phase::ClockLow;
                    if self.header_sent.q.val() != self.header_bytes.val() {
                        self.shifter.d.next = self.header_byte.val();
                        self.header_sent.d.next = self.header_sent.q.val() + 1;
                    } else if !self.has_data.val() || !self.more.val() {
                        self.selected.d.next = false;
                        self.phase.d.next = Phase::Deselected;
                    } else if self.opcode.val() == 0x02 {
                        self.shifter.d.next = self.client.request.val().byte_out;
                        self.client.response.next.taken = true;
                    } else {
                        self.shifter.d.next = 0.into();
                    }
                }
                Phase::ClockLow => self.phase.d.next = Phase::ClockHigh,
                Phase::ClockHigh => {
                    self.shifter.d.next =
                        (self.shifter.q.val() << 1) | bit_cast::<8, 1>(self.spi.miso.val().into());
                    self.bits_moved.d.next = self.bits_moved.q.val() + 1;
                    self.phase.d.next = Phase::ClockLow;
                    if self.bits_moved.q.val().all() {
                        self.byte_ended.d.next = self.in_data.q.val();
                        self.phase.d.next = Phase::BeforeByte;
                    }
                }
                _ => {
                    self.client.response.next.done = true;
                    self.selected.d.next = false;
                    self.phase.d.next = Phase::Idle;
                }
            }
        }

        self.guard.running.next = self.running.q.val();
        self.guard.received.next = self.byte_ended.q.val();
        self.guard.byte_in.next = self.shifter.q.val();
        self.guard.count.next = self.bytes_moved.q.val();
        self.guard.done.next =
            self.phase.q.val() == Phase::Deselected && self.half_period_ends.val();
        self.guard.page.next = self.client.request.val().image_page;
        self.client.response.next.jump = self.guard.jump.val();
        self.client.response.next.may_read = self.guard.may_read.val();
        self.client.response.next.may_write = self.guard.may_write.val();
        self.client.response.next.count = self.bytes_moved.q.val();
        self.client.response.next.byte_in = self.shifter.q.val();
        self.client.response.next.received = self.byte_ended.q.val();
        self.spi.cs_n.next = !self.selected.q.val();
        self.spi.sck.next = self.phase.q.val() == Phase::ClockHigh;
        self.spi.mosi.next = self.shifter.q.val().get_bit(7);
    }
}

#[cfg(test)]
mod tests;
