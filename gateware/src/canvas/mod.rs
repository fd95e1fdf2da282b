//! The picture in block RAM: where each pixel lies on each port, its staged and shown banks, and
//! what is on show. It knows no protocol.
//!
//! ```text
//! cycle          0       1      2       3          4       5         6
//! a pixel        taken   turn   flip    address    write
//! the next cue                                     taken   show due  pause asked for
//! a read         asked   address fetch  given
//! ```
//!
//! A cue is taken only once the pixels before it are written, and no pixel is taken from the cue of
//! a show until its sweep is over. So the two never meet in a bank.

mod bank;
mod director;
mod placement;
mod port_map;
mod port_memory;
mod raster_address;
mod run;
mod screen;
#[cfg(test)]
mod tests;

use glow75_protocol::Profile;
use glow75_protocol::settings::table::PORTS;
use rust_hdl::prelude::*;

use self::director::Director;
pub(crate) use self::placement::{Placement, PortPlacement};
use self::port_map::PortMap;
use self::port_memory::PortMemory;
use self::raster_address::RasterAddress;
pub(crate) use self::run::RunWatcher;
pub(crate) use self::screen::ScreenSelector;
use crate::kit::Delay;
use crate::signals::{
    CanvasReport, Chain, Colour, LineStore, PaintSink, PauseRequester, Pixel, READ_CYCLES,
    ScreenRequests, SettingsWrite,
};

/// From a pixel to its address on each port.
const MAP_CYCLES: usize = 3;
const _: () = assert!(
    READ_CYCLES == 3,
    "a read takes its address, and two cycles in a port's memory"
);

#[derive(LogicBlock, Default)]
pub struct Canvas {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub requests: Signal<In, ScreenRequests>,
    pub paint: PaintSink,
    pub pause: PauseRequester,
    pub lines: LineStore,
    /// For `lines`, in the order of the profile's connectors.
    pub pixels: Vec<Signal<Out, Colour>>,
    pub report: Signal<Out, CanvasReport>,
    maps: Vec<PortMap>,
    memories: Vec<PortMemory>,
    director: Director,
    selector: ScreenSelector,
    /// A bit for each pixel that is in the maps.
    mapping: DFF<Bits<MAP_CYCLES>>,
    mapped_paint: Delay<Pixel, MAP_CYCLES>,
    merged_paint: DFF<Pixel>,
    run: RunWatcher,
    read_raster: RasterAddress,
    pixel: Signal<Local, Pixel>,
    pixel_taken: Signal<Local, Bit>,
    covered: Signal<Local, Bit>,
    _ports: usize,
}

impl Canvas {
    pub fn new(profile: Profile) -> Self {
        let connectors = profile.connectors().iter();
        Self {
            pixels: connectors.clone().map(|_| Signal::default()).collect(),
            memories: connectors
                .clone()
                .map(|_| PortMemory::new(profile))
                .collect(),
            _ports: connectors.len(),
            maps: connectors
                .enumerate()
                .map(|(port, j)| PortMap::new(port, &PORTS[j - 1]))
                .collect(),
            ..Self::default()
        }
    }
}

impl Logic for Canvas {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            director,
            selector,
            mapping,
            mapped_paint,
            merged_paint
        );
        clock!(self, clock, run, read_raster);
        PauseRequester::link(&mut self.pause, &mut self.director.pause);

        self.pixel.next = self.paint.pixel.val();
        self.paint.pixel_ready.next = !self.director.busy.val();
        self.pixel_taken.next = self.paint.pixel_valid.val() && self.paint.pixel_ready.val();
        self.mapping.d.next =
            (self.mapping.q.val() << 1) | bit_cast::<MAP_CYCLES, 1>(self.pixel_taken.val().into());
        self.paint.cue_ready.next = self.mapping.q.val() == 0;
        self.paint.landed.next = self.run.landed.val();
        self.paint.broken.next = false;
        self.run.pixel.next = self.pixel.val();
        self.run.pixel_taken.next = self.pixel_taken.val();
        self.run.offered_cue.next = self.paint.cue.val();
        self.run.cue_taken.next = self.paint.cue_valid.val() && self.paint.cue_ready.val();
        self.report.next.shown = self.director.shown.val();
        self.report.next.picture = self.director.shown.val() || self.run.direct_picture.val();
        self.report.next.merged = self.director.merged.val();
        self.report.next.screen = self.director.view.val().screen;

        self.director.settings.next = self.settings.val();
        self.director.pixel_waits.next = self.paint.pixel_valid.val();
        self.director.cannot_hurry.next = self.lines.unbroken.val();
        self.director.cue.next = self.run.cue.val();
        self.director.restart.next = self.requests.val().restart;
        self.director.wanted_view.next = self.selector.view.val();
        self.selector.tick.next = self.tick.val();
        self.selector.settings.next = self.settings.val();
        self.selector.requests.next = self.requests.val();
        self.selector.settled.next = self.paint.drained.val() && !self.director.busy.val();
        self.selector.cue.next = self.run.cue.val();
        self.selector.shown.next = self.director.shown.val();
        self.selector.look.next = self.paint.look.val();

        // Block RAM has every line at hand, but for a sweep.
        self.lines.ready.next = self.lines.load.val() && !self.director.sweeping.val();
        self.lines.view.next = self.director.view.val();
        self.lines.touched.next = self.run.cue.val().direct;
        self.read_raster.width_px.next = self.chain.val().span_x;
        self.read_raster.position.next = self.lines.position.val();

        // A sweep is a direct write to every pixel: of black to clear, and of no colour to show.
        self.mapped_paint.d.next = self.pixel.val();
        self.merged_paint.d.next = self.mapped_paint.q.val();
        if self.director.sweeping.val() {
            self.merged_paint.d.next.red = 0.into();
            self.merged_paint.d.next.green = 0.into();
            self.merged_paint.d.next.blue = 0.into();
            self.merged_paint.d.next.has_red = self.director.clearing.val();
            self.merged_paint.d.next.has_green = self.director.clearing.val();
            self.merged_paint.d.next.has_blue = self.director.clearing.val();
            self.merged_paint.d.next.direct = true;
        }
        self.covered.next = false;
        for i in 0..self._ports {
            self.maps[i].clock.next = self.clock.val();
            self.maps[i].settings.next = self.settings.val();
            self.maps[i].chain.next = self.chain.val();
            self.maps[i].valid.next = self.pixel_taken.val();
            self.maps[i].pixel.next = self.pixel.val();
            self.covered.next = self.covered.val() || self.maps[i].covered.val();
            self.memories[i].clock.next = self.clock.val();
            self.memories[i].write.next = self.maps[i].covered.val();
            self.memories[i].write_address.next = self.maps[i].address.val();
            self.memories[i].sweeping.next = self.director.sweeping.val();
            self.memories[i].swept_word.next = self.director.word.val();
            self.memories[i].paint.next = self.merged_paint.q.val();
            self.memories[i].read_address.next = self.read_raster.address.val();
            self.pixels[i].next = self.memories[i].pixel.val();
        }
        self.run.covered.next = self.covered.val();
    }
}
