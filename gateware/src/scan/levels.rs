//! Works out the level of every code of each colour: the curve, times that colour's white.

use glow75_protocol::Profile;
use rust_hdl::prelude::*;

use super::source::Curve;
use super::timing::Timing;
use super::white::White;
use crate::kit::{Const, Delay};
use crate::signals::SettingsWrite;

/// From a code's first beat to its first level: the curve, the product, and its rounding.
const PIPELINE_CYCLES: usize = 8 + 2;

/// Codes come in rising order, each with its red, green and blue in three cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ColourLevel {
    pub valid: Bit,
    pub code: Bits<8>,
    pub colour: Bits<2>,
    /// In steps of the shortest pulse. For self-PWM chips it is a share of all 16 bits.
    pub level: Bits<16>,
}

#[derive(LogicBlock, Default)]
pub struct LevelBuilder {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    /// These three hold until `done`.
    pub timing: Signal<In, Timing>,
    pub gamma: Signal<In, Bit>,
    pub white: Signal<In, White>,
    /// Only while no level is under way.
    pub start: Signal<In, Bit>,
    /// Begin no further code.
    pub stop: Signal<In, Bit>,
    pub level: Signal<Out, ColourLevel>,
    /// With the last level.
    pub done: Signal<Out, Bit>,
    last_code: Const<8>,
    curve: Curve,
    feeding: DFF<Bit>,
    code: DFF<Bits<8>>,
    /// Counts a code's three colours.
    beat: DFF<Bits<2>>,
    colour_white: DFF<Bits<16>>,
    product: DFF<Bits<32>>,
    late_feeding: Delay<Bit, { PIPELINE_CYCLES - 1 }>,
    built: DFF<ColourLevel>,
    factor: Signal<Local, Bits<16>>,
}

impl LevelBuilder {
    pub fn new(profile: Profile) -> Self {
        Self {
            last_code: Const::of((1 << profile.colour_bits()) - 1),
            curve: Curve::new(profile),
            ..Self::default()
        }
    }
}

impl Logic for LevelBuilder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, feeding, code, beat, built);
        clock!(self, clock, curve, colour_white, product, late_feeding);
        self.curve.settings.next = self.settings.val();
        self.curve.gamma.next = self.gamma.val();
        self.curve.extra_bits.next = self.timing.val().extra_bits;
        self.curve.beat.next = self.beat.q.val();
        self.curve.code.next = self.code.q.val();

        self.beat.d.next = self.beat.q.val() + 1;
        if self.start.val() {
            self.feeding.d.next = true;
            self.code.d.next = 0.into();
            self.beat.d.next = 0.into();
        } else if self.beat.q.val() >= 2 {
            self.beat.d.next = 0.into();
            self.code.d.next = self.code.q.val() + self.feeding.q.val();
            self.feeding.d.next = self.feeding.q.val() && self.code.q.val() != self.last_code.val();
        }
        if self.stop.val() {
            self.feeding.d.next = false;
        }

        // A code leaves the curve on beat 2, and red's white has to meet it there.
        match self.beat.q.val().index() {
            0 => self.factor.next = bit_cast::<16, 12>(self.white.val().blue),
            1 => self.factor.next = bit_cast::<16, 12>(self.white.val().red),
            _ => self.factor.next = bit_cast::<16, 12>(self.white.val().green),
        }
        if self.timing.val().self_pwm {
            self.factor.next = (self.factor.val() << 4) | (self.factor.val() >> 8);
        }
        self.colour_white.d.next = self.factor.val();
        self.product.d.next = self.curve.light.val() * self.colour_white.q.val();

        self.late_feeding.d.next = self.feeding.q.val();
        self.built.d.next.valid = self.late_feeding.q.val();
        self.built.d.next.colour = self.beat.q.val();
        self.built.d.next.level =
            self.product.q.val().get_bits::<16>(15) + self.product.q.val().get_bit(14);
        if !self.built.q.val().valid {
            self.built.d.next.code = 0.into();
        } else if self.built.q.val().colour == 2 {
            self.built.d.next.code = self.built.q.val().code + 1;
        }
        self.level.next = self.built.q.val();
        self.done.next = self.built.q.val().valid && !self.late_feeding.q.val();
    }
}
