//! How many universes the canvas takes.

use glow75_protocol::dmx::WHOLE_PIXEL_CHANNELS;
use glow75_protocol::settings::table::{CANVAS_HEIGHT, CANVAS_WIDTH};
use rust_hdl::prelude::*;

use crate::kit::{Divider, constant, setting};
use crate::signals::{CANVAS_BITS, SettingsWrite, UNIVERSE_INDEX_BITS};

/// Gives the index of the universe that holds the canvas's last byte.
#[derive(LogicBlock, Default)]
pub struct Extent {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub last_of_510: Signal<Out, Bits<UNIVERSE_INDEX_BITS>>,
    pub last_of_512: Signal<Out, Bits<UNIVERSE_INDEX_BITS>>,
    universe_pixels: constant!(9, WHOLE_PIXEL_CHANNELS / 3),
    width: setting!(CANVAS_WIDTH),
    height: setting!(CANVAS_HEIGHT),
    /// It starts again whenever it is done.
    divider: Divider<9>,
    begun: DFF<Bit>,
    pixels: DFF<Bits<32>>,
    last_pixel: DFF<Bits<24>>,
    last_byte: DFF<Bits<24>>,
    quotient: DFF<Bits<UNIVERSE_INDEX_BITS>>,
}

impl Logic for Extent {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, width, height, divider, begun, pixels);
        dff_setup!(self, clock, last_pixel, last_byte, quotient);
        self.width.bus.next = self.settings.val();
        self.height.bus.next = self.settings.val();
        self.pixels.d.next = bit_cast::<16, CANVAS_BITS>(self.width.value.val())
            * bit_cast::<16, CANVAS_BITS>(self.height.value.val());
        self.last_pixel.d.next = bit_cast::<24, 22>(self.pixels.q.val().get_bits::<22>(0)) - 1;
        self.last_byte.d.next = (self.last_pixel.q.val() << 1)
            + bit_cast::<24, 22>(self.pixels.q.val().get_bits::<22>(0))
            + 1;
        self.last_of_512.next = self.last_byte.q.val().get_bits::<UNIVERSE_INDEX_BITS>(9);

        self.begun.d.next = true;
        self.divider.start.next = self.divider.done.val() || !self.begun.q.val();
        self.divider.high.next = bit_cast::<9, 6>(self.last_pixel.q.val().get_bits::<6>(16));
        self.divider.low.next = self.last_pixel.q.val().get_bits::<16>(0);
        self.divider.divisor.next = self.universe_pixels.val();
        if self.divider.done.val() {
            self.quotient.d.next = bit_cast::<UNIVERSE_INDEX_BITS, 16>(self.divider.quotient.val());
        }
        self.last_of_510.next = self.quotient.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;
    use crate::kit::bench::{cycle, load, settings};

    #[test]
    fn the_last_universe_holds_the_last_byte() {
        let mut extent = Extent::default();
        for (width, height, expected) in [
            (1, 1, (0, 0)),
            (170, 1, (0, 0)),
            (171, 1, (1, 1)),
            (512, 1, (3, 2)),
            (384, 64, (144, 143)),
            (512, 512, (1542, 1535)),
            (2047, 2047, (24_648, 24_552)),
        ] {
            let canvas = format!("canvas.width={width} canvas.height={height}");
            load!(extent, settings(Profile::Cube, &canvas));
            (0..40).for_each(|_| cycle!(extent));
            let last = (extent.last_of_510.val(), extent.last_of_512.val());
            assert_eq!((last.0.index(), last.1.index()), expected, "{canvas}");
        }
    }
}
