//! Loads and saves the settings: gives each of the procedure's steps its command and its data.

use rust_hdl::prelude::*;

use super::identity::Identity;
use super::procedure::{Change, Operation, Procedure, Step};
use super::reader::RecordReader;
use super::slots::Slots;
use super::writer::RecordWriter;
use crate::kit::constant;
use crate::signals::{DraftWrite, FlashClient, FlashCommand, FlashResponse};

/// 33 us. USRMCLK swallows its first few clocks, and a chip takes up to 20 us to wake.
const IDLE_BYTES: u32 = 20;
const PAGE_BYTES: u32 = 256;
/// The maker whose unique ids have 16 bytes. The others have 8.
const GIGADEVICE: u8 = 0xC8;

#[derive(LogicBlock, Default)]
pub struct RecordStore {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// The code of this bitstream's profile.
    pub profile: Signal<In, Bits<8>>,
    /// Hold it until `done`.
    pub operation: Signal<In, Operation>,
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
    /// It never changes after the first operation.
    pub mac: Signal<Out, Bits<48>>,
    pub port: FlashClient,
    idle_bytes: constant!(10, IDLE_BYTES),
    page_bytes: constant!(10, PAGE_BYTES),
    gigadevice: constant!(8, GIGADEVICE),
    procedure: Procedure,
    reader: RecordReader,
    writer: RecordWriter,
    slots: Slots,
    identity: Identity,
    id_bytes: DFF<Bits<10>>,
    wants_more: DFF<Bit>,
    response: Signal<Local, FlashResponse>,
    step: Signal<Local, Step>,
    surveying: Signal<Local, Bit>,
    reading: Signal<Local, Bit>,
}

impl Logic for RecordStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, id_bytes, wants_more);
        clock!(self, clock, procedure, reader, writer, slots, identity);
        self.response.next = self.port.response.val();
        self.step.next = self.procedure.step.val();
        self.surveying.next = self.step.val() == Step::Survey || self.step.val() == Step::Verify;
        self.reading.next = self.surveying.val() || self.step.val() == Step::Fetch;

        self.port.request.next.claim = self.step.val() != Step::Idle;
        self.port.request.next.command = FlashCommand::None;
        self.port.request.next.page = 0.into();
        self.port.request.next.image_page = 0.into();
        self.wants_more.d.next = self.response.val().count == 0;
        if self.step.val() == Step::Prime || self.step.val() == Step::Rest {
            self.port.request.next.command = FlashCommand::Clocks;
            self.wants_more.d.next = self.response.val().count != self.idle_bytes.val();
        } else if self.step.val() == Step::Wake {
            self.port.request.next.command = FlashCommand::Wake;
        } else if self.step.val() == Step::AwaitChip || self.step.val() == Step::AwaitChange {
            self.port.request.next.command = FlashCommand::Status;
        } else if self.step.val() == Step::ReadMaker {
            self.port.request.next.command = FlashCommand::JedecId;
            self.id_bytes.d.next = 8.into();
            if self.response.val().byte_in == self.gigadevice.val() {
                self.id_bytes.d.next = 16.into();
            }
        } else if self.step.val() == Step::ReadId {
            self.port.request.next.command = FlashCommand::UniqueId;
            self.wants_more.d.next = self.response.val().count != self.id_bytes.q.val();
        } else if self.reading.val() {
            self.port.request.next.command = FlashCommand::Read;
            self.wants_more.d.next = self.reader.more.val();
        } else if self.step.val() == Step::Enable {
            self.port.request.next.command = FlashCommand::WriteEnable;
        } else if self.step.val() == Step::Modify {
            match self.procedure.change.val() {
                Change::Unprotect => self.port.request.next.command = FlashCommand::Unprotect,
                Change::Erase => self.port.request.next.command = FlashCommand::Erase,
                _ => self.port.request.next.command = FlashCommand::Program,
            }
            self.port.request.next.page = self.writer.page.val();
            self.wants_more.d.next =
                self.writer.more.val() && self.response.val().count != self.page_bytes.val();
        }
        self.port.request.next.more = self.wants_more.q.val();
        self.port.request.next.slot = self.procedure.slot.val();
        self.port.request.next.byte_out = self.writer.octet.val();

        self.identity.valid.next = self.response.val().received && self.step.val() == Step::ReadId;
        self.identity.octet.next = self.response.val().byte_in;
        self.mac.next = self.identity.mac.val();

        self.reader.clear.next = self.response.val().done;
        self.reader.profile.next = self.profile.val();
        self.reader.valid.next = self.response.val().received && self.reading.val();
        self.reader.octet.next = self.response.val().byte_in;
        self.write.next = self.reader.write.val();
        self.write.next.valid = self.reader.write.val().valid && self.step.val() == Step::Fetch;
        self.foreign.next = self.reader.foreign.val();

        self.slots.clear.next = self.step.val() == Step::Idle;
        self.slots.surveyed.next = self.response.val().done && self.surveying.val();
        self.slots.slot.next = self.procedure.slot.val();
        self.slots.sound.next = self.reader.sound.val();
        self.slots.blank.next = self.reader.blank.val();
        self.slots.sequence_number.next = self.reader.sequence_number.val();

        self.writer.clear.next = self.step.val() == Step::Idle;
        self.writer.profile.next = self.profile.val();
        self.writer.sequence_number.next = self.slots.next_sequence.val();
        self.writer.taken.next = self.response.val().taken;
        self.writer.read_value.next = self.read_value.val();
        self.read_word.next = self.writer.read_word.val();

        self.procedure.tick.next = self.tick.val();
        self.procedure.operation.next = self.operation.val();
        self.procedure.answered.next = self.response.val().done;
        self.procedure.answer.next = self.response.val().byte_in;
        self.procedure.record_sound.next = self.reader.sound.val();
        self.procedure.more_to_write.next = self.writer.more.val();
        self.procedure.all_blank.next = self.slots.all_blank.val();
        self.procedure.found.next = self.slots.found.val();
        self.procedure.newest.next = self.slots.newest.val();
        self.procedure.rejected.next = self.rejected.val();
        self.status.next = self.procedure.status.val();
        self.loaded.next = self.procedure.loaded.val();
        self.done.next = self.step.val() == Step::Done;
    }
}

#[cfg(test)]
mod tests;
