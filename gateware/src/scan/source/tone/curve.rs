//! Turns a pixel's code into its share of full light, by CIE 1931 lightness, a power or a line.
//!
//! A power is taken as 2^(exponent × log2 value), so that one ROM serves every exponent. `code`
//! holds for the three cycles that `beat` counts, as the ROM is read twice. Latency: 8 cycles.

use glow75_protocol::Profile;
use glow75_protocol::settings::table::{CURVE, EXPONENT};
use rust_hdl::prelude::*;

use super::tables::Tables;
use crate::kit::{Const, Delay, setting};
use crate::signals::SettingsWrite;

/// A code, and the same with its bits repeated to fill a byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Input {
    code: Bits<8>,
    value: Bits<8>,
}

#[derive(LogicBlock, Default)]
pub struct Curve {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    /// Without it the curve is linear.
    pub gamma: Signal<In, Bit>,
    /// The bits that a level has beyond 12.
    pub extra_bits: Signal<In, Bits<3>>,
    pub beat: Signal<In, Bits<2>>,
    pub code: Signal<In, Bits<8>>,
    /// 32768 for white.
    pub light: Signal<Out, Bits<16>>,
    choice: setting!(CURVE),
    exponent: setting!(EXPONENT),
    code_bits: Const<4>,
    unused_bits: Const<4>,
    tables: Tables,
    at_second_read: Delay<Input, 3>,
    at_floor: Delay<Input, 3>,
    product: DFF<Bits<32>>,
    /// How far below white the power is, in 512ths of an octave.
    fall: DFF<Bits<14>>,
    curved: DFF<Bits<16>>,
    /// The line, or else the least light that gives each code a level of its own.
    floor: DFF<Bits<16>>,
    only_floor: DFF<Bit>,
    result: DFF<Bits<16>>,
    is_power: Signal<Local, Bit>,
    is_linear: Signal<Local, Bit>,
    value: Signal<Local, Bits<8>>,
    wide: Signal<Local, Bits<16>>,
    least: Signal<Local, Bits<16>>,
}

impl Curve {
    pub fn new(profile: Profile) -> Self {
        Self {
            code_bits: Const::of(profile.colour_bits().into()),
            unused_bits: Const::of((8 - profile.colour_bits()).into()),
            ..Self::default()
        }
    }
}

impl Logic for Curve {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, product, fall, curved, floor, only_floor, result
        );
        clock!(
            self,
            clock,
            choice,
            exponent,
            tables,
            at_second_read,
            at_floor
        );
        self.choice.bus.next = self.settings.val();
        self.exponent.bus.next = self.settings.val();
        self.is_power.next = self.choice.value.val() == 1;
        self.is_linear.next = self.choice.value.val() == 2 || !self.gamma.val();

        self.value.next = self.code.val() << self.unused_bits.val();
        self.value.next = self.value.val() | (self.value.val() >> self.code_bits.val());
        self.at_second_read.d.next.code = self.code.val();
        self.at_second_read.d.next.value = self.value.val();
        self.at_floor.d.next = self.at_second_read.q.val();

        // This code's logarithm is read on beat 0, and the light of the code before on beat 1.
        if self.beat.val() == 0 {
            self.tables.address.next = bit_cast::<10, 8>(self.value.val()) | 256;
        } else if self.is_power.val() {
            self.tables.address.next = self.fall.q.val().get_bits::<10>(0) | 512;
        } else {
            self.tables.address.next = bit_cast::<10, 8>(self.at_second_read.q.val().value);
        }
        if self.beat.val() == 2 {
            self.product.d.next =
                self.tables.word.val() * bit_cast::<16, 9>(self.exponent.value.val());
        }
        self.fall.d.next =
            self.product.q.val().get_bits::<14>(10) + self.product.q.val().get_bit(9);
        if self.beat.val() == 0 {
            self.curved.d.next = self.tables.word.val();
            if self.is_power.val() {
                self.curved.d.next = self.tables.word.val() >> self.fall.q.val().get_bits::<5>(9);
            }
        }

        self.wide.next = bit_cast::<16, 8>(self.at_floor.q.val().value);
        self.only_floor.d.next = self.is_linear.val() || self.wide.val() == 0;
        self.least.next = bit_cast::<16, 8>(self.at_floor.q.val().code) << 3;
        self.floor.d.next = self.least.val() >> self.extra_bits.val().get_bits::<2>(0);
        if self.extra_bits.val().get_bit(2) {
            self.floor.d.next = self.least.val() >> 3;
        }
        if self.is_linear.val() {
            // 32768 / 255 is 128.502.
            self.floor.d.next =
                ((self.wide.val() << 7) | (self.wide.val() >> 1)) + self.wide.val().get_bit(7);
        }

        self.result.d.next = self.curved.q.val();
        if self.only_floor.q.val() || self.curved.q.val() < self.floor.q.val() {
            self.result.d.next = self.floor.q.val();
        }
        self.light.next = self.result.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::light::cie1931;

    use super::*;
    use crate::kit::bench::{cycle, load, settings};

    /// Each code's light, where white is 4095.
    fn levels(profile: Profile, changes: &str) -> Vec<f64> {
        let mut curve = Curve::new(profile);
        curve.gamma.next = true;
        load!(curve, settings(profile, changes));
        let level = |cycle: usize| {
            curve.code.next = (cycle / 3 % 256).to_bits();
            curve.beat.next = (cycle % 3).to_bits();
            cycle!(curve);
            f64::from(curve.light.val().to_u16()) * 4095.0 / 32768.0
        };
        let cycles = 7 + (3 << profile.colour_bits());
        (0..cycles).map(level).skip(7).step_by(3).collect()
    }

    fn assert_follows(levels: &[f64], ideal: impl Fn(u8) -> f64) {
        for (code, level) in (0..=255).zip(levels) {
            let ideal = f64::max(4095.0 * ideal(code), code.into());
            assert!(
                (level - ideal).abs() < 0.15 + ideal / 1000.0,
                "{code}: {level}"
            );
        }
        assert!(levels.is_sorted_by(|a, b| a.round() < b.round()));
        assert_eq!([levels[0], levels[levels.len() - 1]], [0.0, 4095.0]);
    }

    #[test]
    fn cie_lightness_gives_every_code_its_own_level() {
        assert_follows(&levels(Profile::Wall, ""), cie1931);
        assert_follows(&levels(Profile::Cube, ""), |code| {
            cie1931(code << 2 | code >> 4)
        });
    }

    #[test]
    fn so_do_the_powers() {
        for exponent in [100, 137, 220, 300] {
            let changes = format!("light.curve=power light.exponent={exponent}");
            let power = |code| (f64::from(code) / 255.0).powf(f64::from(exponent) / 100.0);
            assert_follows(&levels(Profile::Wall, &changes), power);
        }
    }

    #[test]
    fn so_does_the_line() {
        let levels = levels(Profile::Wall, "light.curve=linear");
        assert_follows(&levels, |code| f64::from(code) / 255.0);
    }
}
