//! The panels on one connector, and the light that they give.

use std::time::Duration;

use super::Panel;
use super::drivers::Drivers;
use super::rows::Rows;
use crate::fpga::Hub75;
use crate::photo::Photo;

/// A stretch of time for which a chain's outputs were on and nothing changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pulse {
    /// When it began.
    pub start: Duration,
    /// How long it lasted.
    pub length: Duration,
    /// A bit for each row switch that was closed.
    pub rows: u32,
    /// Whether any LED on the R, on the G and on the B lines was lit.
    pub colours: [bool; 3],
}

pub(crate) struct Chain {
    panel: Panel,
    drivers: Drivers,
    rows: Rows,
    /// Nanoseconds lit, by row switch, then position, then data line.
    lit_ns: Vec<[u32; 6]>,
    counted_to: Duration,
    pub pulses: Option<Vec<Pulse>>,
}

impl Chain {
    pub fn new(panel: Panel, length: u32, now: Duration) -> Self {
        let positions = (panel.positions() * length) as usize;
        Self {
            panel,
            drivers: Drivers::new(panel.driver, positions),
            rows: Rows::new(panel.rows, panel.row_switches()),
            lit_ns: vec![[0; 6]; positions * panel.row_switches() as usize],
            counted_to: now,
            pulses: None,
        }
    }

    pub fn registers(&self) -> [u16; 3] {
        self.drivers.registers()
    }

    pub fn drive(&mut self, connector: usize, before: Hub75, pins: Hub75, now: Duration) {
        if pins.latch() || pins.control_differs(before) {
            self.count_light(before, now);
            self.rows.drive(pins.address());
        }
        if pins.clock() && !before.clock() {
            self.drivers
                .clock_rises(before.lines(connector), before.latch());
        }
        match (before.latch(), pins.latch()) {
            (false, true) => self.drivers.latch_rises(),
            (true, false) => self.drivers.latch_falls(),
            _ => {}
        }
        if pins.lit() && !before.lit() {
            self.drivers.output_enable_falls();
        }
    }

    /// The light since the last photo, seen from the front with the input on the right.
    pub fn take_photo(&mut self, pins: Hub75, now: Duration) -> Photo {
        self.count_light(pins, now);
        let (panel, positions) = (self.panel, self.drivers.outputs.len() as u32);
        let mut photo = Photo::new(positions / panel.band_count(), panel.height_px);
        for (index, lines) in (0..).zip(&mut self.lit_ns) {
            let (row, position) = (index / positions, index % positions);
            let (x, y) = panel.led(position % panel.positions(), row);
            let x = x + position / panel.positions() * panel.width_px;
            for (line, lit_ns) in std::mem::take(lines).into_iter().enumerate() {
                let y = if line < 3 { y } else { y + panel.height_px / 2 };
                photo[(x, y)][panel.colours[line % 3]] = lit_ns;
            }
        }
        photo
    }

    fn count_light(&mut self, pins: Hub75, now: Duration) {
        let start = std::mem::replace(&mut self.counted_to, now);
        if !pins.lit() || start == now {
            return;
        }
        let (rows, outputs) = (self.rows.selected(), &self.drivers.outputs);
        let length_ns = (now - start).as_nanos() as u32;
        for (row, leds) in self.lit_ns.chunks_mut(outputs.len()).enumerate() {
            if rows >> row & 1 == 0 {
                continue;
            }
            for (leds, &lines) in leds.iter_mut().zip(outputs) {
                for (line, lit_ns) in leds.iter_mut().enumerate() {
                    *lit_ns = lit_ns.saturating_add(length_ns * u32::from(lines >> line & 1));
                }
            }
        }
        if let Some(pulses) = &mut self.pulses {
            let lines = outputs.iter().fold(0, |any, lines| any | lines);
            let colours = [0, 1, 2].map(|colour| lines & 0b001_001 << colour != 0);
            pulses.push(Pulse {
                start,
                length: now - start,
                rows,
                colours,
            });
        }
    }
}
