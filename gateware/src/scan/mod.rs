//! The HUB75 scan: reads the shown picture and makes the panels' signals. See docs/light.md.
//!
//! ```text
//! lines ═ pixel source ═ planes, or pixels ═ scanner ─┬─ pins
//!              └─ white ─ limiter ─ meter ────────────┘
//! ```
//!
//! It knows no kind of memory: whatever answers a [`LineReader`] can hold the picture. One that
//! is too slow for that holds planes, and takes the [`Scanner`] and the other parts by themselves.

#[cfg(test)]
mod bench;
mod levels;
mod modulator;
mod pause_arbiter;
mod pixel;
mod plane;
mod power;
mod row_address;
mod scanner;
mod self_pwm;
mod source;
#[cfg(test)]
mod tests;
mod timing;
mod white;

use glow75_protocol::Profile;
use glow75_protocol::settings::table::SHOW_WHEN;
use rust_hdl::prelude::*;

pub(crate) use self::levels::{ColourLevel, LevelBuilder};
pub(crate) use self::pixel::{PIXEL_CYCLES, PixelAsk, PixelReader, PixelStore};
pub(crate) use self::plane::{FOLD_CYCLES, PLANE_CYCLES, Pass, PlaneReader, PlaneSource};
pub(crate) use self::power::{LIGHT_BITS, Limiter, LoadMeter};
pub(crate) use self::scanner::Scanner;
pub(crate) use self::self_pwm::{ChipTable, ListLength};
use self::source::PixelSource;
pub(crate) use self::source::{Fold, Picker, TestScreen, Walker, wiring};
pub(crate) use self::timing::Timing;
pub(crate) use self::white::WhiteLevel;
use crate::kit::setting;
use crate::signals::{
    Chain, Colour, HubPins, LineReader, PauseGranter, ScanReport, SettingsWrite, View,
};

#[derive(LogicBlock, Default)]
pub struct Scan {
    pub clock: Signal<In, Clock>,
    /// While low, the panels are dark and the scan is held at its start.
    pub run: Signal<In, Bit>,
    /// One cycle in each millisecond.
    pub tick: Signal<In, Bit>,
    /// Written only during a pause in the dark.
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    /// For the test screen.
    pub ip: Signal<In, Bits<32>>,
    pub canvas_pause: PauseGranter,
    pub settings_pause: PauseGranter,
    pub lines: LineReader,
    /// For `lines`, in the order of the profile's connectors.
    pub pixels: Vec<Signal<In, Colour>>,
    pub pins: Signal<Out, HubPins>,
    /// From bit 0: R, G and B of the upper half, then of the lower half.
    pub data: Vec<Signal<Out, Bits<6>>>,
    pub report: Signal<Out, ScanReport>,
    at_once: setting!(SHOW_WHEN),
    last_view: DFF<View>,
    source: PixelSource,
    scanner: Scanner,
    meter: LoadMeter,
    limiter: Limiter,
    white: WhiteLevel,
    _ports: usize,
}

impl Scan {
    pub fn new(profile: Profile) -> Self {
        Self::with_connectors(profile, profile.connectors())
    }

    fn with_connectors(profile: Profile, connectors: &[usize]) -> Self {
        Self {
            pixels: connectors.iter().map(|_| Default::default()).collect(),
            data: connectors.iter().map(|_| Default::default()).collect(),
            source: PixelSource::new(profile, connectors),
            scanner: Scanner::new(connectors, 1),
            meter: LoadMeter::new(connectors),
            _ports: connectors.len(),
            ..Self::default()
        }
    }
}

impl Logic for Scan {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, last_view, source, scanner);
        clock!(self, clock, at_once, meter, limiter, white);
        PauseGranter::link(&mut self.canvas_pause, &mut self.scanner.canvas_pause);
        PauseGranter::link(&mut self.settings_pause, &mut self.scanner.settings_pause);
        LineReader::link(&mut self.lines, &mut self.source.lines);
        PlaneReader::join(&mut self.scanner.plane, &mut self.source.plane);
        PixelReader::join(&mut self.scanner.pixels, &mut self.source.store);
        self.at_once.bus.next = self.settings.val();
        self.last_view.d.next = self.lines.view.val();

        self.source.settings.next = self.settings.val();
        self.source.chain.next = self.chain.val();
        self.source.timing.next = self.scanner.timing.val();
        self.source.white.next = self.white.white.val();
        self.source.ip.next = self.ip.val();
        self.source.stale.next = self.scanner.stale.val();

        self.scanner.run.next = self.run.val();
        self.scanner.tick.next = self.tick.val();
        self.scanner.settings.next = self.settings.val();
        self.scanner.chain.next = self.chain.val();
        self.scanner.fine_bits.next = self.white.white.val().fine_bits;
        self.scanner.unsettled.next = self.lines.view.val() != self.last_view.q.val()
            || self.white.changes.val()
            || self.limiter.holds_scan.val();
        self.scanner.touched.next = self.lines.touched.val();
        self.pins.next = self.scanner.pins.val();

        self.meter.settings.next = self.settings.val();
        self.meter.chain.next = self.chain.val();
        self.meter.summed.next = self.scanner.summed.val();
        self.meter.light.next = self.scanner.light.val();

        self.limiter.settings.next = self.settings.val();
        self.limiter.dropped_bits.next = self.scanner.timing.val().dropped_bits;
        self.limiter.measured.next = self.meter.measured.val();
        self.limiter.load.next = self.meter.load.val();

        self.white.settings.next = self.settings.val();
        self.white.timing.next = self.scanner.timing.val();
        self.white.view.next = self.lines.view.val();
        self.white.scale.next = self.limiter.scale.val();
        self.white.may_change.next = self.scanner.between_cycles.val()
            || (!self.scanner.timing.val().self_pwm
                && (self.at_once.on.val() || self.limiter.holds_scan.val()));

        self.report.next.slice_done = self.scanner.slice_done.val();
        self.report.next.cycle_done = self.scanner.cycle_done.val();
        self.report.next.load = self.meter.load.val();
        self.report.next.limiting = self.limiter.limiting.val();

        for i in 0..self._ports {
            self.source.pixels[i].next = self.pixels[i].val();
            self.scanner.planes[i].next = self.source.planes[i].val();
            self.data[i].next = self.scanner.data[i].val();
        }
    }
}
