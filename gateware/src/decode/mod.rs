//! From the frames of every pixel protocol to one stream of pixels.
//!
//! A protocol reads the fields of its header and answers with a [`Job`]: where a datagram's pixels
//! are, and where they belong. All else is shared: universes, IP fragments, clipping, division
//! and painting.
//!
//! ```text
//!          ┌─ protocols ─ universes ─┐
//! header ──┤                         ├─ job ─ clip ─ locator ─ painter ─ FIFO ─ pixels
//! reader   └─ reassembly ────────────┘    └─────────────────── closer ──────── cue
//!
//! state   Idle │ Header      │ Settle │ Decide │ Measure │ Clip │ Locate  │ Paint      │ Finish
//! cycles  2    │ windows + 2 │ 1      │ 1 or 4 │ 1       │ 1    │ 3 or 14 │ 1 a pixel  │ 1
//! ```
//!
//! The wire needs 42 cycles for its smallest frame and one and a half for each pixel, so the queue
//! always catches up after a show. The last pixels and the cue leave during the next frame's header.

mod closer;
mod decoder;
mod header_reader;
mod job;
mod locator;
mod painter;
mod protocols;
mod reassembly;
mod reorder;
#[cfg(test)]
mod tests;
mod universes;

pub use decoder::Decoder;
