//! PNG, JPEG, GIF, WebP and BMP files, still or animated.

use std::{
    fmt::Display,
    fs::File,
    io::{self, BufReader, Read},
    iter::Peekable,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Error, Result, anyhow, ensure};
use image::{
    AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageFormat, ImageReader, Limits,
    codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder},
};

use super::{Source, Step, still};
use crate::{MAX_FRAME_PIXELS, Picture, Size};

/// The most pixels of a still picture. Multi-shot cameras reach 400 million.
pub const MAX_PHOTO_PIXELS: usize = 512 << 20;
/// Scaling needs memory in line with a side, however thin the picture is.
const MAX_SIDE_PX: u32 = 1_000_000;

/// The format of a file that needs no ffmpeg, going by its first bytes.
pub(super) fn format_of(path: &Path) -> io::Result<Option<ImageFormat>> {
    let mut head = Vec::new();
    File::open(path)?.take(32).read_to_end(&mut head)?;
    // Bare Motion JPEG is JPEG files end to end: only its name tells it from a photo.
    let is_video = has_extension(path, &["mjpeg", "mjpg"]);
    Ok(image::guess_format(&head)
        .ok()
        .filter(|format| format.reading_enabled() && !is_video))
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|known| own.eq_ignore_ascii_case(known))
}

pub(super) fn open(path: &Path, format: ImageFormat) -> Result<Box<dyn Source>> {
    decode(path, format).map_err(|error| cannot_decode(path, error))
}

/// A decoder's message holds its causes already, so they are not chained again.
fn cannot_decode(path: &Path, cause: impl Display) -> Error {
    anyhow!("cannot decode {}: {cause}", path.display())
}

fn decode(path: &Path, format: ImageFormat) -> Result<Box<dyn Source>> {
    let file = BufReader::new(File::open(path)?);
    match format {
        ImageFormat::Gif => animation(path, GifDecoder::new(file)?),
        ImageFormat::Png => {
            let decoder = PngDecoder::with_limits(file, Limits::default())?;
            if !decoder.is_apng()? {
                return photo(decoder);
            }
            let size = checked_size(&decoder, MAX_FRAME_PIXELS)?;
            Ok(Animation::boxed(path, size, decoder.apng()?.into_frames()))
        }
        ImageFormat::WebP => match WebPDecoder::new(file)? {
            decoder if decoder.has_animation() => animation(path, decoder),
            decoder => photo(decoder),
        },
        _ => photo(ImageReader::with_format(file, format).into_decoder()?),
    }
}

/// The size that the header states, checked before any pixel is decoded.
fn checked_size(decoder: &impl ImageDecoder, max_pixels: usize) -> Result<Size> {
    let (width, height) = decoder.dimensions();
    ensure!(
        width.max(height) <= MAX_SIDE_PX,
        "{width}x{height} is over the limit of {MAX_SIDE_PX} pixels a side"
    );
    Size::new(width as usize, height as usize)
        .within(max_pixels)
        .map_err(|error| anyhow!("{error}\nScale it down in another program first."))
}

fn photo(mut decoder: impl ImageDecoder) -> Result<Box<dyn Source>> {
    checked_size(&decoder, MAX_PHOTO_PIXELS)?;
    // Damaged EXIF data is no reason to refuse the pixels.
    let orientation = decoder.orientation().ok();
    let mut image = DynamicImage::from_decoder(decoder)?;
    if let Some(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    let size = Size::new(image.width() as usize, image.height() as usize);
    if !image.color().has_alpha() {
        return Ok(still(Picture::from_bytes(
            size,
            image.into_rgb8().into_raw(),
        )?));
    }
    let mut picture = Picture::black(size);
    lay_on_black(&image.into_rgba8(), &mut picture);
    Ok(still(picture))
}

/// Blends codes and not light, as the browser did in which the artist judged the picture.
fn lay_on_black(rgba: &[u8], picture: &mut Picture) {
    for (pixel, &[r, g, b, alpha]) in picture.pixels_mut().iter_mut().zip(rgba.as_chunks().0) {
        *pixel = [r, g, b].map(|code| ((u16::from(code) * u16::from(alpha) + 127) / 255) as u8);
    }
}

fn animation(
    path: &Path,
    mut decoder: impl ImageDecoder + AnimationDecoder<'static>,
) -> Result<Box<dyn Source>> {
    let size = checked_size(&decoder, MAX_FRAME_PIXELS)?;
    // A frame states a size of its own, which may exceed the header's.
    let mut limits = Limits::default();
    limits.max_alloc = Some(16 * MAX_FRAME_PIXELS as u64);
    decoder.set_limits(limits)?;
    Ok(Animation::boxed(path, size, decoder.into_frames()))
}

/// Decodes frame by frame, so that memory does not grow with the length.
struct Animation {
    path: PathBuf,
    frames: Peekable<Frames<'static>>,
    started: bool,
    picture: Picture,
}

impl Animation {
    fn boxed(path: &Path, size: Size, frames: Frames<'static>) -> Box<dyn Source> {
        Box::new(Self {
            path: path.to_owned(),
            frames: frames.peekable(),
            started: false,
            picture: Picture::black(size),
        })
    }
}

impl Source for Animation {
    fn advance(&mut self) -> Result<Option<Step>> {
        let is_first = !std::mem::replace(&mut self.started, true);
        let frame = match self.frames.next() {
            Some(Ok(frame)) => frame,
            Some(Err(error)) if is_first => return Err(cannot_decode(&self.path, error)),
            None if is_first => return Err(cannot_decode(&self.path, "it has no frames")),
            // Many files lack their end mark, and browsers play what there is.
            Some(Err(_)) => {
                log::warn!(
                    "{} is damaged or cut short, so it may end early",
                    self.path.display()
                );
                self.frames = Frames::new(Box::new(std::iter::empty())).peekable();
                return Ok(None);
            }
            None => return Ok(None),
        };
        lay_on_black(frame.buffer(), &mut self.picture);
        let duration = match Duration::from(frame.delay()) {
            _ if is_first && !matches!(self.frames.peek(), Some(Ok(_))) => Duration::ZERO,
            // Files say 0 or 10 ms to mean "unset", and count on the 100 ms that browsers give them.
            delay if delay <= Duration::from_millis(10) => Duration::from_millis(100),
            delay => delay,
        };
        Ok(Some(Step::lasting(duration)))
    }

    fn picture(&mut self) -> &Picture {
        &self.picture
    }
}
