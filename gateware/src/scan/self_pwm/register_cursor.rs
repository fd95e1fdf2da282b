//! Goes round the register list, and makes each colour's word of what the word memory holds.

use glow75_protocol::self_pwm::RegisterList;
use rust_hdl::prelude::*;

use super::chip::Chip;
use super::sequencer::{Filling, Slot};
use super::word_memory::{FIRST_KEY, StoredWord};
use crate::kit::constant;
use crate::signals::ROWS_BITS;

#[derive(LogicBlock, Default)]
pub struct RegisterCursor {
    pub clock: Signal<In, Clock>,
    pub chip: Signal<In, Chip>,
    pub rows: Signal<In, Bits<ROWS_BITS>>,
    pub restart: Signal<In, Bit>,
    /// The list's last register is being written, or has been.
    pub set_up: Signal<Out, Bit>,
    /// These two give `address`, within the registers' area.
    pub slot: Signal<In, Slot>,
    pub colour: Signal<In, Bits<2>>,
    pub address: Signal<Out, Bits<8>>,
    /// What was there, with the filling and the colour that it was read for. They give `word`.
    pub found: Signal<In, StoredWord>,
    pub found_filling: Signal<In, Filling>,
    pub found_colour: Signal<In, Bits<2>>,
    pub word: Signal<Out, Bits<16>>,
    first_key: constant!(8, FIRST_KEY),
    scan_address: constant!(8, RegisterList::SCAN_ADDRESS),
    place: DFF<Bits<8>>,
    was_writing: DFF<Bit>,
    been_round: DFF<Bit>,
    /// What the preview has told of the register.
    high_byte: DFF<Bits<8>>,
    for_all_colours: DFF<Bit>,
    has_scan: DFF<Bit>,
    scan_field: DFF<Bits<6>>,
    next_place: Signal<Local, Bits<8>>,
    offset: Signal<Local, Bits<2>>,
    is_writing: Signal<Local, Bit>,
    value: Signal<Local, Bits<16>>,
    high: Signal<Local, Bits<8>>,
    low: Signal<Local, Bits<8>>,
}

impl Logic for RegisterCursor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, been_round);
        dff_setup!(self, clock, high_byte, for_all_colours, has_scan);
        clock!(self, clock, was_writing, scan_field);

        self.offset.next = self.colour.val();
        if self.for_all_colours.q.val() || self.slot.val().filling == Filling::Preview {
            self.offset.next = 0.into();
        } else if !self.chip.val().has_gclk && self.colour.val() == 2 {
            self.offset.next = 1.into();
        }
        self.address.next = self.place.q.val() + bit_cast::<8, 2>(self.offset.val());
        if self.slot.val().is_key {
            self.address.next = self.first_key.val() | bit_cast::<8, 3>(self.slot.val().key);
        }

        self.offset.next = 2.into();
        if self.for_all_colours.q.val() {
            self.offset.next = 1.into();
        } else if self.chip.val().has_gclk {
            self.offset.next = 3.into();
        }
        self.next_place.next = self.place.q.val() + bit_cast::<8, 2>(self.offset.val());
        self.is_writing.next =
            self.slot.val().filling == Filling::Register && !self.slot.val().is_key;
        self.was_writing.d.next = self.is_writing.val();
        if self.is_writing.val() && self.next_place.val() == self.chip.val().list_end {
            self.been_round.d.next = true;
        }
        if self.was_writing.q.val() && !self.is_writing.val() {
            self.place.d.next = self.next_place.val();
            if self.next_place.val() == self.chip.val().list_end {
                self.place.d.next = self.chip.val().list_start;
            }
        }
        // The word under way may be the last of its line, which the chips will still latch.
        if self.restart.val() && !self.is_writing.val() {
            self.place.d.next = self.chip.val().list_start;
            self.been_round.d.next = false;
        }
        self.set_up.next = self.been_round.q.val();

        self.value.next = self.found.val().value;
        self.high.next = self.value.val().get_bits::<8>(8);
        self.low.next = self.value.val().get_bits::<8>(0);
        if self.found_filling.val() == Filling::Preview {
            self.high_byte.d.next = self.high.val();
            self.for_all_colours.d.next = self.found.val().for_all_colours;
            self.has_scan.d.next = self.high.val() == self.scan_address.val();
            if self.chip.val().has_gclk {
                self.has_scan.d.next = self.place.q.val() == self.chip.val().list_start;
            }
        }
        self.scan_field.d.next = bit_cast::<6, ROWS_BITS>(self.rows.val()) - 1;
        if !self.chip.val().has_gclk {
            if self.found_colour.val() == 1 && !self.for_all_colours.q.val() {
                self.low.next = self.high.val();
            }
            self.high.next = self.high_byte.q.val();
            if self.has_scan.q.val() {
                self.low.next = (self.low.val() & 192) | bit_cast::<8, 6>(self.scan_field.q.val());
            }
        } else if self.has_scan.q.val() {
            self.high.next = (self.high.val() & 192) | bit_cast::<8, 6>(self.scan_field.q.val());
        }
        self.word.next =
            (bit_cast::<16, 8>(self.high.val()) << 8) | bit_cast::<16, 8>(self.low.val());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    #[test]
    fn a_restart_waits_for_the_word_that_is_being_written() {
        let mut cursor = RegisterCursor::default();
        cursor.chip.next.list_end = 10.into();
        let addresses = [
            (Filling::Register, false),
            (Filling::Zeros, false),
            (Filling::Register, true),
            (Filling::Zeros, true),
        ]
        .map(|(filling, restart)| {
            (cursor.slot.next.filling, cursor.restart.next) = (filling, restart);
            cycle!(cursor);
            cursor.address.val().to_u8()
        });
        assert_eq!(addresses, [0, 2, 2, 0]);
    }
}
