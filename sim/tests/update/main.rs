//! The host tool's updater against the emitted Verilog, judged by the boot model.

mod bench;
mod picture;
mod power_cuts;
mod real_bitstream;
#[path = "../../../test-data/short_bitstream.rs"]
mod short_bitstream;
mod virtual_card;
