//! Binary code modulation for plain driver chips: shifts a plane, and lights it for its weight.
//!
//! ```text
//! sequencer ─ shifter ─┬─ column ··· planes ─ data
//!    chip setup ─┘     ├─ CLK, LAT
//!                      └─ row driver ─ OE, A to E
//! ```
//!
//! Control runs in step with the columns that it asks for, and its pins are delayed to meet them.

mod chip_setup;
mod row_driver;
mod schedule;
mod sequencer;
mod shifter;

use glow75_protocol::settings::table::{ADDRESSING, INVERTED};
use rust_hdl::prelude::*;

use self::chip_setup::ChipSetup;
use self::row_driver::RowDriver;
use self::sequencer::RowSequencer;
use self::shifter::{Period, Shifter};
use super::pause_arbiter::Activity;
use super::plane::{PLANE_CYCLES, PlaneReader};
use super::power::Traffic;
use super::timing::Timing;
use crate::kit::{Delay, setting};
use crate::signals::{Chain, HubPins, SettingsWrite};

#[derive(LogicBlock, Default)]
pub struct Modulator {
    pub clock: Signal<In, Clock>,
    /// While low, the panels are dark.
    pub run: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub timing: Signal<In, Timing>,
    /// The low bits that this brightness leaves in use. A slice weighs 2 to that power.
    pub fine_bits: Signal<In, Bits<4>>,
    /// Lines may go out.
    pub go: Signal<In, Bit>,
    pub restart: Signal<In, Bit>,
    pub activity: Signal<Out, Activity>,
    pub plane: PlaneReader,
    pub planes: Vec<Signal<In, Bits<6>>>,
    pub pins: Signal<Out, HubPins>,
    pub data: Vec<Signal<Out, Bits<6>>>,
    /// Both are in step with `data`. The panels want its opposite while `inverts`.
    pub inverts: Signal<Out, Bit>,
    pub traffic: Signal<Out, Traffic>,
    pub slice_done: Signal<Out, Bit>,
    pub cycle_done: Signal<Out, Bit>,
    addressing: setting!(ADDRESSING),
    inverted: setting!(INVERTED),
    sequencer: RowSequencer,
    setup: ChipSetup,
    shifter: Shifter,
    driver: RowDriver,
    period_delay: Delay<Period, PLANE_CYCLES>,
    pin_delay: Delay<HubPins, PLANE_CYCLES>,
    activity_delay: Delay<Activity, PLANE_CYCLES>,
    reported: DFF<Traffic>,
    was_latching: DFF<Bit>,
    inverting: DFF<Bit>,
    data_lines: Vec<DFF<Bits<6>>>,
    row_taken: Signal<Local, Bit>,
    _ports: usize,
}

impl Modulator {
    pub fn new(ports: usize) -> Self {
        Self {
            planes: (0..ports).map(|_| Default::default()).collect(),
            data: (0..ports).map(|_| Default::default()).collect(),
            data_lines: (0..ports).map(|_| Default::default()).collect(),
            setup: ChipSetup::new(),
            _ports: ports,
            ..Self::default()
        }
    }
}

impl Logic for Modulator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, addressing, sequencer, setup, shifter, driver);
        clock!(
            self,
            clock,
            period_delay,
            pin_delay,
            activity_delay,
            was_latching
        );
        clock!(self, clock, inverted);
        dff_setup!(self, clock, reported, inverting);
        self.inverted.bus.next = self.settings.val();
        self.addressing.bus.next = self.settings.val();
        self.row_taken.next = self.shifter.taken.val() && !self.setup.pending.val();

        self.activity.next.idle = self.shifter.idle.val();
        self.activity.next.line_taken = self.shifter.taken.val();
        self.activity.next.latching = self.shifter.latching.val();
        self.activity.next.dark = self.driver.ready.val();
        self.activity.next.between_cycles =
            self.sequencer.between_cycles.val() && !self.shifter.taken.val();

        self.plane.wanted.next = self.go.val() && self.sequencer.has_row.val();
        self.plane.row.next = self.sequencer.row.val();
        self.plane.pass.next = self.sequencer.current.val();
        self.plane.rewind.next = self.shifter.idle.val();
        self.plane.column.next = self.shifter.period.val().starts;
        self.plane.taken.next = self.row_taken.val();
        self.plane.latching.next = self.shifter.latching.val();
        self.plane.upcoming.next = self.sequencer.upcoming.val();
        self.plane.turn.next = self.sequencer.turn.val();

        self.sequencer.timing.next = self.timing.val();
        self.sequencer.rows.next = self.chain.val().rows;
        self.sequencer.fine_bits.next = self.fine_bits.val();
        self.sequencer.restart.next = self.restart.val();
        self.sequencer.row_taken.next = self.row_taken.val();
        self.sequencer.may_turn.next = self.plane.upcoming_ready.val();
        self.slice_done.next = self.sequencer.turn.val() && self.sequencer.current.val().is_slice;
        self.cycle_done.next = self.sequencer.turn.val() && self.sequencer.current.val().ends_cycle;

        self.setup.tick.next = self.tick.val();
        self.setup.settings.next = self.settings.val();
        self.setup.restart.next = self.restart.val();
        self.setup.warming_up.next = self.sequencer.warming_up.val();
        self.setup.turn.next = self.sequencer.turn.val();
        self.setup.taken.next = self.shifter.taken.val();

        self.shifter.settings.next = self.settings.val();
        self.shifter.clock_cycles.next = self.timing.val().clock_cycles;
        self.shifter.last_clock.next = self.chain.val().last_clock;
        self.shifter.offered.next = self.plane.wanted.val() && self.plane.ready.val();
        self.shifter.is_setup.next = self.setup.pending.val();
        self.shifter.write.next = self.setup.write.val();
        self.shifter.dark.next = self.driver.ready.val();

        self.driver.enable.next = self.run.val();
        self.driver.addressing.next = self.addressing.value.val();
        self.driver.rows.next = self.chain.val().rows;
        self.driver.dark_before_cycles.next = self.timing.val().dark_before_cycles;
        self.driver.dark_after_cycles.next = self.timing.val().dark_after_cycles;
        self.driver.start.next = self.row_taken.val();
        self.driver.row.next = self.sequencer.row.val();
        self.driver.exposure.next = self.sequencer.exposure.val();
        self.driver.latching.next = self.shifter.latching.val();

        self.period_delay.d.next = self.shifter.period.val();
        if self.period_delay.q.val().starts {
            self.inverting.d.next = self.inverted.on.val() && !self.period_delay.q.val().is_setup;
        }
        self.inverts.next = self.inverting.q.val();
        for i in 0..self._ports {
            self.data_lines[i].clock.next = self.clock.val();
            self.data_lines[i].d.next = self.data_lines[i].q.val();
            if self.period_delay.q.val().starts {
                self.data_lines[i].d.next = self.planes[i].val();
                if self.chain.val().upper_only {
                    self.data_lines[i].d.next = self.planes[i].val() & 7;
                }
                // A port that is off is set up too, so that it lights as soon as it is turned on.
                if self.period_delay.q.val().is_setup && self.period_delay.q.val().register_bit {
                    self.data_lines[i].d.next = 63.into();
                } else if self.period_delay.q.val().is_setup {
                    self.data_lines[i].d.next = 0.into();
                }
            }
            self.data[i].next = self.data_lines[i].q.val();
        }

        self.activity_delay.d.next = self.activity.val();
        self.was_latching.d.next = self.activity_delay.q.val().latching;
        self.reported.d.next.column = self.period_delay.q.val().starts;
        self.reported.d.next.idle = self.activity_delay.q.val().idle;
        self.reported.d.next.latched =
            self.activity_delay.q.val().idle && self.was_latching.q.val();
        if self.shifter.taken.val() {
            self.reported.d.next.lit =
                self.row_taken.val() && self.sequencer.exposure.val().lit_cycles.any();
            self.reported.d.next.ends_cycle =
                self.row_taken.val() && self.sequencer.ends_cycle.val();
            self.reported.d.next.weight_bit = bit_cast::<4, 7>(self.sequencer.current.val().index);
            if self.sequencer.current.val().is_slice {
                self.reported.d.next.weight_bit = self.fine_bits.val();
            }
        }
        self.traffic.next = self.reported.q.val();

        self.pin_delay.d.next.clock_first = self.shifter.clock_first.val();
        self.pin_delay.d.next.clock_second = self.shifter.clock_second.val();
        self.pin_delay.d.next.latch = self.shifter.latch.val();
        self.pin_delay.d.next.lit = self.driver.lit.val();
        self.pin_delay.d.next.row = self.driver.address.val();
        self.pins.next = self.pin_delay.q.val();
    }
}
