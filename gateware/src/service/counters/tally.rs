//! Short counts of what happens between one `sample` and the next, that cycle included.

use rust_hdl::prelude::*;

use crate::kit::LutRam;
use crate::signals::Fate;

pub const FATE_BITS: usize = Fate::BITS;

#[derive(LogicBlock, Default)]
pub struct Tally {
    pub clock: Signal<In, Clock>,
    pub pulse: Signal<In, Bit>,
    pub sample: Signal<In, Bit>,
    pub gain: Signal<Out, Bits<8>>,
    counting: DFF<Bits<8>>,
    counted: DFF<Bits<8>>,
    count: Signal<Local, Bits<8>>,
}

impl Logic for Tally {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counting, counted);
        self.count.next = self.counting.q.val() + self.pulse.val();
        self.counting.d.next = self.count.val();
        if self.sample.val() {
            self.counted.d.next = self.count.val();
            self.counting.d.next = 0.into();
        }
        self.gain.next = self.counted.q.val();
    }
}

/// A count for each fate, which either goes up or is drained.
#[derive(LogicBlock, Default)]
struct Bank {
    clock: Signal<In, Clock>,
    counting: Signal<In, Bit>,
    code: Signal<In, Bits<FATE_BITS>>,
    count: Signal<Out, Bits<8>>,
    counts: LutRam<Bits<8>, FATE_BITS>,
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, counts);
        self.counts.read_address.next = self.code.val();
        self.count.next = self.counts.read_data.val();
        self.counts.write_enable.next = true;
        self.counts.write_address.next = self.code.val();
        self.counts.write_data.next = 0.into();
        if self.counting.val() {
            self.counts.write_data.next = self.counts.read_data.val() + 1;
        }
    }
}

/// A tally for each fate. One bank counts while the other is drained, and `sample` swaps them.
#[derive(LogicBlock, Default)]
pub struct FateTallies {
    pub clock: Signal<In, Clock>,
    pub fate: Signal<In, Fate>,
    pub sample: Signal<In, Bit>,
    /// The code of the fate whose `gain` is read, and so emptied.
    pub drain: Signal<In, Bits<FATE_BITS>>,
    pub gain: Signal<Out, Bits<8>>,
    even: Bank,
    odd: Bank,
    odd_counts: DFF<Bit>,
}

impl Logic for FateTallies {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, even, odd, odd_counts);
        self.odd_counts.d.next = self.odd_counts.q.val() ^ self.sample.val();
        self.even.counting.next = !self.odd_counts.q.val();
        self.odd.counting.next = self.odd_counts.q.val();

        self.even.code.next = self.fate.val().into();
        self.odd.code.next = self.drain.val();
        if self.odd_counts.q.val() {
            self.even.code.next = self.drain.val();
            self.odd.code.next = self.fate.val().into();
        }

        self.gain.next = self.odd.count.val();
        if self.odd_counts.q.val() {
            self.gain.next = self.even.count.val();
        }
    }
}
