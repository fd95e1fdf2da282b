//! The universes that were written since the last show, a bit each in LUT RAM.
//!
//! It has room for one page of 2,048, which is more than any card can light. On a larger canvas it
//! keeps the page of the first universe that comes, and so still sees the next picture begin.

use rust_hdl::prelude::*;

use crate::kit::LutRam;
use crate::signals::UNIVERSE_INDEX_BITS;

/// Each is one of the FPGA's memories of 16 by 4 bits, so that all can be cleared side by side.
const BANKS: usize = 32;
const PAGE_BITS: usize = UNIVERSE_INDEX_BITS - 11;

#[derive(LogicBlock, Default)]
pub struct StagedSet {
    pub clock: Signal<In, Clock>,
    /// `has` follows it by 2 cycles in which `busy` is low.
    pub index: Signal<In, Bits<UNIVERSE_INDEX_BITS>>,
    pub has: Signal<Out, Bit>,
    pub any: Signal<Out, Bit>,
    /// For a cycle, once `has` is valid. With `clear`, it comes after that.
    pub insert: Signal<In, Bit>,
    /// It takes 16 cycles, and may come at any time.
    pub clear: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    banks: [LutRam<Bits<4>, 4>; BANKS],
    held: DFF<Bits<UNIVERSE_INDEX_BITS>>,
    /// The four bits among which the held index has its own.
    neighbours: DFF<Bits<4>>,
    page: DFF<Bits<PAGE_BITS>>,
    filled: DFF<Bit>,
    insert_due: DFF<Bit>,
    sweeping: DFF<Bit>,
    swept: DFF<Bits<4>>,
    own_bit: Signal<Local, Bits<4>>,
    row: Signal<Local, Bits<4>>,
    bank: Signal<Local, Bits<5>>,
    in_page: Signal<Local, Bit>,
    write_row: Signal<Local, Bits<4>>,
    write_bits: Signal<Local, Bits<4>>,
    found: Signal<Local, Bits<4>>,
}

impl Logic for StagedSet {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, neighbours, page, filled, insert_due);
        dff_setup!(self, clock, sweeping, swept);
        self.busy.next = self.sweeping.q.val() || self.insert_due.q.val();
        if !self.busy.val() {
            self.held.d.next = self.index.val();
        }
        self.own_bit.next = 1.into();
        self.own_bit.next = self.own_bit.val() << self.held.q.val().get_bits::<2>(0);
        self.row.next = self.held.q.val().get_bits::<4>(2);
        self.bank.next = self.held.q.val().get_bits::<5>(6);
        self.in_page.next = self.held.q.val().get_bits::<PAGE_BITS>(11) == self.page.q.val();
        self.has.next = self.in_page.val() && (self.neighbours.q.val() & self.own_bit.val()).any();
        self.any.next = self.filled.q.val();

        self.write_row.next = self.row.val();
        self.write_bits.next = self.neighbours.q.val() | self.own_bit.val();
        if self.sweeping.q.val() {
            self.write_row.next = self.swept.q.val();
            self.write_bits.next = 0.into();
        }
        self.found.next = 0.into();
        for i in 0..BANKS {
            self.banks[i].clock.next = self.clock.val();
            self.banks[i].read_address.next = self.row.val();
            self.banks[i].write_address.next = self.write_row.val();
            self.banks[i].write_data.next = self.write_bits.val();
            self.banks[i].write_enable.next = self.sweeping.q.val();
            if self.bank.val().index() == i {
                self.banks[i].write_enable.next =
                    self.sweeping.q.val() || (self.insert_due.q.val() && self.in_page.val());
                self.found.next = self.found.val() | self.banks[i].read_data.val();
            }
        }
        self.neighbours.d.next = self.found.val();

        if self.sweeping.q.val() {
            self.neighbours.d.next = 0.into();
            self.swept.d.next = self.swept.q.val() + 1;
            self.sweeping.d.next = !self.swept.q.val().all();
        } else {
            self.insert_due.d.next = false;
        }
        if self.clear.val() {
            self.sweeping.d.next = true;
            self.filled.d.next = false;
            self.insert_due.d.next = false;
        }
        if self.insert.val() {
            if self.clear.val() || !self.filled.q.val() {
                self.page.d.next = self.held.q.val().get_bits::<PAGE_BITS>(11);
            }
            self.filled.d.next = true;
            self.insert_due.d.next = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// Whether the set had the index before it was inserted.
    fn insert(set: &mut StagedSet, index: usize, clear: bool) -> bool {
        set.index.next = index.to_bits();
        (0..2).for_each(|_| cycle!(*set));
        let had = set.has.val();
        (set.insert.next, set.clear.next) = (true, clear);
        cycle!(*set);
        (set.insert.next, set.clear.next) = (false, false);
        set.index.next = 0.into();
        for _ in 0..if clear { 17 } else { 1 } {
            assert!(set.busy.val());
            cycle!(*set);
        }
        assert!(!set.busy.val());
        had
    }

    #[test]
    fn each_index_has_its_own_bit_until_a_clear() {
        let mut set = StagedSet::default();
        let indices = || (0..11).map(|bit| 1 << bit).chain([0, 1542, 2047]);
        for expected in [false, true] {
            assert!(indices().all(|index| insert(&mut set, index, false) == expected));
        }
        insert(&mut set, 1542, true);
        assert!(indices().all(|index| insert(&mut set, index, false) == (index == 1542)));
    }

    #[test]
    fn only_the_page_of_the_first_index_is_kept() {
        let mut set = StagedSet::default();
        let had = [4100, 4, 5, 4101, 4, 4100].map(|index| insert(&mut set, index, false));
        assert_eq!(had, [false, false, false, false, false, true]);
    }
}
