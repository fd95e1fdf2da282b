//! Where the bitstreams lie in the card's flash, and what an update may change.
//!
//! The FPGA boots the primary image. If that has no preamble, it reads the JUMP record, and boots
//! the golden image that this names. docs/updating.md has the order of an update's writes.

use std::ops::Range;

/// What one request reads or programs. Requests name a page by its address over this.
pub const PAGE_BYTES: usize = 256;
/// What one request erases: the sector that holds its page.
pub const SECTOR_BYTES: u32 = 4096;

pub const PRIMARY: Range<u32> = 0..0x10_0000;
pub const GOLDEN: Range<u32> = 0x10_0000..0x1F_0000;
/// Addresses wrap, so this is the last sector of a flash of any size.
pub const LAST_SECTOR: Range<u32> = 0xFF_F000..0x100_0000;
pub const JUMP_ADDRESS: u32 = 0xFF_FF00;

/// The end of the preamble, which the FPGA looks for in an image's first [`PREAMBLE_REACH`] bytes.
pub const PREAMBLE_MARK: [u8; 2] = [0xBD, 0xB3];
pub const PREAMBLE_REACH: usize = 2048;

/// Sends the FPGA to [`GOLDEN`]. While exactly this is in place, the card lets an update write only
/// [`PRIMARY`], and otherwise only [`GOLDEN`] and [`LAST_SECTOR`].
pub const JUMP_RECORD: [u8; 58] = {
    let mut record = [0xFF; 58];
    (record[18], record[19]) = (PREAMBLE_MARK[0], PREAMBLE_MARK[1]);
    let [_, high, middle, low] = GOLDEN.start.to_be_bytes();
    #[rustfmt::skip]
    let commands = [0x22, 0, 0, 0, 0, 0, 0, 0, 0x7E, 0, 0, 0, 0x03, high, middle, low];
    let mut index = 0;
    while index < commands.len() {
        record[24 + index] = commands[index];
        index += 1;
    }
    record
};

/// How long a card with no key takes updates after a press of its button, or after the last
/// request that it took.
pub const BUTTON_PERMIT_S: u32 = 60;

/// The first line of the emitted Verilog is this, and then the build's id as eight hex digits.
pub const BUILD_COMMENT: &str = "// glow75 build ";
