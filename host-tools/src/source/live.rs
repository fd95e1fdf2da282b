//! Keeps up with an input that does not wait: a camera, a stream or a program that draws in real time.

use std::{
    collections::VecDeque,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;

use super::{Source, Step};
use crate::Picture;

/// A frame that has waited longer gives way to a newer one. A short burst so gets through whole.
const LONGEST_WAIT: Duration = Duration::from_millis(100);
const QUEUE_BYTES: usize = 4 << 20;
const QUEUE_FRAMES: usize = 64;

/// A thread reads all the time, and the pictures go round between it and the player.
pub(super) struct Live {
    shared: Arc<Shared>,
    picture: Picture,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<(Instant, Picture)>,
    spare: Vec<Picture>,
    dropped: u32,
    ended: bool,
    error: Option<anyhow::Error>,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue {
    fn push(&mut self, picture: Picture, now: Instant) {
        let capacity = (QUEUE_BYTES / picture.bytes().len().max(1)).clamp(1, QUEUE_FRAMES);
        if self.waiting.len() >= capacity {
            self.drop_oldest();
        }
        self.waiting.push_back((now, picture));
    }

    fn pop(&mut self, now: Instant) -> Option<Picture> {
        while self.waiting.len() > 1 && now - self.waiting[0].0 > LONGEST_WAIT {
            self.drop_oldest();
        }
        self.waiting.pop_front().map(|(_, picture)| picture)
    }

    fn drop_oldest(&mut self) {
        self.spare
            .extend(self.waiting.pop_front().map(|(_, picture)| picture));
        self.dropped = self.dropped.saturating_add(1);
    }
}

impl Live {
    /// `read` overwrites a picture, which may be empty, and returns false at the end.
    pub fn spawn(mut read: impl FnMut(&mut Picture) -> Result<bool> + Send + 'static) -> Self {
        let shared = Arc::new(Shared::default());
        let for_reader = Arc::downgrade(&shared);
        thread::spawn(move || {
            let mut picture = Picture::default();
            loop {
                let outcome = read(&mut picture);
                let Some(shared) = for_reader.upgrade() else {
                    return;
                };
                let mut queue = shared.lock();
                shared.changed.notify_one();
                if !matches!(outcome, Ok(true)) {
                    (queue.ended, queue.error) = (true, outcome.err());
                    return;
                }
                queue.push(picture, Instant::now());
                picture = queue.spare.pop().unwrap_or_default();
            }
        });
        Self {
            shared,
            picture: Picture::default(),
        }
    }
}

impl Source for Live {
    fn advance(&mut self) -> Result<Option<Step>> {
        let is_idle = |queue: &mut Queue| queue.waiting.is_empty() && !queue.ended;
        let woken = self.shared.changed.wait_while(self.shared.lock(), is_idle);
        let mut queue = woken.unwrap_or_else(PoisonError::into_inner);
        let Some(picture) = queue.pop(Instant::now()) else {
            return queue.error.take().map_or(Ok(None), Err);
        };
        queue
            .spare
            .push(std::mem::replace(&mut self.picture, picture));
        let dropped = std::mem::take(&mut queue.dropped);
        Ok(Some(Step {
            duration: Duration::ZERO,
            dropped,
        }))
    }

    fn picture(&mut self) -> &Picture {
        &self.picture
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::drawn;

    #[test]
    fn a_fresh_burst_is_kept_and_a_stale_one_gives_way_to_its_newest_frame() {
        let (mut queue, start) = (Queue::default(), Instant::now());
        for row in ["R", "G", "B", "Y"] {
            queue.push(drawn(&[row]), start);
        }
        assert_eq!(queue.pop(start + LONGEST_WAIT), Some(drawn(&["R"])));
        assert_eq!(queue.pop(start + 2 * LONGEST_WAIT), Some(drawn(&["Y"])));
        assert_eq!(queue.dropped, 2);
    }

    #[test]
    fn the_queue_does_not_grow_when_nobody_reads() {
        let mut queue = Queue::default();
        for _ in 0..1000 {
            queue.push(drawn(&["R"]), Instant::now());
        }
        assert_eq!((queue.waiting.len(), queue.dropped), (64, 936));
    }
}
