//! PixelPulse's bandwidth beside raw frames, as the table of docs/pixelpulse.md.
//!
//! `cargo bench -p glow75 --bench pixelpulse [-- VIDEO]`. It counts bytes, so the machine does not matter.

use std::{env, path::Path, time::Duration};

use anyhow::{Result, ensure};
use glow75::{
    Fit, Picture, Rgb, Size, Source, Stage, animation, source,
    text::{Direction, Font, Text, VerticalAlign},
};
use glow75_protocol::pixelpulse::{Encoder, Frame, FrameKind, Receiver, Schedule};

const FRAMES: u32 = 600;
const FPS: u32 = 60;
const PERIOD: Duration = Duration::from_nanos(1_000_000_000 / FPS as u64);
const IP_AND_UDP_BYTES: usize = 28;
const DDP_HEADER_BYTES: usize = 10;
const DDP_DATA_BYTES: usize = 1440;
/// The limit for 1,024 pixels of which 5 % change.
const DELTA_LIMIT_BYTES: usize = 648;

#[derive(Default)]
struct Tally {
    wire_bytes: usize,
    keyframes: usize,
    largest_delta_bytes: Option<usize>,
}

fn main() -> Result<()> {
    let file = env::args()
        .skip(1)
        .find(|argument| !argument.starts_with("--"));
    println!(
        "| Canvas | Content | Keyframes | Largest delta, bytes | PixelPulse, kbit/s | Raw, kbit/s | Share |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    for size in [Size::new(32, 32), Size::new(384, 64)] {
        report("Scrolling text", size, scrolling_text(size))?;
        report("Video", size, video(size, file.as_deref())?)?;
        report("Mostly still", size, stopwatch(size))?;
        let sparkle = report("5 % changing", size, sparkle(size))?;
        let is_within_limit = sparkle
            .largest_delta_bytes
            .is_some_and(|bytes| bytes <= DELTA_LIMIT_BYTES);
        ensure!(
            size.pixels() != 1024 || is_within_limit,
            "a delta is over {DELTA_LIMIT_BYTES} bytes"
        );
    }
    Ok(())
}

fn report(content: &str, size: Size, mut source: Box<dyn Source>) -> Result<Tally> {
    let tally = measure(size, source.as_mut())?;
    let picture_bytes = size.pixels() * 3;
    let raw_bytes = picture_bytes
        + picture_bytes.div_ceil(DDP_DATA_BYTES) * (DDP_HEADER_BYTES + IP_AND_UDP_BYTES);
    let kbit_per_second = |frame_bytes: f64| frame_bytes * f64::from(8 * FPS) / 1000.0;
    let (ours, raw) = (
        kbit_per_second(tally.wire_bytes as f64 / f64::from(FRAMES)),
        kbit_per_second(raw_bytes as f64),
    );
    let largest = tally
        .largest_delta_bytes
        .map_or("none".into(), |bytes| bytes.to_string());
    println!(
        "| {size} | {content} | {} | {largest} | {ours:.0} | {raw:.0} | {:.0} % |",
        tally.keyframes,
        100.0 * ours / raw
    );
    Ok(tally)
}

/// Counts what the sender's encoder makes of a source, and checks that a receiver gets it exactly.
fn measure(size: Size, source: &mut dyn Source) -> Result<Tally> {
    let (mut encoder, mut receiver) = (
        Encoder::new(Schedule::default()),
        Receiver::new(size.pixels(), 1),
    );
    let mut tally = Tally::default();
    for number in 0..FRAMES {
        ensure!(source.advance()?.is_some(), "the source has ended");
        let pixels = source.picture().bytes().as_chunks().0;
        let (kind, payload) = encoder.encode(pixels);
        match kind {
            FrameKind::Keyframe => tally.keyframes += 1,
            FrameKind::Delta => {
                tally.largest_delta_bytes = tally.largest_delta_bytes.max(Some(payload.len()))
            }
        }
        let frame = Frame {
            number,
            timestamp_ms: 0,
            display_id: 1,
            wants_ack: false,
            kind,
            payload,
        };
        for (header, fragment) in frame.datagrams() {
            tally.wire_bytes += IP_AND_UDP_BYTES + header.len() + fragment.len();
            receiver.receive(&[&header, fragment].concat(), 0);
        }
        ensure!(
            receiver.canvas() == pixels,
            "frame {number} has arrived changed"
        );
    }
    Ok(tally)
}

fn scrolling_text(size: Size) -> Box<dyn Source> {
    let words = "The 18:42 to the coast leaves from platform 9. ".repeat(3);
    let mut text = Text::new(&words, Font::built_in_up_to(size.height / 2));
    text.vertical_align = VerticalAlign::Middle;
    text.scrolling(size, Direction::Left, PERIOD)
}

/// Without a file, ffmpeg's zoom into the Mandelbrot set, in which most pixels change in each frame.
fn video(size: Size, file: Option<&str>) -> Result<Box<dyn Source>> {
    let mut options = source::Options::default();
    options.looped = true;
    options.ffmpeg_format = file.is_none().then(|| "lavfi".into());
    let source = source::open(
        Path::new(file.unwrap_or("mandelbrot=size=384x216:maxiter=256")),
        &options,
    )?;
    Stage::flat(size).fit(source, Fit::Cover, None)
}

/// A count of frames in the corner of a still picture.
fn stopwatch(size: Size) -> Box<dyn Source> {
    let mut text = Text::new("", Font::built_in_up_to(size.height / 3));
    text.fill = Rgb([0, 30, 90]);
    animation(size, PERIOD, move |frame, picture: &mut Picture| {
        text.words = format!("{}.{:02}", frame / FPS as usize, frame % FPS as usize);
        *picture = text.picture(size);
    })
}

/// Every twentieth pixel takes a new colour, and they are other pixels in each frame.
fn sparkle(size: Size) -> Box<dyn Source> {
    animation(size, PERIOD, move |frame, picture: &mut Picture| {
        for pixel in (frame % 20..size.pixels()).step_by(20) {
            picture.set(
                pixel % size.width,
                pixel / size.width,
                Rgb([255, frame as u8, (frame >> 8) as u8]),
            );
        }
    })
}
