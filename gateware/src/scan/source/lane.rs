//! One port's way from pixels to the six bits of a plane.
//!
//! Latency: `bank` goes with the pixel of the cycle before. `plane` holds 3 cycles after the upper
//! pixel, if the lower one has followed it at once.

use glow75_protocol::Profile;
use glow75_protocol::settings::table::{ORDERS, PORTS};
use rust_hdl::prelude::*;

use super::tone::MaskWrite;
use crate::kit::{Const, LutRam, LutRom, SettingRegister};
use crate::signals::{Colour, SettingsWrite};

/// Whether each code of one colour is lit, for two passes. LUT RAM is four bits wide.
#[derive(LogicBlock, Default)]
struct Mask {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, MaskWrite>,
    pub write_bits: Signal<In, Bits<4>>,
    pub bank: Signal<In, Bit>,
    pub code: Signal<In, Bits<8>>,
    /// 1 cycle after `code`.
    pub lit: Signal<Out, Bit>,
    words: LutRam<Bits<4>, 7>,
    found: DFF<Bit>,
    quad: Signal<Local, Bits<7>>,
    in_quad: Signal<Local, Bits<2>>,
}

impl Logic for Mask {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, found);
        clock!(self, clock, words);
        self.words.write_enable.next = self.write.val().valid;
        self.words.write_address.next = self.write.val().address;
        self.words.write_data.next = self.write_bits.val();
        self.quad.next = bit_cast::<7, 8>(self.code.val() >> 2);
        self.in_quad.next = self.code.val().get_bits::<2>(0);
        self.words.read_address.next = self.quad.val().replace_bit(6, self.bank.val());
        self.found.d.next = self
            .words
            .read_data
            .val()
            .get_bit(self.in_quad.val().index());
        self.lit.next = self.found.q.val();
    }
}

#[derive(LogicBlock, Default)]
pub struct Lane {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub write: Signal<In, MaskWrite>,
    pub pixel: Signal<In, Colour>,
    pub bank: Signal<In, Bit>,
    pub plane: Signal<Out, Bits<6>>,
    /// `pixel` a cycle later, with its stored bits at the bottom of each byte.
    pub codes: Signal<Out, Colour>,
    enabled: SettingRegister<1>,
    order: SettingRegister<3>,
    /// Constant, so that synthesis drops the masks' words for codes that the profile lacks.
    unused_bits: Const<2>,
    colour: DFF<Colour>,
    masks: [Mask; 3],
    wiring: LutRom<Bits<3>, 6>,
    lookup: Signal<Local, Bits<6>>,
    upper: DFF<Bits<6>>,
}

/// The levels of a port's R, G and B pins, by its colour order and under that the colours that are lit.
pub fn wiring() -> LutRom<Bits<3>, 6> {
    let pins = |order: &str, lit: usize| {
        let is_lit = |name| "RGB".find(name).map_or(0, |colour| lit >> colour & 1);
        order
            .chars()
            .rev()
            .fold(0, |pins, name| pins << 1 | is_lit(name))
    };
    let of_order = |order| (0..8).map(move |lit| pins(order, lit).to_bits());
    ORDERS.into_iter().flat_map(of_order).collect()
}

impl Lane {
    /// For the connector of this number, 1 for J1.
    pub fn new(profile: Profile, connector: usize) -> Self {
        let port = &PORTS[connector - 1];
        Self {
            enabled: SettingRegister::of(&port.enabled),
            order: SettingRegister::of(&port.order),
            unused_bits: Const::of((8 - profile.colour_bits()).into()),
            wiring: wiring(),
            ..Self::default()
        }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, colour, upper);
        clock!(self, clock, enabled, order);
        self.enabled.bus.next = self.settings.val();
        self.order.bus.next = self.settings.val();

        self.colour.d.next = self.pixel.val();
        self.codes.next.red = self.colour.q.val().red >> self.unused_bits.val();
        self.codes.next.green = self.colour.q.val().green >> self.unused_bits.val();
        self.codes.next.blue = self.colour.q.val().blue >> self.unused_bits.val();
        self.masks[0].code.next = self.codes.val().red;
        self.masks[1].code.next = self.codes.val().green;
        self.masks[2].code.next = self.codes.val().blue;
        self.masks[0].write_bits.next = self.write.val().red;
        self.masks[1].write_bits.next = self.write.val().green;
        self.masks[2].write_bits.next = self.write.val().blue;
        self.lookup.next = bit_cast::<6, 3>(self.order.value.val()) << 3;
        for i in 0..3 {
            self.masks[i].clock.next = self.clock.val();
            self.masks[i].write.next = self.write.val();
            self.masks[i].bank.next = self.bank.val();
            self.lookup.next = self.lookup.val().replace_bit(i, self.masks[i].lit.val());
        }

        self.wiring.address.next = self.lookup.val();
        self.upper.d.next = bit_cast::<6, 3>(self.wiring.data.val());
        self.plane.next = 0.into();
        if self.enabled.on.val() {
            self.plane.next = (self.upper.d.val() << 3) | self.upper.q.val();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::{cycle, load, settings};

    /// The lines of J2 for a red upper pixel and a green lower one.
    fn lines(changes: &str) -> u8 {
        let mut lane = Lane::new(Profile::Wall, 2);
        lane.write.next = MaskWrite {
            valid: true,
            address: 0.into(),
            red: 2.into(),
            green: 2.into(),
            blue: 2.into(),
        };
        load!(lane, settings(Profile::Wall, changes));
        for cycle in 0..3 {
            lane.pixel.next.red = u8::from(cycle == 0).to_bits();
            lane.pixel.next.green = u8::from(cycle == 1).to_bits();
            cycle!(lane);
        }
        lane.plane.val().to_u8()
    }

    #[test]
    fn the_pins_carry_the_colours_that_their_order_names() {
        assert_eq!(lines("j1.order=BGR"), 0b010_001);
        assert_eq!(lines("j2.order=GBR"), 0b001_100);
        assert_eq!(lines("j2.order=BRG"), 0b100_010);
    }

    #[test]
    fn a_port_that_is_off_is_dark() {
        assert_eq!(lines("j2.enabled=off"), 0);
    }
}
