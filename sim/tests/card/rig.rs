//! Cards that are quick to photograph, and assertions about their light and their counters.

use std::time::Duration;

use glow75_gateware::signals::SdramPins;
use glow75_protocol::Profile;
use glow75_protocol::control::{Counter, CounterGroup, Status};
use glow75_sim::sdram::{Command, SdramInputs};
use glow75_sim::{Card, Gateware, figures, net, photo};
use image::{Rgb, RgbImage};

pub(crate) use crate::PROFILE;
use crate::wire;

/// The shortest scan in which an LED's light, counted in shortest pulses, is its pixel's value.
pub const QUICK_SCAN: &[(&str, &str)] = &[
    ("timing.depth", "8"),
    ("timing.spread", "3"),
    ("timing.pulse_ns", "32"),
    ("timing.dark_before_ns", "48"),
    ("timing.dark_after_ns", "48"),
    ("light.curve", "linear"),
    ("idle", "last-picture"),
    ("show.when", "at-once"),
];

pub const fn micros(count: u64) -> Duration {
    Duration::from_micros(count)
}

pub const fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

/// A card with the quick scan, and its profile's own panels.
pub fn quick(profile: Profile) -> Card {
    let mut card = Card::power_up(Gateware::FastTick(profile));
    card.set(QUICK_SCAN);
    card
}

/// A card with the quick scan, whose canvas is its ports' panels in rows of `across`.
pub fn tiled(profile: Profile, panel_px: (u32, u32), across: u32) -> Card {
    let mut card = quick(profile);
    card.tile(panel_px, across);
    card
}

/// The default timing on four rows of 64 columns, whose cycle is an eighth of the cube's.
pub fn strip(profile: Profile) -> Card {
    let mut card = Card::power_up(Gateware::FastTick(profile));
    card.tile((64, 8), 2);
    card.set(&[("idle", "last-picture")]);
    card
}

/// A canvas of 64x64, on eight panels of 32x16 or on four of 32x32.
pub fn small_wall() -> Card {
    let ports = PROFILE.connectors().len() as u32;
    tiled(PROFILE, (32, 128 / ports), 2)
}

/// The same, showing noise that no sender has left any state behind.
pub fn painted_wall() -> (Card, RgbImage) {
    let mut card = small_wall();
    let picture = paint(&mut card);
    (card, picture)
}

/// Shows noise by the Colorlight protocol, and returns it.
pub fn paint(card: &mut Card) -> RgbImage {
    let picture = noise(card, 0);
    send_all(card, &wire::colorlight_rows(&picture));
    card.board.send(&wire::colorlight_display(None));
    card.settle();
    picture
}

/// A random picture of the canvas's size, in colours that the profile stores whole.
pub fn noise(card: &Card, seed: u64) -> RgbImage {
    let (mut random, profile) = (fastrand::Rng::with_seed(seed), card.settings().profile());
    figures::picture(card, |_| [(); 3].map(|()| stored(profile, random.u8(..))))
}

pub fn flat(card: &Card, colour: [u8; 3]) -> RgbImage {
    figures::picture(card, |_| colour)
}

/// What is left of a value in a profile's memory, widened to eight bits again.
pub fn stored(profile: Profile, value: u8) -> u8 {
    if profile == Profile::Cube {
        value & 0xFC | value >> 6
    } else {
        value
    }
}

pub fn send_all(card: &mut Card, frames: &[Vec<u8>]) {
    frames.iter().for_each(|frame| card.board.send(frame));
}

/// The canvas's light under the quick scan, as pixel values.
pub fn seen(card: &mut Card) -> RgbImage {
    let (photo, unit_ns) = (card.photo(), photo::unit_ns(card.settings()));
    let self_pwm_white = card
        .self_pwm_frame()
        .map(|_| photo::white_ns(card.settings()));
    let value = |lit_ns: u32| {
        if let Some(white_ns) = self_pwm_white {
            let value = 255.0 * f64::from(lit_ns) / f64::from(white_ns);
            assert!((value - value.round()).abs() < 0.1, "{value} is no value");
            return value.round() as u8;
        }
        assert_eq!(
            lit_ns % unit_ns,
            0,
            "{lit_ns} ns is not a whole number of pulses"
        );
        u8::try_from(lit_ns / unit_ns).expect("no more light than white's")
    };
    RgbImage::from_fn(photo.width(), photo.height(), |x, y| {
        Rgb(photo[(x, y)].0.map(value))
    })
}

#[track_caller]
pub fn assert_shows(card: &mut Card, expected: &RgbImage) {
    assert_same(&seen(card), expected, "the light");
}

/// Names the first wrong pixel, where `assert_eq` would print both pictures.
#[track_caller]
pub fn assert_same(found: &RgbImage, expected: &RgbImage, what: &str) {
    assert_eq!(found.dimensions(), expected.dimensions(), "{what}");
    let mut wrong = found
        .enumerate_pixels()
        .filter(|&(x, y, pixel)| *pixel != expected[(x, y)]);
    if let Some((x, y, Rgb(pixel))) = wrong.next() {
        let (wanted, others) = (expected[(x, y)].0, wrong.count());
        panic!("{what}: ({x}, {y}) is {pixel:?}, not {wanted:?}, and {others} more are wrong");
    }
}

/// The counters that `action` raises, and by how much. The status requests are left out.
pub fn counted(card: &mut Card, action: impl FnOnce(&mut Card)) -> Vec<(Counter, u32)> {
    let before = card.status();
    action(card);
    card.deliver();
    let after = card.status();
    assert_adds_up(&after);
    let rise = |&counter: &Counter| {
        let rise = after.count(counter) - before.count(counter);
        (counter, rise - u32::from(counter == Counter::Control))
    };
    let fates = Counter::ALL
        .iter()
        .filter(|counter| counter.group() != CounterGroup::Total);
    fates.map(rise).filter(|&(_, rise)| rise > 0).collect()
}

#[track_caller]
pub fn assert_adds_up(status: &Status) {
    let fates = status.total(CounterGroup::Used) + status.total(CounterGroup::Dropped);
    assert_eq!(
        status.count(Counter::Received),
        fates + u32::from(status.waiting),
        "{status:?}"
    );
}

/// Queues an echo request, whose `body` starts with its identifier and sequence number.
pub fn send_ping(card: &mut Card, body: &[u8]) {
    let frames = net::ip_frames(card.host, card.station, net::ICMP, 1, &net::icmp(8, body));
    send_all(card, &frames);
}

#[track_caller]
pub fn assert_echoed(card: &mut Card, body: &[u8]) {
    let echo = card.wait_for(millis(2), |frame| {
        net::ip_payload(frame, net::ICMP).map(|(from, to, message)| (from, to, message.to_vec()))
    });
    assert_eq!(echo, Some((card.station, card.host, net::icmp(0, body))));
}

/// A wall with its default settings.
pub fn new_card() -> Card {
    Card::power_up(Gateware::FastTick(Profile::Wall))
}

/// What the SDRAM's pads make of the design's signals.
pub fn at_the_chip(pins: SdramPins) -> SdramInputs {
    let asserted = u8::from(pins.ras) << 2 | u8::from(pins.cas) << 1 | u8::from(pins.we);
    let mut inputs = SdramInputs::default();
    (inputs.command, inputs.bank) = (Command::of(!asserted), pins.bank);
    inputs.address = pins.address.to_u16();
    inputs.data = pins.drive.then(|| pins.data.to_u32());
    inputs
}
