//! The glow75 gateware. docs/architecture.md follows a pixel through it.

#![allow(
    clippy::collapsible_match,
    reason = "it asks for match guards, which rust-hdl silently drops"
)]

pub mod crossing;
pub mod flash;
pub mod kit;
pub mod lint;
pub mod scan;
pub mod service;
pub mod settings;
pub mod signals;
