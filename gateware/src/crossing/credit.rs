//! A stream to another clock, whose reader sets the pace.

use rust_hdl::prelude::*;

use super::Synchronizer;
use crate::kit::LutRam;

/// A FIFO of 16. It carries a value in each of the writer's cycles, if the reader is as fast.
///
/// If the reader's clock glitches, it gives stale values until it has caught up with the writer.
#[derive(LogicBlock, Default)]
pub struct CreditCrossing<T: Synth> {
    pub clock: Signal<In, Clock>,
    /// Only while `has_room`.
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, T>,
    pub has_room: Signal<Out, Bit>,
    pub read_clock: Signal<In, Clock>,
    /// It is out of date in the cycle after `read`.
    pub valid: Signal<Out, Bit>,
    /// Brings the next value to `data`, or with none `valid`, some stale one.
    pub read: Signal<In, Bit>,
    pub data: Signal<Out, T>,
    values: LutRam<T, 4>,
    /// The values wait a cycle, for the way across the chip.
    arriving: DFF<Bit>,
    arrived: DFF<T>,
    written: DFF<Bits<4>>,
    written_gray: DFF<Bits<4>>,
    room: DFF<Bit>,
    to_reader: Synchronizer<Bits<4>>,
    to_writer: Synchronizer<Bits<4>>,
    taken: DFF<Bits<4>>,
    taken_gray: DFF<Bits<4>>,
    waiting: DFF<Bit>,
    value: DFF<T>,
    following: Signal<Local, Bits<4>>,
    freed: Signal<Local, Bits<4>>,
    level: Signal<Local, Bits<4>>,
}

impl<T: Synth> Logic for CreditCrossing<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            values,
            arriving,
            arrived,
            written,
            written_gray
        );
        clock!(self, clock, room, to_writer);
        self.arriving.d.next = self.write.val();
        self.arrived.d.next = self.write_data.val();
        self.values.write_enable.next = self.arriving.q.val();
        self.values.write_address.next = self.written.q.val();
        self.values.write_data.next = self.arrived.q.val();
        self.written.d.next = self.written.q.val() + self.arriving.q.val();
        self.written_gray.d.next = self.written.q.val() ^ (self.written.q.val() >> 1);
        self.freed.next = self.to_writer.q.val() ^ (self.to_writer.q.val() >> 1);
        self.freed.next = self.freed.val() ^ (self.freed.val() >> 2);
        self.level.next = self.written.q.val() - self.freed.val();
        // Three more may come before `written` shows them.
        self.room.d.next = self.level.val() < 13;
        self.has_room.next = self.room.q.val();

        clock!(self, read_clock, to_reader, waiting);
        dff_setup!(self, read_clock, taken, taken_gray, value);
        self.to_reader.d.next = self.written_gray.q.val();
        self.to_writer.d.next = self.taken_gray.q.val();
        self.following.next = self.taken.q.val() + 1;
        self.values.read_address.next = self.taken.q.val();
        if self.read.val() {
            self.value.d.next = self.values.read_data.val();
        }
        if self.read.val() && self.waiting.q.val() {
            self.taken.d.next = self.following.val();
            self.taken_gray.d.next = self.following.val() ^ (self.following.val() >> 1);
        }
        self.waiting.d.next = self.to_reader.q.val() != self.taken_gray.q.val();
        self.valid.next = self.waiting.q.val();
        self.data.next = self.value.q.val();
    }
}
