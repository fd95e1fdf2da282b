//! The virtual card, reached through real sockets by real programs.

mod exposure;
mod loopback;
#[cfg(target_os = "linux")]
mod namespace;
mod program;
mod tools;
#[cfg(target_os = "linux")]
mod universes;
