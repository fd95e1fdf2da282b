//! Finds cards, reads their status, and changes their settings.

mod card;
mod channel;
mod report;
pub mod settings;
pub mod settings_file;
mod tiling;

pub use card::{Card, DEFAULT_TIMEOUT};
pub(crate) use channel::{Channel, new_id};
pub use channel::{Reach, discover};
pub use report::Report;
pub(crate) use tiling::Tiling;
