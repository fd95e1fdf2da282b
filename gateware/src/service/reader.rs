//! Streams a request past the blocks that take an interest in it, at a byte a cycle.

use rust_hdl::prelude::*;

use crate::kit::Delay;

/// The byte that goes by in this cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Passing {
    /// Zero between requests. Nobody needs a frame's first byte.
    pub offset: Bits<11>,
    pub byte: Bits<8>,
    /// That byte and the three before it, as one number.
    pub recent: Bits<32>,
}

#[derive(LogicBlock, Default)]
pub struct Reader {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    pub length: Signal<In, Bits<11>>,
    pub offset: Signal<Out, Bits<11>>,
    /// The byte at the `offset` of two cycles ago.
    pub request_byte: Signal<In, Bits<8>>,
    pub passing: Signal<Out, Passing>,
    /// High in the cycle after the last byte has passed.
    pub finished: Signal<Out, Bit>,
    running: DFF<Bit>,
    position: DFF<Bits<11>>,
    recent: DFF<Bits<32>>,
    arrival: Delay<Bits<11>, 3>,
    ending: Delay<Bit, 4>,
    following: Signal<Local, Bits<11>>,
    last: Signal<Local, Bit>,
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, position, recent);
        clock!(self, clock, arrival, ending);

        self.following.next = self.position.q.val() + 1;
        self.last.next = self.running.q.val() && self.following.val() >= self.length.val();
        self.running.d.next = self.start.val() || (self.running.q.val() && !self.last.val());
        self.position.d.next = 0.into();
        if self.running.q.val() && !self.last.val() {
            self.position.d.next = self.following.val();
        }
        self.offset.next = self.position.q.val();

        self.recent.d.next =
            (self.recent.q.val() << 8) | bit_cast::<32, 8>(self.request_byte.val());
        self.arrival.d.next = self.position.q.val();
        self.ending.d.next = self.last.val();
        self.passing.next.offset = self.arrival.q.val();
        self.passing.next.byte = self.recent.q.val().get_bits::<8>(0);
        self.passing.next.recent = self.recent.q.val();
        self.finished.next = self.ending.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;
    use crate::service::bench::{Lag, passings};

    #[test]
    fn each_byte_passes_once_with_its_offset_and_then_the_reader_finishes() {
        let frame = b"abcdefgh";
        let (mut reader, mut lag) = (Reader::default(), Lag::default());
        reader.length.next = 7.into();
        let mut seen = Vec::new();
        for now in 0..14 {
            reader.start.next = now == 0;
            reader.request_byte.next = lag.pass(frame[reader.offset.val().index()]).to_bits();
            cycle!(reader);
            seen.push((reader.passing.val(), reader.finished.val()));
        }
        let (passed, finished): (Vec<_>, Vec<_>) = seen.into_iter().unzip();
        let offsets: Vec<_> = passed
            .iter()
            .map(|passing| passing.offset.index())
            .collect();
        assert_eq!(offsets, [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 0, 0, 0, 0]);
        assert_eq!(passed[6..10], passings(frame)[3..7]);
        assert_eq!(Vec::from_iter((0..14).filter(|&now| finished[now])), [10]);
    }
}
