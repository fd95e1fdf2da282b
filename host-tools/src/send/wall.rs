//! Sends each picture to all cards of a layout, and shows it on all together.

use std::{
    mem,
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};

use super::{
    connect::connect,
    multicast,
    output::{Output, Shared},
    pacing::{Pacer, Station},
    step, stream,
    watch::Watch,
};
use crate::{
    Layout, MAX_FRAME_PIXELS, Picture, Sink, Size, Stage,
    control::DEFAULT_TIMEOUT,
    layout::{self, Feed},
    player,
};

/// Other makers' receivers drop a source of universes after 2.5 s, so two repeats may be lost.
const UNIVERSES_RESEND_INTERVAL: Duration = Duration::from_millis(800);

/// One card or many, as a sink. After its first picture it allocates only to follow a change.
///
/// Packets follow each card's settings and route. A card that goes away, drops frames or cannot
/// show them is reported through `log`, and so is a link that is too slow. Dropping a wall ends its
/// sACN streams.
pub struct Wall {
    stage: Stage,
    outputs: Vec<Output>,
    feeds: Vec<Feed>,
    watch: Watch,
    shared: Shared,
    has_sent: bool,
    /// The chains have changed since their doubts were looked for.
    are_chains_new: bool,
    told_doubts: Vec<String>,
    has_told_of_overload: bool,
    /// The picture, while there has been only one. No later one would mend it.
    still: Option<Picture>,
}

impl Wall {
    /// Only cards whose size the layout leaves open need to answer.
    pub fn connect(layout: &Layout) -> Result<Self> {
        Self::connect_within(layout, DEFAULT_TIMEOUT)
    }

    /// As [`Wall::connect`], with the time that the network has to come up, and each card to answer.
    pub fn connect_within(layout: &Layout, timeout: Duration) -> Result<Self> {
        Self::connect_from(layout, None, timeout)
    }

    /// As [`Wall::connect_within`], with the layout's file for the commands that it advises.
    pub(crate) fn connect_from(
        layout: &Layout,
        file: Option<&Path>,
        timeout: Duration,
    ) -> Result<Self> {
        Self::connect_as(layout, file, timeout, false)
    }

    /// As [`Wall::connect_within`], with no warning that the cards are dim.
    pub(crate) fn connect_dimmed(layout: &Layout, timeout: Duration) -> Result<Self> {
        Self::connect_as(layout, None, timeout, true)
    }

    fn connect_as(
        layout: &Layout,
        file: Option<&Path>,
        timeout: Duration,
        is_dim_on_purpose: bool,
    ) -> Result<Self> {
        ensure!(!layout.cards.is_empty(), "the layout has no cards");
        layout.check_interfaces()?;
        let feeds = layout::feeds(&layout.cards).map_err(|(_, error)| error)?;
        let (is_alone, network_due) = (layout.cards.len() == 1, Instant::now() + timeout);
        let mut known = layout.clone();
        let (mut outputs, mut observers) = (Vec::new(), Vec::new());
        for (n, card) in known.cards.iter_mut().enumerate() {
            let (output, mut observer) = connect(n, card, is_alone, network_due, timeout)?;
            observer.is_dim_on_purpose = is_dim_on_purpose;
            let size = output.health.stream.part.size;
            (card.width, card.height) = (Some(size.width as u16), Some(size.height as u16));
            outputs.push(output);
            observers.push(observer);
        }
        let flat = Stage::flat(known.size().unwrap_or_default().within(MAX_FRAME_PIXELS)?);
        let settings = (layout.cards.iter().zip(&observers))
            .filter(|(card, _)| card.size().is_none())
            .find_map(|(_, observer)| observer.settings.as_ref());
        let panel = (settings.map(stream::panel))
            .filter(|panel| panel.pixels() > 0)
            .unwrap_or(flat.panel);
        let scan = settings.map(stream::scan);
        let mut wall = Self {
            stage: Stage {
                panel,
                scan,
                ..flat
            }
            .with_panels(&layout.panels)?,
            shared: Shared::new(stations(&outputs, &feeds).collect()),
            outputs,
            feeds,
            watch: Watch::begin(observers, step::advice(layout, file), timeout)?,
            has_sent: false,
            are_chains_new: true,
            told_doubts: Vec::new(),
            has_told_of_overload: false,
            still: None,
        };
        wall.follow_news();
        for output in &wall.outputs {
            let name = &output.health.stream.name;
            output
                .check()
                .with_context(|| format!("cannot send to {name}"))?;
        }
        multicast::check_apart(&wall.outputs)?;
        Ok(wall)
    }

    /// The shape to make pictures for.
    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    /// Tells whether the packets for any card have changed.
    fn follow_news(&mut self) -> bool {
        let stations = || stations(&self.outputs, &self.feeds);
        if !self.shared.pacer.is_for(stations()) {
            self.shared.pacer = Pacer::new(stations().collect(), Instant::now());
            self.are_chains_new = true;
        }
        let changes = self.outputs.iter_mut().map(Output::follow_news);
        changes.filter(|&has_changed| has_changed).count() > 0
    }

    /// Comes after a picture, which shows what each card's takes.
    fn tell_of_chains(&mut self) {
        if !mem::take(&mut self.are_chains_new) {
            return;
        }
        let doubts = self.shared.pacer.doubts(|card| self.outputs[card].load());
        for doubt in doubts.into_iter().flatten() {
            if !self.told_doubts.contains(&doubt) {
                log::warn!("{doubt}");
                self.told_doubts.push(doubt);
            }
        }
    }

    fn unended(&mut self) -> impl Iterator<Item = &mut Output> {
        (self.outputs.iter_mut()).filter(|output| output.needs_ending())
    }

    /// Serves the cards in turn, so that each one's pause is time for the others.
    fn send_pixels(&mut self, picture: &Picture, is_meant: fn(&Output) -> bool) {
        let due =
            |output: &Output, pacer: &Pacer| output.pixels_due(pacer).filter(|_| is_meant(output));
        while let Some(first_due) = (self.outputs.iter())
            .filter_map(|output| due(output, &self.shared.pacer))
            .min()
        {
            self.shared.backlog.pace_until(first_due);
            for output in &mut self.outputs {
                while due(output, &self.shared.pacer).is_some_and(|due| due <= Instant::now()) {
                    output.send_pixels(picture, &mut self.shared);
                }
            }
        }
    }
}

fn stations(outputs: &[Output], feeds: &[Feed]) -> impl Iterator<Item = Station> {
    (outputs.iter().zip(feeds)).map(|(output, &feed)| output.health.station(feed))
}

impl Drop for Wall {
    fn drop(&mut self) {
        self.release();
    }
}

impl Sink for Wall {
    fn size(&self) -> Size {
        self.stage.size
    }

    /// Fails only if the very first picture can leave for no card: later trouble may pass.
    fn send(&mut self, picture: &Picture) -> Result<()> {
        ensure!(
            picture.size() == self.size(),
            "a picture of {} does not fit a canvas of {}",
            picture.size(),
            self.size()
        );
        self.still = (!self.has_sent).then(|| picture.clone());
        self.follow_news();
        let queues = || self.outputs.iter().filter_map(Output::queued_bytes);
        self.shared.backlog.wait_for_turn(queues);
        self.send_pixels(picture, |_| true);
        let show_due = |output: &Output| output.show_due(&self.shared.pacer);
        if let Some(all_ready) = self.outputs.iter().filter_map(show_due).max() {
            self.shared.backlog.pace_until(all_ready);
        }
        let last = self.outputs.len() - 1;
        for (n, output) in self.outputs.iter_mut().enumerate() {
            let outcome = output.show(picture, &mut self.shared);
            self.has_sent |= outcome.is_ok();
            if n == last && !self.has_sent {
                let name = &output.health.stream.name;
                return outcome.with_context(|| format!("cannot send to {name}"));
            }
            output.health.note_sending(outcome);
        }
        self.tell_of_chains();
        Ok(())
    }

    fn expect_rate(&mut self, pictures_per_second: f64) {
        let load = |card: usize| self.outputs[card].load();
        if !self.has_told_of_overload
            && let Some(warning) = self.shared.pacer.overload(pictures_per_second, load)
        {
            log::warn!("{warning}");
            self.has_told_of_overload = true;
            self.shared.backlog.note_told();
        }
    }

    /// Fails if a card says that it has not taken the picture.
    fn keep(&mut self) -> Result<()> {
        // Any sACN data after the request would undo it.
        self.release();
        self.watch.keep()?;
        if self.follow_news()
            && let Some(still) = self.still.take()
        {
            self.send(&still)?;
            self.release();
            self.watch.keep()?;
        }
        self.watch.confirm()
    }

    fn can_keep(&self) -> bool {
        !self.watch.has_foreign_controller()
    }

    fn resend_interval(&self) -> Duration {
        let has_universes = |output: &Output| output.health.stream.format.patching().is_some();
        match self.outputs.iter().any(has_universes) {
            true => UNIVERSES_RESEND_INTERVAL,
            false => player::RESEND_INTERVAL,
        }
    }

    fn release(&mut self) {
        while self.outputs.iter().any(Output::needs_ending) {
            self.unended().for_each(Output::begin_ending);
            self.send_pixels(&Picture::black(Size::default()), Output::needs_ending);
            self.unended().for_each(Output::finish_ending);
        }
    }

    fn trouble(&self) -> Option<String> {
        self.watch.trouble()
    }

    fn advice(&self) -> Option<String> {
        self.watch.advice()
    }
}
