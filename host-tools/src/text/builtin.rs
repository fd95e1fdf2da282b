//! The X11 "fixed" fonts, as the embedded-graphics crate carries them: Latin, Greek and Cyrillic.

use embedded_graphics::{
    geometry::{OriginDimensions, Point},
    image::GetPixel,
    mono_font::{self, MonoFont, mapping},
};

use super::{Font, font::Glyph};

/// One size of the font in each code page, with the letters of that page.
macro_rules! code_pages {
    ($size:ident) => {
        [
            (&mono_font::iso_8859_1::$size, &mapping::ISO_8859_1),
            (&mono_font::iso_8859_2::$size, &mapping::ISO_8859_2),
            (&mono_font::iso_8859_3::$size, &mapping::ISO_8859_3),
            (&mono_font::iso_8859_5::$size, &mapping::ISO_8859_5),
            (&mono_font::iso_8859_7::$size, &mapping::ISO_8859_7),
            (&mono_font::iso_8859_13::$size, &mapping::ISO_8859_13),
            (&mono_font::iso_8859_15::$size, &mapping::ISO_8859_15),
            (&mono_font::iso_8859_16::$size, &mapping::ISO_8859_16),
        ]
    };
}

/// Typographic signs that phones and word processors put in, and the plain ones that stand for them.
const STAND_INS: [(char, char); 6] = [
    ('–', '-'),
    ('—', '-'),
    ('−', '-'),
    ('•', '·'),
    ('\t', ' '),
    ('\u{202F}', ' '),
];

impl Font {
    /// The names of the built-in fonts: a letter's width and height.
    pub const BUILT_IN: [&str; 7] = ["4x6", "5x7", "6x10", "7x13", "9x15", "9x18", "10x20"];

    pub fn built_in(name: &str) -> Option<Self> {
        let pages = match name {
            "4x6" => code_pages!(FONT_4X6),
            "5x7" => code_pages!(FONT_5X7),
            "6x10" => code_pages!(FONT_6X10),
            "7x13" => code_pages!(FONT_7X13),
            "9x15" => code_pages!(FONT_9X15),
            "9x18" => code_pages!(FONT_9X18),
            "10x20" => code_pages!(FONT_10X20),
            _ => return None,
        };
        let first = pages[0].0;
        let mut font = Self {
            line_height: first.character_size.height.into(),
            baseline: i64::from(first.baseline) + 1,
            ..Self::default()
        };
        for (page, letters) in pages {
            for (index, letter) in (0..).zip(letters.chars()) {
                font.glyphs
                    .entry(letter)
                    .or_insert_with(|| cut_out(page, index));
            }
        }
        for (sign, plain) in STAND_INS
            .into_iter()
            .chain([(char::REPLACEMENT_CHARACTER, '?')])
        {
            font.glyphs.insert(sign, font.glyphs[&plain].clone());
        }
        Some(font)
    }

    /// The largest built-in font of at most `height_px`, or else the smallest.
    pub fn built_in_up_to(height_px: usize) -> Self {
        let mut fonts = Self::BUILT_IN.into_iter().filter_map(Self::built_in);
        let smallest = fonts.next().unwrap_or_default();
        fonts
            .take_while(|font| font.line_height() <= height_px)
            .last()
            .unwrap_or(smallest)
    }
}

/// Copies a glyph out of the sheet that holds a page's glyphs in reading order.
fn cut_out(page: &MonoFont<'_>, index: u32) -> Glyph {
    let size = page.character_size;
    let across = page.image.size().width / size.width;
    let corner = Point::new(
        (index % across * size.width) as i32,
        (index / across * size.height) as i32,
    );
    let mut glyph = Glyph {
        advance: size.width.into(),
        width: size.width.into(),
        height: size.height.into(),
        bottom: i64::from(page.baseline) + 1 - i64::from(size.height),
        ..Glyph::default()
    };
    for y in 0..size.height as i32 {
        let is_on = |x: u32| {
            page.image
                .pixel(corner + Point::new(x as i32, y))
                .is_some_and(|ink| ink.is_on())
        };
        let row = (0..size.width).fold(0u16, |row, x| row | u16::from(is_on(x)) << (15 - x));
        glyph.bitmap.extend(&row.to_be_bytes()[..glyph.row_bytes()]);
    }
    glyph
}
