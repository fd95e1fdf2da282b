//! Takes planes from any source to the pins, pauses for changes, and counts the light that leaves.

use rust_hdl::prelude::*;

use super::modulator::Modulator;
use super::pause_arbiter::PauseArbiter;
use super::plane::PlaneReader;
use super::power::{LIGHT_BITS, LightCounter};
use super::timing::{Timing, TimingSettings};
use crate::signals::{Chain, HubPins, PauseGranter, SettingsWrite};

#[derive(LogicBlock, Default)]
pub struct Scanner {
    pub clock: Signal<In, Clock>,
    /// While low, the panels are dark and the scan is held at its start.
    pub run: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub timing: Signal<Out, Timing>,
    /// The low bits that this brightness leaves in use.
    pub fine_bits: Signal<In, Bits<4>>,
    pub canvas_pause: PauseGranter,
    pub settings_pause: PauseGranter,
    /// The planes are changing, so no line may go out.
    pub unsettled: Signal<In, Bit>,
    /// What the source has worked out or fetched ahead no longer holds.
    pub stale: Signal<Out, Bit>,
    /// The cycle starts afresh, perhaps with other panels or timing.
    pub restart: Signal<Out, Bit>,
    pub between_cycles: Signal<Out, Bit>,
    pub plane: PlaneReader,
    pub planes: Vec<Signal<In, Bits<6>>>,
    pub pins: Signal<Out, HubPins>,
    pub data: Vec<Signal<Out, Bits<6>>>,
    /// These three last for a clock cycle.
    pub slice_done: Signal<Out, Bit>,
    pub cycle_done: Signal<Out, Bit>,
    pub summed: Signal<Out, Bit>,
    /// With `summed`: all LEDs' levels in the last cycle.
    pub light: Signal<Out, Bits<LIGHT_BITS>>,
    timings: TimingSettings,
    arbiter: PauseArbiter,
    modulator: Modulator,
    counter: LightCounter,
    _ports: usize,
}

impl Scanner {
    pub fn new(ports: usize) -> Self {
        Self {
            planes: (0..ports).map(|_| Default::default()).collect(),
            data: (0..ports).map(|_| Default::default()).collect(),
            modulator: Modulator::new(ports),
            counter: LightCounter::new(ports),
            _ports: ports,
            ..Self::default()
        }
    }
}

impl Logic for Scanner {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timings, arbiter, modulator, counter);
        PauseGranter::link(&mut self.canvas_pause, &mut self.arbiter.canvas);
        PauseGranter::link(&mut self.settings_pause, &mut self.arbiter.settings);
        PlaneReader::link(&mut self.plane, &mut self.modulator.plane);
        self.timings.settings.next = self.settings.val();
        self.timing.next = self.timings.timing.val();

        self.arbiter.run.next = self.run.val();
        self.arbiter.unsettled.next = self.settings.val().valid || self.unsettled.val();
        self.arbiter.activity.next = self.modulator.activity.val();
        self.stale.next = self.arbiter.stale.val();
        self.restart.next = self.arbiter.restart.val();

        self.modulator.run.next = self.run.val();
        self.modulator.tick.next = self.tick.val();
        self.modulator.settings.next = self.settings.val();
        self.modulator.chain.next = self.chain.val();
        self.modulator.timing.next = self.timings.timing.val();
        self.modulator.fine_bits.next = self.fine_bits.val();
        self.modulator.go.next = self.arbiter.go.val();
        self.modulator.restart.next = self.arbiter.restart.val();
        self.pins.next = self.modulator.pins.val();
        self.between_cycles.next = self.modulator.activity.val().between_cycles;
        self.slice_done.next = self.modulator.slice_done.val();
        self.cycle_done.next = self.modulator.cycle_done.val();

        self.counter.dropped_bits.next = self.timings.timing.val().dropped_bits;
        self.counter.restart.next = self.arbiter.restart.val();
        self.counter.traffic.next = self.modulator.traffic.val();
        self.summed.next = self.counter.summed.val();
        self.light.next = self.counter.light.val();

        for i in 0..self._ports {
            self.modulator.planes[i].next = self.planes[i].val();
            self.counter.data[i].next = self.modulator.data[i].val();
            self.data[i].next = self.modulator.data[i].val();
            if self.modulator.inverts.val() {
                self.data[i].next = !self.modulator.data[i].val();
            }
        }
    }
}
