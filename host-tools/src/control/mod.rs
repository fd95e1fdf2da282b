//! Finds cards, reads their status, and changes their settings.

mod card;
mod channel;
pub(crate) mod jacks;
pub(crate) mod power;
mod report;
pub(crate) mod sdram;
pub mod settings;
pub mod settings_file;
mod tiling;
pub(crate) mod universes;
mod write;

pub use card::{Card, DEFAULT_TIMEOUT};
use channel::Channel;
pub(crate) use channel::new_id;
pub use channel::{Reach, discover};
pub use report::Report;
pub(crate) use tiling::{Tiling, port_size};
