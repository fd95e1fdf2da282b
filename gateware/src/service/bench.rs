//! What the service's benches share.

use rust_hdl::prelude::*;

use super::reader::Passing;

pub const MAC: [u8; 6] = [0x02, 0x11, 0x22, 0x33, 0x44, 0x55];

pub fn mac_bits() -> Bits<48> {
    number(&MAC).into()
}

pub fn number(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |high, &low| high << 8 | u64::from(low))
}

/// The bytes of pairs of hex digits, with any spaces between them.
pub fn hex(text: &str) -> Vec<u8> {
    let digits = text.chars().filter(|c| !c.is_whitespace());
    let digits: Vec<u8> = digits.map(|c| c.to_digit(16).unwrap() as u8).collect();
    digits
        .chunks(2)
        .map(|pair| pair[0] << 4 | pair[1])
        .collect()
}

/// A frame with this UDP payload, and with headers that no block under test looks at.
pub fn with_headers(payload: &[u8]) -> Vec<u8> {
    [&[0xEE; 42], payload].concat()
}

/// What the reader makes of a frame, a cycle each, and then its rest.
pub fn passings(frame: &[u8]) -> Vec<Passing> {
    let passing = |offset: usize| Passing {
        offset: offset.to_bits(),
        byte: frame[offset].to_bits(),
        recent: number(&frame[offset.saturating_sub(3)..=offset]).into(),
    };
    (0..frame.len())
        .map(passing)
        .chain([Passing::default()])
        .collect()
}

/// A source that answers in two cycles. Give it each cycle's answer, and pass on what it returns.
#[derive(Default)]
pub struct Lag<T>([T; 2]);

impl<T: Copy> Lag<T> {
    pub fn pass(&mut self, newest: T) -> T {
        let [older, old] = self.0;
        self.0 = [old, newest];
        older
    }
}
