//! DDP's pixels.

mod rules;
mod senders;
