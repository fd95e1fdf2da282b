//! Runs a source to its end or to Ctrl-C, for every command that sends pictures.

use std::{
    process,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, bail};

use super::{
    signals,
    terminal::{self, Meter},
};
use crate::{
    Picture, Sink, Source, play,
    reading::time,
    source::{self, Next},
};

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
    pub duration: Option<Duration>,
}

/// The flag that Ctrl-C sets.
pub(super) fn stop_on_ctrl_c() -> Result<&'static AtomicBool> {
    signals::on_request_to_end(|| {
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
    let mut first_sent_at = None;
    let outcome = play(&mut *source, sink, &STOP, |progress| {
        first_sent_at.get_or_insert_with(Instant::now);
        if !is_preview {
            meter.update(progress);
        }
    });
    terminal::clear_progress();
    match outcome {
        Err(_) if was_stopped() => Ok(()),
        _ if STOP.load(Relaxed) => Ok(()),
        Ok(progress) if progress.sent_frames == 1 && progress.position.is_zero() => {
            let stood = first_sent_at.map_or(Duration::ZERO, |time| time.elapsed());
            match limit.duration.map(|length| length.saturating_sub(stood)) {
                Some(Duration::ZERO) => Ok(()),
                Some(left) => hold(source.picture().clone(), left, sink),
                None => leave_standing(source.picture(), sink),
            }
        }
        outcome => outcome.map(drop),
    }
}

/// Leaves the source's first picture standing.
pub(super) fn show(mut source: Box<dyn Source>, sink: &mut dyn Sink) -> Result<()> {
    stop_on_ctrl_c()?;
    while !STOP.load(Relaxed) {
        match source.poll(SIGNAL_DELAY) {
            Ok(Next::Frame(_)) => {
                sink.send(source.picture())?;
                return leave_standing(source.picture(), sink);
            }
            Ok(Next::NotYet) => {}
            Ok(Next::End) => bail!("the input has no picture"),
            Err(error) if !was_stopped() => return Err(error),
            Err(_) => {}
        }
    }
    Ok(())
}

/// Whether Ctrl-C is the cause of an error.
fn was_stopped() -> bool {
    thread::sleep(SIGNAL_DELAY);
    STOP.load(Relaxed)
}

fn leave_standing(picture: &Picture, sink: &mut dyn Sink) -> Result<()> {
    const DAY: Duration = Duration::from_secs(24 * 60 * 60);
    if sink.can_keep() {
        return sink.keep();
    }
    log::info!("sending the picture until Ctrl-C, since only a glow75 card can be told to keep it");
    while !STOP.load(Relaxed) {
        hold(picture.clone(), DAY, sink)?;
    }
    Ok(())
}

fn hold(picture: Picture, length: Duration, sink: &mut dyn Sink) -> Result<()> {
    let mut held = source::at_rate(source::still(picture), length);
    play(&mut *held, sink, &STOP, |_| ()).map(drop)
}
