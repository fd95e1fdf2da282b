//! The only owner of CLK, OE and the address lines for self-PWM chips: it takes the rows in turn.
//!
//! Whatever its inputs do, CLK runs, a row's pulses go on to their end, and the next row is selected
//! before there are more. It rests only before row 0, and for no longer than a 14-bit counter runs.
//! A pass that may not be lit has no pulses, but its rows still go round: a plain panel takes a low
//! OE as light. Latency: none, so `pins` need a register.

use rust_hdl::prelude::*;

use super::chip::Chip;
use crate::scan::row_address::RowAddress;
use crate::scan::timing::Timing;
use crate::signals::{HubPins, ROW_BITS, ROWS_BITS};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    /// The row is selected, and waits for its first clock.
    Rest,
    Row,
    Leave,
    Select,
}

#[derive(LogicBlock, Default)]
pub struct RowPacer {
    pub clock: Signal<In, Clock>,
    pub chip: Signal<In, Chip>,
    pub timing: Signal<In, Timing>,
    /// The index of a `panel.addressing` choice.
    pub addressing: Signal<In, Bits<3>>,
    pub rows: Signal<In, Bits<ROWS_BITS>>,
    /// The chips have a picture to show. When it falls, the row under way is the last.
    pub lit: Signal<In, Bit>,
    /// Begin no lit pass.
    pub hold: Signal<In, Bit>,
    /// For a cycle, during a hold: the chips count their rows afresh.
    pub vsync: Signal<In, Bit>,
    /// No lit pass is under way.
    pub dark: Signal<Out, Bit>,
    /// The first and the last cycle of a period of CLK.
    pub period_starts: Signal<Out, Bit>,
    pub period_ends: Signal<Out, Bit>,
    /// All but LAT.
    pub pins: Signal<Out, HubPins>,
    /// For a cycle.
    pub lit_pass_done: Signal<Out, Bit>,
    selector: RowAddress,
    period_cycles: DFF<Bits<6>>,
    /// The cycle within the period, counted from 1.
    phase: DFF<Bits<6>>,
    state: DFF<State>,
    row: DFF<Bits<ROW_BITS>>,
    /// The clocks since the row began, counting this one.
    clocks: DFF<Bits<10>>,
    /// The clocks left of the row's pulse, or of the pulses of GCLK that go before it.
    opening: DFF<Bits<4>>,
    /// The cycles left in this state, counting this one.
    left: DFF<Bits<14>>,
    pulsing: DFF<Bit>,
    after_vsync: DFF<Bit>,
    time_up: Signal<Local, Bit>,
    is_spent: Signal<Local, Bit>,
    is_leading: Signal<Local, Bit>,
    is_first_row: Signal<Local, Bit>,
    half_period: Signal<Local, Bits<6>>,
    next_row: Signal<Local, Bits<ROWS_BITS>>,
    pulse: Signal<Local, Bit>,
}

impl Logic for RowPacer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, state, row, clocks, opening, left);
        dff_setup!(self, clock, pulsing, after_vsync);
        clock!(self, clock, selector, period_cycles);

        // GCLK needs equal phases, and OE changes only once a cycle.
        self.period_cycles.d.next = self.timing.val().clock_cycles;
        if self.chip.val().has_gclk && (self.timing.val().clock_cycles & 1) == 1 {
            self.period_cycles.d.next = self.timing.val().clock_cycles + 1;
        }
        self.period_starts.next = self.phase.q.val() == 1;
        self.period_ends.next = self.phase.q.val() >= self.period_cycles.q.val();
        self.phase.d.next = self.phase.q.val() + 1;
        if self.period_ends.val() {
            self.phase.d.next = 1.into();
        }

        self.time_up.next = self.left.q.val().get_bits::<13>(1) == 0;
        self.is_spent.next = self.clocks.q.val() >= self.chip.val().row_clocks;
        self.is_leading.next = self.chip.val().has_gclk && self.opening.q.val().any();
        self.is_first_row.next = self.row.q.val() == 0;
        self.next_row.next = bit_cast::<ROWS_BITS, ROW_BITS>(self.row.q.val()) + 1;
        if self.next_row.val() >= self.rows.val() {
            self.next_row.next = 0.into();
        }
        if !self.time_up.val() {
            self.left.d.next = self.left.q.val() - 1;
        }
        if self.period_ends.val() && self.opening.q.val().any() {
            self.opening.d.next = self.opening.q.val() - 1;
        }
        if self.period_ends.val()
            && !self.is_leading.val()
            && (self.state.q.val() == State::Row || !self.is_spent.val())
            && !self.clocks.q.val().all()
        {
            self.clocks.d.next = self.clocks.q.val() + 1;
        }

        self.selector.start.next = false;
        match self.state.q.val() {
            State::Rest => {
                if !self.lit.val() || (self.is_first_row.val() && self.hold.val()) {
                    self.pulsing.d.next = false;
                }
                if self.period_ends.val()
                    && (self.time_up.val()
                        || (self.is_spent.val()
                            && !(self.is_first_row.val() && self.hold.val() && self.lit.val())))
                {
                    self.state.d.next = State::Row;
                    self.clocks.d.next = 1.into();
                    self.opening.d.next = 4.into();
                    if self.chip.val().has_gclk {
                        self.opening.d.next = 0.into();
                    }
                    if self.is_first_row.val() && self.lit.val() && !self.hold.val() {
                        self.pulsing.d.next = true;
                        self.after_vsync.d.next = false;
                        if self.after_vsync.q.val() && self.chip.val().has_gclk {
                            self.opening.d.next = self.chip.val().lead_pulses;
                        } else if self.after_vsync.q.val() {
                            self.opening.d.next = 12.into();
                        }
                    }
                }
            }
            State::Row => {
                if self.period_ends.val()
                    && !self.is_leading.val()
                    && self.clocks.q.val() >= self.chip.val().selected_clocks
                {
                    self.state.d.next = State::Leave;
                    self.left.d.next = bit_cast::<14, 9>(self.timing.val().dark_before_cycles);
                }
            }
            State::Leave => {
                if self.time_up.val() {
                    self.state.d.next = State::Select;
                    self.selector.start.next = true;
                    self.row.d.next = self.next_row.val().get_bits::<ROW_BITS>(0);
                    self.left.d.next = bit_cast::<14, 9>(self.timing.val().dark_after_cycles);
                }
            }
            State::Select => {
                if self.selector.busy.val() {
                    self.left.d.next = self.left.q.val();
                } else if self.time_up.val() {
                    self.state.d.next = State::Rest;
                    self.left.d.next = 16383.into();
                }
            }
        }
        if self.vsync.val() {
            self.after_vsync.d.next = true;
        }
        self.selector.addressing.next = self.addressing.val();
        self.selector.rows.next = self.rows.val();
        self.selector.row.next = self.next_row.val().get_bits::<ROW_BITS>(0);
        self.selector.slow.next = true;

        // CLK rises halfway through its period, which may be halfway through a cycle.
        self.half_period.next = self.period_cycles.q.val() >> 1;
        self.pins.next.clock_second = self.phase.q.val() > self.half_period.val();
        self.pulse.next = self.opening.q.val().any();
        if self.chip.val().has_gclk {
            self.pulse.next = self.phase.q.val() > self.half_period.val();
        }
        self.half_period.next = self.half_period.val() + self.period_cycles.q.val().get_bit(0);
        self.pins.next.clock_first = self.phase.q.val() > self.half_period.val();
        self.pins.next.latch = false;
        self.pins.next.lit =
            !(self.pulse.val() && self.pulsing.q.val() && self.state.q.val() == State::Row);
        self.pins.next.row = self.selector.lines.val();
        self.dark.next = !self.pulsing.q.val();
        self.lit_pass_done.next =
            self.selector.start.val() && self.pulsing.q.val() && self.next_row.val() == 0;
    }
}
