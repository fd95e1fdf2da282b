//! Reads the two MAC addresses of each frame at one jack.

use rust_hdl::prelude::*;

use crate::signals::{Fate, Received, Word};

/// Each part holds from the cycle after its address has passed, until the frame has ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Sorted {
    pub to_us: Bit,
    /// It goes to one station, which is not this card.
    pub to_another: Bit,
    /// It asks the other end of its cable to pause, and must go no further.
    pub pause: Bit,
    pub from_us: Bit,
    /// With the frame's end: how it is counted if it does not reach the receiver.
    pub fate_if_missed: Fate,
}

#[derive(LogicBlock, Default)]
pub struct Sorter {
    pub clock: Signal<In, Clock>,
    pub mac: Signal<In, Bits<48>>,
    pub received: Signal<In, Received>,
    pub sorted: Signal<Out, Sorted>,
    /// A bit for each of the five words after the first, which says that it is the next.
    place: DFF<Bits<5>>,
    begun: DFF<Bit>,
    /// The address's words so far are the card's.
    ours: DFF<Bit>,
    to_group: DFF<Bit>,
    seen: DFF<Sorted>,
    data: Signal<Local, Bits<16>>,
    own_word: Signal<Local, Bits<16>>,
    same: Signal<Local, Bit>,
    word: Signal<Local, Word>,
}

impl Logic for Sorter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, begun, ours, to_group, seen);
        self.word.next = self.received.val().word;
        self.data.next = self.word.val().data;
        self.own_word.next = self.mac.val().get_bits::<16>(32);
        if (self.place.q.val() & 0b01001).any() {
            self.own_word.next = self.mac.val().get_bits::<16>(16);
        } else if (self.place.q.val() & 0b10010).any() {
            self.own_word.next = self.mac.val().get_bits::<16>(0);
        }
        self.same.next = self.data.val() == self.own_word.val();

        if self.word.val().valid {
            self.begun.d.next = true;
            self.place.d.next = self.place.q.val() << 1;
            self.ours.d.next = self.ours.q.val() && self.same.val();
            if !self.begun.q.val() {
                self.place.d.next = 1.into();
                self.ours.d.next = self.same.val();
                self.to_group.d.next = self.data.val().get_bit(8);
                self.seen.d.next.pause = self.data.val() == 0x0180;
            }
            if self.place.q.val().get_bit(0) {
                self.seen.d.next.pause = self.seen.q.val().pause && self.data.val() == 0xC200;
            }
            if self.place.q.val().get_bit(1) {
                self.seen.d.next.pause = self.seen.q.val().pause && self.data.val() == 0x0001;
                self.seen.d.next.to_us = self.ours.q.val() && self.same.val();
                self.seen.d.next.to_another =
                    !(self.to_group.q.val() || (self.ours.q.val() && self.same.val()));
            }
            if self.place.q.val().get_bit(2) {
                self.ours.d.next = self.same.val();
            }
            if self.place.q.val().get_bit(4) {
                self.seen.d.next.from_us = self.ours.q.val() && self.same.val();
            }
        }
        if self.received.val().ended {
            self.begun.d.next = false;
            self.place.d.next = 0.into();
            self.seen.d.next.to_another = false;
        }

        self.sorted.next = self.seen.q.val();
        self.sorted.next.fate_if_missed = self.received.val().fault;
        if self.seen.q.val().to_another && self.received.val().forwardable {
            self.sorted.next.fate_if_missed = Fate::OtherMac;
        } else if self.received.val().fault == Fate::None {
            self.sorted.next.fate_if_missed = Fate::QueueFull;
        }
    }
}
