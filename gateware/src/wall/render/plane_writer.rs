//! Holds two tiles of planes, and writes one of them to the SDRAM, a burst for each plane.

use glow75_protocol::self_pwm::CHANNELS;
use rust_hdl::prelude::*;

use super::transposer::WordWrite;
use crate::kit::{BlockRam, DoubleBuffer, LutRom};
use crate::signals::{MemoryClient, WRITE_DATA_CYCLES};
use crate::wall::layout::{CHANNEL_WORDS, PLANES, TILE_BITS, TILE_WORDS, TileAddress};

const _: () = assert!(WRITE_DATA_CYCLES == 2, "a word is read, and then held");

/// What a tile has.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Shape {
    planes: Bits<5>,
    last_plane: Bits<4>,
    words: Bits<8>,
    last_word: Bits<6>,
}

#[derive(LogicBlock, Default)]
pub struct PlaneWriter {
    pub clock: Signal<In, Clock>,
    /// The next tile is the first.
    pub start: Signal<In, Bit>,
    pub set: Signal<In, Bit>,
    pub by_channel: Signal<In, Bit>,
    pub has_room: Signal<Out, Bit>,
    /// Takes the room for a tile whose words have yet to come.
    pub reserve: Signal<In, Bit>,
    pub write: Signal<In, WordWrite>,
    pub memory: MemoryClient,
    /// For a cycle.
    pub tile_written: Signal<Out, Bit>,
    /// For planes of bits, and for channels.
    shapes: LutRom<Shape, 1>,
    room: DoubleBuffer,
    turns: DoubleBuffer,
    words: BlockRam<Bits<32>, 11>,
    first_word: TileAddress,
    tile: DFF<Bits<TILE_BITS>>,
    planes_taken: DFF<Bits<5>>,
    /// `first_word` has followed both.
    offering: DFF<Bit>,
    plane: DFF<Bits<4>>,
    word: DFF<Bits<6>>,
    given: DFF<Bits<32>>,
}

impl PlaneWriter {
    pub fn new() -> Self {
        let shape = |(planes, words): (u32, u32)| Shape {
            planes: planes.to_bits(),
            last_plane: (planes - 1).to_bits(),
            words: words.to_bits(),
            last_word: (words - 1).to_bits(),
        };
        let shapes = [(PLANES, TILE_WORDS), (CHANNELS, CHANNEL_WORDS)];
        Self {
            shapes: shapes.into_iter().map(shape).collect(),
            first_word: TileAddress::new(),
            ..Self::default()
        }
    }
}

impl Logic for PlaneWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, tile, planes_taken, plane, word);
        clock!(self, clock, room, turns, words, first_word, offering, given);
        self.words.write_enable.next = self.write.val().valid;
        self.words.write_address.next = bit_cast::<11, 10>(self.write.val().address)
            | (bit_cast::<11, 1>(self.turns.half_to_fill.val().into()) << 10);
        self.words.write_data.next = self.write.val().word;

        self.first_word.set.next = self.set.val();
        self.shapes.address.next = bit_cast::<1, 1>(self.by_channel.val().into());
        self.first_word.by_channel.next = self.by_channel.val();
        self.first_word.plane.next = self.planes_taken.q.val().get_bits::<4>(0);
        self.first_word.tile.next = self.tile.q.val();
        self.offering.d.next = self.turns.can_empty.val()
            && self.planes_taken.q.val() != self.shapes.data.val().planes
            && !self.memory.taken.val();
        self.planes_taken.d.next = self.planes_taken.q.val() + self.memory.taken.val();
        self.memory.valid.next = self.offering.q.val();
        self.memory.burst.next.write = true;
        self.memory.burst.next.address = self.first_word.address.val();
        self.memory.burst.next.words = self.shapes.data.val().words;

        self.words.read_address.next = bit_cast::<11, 6>(self.word.q.val())
            | (bit_cast::<11, 4>(self.plane.q.val()) << 6)
            | (bit_cast::<11, 1>(self.turns.half_to_empty.val().into()) << 10);
        self.given.d.next = self.words.read_data.val();
        self.memory.write_data.next = self.given.q.val();
        self.tile_written.next = false;
        if self.memory.wanted.val() {
            self.word.d.next = self.word.q.val() + 1;
            if self.word.q.val() == self.shapes.data.val().last_word {
                self.word.d.next = 0.into();
                self.plane.d.next = self.plane.q.val() + 1;
                self.tile_written.next = self.plane.q.val() == self.shapes.data.val().last_plane;
            }
        }
        if self.tile_written.val() {
            self.plane.d.next = 0.into();
            self.planes_taken.d.next = 0.into();
            self.tile.d.next = self.tile.q.val() + 1;
        }
        if self.start.val() {
            self.tile.d.next = 0.into();
        }

        self.has_room.next = self.room.can_fill.val();
        self.room.filled.next = self.reserve.val();
        self.room.emptied.next = self.tile_written.val();
        self.turns.filled.next = self.write.val().ends_tile;
        self.turns.emptied.next = self.tile_written.val();
    }
}
