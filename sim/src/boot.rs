//! What the FPGA makes of a flash at power-up.
//!
//! It is stricter than the chip, so that no order of writes passes by luck: behind a preamble there
//! is a whole known image, or the card is dead. Its bytes are literals, and not the product's.

use crate::Flash;

const PREAMBLE: &[u8] = b"\xFF\xFF\xBD\xB3";
const DONE: &[u8] = b"\x5E\0\0\0";
/// The FPGA ignores what comes before this, and gives up after it.
const SEARCH: std::ops::Range<u32> = 16..2048;
const JUMP_ADDRESS: u32 = 0xFF_FF00;
const JUMP_COMMANDS: &[u8] = b"\xBD\xB3\xFF\xFF\xFF\xFF\x22\0\0\0\0\0\0\0\x7E\0\0\0\x03";
const JUMP_PADDING: [u8; 18] = [0xFF; _];

/// How a power-up ends. An image is named by its place among the known ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boot {
    /// The image at address 0 runs.
    Primary(usize),
    /// That has no preamble, and the image that the JUMP record names runs.
    Golden(usize),
    /// Only JTAG can help.
    Dead,
}

impl Boot {
    /// Powers up from `flash`. `known` are the `.bit` files that work.
    pub fn of(flash: &Flash, known: &[&[u8]]) -> Self {
        let image_at = |preamble| {
            let is_there = |image: &&[u8]| {
                let commands = commands(image);
                flash.read(preamble, commands.len()) == commands
            };
            known.iter().position(is_there)
        };
        let boot = match find_preamble(flash, 0) {
            Some(preamble) => image_at(preamble).map(Self::Primary),
            None => jump_target(flash)
                .and_then(|start| find_preamble(flash, start))
                .and_then(image_at)
                .map(Self::Golden),
        };
        boot.unwrap_or(Self::Dead)
    }
}

/// From the preamble to the last command.
fn commands(image: &[u8]) -> &[u8] {
    let start = image.windows(4).position(|word| word == PREAMBLE);
    let last = image.windows(4).rposition(|word| word == DONE);
    let (start, last) = start.zip(last).expect("a known image is a bitstream");
    &image[start..last + DONE.len()]
}

fn find_preamble(flash: &Flash, start: u32) -> Option<u32> {
    let mut addresses = SEARCH.map(|offset| start + offset);
    addresses.find(|&address| flash.read(address, PREAMBLE.len()) == PREAMBLE)
}

fn jump_target(flash: &Flash) -> Option<u32> {
    let record = flash.read(JUMP_ADDRESS, 58);
    let padded = record
        .strip_prefix(&JUMP_PADDING)?
        .strip_suffix(&JUMP_PADDING)?;
    let &[high, middle, low] = padded.strip_prefix(JUMP_COMMANDS)? else {
        return None;
    };
    Some(u32::from_be_bytes([0, high, middle, low]))
}

#[cfg(test)]
mod tests {
    use glow75_protocol::update::JUMP_RECORD;

    use super::*;
    use crate::FlashChip;

    const KNOWN: [&[u8]; 2] = [
        b"sixteen of header\xFF\xFF\xBD\xB3one\x5E\0\0\0",
        b"sixteen of header\xFF\xFF\xBD\xB3two\x5E\0\0\0",
    ];

    /// A chip of 2 MiB with both images, and `bytes` at `start`. If those lie beyond the primary
    /// image, that has its preamble struck out.
    fn boot_with(start: u32, bytes: &[u8]) -> Boot {
        let mut flash = Flash::new(FlashChip::GigaDevice([1; 16]));
        flash.cells.store(0, KNOWN[0]);
        flash.cells.store(0x10_0000, KNOWN[1]);
        flash.cells.store(0x1F_FF00, &JUMP_RECORD);
        if start > 0x1000 {
            flash.cells.store(19, &[0, 0]);
        }
        flash.cells.store(start, bytes);
        Boot::of(&flash, &KNOWN)
    }

    #[test]
    fn a_preamble_commits_the_fpga_to_what_follows_it() {
        assert_eq!(boot_with(0, b"another header"), Boot::Primary(0));
        assert_eq!(boot_with(0, KNOWN[1]), Boot::Primary(1));
        assert_eq!(boot_with(22, b"x"), Boot::Dead);
        assert_eq!(boot_with(24, b"\xFF"), Boot::Dead);
    }

    #[test]
    fn a_preamble_that_is_missing_early_or_late_leads_to_the_golden_image() {
        assert_eq!(boot_with(20, b"\xB2"), Boot::Golden(1));
        assert_eq!(boot_with(0, &KNOWN[0][2..]), Boot::Golden(1));
        let late = |offset: usize| [&vec![0; offset], &KNOWN[0][17..]].concat();
        assert_eq!(boot_with(0, &late(2047)), Boot::Primary(0));
        assert_eq!(boot_with(0, &late(2048)), Boot::Golden(1));
    }

    #[test]
    fn the_second_try_needs_an_exact_jump_record_and_a_whole_image() {
        assert_eq!(boot_with(0x1F_FF3A, b"after it"), Boot::Golden(1));
        for offset in 0..58 {
            assert_eq!(boot_with(0x1F_FF00 + offset, b"\x77"), Boot::Dead);
        }
        assert_eq!(boot_with(0x10_0016, b"x"), Boot::Dead);
    }
}
