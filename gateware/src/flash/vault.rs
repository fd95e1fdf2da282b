//! Loads and saves the settings: gives each of the sequencer's steps its command and its data.

use rust_hdl::prelude::*;

use super::identity::Identity;
use super::port::{Command, FlashPort};
use super::reader::RecordReader;
use super::sequencer::{Change, Job, Sequencer, Step};
use super::slots::Slots;
use super::writer::RecordWriter;
use crate::kit::constant;
use crate::signals::DraftWrite;

/// 33 us. USRMCLK swallows its first few clocks, and a chip takes up to 20 us to wake.
const IDLE_BYTES: u32 = 20;
const PAGE_BYTES: u32 = 256;
/// The maker whose unique ids have 16 bytes. The others have 8.
const GIGADEVICE: u8 = 0xC8;

#[derive(LogicBlock, Default)]
pub struct Vault {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// The code of this bitstream's profile.
    pub profile: Signal<In, Bits<8>>,
    /// Hold it until `done`.
    pub job: Signal<In, Job>,
    pub done: Signal<Out, Bit>,
    /// The code of the protocol's `Flash`.
    pub status: Signal<Out, Bits<3>>,
    /// What a load reads. It only counts if `loaded` is high with `done`.
    pub write: Signal<Out, DraftWrite>,
    pub loaded: Signal<Out, Bit>,
    /// Another profile saved what was loaded.
    pub foreign: Signal<Out, Bit>,
    /// What was loaded has turned out to be of no use.
    pub rejected: Signal<In, Bit>,
    /// What a save writes: `read_value` follows `read_word` within 2 cycles.
    pub read_word: Signal<Out, Bits<8>>,
    pub read_value: Signal<In, Bits<16>>,
    /// It never changes after the first job.
    pub mac: Signal<Out, Bits<48>>,
    pub flash_cs_n: Signal<Out, Bit>,
    pub flash_clock: Signal<Out, Bit>,
    pub flash_mosi: Signal<Out, Bit>,
    pub flash_miso: Signal<In, Bit>,
    idle_bytes: constant!(10, IDLE_BYTES),
    page_bytes: constant!(10, PAGE_BYTES),
    gigadevice: constant!(8, GIGADEVICE),
    sequencer: Sequencer,
    port: FlashPort,
    reader: RecordReader,
    writer: RecordWriter,
    slots: Slots,
    identity: Identity,
    id_bytes: DFF<Bits<10>>,
    wants_more: DFF<Bit>,
    step: Signal<Local, Step>,
    surveying: Signal<Local, Bit>,
    reading: Signal<Local, Bit>,
}

impl Logic for Vault {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, id_bytes, wants_more);
        clock!(
            self, clock, sequencer, port, reader, writer, slots, identity
        );
        self.step.next = self.sequencer.step.val();
        self.surveying.next = self.step.val() == Step::Survey || self.step.val() == Step::Verify;
        self.reading.next = self.surveying.val() || self.step.val() == Step::Fetch;

        self.port.command.next = Command::None;
        self.port.page.next = 0.into();
        self.wants_more.d.next = self.port.count.val() == 0;
        if self.step.val() == Step::Prime || self.step.val() == Step::Rest {
            self.port.command.next = Command::Clocks;
            self.wants_more.d.next = self.port.count.val() != self.idle_bytes.val();
        } else if self.step.val() == Step::Wake {
            self.port.command.next = Command::Wake;
        } else if self.step.val() == Step::AwaitChip || self.step.val() == Step::AwaitChange {
            self.port.command.next = Command::Status;
        } else if self.step.val() == Step::ReadMaker {
            self.port.command.next = Command::JedecId;
            self.id_bytes.d.next = 8.into();
            if self.port.byte_in.val() == self.gigadevice.val() {
                self.id_bytes.d.next = 16.into();
            }
        } else if self.step.val() == Step::ReadId {
            self.port.command.next = Command::UniqueId;
            self.wants_more.d.next = self.port.count.val() != self.id_bytes.q.val();
        } else if self.reading.val() {
            self.port.command.next = Command::Read;
            self.wants_more.d.next = self.reader.more.val();
        } else if self.step.val() == Step::Enable {
            self.port.command.next = Command::WriteEnable;
        } else if self.step.val() == Step::Modify {
            match self.sequencer.change.val() {
                Change::Unprotect => self.port.command.next = Command::Unprotect,
                Change::Erase => self.port.command.next = Command::Erase,
                _ => self.port.command.next = Command::Program,
            }
            self.port.page.next = self.writer.page.val();
            self.wants_more.d.next =
                self.writer.more.val() && self.port.count.val() != self.page_bytes.val();
        }
        self.port.more.next = self.wants_more.q.val();
        self.port.slot.next = self.sequencer.slot.val();
        self.port.byte_out.next = self.writer.octet.val();
        self.port.flash_miso.next = self.flash_miso.val();
        self.flash_cs_n.next = self.port.flash_cs_n.val();
        self.flash_clock.next = self.port.flash_clock.val();
        self.flash_mosi.next = self.port.flash_mosi.val();

        self.identity.valid.next = self.port.received.val() && self.step.val() == Step::ReadId;
        self.identity.octet.next = self.port.byte_in.val();
        self.mac.next = self.identity.mac.val();

        self.reader.clear.next = self.port.done.val();
        self.reader.profile.next = self.profile.val();
        self.reader.valid.next = self.port.received.val() && self.reading.val();
        self.reader.octet.next = self.port.byte_in.val();
        self.write.next = self.reader.write.val();
        self.write.next.valid = self.reader.write.val().valid && self.step.val() == Step::Fetch;
        self.foreign.next = self.reader.foreign.val();

        self.slots.clear.next = self.step.val() == Step::Idle;
        self.slots.surveyed.next = self.port.done.val() && self.surveying.val();
        self.slots.slot.next = self.sequencer.slot.val();
        self.slots.sound.next = self.reader.sound.val();
        self.slots.blank.next = self.reader.blank.val();
        self.slots.sequence_number.next = self.reader.sequence_number.val();

        self.writer.clear.next = self.step.val() == Step::Idle;
        self.writer.profile.next = self.profile.val();
        self.writer.sequence_number.next = self.slots.next_sequence.val();
        self.writer.taken.next = self.port.taken.val();
        self.writer.read_value.next = self.read_value.val();
        self.read_word.next = self.writer.read_word.val();

        self.sequencer.tick.next = self.tick.val();
        self.sequencer.job.next = self.job.val();
        self.sequencer.answered.next = self.port.done.val();
        self.sequencer.answer.next = self.port.byte_in.val();
        self.sequencer.record_sound.next = self.reader.sound.val();
        self.sequencer.more_to_write.next = self.writer.more.val();
        self.sequencer.all_blank.next = self.slots.all_blank.val();
        self.sequencer.found.next = self.slots.found.val();
        self.sequencer.newest.next = self.slots.newest.val();
        self.sequencer.rejected.next = self.rejected.val();
        self.status.next = self.sequencer.status.val();
        self.loaded.next = self.sequencer.loaded.val();
        self.done.next = self.step.val() == Step::Done;
    }
}

#[cfg(test)]
mod tests;
