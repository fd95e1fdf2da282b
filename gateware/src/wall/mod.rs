//! The wall profile's way from pixels to the panels, through the SDRAM. See docs/wall.md.
//!
//! ```text
//! paint ─ store ═ pixels ═ renderer ═ planes ═ feed ─ scanner ─ pins
//!           └───── director ─┴─ levels ─ white ─ limiter ─ meter
//! ```
//!
//! The SDRAM is too slow to give the scan whole pixels for each of its passes. So a picture is turned
//! into bit planes once, with its curve and brightness, and the scan reads one bit of each LED.

mod director;
mod feed;
mod layout;
mod levels;
mod render;
mod store;

use glow75_protocol::Profile;
use glow75_protocol::settings::table;
use rust_hdl::prelude::*;

use self::director::Director;
use self::feed::Feed;
use self::layout::PORTS;
use self::levels::LevelGatherer;
use self::render::Renderer;
use self::store::Store;
use crate::canvas::{Placement, PortPlacement, ScreenSelector};
use crate::scan::{
    LevelBuilder, Limiter, LoadMeter, PixelReader, PlaneReader, Scanner, WhiteLevel,
};
use crate::signals::{
    CanvasReport, Chain, HubPins, Look, MemoryClient, PaintSink, PauseGranter, PauseRequester,
    ScanReport, Screen, ScreenRequests, SettingsWrite,
};

pub const MEMORY_CLIENTS: usize = 4;

#[derive(LogicBlock, Default)]
pub struct Wall {
    pub clock: Signal<In, Clock>,
    /// While low, the panels are dark and the scan is held at its start.
    pub run: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub settings_pause: PauseGranter,
    pub chain: Signal<In, Chain>,
    pub requests: Signal<In, ScreenRequests>,
    /// For the test screen.
    pub ip: Signal<In, Bits<32>>,
    pub paint: PaintSink,
    /// By falling priority: the scan, arriving pixels, and the renderer's writes and reads.
    pub memory: [MemoryClient; MEMORY_CLIENTS],
    pub memory_sound: Signal<In, Bit>,
    pub memory_failed: Signal<In, Bit>,
    pub pins: Signal<Out, HubPins>,
    pub data: [Signal<Out, Bits<6>>; PORTS],
    pub canvas_report: Signal<Out, CanvasReport>,
    pub scan_report: Signal<Out, ScanReport>,
    ports: [PortPlacement; PORTS],
    /// They stand still while a set is made, so that it has no half of a change.
    back_ports: [DFF<Placement>; PORTS],
    store: Store,
    /// That of the shown picture, while later ones wait.
    look: DFF<Look>,
    selector: ScreenSelector,
    director: Director,
    white: WhiteLevel,
    builder: LevelBuilder,
    gatherer: LevelGatherer,
    renderer: Renderer,
    feed: Feed,
    scanner: Scanner,
    meter: LoadMeter,
    limiter: Limiter,
}

impl Wall {
    pub fn new() -> Self {
        Self {
            ports: table::PORTS.each_ref().map(PortPlacement::new),
            builder: LevelBuilder::new(Profile::Wall),
            renderer: Renderer::new(),
            feed: Feed::new(),
            scanner: Scanner::new(Profile::Wall.connectors(), 2),
            meter: LoadMeter::new(Profile::Wall.connectors()),
            ..Self::default()
        }
    }
}

impl Logic for Wall {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, look);
        clock!(self, clock, store, selector, director, white, builder);
        clock!(
            self, clock, gatherer, renderer, feed, scanner, meter, limiter
        );

        // The way of a pixel.
        PaintSink::link(&mut self.paint, &mut self.store.paint);
        MemoryClient::link(&mut self.memory[1], &mut self.store.memory);
        self.store.segment.next = self.renderer.segment.val();
        self.renderer.versions.next = self.store.versions.val();
        MemoryClient::link(&mut self.memory[3], &mut self.renderer.pixel_memory);
        MemoryClient::link(&mut self.memory[2], &mut self.renderer.plane_memory);
        MemoryClient::link(&mut self.memory[0], &mut self.feed.memory);
        PlaneReader::join(&mut self.scanner.plane, &mut self.feed.plane);
        PixelReader::join(&mut self.scanner.pixels, &mut self.feed.store);
        self.pins.next = self.scanner.pins.val();
        for i in 0..8 {
            self.ports[i].clock.next = self.clock.val();
            self.ports[i].settings.next = self.settings.val();
            self.store.placements[i].next = self.ports[i].placement.val();
            self.back_ports[i].clock.next = self.clock.val();
            self.back_ports[i].d.next = self.back_ports[i].q.val();
            if self.director.idle.val() {
                self.back_ports[i].d.next = self.ports[i].placement.val();
            }
            self.renderer.placements[i].next = self.back_ports[i].q.val();
            self.feed.placements[i].next = self.ports[i].placement.val();
            self.scanner.planes[i].next = self.feed.planes[i].val();
            self.data[i].next = self.scanner.data[i].val();
        }

        // What many stages hear.
        self.selector.settings.next = self.settings.val();
        self.director.settings.next = self.settings.val();
        self.white.settings.next = self.settings.val();
        self.builder.settings.next = self.settings.val();
        self.renderer.settings.next = self.settings.val();
        self.feed.settings.next = self.settings.val();
        self.scanner.settings.next = self.settings.val();
        self.meter.settings.next = self.settings.val();
        self.limiter.settings.next = self.settings.val();
        self.store.chain.next = self.chain.val();
        self.renderer.chain.next = self.chain.val();
        self.feed.chain.next = self.chain.val();
        self.scanner.chain.next = self.chain.val();
        self.meter.chain.next = self.chain.val();
        self.white.timing.next = self.scanner.timing.val();
        self.feed.timing.next = self.scanner.timing.val();
        self.builder.timing.next = self.scanner.timing.val();
        self.renderer.timing.next = self.scanner.timing.val();
        self.gatherer.self_pwm.next = self.scanner.timing.val().self_pwm;
        self.limiter.dropped_bits.next = self.scanner.timing.val().dropped_bits;
        self.selector.tick.next = self.tick.val();
        self.scanner.tick.next = self.tick.val();
        self.scanner.run.next = self.run.val();
        self.store.memory_sound.next = self.memory_sound.val();
        self.store.memory_failed.next = self.memory_failed.val();
        self.feed.ip.next = self.ip.val();

        // What is to be shown.
        self.store.restart.next = self.requests.val().restart;
        self.store.held.next = self.director.holds_store.val();
        self.selector.requests.next = self.requests.val();
        self.selector.settled.next =
            self.paint.drained.val() && !self.store.report.val().show_waits;
        self.selector.cue.next = self.store.cue.val();
        self.selector.shown.next = self.store.report.val().shown;
        if self.store.report.val().shown
            || !(self.store.report.val().show_waits || self.director.holds_store.val())
        {
            self.look.d.next = self.paint.look.val();
        }
        self.selector.look.next = self.look.q.val();
        self.director.wanted_view.next = self.selector.view.val();
        self.director.store.next = self.store.report.val();
        self.director.pixel_waits.next = self.paint.pixel_valid.val();
        self.director.restart.next = self.scanner.restart.val();

        // The making of the back set.
        self.white.view.next = self.director.view.val();
        self.white.scale.next = self.limiter.scale.val();
        self.white.may_change.next = self.director.idle.val();
        self.director.white_changes.next = self.white.changes.val();
        self.director.fine_bits.next = self.white.white.val().fine_bits;
        self.builder.gamma.next = self.director.view.val().gamma;
        self.builder.white.next = self.white.white.val();
        self.builder.start.next = self.director.build.val();
        self.builder.stop.next = false;
        self.gatherer.level.next = self.builder.level.val();
        self.feed.colour_level.next = self.builder.level.val();
        self.director.built.next = self.builder.done.val();
        self.renderer.level_write.next = self.gatherer.write.val();
        self.renderer.levels.next = self.gatherer.levels.val();
        self.feed.level_write.next = self.gatherer.write.val();
        self.feed.levels.next = self.gatherer.levels.val();
        self.renderer.set.next = !self.director.front.val().set;
        self.renderer.start.next = self.director.render.val();
        self.renderer.stop.next = self.director.abandon.val();
        self.director.rendering.next = self.renderer.busy.val();

        // The swap.
        PauseRequester::join(&mut self.director.pause, &mut self.scanner.canvas_pause);
        PauseGranter::link(&mut self.settings_pause, &mut self.scanner.settings_pause);
        self.scanner.unsettled.next = self.director.swapped.val();
        self.scanner.touched.next = false;
        self.scanner.fine_bits.next = self.director.front.val().fine_bits;
        self.feed.front.next = self.director.front.val();
        self.feed.between_sets.next = self.director.idle.val();
        self.feed.swapped.next = self.director.swapped.val();
        self.feed.stale.next = self.scanner.stale.val();

        // A picture's load is known once it is rendered, and the test screen's once it has been lit.
        self.director.cycle_summed.next = self.scanner.summed.val();
        self.meter.summed.next = self.director.rendered.val() || self.director.sum_holds.val();
        self.meter.light.next = self.scanner.light.val();
        if self.director.view.val().screen == Screen::Picture {
            self.meter.light.next = self.renderer.light.val();
        }
        self.limiter.measured.next = self.meter.measured.val();
        self.limiter.load.next = self.meter.load.val();

        // What a status reports.
        self.canvas_report.next.shown = self.store.report.val().shown;
        self.canvas_report.next.picture =
            self.store.report.val().shown || self.store.report.val().direct_picture;
        self.canvas_report.next.merged = self.store.report.val().merged;
        self.canvas_report.next.screen = self.director.front.val().screen;
        self.scan_report.next.slice_done = self.scanner.slice_done.val();
        self.scan_report.next.cycle_done = self.scanner.cycle_done.val();
        self.scan_report.next.load = self.meter.load.val();
        self.scan_report.next.limiting = self.limiter.limiting.val();
    }
}
