//! The scan between a canvas and a plain panel, for its tests. One port keeps them quick.

use std::collections::VecDeque;

use glow75_protocol::Profile;
use glow75_protocol::settings::{Settings, table};
use rust_hdl::prelude::*;

use super::Scan;
use crate::kit::bench::{cycle, settings_writes};
use crate::signals::{Colour, HubPins, Screen, View};

/// A profile's defaults with changes, written as `name=value name=value`.
pub fn settings(profile: Profile, changes: &str) -> Settings {
    let mut settings = Settings::defaults(profile);
    for change in changes.split_whitespace() {
        let (name, value) = change.split_once('=').unwrap();
        settings.set(table::named(name).unwrap(), value).unwrap();
    }
    settings.check().unwrap();
    settings
}

/// Loads settings into a block's `settings` input.
macro_rules! load {
    ($block:expr, $settings:expr) => {
        for write in $crate::kit::bench::settings_writes(&$settings) {
            $block.settings.next = write;
            $crate::kit::bench::cycle!($block);
        }
    };
}
pub(super) use load;

/// A picture with no curve and no dimming.
pub fn linear_view() -> View {
    View {
        screen: Screen::Picture,
        gamma: false,
        red: 4095.into(),
        green: 4095.into(),
        blue: 4095.into(),
    }
}

/// One stretch of light, or one latch.
#[derive(Clone, Debug)]
pub struct Event {
    pub at: usize,
    /// A pulse's cycles, or the clocks under a latch.
    pub length: usize,
    pub row: usize,
    /// The data lines at each clock.
    pub line: Vec<u8>,
}

pub struct Bench {
    pub scan: Scan,
    /// What the port's memory holds at a place.
    pub picture: fn(usize) -> [u8; 3],
    pub pulses: Vec<Event>,
    pub latches: Vec<Event>,
    pub now: usize,
    fetched: VecDeque<[u8; 3]>,
    shifted: Vec<u8>,
    before: HubPins,
}

impl Bench {
    pub fn new(settings: &Settings, picture: fn(usize) -> [u8; 3]) -> Self {
        let mut bench = Self {
            scan: Scan::with_connectors(settings.profile(), &[3]),
            picture,
            pulses: Vec::new(),
            latches: Vec::new(),
            now: 0,
            fetched: [[0; 3]; 3].into(),
            shifted: Vec::new(),
            before: HubPins::default(),
        };
        bench.scan.view.next = linear_view();
        bench.commit(settings);
        bench.scan.run.next = true;
        bench
    }

    /// Changes the settings as their keeper does, with a restart.
    pub fn commit(&mut self, settings: &Settings) {
        self.darken();
        self.scan.restart.next = true;
        for write in settings_writes(settings) {
            self.scan.settings.next = write;
            self.step();
        }
        self.scan.restart.next = false;
        self.resume();
    }

    /// Returns the cycles that the scan took to stop.
    pub fn pause(&mut self) -> usize {
        self.scan.pause.next = true;
        self.run_until(|bench| bench.scan.paused.val())
    }

    /// Pauses until the light is out, and forgets the pulses so far.
    pub fn darken(&mut self) {
        self.pause();
        self.run_until(|bench| bench.scan.dark.val());
        self.pulses.clear();
    }

    pub fn resume(&mut self) {
        self.scan.pause.next = false;
        self.step();
    }

    pub fn run_until(&mut self, done: impl Fn(&Self) -> bool) -> usize {
        let stops = |_: &usize| {
            self.step();
            done(self)
        };
        (1..50_000).find(stops).expect("the scan stands still")
    }

    pub fn step(&mut self) {
        let [red, green, blue] = self.fetched.pop_front().unwrap().map(u8::to_bits);
        // A paused scan does not have the memory, and would read something else.
        let pixel = (self.picture)(self.scan.place.val().index());
        let flip = if self.scan.paused.val() { 0xFF } else { 0 };
        self.fetched.push_back(pixel.map(|value| value ^ flip));
        self.scan.pixels[0].next = Colour { red, green, blue };
        cycle!(self.scan);
        self.now += 1;
        self.watch(self.scan.pins.val());
    }

    fn watch(&mut self, pins: HubPins) {
        let before = std::mem::replace(&mut self.before, pins);
        let clocked = pins.clock_second && !before.clock_second;
        if clocked {
            self.shifted.push(self.scan.data[0].val().to_u8());
        }
        let event = |line| Event {
            at: self.now,
            length: 0,
            row: pins.row.index(),
            line,
        };
        if pins.latch && !before.latch {
            self.latches.push(event(Vec::new()));
        }
        if let Some(latch) = self.latches.last_mut() {
            latch.length += usize::from(pins.latch && clocked);
            if before.latch && !pins.latch {
                latch.line = std::mem::take(&mut self.shifted);
            }
            if pins.lit && !before.lit {
                self.pulses.push(event(latch.line.clone()));
            }
        }
        if pins.lit {
            assert!(!pins.latch && pins.row == before.row, "a change while lit");
            assert!(!self.scan.dark.val(), "light while dark");
            self.pulses.last_mut().unwrap().length += 1;
        }
    }

    /// The next `count` pulses, once they are over.
    pub fn take_pulses(&mut self, count: usize) -> Vec<Event> {
        self.run_until(|bench| bench.pulses.len() > count);
        self.pulses.drain(..count).collect()
    }
}
