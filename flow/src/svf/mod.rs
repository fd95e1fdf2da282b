//! The SVF program that writes a bitstream to the card's SPI flash through the FPGA's JTAG port.
//!
//! SVF cannot poll, so each wait covers the worst case of both flash chips that the card comes
//! with. Every step that can fail is followed by a comparison, which stops the player.

mod script;
#[cfg(test)]
mod tests;

use std::time::Duration;

use anyhow::Result;
use glow75_protocol::bitstream::IDCODE;
use glow75_protocol::update::{
    GOLDEN, JUMP_ADDRESS, JUMP_RECORD, LAST_SECTOR, PAGE_BYTES, PRIMARY,
};

use script::{Expect, Script};

const BLOCK_BYTES: usize = 1 << 16;
const BOUNDARY_SCAN_BITS: usize = 510;

/// The ECP5's JTAG instructions and status bits.
mod fpga {
    pub const READ_ID: u8 = 0xE0;
    pub const PRELOAD: u8 = 0x1C;
    pub const ENTER_CONFIGURATION: u8 = 0xC6;
    pub const ERASE: u8 = 0x0E;
    pub const READ_STATUS: u8 = 0x3C;
    pub const LEAVE_CONFIGURATION: u8 = 0x26;
    pub const OPEN_SPI: u8 = 0x3A;
    pub const REFRESH: u8 = 0x79;
    pub const BYPASS: u8 = 0xFF;

    pub const ERASE_SRAM: u32 = 0x01;
    pub const OPEN_SPI_KEY: u32 = 0x68FE;

    pub const DONE: u32 = 1 << 8;
    pub const BUSY: u32 = 1 << 12;
    pub const FAIL: u32 = 1 << 13;
    pub const ENCRYPTED_ONLY: u32 = 1 << 15;
}

/// The flash's commands and status bits.
mod flash {
    pub const WRITE_STATUS: u8 = 0x01;
    pub const PROGRAM: u8 = 0x02;
    pub const READ: u8 = 0x03;
    pub const READ_STATUS: u8 = 0x05;
    pub const WRITE_ENABLE: u8 = 0x06;
    pub const ERASE_SECTOR: u8 = 0x20;
    pub const READ_ID: u8 = 0x9F;
    pub const WAKE: u8 = 0xAB;
    pub const ERASE_BLOCK: u8 = 0xD8;

    pub const BUSY: u8 = 0b0000_0001;
    pub const PROTECTED: u8 = 0b0001_1100;
}

/// The SVF that unprotects the flash, writes `bitstream` as the golden image, the JUMP record, and
/// `bitstream` again as the primary image, verifies each, and boots.
pub fn write_flash(bitstream: &[u8]) -> Result<String> {
    let bitstream = crate::bitstream::parse(bitstream)?;
    let mut svf = Script::new();
    free_the_spi_pins(&mut svf);
    connect_to_the_flash(&mut svf);
    unprotect(&mut svf);
    erase_the_jump_record(&mut svf);
    replace(&mut svf, "golden image", GOLDEN.start, bitstream.bytes());
    write(&mut svf, "JUMP record", JUMP_ADDRESS, &JUMP_RECORD);
    replace(&mut svf, "primary image", PRIMARY.start, bitstream.bytes());
    boot(&mut svf);
    Ok(svf.finish())
}

/// A running design owns the flash's pins until the FPGA's SRAM is erased.
fn free_the_spi_pins(svf: &mut Script) {
    svf.comment("Check that the FPGA is an LFE5U-25F, and stop its design");
    svf.instruction(fpga::READ_ID);
    svf.check_register(IDCODE, u32::MAX);
    svf.instruction(fpga::PRELOAD);
    svf.fill_register(BOUNDARY_SCAN_BITS);
    svf.instruction(fpga::ENTER_CONFIGURATION);
    svf.write_register(8, 0);
    svf.wait(Duration::from_millis(10));
    svf.instruction(fpga::ERASE);
    svf.write_register(8, fpga::ERASE_SRAM);
    svf.wait(Duration::from_millis(200));
    svf.instruction(fpga::READ_STATUS);
    svf.check_register(0, fpga::BUSY | fpga::FAIL | fpga::ENCRYPTED_ONLY);
    svf.instruction(fpga::LEAVE_CONFIGURATION);
    svf.wait(Duration::from_millis(10));
    svf.instruction(fpga::BYPASS);
    svf.wait(Duration::from_millis(20));
}

fn connect_to_the_flash(svf: &mut Script) {
    svf.comment("Connect JTAG to the flash, and check that a chip of 1 to 8 MiB answers");
    svf.instruction(fpga::OPEN_SPI);
    svf.write_register(16, fpga::OPEN_SPI_KEY);
    svf.wait(Duration::from_millis(20));
    svf.spi_write(&[flash::WAKE]);
    svf.wait(Duration::from_secs(2));
    // Makers vary from lot to lot, so only the third byte counts: log2 of the size, 20 to 23.
    let id = Expect {
        value: &[0, 0, 20],
        mask: &[0, 0, !0b11],
    };
    svf.spi_check(&[flash::READ_ID], id);
}

fn unprotect(svf: &mut Script) {
    svf.comment("Lift the write protection, and check that it is gone");
    change_flash(svf, &[flash::WRITE_STATUS, 0], Duration::from_secs(1));
    let status = Expect {
        value: &[0],
        mask: &[flash::BUSY | flash::PROTECTED],
    };
    svf.spi_check(&[flash::READ_STATUS], status);
}

/// First, so that the record never vouches for half a golden image. On a flash of 2 MiB its
/// sector shares a block with the settings.
fn erase_the_jump_record(svf: &mut Script) {
    svf.comment("Erase the last sector");
    let command = addressed(flash::ERASE_SECTOR, LAST_SECTOR.start);
    change_flash(svf, &command, Duration::from_millis(500));
}

fn replace(svf: &mut Script, name: &str, start: u32, image: &[u8]) {
    svf.comment(&format!(
        "Erase the blocks that the {name} needs, and no others"
    ));
    for address in (start..start + image.len() as u32).step_by(BLOCK_BYTES) {
        let command = addressed(flash::ERASE_BLOCK, address);
        change_flash(svf, &command, Duration::from_secs(3));
    }
    write(svf, name, start, image);
}

fn write(svf: &mut Script, name: &str, start: u32, bytes: &[u8]) {
    let pages = || (start..).step_by(PAGE_BYTES).zip(bytes.chunks(PAGE_BYTES));
    svf.comment(&format!("Program the {name}"));
    for (address, page) in pages() {
        let command = [&addressed(flash::PROGRAM, address), page].concat();
        change_flash(svf, &command, Duration::from_millis(25));
    }
    svf.comment(&format!("Verify the {name}"));
    for (address, value) in pages() {
        let mask = &[0xFF; PAGE_BYTES][..value.len()];
        svf.spi_check(&addressed(flash::READ, address), Expect { value, mask });
    }
}

fn boot(svf: &mut Script) {
    svf.comment("Boot from the flash, and check that the FPGA has started");
    svf.instruction(fpga::REFRESH);
    svf.wait(Duration::from_secs(5));
    svf.instruction(fpga::READ_STATUS);
    svf.check_register(fpga::DONE, fpga::DONE | fpga::FAIL);
    svf.instruction(fpga::BYPASS);
}

/// The flash forgets its write enable after each change.
fn change_flash(svf: &mut Script, command: &[u8], longest: Duration) {
    svf.spi_write(&[flash::WRITE_ENABLE]);
    svf.spi_write(command);
    svf.wait(longest);
}

fn addressed(command: u8, address: u32) -> [u8; 4] {
    let [_, high, middle, low] = address.to_be_bytes();
    [command, high, middle, low]
}
