//! Makes bitstreams of a few frames, for the tests of the build, the host tool and the card.
//!
//! They are sound in form and configure nothing. The codes are literals and the CRC is worked out
//! bit by bit, so that they test the product's parser.

use glow75_protocol::Profile;
use glow75_protocol::bitstream::{Bitstream, Label};

const HEADER: &[u8] = b"\xFF\0Part: LFE5U-25F-6CABGA256\0\xFF\xFF\xFF\xBD\xB3\xFF\xFF\xFF\xFF";
/// The FPGA's id, a boot rate of 9.7 MHz, the first address, and the command for frames.
const OPENING: &[u8] = b"\xE2\0\0\0\x41\x11\x10\x43\x22\0\0\0\x40\0\0\x20\x46\0\0\0\x82\x91";

/// As ecppack would write it: frames of 77 bytes that depend on `seed`, and then erased bytes.
pub fn packed(seed: u32, frames: u16, padding_bytes: usize) -> Vec<u8> {
    let mut file = [HEADER, b"\x3B\0\0\0"].concat();
    let mut crc_start = file.len();
    file.extend(OPENING);
    file.extend(frames.to_be_bytes());
    let mut noise = (seed << 20..).map(|index| index.wrapping_mul(0x9E37_79B9).to_be_bytes()[0]);
    for _ in 0..frames {
        file.extend(noise.by_ref().take(74));
        file.extend(crc_16(&file[crc_start..]).to_be_bytes());
        crc_start = file.len();
        file.push(0xFF);
    }
    file.resize(file.len() + padding_bytes, 0xFF);
    file.extend(b"\x5E\0\0\0\xFF\xFF\xFF\xFF");
    file
}

/// The same with a label, whose build also chooses the frames.
pub fn labelled(
    board: &str,
    profile: Profile,
    build: u32,
    frames: u16,
    padding_bytes: usize,
) -> Bitstream {
    let label = Label::new(board.parse().unwrap(), profile, build);
    Bitstream::labelled(&packed(build & 0xFF, frames, padding_bytes), label).unwrap()
}

fn crc_16(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| crc << 1 ^ if crc & 0x8000 == 0 { 0 } else { 0x8005 };
    let add = |crc: u16, &byte: &u8| (0..8).fold(crc ^ u16::from(byte) << 8, shift);
    bytes.iter().fold(0, add)
}
