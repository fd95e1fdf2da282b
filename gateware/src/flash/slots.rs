//! Remembers which of the two slots holds the newest sound record.

use rust_hdl::prelude::*;

/// Its outputs follow `surveyed` by one cycle.
#[derive(LogicBlock, Default)]
pub struct Slots {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// `slot` has been read, and the three inputs after it say what was there.
    pub surveyed: Signal<In, Bit>,
    pub slot: Signal<In, Bit>,
    pub sound: Signal<In, Bit>,
    pub blank: Signal<In, Bit>,
    pub sequence_number: Signal<In, Bits<16>>,
    pub all_blank: Signal<Out, Bit>,
    pub found: Signal<Out, Bit>,
    pub newest: Signal<Out, Bit>,
    /// The number for a record that is to take the newest one's place.
    pub next_sequence: Signal<Out, Bits<16>>,
    any_data: DFF<Bit>,
    any_sound: DFF<Bit>,
    best: DFF<Bit>,
    successor: DFF<Bits<16>>,
    lead: Signal<Local, Bits<16>>,
}

impl Logic for Slots {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, any_data, any_sound, best, successor);
        // Sequence numbers wrap, so the sign of their difference tells their order.
        self.lead.next = self.sequence_number.val() - self.successor.q.val();
        if self.clear.val() {
            self.any_data.d.next = false;
            self.any_sound.d.next = false;
            self.successor.d.next = 0.into();
        } else if self.surveyed.val() {
            self.any_data.d.next = self.any_data.q.val() || !self.blank.val();
            if self.sound.val() && !(self.any_sound.q.val() && self.lead.val().get_bit(15)) {
                self.any_sound.d.next = true;
                self.best.d.next = self.slot.val();
                self.successor.d.next = self.sequence_number.val() + 1;
            }
        }
        self.all_blank.next = !self.any_data.q.val();
        self.found.next = self.any_sound.q.val();
        self.newest.next = self.best.q.val();
        self.next_sequence.next = self.successor.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// The newest slot and the next sequence number, given the sound records' numbers.
    fn survey(records: [Option<u16>; 2]) -> Option<(usize, u16)> {
        let mut slots = Slots::default();
        slots.surveyed.next = true;
        for (slot, record) in records.into_iter().enumerate() {
            slots.slot.next = slot == 1;
            slots.sound.next = record.is_some();
            slots.sequence_number.next = record.unwrap_or(9).to_bits();
            cycle!(slots);
        }
        let newest = (
            slots.newest.val().into(),
            slots.next_sequence.val().to_u16(),
        );
        slots.found.val().then_some(newest)
    }

    #[test]
    fn the_higher_number_wins_in_either_slot() {
        assert_eq!(survey([Some(4), Some(5)]), Some((1, 6)));
        assert_eq!(survey([Some(6), Some(5)]), Some((0, 7)));
    }

    #[test]
    fn zero_comes_after_65535() {
        assert_eq!(survey([Some(65535), Some(0)]), Some((1, 1)));
        assert_eq!(survey([Some(0), Some(65535)]), Some((0, 1)));
    }

    #[test]
    fn only_sound_records_count() {
        assert_eq!(survey([Some(4), None]), Some((0, 5)));
        assert_eq!(survey([None, Some(50_000)]), Some((1, 50_001)));
        assert_eq!(survey([None, None]), None);
    }
}
