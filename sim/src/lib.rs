//! A simulated 5A-75B, around the Verilog that the gateware emits.
//!
//! Each layer builds on the one before:
//!
//! - [`Board`] is the hardware, seen at its pins: frames go in, and light comes out.
//! - [`Card`] adds a host on the cable, and panels that suit the card's settings.
//! - [`VirtualCard`] runs a `Card` on a thread, behind real sockets or a TAP device.

mod board;
mod boot;
mod card;
pub mod figures;
mod flash;
pub mod fpga;
pub mod motion;
pub mod net;
mod panel;
pub mod photo;
pub mod sdram;
mod virtual_card;

pub use board::{
    Board, CONNECTORS, IdleClock, JACKS, Jack, Link, Mdio, Pll, Span, Timing, Transmission,
};
pub use boot::Boot;
pub use card::Card;
pub use flash::{Bits, Cells, Flash, FlashChip, FlashFault};
pub use fpga::Gateware;
pub use panel::{
    Bands, Breach, ColumnDriver, DriverChip, Panel, PanelModel, Pulse, RowChip, RowSelector,
    SelfPwmChip, SelfPwmReport, Wiring,
};
pub use virtual_card::{Attachment, Options, View, VirtualCard};
