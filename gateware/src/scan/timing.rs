//! The timing settings, in cycles. Latency: 1 cycle after the setting's own register.

use glow75_protocol::CYCLE_NS;
use glow75_protocol::settings::table::{
    CLOCK_NS, DARK_AFTER_NS, DARK_BEFORE_NS, DEPTH, PULSE_NS, SPREAD,
};
use rust_hdl::prelude::*;

use super::self_pwm::Chip;
use crate::kit::{constant, setting};
use crate::signals::SettingsWrite;

const _: () = assert!(CYCLE_NS == 16, "nanoseconds become cycles by a shift");

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Timing {
    pub clock_cycles: Bits<6>,
    pub pulse_cycles: Bits<5>,
    pub dark_before_cycles: Bits<9>,
    pub dark_after_cycles: Bits<9>,
    pub spread: Bits<3>,
    /// The bits of a level that have a pass of their own.
    pub low_bits: Bits<4>,
    /// What the depth lacks of 12 bits.
    pub dropped_bits: Bits<4>,
    /// Counted from 1.
    pub middle_slice: Bits<7>,
    /// The chips make their own PWM, of 12 bits and so many more.
    pub self_pwm: Bit,
    pub extra_bits: Bits<3>,
}

#[derive(LogicBlock, Default)]
pub struct TimingSettings {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chip: Signal<In, Chip>,
    pub timing: Signal<Out, Timing>,
    clock_ns: setting!(CLOCK_NS),
    pulse_ns: setting!(PULSE_NS),
    before_ns: setting!(DARK_BEFORE_NS),
    after_ns: setting!(DARK_AFTER_NS),
    depth: setting!(DEPTH),
    spread: setting!(SPREAD),
    deepest: constant!(4, *DEPTH.range().end()),
    slices: Signal<Local, Bits<8>>,
    padded_ns: Signal<Local, Bits<13>>,
    held: DFF<Timing>,
}

impl Logic for TimingSettings {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        clock!(
            self, clock, clock_ns, pulse_ns, before_ns, after_ns, depth, spread
        );
        self.clock_ns.bus.next = self.settings.val();
        self.pulse_ns.bus.next = self.settings.val();
        self.before_ns.bus.next = self.settings.val();
        self.after_ns.bus.next = self.settings.val();
        self.depth.bus.next = self.settings.val();
        self.spread.bus.next = self.settings.val();

        // Each time is a least time, so it is rounded up.
        self.padded_ns.next = bit_cast::<13, 10>(self.clock_ns.value.val()) + 15;
        self.held.d.next.clock_cycles = self.padded_ns.val().get_bits::<6>(4);
        self.padded_ns.next = bit_cast::<13, 9>(self.pulse_ns.value.val()) + 15;
        self.held.d.next.pulse_cycles = self.padded_ns.val().get_bits::<5>(4);
        self.padded_ns.next = self.before_ns.value.val() + 15;
        self.held.d.next.dark_before_cycles = self.padded_ns.val().get_bits::<9>(4);
        self.padded_ns.next = self.after_ns.value.val() + 15;
        self.held.d.next.dark_after_cycles = self.padded_ns.val().get_bits::<9>(4);

        self.held.d.next.dropped_bits = self.deepest.val() - self.depth.value.val();
        if self.chip.val().is_self_pwm {
            self.held.d.next.dropped_bits = 0.into();
        }
        self.held.d.next.self_pwm = self.chip.val().is_self_pwm;
        self.held.d.next.extra_bits = self.chip.val().extra_bits;
        self.slices.next = 1.into();
        self.slices.next = self.slices.val() << self.spread.value.val();
        self.held.d.next.middle_slice = self.slices.val().get_bits::<7>(1);
        self.held.d.next.spread = self.spread.value.val();
        self.held.d.next.low_bits =
            self.depth.value.val() - bit_cast::<4, 3>(self.spread.value.val());
        self.timing.next = self.held.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;
    use crate::kit::bench::{load, settings};

    #[test]
    fn times_are_rounded_up_to_whole_cycles() {
        let changes = "timing.clock_ns=512 timing.pulse_ns=241 timing.dark_before_ns=49 \
            timing.dark_after_ns=8000";
        let mut block = TimingSettings::default();
        load!(block, settings(Profile::Cube, changes));
        let timing = block.timing.val();
        assert_eq!(timing.clock_cycles, 32);
        assert_eq!(timing.pulse_cycles, 16);
        assert_eq!(timing.dark_before_cycles, 4);
        assert_eq!(timing.dark_after_cycles, 500);
        assert_eq!(timing.low_bits, 7);
    }
}
