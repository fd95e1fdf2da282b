//! Column drivers that store a word for each LED and make their own PWM. See docs/self-pwm.md.

mod chips;
mod pace;
mod registers;

pub use chips::{CHIPS, Chip, Family};
pub use pace::{Pace, SELECT_CLOCKS, SLOW_PULSE_CYCLES};
pub use registers::{Register, RegisterList};

/// The outputs of one chip, and the bits of its word for each.
pub const CHANNELS: u32 = 16;
/// The passes over all rows in which a chip shows every bit of its words.
pub const CYCLE_PASSES: u32 = 64;
