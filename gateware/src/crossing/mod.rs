//! The only blocks in which a signal may pass between clocks.
//!
//! An instance's name ends in `_crossing`, which is how the netlist's audit knows it.

mod stream;
mod synchronizer;

pub use stream::StreamCrossing;
pub use synchronizer::Synchronizer;
