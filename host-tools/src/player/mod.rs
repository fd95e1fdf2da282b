//! Plays a source into a sink, on time.

mod preview;
mod rate;
mod sink;

use std::{
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;

pub use preview::Preview;
use rate::Rate;
pub(crate) use sink::RESEND_INTERVAL;
pub use sink::Sink;

use crate::{Source, source::Next};

/// While catching up, a frame still goes out this often.
const LONGEST_FREEZE: Duration = Duration::from_millis(250);
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(50);

/// How far [`play`] has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    pub sent_frames: u64,
    pub dropped_frames: u64,
    /// The source's own time, at the end of the latest frame.
    pub position: Duration,
    /// The source's whole length, where it knows that.
    pub length: Option<Duration>,
}

/// Sends each frame at its time, until the source ends or `stop` is set.
///
/// Times count from the first frame, so errors do not add up. A frame whose time has passed is
/// dropped undrawn, unless it is the last. While the input pauses its last picture stands, and
/// then it goes on from there. `report` is called after every frame that is sent.
pub fn play(
    source: &mut dyn Source,
    sink: &mut dyn Sink,
    stop: &AtomicBool,
    report: impl FnMut(&Progress),
) -> Result<Progress> {
    let clock = SystemClock(Instant::now(), stop);
    play_by(&clock, source, sink, report)
}

trait Clock {
    fn now(&self) -> Duration;
    /// Returns false if playing is to stop.
    fn wait_until(&self, time: Duration) -> bool;
}

struct SystemClock<'a>(Instant, &'a AtomicBool);

impl Clock for SystemClock<'_> {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn wait_until(&self, time: Duration) -> bool {
        while !self.1.load(Ordering::Relaxed) {
            match time.checked_sub(self.now()) {
                Some(left) => thread::sleep(left.min(STOP_POLL_INTERVAL)),
                None => return true,
            }
        }
        false
    }
}

fn play_by(
    clock: &impl Clock,
    source: &mut dyn Source,
    sink: &mut dyn Sink,
    mut report: impl FnMut(&Progress),
) -> Result<Progress> {
    let mut progress = Progress::default();
    let mut start = None;
    let mut sent_at = Duration::ZERO;
    let mut latest_was_dropped = false;
    let mut has_paused = false;
    let mut rate = Rate::default();
    let resend_interval = sink.resend_interval();
    loop {
        let asked_at = clock.now();
        let step = match source.poll(STOP_POLL_INTERVAL)? {
            Next::Frame(step) => step,
            Next::End => break,
            Next::NotYet if !clock.wait_until(asked_at) => return Ok(progress),
            Next::NotYet => {
                has_paused = true;
                if start.is_some() && clock.now() - sent_at >= resend_interval {
                    sink.send(source.picture())?;
                    sent_at = clock.now();
                    report(&progress);
                }
                continue;
            }
        };
        if let Some(pictures_per_second) = rate.note(step.duration) {
            sink.expect_rate(pictures_per_second);
        }
        let now = clock.now();
        let start = start.get_or_insert(now);
        // To catch up on a pause would skip what comes after it.
        if std::mem::take(&mut has_paused) {
            *start = now.saturating_sub(progress.position).max(*start);
        }
        let due = *start + progress.position;
        let over = due + step.duration;
        progress.position += step.duration;
        progress.length = source.length();
        progress.dropped_frames += u64::from(step.dropped);

        // Dropping wins time only if the source delivers faster than it plays.
        let source_is_ahead = now - asked_at < step.duration;
        latest_was_dropped = now > over && source_is_ahead && now - sent_at < LONGEST_FREEZE;
        if latest_was_dropped {
            progress.dropped_frames += 1;
            continue;
        }

        let picture = source.picture();
        let mut send_at = due;
        progress.sent_frames += 1;
        while send_at == due || send_at < over {
            if !clock.wait_until(send_at) {
                progress.sent_frames -= u64::from(send_at == due);
                return Ok(progress);
            }
            sink.send(picture)?;
            sent_at = clock.now();
            report(&progress);
            send_at = sent_at + resend_interval;
        }
    }
    if latest_was_dropped {
        sink.send(source.picture())?;
        progress.dropped_frames -= 1;
        progress.sent_frames += 1;
    }
    clock.wait_until(start.unwrap_or_default() + progress.position);
    Ok(progress)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicU64;

    use super::*;
    use crate::{
        Picture, Size, Step,
        testing::{PAUSE, art, script},
    };

    /// Milliseconds that pass only when someone waits or sends.
    struct FakeClock(AtomicU64);

    impl Clock for FakeClock {
        fn now(&self) -> Duration {
            Duration::from_millis(self.0.load(Ordering::Relaxed))
        }
        fn wait_until(&self, time: Duration) -> bool {
            self.0.fetch_max(time.as_millis() as u64, Ordering::Relaxed);
            true
        }
    }

    struct SlowSink<'a>(&'a FakeClock, u64, Vec<String>);

    impl Sink for SlowSink<'_> {
        fn size(&self) -> Size {
            Size::new(1, 1)
        }
        fn send(&mut self, picture: &Picture) -> Result<()> {
            let ms = self.0.0.fetch_add(self.1, Ordering::Relaxed);
            self.2.push(format!("{} at {ms}", art(picture)[0]));
            Ok(())
        }
    }

    fn played(frames: &[(&str, u64)], send_ms: u64) -> (Vec<String>, u64, u128) {
        let clock = FakeClock(AtomicU64::new(0));
        let mut sink = SlowSink(&clock, send_ms, Vec::new());
        let mut source = Pausing(&clock, script(frames));
        let progress = play_by(&clock, &mut source, &mut sink, |_| ()).unwrap();
        (sink.2, progress.dropped_frames, clock.now().as_millis())
    }

    #[test]
    fn the_time_that_sending_takes_does_not_add_up() {
        let (sent, dropped, end_ms) = played(&[("R", 40); 1000], 7);
        assert_eq!((&*sent[999], dropped, end_ms), ("R at 39960", 0, 40_000));
    }

    #[test]
    fn a_slow_sink_loses_frames_and_not_time_and_gets_the_last() {
        let (sent, dropped, _) = played(&["R", "G", "B", "Y", "C", "M"].map(|row| (row, 10)), 35);
        assert_eq!(sent, ["R at 0", "Y at 35", "M at 70"]);
        assert_eq!(dropped, 3);
    }

    #[test]
    fn a_long_frame_is_sent_again_every_second() {
        let (sent, ..) = played(&[("R", 2500), ("G", 0)], 0);
        assert_eq!(sent, ["R at 0", "R at 1000", "R at 2000", "G at 2500"]);
    }

    /// Lets 500 ms of the clock pass whenever its source has nothing yet.
    struct Pausing<'a>(&'a FakeClock, Box<dyn Source>);

    impl Source for Pausing<'_> {
        fn advance(&mut self) -> Result<Option<Step>> {
            unreachable!("the player only polls")
        }
        fn poll(&mut self, patience: Duration) -> Result<Next> {
            let found = self.1.poll(patience)?;
            let waited_ms = if found == Next::NotYet { 500 } else { 0 };
            self.0.0.fetch_add(waited_ms, Ordering::Relaxed);
            Ok(found)
        }
        fn picture(&mut self) -> &Picture {
            self.1.picture()
        }
    }

    #[test]
    fn a_picture_stands_through_a_pause_and_nothing_after_it_is_skipped() {
        let frames = [&[("R", 40)], &[(PAUSE, 0); 5][..], &[("G", 40), ("B", 40)]].concat();
        let (sent, ..) = played(&frames, 0);
        let expected = ["R at 0", "R at 1000", "R at 2000", "G at 2500", "B at 2540"];
        assert_eq!(sent, expected);
    }
}
