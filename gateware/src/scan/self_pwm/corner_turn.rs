//! Turns words that come lane by lane into bits that leave for all lanes at once.
//!
//! That is a transposition of 16 x 16 bits. Each of four stages swaps one bit of a bit's time with
//! one bit of its wire, by two delays and a switch, so it takes 64 LUTs in all. The three pins of a
//! lane take turns. Latency: 15 clocks of three steps each.

use rust_hdl::prelude::*;

use crate::kit::Const;

/// Swaps the time's and the wire's bit that weighs `STEPS / 3`.
#[derive(LogicBlock)]
struct Swap<const STEPS: usize> {
    clock: Signal<In, Clock>,
    step: Signal<In, Bit>,
    /// That bit of the time.
    crosses: Signal<In, Bit>,
    given: Signal<In, Bits<16>>,
    swapped: Signal<Out, Bits<16>>,
    weight: Const<4>,
    high_wires: Const<16>,
    /// The high wires on their way to the switch, and the low wires on theirs from it.
    stages: [DFF<Bits<16>>; STEPS],
    passing: Signal<Local, Bits<16>>,
    low_wires: Signal<Local, Bits<16>>,
    at_switch: Signal<Local, Bits<16>>,
    _last: usize,
}

impl<const STEPS: usize> Default for Swap<STEPS> {
    fn default() -> Self {
        let weight = STEPS as u64 / 3;
        let high_wires = (0..16).filter(|wire| wire & weight != 0);
        Self {
            clock: Default::default(),
            step: Default::default(),
            crosses: Default::default(),
            given: Default::default(),
            swapped: Default::default(),
            weight: Const::of(weight),
            high_wires: Const::of(high_wires.map(|wire| 1 << wire).sum()),
            stages: std::array::from_fn(|_| DFF::default()),
            passing: Default::default(),
            low_wires: Default::default(),
            at_switch: Default::default(),
            _last: STEPS - 1,
        }
    }
}

impl<const STEPS: usize> Logic for Swap<STEPS> {
    #[hdl_gen]
    fn update(&mut self) {
        self.low_wires.next = !self.high_wires.val();
        self.at_switch.next = 0.into();
        for i in self._last..STEPS {
            self.at_switch.next = self.stages[i].q.val();
        }
        self.passing.next = self.given.val();
        self.swapped.next = self.at_switch.val();
        if self.crosses.val() {
            self.passing.next = (self.given.val() & self.high_wires.val())
                | ((self.at_switch.val() >> self.weight.val()) & self.low_wires.val());
            self.swapped.next = (self.at_switch.val() & self.low_wires.val())
                | ((self.given.val() << self.weight.val()) & self.high_wires.val());
        }
        for i in 0..STEPS {
            self.stages[i].clock.next = self.clock.val();
            self.stages[i].d.next = self.stages[i].q.val();
            if self.step.val() {
                self.stages[i].d.next = self.passing.val();
            }
            self.passing.next = self.stages[i].q.val();
        }
    }
}

#[derive(LogicBlock, Default)]
pub struct CornerTurn {
    pub clock: Signal<In, Clock>,
    /// Take `word`, which is of one pin of `lane`.
    pub step: Signal<In, Bit>,
    pub lane: Signal<In, Bits<4>>,
    pub word: Signal<In, Bits<16>>,
    /// With `step`: that pin's bit in each lane, the highest first.
    pub lanes: Signal<Out, Bits<16>>,
    ones: Swap<3>,
    twos: Swap<6>,
    fours: Swap<12>,
    eights: Swap<24>,
    reversed: Signal<Local, Bits<16>>,
    /// Each stage sees the lanes as late as those before it have made them.
    late_lane: Signal<Local, Bits<4>>,
}

impl Logic for CornerTurn {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ones, twos, fours, eights);
        self.reversed.next = 0.into();
        for bit in 0..16 {
            self.reversed.next = self
                .reversed
                .val()
                .replace_bit(15 - bit, self.word.val().get_bit(bit));
        }
        self.ones.step.next = self.step.val();
        self.ones.given.next = self.reversed.val();
        self.ones.crosses.next = self.lane.val().get_bit(0);
        self.late_lane.next = self.lane.val() - 1;
        self.twos.step.next = self.step.val();
        self.twos.given.next = self.ones.swapped.val();
        self.twos.crosses.next = self.late_lane.val().get_bit(1);
        self.late_lane.next = self.lane.val() - 3;
        self.fours.step.next = self.step.val();
        self.fours.given.next = self.twos.swapped.val();
        self.fours.crosses.next = self.late_lane.val().get_bit(2);
        self.late_lane.next = self.lane.val() - 7;
        self.eights.step.next = self.step.val();
        self.eights.given.next = self.fours.swapped.val();
        self.eights.crosses.next = self.late_lane.val().get_bit(3);
        self.lanes.next = self.eights.swapped.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::{cycle, settle};

    #[test]
    fn each_lanes_word_leaves_highest_bit_first_however_slow_the_steps() {
        let (mut turn, mut random) = (CornerTurn::default(), fastrand::Rng::with_seed(1));
        let words: Vec<u16> = (0..3 * 48).map(|_| random.u16(..)).collect();
        let mut lanes = Vec::new();
        for (step, word) in words.iter().enumerate() {
            (turn.lane.next, turn.word.next) = ((step / 3 % 16).to_bits(), word.to_bits());
            settle(&mut turn);
            lanes.push(turn.lanes.val().to_u16());
            for stepping in [true, false].into_iter().take(1 + step % 2) {
                turn.step.next = stepping;
                cycle!(turn);
            }
        }
        for (step, &word) in words[..2 * 48].iter().enumerate() {
            let (first, lane) = (45 + step / 48 * 48 + step % 3, step / 3 % 16);
            let bits = lanes[first..].iter().step_by(3).take(16);
            assert_eq!(
                bits.fold(0, |sent, bits| sent << 1 | bits >> lane & 1),
                word
            );
        }
    }
}
