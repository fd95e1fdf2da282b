//! Gathers the light of exactly one cycle of the scan.
//!
//! The cycle is counted in rows at the pins. Its time varies: the scan stands still while driver
//! chips are set up, and for each show and each change of settings.

use std::time::Duration;

use anyhow::{Result, ensure};
use glow75_protocol::light;
use glow75_protocol::settings::table;
use image::RgbImage;

use crate::{Card, photo};

/// A restarted scan begins with a dark pass, and new panels' row registers take one to clear.
const LEAD_IN_PASSES: u32 = 2;
/// Far longer than the scan ever stands still, or takes to come round to setting up a chip.
const PATIENCE: Duration = Duration::from_millis(100);

/// A wall renders the picture that it holds, and after the next cycle's end perhaps one that waited.
const RENDERS: u32 = 2;
/// A picture that has to be repeated can keep a large wall rendering for good.
const LONGEST_RENDER: Duration = Duration::from_millis(70);

pub(super) struct Exposure {
    started: Duration,
    renders_left: u32,
    whole_lead_in_rows: u32,
    lead_in_rows: u32,
    rows: u32,
    deadline: Duration,
}

impl Exposure {
    /// `waits`: how often the card may wait for a cycle's end before its light has changed.
    pub fn new(card: &Card, waits: u32) -> Self {
        let settings = card.settings();
        let [scan, depth, spread] = [table::PANEL_SCAN, table::DEPTH, table::SPREAD]
            .map(|setting| settings.number(&setting));
        let cycle = photo::cycle(settings);
        let frame = card.self_pwm_frame().unwrap_or_default();
        let (passes, waited_passes) = if frame.is_zero() {
            let passes = light::schedule(depth, spread).len() as u32;
            (
                passes,
                u32::from(card.waits_for_cycle_end()) * waits * passes,
            )
        } else {
            // Each change waits for the frame under way, and then has its own.
            let frame_passes = frame
                .div_duration_f64(cycle / photo::SELF_PWM_PASSES)
                .ceil() as u32;
            (photo::SELF_PWM_PASSES, (1 + waits) * frame_passes)
        };
        let (rows, lead_in_rows) = (passes * scan, (LEAD_IN_PASSES + waited_passes) * scan);
        let renders = RENDERS * u32::from(settings.profile().uses_sdram());
        let cycles = 4 + waits * (1 + renders);
        Self {
            started: card.board.now(),
            renders_left: renders,
            whole_lead_in_rows: lead_in_rows,
            lead_in_rows,
            rows,
            deadline: card.board.now()
                + cycles * (cycle + 2 * frame)
                + 2 * card.self_pwm_start().unwrap_or_default()
                + renders * LONGEST_RENDER
                + PATIENCE,
        }
    }

    /// Runs the card for at most `time`, and gives the canvas once the cycle is whole.
    pub fn advance(&mut self, card: &mut Card, time: Duration) -> Result<Option<RgbImage>> {
        ensure!(
            card.board.now() < self.deadline,
            "the gateware has stopped scanning its panels"
        );
        if awaits_set_up(card) {
            card.board.run(time);
        } else if self.lead_in_rows > 0 && self.renders_left > 0 && card.is_rendering(self.started)
        {
            card.board.run(time);
            self.lead_in_rows = self.whole_lead_in_rows;
            if !card.is_rendering(self.started) || card.board.now() > self.started + LONGEST_RENDER
            {
                self.renders_left -= 1;
            }
        } else if self.lead_in_rows > 0 {
            self.lead_in_rows -= card.run_rows(self.lead_in_rows, time);
            if self.lead_in_rows == 0 {
                card.board.take_photos();
            }
        } else {
            self.rows -= card.run_rows(self.rows, time);
        }
        Ok((self.rows == 0).then(|| develop(card)))
    }
}

/// Panels that are swapped after the settings that call for them may have missed their words.
fn awaits_set_up(card: &mut Card) -> bool {
    let connectors = card.settings().profile().connectors();
    connectors
        .iter()
        .any(|number| !card.board.is_set_up(number - 1))
}

fn develop(card: &mut Card) -> RgbImage {
    let (photos, settings) = (card.board.take_photos(), card.settings());
    photo::lightness(&photo::canvas(settings, &photos), photo::white_ns(settings))
}
