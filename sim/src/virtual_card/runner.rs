//! The virtual card's own thread: feed the gateware, expose one cycle, publish the view, repeat.

use std::time::{Duration, Instant};

use anyhow::Result;
use glow75_protocol::control::{Action, Request};
use glow75_protocol::{IDLE_AFTER_MS, record};
use image::RgbImage;

use super::exposure::Exposure;
use super::role::Ports;
use super::{Options, Shared, View, flash_file};
use crate::net::Datagram;
use crate::{Card, Cells, Flash, FlashChip, Gateware};

/// The simulated time between two looks at the backlog.
const SLICE: Duration = Duration::from_micros(20);
/// From the last pixel to the idle screen, by the card's timers, and a little early.
const IDLE_AFTER: Duration = Duration::from_millis(IDLE_AFTER_MS as u64 - 10);
/// From the last pixel to the repeat that keeps the idle screen away, by the card's timers.
const REPEAT_AFTER: Duration = Duration::from_millis(IDLE_AFTER_MS as u64 - 1000);

struct Runner<'a> {
    shared: &'a Shared,
    options: &'a Options,
    card: Card,
    cells_in_file: Cells,
    /// When the last pixel reached the card, until the idle screen is due.
    pixels_at: Option<Duration>,
    idle_is_due: bool,
}

pub(super) fn run(
    shared: &Shared,
    options: &Options,
    mut watcher: impl FnMut(&View) -> Result<()>,
) -> Result<()> {
    let id = crc32fast::hash(options.attachment.to_string().as_bytes());
    let mut flash = Flash::new(FlashChip::Winbond(u64::from(id).to_be_bytes()));
    if let Some(path) = &options.flash_file {
        flash.cells = flash_file::load(path)?;
    }
    let cells_in_file = flash.cells.clone();
    let gateware = Gateware::FastTick(options.profile);
    gateware.prepare()?;
    let card = Card::with_flash(gateware, flash);
    let mut runner = Runner {
        shared,
        options,
        card,
        cells_in_file,
        pixels_at: None,
        idle_is_due: false,
    };
    runner.announce()?;
    while shared.state().ended.is_none() {
        if let Some(view) = runner.expose()? {
            watcher(&view)?;
            shared
                .update(|state| (state.canvas, state.exposing_pixels) = (Some(view.canvas), false));
        }
    }
    Ok(())
}

impl Runner<'_> {
    /// Gives no view if something that may change the light cuts the exposure short.
    fn expose(&mut self) -> Result<Option<View>> {
        let mut state = self.shared.state();
        let last_picture = state.backlog.last_to_take();
        let frames = state.backlog.take_pictures();
        state.exposing_pixels |= !frames.is_empty();
        let is_new_picture = state.exposing_pixels;
        drop(state);

        self.deliver(&frames)?;
        self.card.hand_over();
        let canvas = self.gather_light(is_new_picture, &last_picture)?;
        Ok(canvas.map(|canvas| View {
            canvas,
            is_new_picture,
            skipped_pictures: self.shared.state().backlog.skipped_pictures,
        }))
    }

    /// The card's quick timers can make a cycle outlast the idle time. `picture` is then repeated.
    fn gather_light(
        &mut self,
        is_new_picture: bool,
        picture: &[Vec<u8>],
    ) -> Result<Option<RgbImage>> {
        // The idle time counts from a show, which has itself waited for a cycle's end.
        let waits = 1 + u32::from(std::mem::take(&mut self.idle_is_due));
        let mut exposure = Exposure::new(&self.card, waits);
        while !self.is_interrupted(is_new_picture)? {
            if !picture.is_empty() && self.has_had_no_pixels_for(REPEAT_AFTER) {
                self.send(picture);
                self.pixels_at = Some(self.card.board.now());
            }
            let started = Instant::now();
            let canvas = self.serve(|card| exposure.advance(card, SLICE))??;
            if self.has_had_no_pixels_for(IDLE_AFTER) {
                (self.pixels_at, self.idle_is_due) = (None, true);
                break;
            }
            if canvas.is_some() {
                return Ok(canvas);
            }
            if !is_new_picture && !self.card.board.flash().is_in_use() {
                self.keep_pace(started);
            }
        }
        Ok(None)
    }

    /// By a change, which is carried out, by a picture that ends a wait, or by the card's end.
    fn is_interrupted(&mut self, is_new_picture: bool) -> Result<bool> {
        let mut state = self.shared.state();
        let had_pixels = state.backlog.has_pixels();
        let change = state.backlog.take_change();
        state.exposing_pixels |= had_pixels && !state.backlog.has_pixels();
        let is_outdated = !is_new_picture && state.backlog.has_pictures();
        let is_ended = state.ended.is_some();
        drop(state);
        let Some([pixels @ .., request]) = change.as_deref() else {
            return Ok(is_outdated || is_ended);
        };
        self.deliver(pixels)?;
        self.carry_out(request)?;
        Ok(true)
    }

    /// Runs until `pixels` have crossed the wire.
    fn deliver(&mut self, pixels: &[Vec<u8>]) -> Result<()> {
        if pixels.is_empty() {
            return Ok(());
        }
        self.send(pixels);
        while self.card.board.is_sending() {
            self.serve(|card| card.board.run(SLICE))?;
        }
        self.pixels_at = Some(self.card.board.now());
        Ok(())
    }

    fn has_had_no_pixels_for(&self, by_its_timers: Duration) -> bool {
        let board = &self.card.board;
        let time = by_its_timers / board.gateware().speed_up();
        self.pixels_at.is_some_and(|at| board.now() >= at + time)
    }

    fn send(&mut self, frames: &[Vec<u8>]) {
        frames.iter().for_each(|frame| self.card.board.send(frame));
    }

    /// Lets `run` pass some time, in which the card answers questions.
    fn serve<T>(&mut self, run: impl FnOnce(&mut Card) -> T) -> Result<T> {
        let others = self.shared.state().backlog.take_others();
        self.send(&others);
        let outcome = run(&mut self.card);
        self.pass_on()?;
        Ok(outcome)
    }

    /// Keeps the card's timers from outrunning the wall clock, so that real peers can answer it.
    fn keep_pace(&self, slice_started: Instant) {
        let by_its_timers = SLICE * self.card.board.gateware().speed_up();
        std::thread::sleep(by_its_timers.saturating_sub(slice_started.elapsed()));
    }

    /// The reply is held back until the sockets suit the new settings.
    fn carry_out(&mut self, request: &[u8]) -> Result<()> {
        let parsed = Datagram::parse(request).and_then(|udp| Request::parse(&udp.payload));
        if let Some(Action::WriteSettings(writes)) = parsed.map(|request| request.action) {
            self.card.prepare_for(&writes);
        }
        self.card.board.send(request);
        self.card.rediscover();
        self.announce()?;
        self.pass_on()
    }

    fn announce(&mut self) -> Result<()> {
        let ports = Ports::of(self.card.settings());
        self.shared.cable.follow(self.card.station, ports)?;
        self.shared.update(|state| state.ports = Some(ports));
        Ok(())
    }

    /// The file is written first, so that it holds a save before any reply reports that save.
    fn pass_on(&mut self) -> Result<()> {
        let cells = &self.card.board.flash().cells.within(record::AREA);
        if let Some(path) = self
            .options
            .flash_file
            .as_ref()
            .filter(|_| *cells != self.cells_in_file)
        {
            flash_file::store(path, cells)?;
            self.cells_in_file = cells.clone();
        }
        [
            self.card.take_frames(),
            self.card.take_announcements(),
            self.card.take_reports(),
        ]
        .iter()
        .flatten()
        .for_each(|frame| self.shared.cable.transmit(frame));
        Ok(())
    }
}
