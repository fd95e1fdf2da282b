//! The glow75 gateware. docs/architecture.md follows a pixel through it.

#![allow(
    clippy::collapsible_match,
    reason = "it asks for match guards, which rust-hdl silently drops"
)]

pub mod board;
pub mod canvas;
mod card;
pub mod chain;
pub mod crossing;
pub mod decode;
mod display;
mod events;
pub mod flash;
pub mod jacks;
pub mod kit;
pub mod lint;
pub mod mac;
pub mod net;
pub mod queue;
pub mod scan;
pub mod sdram;
pub mod service;
pub mod settings;
pub mod signals;
mod top;
pub mod wall;

use std::{panic, thread};

use glow75_protocol::update::BUILD_COMMENT;
use glow75_protocol::{Board, CYCLE_NS, Profile};

pub use board::RxDelay;
pub use card::Card;
pub use top::Top;

/// A design is built on the stack, and outgrows that of most threads.
const STACK_BYTES: usize = 32 << 20;

/// The choices that go into a bitstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Build {
    pub board: Board,
    pub profile: Profile,
    /// The cycles of a millisecond. Tests shorten it, so that time-outs of seconds pass quickly.
    pub tick_cycles: u32,
}

impl Build {
    pub fn new(board: Board, profile: Profile) -> Self {
        Self {
            board,
            profile,
            tick_cycles: 1_000_000 / CYCLE_NS,
        }
    }
}

/// The whole design, as the module `top`. It lacks only the ECP5's primitives.
pub fn verilog(build: &Build) -> String {
    verilog_with_rx_delay(build, RxDelay::default())
}

/// As [`verilog`], for a card that needs another receive delay.
pub fn verilog_with_rx_delay(build: &Build, rx_delay: RxDelay) -> String {
    let build = *build;
    let emit = move || lint::checked_verilog(Top::with_rx_delay(&build, rx_delay));
    let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(emit);
    let verilog = thread.expect("a new thread").join();
    with_build_id(&verilog.unwrap_or_else(|panic| panic::resume_unwind(panic)))
}

/// Gives the design its id, which is the CRC-32 of its Verilog with a blank in that place.
fn with_build_id(verilog: &str) -> String {
    let constant = |id: u32| format!("build_id = 32'h{id:08x};");
    let (id, blank) = (
        crc32fast::hash(verilog.as_bytes()),
        constant(service::BLANK_BUILD_ID),
    );
    assert_eq!(verilog.matches(&blank).count(), 1, "the place of the id");
    format!(
        "{BUILD_COMMENT}{id:08x}\n{}",
        verilog.replace(&blank, &constant(id))
    )
}
