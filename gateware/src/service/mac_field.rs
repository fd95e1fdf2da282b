//! Compares a MAC address in a passing request with the card's.

use rust_hdl::prelude::*;

use super::reader::Passing;
use crate::kit::Const;

/// For the field at offset `START`. Its outputs hold from the cycle after that has passed.
#[derive(LogicBlock, Default)]
pub struct MacField<const START: u64> {
    pub clock: Signal<In, Clock>,
    pub passing: Signal<In, Passing>,
    pub mac: Signal<In, Bits<48>>,
    pub ours: Signal<Out, Bit>,
    /// It is all zeros.
    pub blank: Signal<Out, Bit>,
    start: Const<11, START>,
    equal: DFF<Bit>,
    zeros: DFF<Bit>,
    recent: Signal<Local, Bits<32>>,
    /// The offsets at which its first four bytes, and then all six, have passed.
    head_end: Signal<Local, Bits<11>>,
    tail_end: Signal<Local, Bits<11>>,
}

impl<const START: u64> Logic for MacField<START> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, equal, zeros);
        self.head_end.next = self.start.val() + 3;
        self.tail_end.next = self.start.val() + 5;
        self.recent.next = self.passing.val().recent;
        if self.passing.val().offset == self.head_end.val() {
            self.equal.d.next = self.recent.val() == self.mac.val().get_bits::<32>(16);
            self.zeros.d.next = self.recent.val() == 0;
        }
        if self.passing.val().offset == self.tail_end.val() {
            self.equal.d.next = self.equal.q.val()
                && self.recent.val().get_bits::<16>(0) == self.mac.val().get_bits::<16>(0);
            self.zeros.d.next = self.zeros.q.val() && self.recent.val() == 0;
        }
        self.ours.next = self.equal.q.val();
        self.blank.next = self.zeros.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;
    use crate::service::bench::{MAC, mac_bits, passings};

    fn ours_and_blank(mac: [u8; 6]) -> (bool, bool) {
        let mut field = MacField::<2>::default();
        field.mac.next = mac_bits();
        for passing in passings(&[&[9, 9], &mac[..], &[9]].concat()) {
            field.passing.next = passing;
            cycle!(field);
        }
        (field.ours.val(), field.blank.val())
    }

    #[test]
    fn every_byte_counts() {
        assert_eq!(ours_and_blank(MAC), (true, false));
        assert_eq!(ours_and_blank([0; 6]), (false, true));
        for place in 0..6 {
            for mut mac in [MAC, [0; 6]] {
                mac[place] ^= 0x40;
                assert_eq!(ours_and_blank(mac), (false, false), "{mac:x?}");
            }
        }
    }
}
