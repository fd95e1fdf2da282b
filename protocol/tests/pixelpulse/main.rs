//! PixelPulse's wire formats, against literal bytes, a faulty link and damaged input.

mod encoder;
mod loss;
mod messages;
mod mutation;
mod receiver;

use glow75_protocol::pixelpulse::{Frame, FrameKind};

/// Reads bytes written as in the manual: `"50 58 00 09"`.
fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

fn frame(number: u32, (kind, payload): (FrameKind, &[u8])) -> Frame<'_> {
    Frame {
        number,
        timestamp_ms: 1000,
        display_id: 1,
        wants_ack: false,
        kind,
        payload,
    }
}

fn datagrams(frame: Frame) -> Vec<Vec<u8>> {
    frame
        .datagrams()
        .map(|(header, payload)| [&header, payload].concat())
        .collect()
}

/// Mends the checksum of a datagram whose header was edited.
fn seal(datagram: &mut [u8]) {
    datagram[19] = datagram[..19].iter().fold(0, |sum, byte| sum ^ byte);
}

/// A TCP message of any type and content, with sequence number 1 and time 1000.
fn message(message_type: u8, json: impl AsRef<[u8]>) -> Vec<u8> {
    let json = json.as_ref();
    let [high, low] = (14 + json.len() as u16).to_be_bytes();
    with_crc(
        [
            &[0x50, 0x50, 0, 9, high, low, message_type, 1, 0, 0, 3, 0xE8],
            json,
        ]
        .concat(),
    )
}

fn with_crc(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut crc = 0xFFFFu16;
    for bit in bytes
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |n| byte >> n & 1))
    {
        crc = if crc >> 15 == u16::from(bit) {
            crc << 1
        } else {
            crc << 1 ^ 0x1021
        };
    }
    bytes.extend(crc.to_be_bytes());
    bytes
}

fn random_picture(rng: &mut fastrand::Rng, pixel_count: usize) -> Vec<[u8; 3]> {
    (0..pixel_count)
        .map(|_| [rng.u8(..), rng.u8(..), rng.u8(..)])
        .collect()
}

fn repaint_some(rng: &mut fastrand::Rng, picture: &mut [[u8; 3]], count: usize) {
    for colour in random_picture(rng, count) {
        picture[rng.usize(..picture.len())] = colour;
    }
}
