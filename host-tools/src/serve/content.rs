//! What the page can play, and how each kind becomes a source.

use std::{sync::Arc, time::Duration};

use anyhow::{Result, anyhow, ensure};
use tempfile::TempPath;

use super::display::{Kind, Showing};
use crate::{
    Fit, Pattern, Rgb, Size, Source, Stage,
    cube::Mapping,
    names, source,
    text::{Align, Direction, Font, Text, VerticalAlign},
};

const MAX_TEXT_CHARS: usize = 1000;
const MAX_NAME_CHARS: usize = 200;
/// Containers only: a playlist could make ffmpeg read this host's files, or fetch from the network.
const UPLOAD_FORMATS: &str = "asf,avi,dv,flv,h264,hevc,ivf,m4v,matroska,mov,mpeg,mpegts,mpegvideo,mxf,nut,ogg,pgm_pipe,ppm_pipe,qoi_pipe,tiff_pipe,yuv4mpegpipe";

#[derive(Clone)]
pub(super) enum Content {
    Pattern(Pattern),
    Text(Message),
    File(Upload),
}

#[derive(Clone)]
pub(super) struct Message {
    pub words: String,
    pub colour: Rgb,
    /// Without one, the largest built-in font that fits.
    pub font: Option<Font>,
    pub scroll: Option<Direction>,
    pub speed_px_per_second: f64,
}

#[derive(Clone)]
pub(super) struct Upload {
    /// The file goes with its last user.
    pub file: Arc<TempPath>,
    /// What the user calls it. It is never used as a path.
    pub name: String,
    pub fit: Fit,
    pub mapping: Option<Mapping>,
}

impl Content {
    pub fn showing(&self) -> Showing {
        let (kind, name) = match self {
            Self::Pattern(pattern) => (Kind::Pattern, &names::name_of(*pattern)),
            Self::Text(message) => (Kind::Text, &message.words),
            Self::File(upload) => (Kind::File, &upload.name),
        };
        Showing {
            kind,
            name: name.chars().take(MAX_NAME_CHARS).collect(),
        }
    }

    /// A source of the canvas's size, which ends only if it is a still.
    pub fn open(&self, stage: &Stage) -> Result<Box<dyn Source>> {
        match self {
            Self::Pattern(pattern) => pattern.source(stage, Pattern::DEFAULT_PERIOD),
            Self::Text(message) => message.open(stage),
            Self::File(upload) => upload.open(stage),
        }
    }

    /// An error in the user's terms: they know an upload by its name, and not by its place here.
    pub fn explain(&self, error: anyhow::Error) -> anyhow::Error {
        let Self::File(upload) = self else {
            return error;
        };
        let words =
            format!("{error:#}").replace(&upload.file.display().to_string(), &self.showing().name);
        anyhow!(words)
    }
}

impl Message {
    /// On a cube, text stands on each face, or runs around the four sides.
    fn open(&self, stage: &Stage) -> Result<Box<dyn Source>> {
        ensure!(
            self.words.chars().count() <= MAX_TEXT_CHARS,
            "the text is over the limit of {MAX_TEXT_CHARS} characters"
        );
        let speed = self.speed_px_per_second;
        ensure!(
            (1.0..=240.0).contains(&speed),
            "speed takes 1 to 240 pixels a second, not {speed}"
        );
        let runs_across = matches!(self.scroll, Some(Direction::Left | Direction::Right));
        let mapping = match stage.cube {
            None => Mapping::Flat,
            Some(_) if runs_across => Mapping::Panorama,
            Some(_) => Mapping::Same,
        };
        let size = stage.input_size(mapping)?;
        let text = self.fitted(match self.scroll {
            None => size,
            Some(_) if runs_across => Size::new(usize::MAX, size.height),
            Some(_) => Size::new(size.width, usize::MAX),
        });
        let source = match self.scroll {
            None => text.standing(size),
            Some(direction) => {
                let pass =
                    move || text.scrolling(size, direction, Duration::from_secs_f64(speed.recip()));
                source::looped(pass(), move || Ok(pass()))
            }
        };
        stage.fit(source, Fit::Contain, Some(mapping))
    }

    /// The text in the middle, in its own font or else as large as `room` allows.
    fn fitted(&self, room: Size) -> Text {
        let text_in = |font, scale| Text {
            colours: vec![self.colour],
            align: Align::Center,
            vertical_align: VerticalAlign::Middle,
            scale,
            ..Text::new(&self.words, font)
        };
        if let Some(font) = &self.font {
            return text_in(font.clone(), 1);
        }
        let doubled = text_in(Font::built_in_up_to(usize::MAX), 2);
        let plain = Font::BUILT_IN
            .into_iter()
            .rev()
            .filter_map(Font::built_in)
            .map(|font| text_in(font, 1));
        let fits =
            |text: &Text| text.size().width <= room.width && text.size().height <= room.height;
        [doubled]
            .into_iter()
            .chain(plain)
            .find(fits)
            .unwrap_or_else(|| text_in(Font::built_in_up_to(0), 1))
    }
}

impl Upload {
    fn open(&self, stage: &Stage) -> Result<Box<dyn Source>> {
        let limits = [
            ("protocol_whitelist", "file"),
            ("format_whitelist", UPLOAD_FORMATS),
        ];
        let mut options = source::Options {
            ffmpeg_options: limits
                .map(|(name, value)| (name.into(), value.into()))
                .into(),
            ..source::Options::default()
        };
        let mut trial = source::open(&self.file, &options)?;
        let is_still = trial.advance()?.is_some() && trial.advance()?.is_none();
        options.looped = true;
        // To loop a single frame would start ffmpeg anew many times a second.
        let source = if is_still {
            source::still(trial.picture().clone())
        } else {
            source::open(&self.file, &options)?
        };
        stage.fit(source, self.fit, self.mapping)
    }
}
