//! Keeps the settings in the SPI flash, in the format of [`glow75_protocol::record`].
//!
//! The [`Vault`] gives the commands, and only its port touches the pins.

#[cfg(test)]
pub(crate) mod chip;
mod identity;
mod port;
mod reader;
mod sequencer;
mod slots;
mod vault;
mod writer;

pub use sequencer::Job;
pub use vault::Vault;
