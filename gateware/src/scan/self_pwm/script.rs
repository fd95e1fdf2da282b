//! Each chip's frame, as a list of steps. It begins by showing the picture that it ends with.

use glow75_protocol::self_pwm::{CHIPS, Chip, Family};
use rust_hdl::prelude::*;

use super::word_memory::keys;
use crate::kit::LutRom;

// A command is the count of clocks under LAT.
const DATA_LATCH: u8 = 1;
pub const VSYNC: u8 = 3;
const ADDRESSED_WRITE: u8 = 5;
const WAKE_UP: u8 = 11;
const OUTPUTS_ON: u8 = 12;
const ALLOW_WRITE: u8 = 14;
/// The commands that write registers 1 to 5 of the GCLK family.
const NUMBERED_WRITES: [u8; 5] = [4, 6, 8, 10, 2];

pub const STEP_BITS: usize = 4;

/// What goes ahead of a step's command.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Cargo {
    /// A line of zeros. With it, a plain panel that is taken for a self-PWM one latches black.
    Blank,
    /// Only the word that LAT lies in.
    Nothing,
    Key,
    /// The next register of the list.
    Register,
    /// All lines of a picture, each with the command.
    Picture,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Step {
    pub cargo: Cargo,
    pub latch_clocks: Bits<4>,
    pub key: Bits<3>,
}

fn step(cargo: Cargo, latch_clocks: u8) -> Step {
    Step {
        cargo,
        latch_clocks: latch_clocks.to_bits(),
        key: 0.into(),
    }
}

fn frame(chip: &Chip) -> Vec<Step> {
    let command = |clocks| step(Cargo::Nothing, clocks);
    let key = |word: &u16| Step {
        key: keys().binary_search(word).expect("a known key").to_bits(),
        ..step(Cargo::Key, ADDRESSED_WRITE)
    };
    let mut steps = vec![step(Cargo::Blank, 0)];
    if chip.family == Family::Gclk {
        let write = |clocks| [command(ALLOW_WRITE), step(Cargo::Register, clocks)];
        steps.extend([ALLOW_WRITE, OUTPUTS_ON, VSYNC].map(command));
        steps.extend(NUMBERED_WRITES.into_iter().flat_map(write));
    } else {
        steps.push(command(VSYNC));
        steps.extend(chip.needs_wake_up.then(|| command(WAKE_UP)));
        steps.push(command(ALLOW_WRITE));
        steps.extend(chip.keys.0.iter().map(key));
        steps.push(step(Cargo::Register, ADDRESSED_WRITE));
        steps.extend(chip.keys.1.iter().map(key));
    }
    steps.push(step(Cargo::Picture, DATA_LATCH));
    steps
}

/// By chip and step.
pub fn scripts() -> LutRom<Step, { 3 + STEP_BITS }> {
    let padded = |chip| {
        let mut steps = frame(chip);
        assert!(steps.len() <= 1 << STEP_BITS);
        steps.resize(1 << STEP_BITS, Step::default());
        steps
    };
    CHIPS.iter().flat_map(padded).collect()
}
