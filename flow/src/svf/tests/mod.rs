//! Plays the SVF into a model of the card, bit by bit.

mod card;
mod flash;
mod openfpgaloader;
mod openocd;
mod player;
mod tap;

use card::Card;
use flash::Flash;
use glow75_protocol::Profile;
use player::play;

use super::write_flash;
use crate::short_bitstream::{labelled, packed};

const JUMP_RECORD: &[u8; 58] = b"\
    \xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xBD\xB3\xFF\xFF\xFF\xFF\
    \x22\0\0\0\0\0\0\0\x7E\0\0\0\x03\x10\0\0\
    \xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF";

/// As many frames as fit, and padding.
fn bitstream(length_bytes: usize) -> Vec<u8> {
    let file = |frames, padding| labelled("7.0", Profile::Cube, 1, frames, padding);
    let room = length_bytes - file(1, 0).bytes().len() + 77;
    file((room / 77) as u16, room % 77).bytes().to_vec()
}

/// Both images with FF to the end of their last blocks, the JUMP record in an erased sector, and the
/// old contents everywhere else.
fn assert_flash_holds_only(flash: &Flash, bitstream: &[u8]) {
    let size = flash.memory.len();
    let mut expected = vec![0x5A; size];
    for start in [0, 0x10_0000] {
        expected[start..][..bitstream.len().next_multiple_of(0x1_0000)].fill(0xFF);
        expected[start..][..bitstream.len()].copy_from_slice(bitstream);
    }
    expected[size - 0x1000..].fill(0xFF);
    expected[size - 0x100..][..58].copy_from_slice(JUMP_RECORD);
    assert!(flash.memory == expected, "the flash holds something else");
}

fn assert_flash_is_untouched(flash: &Flash) {
    assert!(flash.memory.iter().all(|&byte| byte == 0x5A));
}

/// The step at which a player stops on `card`, if any.
fn flash_small_bitstream(card: &mut Card) -> Result<(), String> {
    play(&write_flash(&bitstream(1000)).unwrap(), card)
}

#[test]
fn a_protected_flash_of_either_size_takes_the_bitstream_and_boots_it() {
    for flash in [Flash::gigadevice(), Flash::winbond()] {
        let mut card = Card::new(flash);
        assert_eq!(flash_small_bitstream(&mut card), Ok(()));
        assert_flash_holds_only(&card.flash, &bitstream(1000));
        assert!(card.running);
    }
}

#[test]
fn only_the_blocks_that_the_bitstream_needs_are_erased() {
    for length_bytes in [255, 256, 257, 0xFFFF, 0x1_0000, 0x1_0001] {
        let bitstream = bitstream(length_bytes);
        let mut card = Card::new(Flash::winbond());
        assert_eq!(play(&write_flash(&bitstream).unwrap(), &mut card), Ok(()));
        assert_flash_holds_only(&card.flash, &bitstream);
    }
}

#[test]
fn the_largest_bitstream_leaves_the_settings_alone() {
    let bitstream = bitstream(0xF_0000);
    let mut card = Card::new(Flash::gigadevice());
    assert_eq!(play(&write_flash(&bitstream).unwrap(), &mut card), Ok(()));
    assert_flash_holds_only(&card.flash, &bitstream);
    assert!(card.flash.memory[0x1F_0000..0x1F_F000] == [0x5A; 0xF000]);
}

#[test]
fn a_bitstream_that_is_too_long_or_has_no_label_is_refused() {
    let complaint = |padding| write_flash(&packed(1, 1, padding)).unwrap_err().to_string();
    assert!(complaint(0xF_0000).starts_with("it is longer than the 983040 bytes"));
    assert!(complaint(0).starts_with("it is another design's bitstream"));
}

#[test]
fn a_file_that_is_no_bitstream_is_refused() {
    for file in [&b""[..], b"HDR 0;\nHIR 0;\n"] {
        let error = write_flash(file).unwrap_err();
        assert!(error.to_string().starts_with("it is not an ECP5 bitstream"));
    }
}

#[test]
fn another_fpga_keeps_running_its_design() {
    let mut card = Card::new(Flash::winbond());
    card.idcode = 0x4111_2043;
    let step = flash_small_bitstream(&mut card).unwrap_err();
    assert!(step.starts_with("Check that the FPGA"), "{step}");
    assert!(card.running);
}

#[test]
fn a_flash_too_small_for_a_bitstream_is_left_as_it_is() {
    let mut card = Card::new(Flash::new([0xEF, 0x40, 0x13]));
    let step = flash_small_bitstream(&mut card).unwrap_err();
    assert!(step.starts_with("Connect JTAG to the flash"), "{step}");
    assert_eq!(card.flash.protection, 0x1C);
    assert_flash_is_untouched(&card.flash);
}

#[test]
fn protection_that_cannot_be_lifted_stops_the_player() {
    let mut card = Card::new(Flash::winbond());
    card.flash.status_locked = true;
    let step = flash_small_bitstream(&mut card).unwrap_err();
    assert!(step.starts_with("Lift the write protection"), "{step}");
}

#[test]
fn one_worn_byte_fails_the_verification_of_its_part() {
    let within_an_image = [1, 255, 256, 995];
    for (part, addresses) in [
        (
            "golden image",
            within_an_image.map(|offset| 0x10_0000 + offset),
        ),
        (
            "JUMP record",
            [18, 24, 32, 39].map(|offset| 0x3F_FF00 + offset),
        ),
        ("primary image", within_an_image),
    ] {
        for address in addresses {
            let mut card = Card::new(Flash::winbond());
            card.flash.worn_byte = Some(address);
            assert_eq!(
                flash_small_bitstream(&mut card),
                Err(format!("Verify the {part}"))
            );
        }
    }
}

#[test]
fn a_bad_golden_image_leaves_no_jump_record_and_the_primary_image_as_it_was() {
    let mut card = Card::new(Flash::gigadevice());
    card.flash.memory[0x1F_FF00..][..58].copy_from_slice(JUMP_RECORD);
    card.flash.worn_byte = Some(0x10_0001);
    flash_small_bitstream(&mut card).unwrap_err();
    assert_eq!(card.flash.memory[0x1F_FF00..], [0xFF; 256]);
    assert!(card.flash.memory[..0x1_0000] == [0x5A; 0x1_0000]);
}

#[test]
fn an_fpga_that_does_not_start_stops_the_player() {
    let mut card = Card::new(Flash::winbond());
    card.boots = false;
    let step = flash_small_bitstream(&mut card).unwrap_err();
    assert!(step.starts_with("Boot from the flash"), "{step}");
}

#[test]
fn the_model_notices_a_wait_that_is_too_short() {
    let svf = write_flash(&bitstream(1000)).unwrap();
    // Unprotect, erase a sector and a block, program and boot.
    for seconds in ["1.00E0", "5.00E-1", "3.00E0", "2.50E-2", "5.00E0"] {
        let hasty = svf.replace(&format!("TCK {seconds} SEC"), "TCK 1.00E-3 SEC");
        let result = play(&hasty, &mut Card::new(Flash::winbond()));
        assert!(
            result.is_err(),
            "the wait of {seconds} s makes no difference"
        );
    }
}

#[test]
fn spi_bytes_are_mirrored_for_jtag() {
    let svf = write_flash(&bitstream(0x1_0001)).unwrap();
    for scan in [
        "SDR 32 TDI (000000F9)\n  TDO (28000000)\n  MASK (3F000000);\n",
        "SDR 16 TDI (00A0)\n  TDO (0000)\n  MASK (B800);\n",
        "SDR 8 TDI (60);\nSDR 32 TDI (0000801B);\n",
        "SDR 8 TDI (60);\nSDR 32 TDI (000FFF04);\n",
    ] {
        assert!(svf.contains(scan), "no {scan}");
    }
}

#[test]
fn every_line_suits_the_strictest_player() {
    for line in write_flash(&bitstream(1000)).unwrap().lines() {
        assert!((1..=256).contains(&line.len()), "{line}");
        assert!(!line.trim_end_matches(';').contains(';'), "{line}");
        assert!(!line[1..].contains('!'), "{line}");
        assert_eq!(line.matches('(').count(), line.matches(" (").count());
    }
}
