//! Runs a source to its end or to Ctrl-C, for every command that sends pictures.

use std::{
    process,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::Duration,
};

use anyhow::Result;

use super::terminal::{self, Meter};
use crate::{Picture, Sink, Source, play, source, time};

/// After Ctrl-C, an input that is stuck gets this long before the process ends without it.
const GRACE: Duration = Duration::from_millis(700);
/// Ctrl-C ends ffmpeg and the other end of a pipe too, and that may be noticed first.
const SIGNAL_DELAY: Duration = Duration::from_millis(50);

static STOP: AtomicBool = AtomicBool::new(false);

/// When to stop before the source does.
#[derive(clap::Args)]
pub(super) struct Limit {
    /// Stop after this long, such as 10, 500ms or 1:30
    #[arg(long, short, value_name = "TIME", value_parser = time::parse_positive)]
    duration: Option<Duration>,
}

/// The flag that Ctrl-C sets.
pub(super) fn stop_on_ctrl_c() -> Result<&'static AtomicBool> {
    ctrlc::set_handler(|| {
        STOP.store(true, Relaxed);
        thread::sleep(GRACE);
        terminal::clear_progress();
        process::exit(0);
    })?;
    Ok(&STOP)
}

/// A source of one picture leaves it standing, unless there is a limit.
pub(super) fn run(
    mut source: Box<dyn Source>,
    limit: &Limit,
    sink: &mut dyn Sink,
    is_preview: bool,
) -> Result<()> {
    if let Some(length) = limit.duration {
        source = source::cut(source, length);
    }
    stop_on_ctrl_c()?;
    let mut meter = Meter::start();
    let outcome = play(&mut *source, sink, &STOP, |progress| {
        if !is_preview {
            meter.update(progress);
        }
    });
    terminal::clear_progress();
    if outcome.is_err() {
        thread::sleep(SIGNAL_DELAY);
    }
    match outcome {
        _ if STOP.load(Relaxed) => Ok(()),
        Ok(progress) if progress.sent_frames == 1 && progress.position.is_zero() => {
            match limit.duration {
                Some(length) => hold(source.picture().clone(), length, sink),
                None => sink.keep(),
            }
        }
        outcome => outcome.map(drop),
    }
}

fn hold(picture: Picture, length: Duration, sink: &mut dyn Sink) -> Result<()> {
    let mut held = source::at_rate(source::still(picture), length);
    play(&mut *held, sink, &STOP, |_| ()).map(drop)
}
