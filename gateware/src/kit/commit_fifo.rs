//! A queue in block RAM whose writer can take values back.

use rust_hdl::prelude::*;

use super::BlockRam;

/// The reader gets only what has been committed, a cycle later, and then a value in every cycle.
#[derive(LogicBlock, Default)]
pub struct CommitFifo<T: Synth, const N: usize> {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, T>,
    /// Of the 2^`N` places, at least six more are free once this has fallen.
    pub has_room: Signal<Out, Bit>,
    /// Hands over what was written in earlier cycles.
    pub commit: Signal<In, Bit>,
    /// Forgets all that is not committed.
    pub rewind: Signal<In, Bit>,
    pub data: Signal<Out, T>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    values: BlockRam<T, N>,
    written: DFF<Bits<N>>,
    committed: DFF<Bits<N>>,
    read: DFF<Bits<N>>,
    nearly_full: DFF<Bit>,
    level: Signal<Local, Bits<N>>,
    following: Signal<Local, Bits<N>>,
}

impl<T: Synth, const N: usize> Logic for CommitFifo<T, N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, committed, read, nearly_full);
        clock!(self, clock, values);
        self.values.write_enable.next = self.write.val();
        self.values.write_address.next = self.written.q.val();
        self.values.write_data.next = self.write_data.val();
        if self.rewind.val() {
            self.written.d.next = self.committed.q.val();
        } else if self.write.val() {
            self.written.d.next = self.written.q.val() + 1;
        }
        if self.commit.val() {
            self.committed.d.next = self.written.q.val();
        }
        self.level.next = self.written.q.val() - self.read.q.val();
        self.level.next = self.level.val() | 7;
        self.nearly_full.d.next = self.level.val().all();
        self.has_room.next = !self.nearly_full.q.val();

        self.valid.next = self.committed.q.val() != self.read.q.val();
        self.following.next = self.read.q.val() + (self.valid.val() && self.ready.val());
        self.read.d.next = self.following.val();
        self.values.read_address.next = self.following.val();
        self.data.next = self.values.read_data.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    type Fifo = CommitFifo<Bits<8>, 5>;

    /// Writes until there is no room, and says how many it wrote.
    fn write(fifo: &mut Fifo, values: std::ops::Range<u64>, keep: bool) -> usize {
        let mut written = 0;
        for value in values {
            (fifo.write.next, fifo.write_data.next) = (fifo.has_room.val(), value.into());
            written += usize::from(fifo.write.next);
            cycle!(*fifo);
        }
        (fifo.write.next, fifo.commit.next, fifo.rewind.next) = (false, keep, !keep);
        cycle!(*fifo);
        (fifo.commit.next, fifo.rewind.next) = (false, false);
        cycle!(*fifo);
        written
    }

    #[test]
    fn what_is_taken_back_is_never_read_and_leaves_its_room() {
        let mut fifo = Fifo::default();
        cycle!(fifo);
        let batches = [(0..3, true), (50..90, false), (3..5, true)];
        let written = batches.map(|(values, keep)| write(&mut fifo, values, keep));
        assert_eq!(written, [3, 22, 2]);
        fifo.ready.next = true;
        let read = (0..9).filter_map(|_| {
            let value = fifo.valid.val().then(|| fifo.data.val().to_u8());
            cycle!(fifo);
            value
        });
        assert_eq!(Vec::from_iter(read), [0, 1, 2, 3, 4]);
    }
}
