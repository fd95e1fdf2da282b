//! The SPI flash: the settings in it, in the format of [`glow75_protocol::record`], and the bitstreams.
//!
//! ```text
//! RecordStore ─┬─ FlashArbiter ─ FlashPort ─ SPI
//!     Updater ─┘
//! ```
//!
//! Only the port touches the pins, so its guard on addresses holds for every client.

mod arbiter;
#[cfg(test)]
pub(crate) mod chip;
mod guard;
mod identity;
mod port;
mod procedure;
mod reader;
mod record_store;
mod slots;
mod updater;
mod writer;

pub use arbiter::FlashArbiter;
pub use port::FlashPort;
pub use procedure::Operation;
pub use record_store::RecordStore;
pub use updater::Updater;
