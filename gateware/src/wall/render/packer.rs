//! For self-PWM chips: puts each pixel's three codes into a word of its channel's plane.

use rust_hdl::prelude::*;

use super::transposer::WordWrite;

#[derive(LogicBlock, Default)]
pub struct Packer {
    pub clock: Signal<In, Clock>,
    /// Red, green and blue in turn.
    pub valid: Signal<In, Bit>,
    pub code: Signal<In, Bits<8>>,
    pub write: Signal<Out, WordWrite>,
    codes: DFF<Bits<24>>,
    colour: DFF<Bits<2>>,
    complete: DFF<Bit>,
    /// The channel, and under it the chip and the lane.
    pixel: DFF<Bits<9>>,
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, codes, colour, complete, pixel);
        self.codes.d.next = (self.codes.q.val() >> 8) | (bit_cast::<24, 8>(self.code.val()) << 16);
        self.complete.d.next = self.colour.q.val() == 2;
        self.colour.d.next = self.colour.q.val() + self.valid.val();
        if self.colour.q.val() == 2 {
            self.colour.d.next = 0.into();
        }
        self.pixel.d.next = self.pixel.q.val() + self.complete.q.val();

        self.write.next.valid = self.complete.q.val();
        self.write.next.address = (bit_cast::<10, 4>(self.pixel.q.val().get_bits::<4>(5)) << 6)
            | bit_cast::<10, 5>(self.pixel.q.val().get_bits::<5>(0));
        self.write.next.word = bit_cast::<32, 24>(self.codes.q.val());
        self.write.next.ends_tile = self.complete.q.val() && self.pixel.q.val().all();
    }
}
