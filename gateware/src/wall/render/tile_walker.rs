//! Goes through the picture tile by tile, and through each tile's clocks for every port and half.
//!
//! All ports have the same panels, so a tile's 64 positions are found once and then replayed.

use rust_hdl::prelude::*;

use crate::kit::{BlockRam, Delay};
use crate::scan::{FOLD_CYCLES, Fold, Walker};
use crate::signals::{CLOCK_BITS, Chain, Position, ROW_BITS, ROWS_BITS, SettingsWrite};
use crate::wall::layout::TILE_CLOCKS;

const _: () = assert!(TILE_CLOCKS == 32, "a spot has five bits for its clock");

/// One pixel of a tile.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Spot {
    pub valid: Bit,
    /// From the top: the port, the half of the panel, and the clock.
    pub number: Bits<9>,
    /// It lies past the end of its line, or on lines that the panels leave unused.
    pub padding: Bit,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Rewinding,
    Walking,
    Replaying,
}

#[derive(LogicBlock, Default)]
pub struct TileWalker {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub start: Signal<In, Bit>,
    /// Begin no further tile.
    pub stop: Signal<In, Bit>,
    pub walking: Signal<Out, Bit>,
    /// For a cycle.
    pub tile_walked: Signal<Out, Bit>,
    /// A spot may come in the next cycle.
    pub has_room: Signal<In, Bit>,
    pub spot: Signal<Out, Spot>,
    pub position: Signal<Out, Position>,
    walker: Walker,
    fold: Fold,
    positions: BlockRam<Position, 6>,
    state: DFF<State>,
    row: DFF<Bits<ROW_BITS>>,
    /// The clocks of the line that follow the tile's first.
    clocks_left: DFF<Bits<CLOCK_BITS>>,
    asked: DFF<Bits<7>>,
    answers: Delay<Bit, { 1 + FOLD_CYCLES }>,
    found: DFF<Bits<6>>,
    number: DFF<Bits<9>>,
    replayed: DFF<Spot>,
    asking: Signal<Local, Bit>,
    ends_line: Signal<Local, Bit>,
    next_row: Signal<Local, Bits<ROWS_BITS>>,
}

impl Logic for TileWalker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, row, clocks_left, asked, found, number);
        clock!(self, clock, walker, fold, positions, answers, replayed);
        self.asking.next = self.state.q.val() == State::Walking && !self.asked.q.val().get_bit(6);
        self.asked.d.next = self.asked.q.val() + self.asking.val();
        self.walker.settings.next = self.settings.val();
        self.walker.chain.next = self.chain.val();
        self.walker.rewind.next = self.state.q.val() == State::Rewinding;
        self.walker.row.next = self.row.q.val();
        self.walker.column.next = self.asking.val() && !self.asked.q.val().get_bit(0);
        self.fold.settings.next = self.settings.val();
        self.fold.chain.next = self.chain.val();
        self.fold.rewind.next = self.state.q.val() == State::Rewinding;
        self.fold.straight.next = self.walker.position.val();

        self.answers.d.next = self.asking.val();
        self.found.d.next = self.found.q.val() + self.answers.q.val();
        self.positions.write_enable.next = self.answers.q.val();
        self.positions.write_address.next = (self.found.q.val() << 5) | (self.found.q.val() >> 1);
        self.positions.write_data.next = self.fold.folded.val();
        self.positions.read_address.next = self.number.q.val().get_bits::<6>(0);
        self.position.next = self.positions.read_data.val();

        self.ends_line.next = !(self.clocks_left.q.val() >> 5).any();
        self.replayed.d.next.valid = self.state.q.val() == State::Replaying && self.has_room.val();
        self.replayed.d.next.number = self.number.q.val();
        self.replayed.d.next.padding = (self.ends_line.val()
            && self.number.q.val().get_bits::<5>(0) > self.clocks_left.q.val().get_bits::<5>(0))
            || (self.chain.val().upper_only && self.number.q.val().get_bit(5));
        self.spot.next = self.replayed.q.val();

        self.next_row.next = bit_cast::<ROWS_BITS, ROW_BITS>(self.row.q.val()) + 1;
        self.tile_walked.next = false;
        match self.state.q.val() {
            State::Idle => {
                self.row.d.next = 0.into();
                if self.start.val() {
                    self.state.d.next = State::Rewinding;
                }
            }
            State::Rewinding => {
                self.clocks_left.d.next = self.chain.val().last_clock;
                self.state.d.next = State::Walking;
            }
            State::Walking => {
                if self.found.q.val().all() {
                    self.asked.d.next = 0.into();
                    self.state.d.next = State::Replaying;
                }
            }
            State::Replaying => {
                self.number.d.next = self.number.q.val() + self.has_room.val();
                if self.has_room.val() && self.number.q.val().all() {
                    self.tile_walked.next = true;
                    self.clocks_left.d.next = self.clocks_left.q.val() - 32;
                    if self.stop.val()
                        || (self.ends_line.val() && self.next_row.val() >= self.chain.val().rows)
                    {
                        self.state.d.next = State::Idle;
                    } else if self.ends_line.val() {
                        self.row.d.next = self.next_row.val().get_bits::<ROW_BITS>(0);
                        self.state.d.next = State::Rewinding;
                    } else {
                        self.state.d.next = State::Walking;
                    }
                }
            }
        }
        self.walking.next = self.state.q.val() != State::Idle;
    }
}
