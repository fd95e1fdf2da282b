//! Finds the rate that a source means to play at.

use std::time::Duration;

/// The median of this many frames is not misled by a title's long one, or by a last that is cut short.
const FRAMES: usize = 5;

#[derive(Default)]
pub(super) struct Rate {
    durations: [Duration; FRAMES],
    count: usize,
}

impl Rate {
    /// Takes a frame's duration, and after every few gives the pictures a second.
    pub fn note(&mut self, duration: Duration) -> Option<f64> {
        self.durations[self.count] = duration;
        self.count = (self.count + 1) % FRAMES;
        if self.count > 0 {
            return None;
        }
        self.durations.sort_unstable();
        let median = self.durations[FRAMES / 2];
        (!median.is_zero()).then(|| 1.0 / median.as_secs_f64())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_frames_do_not_change_the_rate_and_frames_with_no_time_have_none() {
        let mut rate = Rate::default();
        let durations = [900, 125, 125, 125, 1, 0, 0, 0, 0, 0].map(Duration::from_millis);
        let rates = durations.into_iter().filter_map(|time| rate.note(time));
        assert_eq!(Vec::from_iter(rates), [8.0]);
    }
}
