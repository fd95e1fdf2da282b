//! A logic analyser on the HUB75 lines.

use std::time::Duration;

use crate::fpga::Hub75;

/// With more clocks under LAT, a line is a command to the driver chips and no row.
const MAX_ROW_LATCH_CLOCKS: u32 = 3;

/// The shortest and longest of some interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The shortest seen, or `u64::MAX` if there was none.
    pub min_ns: u64,
    /// The longest seen.
    pub max_ns: u64,
}

impl Default for Span {
    fn default() -> Self {
        Self {
            min_ns: u64::MAX,
            max_ns: 0,
        }
    }
}

impl Span {
    fn include(&mut self, since: Option<Duration>, now: Duration) {
        if let Some(since) = since {
            let length_ns = (now - since).as_nanos() as u64;
            self.min_ns = self.min_ns.min(length_ns);
            self.max_ns = self.max_ns.max(length_ns);
        }
    }
}

/// What the HUB75 lines did over some time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Timing {
    /// CLK high.
    pub clock_high: Span,
    /// CLK low.
    pub clock_low: Span,
    /// From a change of data or LAT to CLK's rise.
    pub setup: Span,
    /// From CLK's rise to a change of data or LAT.
    pub hold: Span,
    /// LAT high.
    pub latch: Span,
    /// OE low.
    pub lit: Span,
    /// OE high.
    pub dark: Span,
    /// From OE's rise to a change of the address lines.
    pub dark_before_address: Span,
    /// From a change of the address lines to OE's fall.
    pub dark_after_address: Span,
    /// From one change of the address lines to the next.
    pub address_phase: Span,
    /// How often the address changed, or LAT was high, with OE low.
    pub changes_while_lit: u64,
    /// Every address line that was ever high.
    pub address_lines_used: u8,
}

#[derive(Default)]
pub(super) struct Probe {
    /// The rows that have been latched since power-up.
    pub rows_latched: u64,
    /// The rows that have had a pulse on OE, which is how self-PWM chips count them.
    pub rows_pulsed: u64,
    is_new_row: bool,
    clocks_under_latch: u32,
    timing: Timing,
    clock_at: Option<Duration>,
    rise_at: Option<Duration>,
    data_at: Option<Duration>,
    latch_at: Option<Duration>,
    enable_at: Option<Duration>,
    address_at: Option<Duration>,
}

impl Probe {
    pub fn watch(&mut self, before: Hub75, pins: Hub75, now: Duration) {
        let timing = &mut self.timing;
        if pins.data_differs(before) || pins.latch() != before.latch() {
            timing.hold.include(self.rise_at, now);
            self.data_at = Some(now);
        }
        if pins.clock() != before.clock() {
            let phase = if pins.clock() {
                &mut timing.clock_low
            } else {
                &mut timing.clock_high
            };
            phase.include(self.clock_at.replace(now), now);
            if pins.clock() {
                timing.setup.include(self.data_at, now);
                self.rise_at = Some(now);
                self.clocks_under_latch += u32::from(pins.latch());
            }
        }
        if pins.control_differs(before) {
            self.watch_control(before, pins, now);
        }
    }

    fn watch_control(&mut self, before: Hub75, pins: Hub75, now: Duration) {
        let timing = &mut self.timing;
        let address_changed = pins.address() != before.address();
        if (pins.lit() || before.lit()) && (address_changed || pins.latch() || before.latch()) {
            timing.changes_while_lit += 1;
        }
        match (before.latch(), pins.latch()) {
            (false, true) => self.latch_at = Some(now),
            (true, false) => {
                timing.latch.include(self.latch_at, now);
                let clocks = std::mem::take(&mut self.clocks_under_latch);
                self.rows_latched += u64::from(clocks <= MAX_ROW_LATCH_CLOCKS);
            }
            _ => {}
        }
        if address_changed {
            self.is_new_row = true;
            timing.dark_before_address.include(self.enable_at, now);
            timing
                .address_phase
                .include(self.address_at.replace(now), now);
            timing.address_lines_used |= pins.address();
        }
        if before.lit() && !pins.lit() {
            self.rows_pulsed += u64::from(std::mem::take(&mut self.is_new_row));
        }
        if pins.lit() != before.lit() {
            let phase = if pins.lit() {
                &mut timing.dark
            } else {
                &mut timing.lit
            };
            phase.include(self.enable_at.replace(now), now);
            if pins.lit() {
                timing.dark_after_address.include(self.address_at, now);
            }
        }
    }

    /// A pulse that has not ended counts towards the longest, so that a stuck row shows.
    pub fn take(&mut self, pins: Hub75, now: Duration) -> Timing {
        let mut timing = std::mem::take(&mut self.timing);
        if let Some(since) = self.enable_at {
            let phase = if pins.lit() {
                &mut timing.lit
            } else {
                &mut timing.dark
            };
            phase.max_ns = phase.max_ns.max((now - since).as_nanos() as u64);
        }
        timing
    }
}
