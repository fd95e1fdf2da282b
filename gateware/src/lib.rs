//! The glow75 gateware. docs/architecture.md follows a pixel through it.

pub mod crossing;
pub mod kit;
pub mod lint;
pub mod scan;
pub mod signals;
