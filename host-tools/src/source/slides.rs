//! A folder as a slide show.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, ensure};

use super::{Options, Source, Step, image_file};
use crate::Picture;

/// Files that are handed to ffmpeg. It would also make pictures of a folder's notes and music.
const FFMPEG_EXTENSIONS: &[&str] = &[
    "3gp", "avi", "avif", "flv", "heic", "m2ts", "m4v", "mjpeg", "mjpg", "mkv", "mov", "mp4",
    "mpeg", "mpg", "mts", "ogv", "tif", "tiff", "ts", "webm", "wmv",
];

pub(super) fn open(folder: &Path, options: &Options) -> Result<Box<dyn Source>> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> =
        entries.with_context(|| format!("cannot list {}", folder.display()))?;
    files.retain(|path| is_slide(path));
    files.sort_by(|a, b| {
        natord::compare_ignore_case(&a.to_string_lossy(), &b.to_string_lossy()).then(a.cmp(b))
    });
    Ok(Box::new(Slides {
        folder: folder.to_owned(),
        files: files.into_iter(),
        options: Options {
            looped: false,
            start: Duration::ZERO,
            ..options.clone()
        },
        current: None,
        blank: Picture::default(),
    }))
}

fn is_slide(path: &Path) -> bool {
    let is_hidden = path
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    // A file that cannot be read stays in, so that the user hears of it.
    let is_picture = || !matches!(image_file::format_of(path), Ok(None));
    !is_hidden
        && path.is_file()
        && (image_file::has_extension(path, FFMPEG_EXTENSIONS) || is_picture())
}

struct Slides {
    folder: PathBuf,
    files: std::vec::IntoIter<PathBuf>,
    options: Options,
    current: Option<Slide>,
    blank: Picture,
}

struct Slide {
    path: PathBuf,
    source: Box<dyn Source>,
    played: Duration,
}

impl Slides {
    /// Makes `path` the current slide, unless it is unreadable.
    fn begin(&mut self, path: PathBuf, played: Duration) -> Option<Step> {
        let first_frame = super::open(&path, &self.options)
            .and_then(|mut source| Ok((source.advance()?, source)));
        let (step, source) = first_frame.inspect_err(warn).ok()?;
        let step = step?;
        self.current = Some(Slide {
            path,
            source,
            played,
        });
        Some(step)
    }

    /// The current slide's next frame. A short animation starts over until its time is up.
    fn carry_on(&mut self) -> Option<Step> {
        let slide = self.current.as_mut()?;
        let step = slide.source.advance().inspect_err(warn).ok()?;
        if step.is_some() || slide.played >= self.options.slide_time {
            return step;
        }
        let (path, played) = (slide.path.clone(), slide.played);
        self.begin(path, played)
    }
}

fn warn(error: &anyhow::Error) {
    log::warn!("skipping a slide: {error:#}");
}

impl Source for Slides {
    fn advance(&mut self) -> Result<Option<Step>> {
        let mut step = self.carry_on();
        while step.is_none()
            && let Some(path) = self.files.next()
        {
            step = self.begin(path, Duration::ZERO);
        }
        ensure!(
            self.current.is_some(),
            "{} has no pictures or videos that can be read",
            self.folder.display()
        );
        if let (Some(step), Some(slide)) = (&mut step, &mut self.current) {
            if step.duration.is_zero() {
                step.duration = self.options.slide_time;
            }
            slide.played += step.duration;
        }
        Ok(step)
    }

    fn picture(&mut self) -> &Picture {
        self.current
            .as_mut()
            .map_or(&self.blank, |slide| slide.source.picture())
    }
}
