//! The scan's figures, measured at the pins.

use std::collections::BTreeSet;
use std::time::Duration;

use glow75_protocol::settings::table;
use image::{Rgb, RgbImage};

use crate::{Card, Pulse, Timing, photo};

/// The middle code of six bits, widened to eight.
const MID_GREY: u8 = 130;

/// What a card's scan achieves with its present settings.
#[derive(Clone, Debug)]
pub struct Figures {
    /// The bits that it takes to count white's light in shortest pulses.
    pub depth_bits: f64,
    /// One over the longest time for which an LED of a white picture is dark.
    pub white_refresh_hz: f64,
    /// The same for mid grey.
    pub grey_refresh_hz: f64,
    /// How often the pattern of pulses repeats.
    pub cycle_hz: f64,
    /// The share of the time in which some row of a white picture is lit.
    pub lit_share: f64,
    /// The HUB75 lines' timing.
    pub timing: Timing,
}

/// Shows white and then mid grey, and watches the first port for a little over two cycles of each.
pub fn measure(card: &mut Card) -> Figures {
    let grey = watch_flat(card, MID_GREY);
    let white = watch_flat(card, u8::MAX);
    let timing = card.board.take_timing();
    let pulses_per_cycle = shortest_repeat(&white).expect("a still picture's light repeats");
    let cycle = white[pulses_per_cycle].start - white[0].start;
    let lit = || {
        white[..pulses_per_cycle]
            .iter()
            .filter(|pulse| pulse.colours[0])
    };
    let lit_time: Duration = lit().map(|pulse| pulse.length).sum();
    let first_row: Duration = lit()
        .filter(|pulse| pulse.rows == 1)
        .map(|pulse| pulse.length)
        .sum();
    Figures {
        depth_bits: (first_row.as_nanos() as f64 / timing.lit.min_ns as f64 + 1.0).log2(),
        white_refresh_hz: longest_dark(&white).as_secs_f64().recip(),
        grey_refresh_hz: longest_dark(&grey).as_secs_f64().recip(),
        cycle_hz: cycle.as_secs_f64().recip(),
        lit_share: lit_time.div_duration_f64(cycle),
        timing,
    }
}

/// A picture of the card's canvas in which `colour` gives each pixel, by its index.
pub fn picture(card: &Card, mut colour: impl FnMut(u32) -> [u8; 3]) -> RgbImage {
    let [width, height] =
        [table::CANVAS_WIDTH, table::CANVAS_HEIGHT].map(|side| card.settings().number(&side));
    RgbImage::from_fn(width, height, |x, y| Rgb(colour(y * width + x)))
}

/// The nanoseconds of light a cycle, in red, green and blue, that each grey value from 0 to 255
/// gives. The canvas's first 256 pixels must be on panels.
pub fn ramp(card: &mut Card) -> Vec<[u32; 3]> {
    card.show(&picture(card, |index| [index as u8; 3]));
    card.photo()
        .pixels()
        .take(256)
        .map(|pixel| pixel.0)
        .collect()
}

/// How many different amounts of red light a ramp has.
pub fn distinct_levels(ramp: &[[u32; 3]]) -> usize {
    ramp.iter()
        .map(|light| light[0])
        .collect::<BTreeSet<_>>()
        .len()
}

/// The light of a grey ramp at one step of brightness.
#[derive(Clone, Copy, Debug)]
pub struct Dimmed {
    /// How far white is from its due, as a share of white at full brightness.
    pub error_of_full: f64,
    /// Whether each value gives at least the light of the one below it.
    pub never_falls: bool,
    /// Whether each value gives the same light in red, green and blue.
    pub stays_grey: bool,
    /// How many different amounts of light there are.
    pub distinct_levels: usize,
    /// The shortest pulse on OE.
    pub shortest_pulse_ns: u64,
}

/// Sets the brightness, and measures a [`ramp`].
pub fn dim(card: &mut Card, brightness: u8) -> Dimmed {
    card.set(&[("brightness", &brightness.to_string())]);
    card.board.take_timing();
    let ramp = ramp(card);
    let white = f64::from(ramp[255][0]) / f64::from(photo::white_ns(card.settings()));
    Dimmed {
        error_of_full: white - f64::from(brightness) / 127.0,
        never_falls: ramp.is_sorted(),
        stays_grey: ramp.iter().all(|&light| light == [light[0]; 3]),
        distinct_levels: distinct_levels(&ramp),
        shortest_pulse_ns: card.board.take_timing().lit.min_ns,
    }
}

/// The longest of the [`show_latencies`].
pub fn show_latency(card: &mut Card, pictures: usize) -> Duration {
    let latencies = show_latencies(card, pictures);
    latencies.into_iter().max().unwrap_or_default()
}

/// The time from the end of each push to the first new light, over some changes of colour.
/// It sets `show.when` to `at-once`.
///
/// # Panics
/// If the light of two pictures mixes, or the new comes before its push.
pub fn show_latencies(card: &mut Card, pictures: usize) -> Vec<Duration> {
    card.set(&[("show.when", "at-once")]);
    send_primary(card, 0);
    card.settle();
    let connector = card.settings().profile().connectors()[0] - 1;
    let latency = |turn| {
        send_primary(card, turn);
        let mut pushed = Duration::ZERO;
        let mut pulses = card.board.record(connector, |board| {
            board.flush();
            pushed = board.now();
            // An uneven wait lets the shows meet the scan at different points.
            let wait = Duration::from_micros(300 + 7 * turn as u64 % 60);
            board.run(wait);
            while board.now() < (board.sdram_written() + wait).min(pushed + 1000 * wait) {
                board.run(wait);
            }
        });
        pulses.retain(|pulse| pulse.colours != [false; 3]);
        let new = &pulses[pulses
            .iter()
            .take_while(|pulse| pulse.colours == primary(turn - 1))
            .count()..];
        assert!(
            new.iter().all(|pulse| pulse.colours == primary(turn)),
            "two pictures are mixed"
        );
        let first = new.first().expect("new light after the push");
        first
            .start
            .checked_sub(pushed)
            .expect("no new light before the push")
    };
    (1..=pictures).map(latency).collect()
}

/// What the first port's light does under a steady stream of pictures.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Video {
    /// The pictures that reached the light.
    pub seen: usize,
    /// The longest time from a picture's push to its light, if all did.
    pub latency: Duration,
    /// How often the first row is lit after another.
    pub passes_hz: f64,
    /// The longest time for which a row is dark.
    pub longest_dark: Duration,
    /// The share of the time in which some row is lit.
    pub lit_share: f64,
}

/// Sends whole pictures at a steady rate, each in one burst.
///
/// # Panics
/// If the light of two pictures mixes.
pub fn video(card: &mut Card, per_second: u32, pictures: usize) -> Video {
    send_primary(card, 0);
    card.settle();
    let connector = card.settings().profile().connectors()[0] - 1;
    let interval = Duration::from_secs(1) / per_second;
    let last_wait = match card.self_pwm_frame() {
        Some(frame) => 2 * frame,
        None => photo::cycle(card.settings()),
    };
    let (start, mut pulses, mut pushes) = (card.board.now(), Vec::new(), Vec::new());
    for turn in 1..=pictures as u32 {
        send_primary(card, turn as usize);
        pulses.extend(card.board.record(connector, |board| {
            board.flush();
            pushes.push(board.now());
            board.run((start + turn * interval).saturating_sub(board.now()));
        }));
    }
    pulses.extend(card.board.record(connector, |board| board.run(last_wait)));
    pulses.retain(|pulse| pulse.colours != [false; 3]);
    let is_pure = |pulse: &Pulse| (0..3).any(|turn| pulse.colours == primary(turn));
    assert!(pulses.iter().all(is_pure), "two pictures are mixed");

    let changes = pulses
        .windows(2)
        .filter(|pair| pair[0].colours != pair[1].colours);
    let shown: Vec<Duration> = changes.map(|pair| pair[1].start).collect();
    let latencies = shown
        .iter()
        .zip(pushes)
        .map(|(shown, pushed)| shown.saturating_sub(pushed));
    let begins_pass = |pair: &&[Pulse]| pair[0].rows != 1 && pair[1].rows == 1;
    let passes: Vec<Duration> = Vec::from_iter(
        pulses
            .windows(2)
            .filter(begins_pass)
            .map(|pair| pair[1].start),
    );
    let lit_time: Duration = pulses.iter().map(|pulse| pulse.length).sum();
    Video {
        seen: shown.len(),
        latency: latencies.max().unwrap_or_default(),
        passes_hz: (passes.len() - 1) as f64 / (passes[passes.len() - 1] - passes[0]).as_secs_f64(),
        longest_dark: longest_dark(&pulses),
        lit_share: lit_time.div_duration_f64(card.board.now() - start),
    }
}

/// The pictures of a [`video`] that reach the light.
pub fn pictures_seen(card: &mut Card, per_second: u32, pictures: usize) -> usize {
    video(card, per_second, pictures).seen
}

/// Red, green and blue in turn.
fn primary(turn: usize) -> [bool; 3] {
    [0, 1, 2].map(|colour| colour == turn % 3)
}

fn send_primary(card: &mut Card, turn: usize) {
    card.show(&picture(card, |_| {
        primary(turn).map(|on| 255 * u8::from(on))
    }));
}

fn watch_flat(card: &mut Card, value: u8) -> Vec<Pulse> {
    card.show(&picture(card, |_| [value; 3]));
    card.settle();
    card.board.take_timing();
    let connector = card.settings().profile().connectors()[0] - 1;
    // Two cycles and a few pulses, which on a panel of two rows is more than a fiftieth.
    let cycle = photo::cycle(card.settings());
    let time = 2 * cycle + Duration::max(cycle / 50, Duration::from_micros(50));
    let mut pulses = card.board.record(connector, |board| board.run(time));
    // The first pulse may have begun before the recording did.
    pulses.remove(0);
    pulses
}

fn shortest_repeat(pulses: &[Pulse]) -> Option<usize> {
    let steps: Vec<_> = pulses
        .windows(2)
        .map(|pair| {
            (
                pair[1].start - pair[0].start,
                pair[0].length,
                pair[0].rows,
                pair[0].colours,
            )
        })
        .collect();
    (1..=steps.len() / 2).find(|&lag| steps[lag..] == steps[..steps.len() - lag])
}

/// The longest gap between two pulses that light the same row.
fn longest_dark(pulses: &[Pulse]) -> Duration {
    let mut dark_since = [None; 32];
    let gaps = pulses
        .iter()
        .filter(|pulse| pulse.colours != [false; 3])
        .filter_map(|pulse| {
            let row = pulse.rows.trailing_zeros() as usize;
            Some(pulse.start - dark_since[row].replace(pulse.start + pulse.length)?)
        });
    gaps.max().expect("a row is lit twice")
}
