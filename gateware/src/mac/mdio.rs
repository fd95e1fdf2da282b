//! Reads PHYs' status registers over MDIO. It cannot write, or read any other register.
//!
//! The jacks share the bus, so the card has one of these, which serves its MACs in turn.

use rust_hdl::prelude::*;

use crate::crossing::Synchronizer;
use crate::kit::constant;
use crate::signals::{JACKS, MdioPins, PhyBus};

/// Start, read, room for the PHY's address, register 1, and two bits that are not sent.
#[allow(clippy::unusual_byte_groupings, reason = "the groups are the fields")]
const HEADER: u16 = 0b01_10_00000_00001_11;

/// A read takes 66 us, in 128 bits at 1.95 MHz:
///
/// ```text
/// bit   0        32     46         48       61     64      128
///       | ones   | header | turn round | status ... link ... | rest |
/// by    |---- the FPGA ---|     |------------ the PHY -------|
/// ```
#[derive(LogicBlock, Default)]
pub struct MdioMaster {
    pub clock: Signal<In, Clock>,
    pub phys: [PhyBus; JACKS],
    pub pins: Signal<Out, MdioPins>,
    /// The line's level, which follows no clock.
    pub mdio: Signal<In, Bit>,
    blank_header: constant!(16, HEADER),
    mdio_crossing: Synchronizer<Bit>,
    /// The bit's number, and below it the 32 cycles of a bit.
    count: DFF<Bits<12>>,
    driven: DFF<MdioPins>,
    good: DFF<Bit>,
    over: DFF<Bit>,
    second_jacks_turn: DFF<Bit>,
    /// For a cycle: either jack was mistaken.
    doubt: DFF<Bit>,
    address: Signal<Local, Bits<5>>,
    same_phy: Signal<Local, Bit>,
    bit_number: Signal<Local, Bits<7>>,
    header: Signal<Local, Bits<16>>,
    header_bit: Signal<Local, Bits<4>>,
}

impl Logic for MdioMaster {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mdio_crossing);
        dff_setup!(
            self,
            clock,
            count,
            driven,
            good,
            over,
            second_jacks_turn,
            doubt
        );
        self.second_jacks_turn.d.next = self.second_jacks_turn.q.val() ^ self.over.q.val();
        self.address.next = self.phys[0].address.val();
        if self.second_jacks_turn.q.val() {
            self.address.next = self.phys[1].address.val();
        }
        self.count.d.next = self.count.q.val() + 1;
        self.over.d.next = self.count.q.val().all();
        self.bit_number.next = self.count.q.val().get_bits::<7>(5);
        self.header.next = self.blank_header.val() | (bit_cast::<16, 5>(self.address.val()) << 7);
        self.header_bit.next = !self.bit_number.val().get_bits::<4>(0);

        self.driven.d.next.mdc = self.count.q.val().get_bit(4);
        self.driven.d.next.drive = self.bit_number.val() < 46;
        self.driven.d.next.level =
            self.bit_number.val() < 32 || self.header.val().get_bit(self.header_bit.val().index());

        // A PHY may take 300 ns from MDC's rise, so its bit is read just before the next rise.
        self.mdio_crossing.d.next = self.mdio.val();
        if self.count.q.val().get_bits::<5>(0) == 15 {
            if self.bit_number.val() == 47 {
                self.good.d.next = !self.mdio_crossing.q.val();
            } else if self.bit_number.val() == 61 {
                self.good.d.next = self.good.q.val() && self.mdio_crossing.q.val();
            }
        }
        self.pins.next = self.driven.q.val();

        self.same_phy.next = self.phys[0].address.val() == self.phys[1].address.val();
        self.phys[0].done.next = self.over.q.val() && !self.second_jacks_turn.q.val();
        self.phys[1].done.next = self.over.q.val() && self.second_jacks_turn.q.val();
        self.phys[0].linked.next =
            self.good.q.val() && !(self.same_phy.val() && self.phys[1].found.val());
        self.phys[1].linked.next =
            self.good.q.val() && !(self.same_phy.val() && self.phys[0].found.val());
        self.doubt.d.next = self.phys[0].mistaken.val() || self.phys[1].mistaken.val();
        self.phys[0].other_mistaken.next = self.doubt.q.val() && !self.second_jacks_turn.q.val();
        self.phys[1].other_mistaken.next = self.doubt.q.val() && self.second_jacks_turn.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// What a PHY hears, with z where the line is left alone, and whether it is taken to have a link.
    /// The PHY answers as late as it may.
    fn read(address: u64, answer: &str) -> (String, bool) {
        let (mut master, mut heard) = (MdioMaster::default(), String::new());
        (master.phys[0].address.next, master.mdio.next) = (address.into(), true);
        let (mut mdc, mut since_rise) = (false, 0);
        while !master.phys[0].done.val() {
            cycle!(master);
            let pins = master.pins.val();
            since_rise += 1;
            if pins.mdc && !mdc {
                heard.push(if pins.drive {
                    ['0', '1'][usize::from(pins.level)]
                } else {
                    'z'
                });
                since_rise = 0;
            }
            if since_rise == 19 && heard.len() >= 47 {
                master.mdio.next = answer.as_bytes().get(heard.len() - 47) != Some(&b'0');
            }
            mdc = pins.mdc;
        }
        (heard, master.phys[0].linked.val())
    }

    #[test]
    fn it_asks_for_register_1_and_then_lets_go_of_the_line() {
        let expected = ["1".repeat(32), "01101001100001".into(), "z".repeat(82)];
        assert_eq!(read(0b10011, "").0, expected.concat());
    }

    #[test]
    fn only_bit_2_of_an_answer_is_a_link() {
        for (answer, linked) in [
            ("00000000000000100", true),
            ("01111111111111011", false),
            ("11111111111111111", false),
            ("00000000000000000", false),
        ] {
            assert_eq!(read(1, answer).1, linked, "{answer}");
        }
    }
}
