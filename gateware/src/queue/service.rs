//! The queue of frames that want an answer. It holds the largest ping.

use rust_hdl::prelude::*;

use super::FrameRing;
use crate::net::{Route, Verdict, Word};
use crate::signals::{Errand, Request};

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Label {
    kind: Errand,
    broadcast: Bit,
}

#[derive(LogicBlock, Default)]
pub struct ServiceQueue {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, Word>,
    pub verdict: Signal<In, Verdict>,
    pub refused: Signal<Out, Bit>,
    pub request: Signal<Out, Request>,
    pub offset: Signal<In, Bits<11>>,
    /// Two cycles later, the request's byte at `offset`.
    pub octet: Signal<Out, Bits<8>>,
    pub pop: Signal<In, Bit>,
    ring: FrameRing<Label, 1024, 4>,
    words: RAM<Bits<16>, 10>,
    second_byte: DFF<Bit>,
    chosen: DFF<Bits<8>>,
}

impl Logic for ServiceQueue {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ring, second_byte, chosen);
        self.ring.word.next = self.word.val();
        self.ring.ended.next = self.verdict.val().route != Route::None;
        self.ring.wanted.next = self.verdict.val().route == Route::Service;
        self.ring.new_label.next.kind = self.verdict.val().errand;
        self.ring.new_label.next.broadcast = self.verdict.val().broadcast;
        self.ring.new_length.next = self.verdict.val().length;
        self.ring.consumed.next = 0.into();
        self.ring.pop.next = self.pop.val();
        self.refused.next = self.ring.refused.val();
        self.request.next.present = self.ring.present.val();
        self.request.next.kind = self.ring.label.val().kind;
        self.request.next.broadcast = self.ring.label.val().broadcast;
        self.request.next.length = self.ring.length.val();

        self.words.write_clock.next = self.clock.val();
        self.words.write_enable.next = self.ring.write_enable.val();
        self.words.write_address.next = self.ring.write_place.val().get_bits::<10>(0);
        self.words.write_data.next = self.word.val().data;

        self.words.read_clock.next = self.clock.val();
        self.words.read_address.next =
            self.ring.first_place.val().get_bits::<10>(0) + self.offset.val().get_bits::<10>(1);
        self.second_byte.d.next = self.offset.val().get_bit(0);
        self.chosen.d.next = self.words.read_data.val().get_bits::<8>(8);
        if self.second_byte.q.val() {
            self.chosen.d.next = self.words.read_data.val().get_bits::<8>(0);
        }
        self.octet.next = self.chosen.q.val();
    }
}
