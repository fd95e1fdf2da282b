//! Sends pictures, and photographs their light.

use std::time::Duration;

use glow75_protocol::ddp;
use glow75_protocol::self_pwm::{Pace, RegisterList};
use glow75_protocol::settings::table;
use image::RgbImage;

use crate::photo::{self, Photo};
use crate::{CONNECTORS, Card, Link};

/// How soon a change must be in the light, unless it waits for the cycle's end.
const SHOW_LATENCY: Duration = Duration::from_micros(200);
/// What a card takes to work out its levels before it sends self-PWM chips a picture.
const LEVELS_LATENCY: Duration = Duration::from_micros(30);
/// How soon the card must take frames once the link is back.
const LINK_RECOVERY: Duration = Duration::from_micros(100);
/// Longer than a wall ever leaves its SDRAM unwritten while it has a picture in hand.
const SDRAM_QUIET: Duration = Duration::from_micros(300);
/// Longer than the slowest two pictures take to render.
const RENDER_PATIENCE: Duration = Duration::from_millis(200);
const DDP_DATA_BYTES: usize = 1440;

impl Card {
    /// Queues a whole picture, by DDP with a push.
    pub fn show(&mut self, picture: &RgbImage) {
        let port = self.settings.number(&table::DDP_PORT) as u16;
        for (index, data) in picture.chunks(DDP_DATA_BYTES).enumerate() {
            let offset = index * DDP_DATA_BYTES;
            let push = if offset + data.len() == picture.len() {
                ddp::flag::PUSH
            } else {
                0
            };
            let header = [ddp::flag::VERSION_1 | push, 0, 0, ddp::id::DISPLAY];
            let (offset, length) = (offset as u32, data.len() as u16);
            self.udp(
                port,
                &[
                    &header[..],
                    &offset.to_be_bytes(),
                    &length.to_be_bytes(),
                    data,
                ]
                .concat(),
            );
        }
    }

    /// Runs until all that was sent is due in the light.
    pub fn settle(&mut self) {
        self.deliver();
        if let Some(frame) = self.self_pwm_frame() {
            // A frame may be under way. A wall's second picture is rendered after the first's swap.
            let written = self.board.sdram_written();
            self.board.run(2 * frame);
            if self.board.sdram_written() != written {
                self.deliver();
                self.board.run(2 * frame);
            }
            return;
        }
        if !self.waits_for_cycle_end() {
            return;
        }
        let (written, cycle) = (self.board.sdram_written(), photo::cycle(&self.settings));
        self.board.run(cycle);
        // A wall renders a picture only once the one before it has come to the front.
        if self.settings.profile().uses_sdram() {
            self.board.run(SDRAM_QUIET);
            if self.board.sdram_written() != written {
                self.deliver();
                self.board.run(cycle);
            }
        }
    }

    /// With self-PWM chips, the longest time from the start of a frame to its light.
    pub fn self_pwm_frame(&self) -> Option<Duration> {
        let pace = Pace::of(&self.settings)?;
        // The commands take less than a row's lines, and twice they wait for the end of a pass.
        let commands = pace.picture_cycles / self.settings.number(&table::PANEL_SCAN);
        Some(photo::time_of(pace.picture_cycles + commands + 2 * pace.pass_cycles) + LEVELS_LATENCY)
    }

    /// With self-PWM chips, the longest time from a restart to their first light.
    pub fn self_pwm_start(&self) -> Option<Duration> {
        Some(self.self_pwm_frame()? * (RegisterList::MOST as u32 + 2))
    }

    /// Runs until `rows` more have begun or `patience` has passed, and says how many did.
    pub fn run_rows(&mut self, rows: u32, patience: Duration) -> u32 {
        match self.self_pwm_frame() {
            Some(_) => self.board.run_pulsed_rows(rows, patience),
            None => self.board.run_rows(rows, patience),
        }
    }

    /// Whether a wall may still be storing or rendering what came before `since`.
    pub fn is_rendering(&self, since: Duration) -> bool {
        self.settings.profile().uses_sdram()
            && self.board.now() < self.board.sdram_written().max(since) + SDRAM_QUIET
    }

    /// Whether changes wait for the end of the scan's cycle.
    pub fn waits_for_cycle_end(&self) -> bool {
        self.settings.text(&table::SHOW_WHEN) == "cycle-end"
    }

    /// Runs until the card has taken all that was sent, though a show may still be waiting.
    pub fn deliver(&mut self) {
        self.board.flush();
        let sent = self.board.now();
        self.hand_over();
        while self.is_rendering(sent) {
            assert!(
                self.board.now() < sent + RENDER_PATIENCE,
                "the card renders without end"
            );
            self.board.run(SDRAM_QUIET / 10);
        }
    }

    /// As [`Card::deliver`], without the wait for a wall to render.
    pub(crate) fn hand_over(&mut self) {
        self.board.flush();
        self.board.run(SHOW_LATENCY);
        if std::mem::take(&mut self.is_warming_up) {
            if let Some(start) = self.self_pwm_start() {
                self.board.run_pulsed_rows(1, start);
            } else {
                self.board.run_until_lit(photo::cycle(&self.settings));
            }
        }
    }

    /// Lets `time` pass with the cable pulled, which is also the quickest way to simulate a wait.
    pub fn run_unplugged(&mut self, time: Duration) {
        let link = self.board.link();
        self.board.set_link(Link::Down);
        self.board.run(time);
        self.board.set_link(link);
        self.board.run(LINK_RECOVERY);
    }

    /// Each connector's light over one cycle of the scan, once the card has settled.
    pub fn photos(&mut self) -> [Option<Photo>; CONNECTORS] {
        self.settle();
        let cycle = photo::cycle(&self.settings);
        if let Some(frame) = self.self_pwm_frame() {
            // The rows stand still for each frame's commands, so they are counted and not timed.
            let rows = photo::SELF_PWM_PASSES * self.settings.number(&table::PANEL_SCAN);
            self.board.run_pulsed_rows(1, frame);
            self.board.take_photos();
            self.board.run_pulsed_rows(rows, 2 * (cycle + frame));
        } else {
            self.board.take_photos();
            self.board.run(cycle);
        }
        self.board.take_photos()
    }

    /// As [`Card::photos`], put together as the canvas.
    pub fn photo(&mut self) -> Photo {
        let photos = self.photos();
        photo::canvas(&self.settings, &photos)
    }
}
