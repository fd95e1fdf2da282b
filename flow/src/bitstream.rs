//! What the build asks of a bitstream from ecppack, and the label that it gives it.
//!
//! Until the FPGA is configured it pulls OE low, which lights a row. So it should load as fast as it
//! may, and Lattice allows 10 MHz if the flash is to hold a second image.

use anyhow::{Context, Error, Result, anyhow, ensure};
use glow75_protocol::bitstream::{BadBitstream, Bitstream, Label, control_register};
use glow75_protocol::update::BUILD_COMMENT;

/// The bits of control register 0 that set the flash's clock, and their value for 9.7 MHz.
const BOOT_RATE_BITS: u32 = 0x3F;
const BOOT_RATE: u32 = 0x20;

/// Fails unless the FPGA reads `bitstream` from its flash at 9.7 MHz.
pub fn check_boot_rate(bitstream: &[u8]) -> Result<()> {
    let control = control_register(bitstream).map_err(explain)?;
    ensure!(
        control.is_some_and(|control| control & BOOT_RATE_BITS == BOOT_RATE),
        "it does not load from the flash at 9.7 MHz; pack it with `ecppack --freq 9.7`"
    );
    Ok(())
}

/// The id that the gateware's Verilog states in its first line.
pub fn build_id(verilog: &[u8]) -> Result<u32> {
    let verilog = String::from_utf8_lossy(verilog);
    let digits = verilog
        .lines()
        .next()
        .and_then(|line| line.strip_prefix(BUILD_COMMENT));
    digits
        .and_then(|digits| u32::from_str_radix(digits, 16).ok())
        .context("its first line names no build; give the file that `make build/top.v` writes")
}

pub fn label(packed: &[u8], label: Label) -> Result<Bitstream> {
    Bitstream::labelled(packed, label).map_err(explain)
}

pub fn parse(bitstream: &[u8]) -> Result<Bitstream> {
    Bitstream::parse(bitstream).map_err(explain)
}

fn explain(fault: BadBitstream) -> Error {
    match fault {
        BadBitstream::SecondPreamble => anyhow!("{fault}; build it with another SEED"),
        _ => anyhow!("{fault}; give the .bit file that `make top.bit` writes"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One empty compressed frame, whose CRC covers nothing before its own command.
    fn with_rate(low_byte: u8) -> Vec<u8> {
        let head = b"\xFF\0\xFF\xFF\xFF\xBD\xB3\xE2\0\0\0\x41\x11\x10\x43\x22\0\0\0\x40\0\0";
        let frame = b"\x3B\0\0\0\xB8\x91\0\x01\0\0\0\0\0\0\0\0\0\0\x6A\xEB\xFF\x5E\0\0\0";
        [&head[..], &[low_byte], frame].concat()
    }

    fn complaint(bitstream: &[u8]) -> String {
        check_boot_rate(bitstream).unwrap_err().to_string()
    }

    #[test]
    fn only_9_7_mhz_passes() {
        check_boot_rate(&with_rate(0x20)).unwrap();
        for slower_or_faster in [0x00, 0x01, 0x30, 0x38, 0x3B] {
            let complaint = complaint(&with_rate(slower_or_faster));
            assert!(complaint.starts_with("it does not load from the flash at 9.7 MHz"));
        }
    }

    #[test]
    fn a_file_that_is_cut_short_or_no_bitstream_is_refused() {
        assert!(complaint(&with_rate(0x20)[..30]).starts_with("it is cut short"));
        assert!(complaint(b"HDR 0;\n").starts_with("it is not an ECP5 bitstream"));
    }

    #[test]
    fn the_build_is_that_of_the_verilogs_first_line() {
        assert_eq!(
            build_id(b"// glow75 build 0a2b3c4d\nmodule top").unwrap(),
            0x0A2B_3C4D
        );
        build_id(b"module top\n// glow75 build 0a2b3c4d\n").unwrap_err();
    }
}
