//! The virtual card's own thread: feed the gateware, expose one cycle, publish the view, repeat.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::role::Ports;
use super::{Options, Shared, View, flash_file};
use crate::{Card, Cells, Flash, FlashChip, Gateware, photo};

/// The simulated time between two looks at the backlog.
const SLICE: Duration = Duration::from_micros(20);

struct Runner<'a> {
    shared: &'a Shared,
    options: &'a Options,
    card: Card,
    cells_in_file: Cells,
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
    /// Gives no view if a change or the card's end cuts the exposure short, or a picture ends a wait.
    fn expose(&mut self) -> Result<Option<View>> {
        let mut state = self.shared.state();
        let frames = state.backlog.take_pictures();
        state.exposing_pixels |= !frames.is_empty();
        let is_new_picture = state.exposing_pixels;
        drop(state);

        frames.iter().for_each(|frame| self.card.board.send(frame));
        while self.card.board.is_sending() {
            self.serve(SLICE, false)?;
        }
        self.card.settle();
        self.card.board.take_photos();
        let end = self.card.board.now() + photo::cycle(self.card.settings());
        while let Some(left) = end
            .checked_sub(self.card.board.now())
            .filter(|left| !left.is_zero())
        {
            let mut state = self.shared.state();
            let had_pixels = state.backlog.has_pixels();
            let change = state.backlog.take_change();
            state.exposing_pixels |= had_pixels && !state.backlog.has_pixels();
            let is_outdated = !is_new_picture && state.backlog.has_pictures();
            let is_ended = state.ended.is_some();
            drop(state);
            if let Some(frames) = change {
                self.carry_out(&frames)?;
                return Ok(None);
            }
            if is_outdated || is_ended {
                return Ok(None);
            }
            self.serve(left.min(SLICE), !is_new_picture)?;
        }
        let (photos, settings) = (self.card.board.take_photos(), self.card.settings());
        let canvas = photo::lightness(&photo::canvas(settings, &photos), photo::white_ns(settings));
        let skipped_pictures = self.shared.state().backlog.skipped_pictures;
        Ok(Some(View {
            canvas,
            is_new_picture,
            skipped_pictures,
        }))
    }

    /// Lets `time` pass while the card answers questions. When `paced`, the card's timers run no
    /// faster than the wall clock, so that real peers have time to answer it.
    fn serve(&mut self, time: Duration, paced: bool) -> Result<()> {
        let started = Instant::now();
        let others = self.shared.state().backlog.take_others();
        others.iter().for_each(|frame| self.card.board.send(frame));
        self.card.board.run(time);
        self.pass_on()?;
        if paced {
            let by_its_timers = time * self.card.board.gateware().speed_up();
            std::thread::sleep(by_its_timers.saturating_sub(started.elapsed()));
        }
        Ok(())
    }

    /// The reply is held back until the sockets suit the new settings.
    fn carry_out(&mut self, frames: &[Vec<u8>]) -> Result<()> {
        frames.iter().for_each(|frame| self.card.board.send(frame));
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
        let cells = &self.card.board.flash().cells;
        if let Some(path) = self
            .options
            .flash_file
            .as_ref()
            .filter(|_| *cells != self.cells_in_file)
        {
            flash_file::store(path, cells)?;
            self.cells_in_file = cells.clone();
        }
        self.card
            .take_frames()
            .iter()
            .for_each(|frame| self.shared.cable.transmit(frame));
        Ok(())
    }
}
