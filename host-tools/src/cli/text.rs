//! `glow75 text`.

use std::{collections::BTreeSet, path::Path, time::Duration};

use anyhow::{Context, Result};
use clap::value_parser;
use unicode_normalization::UnicodeNormalization;

use super::{
    playback::{self, Limit},
    target::{Sending, Target},
};
use crate::{
    Fit, Rgb, Size,
    cube::Mapping,
    source,
    text::{Align, Direction, Font, Text, VerticalAlign},
    text_file, time,
};

const MAX_TEXT_BYTES: usize = 1 << 20;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// One line each, or - for the lines on standard input
    #[arg(required = true, value_name = "LINE")]
    lines: Vec<String>,
    /// A BDF file, or 4x6, 5x7, 6x10, 7x13, 9x15, 9x18 or 10x20 [default: the largest that fits]
    #[arg(long, short)]
    font: Option<String>,
    /// A name, ff8000 or 255,128,0. Given several times, the lines take them in turn
    #[arg(
        long = "color",
        alias = "colour",
        short = 'C',
        default_value = "white",
        value_name = "COLOR"
    )]
    colours: Vec<Rgb>,
    /// The colour behind each letter
    #[arg(long, value_name = "COLOR")]
    background: Option<Rgb>,
    /// The colour of the rest of the picture
    #[arg(long, value_name = "COLOR", default_value = "black")]
    fill: Rgb,
    /// Where the lines stand from left to right
    #[arg(long, value_enum, default_value_t)]
    align: Align,
    /// Where the lines stand from top to bottom
    #[arg(long, value_enum, default_value_t)]
    valign: VerticalAlign,
    /// Move the text to the right
    #[arg(short, value_name = "PX", default_value_t)]
    x: i16,
    /// Move the text down
    #[arg(short, value_name = "PX", default_value_t)]
    y: i16,
    /// Extra room between letters
    #[arg(long, value_name = "PX", default_value_t)]
    letter_spacing: i16,
    /// Extra room between lines
    #[arg(long, value_name = "PX", default_value_t)]
    line_spacing: i16,
    /// Draw each pixel of the font as a square of this side
    #[arg(long, value_name = "PX", default_value_t = 1, value_parser = value_parser!(u8).range(1..))]
    scale: u8,
    /// Scroll through once, to the left unless a direction is given
    #[arg(long, value_name = "DIRECTION", num_args = 0..=1, require_equals = true, default_missing_value = "left")]
    scroll: Option<Direction>,
    /// Pixels a second
    #[arg(long = "speed", value_name = "RATE", default_value = "30", requires = "scroll", value_parser = time::parse_rate)]
    period: Duration,
    /// Scroll again and again
    #[arg(long = "loop", requires = "scroll")]
    looped: bool,
    /// How to lay the text on a cube [default: flat; with a cube's layout, same or scrolling as a panorama]
    #[arg(long, short)]
    map: Option<Mapping>,
    #[command(flatten)]
    limit: Limit,
    #[command(flatten)]
    sending: Sending,
}

impl Args {
    pub fn run(self, target: &Target) -> Result<()> {
        let mut text = self.text()?;
        let (mut sink, stage) = target.open(
            &self.sending,
            self.map.is_some_and(|map| map != Mapping::Flat),
        )?;
        let mapping = self.map.unwrap_or(match (&stage.cube, self.scroll) {
            (None, _) => Mapping::Flat,
            (Some(_), Some(Direction::Left | Direction::Right)) => Mapping::Panorama,
            (Some(_), _) => Mapping::Same,
        });
        let size = stage.input_size(mapping)?;
        if self.font.is_none() {
            self.choose_font(&mut text, size);
        }
        warn_of_missing_letters(&text);
        let source = match self.scroll {
            None => text.standing(size),
            Some(direction) => {
                let round = move || text.scrolling(size, direction, self.period);
                if self.looped {
                    source::looped(round(), move || Ok(round()))
                } else {
                    round()
                }
            }
        };
        let source = stage.fit(source, Fit::Contain, Some(mapping))?;
        playback::run(source, &self.limit, &mut *sink, self.sending.preview)
    }

    fn text(&self) -> Result<Text> {
        let words = match &self.lines[..] {
            [dash] if dash == "-" => text_file::read(Path::new("-"), MAX_TEXT_BYTES)?
                .trim_end()
                .to_owned(),
            lines => text_file::decode(lines.join("\n").as_bytes()),
        };
        if words.contains(char::REPLACEMENT_CHARACTER) {
            log::warn!("some letters of the text are not UTF-8, and are lost\nSave it as UTF-8.");
        }
        Ok(Text {
            // Bitmap fonts have é as one glyph, and macOS often writes it as two.
            words: words.nfc().collect(),
            font: self
                .font
                .as_deref()
                .map(load_font)
                .transpose()?
                .unwrap_or_default(),
            colours: self.colours.clone(),
            background: self.background,
            fill: self.fill,
            align: self.align,
            vertical_align: self.valign,
            offset_px: (self.x, self.y),
            letter_spacing_px: self.letter_spacing,
            line_spacing_px: self.line_spacing,
            scale: self.scale,
        })
    }

    /// The largest built-in font in which the text fits, but for the way that it scrolls.
    fn choose_font(&self, text: &mut Text, room: Size) {
        for font in Font::BUILT_IN.into_iter().rev().filter_map(Font::built_in) {
            text.font = font;
            let block = text.size();
            let fits_across = block.width <= room.width
                || matches!(self.scroll, Some(Direction::Left | Direction::Right));
            let fits_down = block.height <= room.height
                || matches!(self.scroll, Some(Direction::Up | Direction::Down));
            if fits_across && fits_down {
                return;
            }
        }
        log::warn!(
            "the text is cut off at {room}, even in the smallest font\nTry --scroll, or other line breaks."
        );
    }
}

fn load_font(name: &str) -> Result<Font> {
    match Font::built_in(name) {
        Some(font) => Ok(font),
        None if Path::new(name).exists() => Font::load(Path::new(name)),
        None => None.with_context(|| {
            format!(
                "there is no font {name}\nName a BDF file, or one of {}.",
                Font::BUILT_IN.join(", ")
            )
        }),
    }
}

fn warn_of_missing_letters(text: &Text) {
    let missing: BTreeSet<char> = text
        .words
        .chars()
        .filter(|&letter| !letter.is_control() && !text.font.has(letter))
        .collect();
    if !missing.is_empty() {
        let some: Vec<_> = missing
            .iter()
            .take(10)
            .map(|letter| format!("{letter:?}"))
            .collect();
        log::warn!(
            "the font has no {}\nGive a BDF font that does with --font.",
            some.join(", ")
        );
    }
}
