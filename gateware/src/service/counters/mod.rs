//! The counters of a status, which are all of one instant.
//!
//! Events go into short tallies. A round samples all tallies in one cycle and then adds them, one
//! by one, to the totals in LUT RAM. Between rounds the totals are as they were in that cycle.

mod merger;
mod tally;

use glow75_protocol::control::{Counter, CounterGroup};
use rust_hdl::prelude::*;

use crate::kit::{LutRam, LutRom, constant};
use crate::signals::{Events, Fate, Passage, bits_for};
use merger::Merger;
use tally::{FATE_BITS, FateTallies, Tally};

/// A slot for each counter, and one in which to rest.
pub const ROUND_CYCLES: usize = Counter::ALL.len() + 1;
pub const SLOT_BITS: usize = bits_for(Counter::ALL.len() as u32);

/// The counters that end no frame, and so count a pulse of their own.
const TOTALS: [Counter; 7] = [
    Counter::Received,
    Counter::Shows,
    Counter::Abandoned,
    Counter::Merged,
    Counter::Forwarded,
    Counter::NotForwarded,
    Counter::Looped,
];

/// The code of each counter's [`Fate`], by its slot.
fn fate_codes() -> LutRom<Bits<FATE_BITS>, SLOT_BITS> {
    let mut fates = 1_u8..;
    let code = |counter: &Counter| match counter.group() {
        CounterGroup::Total => {
            assert!(TOTALS.contains(counter), "{counter:?} has no pulse");
            Bits::default()
        }
        _ => fates.next().unwrap_or_default().to_bits(),
    };
    Counter::ALL.iter().map(code).collect()
}

#[derive(LogicBlock, Default)]
pub struct Counters {
    pub clock: Signal<In, Clock>,
    pub events: Signal<In, Events>,
    pub done: Signal<In, Fate>,
    /// Start again from the frames that are waiting.
    pub clear: Signal<In, Bit>,
    /// Start no new round. The tallies last for 900 cycles of the fastest events.
    pub hold: Signal<In, Bit>,
    /// Its `total` follows a cycle later, once `hold` has been high for a round.
    pub counter: Signal<In, Bits<SLOT_BITS>>,
    pub total: Signal<Out, Bits<32>>,
    /// The frames that were received and had no fate yet.
    pub waiting: Signal<Out, Bits<8>>,

    received_slot: constant!(SLOT_BITS, Counter::Received),
    resting_slot: constant!(SLOT_BITS, ROUND_CYCLES - 1),
    merger: Merger,
    pulses: Vec<Tally>,
    pulse_slots: Vec<Constant<Bits<SLOT_BITS>>>,
    fate_codes: LutRom<Bits<FATE_BITS>, SLOT_BITS>,
    fates: FateTallies,
    totals: LutRam<Bits<32>, SLOT_BITS>,
    latest: DFF<Events>,
    backlog: DFF<Bits<8>>,
    sampled_backlog: DFF<Bits<8>>,
    clear_wanted: DFF<Bit>,
    clearing: DFF<Bit>,
    slot: DFF<Bits<SLOT_BITS>>,
    adding_slot: DFF<Bits<SLOT_BITS>>,
    old_total: DFF<Bits<32>>,
    gain: DFF<Bits<8>>,
    sample: Signal<Local, Bit>,
    settled: Signal<Local, Bit>,
    new_backlog: Signal<Local, Bits<8>>,
}

impl Counters {
    pub fn new() -> Self {
        let slot = |counter: Counter| Constant::new((counter as u8).to_bits());
        Self {
            pulses: TOTALS.map(|_| Tally::default()).into(),
            pulse_slots: TOTALS.map(slot).into(),
            fate_codes: fate_codes(),
            ..Self::default()
        }
    }
}

impl Logic for Counters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            latest,
            backlog,
            sampled_backlog,
            clear_wanted,
            clearing
        );
        dff_setup!(self, clock, slot, adding_slot, old_total, gain);
        clock!(self, clock, merger, fates, totals);
        self.sample.next = self.slot.q.val() == self.resting_slot.val() && !self.hold.val();

        self.latest.d.next = self.events.val();
        self.merger.sources[0].next = self.events.val().bypassed;
        self.merger.sources[1].next = self.events.val().early;
        self.merger.sources[2].next = self.events.val().late;
        self.merger.sources[3].next = self.done.val();
        self.pulses[0].pulse.next = self.latest.q.val().received;
        self.pulses[1].pulse.next = self.latest.q.val().shown;
        self.pulses[2].pulse.next = self.latest.q.val().abandoned;
        self.pulses[3].pulse.next = self.latest.q.val().merged;
        self.pulses[4].pulse.next = self.latest.q.val().passage == Passage::Forwarded;
        self.pulses[5].pulse.next = self.latest.q.val().passage == Passage::NotForwarded;
        self.pulses[6].pulse.next = self.latest.q.val().passage == Passage::Looped;
        self.fates.fate.next = self.merger.merged.val();
        self.fates.sample.next = self.sample.val();

        self.settled.next = self.merger.merged.val() != Fate::None;
        self.new_backlog.next = self.backlog.q.val() + self.latest.q.val().received;
        self.new_backlog.next =
            self.new_backlog.val() - bit_cast::<8, 1>(self.settled.val().into());
        self.backlog.d.next = self.new_backlog.val();
        self.waiting.next = self.sampled_backlog.q.val();

        if self.sample.val() {
            self.sampled_backlog.d.next = self.new_backlog.val();
            self.clearing.d.next = self.clear_wanted.q.val();
            self.clear_wanted.d.next = false;
            self.slot.d.next = 0.into();
        }
        if self.clear.val() {
            self.clear_wanted.d.next = true;
        }

        self.totals.read_address.next = self.counter.val();
        self.old_total.d.next = self.totals.read_data.val();
        if self.slot.q.val() != self.resting_slot.val() {
            self.totals.read_address.next = self.slot.q.val();
            self.slot.d.next = self.slot.q.val() + 1;
            if self.clearing.q.val() {
                self.old_total.d.next = 0.into();
            }
        }
        self.total.next = self.old_total.q.val();

        self.fate_codes.address.next = self.slot.q.val();
        self.fates.drain.next = self.fate_codes.data.val();
        self.gain.d.next = self.fates.gain.val();
        for i in 0..TOTALS.len() {
            self.pulses[i].clock.next = self.clock.val();
            self.pulses[i].sample.next = self.sample.val();
            if self.slot.q.val() == self.pulse_slots[i].val() {
                self.gain.d.next = self.pulses[i].gain.val();
            }
        }
        if self.clearing.q.val() && self.slot.q.val() == self.received_slot.val() {
            self.gain.d.next = self.sampled_backlog.q.val();
        } else if self.clearing.q.val() {
            self.gain.d.next = 0.into();
        }

        self.adding_slot.d.next = self.slot.q.val();
        self.totals.write_enable.next = true;
        self.totals.write_address.next = self.adding_slot.q.val();
        self.totals.write_data.next = self.old_total.q.val() + bit_cast::<32, 8>(self.gain.q.val());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// Each source gives a fate every fourth cycle, all in the same one.
    fn flood(counters: &mut Counters, cycles: usize) {
        for now in 0..cycles {
            let fate = |fate| if now % 4 == 3 { fate } else { Fate::None };
            counters.events.next = Events {
                received: now % 4 != 3,
                shown: now % 4 == 0,
                abandoned: now % 4 == 1,
                early: fate(Fate::QueueFull),
                late: fate(Fate::Cube),
                ..Events::default()
            };
            counters.done.next = fate(Fate::QueueFull);
            cycle!(*counters);
        }
        (counters.events.next, counters.done.next) = Default::default();
    }

    fn idle(counters: &mut Counters, cycles: usize) {
        (0..cycles).for_each(|_| cycle!(*counters));
    }

    /// The totals, with `meanwhile` going on for so many cycles before and between the readings.
    fn read(counters: &mut Counters, meanwhile: fn(&mut Counters, usize)) -> Vec<u32> {
        counters.hold.next = true;
        meanwhile(counters, ROUND_CYCLES.next_multiple_of(4));
        let total = |counter: usize| {
            counters.counter.next = counter.to_bits();
            meanwhile(counters, 4);
            counters.total.val().to_u32()
        };
        let totals = (0..Counter::ALL.len()).map(total).collect();
        counters.hold.next = false;
        totals
    }

    #[test]
    fn every_reading_in_a_flood_balances_and_nothing_is_lost() {
        let mut counters = Counters::new();
        for lead in 0..8 {
            idle(&mut counters, lead);
            flood(&mut counters, 40);
            let totals = read(&mut counters, flood);
            let settled: u32 = totals[2..28].iter().sum();
            assert_eq!(totals[0], settled + counters.waiting.val().to_u32());
        }
        idle(&mut counters, 2 * ROUND_CYCLES);
        let rounds = 8 * (10 + ROUND_CYCLES.div_ceil(4) + Counter::ALL.len()) as u32;
        let mut expected = [0; Counter::ALL.len()];
        (expected[0], expected[1], expected[2], expected[23]) =
            (3 * rounds, rounds, rounds, 2 * rounds);
        expected[28] = rounds;
        assert_eq!(read(&mut counters, idle), expected);
    }

    #[test]
    fn a_clear_keeps_only_the_frames_that_wait() {
        let mut counters = Counters::new();
        flood(&mut counters, 82);
        idle(&mut counters, 4);
        counters.clear.next = true;
        cycle!(counters);
        counters.clear.next = false;
        idle(&mut counters, ROUND_CYCLES);
        let mut expected = [0; Counter::ALL.len()];
        expected[0] = 2;
        assert_eq!(read(&mut counters, idle), expected);
        assert_eq!(counters.waiting.val(), 2);
    }
}
