//! Where pictures come from: files, folders, ffmpeg's inputs and other programs.

mod avi;
mod image_file;
mod live;
mod raw;
mod slides;
mod timing;
mod video;

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, ensure};

pub use image_file::MAX_PHOTO_PIXELS;
pub use raw::RawFrames;
pub use timing::{at_rate, cut, looped};

use crate::Picture;

/// A run of frames.
///
/// Moving on and drawing are separate, so that a frame which is dropped is never scaled or drawn.
pub trait Source {
    /// Moves to the next frame. At the end it returns `None`, and the last frame stays current.
    fn advance(&mut self) -> Result<Option<Step>>;

    /// The current frame.
    fn picture(&mut self) -> &Picture;

    /// How long the whole source plays, if it knows.
    fn length(&self) -> Option<Duration> {
        None
    }
}

/// The timing of a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// How long it stands. Zero means until there is another: a still, or a live frame.
    pub duration: Duration,
    /// How many frames the source itself threw away before this one.
    pub dropped: u32,
}

impl Step {
    pub fn lasting(duration: Duration) -> Self {
        Self {
            duration,
            dropped: 0,
        }
    }
}

/// A source of one picture.
pub fn still(picture: Picture) -> Box<dyn Source> {
    Box::new(Still {
        picture,
        pending: true,
    })
}

struct Still {
    picture: Picture,
    pending: bool,
}

impl Source for Still {
    fn advance(&mut self) -> Result<Option<Step>> {
        Ok(std::mem::take(&mut self.pending).then(Step::default))
    }

    fn picture(&mut self) -> &Picture {
        &self.picture
    }
}

/// How [`open`] reads its input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Start over at the end.
    pub looped: bool,
    /// Where the first round begins.
    pub start: Duration,
    /// How long each picture of a folder stands.
    pub slide_time: Duration,
    /// ffmpeg shrinks a video with a longer side than this, which saves most of the work on 4K.
    pub longest_video_side_px: usize,
    /// The ffmpeg input device or format that reads the input, such as `v4l2` or `x11grab`.
    pub ffmpeg_format: Option<String>,
    /// Options for ffmpeg's input, as names without the dash and values.
    pub ffmpeg_options: Vec<(String, String)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            looped: false,
            start: Duration::ZERO,
            slide_time: Duration::from_secs(5),
            longest_video_side_px: 1920,
            ffmpeg_format: None,
            ffmpeg_options: Vec::new(),
        }
    }
}

/// Opens a picture, animation, video, folder, device or URL. Frames keep their own size.
///
/// A file's content decides how it is read, and not its name.
pub fn open(input: &Path, options: &Options) -> Result<Box<dyn Source>> {
    let kind = Kind::of(input, options)?;
    let first = kind.open(input, options)?;
    let is_pipe = fs::metadata(input).is_ok_and(|found| !found.is_file() && !found.is_dir());
    if !options.looped || is_pipe || matches!(kind, Kind::Ffmpeg { live: true, .. }) {
        return Ok(first);
    }
    let input = input.to_owned();
    let options = Options {
        start: Duration::ZERO,
        ..options.clone()
    };
    Ok(looped(first, move || kind.open(&input, &options)))
}

/// Fails as [`open`] would for an input that is not there, and starts nothing.
pub(crate) fn check(input: &Path, options: &Options) -> Result<()> {
    Kind::of(input, options).map(drop)
}

/// Lets more of a frame through a pipe at once, which saves the two programs most of their turns.
#[cfg(target_os = "linux")]
pub(crate) fn widen_pipe(pipe: &impl std::os::fd::AsFd) {
    // What is no pipe, or cannot grow, works as it is.
    let _ = nix::fcntl::fcntl(pipe, nix::fcntl::FcntlArg::F_SETPIPE_SZ(1 << 20));
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn widen_pipe<T>(_pipe: &T) {}

enum Kind {
    Folder,
    Image(image::ImageFormat),
    Ffmpeg { name: PathBuf, live: bool },
}

impl Kind {
    fn of(input: &Path, options: &Options) -> Result<Self> {
        let cannot_open = || format!("cannot open {}", input.display());
        let format = options.ffmpeg_format.as_deref();
        let found = match fs::metadata(input) {
            Ok(found) => found,
            Err(error) => {
                let url = input.to_str().and_then(|text| text.split_once("://"));
                let live = match (url, format) {
                    (Some((scheme, _)), _) => {
                        ["rtp", "rtsp", "rtsps", "srt", "udp"].contains(&scheme)
                    }
                    // A generator runs as fast as it can, so it needs pacing like a file.
                    (None, Some(format)) => format != "lavfi",
                    (None, None) => return Err(error).with_context(cannot_open),
                };
                return Ok(Self::Ffmpeg {
                    name: input.to_owned(),
                    live,
                });
            }
        };
        if found.is_dir() {
            return Ok(Self::Folder);
        }
        ensure!(
            !found.is_file() || found.len() > 0,
            "{} is empty",
            input.display()
        );
        if found.is_file()
            && format.is_none()
            && let Some(format) = image_file::format_of(input).with_context(cannot_open)?
        {
            return Ok(Self::Image(format));
        }
        // ffmpeg cannot take an absolute path for an option or a protocol.
        let name = std::path::absolute(input).with_context(cannot_open)?;
        let is_pipe = name.starts_with("/dev/fd") || name.starts_with("/dev/stdin");
        let live = !found.is_file() && name.starts_with("/dev") && !is_pipe;
        Ok(Self::Ffmpeg { name, live })
    }

    fn open(&self, input: &Path, options: &Options) -> Result<Box<dyn Source>> {
        let source = match self {
            Self::Ffmpeg { name, live } => return video::open(input, name, *live, options),
            Self::Folder => slides::open(input, options)?,
            Self::Image(format) => image_file::open(input, *format)?,
        };
        Ok(timing::seek(source, options.start))
    }
}
