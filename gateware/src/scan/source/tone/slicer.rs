//! Whether an LED is lit in a pass, as [`glow75_protocol::light::Pass::lights`] has it.
//!
//! Latency: 2 cycles, with a new LED in each. The other inputs hold still meanwhile.

use rust_hdl::prelude::*;

use crate::scan::plane::Pass;
use crate::scan::timing::Timing;

#[derive(LogicBlock, Default)]
pub struct Slicer {
    pub clock: Signal<In, Clock>,
    pub level: Signal<In, Bits<12>>,
    pub pass: Signal<In, Pass>,
    pub timing: Signal<In, Timing>,
    pub fine_bits: Signal<In, Bits<4>>,
    pub lit: Signal<Out, Bit>,
    /// The level from the pass's bit upwards. For a slice, that is how many slices are lit.
    share: DFF<Bits<7>>,
    late_share: DFF<Bits<7>>,
    /// The slice's distance from the middle one.
    distance: DFF<Bits<7>>,
    shares_so_far: DFF<Bits<32>>,
    middle: Signal<Local, Bits<7>>,
    half_steps: Signal<Local, Bits<8>>,
    phase: Signal<Local, Bits<9>>,
    lowest_bit: Signal<Local, Bits<4>>,
    carries: Signal<Local, Bits<9>>,
}

impl Logic for Slicer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, share, late_share, distance, shares_so_far);
        self.lowest_bit.next = bit_cast::<4, 7>(self.pass.val().index);
        if self.pass.val().is_slice {
            self.lowest_bit.next = self.fine_bits.val();
        }
        self.share.d.next = bit_cast::<7, 12>(self.level.val() >> self.lowest_bit.val());

        self.middle.next = self.timing.val().middle_slice;
        self.distance.d.next = self.pass.val().index - self.middle.val();
        if self.pass.val().index < self.middle.val() {
            self.distance.d.next = self.middle.val() - self.pass.val().index;
        }

        // Going outwards, a slice is lit where adding its share carries, which spaces the lit evenly.
        self.half_steps.next = (bit_cast::<8, 7>(self.distance.q.val()) << 1) - 1;
        self.shares_so_far.d.next =
            bit_cast::<16, 7>(self.share.q.val()) * bit_cast::<16, 8>(self.half_steps.val());
        self.late_share.d.next = self.share.q.val();
        self.phase.next = self.shares_so_far.q.val().get_bits::<9>(0);
        if !self.late_share.q.val().get_bit(0) {
            self.phase.next = self.phase.val() ^ (bit_cast::<9, 7>(self.middle.val()) << 1);
        }
        self.carries.next = self.phase.val() + (bit_cast::<9, 7>(self.late_share.q.val()) << 1);
        self.carries.next = self.carries.val() ^ self.phase.val();
        self.carries.next = self.carries.val() >> 1;

        if !self.pass.val().is_slice || self.distance.q.val() == 0 {
            self.lit.next = self.late_share.q.val().get_bit(0);
        } else if self.late_share.q.val() == 2 {
            self.lit.next = self.distance.q.val() == (self.middle.val() >> 2);
        } else if self.late_share.q.val() == 3 {
            self.lit.next = self.distance.q.val() == (self.middle.val() >> 1);
        } else {
            self.lit.next = self.carries.val().get_bit(self.timing.val().spread.index());
        }
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::light;

    use super::*;
    use crate::kit::bench::cycle;

    #[test]
    fn a_level_is_lit_in_the_passes_that_the_protocol_names() {
        let mut slicer = Slicer::default();
        for spread in [3_u32, 5, 7] {
            slicer.timing.next.spread = spread.to_bits();
            slicer.timing.next.middle_slice = (1_u8 << (spread - 1)).to_bits();
            slicer.fine_bits.next = (12 - spread).to_bits();
            for pass in light::schedule(12, spread) {
                let (light::Pass::Slice(index) | light::Pass::Bit(index)) = pass;
                slicer.pass.next.is_slice = pass == light::Pass::Slice(index);
                slicer.pass.next.index = index.to_bits();
                let levels = (0..128_u32).step_by(31).chain((128..=4095).step_by(117));
                let lit = levels.clone().chain([0]).map(|level| {
                    slicer.level.next = level.to_bits();
                    cycle!(slicer);
                    slicer.lit.val()
                });
                let expected = levels.map(|level| pass.lights(level, 12, spread));
                assert!(lit.skip(1).eq(expected), "{pass:?} of spread {spread}");
            }
        }
    }
}
