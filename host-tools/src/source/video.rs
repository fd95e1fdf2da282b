//! Whatever ffmpeg reads: files, devices and streams.

use std::{
    collections::VecDeque,
    io::{BufRead, BufReader, ErrorKind, Read},
    path::Path,
    process::{Child, ChildStdout, Command, Stdio},
    sync::{Arc, OnceLock},
    thread::{self, JoinHandle},
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail};

use super::{Options, Source, Step, avi::AviReader, live::Live};
use crate::{MAX_FRAME_PIXELS, Picture};

/// Opens what ffmpeg knows as `name`, and the user as `input`.
pub(super) fn open(
    input: &Path,
    name: &Path,
    live: bool,
    options: &Options,
) -> Result<Box<dyn Source>> {
    let cannot_play = format!("cannot play {}", input.display());
    let mut child = command(name, live, options)
        .spawn()
        .map_err(|error| match error.kind() {
            ErrorKind::NotFound => anyhow!(
                "it needs ffmpeg, which is not on the PATH\n\
                 Install ffmpeg. Only PNG, JPEG, GIF, WebP and BMP files play without it."
            ),
            _ => anyhow!("ffmpeg does not start: {error}"),
        })
        .context(cannot_play.clone())?;
    let frames = child.stdout.take().expect("stdout is piped");
    super::widen_pipe(&frames);
    let mut reader = AviReader::new(BufReader::new(frames));
    let log = child.stderr.take().expect("stderr is piped");
    let length = Arc::new(OnceLock::new());
    let length_found = Arc::clone(&length);
    Ok(Box::new(Video {
        cannot_play,
        child,
        complaints: Some(thread::spawn(move || read_log(log, &length_found))),
        length,
        start: options.start,
        started: false,
        frames: match live {
            true => Box::new(Live::spawn(move |picture| reader.read_frame(picture))),
            false => Box::new(Timed {
                reader,
                picture: Picture::default(),
            }),
        },
    }))
}

fn command(name: &Path, live: bool, options: &Options) -> Command {
    let mut command = Command::new("ffmpeg");
    command.args([
        "-nostdin",
        "-hide_banner",
        "-nostats",
        "-loglevel",
        "level+info",
    ]);
    command.args(["-max_pixels", &MAX_FRAME_PIXELS.to_string()]);
    if let Some(format) = &options.ffmpeg_format {
        command.args(["-f", format]);
    }
    for (option, value) in &options.ffmpeg_options {
        command.arg(format!("-{option}")).arg(value);
    }
    if !live && !options.start.is_zero() {
        command.args(["-ss", &format!("{:.6}", options.start.as_secs_f64())]);
    }
    // ffmpeg has turned phone video upright by now. This makes the pixels square.
    let shrink = format!("min(1,{}/max(iw*sar,ih))", options.longest_video_side_px);
    let scale = format!("scale=w='max(1,round(iw*sar*{shrink}))':h='max(1,round(ih*{shrink}))'");
    command
        .arg("-i")
        .arg(name)
        .args(["-an", "-sn", "-dn", "-vf", &scale]);
    command.args(["-c:v", "rawvideo", "-pix_fmt", "rgb24", "-threads", "1"]);
    command.args(["-flush_packets", "1", "-f", "avi", "pipe:1"]);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Drains ffmpeg's log, notes the input's length, and returns the latest errors.
fn read_log(log: impl Read, length: &OnceLock<Duration>) -> Vec<String> {
    const KEPT_LINES: usize = 3;
    let mut errors = VecDeque::new();
    for line in BufReader::new(log).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        if let Some((_, error)) = line.split_once("[error] ").or(line.split_once("[fatal] ")) {
            if errors.len() == KEPT_LINES {
                errors.pop_front();
            }
            errors.push_back(error.trim().to_owned());
        } else if let Some((_, rest)) = line.split_once(" Duration: ")
            && let Some(Ok(found)) = rest.split(',').next().map(crate::time::parse)
        {
            length.get_or_init(|| found);
        }
    }
    errors.into()
}

/// Frames with the timing that the file gives them.
struct Timed {
    reader: AviReader<BufReader<ChildStdout>>,
    picture: Picture,
}

impl Source for Timed {
    fn advance(&mut self) -> Result<Option<Step>> {
        if !self.reader.read_frame(&mut self.picture)? {
            return Ok(None);
        }
        Ok(Some(Step::lasting(self.reader.read_duration()?)))
    }

    fn picture(&mut self) -> &Picture {
        &self.picture
    }
}

struct Video {
    cannot_play: String,
    child: Child,
    complaints: Option<JoinHandle<Vec<String>>>,
    length: Arc<OnceLock<Duration>>,
    start: Duration,
    started: bool,
    frames: Box<dyn Source>,
}

impl Video {
    /// Finds out why the frames have ended.
    fn finish(&mut self) -> Result<()> {
        let Some(complaints) = self.complaints.take() else {
            return Ok(());
        };
        let status = self.child.wait()?;
        let complaints = complaints.join().unwrap_or_default().join("\n");
        match (status.success(), self.started) {
            (true, true) => Ok(()),
            (true, false) if !self.start.is_zero() => bail!("it ends before the time to start at"),
            _ if complaints.contains("does not contain any stream") => bail!("it has no video"),
            _ if !complaints.is_empty() => bail!("ffmpeg says:\n{complaints}"),
            (true, false) => bail!("it has no frames"),
            (false, _) => bail!("ffmpeg ended with {status}"),
        }
    }
}

impl Source for Video {
    fn advance(&mut self) -> Result<Option<Step>> {
        let step = self.frames.advance().and_then(|step| match step {
            Some(_) => Ok(step),
            None => self.finish().map(|()| None),
        });
        self.started = true;
        step.with_context(|| self.cannot_play.clone())
    }

    fn picture(&mut self) -> &Picture {
        self.frames.picture()
    }

    fn length(&self) -> Option<Duration> {
        Some(self.length.get()?.saturating_sub(self.start))
    }
}

impl Drop for Video {
    fn drop(&mut self) {
        // Both fail only if ffmpeg is gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
