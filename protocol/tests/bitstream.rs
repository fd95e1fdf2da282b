//! What passes for a bitstream. The tests in `flow/` add files from ecppack.

#[path = "../../test-data/short_bitstream.rs"]
mod short_bitstream;

use glow75_protocol::bitstream::{BadBitstream, Bitstream, Label, control_register};
use glow75_protocol::{Board, Profile};
use short_bitstream::{labelled, packed};

fn sample() -> Bitstream {
    labelled("8.2", Profile::Wall, 0x1A2B_3C4D, 3, 5)
}

fn label(packed: &[u8]) -> Result<Bitstream, BadBitstream> {
    Bitstream::labelled(packed, sample().label())
}

#[test]
fn a_label_has_these_bytes_and_leaves_the_rest_as_it_was() {
    let mut label = Label::new(Board::V8, Profile::Wall, 0x1A2B_3C4D);
    label.version = [1, 20, 3];
    let packed = packed(0, 1, 0);
    let file = Bitstream::labelled(&packed, label).unwrap();
    let header = b"\xFF\0Part: LFE5U-25F-6CABGA256\0Design: glow75\0Board: 8.x\0Profile: wall\0\
        Version: 1.20.3\0Build: 1a2b3c4d\0Bytes: 0000254\0CRC-32: 54552154\0";
    assert_eq!(file.bytes(), [&header[..], &packed[28..]].concat());
    assert_eq!(file.bytes()[file.mark_offset()..][..2], [0xBD, 0xB3]);
    assert_eq!(file.label(), label);
    assert_eq!(Bitstream::length_claimed(&file.bytes()[..200]), Ok(254));
}

#[test]
fn no_flipped_bit_passes() {
    let sound = sample().bytes().to_vec();
    for bit in 0..8 * sound.len() {
        let mut damaged = sound.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Bitstream::parse(&damaged).is_err(), "bit {bit}");
    }
}

#[test]
fn no_part_of_a_file_passes_nor_a_file_with_more() {
    let file = sample();
    for end in 0..file.bytes().len() {
        let expected = match end < file.mark_offset() + 2 {
            true => BadBitstream::NoPreamble,
            false => BadBitstream::CutShort,
        };
        assert_eq!(Bitstream::parse(&file.bytes()[..end]), Err(expected));
    }
    let longer = [file.bytes(), b"\xFF"].concat();
    assert_eq!(
        Bitstream::parse(&longer),
        Err(BadBitstream::DiffersFromLabel)
    );
}

#[test]
fn each_frames_crc_is_checked_before_there_is_a_label() {
    assert_eq!(control_register(&packed(1, 3, 0)), Ok(Some(0x4000_0020)));
    for (offset, crc_end) in [(65, 140), (150, 217), (292, 294)] {
        let mut damaged = packed(1, 3, 0);
        damaged[offset] ^= 0x10;
        assert_eq!(
            control_register(&damaged),
            Err(BadBitstream::DamagedAt(crc_end))
        );
        assert!(label(&damaged).is_err());
    }
}

#[test]
fn a_foreign_file_is_told_from_a_damaged_one() {
    let mut file = packed(1, 3, 0);
    assert_eq!(Bitstream::parse(&file), Err(BadBitstream::Unlabelled));
    file[47] = 0x20;
    assert_eq!(
        Bitstream::parse(&file),
        Err(BadBitstream::OtherFpga(0x4111_2043))
    );
    assert_eq!(Bitstream::parse(b"HDR 0;\n"), Err(BadBitstream::NoPreamble));
}

#[test]
fn an_image_must_fit_the_golden_ones_room_and_have_one_early_preamble() {
    let padding_bytes = 0xF_0000 - label(&packed(1, 1, 0)).unwrap().bytes().len();
    assert!(label(&packed(1, 1, padding_bytes)).is_ok());
    assert_eq!(
        label(&packed(1, 1, padding_bytes + 1)),
        Err(BadBitstream::TooLong)
    );

    let twice = [&packed(1, 1, 0)[..], b"\xBD\xB3"].concat();
    assert_eq!(label(&twice), Err(BadBitstream::SecondPreamble));
    let wordy = [&b"\xFF\0"[..], &[b'x'; 900], &packed(1, 1, 0)[1..]].concat();
    assert_eq!(label(&wordy), Err(BadBitstream::NoPreamble));
}
