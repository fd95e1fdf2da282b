//! The settings in the flash.

mod format_1;
mod load;
mod power_cut;
mod save;

use glow75_protocol::control::{Action, Flash as State};
use glow75_sim::{Card, Flash};

use crate::rig::{micros, millis};

const SLOTS: [u32; 2] = [0x1F_0000, 0x1F_1000];

/// A new chip with these bytes at the start of each slot.
pub fn holding(slots: [&[u8]; 2]) -> Flash {
    let mut flash = Flash::default();
    for (start, bytes) in SLOTS.into_iter().zip(slots) {
        flash.cells.store(start, bytes);
    }
    flash
}

/// A sound record of format 1.
pub fn record(profile: u8, sequence: u16, words: &[u16]) -> Vec<u8> {
    let header = [
        0x676C,
        0x3735,
        0x0100 | u16::from(profile),
        sequence,
        words.len() as u16,
    ];
    sealed(
        header
            .iter()
            .chain(words)
            .flat_map(|word| word.to_be_bytes())
            .collect(),
    )
}

fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// Saves, and returns how that ended.
pub fn save(card: &mut Card) -> State {
    assert_eq!(card.ask(Action::Save).result, Ok(()));
    await_save(card)
}

pub fn await_save(card: &mut Card) -> State {
    let deadline = card.board.now() + millis(20);
    while card.board.now() < deadline {
        match card.status().flash {
            State::Saving => card.run_unplugged(micros(400)),
            ended => return ended,
        }
    }
    panic!("the save does not end");
}

/// The card after its supply has been off.
pub fn power_cycled(card: &Card) -> Card {
    Card::with_flash(
        card.board.gateware(),
        card.board.flash().after_power_cut(0.0),
    )
}
