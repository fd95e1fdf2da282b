//! Holds two tiles of codes, and looks up the levels of one of them, an LED a cycle.
//!
//! They leave in the order of a plane's bits: for each pair of clocks the 32 reds, greens and blues.
//! Or they leave pixel by pixel: for each channel, the 16 lanes of each of the two chips.

use rust_hdl::prelude::*;

use super::unpacker::CodeWrite;
use crate::kit::{BlockRam, Delay, DoubleBuffer};
use crate::wall::levels::{LevelWrite, Levels};

/// From a code's address to its level: the tile, a register, the table, and a register.
const LOOK_UP_CYCLES: usize = 4;

#[derive(LogicBlock, Default)]
pub struct Shader {
    pub clock: Signal<In, Clock>,
    pub by_channel: Signal<In, Bit>,
    pub level_write: Signal<In, LevelWrite>,
    pub levels: Signal<In, Levels>,
    pub has_tile: Signal<Out, Bit>,
    pub write: Signal<In, CodeWrite>,
    /// There is room for a tile's levels, which then come with no gap.
    pub has_room: Signal<In, Bit>,
    /// For a cycle.
    pub begins_tile: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub level: Signal<Out, Bits<12>>,
    pub code: Signal<Out, Bits<8>>,
    turns: DoubleBuffer,
    codes: BlockRam<Bits<8>, 12>,
    level_table: BlockRam<Levels, 8>,
    reading: DFF<Bit>,
    pair: DFF<Bits<4>>,
    colour: DFF<Bits<2>>,
    led: DFF<Bits<5>>,
    fetched: DFF<Bits<8>>,
    late_code: Delay<Bits<8>, 2>,
    late_colour: Delay<Bits<2>, { LOOK_UP_CYCLES - 1 }>,
    late_reading: Delay<Bit, LOOK_UP_CYCLES>,
    found: DFF<Bits<12>>,
    ends_tile: Signal<Local, Bit>,
    tile_clock: Signal<Local, Bits<5>>,
}

impl Logic for Shader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, pair, colour, led);
        clock!(self, clock, turns, codes, level_table, fetched, late_code);
        clock!(self, clock, late_colour, late_reading, found);
        self.has_tile.next = self.turns.can_fill.val();
        self.turns.filled.next = self.write.val().ends_tile;
        self.codes.write_enable.next = self.write.val().valid;
        self.codes.write_address.next = bit_cast::<12, 11>(self.write.val().address)
            | (bit_cast::<12, 1>(self.turns.half_to_fill.val().into()) << 11);
        self.codes.write_data.next = self.write.val().code;

        self.begins_tile.next =
            !self.reading.q.val() && self.turns.can_empty.val() && self.has_room.val();
        self.ends_tile.next =
            self.led.q.val().all() && self.colour.q.val() == 2 && self.pair.q.val().all();
        self.turns.emptied.next = self.ends_tile.val();
        self.reading.d.next =
            self.begins_tile.val() || (self.reading.q.val() && !self.ends_tile.val());
        if self.reading.q.val() && (self.colour.q.val() == 2 || !self.by_channel.val()) {
            self.led.d.next = self.led.q.val() + 1;
        }
        if self.reading.q.val() && (self.led.q.val().all() || self.by_channel.val()) {
            self.colour.d.next = self.colour.q.val() + 1;
            if self.colour.q.val() == 2 {
                self.colour.d.next = 0.into();
                self.pair.d.next = self.pair.q.val() + self.led.q.val().all();
            }
        }
        self.tile_clock.next = (bit_cast::<5, 4>(self.pair.q.val()) << 1) | (self.led.q.val() >> 4);
        if self.by_channel.val() {
            self.tile_clock.next = bit_cast::<5, 4>(self.pair.q.val()) | (self.led.q.val() & 16);
        }
        self.codes.read_address.next = bit_cast::<12, 4>(self.led.q.val().get_bits::<4>(0))
            | (bit_cast::<12, 5>(self.tile_clock.val()) << 4)
            | (bit_cast::<12, 2>(self.colour.q.val()) << 9)
            | (bit_cast::<12, 1>(self.turns.half_to_empty.val().into()) << 11);
        self.fetched.d.next = self.codes.read_data.val();
        self.late_code.d.next = self.fetched.q.val();
        self.code.next = self.late_code.q.val();

        self.level_table.write_enable.next = self.level_write.val().valid;
        self.level_table.write_address.next = self.level_write.val().code;
        self.level_table.write_data.next = self.levels.val();
        self.level_table.read_address.next = self.fetched.q.val();
        self.late_colour.d.next = self.colour.q.val();
        match self.late_colour.q.val().index() {
            0 => self.found.d.next = self.level_table.read_data.val().red,
            1 => self.found.d.next = self.level_table.read_data.val().green,
            _ => self.found.d.next = self.level_table.read_data.val().blue,
        }
        self.late_reading.d.next = self.reading.q.val();
        self.valid.next = self.late_reading.q.val();
        self.level.next = self.found.q.val();
    }
}
