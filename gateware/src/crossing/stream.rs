//! A stream from another clock.

use rust_hdl::prelude::*;

use super::Synchronizer;
use crate::kit::LutRam;

/// A FIFO whose reader never stalls, so nothing has to cross back to the writer.
///
/// The writer must not outrun the reader by more than a few values. If its clock glitches, the
/// reader gives stale values until it has caught up with the pointer, and is then in step again.
#[derive(LogicBlock, Default)]
pub struct StreamCrossing<T: Synth> {
    pub write_clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, T>,
    pub clock: Signal<In, Clock>,
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, T>,
    values: LutRam<T, 4>,
    written: DFF<Bits<4>>,
    written_gray: DFF<Bits<4>>,
    pointer: Synchronizer<Bits<4>>,
    read: DFF<Bits<4>>,
    fetched: DFF<Bit>,
    value: DFF<T>,
}

impl<T: Synth> Logic for StreamCrossing<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, write_clock, values, written, written_gray);
        self.values.write_enable.next = self.write.val();
        self.values.write_address.next = self.written.q.val();
        self.values.write_data.next = self.write_data.val();
        self.written.d.next = self.written.q.val() + self.write.val();
        self.written_gray.d.next = self.written.q.val() ^ (self.written.q.val() >> 1);

        dff_setup!(self, clock, read, fetched, value);
        clock!(self, clock, pointer);
        self.pointer.d.next = self.written_gray.q.val();
        self.values.read_address.next = self.read.q.val();
        self.fetched.d.next = false;
        if self.pointer.q.val() != (self.read.q.val() ^ (self.read.q.val() >> 1)) {
            self.read.d.next = self.read.q.val() + 1;
            self.fetched.d.next = true;
            self.value.d.next = self.values.read_data.val();
        }
        self.valid.next = self.fetched.q.val();
        self.data.next = self.value.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    #[test]
    fn bursts_arrive_whole_and_in_order() {
        let mut crossing = StreamCrossing::<Bits<8>>::default();
        let (mut sent, mut seen) = (0, Vec::new());
        for turn in 0..110 {
            for _ in 0..2 {
                crossing.write.next = turn % 10 < 5 && sent < 100;
                crossing.write_data.next = sent.into();
                sent += u64::from(crossing.write.next);
                cycle!(crossing, write_clock);
            }
            cycle!(crossing);
            seen.extend(crossing.valid.val().then(|| crossing.data.val().to_u64()));
        }
        assert_eq!(seen, (0..100).collect::<Vec<_>>());
    }
}
