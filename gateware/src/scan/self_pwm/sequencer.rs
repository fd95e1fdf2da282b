//! Steps through the chip's script, a word of 16 clocks at a time.
//!
//! A frame is sent for each change, and the rows run on meanwhile. Until every register is written
//! once, frames are black, follow each other at once, and light nothing.
//!
//! A word passes three stages: its pixel's position is found, the pixel is fetched, and its bits leave.
//! An idle word goes before each step and each line of pixels.

use rust_hdl::prelude::*;

use super::script::{Cargo, STEP_BITS, Step, VSYNC, scripts};
use crate::kit::{LutRom, Timer, constant};
use crate::scan::pixel::PixelAsk;
use crate::signals::{CLOCK_BITS, Chain, ROW_BITS, ROWS_BITS};

/// A standing picture is sent again this long after its VSYNC, for a panel that is powered late. A
/// show may have to give way to that, so it is just longer than a sender of 20 pictures a second rests.
const REPEAT_MS: u64 = 55;
const WORD_BITS: usize = CLOCK_BITS - 4;

/// What a word's lanes are filled with.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Filling {
    Zeros,
    Levels,
    /// Zeros too, while the register or key that follows is looked at.
    Preview,
    Register,
}

/// A word in its second stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Slot {
    pub filling: Filling,
    pub is_key: Bit,
    pub key: Bits<3>,
}

#[derive(LogicBlock, Default)]
pub struct FrameSequencer {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// The chip's place among the scripts.
    pub chip: Signal<In, Bits<3>>,
    pub chain: Signal<In, Chain>,
    /// Go back to the first frame. A command that is on its way is finished.
    pub restart: Signal<In, Bit>,
    pub period_starts: Signal<In, Bit>,
    pub period_ends: Signal<In, Bit>,
    /// The picture or its levels are not those that were sent.
    pub changed: Signal<In, Bit>,
    /// Every register has been written.
    pub set_up: Signal<In, Bit>,
    pub may_read: Signal<In, Bit>,
    /// The picture and its levels must hold still.
    pub reading: Signal<Out, Bit>,
    /// For a cycle, as that ends.
    pub picture_read: Signal<Out, Bit>,
    pub source_ready: Signal<In, Bit>,
    pub ask: Signal<Out, PixelAsk>,
    pub slot: Signal<Out, Slot>,
    pub latch: Signal<Out, Bit>,
    /// No command is on its way.
    pub quiet: Signal<Out, Bit>,
    /// These four are the pacer's.
    pub lit: Signal<Out, Bit>,
    pub hold: Signal<Out, Bit>,
    pub vsync: Signal<Out, Bit>,
    pub dark: Signal<In, Bit>,
    vsync_clocks: constant!(4, VSYNC),
    scripts: LutRom<Step, { 3 + STEP_BITS }>,
    standing: Timer<6, REPEAT_MS>,
    place: DFF<Bits<STEP_BITS>>,
    step: DFF<Step>,
    lane: DFF<Bits<4>>,
    in_line: DFF<Bit>,
    words_left: DFF<Bits<WORD_BITS>>,
    row: DFF<Bits<ROW_BITS>>,
    channel: DFF<Bits<4>>,
    has_source: DFF<Bit>,
    /// The chips' hidden buffer has a picture, and then their shown one.
    loaded: DFF<Bit>,
    showing: DFF<Bit>,
    due: DFF<Bit>,
    awaits_change: DFF<Bit>,
    fetched: DFF<Slot>,
    /// The clocks under LAT, in the second and the third stage.
    fetched_latch: DFF<Bits<4>>,
    leaving_latch: DFF<Bits<4>>,
    word_ends: Signal<Local, Bit>,
    is_picture: Signal<Local, Bit>,
    is_write: Signal<Local, Bit>,
    needs_dark: Signal<Local, Bit>,
    line_begins: Signal<Local, Bit>,
    line_ends: Signal<Local, Bit>,
    step_ends: Signal<Local, Bit>,
    next_row: Signal<Local, Bits<ROWS_BITS>>,
    clocks_left: Signal<Local, Bits<4>>,
    /// Over 1 if there is any command but a data latch.
    on_their_way: Signal<Local, Bits<4>>,
}

impl FrameSequencer {
    pub fn new() -> Self {
        Self {
            scripts: scripts(),
            ..Self::default()
        }
    }
}

impl Logic for FrameSequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, lane, in_line, words_left, row, channel);
        dff_setup!(self, clock, has_source, loaded, showing, due, awaits_change);
        dff_setup!(self, clock, fetched, fetched_latch, leaving_latch);
        clock!(self, clock, standing, step);
        self.scripts.address.next =
            (bit_cast::<7, 3>(self.chip.val()) << 4) | bit_cast::<7, STEP_BITS>(self.place.q.val());
        self.step.d.next = self.scripts.data.val();
        self.is_picture.next = self.step.q.val().cargo == Cargo::Picture;
        self.is_write.next =
            self.step.q.val().cargo == Cargo::Key || self.step.q.val().cargo == Cargo::Register;
        self.needs_dark.next = self.is_write.val() || self.step.q.val().cargo == Cargo::Nothing;

        self.lane.d.next = self.lane.q.val() + self.period_ends.val();
        self.word_ends.next = self.period_ends.val() && self.lane.q.val().all();
        self.line_begins.next = self.word_ends.val()
            && !self.in_line.q.val()
            && !self.awaits_change.q.val()
            && (self.dark.val() || !self.needs_dark.val())
            && (!self.is_picture.val()
                || !self.set_up.val()
                || (self.has_source.q.val() && self.source_ready.val()));
        self.line_ends.next =
            self.word_ends.val() && self.in_line.q.val() && self.words_left.q.val() == 0;
        self.next_row.next = bit_cast::<ROWS_BITS, ROW_BITS>(self.row.q.val()) + 1;
        self.step_ends.next = self.line_ends.val()
            && (!self.is_picture.val()
                || (self.channel.q.val().all() && self.next_row.val() >= self.chain.val().rows));
        self.vsync.next =
            self.step_ends.val() && self.step.q.val().latch_clocks == self.vsync_clocks.val();
        self.picture_read.next =
            self.step_ends.val() && !self.is_picture.val() && self.has_source.q.val();

        if self.line_begins.val() || self.line_ends.val() {
            // Black lines need no source, and so no idle word.
            self.in_line.d.next =
                self.line_begins.val() || (!self.step_ends.val() && !self.has_source.q.val());
            self.words_left.d.next =
                bit_cast::<WORD_BITS, CLOCK_BITS>(self.chain.val().last_clock >> 4);
            if self.step.q.val().cargo == Cargo::Nothing {
                self.words_left.d.next = 0.into();
            }
        } else if self.word_ends.val() {
            self.words_left.d.next = self.words_left.q.val() - 1;
        }
        if self.line_ends.val() && self.is_picture.val() {
            self.channel.d.next = self.channel.q.val() + 1;
            if self.channel.q.val().all() {
                self.row.d.next = self.next_row.val().get_bits::<ROW_BITS>(0);
            }
        }
        if self.step_ends.val() && self.is_picture.val() {
            self.place.d.next = 0.into();
            self.row.d.next = 0.into();
            self.loaded.d.next = self.has_source.q.val();
        } else if self.step_ends.val() {
            self.place.d.next = self.place.q.val() + 1;
            self.has_source.d.next = false;
        } else if self.is_picture.val()
            && self.set_up.val()
            && self.may_read.val()
            && !self.has_source.q.val()
        {
            self.has_source.d.next = true;
            self.due.d.next = false;
        }

        self.standing.tick.next = self.tick.val();
        self.standing.start.next = self.vsync.val();
        if self.changed.val() {
            self.due.d.next = true;
        }
        if self.vsync.val() {
            self.showing.d.next = self.loaded.q.val();
            self.awaits_change.d.next = self.loaded.q.val();
        } else if self.due.q.val() || !self.standing.running.val() {
            self.awaits_change.d.next = false;
        }
        if self.restart.val() {
            self.place.d.next = 0.into();
            self.in_line.d.next = false;
            self.row.d.next = 0.into();
            self.channel.d.next = 0.into();
            self.has_source.d.next = false;
            self.loaded.d.next = false;
            self.showing.d.next = false;
            self.awaits_change.d.next = false;
        }

        if self.word_ends.val() {
            self.leaving_latch.d.next = self.fetched_latch.q.val();
            self.fetched_latch.d.next = 0.into();
            if self.line_ends.val() {
                self.fetched_latch.d.next = self.step.q.val().latch_clocks;
            }
            self.fetched.d.next.is_key = self.step.q.val().cargo == Cargo::Key;
            self.fetched.d.next.key = self.step.q.val().key;
            self.fetched.d.next.filling = Filling::Zeros;
            if self.is_write.val() && self.in_line.q.val() {
                self.fetched.d.next.filling = Filling::Register;
            } else if self.is_write.val() {
                self.fetched.d.next.filling = Filling::Preview;
            } else if self.is_picture.val() && self.in_line.q.val() && self.has_source.q.val() {
                self.fetched.d.next.filling = Filling::Levels;
            }
        }
        // The corner turn gives a word's first bit with its last lane, so the rest come a clock early.
        self.clocks_left.next = !self.lane.q.val();
        self.latch.next =
            self.clocks_left.val().any() && self.clocks_left.val() <= self.leaving_latch.q.val();
        self.on_their_way.next = self.fetched_latch.q.val() | self.leaving_latch.q.val();
        self.quiet.next = self.on_their_way.val() == 0;
        self.hold.next =
            (self.needs_dark.val() && !self.awaits_change.q.val()) || self.on_their_way.val() > 1;
        self.lit.next = self.showing.q.val();
        self.reading.next = self.has_source.q.val();
        self.slot.next = self.fetched.q.val();

        self.ask.next.row = self.row.q.val();
        self.ask.next.rewind = !self.in_line.q.val();
        self.ask.next.column = self.period_starts.val() && self.in_line.q.val();
        self.ask.next.pick = self.period_starts.val()
            && self.in_line.q.val()
            && self.lane.q.val() == self.channel.q.val();
        self.ask.next.fetching = self.fetched.q.val().filling == Filling::Levels;
        self.ask.next.fetch =
            self.period_starts.val() && self.fetched.q.val().filling == Filling::Levels;
        self.ask.next.lane = self.lane.q.val();
    }
}
