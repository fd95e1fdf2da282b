//! Finds the word for each pin of each lane: a pixel's level, or a register.
//!
//! A lane's three pins take a cycle each. Latency: [`WORD_CYCLES`].

use glow75_protocol::settings::table::{ORDERS, PORTS, REGISTERS};
use rust_hdl::prelude::*;

use super::chip::Chip;
use super::register_cursor::RegisterCursor;
use super::sequencer::{Filling, Slot};
use super::word_memory::{LIST_WORDS, REGISTER_AREA, StoredWord, word_memory};
use crate::kit::{BlockRam, Const, Delay, LutRom, SettingRegister, constant};
use crate::scan::levels::ColourLevel;
use crate::signals::{Chain, Colour, SettingsWrite};

/// The address, the memory, a register, and the word itself.
pub const WORD_CYCLES: usize = 4;

/// One clock of a word that is being fetched.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Beat {
    /// For a cycle.
    pub starts: Bit,
    pub lane: Bits<4>,
}

/// A look-up on its way through the memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct LookUp {
    valid: Bit,
    filling: Filling,
    colour: Bits<2>,
}

#[derive(LogicBlock, Default)]
pub struct WordSource {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub chip: Signal<In, Chip>,
    /// The register list is taken from `settings` only meanwhile, when no word is read.
    pub restart: Signal<In, Bit>,
    pub set_up: Signal<Out, Bit>,
    pub level_write: Signal<In, ColourLevel>,
    pub set: Signal<In, Bit>,
    /// It comes a cycle before the other two, which hold for the whole clock.
    pub beat: Signal<In, Beat>,
    pub slot: Signal<In, Slot>,
    pub pixel: Signal<In, Colour>,
    pub valid: Signal<Out, Bit>,
    pub word: Signal<Out, Bits<16>>,
    /// For the load: the word's top 12 bits at any width of white, or 0 if it is no level.
    pub light: Signal<Out, Bits<12>>,
    has_two_sets: Const<1>,
    first_list_word: constant!(8, REGISTERS.words().start + 1),
    list_words: constant!(8, LIST_WORDS),
    register_area: constant!(11, REGISTER_AREA),
    enabled: Vec<SettingRegister<1>>,
    orders: Vec<SettingRegister<3>>,
    /// By colour order and pin.
    colours: LutRom<Bits<2>, 5>,
    memory: BlockRam<StoredWord, 11>,
    cursor: RegisterCursor,
    /// The lane's colour order, and whether it has LEDs that are on.
    order: DFF<Bits<3>>,
    is_lit: DFF<Bit>,
    /// A bit for each pin, in its cycle.
    pin: DFF<Bits<3>>,
    address: DFF<Bits<11>>,
    look_up: Delay<LookUp, { WORD_CYCLES - 1 }>,
    found: DFF<StoredWord>,
    stepping: DFF<Bit>,
    shaped: DFF<Bits<16>>,
    counted: DFF<Bits<12>>,
    lane: Signal<Local, Bits<4>>,
    code: Signal<Local, Bits<8>>,
    list_word: Signal<Local, Bits<8>>,
    set_bit: Signal<Local, Bits<11>>,
    spare_bits: Signal<Local, Bits<3>>,
    _ports: usize,
}

impl WordSource {
    pub fn new(connectors: &[usize], sets: usize) -> Self {
        let ports = || connectors.iter().map(|connector| &PORTS[connector - 1]);
        let colours = |order: &'static str| {
            let colour = |name| "RGB".find(name).unwrap_or(0).to_bits();
            order.chars().chain([' ']).map(colour)
        };
        Self {
            has_two_sets: Const::of((sets == 2).into()),
            enabled: Vec::from_iter(ports().map(|port| SettingRegister::of(&port.enabled))),
            orders: Vec::from_iter(ports().map(|port| SettingRegister::of(&port.order))),
            colours: ORDERS.into_iter().flat_map(colours).collect(),
            memory: word_memory(sets),
            _ports: connectors.len(),
            ..Self::default()
        }
    }
}

impl Logic for WordSource {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, memory, cursor, pin, address, look_up, found);
        clock!(self, clock, order, is_lit, stepping, shaped, counted);

        self.set_bit.next = bit_cast::<11, 1>(self.set.val().into()) << 10;
        self.list_word.next = self.settings.val().word - self.first_list_word.val();
        self.memory.write_data.next.for_all_colours = false;
        self.memory.write_data.next.value = self.level_write.val().level;
        self.memory.write_enable.next = self.level_write.val().valid;
        self.memory.write_address.next = (self.set_bit.val()
            ^ (bit_cast::<11, 1>(self.has_two_sets.val()) << 10))
            | (bit_cast::<11, 2>(self.level_write.val().colour) << 8)
            | bit_cast::<11, 8>(self.level_write.val().code);
        if self.restart.val() {
            self.memory.write_data.next.value = self.settings.val().value;
            self.memory.write_enable.next =
                self.settings.val().valid && self.list_word.val() < self.list_words.val();
            self.memory.write_address.next =
                self.register_area.val() | bit_cast::<11, 8>(self.list_word.val());
        }

        self.lane.next = self.beat.val().lane;
        self.order.d.next = 0.into();
        self.is_lit.d.next = false;
        for i in 0..self._ports {
            self.enabled[i].clock.next = self.clock.val();
            self.enabled[i].bus.next = self.settings.val();
            self.orders[i].clock.next = self.clock.val();
            self.orders[i].bus.next = self.settings.val();
            if self.lane.val().get_bits::<3>(1).index() == i {
                self.order.d.next = self.orders[i].value.val();
                self.is_lit.d.next = self.enabled[i].on.val()
                    && !(self.chain.val().upper_only && self.lane.val().get_bit(0));
            }
        }
        self.pin.d.next = (self.pin.q.val() << 1) | bit_cast::<3, 1>(self.beat.val().starts.into());
        self.colours.address.next =
            (bit_cast::<5, 3>(self.order.q.val()) << 2) | bit_cast::<5, 3>(self.pin.q.val() >> 1);
        match self.colours.data.val().index() {
            0 => self.code.next = self.pixel.val().red,
            1 => self.code.next = self.pixel.val().green,
            _ => self.code.next = self.pixel.val().blue,
        }
        self.cursor.chip.next = self.chip.val();
        self.cursor.rows.next = self.chain.val().rows;
        self.cursor.restart.next = self.restart.val();
        self.cursor.slot.next = self.slot.val();
        self.cursor.colour.next = self.colours.data.val();
        self.set_up.next = self.cursor.set_up.val();
        self.address.d.next =
            self.register_area.val() | bit_cast::<11, 8>(self.cursor.address.val());
        self.look_up.d.next.valid = self.pin.q.val().any();
        self.look_up.d.next.filling = self.slot.val().filling;
        self.look_up.d.next.colour = self.colours.data.val();
        if self.slot.val().filling == Filling::Levels {
            self.address.d.next = self.set_bit.val()
                | (bit_cast::<11, 2>(self.colours.data.val()) << 8)
                | bit_cast::<11, 8>(self.code.val());
            if !self.is_lit.q.val() {
                self.look_up.d.next.filling = Filling::Zeros;
            }
        }
        self.memory.read_address.next = self.address.q.val();
        self.found.d.next = self.memory.read_data.val();

        self.cursor.found.next = self.found.q.val();
        self.cursor.found_filling.next = self.look_up.q.val().filling;
        self.cursor.found_colour.next = self.look_up.q.val().colour;
        self.spare_bits.next = 4.into();
        self.spare_bits.next = self.spare_bits.val() - self.chip.val().extra_bits;
        self.stepping.d.next = self.look_up.q.val().valid;
        self.shaped.d.next = 0.into();
        self.counted.d.next = 0.into();
        if self.look_up.q.val().filling == Filling::Register {
            self.shaped.d.next = self.cursor.word.val();
        } else if self.look_up.q.val().filling == Filling::Levels && self.look_up.q.val().valid {
            self.shaped.d.next = self.found.q.val().value >> self.spare_bits.val();
            self.counted.d.next = bit_cast::<12, 16>(self.found.q.val().value >> 4);
        }
        self.valid.next = self.stepping.q.val();
        self.word.next = self.shaped.q.val();
        self.light.next = self.counted.q.val();
    }
}
