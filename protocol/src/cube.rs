//! The cube protocol: one 32-bit word a pixel, with the panels named by the UDP port's low byte.

/// The first of the protocol's 256 ports, by default.
pub const PORT: u16 = 0x6600;
pub const WORD_BYTES: usize = 4;
/// The most columns and rows of a port that a word can address.
pub const SIDE_PX: usize = 64;

/// The word that gives a pixel the top six bits of each colour. Coordinates wrap at [`SIDE_PX`].
pub fn word(x: usize, y: usize, colour: [u8; 3]) -> [u8; WORD_BYTES] {
    let [red, green, blue] = colour.map(|channel| u32::from(channel >> 2));
    let place = (y % SIDE_PX * SIDE_PX + x % SIDE_PX) as u32;
    (place << 18 | red << 12 | green << 6 | blue).to_be_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_holds_the_row_the_column_and_six_bits_of_each_colour() {
        assert_eq!(word(10, 5, [255, 130, 4]), [0x05, 0x2B, 0xF8, 0x01]);
        assert_eq!(word(63, 63, [3, 3, 3]), [0x3F, 0xFC, 0x00, 0x00]);
    }
}
