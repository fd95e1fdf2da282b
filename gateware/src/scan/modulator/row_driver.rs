//! The only owner of OE and the address lines: selects a row in the dark, and lights it once.
//!
//! Whatever its inputs do, a pulse ends when a 14-bit counter runs out, and the address changes
//! only in the dark. Latency: `lit` and `address` show the state of the cycle before.

use rust_hdl::prelude::*;

use crate::scan::row_address::RowAddress;
use crate::signals::{ROW_BITS, ROWS_BITS};

/// One row's turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Exposure {
    /// With 0 the row is selected and stays dark.
    pub lit_cycles: Bits<14>,
    /// Dark time after the pulse, on top of the time that a row change needs.
    pub rest_cycles: Bits<14>,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Rest,
    Select,
    Lit,
}

#[derive(LogicBlock, Default)]
pub struct RowDriver {
    pub clock: Signal<In, Clock>,
    /// While low, nothing is lit.
    pub enable: Signal<In, Bit>,
    /// The index of a `panel.addressing` choice.
    pub addressing: Signal<In, Bits<3>>,
    pub rows: Signal<In, Bits<ROWS_BITS>>,
    pub dark_before_cycles: Signal<In, Bits<9>>,
    pub dark_after_cycles: Signal<In, Bits<9>>,
    /// Takes `row` and `exposure`, if `ready`.
    pub start: Signal<In, Bit>,
    pub row: Signal<In, Bits<ROW_BITS>>,
    pub exposure: Signal<In, Exposure>,
    /// The light waits for the end of the latch.
    pub latching: Signal<In, Bit>,
    /// It has been dark for long enough to change the row.
    pub ready: Signal<Out, Bit>,
    pub lit: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<5>>,
    selector: RowAddress,
    state: DFF<State>,
    /// The cycles left in this state, counting this one.
    left: DFF<Bits<14>>,
    lit_cycles: DFF<Bits<14>>,
    dark_cycles: DFF<Bits<14>>,
    was_latching: DFF<Bit>,
    light: DFF<Bit>,
    lines: DFF<Bits<5>>,
    time_up: Signal<Local, Bit>,
}

impl Logic for RowDriver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, left, lit_cycles, dark_cycles);
        dff_setup!(self, clock, was_latching, light, lines);
        clock!(self, clock, selector);

        self.time_up.next = self.left.q.val().get_bits::<13>(1) == 0;
        self.ready.next = self.state.q.val() == State::Rest && self.time_up.val();
        self.selector.start.next = self.start.val() && self.ready.val();
        self.selector.addressing.next = self.addressing.val();
        self.selector.rows.next = self.rows.val();
        self.selector.row.next = self.row.val();
        self.selector.slow.next = false;
        self.was_latching.d.next = self.latching.val();

        if !self.time_up.val() {
            self.left.d.next = self.left.q.val() - 1;
        }
        match self.state.q.val() {
            State::Rest => {
                self.lit_cycles.d.next = self.exposure.val().lit_cycles;
                self.dark_cycles.d.next = self.exposure.val().rest_cycles
                    + bit_cast::<14, 9>(self.dark_before_cycles.val());
                if self.selector.start.val() {
                    self.state.d.next = State::Select;
                    self.left.d.next = bit_cast::<14, 9>(self.dark_after_cycles.val());
                }
            }
            State::Select => {
                self.lines.d.next = self.selector.lines.val();
                if self.selector.busy.val() {
                    self.left.d.next = self.left.q.val();
                } else if self.time_up.val() && !self.latching.val() && !self.was_latching.q.val() {
                    self.state.d.next = State::Lit;
                    self.left.d.next = self.lit_cycles.q.val();
                    if self.lit_cycles.q.val() == 0 {
                        self.state.d.next = State::Rest;
                        self.left.d.next = self.dark_cycles.q.val();
                    }
                }
            }
            State::Lit => {
                if self.time_up.val() {
                    self.state.d.next = State::Rest;
                    self.left.d.next = self.dark_cycles.q.val();
                }
            }
            _ => self.state.d.next = State::Rest,
        }

        self.light.d.next = self.state.q.val() == State::Lit && self.enable.val();
        self.lit.next = self.light.q.val();
        self.address.next = self.lines.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// A character a cycle: the address, or `*` while it is lit. The rows come as fast as they may.
    fn trace(lit_cycles: u8, rest_cycles: u8, latch_cycles: usize) -> String {
        let mut driver = RowDriver::default();
        (driver.enable.next, driver.start.next) = (true, true);
        driver.dark_before_cycles.next = 3.into();
        driver.dark_after_cycles.next = 4.into();
        driver.exposure.next.lit_cycles = lit_cycles.to_bits();
        driver.exposure.next.rest_cycles = rest_cycles.to_bits();
        driver.row.next = 1.into();
        let show = |cycle| {
            driver.latching.next = (1..=latch_cycles).contains(&cycle);
            cycle!(driver);
            driver.row.next = 2.into();
            match driver.lit.val() {
                true => '*',
                false => char::from(b'0' + driver.address.val().to_u8()),
            }
        };
        (0..18).map(show).collect()
    }

    #[test]
    fn a_row_change_has_its_dark_times_to_the_cycle() {
        assert_eq!(trace(2, 0, 0), "01111**1112222**22");
    }

    #[test]
    fn a_dim_or_dark_row_takes_as_long_as_a_bright_one() {
        assert_eq!(trace(4, 0, 0), "01111****1112222**");
        assert_eq!(trace(1, 3, 0), "01111*1111112222*2");
        assert_eq!(trace(0, 4, 0), "011111111111222222");
    }

    #[test]
    fn the_light_waits_for_a_long_latch() {
        assert_eq!(trace(2, 0, 6), "011111111**1112222");
    }
}
