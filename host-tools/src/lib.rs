//! Sends video, pictures and text to Colorlight 5A-75B LED cards, and sets the cards up.
//!
//! A [`Source`] gives pictures, a [`Stage`] fits them to the display's shape, and [`play`] hands
//! them on time to a [`Sink`], such as a [`Wall`] of one card or many. [`control::Card`] reads
//! and changes a card's settings, and [`update`] replaces its gateware.
//!
//! ```no_run
//! use glow75::{Layout, Picture, Rgb, Sink, Wall};
//!
//! let mut wall = Wall::connect(&Layout::single("192.0.2.50".parse()?))?;
//! let ramp = Picture::from_fn(wall.size(), |x, y| Rgb([x as u8, y as u8, 128]));
//! wall.send(&ramp)?;
//! wall.keep()?;
//! # anyhow::Ok(())
//! ```
//!
//! An error's first line is its cause, and any further lines say what to do. Trouble that stops
//! nothing, such as a card that goes away, is reported through the `log` crate.

#[doc(hidden)]
pub mod cli;
pub mod control;
pub mod cube;
pub mod guide;
mod layout;
mod network;
mod pattern;
mod picture;
pub mod pixelpulse;
mod player;
mod reading;
mod send;
mod serve;
pub mod source;
#[cfg(test)]
mod testing;
pub mod text;
pub mod update;

pub use glow75_protocol as protocol;
pub use layout::{Layout, Placement, Protocol, Stage};
pub use network::{Address, Mac};
pub use pattern::{Pattern, animation};
pub use picture::{Fit, MAX_FRAME_PIXELS, Picture, Rect, Rgb, Scaler, Size};
pub use player::{Preview, Progress, Sink, play};
pub use send::Wall;
pub use source::{Source, Step};
