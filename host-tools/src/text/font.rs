//! Bitmap fonts, and where their glyphs land.

use std::collections::HashMap;

use crate::{Picture, Rgb};

/// A bitmap font: built in, or from a BDF file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Font {
    pub(super) line_height: i64,
    /// Rows from the top of a line down to its baseline.
    pub(super) baseline: i64,
    pub(super) glyphs: HashMap<char, Glyph>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Glyph {
    pub advance: i64,
    pub width: i64,
    pub height: i64,
    /// The bitmap's lower left corner, from the pen and up from the baseline.
    pub left: i64,
    pub bottom: i64,
    /// Rows from the top, each in whole bytes with the leftmost pixel in the highest bit.
    pub bitmap: Vec<u8>,
}

impl Glyph {
    pub fn row_bytes(&self) -> usize {
        (self.width as usize).div_ceil(8)
    }

    fn is_set(&self, column: i64, row: i64) -> bool {
        (0..self.width).contains(&column)
            && self.bitmap[row as usize * self.row_bytes() + column as usize / 8] << (column % 8)
                & 0x80
                != 0
    }
}

/// How a line is drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Rgb,
    /// Fills each glyph's advance, over its bitmap's rows.
    pub background: Option<Rgb>,
    /// Pixels added after each glyph.
    pub spacing: i64,
    /// Each pixel of the font becomes a square of this side.
    pub scale: i64,
}

#[cfg(test)]
impl Pen {
    pub fn plain(colour: Rgb) -> Self {
        Self {
            colour,
            background: None,
            spacing: 0,
            scale: 1,
        }
    }
}

impl Font {
    /// The height of a line, in pixels.
    pub fn line_height(&self) -> usize {
        self.line_height as usize
    }

    pub fn has(&self, letter: char) -> bool {
        self.glyphs.contains_key(&letter)
    }

    fn glyph(&self, letter: char) -> Option<&Glyph> {
        self.glyphs
            .get(&letter)
            .or_else(|| self.glyphs.get(&char::REPLACEMENT_CHARACTER))
    }

    fn advance(&self, letter: char, pen: Pen) -> i64 {
        self.glyph(letter).map_or(0, |glyph| glyph.advance) * pen.scale + pen.spacing
    }

    pub(crate) fn width_of(&self, line: &str, pen: Pen) -> i64 {
        let advances: i64 = line.chars().map(|letter| self.advance(letter, pen)).sum();
        if line.is_empty() {
            0
        } else {
            advances - pen.spacing
        }
    }

    /// Draws a line whose top left corner is at (`left`, `top`), clipped to the picture.
    pub(crate) fn draw(
        &self,
        line: &str,
        (mut left, top): (i64, i64),
        pen: Pen,
        picture: &mut Picture,
    ) {
        let (width, height) = (picture.size().width as i64, picture.size().height as i64);
        for letter in line.chars() {
            if let Some(glyph) = self.glyph(letter) {
                let glyph_top = top + (self.baseline - glyph.height - glyph.bottom) * pen.scale;
                // Only the columns that the glyph advances over are drawn, as rpi-rgb-led-matrix does.
                for x in left.max(0)..width.min(left + glyph.advance * pen.scale) {
                    for y in glyph_top.max(0)..height.min(glyph_top + glyph.height * pen.scale) {
                        let is_set = glyph.is_set(
                            (x - left) / pen.scale - glyph.left,
                            (y - glyph_top) / pen.scale,
                        );
                        if let Some(colour) = is_set.then_some(pen.colour).or(pen.background) {
                            picture.set(x as usize, y as usize, colour);
                        }
                    }
                }
            }
            left += self.advance(letter, pen);
        }
    }
}
