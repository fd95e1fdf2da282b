//! What lies where in the block RAM that holds every word that the chips are sent.
//!
//! ```text
//! 0      256 levels each of red, green and blue
//! 768    the list of panel.registers, the keys, and each chip's own list
//! 1024   on a wall, a second set of levels
//! ```

use std::ops::Range;

use glow75_protocol::self_pwm::{CHIPS, Chip, Family, Register, RegisterList};
use rust_hdl::prelude::*;

use crate::kit::BlockRam;

/// Where the registers' words begin. All else here counts from there.
pub const REGISTER_AREA: usize = 768;
/// The words of `panel.registers`, after its count.
pub const LIST_WORDS: usize = RegisterList::WORDS - 1;
/// A key's number is its place from here.
pub const FIRST_KEY: usize = LIST_WORDS.next_multiple_of(8);

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct StoredWord {
    pub value: Bits<16>,
    /// A register's other colours have this value too, and no words of their own.
    pub for_all_colours: Bit,
}

fn word(value: u16, for_all_colours: bool) -> StoredWord {
    StoredWord {
        value: value.to_bits(),
        for_all_colours,
    }
}

/// Every chip's keys, each once.
pub fn keys() -> Vec<u16> {
    let of_chip = |chip: &Chip| [chip.keys.0, chip.keys.1].concat();
    let mut keys: Vec<u16> = CHIPS.iter().flat_map(of_chip).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// As the setting has them, less the words that only repeat red's value.
fn words_of(chip: &Chip) -> Vec<StoredWord> {
    let list = chip.default_registers();
    let each = if chip.family == Family::Gclk { 3 } else { 2 };
    let kept = |(register, words): (&Register, &[u16])| {
        let is_alike = register.values == [register.values[0]; 3];
        let words = words.iter().take(if is_alike { 1 } else { each });
        Vec::from_iter(words.map(|&value| word(value, is_alike)))
    };
    let words = list.to_words();
    let registers = list.registers().iter().zip(words[1..].chunks(each));
    registers.flat_map(kept).collect()
}

/// Where the own list lies of the chip with this place among [`CHIPS`].
pub fn default_list(chip: usize) -> Range<usize> {
    let before: usize = CHIPS[..chip].iter().map(|chip| words_of(chip).len()).sum();
    let start = FIRST_KEY + keys().len() + before;
    start..start + words_of(&CHIPS[chip]).len()
}

pub fn word_memory(sets: usize) -> BlockRam<StoredWord, 11> {
    let mut words = vec![StoredWord::default(); REGISTER_AREA + FIRST_KEY];
    words.extend(keys().into_iter().map(|key| word(key, true)));
    words.extend(CHIPS.iter().flat_map(words_of));
    assert!(words.len() < 1024, "the chips' lists outgrow their area");
    words.resize(1024 * sets, StoredWord::default());
    BlockRam::holding(words)
}
