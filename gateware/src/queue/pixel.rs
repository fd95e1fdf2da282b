//! The queue of frames with pixels: a full frame, and all that arrives during a show.

use rust_hdl::prelude::*;

use super::{FrameRing, Parcel};
use crate::net::{Route, Verdict, Word};
use crate::signals::Protocol;

#[derive(LogicBlock, Default)]
pub struct PixelQueue {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, Word>,
    pub verdict: Signal<In, Verdict>,
    pub refused: Signal<Out, Bit>,
    pub parcel: Signal<Out, Parcel>,
    pub offset: Signal<In, Bits<11>>,
    /// Two cycles later, the parcel's bytes from `offset`: four if it is even, and else three.
    pub window: Signal<Out, Bits<32>>,
    /// No byte before `offset` will be read again.
    pub consuming: Signal<In, Bit>,
    pub pop: Signal<In, Bit>,
    ring: FrameRing<Protocol, 2048, 6>,
    /// Words at even and at odd places lie apart, so that any two neighbours can be read at once.
    even: RAM<Bits<16>, 10>,
    odd: RAM<Bits<16>, 10>,
    odd_word_first: DFF<Bit>,
    skip_byte: DFF<Bit>,
    aligned: DFF<Bits<32>>,
    place: Signal<Local, Bits<12>>,
    pair: Signal<Local, Bits<32>>,
}

impl Logic for PixelQueue {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ring, odd_word_first, skip_byte, aligned);
        self.ring.word.next = self.word.val();
        self.ring.ended.next = self.verdict.val().route != Route::None;
        self.ring.wanted.next = self.verdict.val().route == Route::Pixels;
        self.ring.new_label.next = self.verdict.val().protocol;
        self.ring.new_length.next = self.verdict.val().length;
        self.ring.pop.next = self.pop.val();
        self.ring.consumed.next = 0.into();
        if self.consuming.val() {
            self.ring.consumed.next = self.offset.val().get_bits::<10>(1);
        }
        self.refused.next = self.ring.refused.val();
        self.parcel.next.present = self.ring.present.val();
        self.parcel.next.protocol = self.ring.label.val();
        self.parcel.next.length = self.ring.length.val();

        self.even.write_clock.next = self.clock.val();
        self.even.write_enable.next =
            self.ring.write_enable.val() && !self.ring.write_place.val().get_bit(0);
        self.even.write_address.next = self.ring.write_place.val().get_bits::<10>(1);
        self.even.write_data.next = self.word.val().data;
        self.odd.write_clock.next = self.clock.val();
        self.odd.write_enable.next =
            self.ring.write_enable.val() && self.ring.write_place.val().get_bit(0);
        self.odd.write_address.next = self.ring.write_place.val().get_bits::<10>(1);
        self.odd.write_data.next = self.word.val().data;

        self.place.next =
            self.ring.first_place.val() + (bit_cast::<12, 11>(self.offset.val()) >> 1);
        self.even.read_clock.next = self.clock.val();
        self.even.read_address.next =
            self.place.val().get_bits::<10>(1) + self.place.val().get_bit(0);
        self.odd.read_clock.next = self.clock.val();
        self.odd.read_address.next = self.place.val().get_bits::<10>(1);
        self.odd_word_first.d.next = self.place.val().get_bit(0);
        self.skip_byte.d.next = self.offset.val().get_bit(0);

        self.pair.next = (bit_cast::<32, 16>(self.even.read_data.val()) << 16)
            | bit_cast::<32, 16>(self.odd.read_data.val());
        if self.odd_word_first.q.val() {
            self.pair.next = (self.pair.val() << 16) | (self.pair.val() >> 16);
        }
        self.aligned.d.next = self.pair.val();
        if self.skip_byte.q.val() {
            self.aligned.d.next = self.pair.val() << 8;
        }
        self.window.next = self.aligned.q.val();
    }
}
