//! Works out the masks: which codes of each colour are lit in a pass.
//!
//! The scan reads up to 24 codes in a cycle, and a curve and a gain for each would not fit. So one
//! pipeline goes through all codes a pass ahead, and a pixel's look-up is one bit of LUT RAM. The
//! masks have two banks: one for the current pass, and one for the upcoming pass.

mod curve;
mod slicer;
mod tables;

use glow75_protocol::Profile;
use rust_hdl::prelude::*;

pub(crate) use self::curve::Curve;
use self::slicer::Slicer;
use crate::kit::{Const, Delay};
use crate::scan::levels::{ColourLevel, LevelBuilder};
use crate::scan::plane::Pass;
use crate::scan::timing::Timing;
use crate::scan::white::White;
use crate::signals::{Screen, SettingsWrite, View};

/// From a level to its bit in `word`: the slicer, and `word` itself.
const PIPELINE_CYCLES: usize = 2 + 1;

/// The mask bits of four codes, the lowest code in bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct MaskWrite {
    pub valid: Bit,
    /// The bank, and under it the top six bits of the codes.
    pub address: Bits<7>,
    pub red: Bits<4>,
    pub green: Bits<4>,
    pub blue: Bits<4>,
}

/// Steps through the codes and colours of whichever bank is out of date.
#[derive(LogicBlock, Default)]
pub struct Tone {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub timing: Signal<In, Timing>,
    pub view: Signal<In, View>,
    pub white: Signal<In, White>,
    /// Both banks are out of date. It lasts until the pipeline has run empty.
    pub stale: Signal<In, Bit>,
    pub current: Signal<In, Pass>,
    pub upcoming: Signal<In, Pass>,
    /// Swap the banks. Only while `has_upcoming`.
    pub turn: Signal<In, Bit>,
    /// The last line of a pass may still be reading the bank that it has left.
    pub latching: Signal<In, Bit>,
    pub has_current: Signal<Out, Bit>,
    pub has_upcoming: Signal<Out, Bit>,
    pub bank: Signal<Out, Bit>,
    pub write: Signal<Out, MaskWrite>,
    /// What the masks are made from, which is all that self-PWM chips need.
    pub level: Signal<Out, ColourLevel>,
    last_code: Const<8>,
    builder: LevelBuilder,
    slicer: Slicer,
    banks_built: DFF<Bits<2>>,
    current_bank: DFF<Bit>,
    building: DFF<Bit>,
    pass: DFF<Pass>,
    word_ends: Delay<Bit, PIPELINE_CYCLES>,
    word: DFF<MaskWrite>,
    fresh_bits: Signal<Local, Bits<4>>,
}

impl Tone {
    pub fn new(profile: Profile) -> Self {
        Self {
            last_code: Const::of((1 << profile.colour_bits()) - 1),
            builder: LevelBuilder::new(profile),
            ..Self::default()
        }
    }
}

impl Logic for Tone {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, banks_built, current_bank, building);
        dff_setup!(self, clock, pass, word);
        clock!(self, clock, builder, slicer, word_ends);
        self.has_current.next = self.banks_built.q.val() != 0;
        self.has_upcoming.next = self.banks_built.q.val() == 2;
        self.bank.next = self.current_bank.q.val();

        self.builder.settings.next = self.settings.val();
        self.builder.timing.next = self.timing.val();
        self.builder.gamma.next =
            self.view.val().gamma || self.view.val().screen == Screen::TestScreen;
        self.builder.white.next = self.white.val();
        self.builder.start.next = false;
        self.builder.stop.next = self.stale.val();
        self.level.next = self.builder.level.val();
        self.slicer.level.next = bit_cast::<12, 16>(self.builder.level.val().level);
        self.slicer.pass.next = self.pass.q.val();
        self.slicer.timing.next = self.timing.val();
        self.slicer.fine_bits.next = self.white.val().fine_bits;

        self.pass.d.next = self.current.val();
        if self.has_current.val() {
            self.pass.d.next = self.upcoming.val();
        }
        // The colours rotate through `word`, and each gains a bit as it comes round.
        self.fresh_bits.next = self.word.q.val().red >> 1;
        self.word.d.next.red = self.word.q.val().green;
        self.word.d.next.green = self.word.q.val().blue;
        self.word.d.next.blue = self.fresh_bits.val().replace_bit(3, self.slicer.lit.val());
        self.write.next = self.word.q.val();
        self.write.next.valid = self.word_ends.q.val();

        self.word_ends.d.next = self.builder.level.val().valid
            && self.builder.level.val().colour == 2
            && (self.builder.level.val().code & 3) == 3;

        if self.stale.val() {
            self.banks_built.d.next = 0.into();
            self.building.d.next = false;
        } else if self.turn.val() {
            self.banks_built.d.next = 1.into();
        } else if self.building.q.val() {
            if self.word_ends.q.val() {
                self.word.d.next.address = self.word.q.val().address + 1;
                if bit_cast::<6, 7>(self.word.q.val().address)
                    == self.last_code.val().get_bits::<6>(2)
                {
                    self.banks_built.d.next = self.banks_built.q.val() + 1;
                    self.building.d.next = false;
                }
            }
        } else if !self.has_upcoming.val() && !self.latching.val() {
            self.building.d.next = true;
            self.builder.start.next = true;
            self.word.d.next.address = 0.into();
            if self.current_bank.q.val() ^ self.has_current.val() {
                self.word.d.next.address = 64.into();
            }
        }
        if self.turn.val() {
            self.current_bank.d.next = !self.current_bank.q.val();
        }
    }
}
