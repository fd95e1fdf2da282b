//! Takes a source's picture to the pins by the modulator that the chips need, pauses for changes, and
//! counts the light that leaves.
//!
//! The other modulator is held at its start, where it grants every pause.

use rust_hdl::prelude::*;

use super::modulator::Modulator;
use super::pause_arbiter::PauseArbiter;
use super::pixel::PixelReader;
use super::plane::PlaneReader;
use super::power::{LIGHT_BITS, LightCounter};
use super::self_pwm::{ChipSettings, Pauses, SelfPwmModulator};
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
    /// Pixels have changed with no pause.
    pub touched: Signal<In, Bit>,
    /// What the source has worked out or fetched ahead no longer holds.
    pub stale: Signal<Out, Bit>,
    /// The cycle starts afresh, perhaps with other panels or timing.
    pub restart: Signal<Out, Bit>,
    /// For self-PWM chips, a cycle is the reading of one picture.
    pub between_cycles: Signal<Out, Bit>,
    pub plane: PlaneReader,
    pub planes: Vec<Signal<In, Bits<6>>>,
    pub pixels: PixelReader,
    pub pins: Signal<Out, HubPins>,
    pub data: Vec<Signal<Out, Bits<6>>>,
    /// These three last for a clock cycle.
    pub slice_done: Signal<Out, Bit>,
    pub cycle_done: Signal<Out, Bit>,
    pub summed: Signal<Out, Bit>,
    /// With `summed`: all LEDs' levels in the last cycle.
    pub light: Signal<Out, Bits<LIGHT_BITS>>,
    chips: ChipSettings,
    timings: TimingSettings,
    arbiter: PauseArbiter,
    modulator: Modulator,
    pauses: Pauses,
    self_pwm: SelfPwmModulator,
    counter: LightCounter,
    sends_words: DFF<Bit>,
    _ports: usize,
}

impl Scanner {
    /// `sets`: how many sets of levels the source has.
    pub fn new(connectors: &[usize], sets: usize) -> Self {
        Self {
            planes: connectors.iter().map(|_| Default::default()).collect(),
            data: connectors.iter().map(|_| Default::default()).collect(),
            modulator: Modulator::new(connectors.len()),
            self_pwm: SelfPwmModulator::new(connectors, sets),
            counter: LightCounter::new(connectors.len()),
            _ports: connectors.len(),
            ..Self::default()
        }
    }
}

impl Logic for Scanner {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, chips, timings, arbiter, modulator, counter);
        clock!(self, clock, pauses, self_pwm, sends_words);
        PlaneReader::link(&mut self.plane, &mut self.modulator.plane);
        PixelReader::link(&mut self.pixels, &mut self.self_pwm.source);
        self.chips.settings.next = self.settings.val();
        self.timings.settings.next = self.settings.val();
        self.timings.chip.next = self.chips.chip.val();
        self.timing.next = self.timings.timing.val();
        self.sends_words.d.next = self.run.val() && self.chips.chip.val().is_self_pwm;

        self.arbiter.canvas.request.next = self.canvas_pause.request.val();
        self.arbiter.canvas.in_the_dark.next = self.canvas_pause.in_the_dark.val();
        self.arbiter.canvas.at_cycle_end.next = self.canvas_pause.at_cycle_end.val();
        self.arbiter.canvas.restart.next = self.canvas_pause.restart.val();
        self.arbiter.settings.request.next = self.settings_pause.request.val();
        self.arbiter.settings.in_the_dark.next = self.settings_pause.in_the_dark.val();
        self.arbiter.settings.at_cycle_end.next = self.settings_pause.at_cycle_end.val();
        self.pauses.canvas_request.next = self.canvas_pause.request.val();
        self.pauses.settings_request.next = self.settings_pause.request.val();
        self.pauses.settings_restart.next = self.settings_pause.restart.val();
        self.canvas_pause.granted.next =
            self.arbiter.canvas.granted.val() && self.pauses.canvas_granted.val();
        self.settings_pause.granted.next =
            self.arbiter.settings.granted.val() && self.pauses.settings_granted.val();
        self.restart.next = !self.run.val()
            || (self.settings_pause.restart.val() && self.settings_pause.granted.val());
        self.arbiter.settings.restart.next = self.restart.val();

        self.arbiter.run.next = self.run.val() && !self.chips.chip.val().is_self_pwm;
        self.arbiter.unsettled.next = self.settings.val().valid || self.unsettled.val();
        self.arbiter.activity.next = self.modulator.activity.val();
        self.modulator.run.next = self.run.val() && !self.chips.chip.val().is_self_pwm;
        self.modulator.tick.next = self.tick.val();
        self.modulator.settings.next = self.settings.val();
        self.modulator.chain.next = self.chain.val();
        self.modulator.timing.next = self.timings.timing.val();
        self.modulator.fine_bits.next = self.fine_bits.val();
        self.modulator.go.next = self.arbiter.go.val();
        self.modulator.restart.next = self.arbiter.restart.val();

        self.pauses.unsettled.next = self.settings.val().valid || self.unsettled.val();
        self.pauses.reading.next = self.self_pwm.reading.val();
        self.pauses.stopped.next = self.self_pwm.stopped.val();
        self.self_pwm.tick.next = self.tick.val();
        self.self_pwm.settings.next = self.settings.val();
        self.self_pwm.chain.next = self.chain.val();
        self.self_pwm.chip.next = self.chips.chip.val();
        self.self_pwm.timing.next = self.timings.timing.val();
        self.self_pwm.restart.next = !self.sends_words.q.val() || self.settings_pause.restart.val();
        self.self_pwm.changed.next = self.pauses.changed.val() || self.touched.val();
        self.self_pwm.may_read.next = self.pauses.may_read.val();

        self.counter.dropped_bits.next = self.timings.timing.val().dropped_bits;
        self.counter.restart.next = self.restart.val();
        self.counter.traffic.next = self.modulator.traffic.val();
        self.counter.level.next = self.self_pwm.light.val();
        self.counter.levels_end.next = self.self_pwm.picture_read.val();
        self.summed.next = self.counter.summed.val();
        self.light.next = self.counter.light.val();

        self.slice_done.next = self.modulator.slice_done.val() || self.self_pwm.pass_done.val();
        self.cycle_done.next = self.modulator.cycle_done.val() || self.self_pwm.picture_read.val();
        self.pins.next = self.modulator.pins.val();
        self.stale.next = self.arbiter.stale.val();
        self.between_cycles.next = self.modulator.activity.val().between_cycles;
        if self.sends_words.q.val() {
            self.pins.next = self.self_pwm.pins.val();
            self.stale.next = !self.self_pwm.reading.val();
            self.between_cycles.next = !self.self_pwm.reading.val();
        }
        for i in 0..self._ports {
            self.modulator.planes[i].next = self.planes[i].val();
            self.counter.data[i].next = self.modulator.data[i].val();
            self.data[i].next = self.modulator.data[i].val();
            if self.sends_words.q.val() {
                self.data[i].next = self.self_pwm.data[i].val();
            } else if self.modulator.inverts.val() {
                self.data[i].next = !self.modulator.data[i].val();
            }
        }
    }
}
