//! The frame rate, which follows the controller's status.

use std::time::Duration;

use glow75_protocol::pixelpulse::Status;

/// Deltas heal the picture, so even a bad link keeps a few coming.
const LOWEST_FPS: f64 = 5.0;
const TOLERATED_LOSS: f64 = 0.1;
/// The two ends do not count over quite the same stretch of time.
const TOLERATED_FRAMES: f64 = 2.0;
const SLOW_DOWN: f64 = 0.75;
const SPEED_UP: f64 = 1.25;

/// Backs off while frames are lost, and returns to the target once they arrive.
pub(super) struct Pace {
    highest_fps: f64,
    fps: f64,
    sent_frames: u32,
    dropped_frames: Option<u64>,
}

impl Pace {
    /// `highest_fps` is 1 or more.
    pub fn new(highest_fps: f64) -> Self {
        Self {
            highest_fps,
            fps: highest_fps,
            sent_frames: 0,
            dropped_frames: None,
        }
    }

    pub fn period(&self) -> Duration {
        Duration::from_secs_f64(self.fps.recip())
    }

    pub fn count_frame(&mut self) {
        self.sent_frames = self.sent_frames.saturating_add(1);
    }

    /// Takes the status that came `interval` after the one before.
    pub fn follow(&mut self, status: &Status, interval: Duration) {
        let seconds = interval.as_secs_f64().max(f64::EPSILON);
        let sent = f64::from(std::mem::take(&mut self.sent_frames));
        let dropped_before =
            std::mem::replace(&mut self.dropped_frames, status.network.dropped_frames);
        let dropped = self
            .dropped_frames
            .zip(dropped_before)
            .map_or(0, |(now, before)| now.saturating_sub(before));
        let unshown = status
            .fps
            .actual
            .map_or(0.0, |actual| sent - actual * seconds);
        let is_struggling = unshown.max(dropped as f64) > TOLERATED_FRAMES + TOLERATED_LOSS * sent;

        let fps = if is_struggling {
            self.fps.min(sent / seconds) * SLOW_DOWN
        } else {
            self.fps * SPEED_UP
        };
        let target = status
            .fps
            .target
            .filter(|&target| target > 0.0)
            .unwrap_or(self.highest_fps);
        self.fps = fps.max(LOWEST_FPS).min(target.clamp(1.0, self.highest_fps));
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// The rate after a second in which `sent` frames went out.
    fn after(pace: &mut Pace, sent: u32, status: Value) -> f64 {
        (0..sent).for_each(|_| pace.count_frame());
        pace.follow(
            &serde_json::from_value(status).unwrap(),
            Duration::from_secs(1),
        );
        pace.fps
    }

    #[test]
    fn a_slow_display_lowers_the_rate_and_it_recovers() {
        let mut pace = Pace::new(60.0);
        assert_eq!(after(&mut pace, 60, json!({"fps": {"actual": 57}})), 60.0);
        assert_eq!(after(&mut pace, 60, json!({"fps": {"actual": 30}})), 45.0);
        assert_eq!(after(&mut pace, 45, json!({"fps": {"actual": 45}})), 56.25);
        assert_eq!(after(&mut pace, 56, json!({"fps": {"actual": 56}})), 60.0);
    }

    #[test]
    fn only_newly_dropped_frames_count_and_the_rate_stops_at_5() {
        let mut pace = Pace::new(60.0);
        let dropped = |frames: u64| json!({"network": {"dropped_frames": frames}});
        assert_eq!(after(&mut pace, 24, dropped(900)), 60.0);
        assert_eq!(after(&mut pace, 24, dropped(912)), 18.0);
        assert_eq!(after(&mut pace, 6, dropped(918)), 5.0);
        assert_eq!(after(&mut pace, 5, dropped(0)), 6.25);
    }

    #[test]
    fn the_controllers_target_caps_the_rate_whatever_it_is() {
        for (target, fps) in [
            (2.0, 2.0),
            (1e-300, 1.0),
            (1e300, 60.0),
            (0.0, 60.0),
            (-1.0, 60.0),
        ] {
            assert_eq!(
                after(&mut Pace::new(60.0), 1, json!({"fps": {"target": target}})),
                fps
            );
        }
    }

    #[test]
    fn a_still_picture_is_no_sign_of_trouble() {
        assert_eq!(
            after(&mut Pace::new(60.0), 1, json!({"fps": {"actual": 0}})),
            60.0
        );
    }
}
