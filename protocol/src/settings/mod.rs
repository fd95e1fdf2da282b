//! The card's settings. [`table`] declares each one once; gateware, command and manual follow it.
//!
//! The card holds its settings as an array of 16-bit words, which [`Settings`] mirrors.

mod preset;
mod rules;
mod setting;
pub mod table;
mod text;
mod values;
mod wiring;

pub use preset::{PRESETS, Preset};
pub use rules::{Conflict, Rule};
pub use setting::{Kind, Setting, Traits};
pub use text::BadValue;
pub(crate) use text::printable;
pub use values::Settings;
pub use wiring::{MULTIPLEX_MAPS, MultiplexMap, Wiring};

/// The size of the card's settings memory.
pub const MAX_WORDS: usize = 256;

/// The highest brightness while a new scan, addressing type or driver waits to be confirmed.
pub const UNCONFIRMED_BRIGHTNESS: u32 = 4;
