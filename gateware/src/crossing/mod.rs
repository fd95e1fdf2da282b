//! The only blocks in which a signal may pass between clocks.
//!
//! An instance's name ends in `_crossing`, which is how the netlist's audit knows it.

mod credit;
mod stream;
mod synchronizer;

pub use credit::CreditCrossing;
pub use stream::StreamCrossing;
pub use synchronizer::Synchronizer;
