//! Text, standing or scrolling.

mod bdf;
mod builtin;
mod font;

use std::time::Duration;

use anyhow::Result;

pub use bdf::MAX_FONT_BYTES;
pub use font::Font;
pub(crate) use font::Pen;

use crate::{Picture, Rgb, Size, Source, Step, source};

/// Where lines stand from left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Align {
    #[default]
    Left,
    #[value(alias = "centre")]
    Center,
    Right,
}

/// Where the block of lines stands from top to bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum VerticalAlign {
    #[default]
    Top,
    #[value(alias = "center", alias = "centre")]
    Middle,
    Bottom,
}

/// The way in which text scrolls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Direction {
    Left,
    Right,
    Up,
    Down,
}

/// Lines of text and their look.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Text {
    /// Lines are parted by `\n`.
    pub words: String,
    pub font: Font,
    /// The lines take these in turn.
    pub colours: Vec<Rgb>,
    /// Behind each glyph.
    pub background: Option<Rgb>,
    /// The rest of the picture.
    pub fill: Rgb,
    pub align: Align,
    pub vertical_align: VerticalAlign,
    /// Moves the text right and down from where the alignment puts it.
    pub offset_px: (i16, i16),
    pub letter_spacing_px: i16,
    pub line_spacing_px: i16,
    /// Each pixel of the font becomes a square of this side.
    pub scale: u8,
}

impl Text {
    /// White on black, at the top left.
    pub fn new(words: &str, font: Font) -> Self {
        Self {
            words: words.to_owned(),
            font,
            colours: vec![Rgb::WHITE],
            background: None,
            fill: Rgb::BLACK,
            align: Align::default(),
            vertical_align: VerticalAlign::default(),
            offset_px: (0, 0),
            letter_spacing_px: 0,
            line_spacing_px: 0,
            scale: 1,
        }
    }

    /// The size of the block of lines.
    pub fn size(&self) -> Size {
        let widths = self
            .words
            .lines()
            .map(|line| self.font.width_of(line, self.pen(0)));
        let height =
            self.words.lines().count() as i64 * self.line_pitch() - i64::from(self.line_spacing_px);
        Size::new(
            widths.max().unwrap_or(0).max(0) as usize,
            height.max(0) as usize,
        )
    }

    /// The text standing on a picture of `size`.
    pub fn picture(&self, size: Size) -> Picture {
        let mut picture = Picture::black(size);
        self.draw(self.corner(size), self.size(), &mut picture);
        picture
    }

    /// The text standing, as a source.
    pub fn standing(&self, size: Size) -> Box<dyn Source> {
        source::still(self.picture(size))
    }

    /// The text coming in at one edge and leaving by the other, a pixel every `period`.
    ///
    /// Each frame is a step of exactly one pixel, so the movement is even at any speed.
    pub fn scrolling(&self, size: Size, direction: Direction, period: Duration) -> Box<dyn Source> {
        Box::new(Scroll {
            text: self.clone(),
            block: self.size(),
            corner: self.corner(size),
            direction,
            period,
            moved_px: 0,
            picture: Picture::black(size),
        })
    }

    fn pen(&self, line: usize) -> Pen {
        Pen {
            colour: self
                .colours
                .get(line % self.colours.len().max(1))
                .copied()
                .unwrap_or(Rgb::WHITE),
            background: self.background,
            spacing: self.letter_spacing_px.into(),
            scale: self.scale.max(1).into(),
        }
    }

    fn line_pitch(&self) -> i64 {
        self.font.line_height * self.pen(0).scale + i64::from(self.line_spacing_px)
    }

    /// The block's top left corner when it stands on a picture of `size`.
    fn corner(&self, size: Size) -> (i64, i64) {
        let block = self.size();
        let left = self.indent(size.width as i64 - block.width as i64);
        let top = (size.height as i64 - block.height as i64) * self.vertical_align as i64 / 2;
        (
            left + i64::from(self.offset_px.0),
            top + i64::from(self.offset_px.1),
        )
    }

    /// None, half or all of the spare width.
    fn indent(&self, spare_px: i64) -> i64 {
        spare_px * self.align as i64 / 2
    }

    fn draw(&self, (left, mut top): (i64, i64), block: Size, picture: &mut Picture) {
        picture.fill(self.fill);
        for (n, line) in self.words.lines().enumerate() {
            let pen = self.pen(n);
            let indent = self.indent(block.width as i64 - self.font.width_of(line, pen));
            self.font.draw(line, (left + indent, top), pen, picture);
            top += self.line_pitch();
        }
    }
}

struct Scroll {
    text: Text,
    block: Size,
    corner: (i64, i64),
    direction: Direction,
    period: Duration,
    moved_px: usize,
    picture: Picture,
}

impl Scroll {
    fn distance_px(&self) -> usize {
        match self.direction {
            Direction::Left | Direction::Right => self.picture.size().width + self.block.width,
            Direction::Up | Direction::Down => self.picture.size().height + self.block.height,
        }
    }
}

impl Source for Scroll {
    fn advance(&mut self) -> Result<Option<Step>> {
        let goes_on = self.moved_px < self.distance_px();
        self.moved_px += usize::from(goes_on);
        Ok(goes_on.then_some(Step::lasting(self.period)))
    }

    fn picture(&mut self) -> &Picture {
        let (size, (left, top), moved) = (self.picture.size(), self.corner, self.moved_px as i64);
        let corner = match self.direction {
            Direction::Left => (size.width as i64 - moved, top),
            Direction::Right => (moved - self.block.width as i64, top),
            Direction::Up => (left, size.height as i64 - moved),
            Direction::Down => (left, moved - self.block.height as i64),
        };
        self.text.draw(corner, self.block, &mut self.picture);
        &self.picture
    }

    fn length(&self) -> Option<Duration> {
        self.period.checked_mul(self.distance_px().try_into().ok()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{art, frames};

    /// Text in a font whose only letter, `o`, is one pixel.
    fn dots(words: &str) -> Text {
        let bdf = "FONTBOUNDINGBOX 1 1 0 0\nSTARTCHAR o\nENCODING 111\nBITMAP\n80\nENDCHAR";
        Text::new(words, Font::from_bdf(bdf).unwrap())
    }

    #[test]
    fn the_built_in_5x7_places_its_a_as_the_bdf_font_does() {
        let picture = Text::new("A", Font::built_in("5x7").unwrap()).picture(Size::new(5, 7));
        assert_eq!(
            art(&picture),
            [
                ".##..", "#..#.", "#..#.", "####.", "#..#.", "#..#.", "....."
            ]
        );
    }

    #[test]
    fn every_built_in_font_has_latin_greek_and_cyrillic_letters() {
        for name in Font::BUILT_IN {
            let font = Font::built_in(name).unwrap();
            assert!(
                "äßçłőğș€Ωж’“–".chars().all(|letter| font.has(letter)),
                "{name}"
            );
        }
    }

    #[test]
    fn each_line_is_aligned_and_coloured_on_its_own() {
        let mut text = dots("ooo\no");
        (text.colours, text.align) = (vec![Rgb::RED, Rgb::GREEN], Align::Center);
        assert_eq!(
            art(&text.picture(Size::new(5, 3))),
            [".RRR.", "..G..", "....."]
        );
        (text.align, text.vertical_align, text.fill) =
            (Align::Right, VerticalAlign::Bottom, Rgb::BLUE);
        assert_eq!(
            art(&text.picture(Size::new(5, 3))),
            ["BBBBB", "BBRRR", "BBBBG"]
        );
    }

    #[test]
    fn scale_spacing_and_offset_add_up() {
        let text = Text {
            scale: 2,
            letter_spacing_px: 1,
            offset_px: (-1, 1),
            ..dots("oo")
        };
        assert_eq!(
            art(&text.picture(Size::new(5, 3))),
            [".....", "#.##.", "#.##."]
        );
    }

    #[test]
    fn scrolling_moves_one_pixel_a_frame_from_edge_to_edge() {
        let period = Duration::from_millis(20);
        let mut left = dots("oo").scrolling(Size::new(3, 1), Direction::Left, period);
        assert_eq!(
            frames(&mut *left, 9),
            ["..# 20", ".## 20", "##. 20", "#.. 20", "... 20"]
        );
        let mut down = dots("o").scrolling(Size::new(1, 2), Direction::Down, period);
        assert_eq!(frames(&mut *down, 9), ["#/. 20", "./# 20", "./. 20"]);
    }
}
