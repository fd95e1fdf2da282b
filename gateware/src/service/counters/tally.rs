//! Short counts of what happens between one `sample` and the next, that cycle included.

use rust_hdl::prelude::*;

use crate::kit::LutRam;
use crate::signals::Fate;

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

/// A tally for each fate. One bank counts while the other is drained, and `sample` swaps them.
#[derive(LogicBlock, Default)]
pub struct FateTallies {
    pub clock: Signal<In, Clock>,
    pub fate: Signal<In, Fate>,
    pub sample: Signal<In, Bit>,
    /// The code of the fate whose `gain` is read, and so emptied.
    pub drain: Signal<In, Bits<5>>,
    pub gain: Signal<Out, Bits<8>>,
    banks: [LutRam<Bits<8>, 5>; 2],
    second_counts: DFF<Bit>,
    counts: Signal<Local, Bit>,
}

impl Logic for FateTallies {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, second_counts);
        self.second_counts.d.next = self.second_counts.q.val() ^ self.sample.val();
        self.counts.next = self.second_counts.q.val();
        self.gain.next = 0.into();
        for i in 0..2 {
            self.counts.next = !self.counts.val();
            self.banks[i].clock.next = self.clock.val();
            self.banks[i].write_enable.next = true;
            if self.counts.val() {
                self.banks[i].read_address.next = self.fate.val().into();
                self.banks[i].write_address.next = self.fate.val().into();
                self.banks[i].write_data.next = self.banks[i].read_data.val() + 1;
            } else {
                self.banks[i].read_address.next = self.drain.val();
                self.banks[i].write_address.next = self.drain.val();
                self.banks[i].write_data.next = 0.into();
                self.gain.next = self.banks[i].read_data.val();
            }
        }
    }
}
