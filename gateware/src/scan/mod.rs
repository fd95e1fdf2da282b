//! The HUB75 scan: reads the shown picture and makes the panels' signals. See docs/light.md.
//!
//! ```text
//! sequencer ─ shifter ─ walker ─ place ··· pixels ─┬─ lanes ─ data
//!     │          │         └─ test screen ─────────┘    │
//!     │          ├─ CLK, LAT                            │
//!     │          └─ row driver ─ OE, A to E             │
//!     └─ tone ─ masks, a pass ahead ────────────────────┘
//! ```
//!
//! Control runs in step with the fetch, and its pins are delayed to meet the data.

#[cfg(test)]
mod bench;
mod chip_setup;
mod lane;
mod pauser;
mod row_address;
mod row_driver;
mod schedule;
mod sequencer;
mod shape;
mod shifter;
mod test_screen;
#[cfg(test)]
mod tests;
mod timing;
mod tone;
mod walker;

use glow75_protocol::Profile;
use glow75_protocol::settings::table::ADDRESSING;
use rust_hdl::prelude::*;

use self::chip_setup::ChipSetup;
use self::lane::Lane;
use self::pauser::Pauser;
use self::row_driver::RowDriver;
use self::sequencer::Sequencer;
use self::shape::ShapeSettings;
use self::shifter::{Beat, Shifter};
use self::test_screen::TestScreen;
use self::timing::TimingSettings;
use self::tone::Tone;
use self::walker::Walker;
use crate::kit::{Delay, setting};
use crate::signals::{Colour, HubPins, Screen, SettingsWrite, View};

/// From a beat to its upper pixel: the walker, and the canvas.
const PIXEL_CYCLES: usize = 3 + 3;
/// From a beat to the cycle in which the lanes have looked up both its pixels.
const PIN_CYCLES: usize = PIXEL_CYCLES + 3;

#[derive(LogicBlock, Default)]
pub struct Scan {
    pub clock: Signal<In, Clock>,
    /// While low, the panels are dark and the scan is held at its start.
    pub run: Signal<In, Bit>,
    /// One cycle in each millisecond.
    pub tick: Signal<In, Bit>,
    /// Written only while `dark`.
    pub settings: Signal<In, SettingsWrite>,
    /// For the test screen.
    pub ip: Signal<In, Bits<32>>,
    /// Changes only while `paused`.
    pub view: Signal<In, View>,
    pub pause: Signal<In, Bit>,
    /// No pixel is fetched, though the last line may still be lit. It falls 1 cycle after `pause`.
    pub paused: Signal<Out, Bit>,
    /// It is `paused`, and the light is out.
    pub dark: Signal<Out, Bit>,
    /// Start the cycle afresh. Only while `dark`.
    pub restart: Signal<In, Bit>,
    /// A pixel of every port: its row × the chain's width + its column.
    pub place: Signal<Out, Bits<12>>,
    /// In the order of the profile's connectors, 3 cycles after `place`.
    pub pixels: Vec<Signal<In, Colour>>,
    pub pins: Signal<Out, HubPins>,
    /// From bit 0: R, G and B of the upper half, then of the lower half.
    pub data: Vec<Signal<Out, Bits<6>>>,
    pub slice_done: Signal<Out, Bit>,
    pub cycle_done: Signal<Out, Bit>,
    timings: TimingSettings,
    shapes: ShapeSettings,
    addressing: setting!(ADDRESSING),
    pauser: Pauser,
    sequencer: Sequencer,
    setup: ChipSetup,
    tone: Tone,
    shifter: Shifter,
    driver: RowDriver,
    walker: Walker,
    test_screen: TestScreen,
    lanes: Vec<Lane>,
    /// Each lane's bit among the test screen's connectors.
    connector_bits: Vec<Constant<Bits<8>>>,
    /// The masks' bank for the line that is being shifted, which may outlast its pass.
    line_bank: DFF<Bit>,
    bank_delay: Delay<Bit, { PIXEL_CYCLES + 1 }>,
    beat_delay: Delay<Beat, PIN_CYCLES>,
    pin_delay: Delay<HubPins, PIN_CYCLES>,
    starting_over: Signal<Local, Bit>,
    row_taken: Signal<Local, Bit>,
    pixel: Signal<Local, Colour>,
    _ports: usize,
}

impl Scan {
    pub fn new(profile: Profile) -> Self {
        Self::with_connectors(profile, profile.connectors())
    }

    fn with_connectors(profile: Profile, connectors: &[usize]) -> Self {
        let each = || connectors.iter().copied();
        let connector_bit = |connector: usize| Constant::new((1_u8 << (connector - 1)).to_bits());
        Self {
            pixels: each().map(|_| Default::default()).collect(),
            data: each().map(|_| Default::default()).collect(),
            tone: Tone::new(profile),
            lanes: each().map(|number| Lane::new(profile, number)).collect(),
            connector_bits: each().map(connector_bit).collect(),
            setup: ChipSetup::new(),
            test_screen: TestScreen::new(),
            _ports: connectors.len(),
            ..Self::default()
        }
    }
}

impl Logic for Scan {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line_bank);
        clock!(self, clock, timings, shapes, addressing, pauser, sequencer);
        clock!(
            self,
            clock,
            setup,
            tone,
            shifter,
            driver,
            walker,
            test_screen
        );
        clock!(self, clock, bank_delay, beat_delay, pin_delay);
        self.timings.settings.next = self.settings.val();
        self.shapes.settings.next = self.settings.val();
        self.addressing.bus.next = self.settings.val();
        self.starting_over.next = self.restart.val() || !self.run.val();
        self.row_taken.next = self.shifter.taken.val() && !self.setup.pending.val();

        self.pauser.run.next = self.run.val();
        self.pauser.pause.next = self.pause.val();
        self.pauser.settings_change.next = self.settings.val().valid || self.restart.val();
        self.pauser.view.next = self.view.val();
        self.pauser.shifter_idle.next = self.shifter.idle.val();
        self.pauser.latching.next = self.shifter.latching.val();
        self.pauser.driver_ready.next = self.driver.ready.val();
        self.pauser.line_taken.next = self.shifter.taken.val();
        self.paused.next = self.pauser.paused.val();
        self.dark.next = self.pauser.dark.val();

        self.sequencer.timing.next = self.timings.timing.val();
        self.sequencer.rows.next = self.shapes.shape.val().rows;
        self.sequencer.fine_bits.next = self.tone.fine_bits.val();
        self.sequencer.restart.next = self.starting_over.val();
        self.sequencer.row_taken.next = self.row_taken.val();
        self.sequencer.may_turn.next = self.tone.has_upcoming.val();
        self.slice_done.next = self.sequencer.turn.val() && self.sequencer.current.val().is_slice;
        self.cycle_done.next = self.sequencer.turn.val() && self.sequencer.current.val().ends_cycle;

        self.setup.tick.next = self.tick.val();
        self.setup.settings.next = self.settings.val();
        self.setup.restart.next = self.starting_over.val();
        self.setup.warming_up.next = self.sequencer.warming_up.val();
        self.setup.turn.next = self.sequencer.turn.val();
        self.setup.taken.next = self.shifter.taken.val();

        self.tone.settings.next = self.settings.val();
        self.tone.timing.next = self.timings.timing.val();
        self.tone.view.next = self.view.val();
        self.tone.stale.next = self.pauser.stale.val();
        self.tone.current.next = self.sequencer.current.val();
        self.tone.upcoming.next = self.sequencer.upcoming.val();
        self.tone.turn.next = self.sequencer.turn.val();
        self.tone.latching.next = self.shifter.latching.val();

        self.shifter.settings.next = self.settings.val();
        self.shifter.clock_cycles.next = self.timings.timing.val().clock_cycles;
        self.shifter.last_clock.next = self.shapes.shape.val().last_clock;
        self.shifter.offered.next =
            self.pauser.go.val() && self.sequencer.has_row.val() && self.tone.has_current.val();
        self.shifter.is_setup.next = self.setup.pending.val();
        self.shifter.write.next = self.setup.write.val();
        self.shifter.dark.next = self.driver.ready.val();

        self.driver.enable.next = self.run.val();
        self.driver.addressing.next = self.addressing.value.val();
        self.driver.rows.next = self.shapes.shape.val().rows;
        self.driver.dark_before_cycles.next = self.timings.timing.val().dark_before_cycles;
        self.driver.dark_after_cycles.next = self.timings.timing.val().dark_after_cycles;
        self.driver.start.next = self.row_taken.val();
        self.driver.row.next = self.sequencer.row.val();
        self.driver.exposure.next = self.sequencer.exposure.val();
        self.driver.latching.next = self.shifter.latching.val();

        self.walker.settings.next = self.settings.val();
        self.walker.shape.next = self.shapes.shape.val();
        self.walker.rewind.next = self.shifter.idle.val();
        self.walker.row.next = self.sequencer.row.val();
        self.walker.beat_starts.next = self.shifter.beat.val().starts;
        self.place.next = self.walker.place.val();

        self.test_screen.shape.next = self.shapes.shape.val();
        self.test_screen.ip.next = self.ip.val();
        self.test_screen.spot.next = self.walker.spot.val();

        if self.shifter.idle.val() {
            self.line_bank.d.next = self.tone.bank.val();
        }
        self.bank_delay.d.next = self.line_bank.q.val();
        self.beat_delay.d.next = self.shifter.beat.val();
        for i in 0..self._ports {
            self.lanes[i].clock.next = self.clock.val();
            self.lanes[i].settings.next = self.settings.val();
            self.lanes[i].write.next = self.tone.write.val();
            self.lanes[i].bank.next = self.bank_delay.q.val();
            self.lanes[i].beat.next = self.beat_delay.q.val();
            self.pixel.next = self.pixels[i].val();
            if self.view.val().screen == Screen::TestScreen {
                self.pixel.next = self.test_screen.colour.val();
                if (self.test_screen.connectors.val() & self.connector_bits[i].val()) == 0 {
                    self.pixel.next.red = 0.into();
                    self.pixel.next.green = 0.into();
                    self.pixel.next.blue = 0.into();
                }
            }
            self.lanes[i].pixel.next = self.pixel.val();
            self.data[i].next = self.lanes[i].data.val();
        }

        self.pin_delay.d.next.clock_first = self.shifter.clock_first.val();
        self.pin_delay.d.next.clock_second = self.shifter.clock_second.val();
        self.pin_delay.d.next.latch = self.shifter.latch.val();
        self.pin_delay.d.next.lit = self.driver.lit.val();
        self.pin_delay.d.next.row = self.driver.address.val();
        self.pins.next = self.pin_delay.q.val();
    }
}
