//! Sends each picture to all cards of a layout, and shows it on all together.

use std::{
    net::Ipv4Addr,
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};

use super::{
    Sink,
    connect::connect,
    output::{Burst, Output},
    watch,
};
use crate::{
    Layout, MAX_FRAME_PIXELS, Picture, Size, Stage,
    control::{Card, DEFAULT_TIMEOUT},
};

/// One card or many, as a sink. It allocates nothing after its first picture.
///
/// A card that goes away is reported through `log`, and shows pictures again as soon as it is back.
pub struct Wall {
    stage: Stage,
    outputs: Vec<Output>,
    /// The cards on IP, and whether each is known to answer control requests.
    controls: Vec<(Ipv4Addr, bool)>,
    timeout: Duration,
    burst: Burst,
    has_sent: bool,
}

impl Wall {
    /// Only cards whose size the layout leaves open need to answer.
    pub fn connect(layout: &Layout) -> Result<Self> {
        Self::connect_within(layout, DEFAULT_TIMEOUT)
    }

    /// As [`Wall::connect`], with the time that each card has to answer a request.
    pub fn connect_within(layout: &Layout, timeout: Duration) -> Result<Self> {
        ensure!(!layout.cards.is_empty(), "the layout has no cards");
        let is_alone = layout.cards.len() == 1;
        let mut known = layout.clone();
        let (mut outputs, mut controls, mut watched, mut panel) =
            (Vec::new(), Vec::new(), Vec::new(), None);
        for card in &mut known.cards {
            let found = connect(card, is_alone, timeout)?;
            let answers = found.panel.is_some();
            (card.width, card.height) = (
                Some(found.size.width as u16),
                Some(found.size.height as u16),
            );
            controls.extend(found.ip.map(|ip| (ip, answers)));
            watched.extend(
                found
                    .ip
                    .filter(|_| answers || !is_alone)
                    .map(|ip| (ip, Arc::downgrade(&found.output.health))),
            );
            panel = panel.or(found.panel);
            outputs.push(found.output);
        }
        let flat = Stage::flat(known.size().unwrap_or_default().within(MAX_FRAME_PIXELS)?);
        let panel = panel
            .filter(|panel| panel.pixels() > 0)
            .unwrap_or(flat.panel);
        let stage = Stage { panel, ..flat }.with_panels(&layout.panels)?;
        if !watched.is_empty() {
            watch::spawn(watched)?;
        }
        Ok(Self {
            stage,
            outputs,
            controls,
            timeout,
            burst: Burst::default(),
            has_sent: false,
        })
    }

    /// The shape to make pictures for.
    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    /// Serves the cards in turn, so that each one's pause is time for the others.
    fn send_pixels(&mut self, picture: &Picture) {
        while let Some(first_due) = self.outputs.iter().filter_map(Output::pixels_due).min() {
            sleep_until(first_due);
            for output in &mut self.outputs {
                while output.pixels_due().is_some_and(|due| due <= Instant::now()) {
                    output.send_pixels(picture, &mut self.burst);
                }
            }
        }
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
        self.send_pixels(picture);
        if let Some(all_ready) = self.outputs.iter().filter_map(Output::show_due).max() {
            sleep_until(all_ready);
        }
        let last = self.outputs.len() - 1;
        for (n, output) in self.outputs.iter_mut().enumerate() {
            let outcome = output.show(picture, &mut self.burst);
            self.has_sent |= outcome.is_ok();
            if n == last && !self.has_sent {
                return outcome.with_context(|| format!("cannot send to {}", output.health.name));
            }
            output.health.note_sending(outcome);
        }
        Ok(())
    }

    /// Cards that have never answered get a moment only, and no complaint: they may be of another make.
    fn keep(&mut self) -> Result<()> {
        let timeout = self.timeout;
        let keep = move |&(ip, answers): &(Ipv4Addr, bool)| {
            let kept = Card::at(ip)?
                .timeout(if answers { timeout } else { timeout / 8 })
                .keep();
            if answers { kept } else { Ok(()) }
        };
        thread::scope(|scope| {
            let requests: Vec<_> = self
                .controls
                .iter()
                .map(|card| scope.spawn(move || keep(card)))
                .collect();
            requests
                .into_iter()
                .try_for_each(|request| request.join().expect("a request does not panic"))
        })
    }
}

fn sleep_until(time: Instant) {
    if let Some(left) = time.checked_duration_since(Instant::now()) {
        thread::sleep(left);
    }
}
