//! The whole design but for the FPGA's primitives, so that Rust can simulate it too.
//!
//! ```text
//! RGMII ─ jacks ─ receiver ─┬─ pixel queue ─── decoder ─ display ─ HUB75, SDRAM
//!           │               └─ service queue ─ service ─┬─ controller ─┬─ flash arbiter ─ flash port ─ SPI
//!           └──────────────── replies ───────────┘      └─ updater ────┘
//! ```

use rust_hdl::prelude::*;

use crate::Build;
use crate::board::{Button, Led, Ticker};
use crate::crossing::Synchronizer;
use crate::decode::Decoder;
use crate::display::Display;
use crate::events::EventCollector;
use crate::flash::{FlashArbiter, FlashPort, Updater};
use crate::jacks::Jacks;
use crate::net::Receiver;
use crate::queue::{PixelQueue, ServiceQueue};
use crate::service::Service;
use crate::settings::SettingsController;
use crate::signals::{
    ClaimAsker, FlashClient, FrameReader, FrameSource, HubPins, JACKS, MdioPins, PageClient,
    PaintSource, PauseRequester, RequestReader, RgmiiMac, SdramPins, SettingsClient,
    SettingsReader, SettingsWrite, SpiController,
};

#[derive(LogicBlock)]
pub struct Card {
    pub clock: Signal<In, Clock>,
    /// The PLL's flag, which follows no clock.
    pub locked: Signal<In, Bit>,
    pub button_n: Signal<In, Bit>,
    pub led_n: Signal<Out, Bit>,
    pub rx_clks: [Signal<In, Clock>; JACKS],
    pub rgmii: [RgmiiMac; JACKS],
    pub mdio_pins: Signal<Out, MdioPins>,
    pub mdio: Signal<In, Bit>,
    pub spi: SpiController,
    pub pins: Signal<Out, HubPins>,
    /// The colour lines of each of the profile's ports.
    pub data: Vec<Signal<Out, Bits<6>>>,
    pub sdram_pins: Signal<Out, SdramPins>,
    pub sdram_data: Signal<In, Bits<32>>,
    locked_crossing: Synchronizer<Bit>,
    ticker: Ticker,
    button: Button,
    led: Led,
    controller: SettingsController,
    flash_arbiter: FlashArbiter,
    flash_port: FlashPort,
    updater: Updater,
    jacks: Jacks,
    receiver: Receiver,
    pixel_queue: PixelQueue,
    service_queue: ServiceQueue,
    decoder: Decoder,
    display: Display,
    service: Service,
    collector: EventCollector,
    tick: Signal<Local, Bit>,
    settings: Signal<Local, SettingsWrite>,
    _ports: usize,
}

impl Card {
    pub fn new(build: &Build) -> Self {
        let ports = build.profile.connectors().len();
        Self {
            clock: Default::default(),
            locked: Default::default(),
            button_n: Default::default(),
            led_n: Default::default(),
            rx_clks: Default::default(),
            rgmii: Default::default(),
            mdio_pins: Default::default(),
            mdio: Default::default(),
            spi: Default::default(),
            pins: Default::default(),
            data: (0..ports).map(|_| Signal::default()).collect(),
            sdram_pins: Default::default(),
            sdram_data: Default::default(),
            locked_crossing: Default::default(),
            ticker: Ticker::new(build.tick_cycles),
            button: Default::default(),
            led: Default::default(),
            controller: SettingsController::new(build.profile),
            flash_arbiter: FlashArbiter::new(2),
            flash_port: Default::default(),
            updater: Default::default(),
            jacks: Jacks::new(build.board, build.profile.forwards()),
            receiver: Default::default(),
            pixel_queue: Default::default(),
            service_queue: Default::default(),
            decoder: Decoder::new(),
            display: Display::new(build.profile),
            service: Service::new(build.board, build.profile),
            collector: Default::default(),
            tick: Default::default(),
            settings: Default::default(),
            _ports: ports,
        }
    }
}

impl Logic for Card {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, locked_crossing, ticker, button, led, collector);
        clock!(self, clock, updater, jacks, receiver, pixel_queue);
        clock!(self, clock, decoder, display, service_queue);
        clock!(self, clock, service, controller, flash_arbiter, flash_port);

        // The way of a pixel.
        self.receiver.received.next = self.jacks.received.val();
        ClaimAsker::join(&mut self.receiver.claims, &mut self.decoder.claims);
        self.pixel_queue.word.next = self.receiver.word.val();
        self.pixel_queue.verdict.next = self.receiver.verdict.val();
        FrameReader::join(&mut self.decoder.frames, &mut self.pixel_queue.frames);
        PaintSource::join(&mut self.decoder.paint, &mut self.display.paint);
        self.sdram_pins.next = self.display.sdram_pins.val();
        self.display.sdram_data.next = self.sdram_data.val();
        self.pins.next = self.display.pins.val();
        for i in 0..self._ports {
            self.data[i].next = self.display.data[i].val();
        }

        // The way of a request, and of its reply.
        self.service_queue.word.next = self.receiver.word.val();
        self.service_queue.verdict.next = self.receiver.verdict.val();
        RequestReader::join(&mut self.service.requests, &mut self.service_queue.requests);
        self.service.coverage.next = self.decoder.coverage.val();
        FrameSource::join(&mut self.service.replies, &mut self.jacks.transmit);

        // The way of a setting, and of an update.
        SettingsClient::join(&mut self.service.changes, &mut self.controller.changes);
        SettingsReader::join(&mut self.service.memory, &mut self.controller.memory);
        PauseRequester::join(&mut self.controller.pause, &mut self.display.settings_pause);
        FlashClient::join(
            &mut self.controller.flash_port,
            &mut self.flash_arbiter.clients[0],
        );
        PageClient::join(&mut self.service.pages, &mut self.updater.pages);
        FlashClient::join(&mut self.updater.port, &mut self.flash_arbiter.clients[1]);
        FlashClient::join(&mut self.flash_arbiter.port, &mut self.flash_port.client);
        SpiController::link(&mut self.spi, &mut self.flash_port.spi);

        // What many stages hear: the start, the millisecond, the settings and the addresses.
        self.locked_crossing.d.next = self.locked.val();
        self.ticker.run.next = self.locked_crossing.q.val();
        self.controller.run.next = self.locked_crossing.q.val();
        self.updater.run.next = self.controller.loaded.val();
        self.jacks.listen.next = self.controller.loaded.val();
        self.service.loaded.next = self.controller.loaded.val();
        self.display.locked.next = self.locked_crossing.q.val();
        self.display.loaded.next = self.controller.loaded.val();

        self.tick.next = self.ticker.tick.val();
        self.button.tick.next = self.tick.val();
        self.led.tick.next = self.tick.val();
        self.jacks.tick.next = self.tick.val();
        self.decoder.tick.next = self.tick.val();
        self.display.tick.next = self.tick.val();
        self.service.tick.next = self.tick.val();
        self.controller.tick.next = self.tick.val();

        self.settings.next = self.controller.settings.val();
        self.jacks.settings.next = self.settings.val();
        self.receiver.settings.next = self.settings.val();
        self.decoder.settings.next = self.settings.val();
        self.display.settings.next = self.settings.val();
        self.service.settings.next = self.settings.val();

        self.jacks.mac.next = self.controller.mac.val();
        self.receiver.mac.next = self.controller.mac.val();
        self.service.mac.next = self.controller.mac.val();
        self.receiver.addresses.next = self.service.addresses.val();
        self.display.ip.next = self.service.addresses.val().ip;

        // The links, and the LED that shows them.
        for i in 0..JACKS {
            RgmiiMac::link(&mut self.rgmii[i], &mut self.jacks.rgmii[i]);
            self.jacks.rx_clks[i].next = self.rx_clks[i].val();
            self.service.jacks[i].next = self.jacks.links[i].val();
        }
        self.jacks.mdio.next = self.mdio.val();
        self.mdio_pins.next = self.jacks.mdio_pins.val();
        self.led.link_up.next = self.jacks.links[0].val().up || self.jacks.links[1].val().up;
        self.led.traffic.next = self.collector.traffic.val();
        self.led_n.next = !self.led.lit.val();

        // What the user asks for, by the button or by a request.
        self.button.button_n.next = self.button_n.val();
        self.updater.fall_back.next = self.button.down_from_start.val();
        // The press that falls back to the golden image must leave the settings alone.
        self.controller.factory_reset.next = self.button.held.val()
            && !(self.button.down_from_start.val() && self.updater.images.val().has_golden);
        self.service.button_pressed.next = self.button.tapped.val();
        self.display.requests.next = self.service.screen_requests.val();
        self.display.requests.next.test_screen = self.button.tapped.val() || self.button.held.val();
        self.decoder.restart.next = self.service.screen_requests.val().restart;

        // What a status reports.
        self.collector.verdict.next = self.receiver.verdict.val();
        self.collector.refused.next =
            self.pixel_queue.refused.val() || self.service_queue.refused.val();
        self.collector.bypassed.next = self.jacks.bypassed.val();
        self.collector.passage.next = self.jacks.passage.val();
        self.collector.fate.next = self.decoder.fate.val();
        self.collector.abandoned.next = self.decoder.abandoned.val();
        self.collector.canvas.next = self.display.canvas_report.val();
        self.service.events.next = self.collector.events.val();
        self.service.scan.next = self.display.scan_report.val();
        self.service.screen.next = self.display.canvas_report.val().screen;
        self.service.failing_lines.next = self.display.failing_lines.val();
        self.service.images.next = self.updater.images.val();
        self.service.flash.next = self.controller.flash.val();
    }
}
