//! Waits for a link that is slower than the pictures, and says so.
//!
//! Every card then gets every picture that is sent, and the player, being late, drops whole ones.

use std::{
    io, thread,
    time::{Duration, Instant},
};

use super::link;

const FIRST_PAUSE: Duration = Duration::from_micros(200);
/// A queue that stays full, or does not move, for this long is stuck and not slow.
const PATIENCE: Duration = Duration::from_millis(500);
/// After a queue was full, packets go one by one for this long: the system may take only a part of
/// a burst, and say nothing.
const CROWDED_TIME: Duration = Duration::from_secs(10);
/// The link is judged over at least this long and this many pictures.
const PERIOD: (Duration, u32) = (Duration::from_millis(500), 3);
/// The shares of a period that a link which keeps up does not reach, in queues and in pacing.
const QUEUEING_SHARE: f64 = 0.2;
const PACING_SHARE: f64 = 0.85;

#[derive(Default)]
pub(super) struct Backlog {
    full_at: Option<Instant>,
    period: Option<Period>,
    has_told: bool,
}

/// How the time since `start` has gone.
struct Period {
    start: Instant,
    pictures: u32,
    /// The pictures that a queue has held up, and the number of the latest.
    held_up: (u32, u32),
    queueing: Duration,
    /// Waiting for a socket that holds less than a picture, as on a link that keeps up too.
    feeding: Duration,
    pacing: Duration,
}

impl Backlog {
    /// Waits until the picture before has left this host, so that no queue turns into lag.
    ///
    /// `queues` gives the bytes that wait for each card. Their shows went last and together, so one
    /// empty queue means that the link is through, and a dead card's holds up nothing.
    pub fn wait_for_turn<Q: Iterator<Item = usize>>(&mut self, queues: impl Fn() -> Q) {
        let start = Instant::now();
        let (mut least, mut moved_at) = (usize::MAX, start);
        let waiting = |sum, bytes| (bytes > 0).then_some(sum + bytes);
        while let Some(bytes @ 1..) = queues().try_fold(0, waiting) {
            if bytes < least {
                (least, moved_at) = (bytes, Instant::now());
            } else if moved_at.elapsed() > PATIENCE {
                self.period = None;
                return;
            }
            thread::sleep(FIRST_PAUSE);
        }
        if least < usize::MAX {
            self.note_queueing(start.elapsed());
        }
        self.count_picture();
    }

    /// Sleeps until a card's own link has taken what was sent.
    pub fn pace_until(&mut self, time: Instant) {
        if let Some(left) = time.checked_duration_since(Instant::now()) {
            thread::sleep(left);
            if let Some(period) = &mut self.period {
                period.pacing += left;
            }
        }
    }

    /// Keeps back the warning, for one that says more.
    pub fn note_told(&mut self) {
        self.has_told = true;
    }

    /// For one burst. Without `may_wait`, a full queue is a failure at once.
    pub fn wait_for_room(&mut self, may_wait: bool) -> RoomWait<'_> {
        RoomWait {
            backlog: self,
            pause: may_wait.then_some(FIRST_PAUSE),
        }
    }

    fn note_queueing(&mut self, time: Duration) {
        if let Some(period) = &mut self.period {
            period.queueing += time;
            let (count, latest) = period.held_up;
            period.held_up = (
                count + u32::from(latest != period.pictures),
                period.pictures,
            );
        }
    }

    fn count_picture(&mut self) {
        let is_over =
            |period: &mut Period| period.start.elapsed() >= PERIOD.0 && period.pictures >= PERIOD.1;
        if let Some(period) = self.period.take_if(is_over)
            && !self.has_told
            && period.was_too_slow(period.start.elapsed())
        {
            self.has_told = true;
            log::warn!(
                "the link is too slow for more than {:.1} pictures a second, so all cards skip the same ones\n\
                 Use a lower --fps or a faster link. `glow75 status` shows a card's speed, and --link states it.",
                f64::from(period.pictures) / period.start.elapsed().as_secs_f64()
            );
        }
        self.period.get_or_insert_with(Period::begin).pictures += 1;
    }
}

impl Period {
    fn begin() -> Self {
        Self {
            start: Instant::now(),
            pictures: 0,
            held_up: (0, 0),
            queueing: Duration::ZERO,
            feeding: Duration::ZERO,
            pacing: Duration::ZERO,
        }
    }

    /// One long wait is a hiccup, so most pictures must have waited.
    fn was_too_slow(&self, length: Duration) -> bool {
        let are_most_held_up = 2 * self.held_up.0 > self.pictures;
        are_most_held_up && self.queueing + self.feeding > length.mul_f64(QUEUEING_SHARE)
            || self.pacing + self.feeding > length.mul_f64(PACING_SHARE)
    }
}

pub(super) struct RoomWait<'a> {
    backlog: &'a mut Backlog,
    /// It doubles, since a datagram in fragments needs room for all of them at once.
    pause: Option<Duration>,
}

impl RoomWait<'_> {
    /// Whether packets must go one by one.
    pub fn is_crowded(&self) -> bool {
        (self.backlog.full_at).is_some_and(|time| time.elapsed() < CROWDED_TIME)
    }

    /// If `error` is a full queue that may yet drain, waits a while and returns true.
    pub fn outlasts(&mut self, error: &io::Error, sends_bursts_whole: bool) -> bool {
        let Some(pause) = self.pause.filter(|_| link::is_full(error)) else {
            return false;
        };
        let is_own_socket = error.kind() == io::ErrorKind::WouldBlock;
        if !(is_own_socket && sends_bursts_whole) {
            self.backlog.full_at = Some(Instant::now());
        }
        let start = Instant::now();
        thread::sleep(pause);
        match &mut self.backlog.period {
            Some(period) if is_own_socket => period.feeding += start.elapsed(),
            _ => self.backlog.note_queueing(pause),
        }
        self.pause = (pause < PATIENCE).then_some(2 * pause);
        true
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_picture_waits_until_one_cards_queue_is_empty_and_not_for_a_dead_cards() {
        let live = Cell::new(4);
        let queues = || {
            live.set(live.get() - 1);
            [9000, live.get()].into_iter()
        };
        Backlog::default().wait_for_turn(queues);
        assert_eq!(live.get(), 0);
    }

    #[test]
    fn a_socket_that_holds_less_than_a_picture_neither_holds_it_up_nor_breaks_whole_bursts() {
        for (error, sends_bursts_whole, expected) in [
            (io::ErrorKind::WouldBlock, true, (false, 0)),
            (io::ErrorKind::WouldBlock, false, (true, 0)),
            (io::ErrorKind::TimedOut, true, (true, 1)),
        ] {
            let mut backlog = Backlog::default();
            backlog.count_picture();
            let mut wait = backlog.wait_for_room(true);
            assert!(wait.outlasts(&error.into(), sends_bursts_whole));
            let is_crowded = wait.is_crowded();
            assert_eq!((is_crowded, backlog.period.unwrap().held_up.0), expected);
        }
    }

    #[test]
    fn a_link_is_too_slow_if_it_holds_up_most_pictures_or_is_always_busy() {
        let is_too_slow = |held_up, queueing_ms, pacing_ms| {
            let period = Period {
                pictures: 20,
                held_up: (held_up, 20),
                queueing: Duration::from_millis(queueing_ms),
                pacing: Duration::from_millis(pacing_ms),
                ..Period::begin()
            };
            period.was_too_slow(Duration::from_secs(1))
        };
        assert!(is_too_slow(19, 600, 0) && is_too_slow(0, 0, 950));
        assert!(!is_too_slow(1, 600, 0) && !is_too_slow(19, 20, 600));
    }
}
