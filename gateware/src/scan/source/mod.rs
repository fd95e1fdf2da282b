//! Turns the canvas's lines, or the test screen, into planes or single pixels. It knows nothing of the pins.
//!
//! ```text
//! column ─ picker ─┬─ fold ─ canvas ─┬─ lanes ─ planes
//!                  └─ test screen ───┘    │
//! upcoming pass ─ tone ─ masks ───────────┘
//! ```

mod fold;
mod lane;
mod picker;
mod test_screen;
mod tone;
mod walker;

use glow75_protocol::Profile;
use rust_hdl::prelude::*;

pub(crate) use self::fold::Fold;
use self::lane::Lane;
pub(crate) use self::lane::wiring;
pub(crate) use self::picker::Picker;
pub(crate) use self::test_screen::TestScreen;
pub(crate) use self::tone::Curve;
use self::tone::Tone;
pub(crate) use self::walker::Walker;
use super::pixel::{PIXEL_CYCLES, PixelStore};
use super::plane::{PLANE_CYCLES, PlaneSource};
use super::timing::Timing;
use super::white::White;
use crate::kit::Delay;
use crate::signals::{Chain, Colour, LineReader, Screen, SettingsWrite};

/// From a column to the look-up of its upper pixel.
const LOOK_UP_CYCLES: usize = PLANE_CYCLES - 2;

#[derive(LogicBlock, Default)]
pub struct PixelSource {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub timing: Signal<In, Timing>,
    pub white: Signal<In, White>,
    /// For the test screen.
    pub ip: Signal<In, Bits<32>>,
    /// What was worked out from the view and the settings no longer holds.
    pub stale: Signal<In, Bit>,
    pub lines: LineReader,
    pub pixels: Vec<Signal<In, Colour>>,
    pub plane: PlaneSource,
    pub planes: Vec<Signal<Out, Bits<6>>>,
    pub store: PixelStore,
    tone: Tone,
    picker: Picker,
    fold: Fold,
    test_screen: TestScreen,
    lanes: Vec<Lane>,
    /// Each lane's bit among the test screen's connectors.
    connector_bits: Vec<Constant<Bits<8>>>,
    /// The masks' bank for the line that is being shifted, which may outlast its pass.
    line_bank: DFF<Bit>,
    bank_delay: Delay<Bit, LOOK_UP_CYCLES>,
    late_port: Delay<Bits<3>, PIXEL_CYCLES>,
    pixel: Signal<Local, Colour>,
    _ports: usize,
}

impl PixelSource {
    pub fn new(profile: Profile, connectors: &[usize]) -> Self {
        let each = || connectors.iter().copied();
        let connector_bit = |connector: usize| Constant::new((1_u8 << (connector - 1)).to_bits());
        Self {
            pixels: each().map(|_| Default::default()).collect(),
            planes: each().map(|_| Default::default()).collect(),
            tone: Tone::new(profile),
            lanes: each().map(|number| Lane::new(profile, number)).collect(),
            connector_bits: each().map(connector_bit).collect(),
            test_screen: TestScreen::new(),
            _ports: connectors.len(),
            ..Self::default()
        }
    }
}

impl Logic for PixelSource {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line_bank);
        clock!(self, clock, tone, picker, fold, test_screen, bank_delay);
        clock!(self, clock, late_port);
        self.lines.row.next = self.plane.row.val();
        self.lines.load.next = self.plane.wanted.val();
        self.lines.unbroken.next = self.timing.val().self_pwm && !self.stale.val();
        if self.timing.val().self_pwm {
            self.lines.row.next = self.store.ask.val().row;
            self.lines.load.next = !self.stale.val();
        }
        self.store.ready.next = self.lines.ready.val() && self.tone.has_upcoming.val();
        self.store.level.next = self.tone.level.val();
        self.store.set.next = false;
        self.plane.ready.next = self.lines.ready.val() && self.tone.has_current.val();
        self.plane.upcoming_ready.next = self.tone.has_upcoming.val();

        self.tone.settings.next = self.settings.val();
        self.tone.timing.next = self.timing.val();
        self.tone.view.next = self.lines.view.val();
        self.tone.white.next = self.white.val();
        self.tone.stale.next = self.stale.val();
        self.tone.current.next = self.plane.pass.val();
        self.tone.upcoming.next = self.plane.upcoming.val();
        self.tone.turn.next = self.plane.turn.val();
        self.tone.latching.next = self.plane.latching.val();

        self.picker.settings.next = self.settings.val();
        self.picker.chain.next = self.chain.val();
        self.picker.self_pwm.next = self.timing.val().self_pwm;
        self.picker.ask.next = self.store.ask.val();
        self.picker.rewind.next = self.plane.rewind.val();
        self.picker.row.next = self.plane.row.val();
        self.picker.column.next = self.plane.column.val();
        self.fold.settings.next = self.settings.val();
        self.fold.chain.next = self.chain.val();
        self.fold.rewind.next = self.picker.rewinding.val();
        self.fold.straight.next = self.picker.position.val();
        self.lines.position.next = self.fold.folded.val();

        self.test_screen.chain.next = self.chain.val();
        self.test_screen.ip.next = self.ip.val();
        self.test_screen.position.next = self.picker.position.val();

        if self.plane.rewind.val() {
            self.line_bank.d.next = self.tone.bank.val();
        }
        self.bank_delay.d.next = self.line_bank.q.val();
        self.late_port.d.next = bit_cast::<3, 4>(self.store.ask.val().lane >> 1);
        self.store.pixel.next = self.lanes[0].codes.val();
        for i in 0..self._ports {
            self.pixel.next = self.pixels[i].val();
            if self.lines.view.val().screen == Screen::TestScreen {
                self.pixel.next = self.test_screen.colour.val();
                if (self.test_screen.connectors.val() & self.connector_bits[i].val()) == 0 {
                    self.pixel.next.red = 0.into();
                    self.pixel.next.green = 0.into();
                    self.pixel.next.blue = 0.into();
                }
            }
            self.lanes[i].clock.next = self.clock.val();
            self.lanes[i].settings.next = self.settings.val();
            self.lanes[i].write.next = self.tone.write.val();
            self.lanes[i].bank.next = self.bank_delay.q.val();
            self.lanes[i].pixel.next = self.pixel.val();
            self.planes[i].next = self.lanes[i].plane.val();
            if self.late_port.q.val().index() == i {
                self.store.pixel.next = self.lanes[i].codes.val();
            }
        }
    }
}
