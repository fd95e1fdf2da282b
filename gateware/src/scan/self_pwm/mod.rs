//! The modulator for chips that make their own PWM: it sends them words, and paces their rows.
//! See docs/self-pwm.md.
//!
//! ```text
//! pacer ─┬─ CLK, OE, A to E
//!        └─ sequencer ─┬─ LAT
//!                      └─ fetch ··· pixel ─ word source ─ corner turn ─ data
//! ```
//!
//! Control runs in step with the pixels that it asks for, and its pins are delayed to meet them.

mod chip;
mod corner_turn;
mod pacer;
mod pauses;
mod register_cursor;
mod script;
mod sequencer;
mod word_memory;
mod word_source;

use glow75_protocol::settings::table::ADDRESSING;
use rust_hdl::prelude::*;

pub(crate) use self::chip::{Chip, ChipSettings, ChipTable, ListLength};
use self::corner_turn::CornerTurn;
use self::pacer::RowPacer;
pub(crate) use self::pauses::Pauses;
use self::sequencer::{FrameSequencer, Slot};
use self::word_source::{Beat, WORD_CYCLES, WordSource};
use super::pixel::{PIXEL_CYCLES, PixelReader};
use super::timing::Timing;
use crate::kit::{Delay, setting};
use crate::signals::{Chain, HubPins, SettingsWrite};

/// From a clock's first word to its bits on the data lines: a cycle for each pin, and their register.
const GATHER_CYCLES: usize = 3 + 1;

#[derive(LogicBlock, Default)]
pub struct SelfPwmModulator {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub chip: Signal<In, Chip>,
    pub timing: Signal<In, Timing>,
    /// Give the frame up, and let the light end with this row. The chips are then set up afresh.
    pub restart: Signal<In, Bit>,
    /// No row is lit, and no command is on its way.
    pub stopped: Signal<Out, Bit>,
    /// The picture or its levels are not those that were sent.
    pub changed: Signal<In, Bit>,
    pub may_read: Signal<In, Bit>,
    /// The picture and its levels must hold still.
    pub reading: Signal<Out, Bit>,
    pub source: PixelReader,
    pub pins: Signal<Out, HubPins>,
    pub data: Vec<Signal<Out, Bits<6>>>,
    /// The level of one LED in each cycle, or 0. A picture's are followed by `picture_read`.
    pub light: Signal<Out, Bits<12>>,
    /// These two last for a cycle.
    pub picture_read: Signal<Out, Bit>,
    pub pass_done: Signal<Out, Bit>,
    addressing: setting!(ADDRESSING),
    pacer: RowPacer,
    sequencer: FrameSequencer,
    late_beat: Delay<Beat, { PIXEL_CYCLES - 1 }>,
    late_slot: Delay<Slot, PIXEL_CYCLES>,
    words: WordSource,
    turned_beat: Delay<Beat, { 1 + WORD_CYCLES }>,
    turn: CornerTurn,
    /// Each lane's bit for its R, G and B pin.
    gathered: [DFF<Bits<16>>; 3],
    all_gathered: Delay<Bit, { GATHER_CYCLES - 1 }>,
    data_lines: Vec<DFF<Bits<6>>>,
    pin_delay: Delay<HubPins, { PIXEL_CYCLES + WORD_CYCLES + GATHER_CYCLES }>,
    lanes: Signal<Local, Bits<16>>,
    lines: Signal<Local, Bits<6>>,
    _ports: usize,
}

impl SelfPwmModulator {
    /// `sets`: how many sets of levels its source has.
    pub fn new(connectors: &[usize], sets: usize) -> Self {
        Self {
            data: connectors.iter().map(|_| Default::default()).collect(),
            data_lines: connectors.iter().map(|_| Default::default()).collect(),
            sequencer: FrameSequencer::new(),
            words: WordSource::new(connectors, sets),
            _ports: connectors.len(),
            ..Self::default()
        }
    }
}

impl Logic for SelfPwmModulator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, addressing, pacer, sequencer, words, turn);
        clock!(self, clock, late_beat, late_slot, turned_beat);
        clock!(self, clock, all_gathered, pin_delay);
        self.addressing.bus.next = self.settings.val();

        self.pacer.chip.next = self.chip.val();
        self.pacer.timing.next = self.timing.val();
        self.pacer.addressing.next = self.addressing.value.val();
        self.pacer.rows.next = self.chain.val().rows;
        self.pacer.lit.next = self.sequencer.lit.val();
        self.pacer.hold.next = self.sequencer.hold.val();
        self.pacer.vsync.next = self.sequencer.vsync.val();
        self.pass_done.next = self.pacer.lit_pass_done.val();

        self.sequencer.tick.next = self.tick.val();
        self.sequencer.chip.next = self.chip.val().index;
        self.sequencer.chain.next = self.chain.val();
        self.sequencer.restart.next = self.restart.val();
        self.sequencer.period_starts.next = self.pacer.period_starts.val();
        self.sequencer.period_ends.next = self.pacer.period_ends.val();
        self.sequencer.dark.next = self.pacer.dark.val();
        self.sequencer.changed.next = self.changed.val();
        self.sequencer.set_up.next = self.words.set_up.val();
        self.sequencer.may_read.next = self.may_read.val();
        self.sequencer.source_ready.next = self.source.ready.val();
        self.source.ask.next = self.sequencer.ask.val();
        self.reading.next = self.sequencer.reading.val();
        self.picture_read.next = self.sequencer.picture_read.val();
        self.stopped.next =
            self.pacer.dark.val() && !self.sequencer.lit.val() && self.sequencer.quiet.val();

        self.late_beat.d.next.starts =
            self.pacer.period_starts.val() && self.chip.val().is_self_pwm;
        self.late_beat.d.next.lane = self.sequencer.ask.val().lane;
        self.late_slot.d.next = self.sequencer.slot.val();
        self.words.settings.next = self.settings.val();
        self.words.chain.next = self.chain.val();
        self.words.chip.next = self.chip.val();
        self.words.restart.next = self.restart.val();
        self.words.level_write.next = self.source.level.val();
        self.words.set.next = self.source.set.val();
        self.words.beat.next = self.late_beat.q.val();
        self.words.slot.next = self.late_slot.q.val();
        self.words.pixel.next = self.source.pixel.val();
        self.light.next = self.words.light.val();

        self.turned_beat.d.next = self.late_beat.q.val();
        self.turn.step.next = self.words.valid.val();
        self.turn.lane.next = self.turned_beat.q.val().lane;
        self.turn.word.next = self.words.word.val();
        self.all_gathered.d.next = self.turned_beat.q.val().starts;
        for pin in 0..3 {
            self.gathered[pin].clock.next = self.clock.val();
        }
        self.gathered[0].d.next = self.gathered[1].q.val();
        self.gathered[1].d.next = self.gathered[2].q.val();
        self.gathered[2].d.next = self.turn.lanes.val();
        for port in 0..self._ports {
            self.lines.next = 0.into();
            for pin in 0..3 {
                self.lanes.next = self.gathered[pin].q.val();
                for half in 0..2 {
                    self.lines.next = self
                        .lines
                        .val()
                        .replace_bit(3 * half + pin, self.lanes.val().get_bit(2 * port + half));
                }
            }
            self.data_lines[port].clock.next = self.clock.val();
            self.data_lines[port].d.next = self.data_lines[port].q.val();
            if self.all_gathered.q.val() {
                self.data_lines[port].d.next = self.lines.val();
            }
            self.data[port].next = self.data_lines[port].q.val();
        }

        self.pin_delay.d.next = self.pacer.pins.val();
        self.pin_delay.d.next.latch = self.sequencer.latch.val();
        self.pins.next = self.pin_delay.q.val();
    }
}
