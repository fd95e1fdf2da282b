//! The brightness that Colorlight senders ask for, in display frames or in frames of its own.

use glow75_protocol::colorlight::{BRIGHTNESS_EXPONENT, BRIGHTNESS_VALID, kind};
use rust_hdl::prelude::*;

use super::{Field, Gains};
use crate::kit::{LutRom, constant};

/// The gain of a brightness frame's value.
#[derive(LogicBlock)]
struct Curve {
    pub value: Signal<In, Bits<8>>,
    pub gain: Signal<Out, Bits<12>>,
    gains: LutRom<Bits<12>, 8>,
}

impl Default for Curve {
    fn default() -> Self {
        let gain = |value: u8| 4095.0 * (f64::from(value) / 255.0).powf(BRIGHTNESS_EXPONENT);
        Self {
            value: Default::default(),
            gain: Default::default(),
            gains: (0..=255)
                .map(|value| (gain(value).round() as u16).to_bits())
                .collect(),
        }
    }
}

impl Logic for Curve {
    #[hdl_gen]
    fn update(&mut self) {
        self.gains.address.next = self.value.val();
        self.gain.next = self.gains.data.val();
    }
}

/// A frame's three values go one by one through the curve or past it, and into the gains.
#[derive(LogicBlock, Default)]
pub(super) struct GainKeeper {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, Bit>,
    pub field: Signal<In, Field>,
    /// The header is whole, and of a Colorlight frame.
    pub take: Signal<In, Bit>,
    pub gains: Signal<Out, Gains>,
    display_kind: constant!(8, kind::DISPLAY),
    brightness_kind: constant!(8, kind::BRIGHTNESS),
    valid_mark: constant!(8, BRIGHTNESS_VALID),
    curve: Curve,
    is_display: DFF<Bit>,
    is_brightness: DFF<Bit>,
    is_marked: DFF<Bit>,
    overall: DFF<Bits<8>>,
    /// Red, green and blue.
    values: DFF<Bits<24>>,
    values_left: DFF<Bits<2>>,
    /// The latest display frame had a brightness, so brightness frames do not count.
    display_rules: DFF<Bit>,
    /// The gains inverted, so that they start at full.
    dimming: DFF<Gains>,
    bytes: Signal<Local, Bits<32>>,
    value: Signal<Local, Bits<8>>,
    gain: Signal<Local, Bits<12>>,
}

impl Logic for GainKeeper {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            is_display,
            is_brightness,
            is_marked,
            overall,
            values
        );
        dff_setup!(self, clock, values_left, display_rules, dimming);
        self.bytes.next = self.field.val().bytes;
        if self.field.val().offset == 38 {
            self.values.d.next = self.bytes.val().get_bits::<24>(8);
        } else if self.field.val().offset == 12 {
            self.is_display.d.next = self.bytes.val().get_bits::<8>(24) == self.display_kind.val();
            self.is_brightness.d.next =
                self.bytes.val().get_bits::<8>(24) == self.brightness_kind.val();
            if self.bytes.val().get_bits::<8>(24) == self.brightness_kind.val() {
                self.values.d.next = self.bytes.val().get_bits::<24>(0);
            }
        } else if self.field.val().offset == 34 {
            self.overall.d.next = self.bytes.val().get_bits::<8>(16);
            self.is_marked.d.next = self.bytes.val().get_bits::<8>(8) == self.valid_mark.val();
        }

        if self.take.val() && self.is_display.q.val() {
            self.display_rules.d.next = self.is_marked.q.val();
            if self.is_marked.q.val() {
                self.values_left.d.next = 3.into();
            }
        } else if self.take.val() && self.is_brightness.q.val() && !self.display_rules.q.val() {
            self.values_left.d.next = 3.into();
        }

        self.value.next = self.values.q.val().get_bits::<8>(16);
        self.curve.value.next = self.values.q.val().get_bits::<8>(16);
        self.gain.next = self.curve.gain.val();
        if self.is_display.q.val() {
            // Senders put the same brightness in both, so a product would dim twice.
            if self.overall.q.val() < self.value.val() {
                self.value.next = self.overall.q.val();
            }
            self.gain.next = (bit_cast::<12, 8>(self.value.val()) << 4)
                | (bit_cast::<12, 8>(self.value.val()) >> 4);
        }
        match self.values_left.q.val().index() {
            3 => self.dimming.d.next.red = !self.gain.val(),
            2 => self.dimming.d.next.green = !self.gain.val(),
            1 => self.dimming.d.next.blue = !self.gain.val(),
            _ => {}
        }
        if self.values_left.q.val().any() {
            self.values_left.d.next = self.values_left.q.val() - 1;
            self.values.d.next = self.values.q.val() << 8;
        }

        if self.restart.val() {
            self.display_rules.d.next = false;
            self.dimming.d.next.red = 0.into();
            self.dimming.d.next.green = 0.into();
            self.dimming.d.next.blue = 0.into();
        }
        self.gains.next.red = !self.dimming.q.val().red;
        self.gains.next.green = !self.dimming.q.val().green;
        self.gains.next.blue = !self.dimming.q.val().blue;
    }
}
