//! Reads fonts in the Glyph Bitmap Distribution Format.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::{Font, font::Glyph};
use crate::text_file;

/// The longest BDF file. All of Unifont takes 10 MB.
pub const MAX_FONT_BYTES: usize = 64 << 20;
/// The largest size, offset or advance in a font.
const MAX_METRIC_PX: i64 = 1024;
/// The most memory that all bitmaps may take, however short their rows are written.
const MAX_BITMAP_BYTES: usize = 32 << 20;

impl Font {
    /// Reads a BDF file.
    pub fn load(path: &Path) -> Result<Self> {
        let text = text_file::read(path, MAX_FONT_BYTES)?;
        Self::from_bdf(&text).with_context(|| format!("cannot use the font {}", path.display()))
    }

    /// Reads the text of a BDF file. An error names its line.
    pub fn from_bdf(text: &str) -> Result<Self> {
        text_file::check_length(text.len(), MAX_FONT_BYTES)?;
        let mut parser = Parser::default();
        for (number, line) in (1..).zip(text.lines()) {
            parser
                .take(line.trim())
                .with_context(|| format!("line {number}"))?;
        }
        ensure!(
            parser.draft.is_none(),
            "the file ends within a glyph, so it is incomplete"
        );
        ensure!(
            parser.has_bounding_box,
            "it has no FONTBOUNDINGBOX line, so it is not a BDF font\n\
             Unpack a .gz file first. otf2bdf converts TrueType and OpenType fonts, and pcf2bdf PCF fonts."
        );
        ensure!(
            !parser.font.glyphs.is_empty(),
            "it has no glyph with a code point"
        );
        Ok(parser.font)
    }
}

#[derive(Default)]
struct Parser {
    font: Font,
    has_bounding_box: bool,
    /// What a glyph has where it states nothing of its own.
    font_box: [i64; 4],
    font_advance: Option<i64>,
    draft: Option<Draft>,
    bitmap_bytes: usize,
}

/// A glyph between STARTCHAR and ENDCHAR.
#[derive(Default)]
struct Draft {
    letter: Option<char>,
    advance: Option<i64>,
    glyph: Glyph,
    /// How many rows have followed BITMAP.
    rows: Option<i64>,
}

impl Parser {
    fn take(&mut self, line: &str) -> Result<()> {
        let (keyword, values) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (keyword, &mut self.draft) {
            ("" | "COMMENT", _) => {}
            ("FONTBOUNDINGBOX", None) => {
                self.font_box = bounding_box(keyword, values)?;
                let [_, height, _, bottom] = self.font_box;
                (self.font.line_height, self.font.baseline) = (height, height + bottom);
                self.has_bounding_box = true;
            }
            ("DWIDTH", None) => self.font_advance = Some(metrics::<1>(keyword, values)?[0]),
            ("STARTCHAR", None) => {
                self.draft.insert(Draft::default()).set_box(self.font_box);
            }
            ("ENDCHAR" | "BITMAP", None) => bail!("{keyword} has no STARTCHAR before it"),
            (_, None) => {}
            ("STARTCHAR", Some(_)) => bail!("the glyph before this one has no ENDCHAR"),
            ("ENDCHAR", Some(_)) => self.finish_glyph()?,
            (
                _,
                Some(Draft {
                    glyph,
                    rows: Some(rows),
                    ..
                }),
            ) => {
                *rows += 1;
                if *rows <= glyph.height {
                    push_row(line, glyph)?;
                }
            }
            ("ENCODING", Some(draft)) => {
                let code = values
                    .split_whitespace()
                    .next()
                    .and_then(|code| code.parse::<i64>().ok());
                let code = code.context("ENCODING needs a decimal number")?;
                draft.letter = u32::try_from(code).ok().and_then(char::from_u32);
            }
            ("DWIDTH", Some(draft)) => draft.advance = Some(metrics::<1>(keyword, values)?[0]),
            ("BBX", Some(draft)) => draft.set_box(bounding_box(keyword, values)?),
            ("BITMAP", Some(draft)) => draft.rows = Some(0),
            (_, Some(_)) => {}
        }
        Ok(())
    }

    fn finish_glyph(&mut self) -> Result<()> {
        let Draft {
            letter,
            advance,
            mut glyph,
            rows,
        } = self.draft.take().unwrap_or_default();
        if glyph.width == 0 {
            // Its rows are empty lines, if it has any.
            glyph.bitmap.clear();
        } else {
            let rows = rows.unwrap_or(0);
            ensure!(
                rows >= glyph.height,
                "the glyph has {rows} rows where its BBX says {}",
                glyph.height
            );
        }
        self.bitmap_bytes += glyph.bitmap.len();
        ensure!(
            self.bitmap_bytes <= MAX_BITMAP_BYTES,
            "the glyphs are over the limit of {} MiB",
            MAX_BITMAP_BYTES >> 20
        );
        glyph.advance = advance
            .or(self.font_advance)
            .unwrap_or(glyph.left + glyph.width);
        self.font
            .glyphs
            .extend(letter.map(|letter| (letter, glyph)));
        Ok(())
    }
}

impl Draft {
    fn set_box(&mut self, [width, height, left, bottom]: [i64; 4]) {
        self.glyph = Glyph {
            width,
            height,
            left,
            bottom,
            ..Glyph::default()
        };
    }
}

/// Some font tools pad rows to 16 or 32 bits and some leave out zeros, so any length will do.
fn push_row(line: &str, glyph: &mut Glyph) -> Result<()> {
    ensure!(
        line.bytes().all(|byte| byte.is_ascii_hexdigit()),
        "expected a bitmap row in hexadecimal, or ENDCHAR"
    );
    let mut nibbles = line.chars().filter_map(|digit| digit.to_digit(16));
    let mut next = || nibbles.next().unwrap_or(0) as u8;
    let row = (0..glyph.row_bytes()).map(|_| next() << 4 | next());
    glyph.bitmap.extend(row);
    Ok(())
}

fn bounding_box(keyword: &str, values: &str) -> Result<[i64; 4]> {
    let found @ [width, height, ..] = metrics::<4>(keyword, values)?;
    ensure!(width >= 0 && height >= 0, "{keyword} has a negative size");
    Ok(found)
}

fn metrics<const N: usize>(keyword: &str, values: &str) -> Result<[i64; N]> {
    let mut words = values.split_whitespace();
    let mut numbers = [0; N];
    for number in &mut numbers {
        let parsed = words.next().and_then(|word| word.parse().ok());
        *number = parsed.with_context(|| match N {
            1 => format!("{keyword} needs a whole number"),
            _ => format!("{keyword} needs {N} whole numbers"),
        })?;
        ensure!(
            (-MAX_METRIC_PX..=MAX_METRIC_PX).contains(number),
            "{keyword} {number} is over the limit of {MAX_METRIC_PX} pixels"
        );
    }
    Ok(numbers)
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;
    use crate::{
        Picture, Rgb, Size,
        testing::{art, mutations},
        text::Pen,
    };

    const FONT: &str = "STARTFONT 2.1\nFONTBOUNDINGBOX 10 4 -1 -1\nFONT_ASCENT 9\nCHARS 4\n\
        STARTCHAR L\nENCODING 76\nDWIDTH 3 0\nBBX 2 3 0 0\nBITMAP\n80\n80\nC0\nENDCHAR\n\
        STARTCHAR j\nENCODING 106\nDWIDTH 2 0\nBBX 4 2 -1 -1\nBITMAP\n50\nf0\nENDCHAR\n\
        STARTCHAR wide\nENCODING 8212\nDWIDTH 10 0\nBBX 10 1 0 1\nBITMAP\n81C00000\nENDCHAR\n\
        STARTCHAR unmapped\nENCODING -1 65\nDWIDTH 1 0\nBBX 1 1 0 0\nBITMAP\n80\nENDCHAR\nENDFONT\n";

    fn written(font: &Font, line: &str, width: usize, pen: Pen) -> Vec<String> {
        let mut picture = Picture::black(Size::new(width, 4));
        font.draw(line, (0, 0), pen, &mut picture);
        art(&picture)
    }

    fn plain(bdf: &str, line: &str, width: usize) -> Vec<String> {
        written(
            &Font::from_bdf(bdf).unwrap(),
            line,
            width,
            Pen::plain(Rgb::WHITE),
        )
    }

    #[test]
    fn glyphs_stand_on_the_baseline_and_are_clipped_to_their_advance() {
        assert_eq!(
            plain(FONT, "Lj", 6),
            ["#.....", "#.....", "##.#..", "...##."]
        );
    }

    #[test]
    fn a_row_may_be_wider_than_a_byte_and_padded() {
        assert_eq!(plain(FONT, "—", 11)[1], "#......###.");
    }

    #[test]
    fn a_missing_glyph_is_the_replacement_character_or_nothing() {
        assert_eq!(plain(FONT, "AL", 3), plain(FONT, "L", 3));
        let with_replacement = FONT.replace("8212", "65533");
        assert_eq!(plain(&with_replacement, "A", 11)[1], "#......###.");
    }

    #[test]
    fn a_background_fills_the_advance_over_the_rows_of_the_glyph() {
        let pen = Pen {
            background: Some(Rgb::BLUE),
            spacing: 1,
            ..Pen::plain(Rgb::RED)
        };
        let font = Font::from_bdf(FONT).unwrap();
        assert_eq!(
            written(&font, "Lj", 6, pen),
            ["RBB...", "RBB...", "RRB.RB", "....RR"]
        );
    }

    #[test]
    fn a_mistake_is_reported_with_its_line() {
        let cases = [
            (
                "BBX 2 3 0 0",
                "BBX 2 3",
                "line 8: BBX needs 4 whole numbers",
            ),
            (
                "BBX 2 3 0 0",
                "BBX 9999 3 0 0",
                "line 8: BBX 9999 is over the limit of 1024 pixels",
            ),
            (
                "80\nC0\n",
                "80\n",
                "line 12: the glyph has 2 rows where its BBX says 3",
            ),
            (
                "80\nC0\n",
                "80\nCX\n",
                "line 12: expected a bitmap row in hexadecimal, or ENDCHAR",
            ),
            (
                "ENDCHAR\nENDFONT",
                "",
                "the file ends within a glyph, so it is incomplete",
            ),
        ];
        for (good, bad, message) in cases {
            assert_eq!(
                format!(
                    "{:#}",
                    Font::from_bdf(&FONT.replace(good, bad)).unwrap_err()
                ),
                message
            );
        }
    }

    #[test]
    fn a_font_written_as_bdf_reads_back_the_same() {
        let font = Font::built_in("10x20").unwrap();
        let mut bdf = format!("FONTBOUNDINGBOX 10 20 0 {}\n", font.baseline - 20);
        for (&letter, glyph) in &font.glyphs {
            let Glyph {
                advance,
                width,
                height,
                left,
                bottom,
                bitmap,
            } = glyph;
            write!(
                bdf,
                "STARTCHAR x\nENCODING {}\nDWIDTH {advance} 0\n",
                letter as u32
            )
            .unwrap();
            write!(bdf, "BBX {width} {height} {left} {bottom}\nBITMAP\n").unwrap();
            for row in bitmap.chunks(2) {
                writeln!(bdf, "{:02X}{:02X}", row[0], row[1]).unwrap();
            }
            bdf += "ENDCHAR\n";
        }
        assert_eq!(Font::from_bdf(&bdf).unwrap(), font);
    }

    #[test]
    fn a_damaged_font_is_refused_or_can_be_drawn() {
        let fonts = mutations(FONT.as_bytes(), 5000)
            .map(|bytes| Font::from_bdf(&text_file::decode(&bytes)));
        let drawn = fonts
            .flatten()
            .map(|font| written(&font, "Lj—A", 16, Pen::plain(Rgb::RED)));
        assert!(
            (500..4500).contains(&drawn.count()),
            "both outcomes are exercised"
        );
    }
}
