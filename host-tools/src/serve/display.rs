//! The one way to the LEDs. The page and PixelPulse take turns at it, and the latest wins.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;
use parking_lot::Mutex;
use serde::Serialize;
use tokio::sync::watch;

use crate::{Picture, Sink, Size};

/// Why a change is refused while the display is lent.
pub(super) const LENT: &str = "the panel guide is under way\nFinish it or leave it first.";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    #[default]
    Nothing,
    Pattern,
    Text,
    File,
    PixelPulse,
}

/// What has the display.
#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Showing {
    pub kind: Kind,
    pub name: String,
}

/// The latest picture, for the live view.
pub(super) struct Frame {
    /// Counts the pictures that differ from the one before.
    pub number: u64,
    pub picture: Picture,
}

/// The right to send, until the next claim.
#[derive(Clone, Default)]
pub(super) struct Turn {
    pub is_over: Arc<AtomicBool>,
}

impl Turn {
    pub fn is_current(&self) -> bool {
        !self.is_over.load(Ordering::Relaxed)
    }
}

#[derive(Default)]
struct Holder {
    showing: Showing,
    turn: Turn,
    /// Why the source has stopped.
    failure: Option<String>,
    /// Why its pictures are not all that was asked for.
    warnings: Vec<String>,
}

struct Outlet {
    sink: Box<dyn Sink>,
    sent_at: Instant,
}

/// While it lasts, sources play on unseen.
pub(super) struct Loan(Arc<Display>);

impl Drop for Loan {
    fn drop(&mut self) {
        self.0.is_lent.store(false, Ordering::Relaxed);
    }
}

pub(super) struct Display {
    pub size: Size,
    resend_interval: Duration,
    outlet: Mutex<Outlet>,
    is_lent: AtomicBool,
    holder: Mutex<Holder>,
    send_error: Mutex<Option<String>>,
    /// The sink's, kept apart so that reading it never waits for a picture.
    advice: Mutex<Option<String>>,
    frames: watch::Sender<Frame>,
}

impl Display {
    pub fn new(sink: Box<dyn Sink>) -> Arc<Self> {
        let size = sink.size();
        let display = Arc::new(Self {
            size,
            resend_interval: sink.resend_interval(),
            advice: Mutex::new(sink.advice()),
            outlet: Mutex::new(Outlet {
                sink,
                sent_at: Instant::now(),
            }),
            is_lent: AtomicBool::default(),
            holder: Mutex::default(),
            send_error: Mutex::default(),
            frames: watch::Sender::new(Frame {
                number: 0,
                picture: Picture::black(size),
            }),
        });
        let for_resending = Arc::downgrade(&display);
        thread::spawn(move || {
            while let Some(pause) = for_resending.upgrade().map(|display| display.resend()) {
                thread::sleep(pause);
            }
        });
        display
    }

    /// Ends the turn of whatever has the display.
    pub fn claim(&self, showing: Showing) -> Turn {
        let mut holder = self.holder.lock();
        holder.turn.is_over.store(true, Ordering::Relaxed);
        *holder = Holder {
            showing,
            ..Holder::default()
        };
        holder.turn.clone()
    }

    /// Leaves the cards to a sender of its own, once the picture under way is out.
    pub fn lend(self: &Arc<Self>) -> Loan {
        let _outlet = self.outlet.lock();
        self.is_lent.store(true, Ordering::Relaxed);
        Loan(Arc::clone(self))
    }

    pub fn is_lent(&self) -> bool {
        self.is_lent.load(Ordering::Relaxed)
    }

    /// The turn under way, if it belongs to this kind of source.
    pub fn turn_of(&self, kind: Kind) -> Option<Turn> {
        let holder = self.holder.lock();
        (holder.showing.kind == kind).then(|| holder.turn.clone())
    }

    /// Shows black once, and leaves the cards to their idle setting and to other senders.
    pub fn release(&self) {
        let turn = self.claim(Showing::default());
        self.send(&turn, &Picture::black(self.size));
        self.leave(&turn);
    }

    /// Tells the cards that no more pictures come, unless the turn is over.
    pub fn leave(&self, turn: &Turn) {
        let mut outlet = self.outlet.lock();
        if turn.is_current() {
            outlet.sink.release();
        }
    }

    /// Sends a picture, unless the turn is over. A failure is kept for [`Self::error`].
    pub fn send(&self, turn: &Turn, picture: &Picture) {
        let mut outlet = self.outlet.lock();
        if !turn.is_current() {
            return;
        }
        self.transmit(&mut outlet, picture);
        self.frames.send_if_modified(|frame| {
            let is_new = frame.picture != *picture;
            if is_new {
                frame.picture.bytes_mut().copy_from_slice(picture.bytes());
                frame.number += 1;
            }
            is_new
        });
    }

    /// Notes why the source of this turn has stopped.
    pub fn fail(&self, turn: &Turn, error: &anyhow::Error) {
        let mut holder = self.holder.lock();
        if turn.is_current() {
            holder.failure = Some(format!("{error:#}"));
        }
    }

    /// Notes that the source of this turn goes on, but falls short.
    pub fn warn(&self, turn: &Turn, warning: String) {
        let mut holder = self.holder.lock();
        // A source that loops has the same to say in each round.
        if turn.is_current() && !holder.warnings.contains(&warning) {
            holder.warnings.push(warning);
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        self.holder.lock().warnings.clone()
    }

    pub fn showing(&self) -> Showing {
        self.holder.lock().showing.clone()
    }

    /// Why pictures do not go out.
    pub fn error(&self) -> Option<String> {
        let failure = self.holder.lock().failure.clone();
        failure.or_else(|| self.send_error.lock().clone())
    }

    /// How to set the cards up better.
    pub fn advice(&self) -> Option<String> {
        self.advice.lock().clone()
    }

    pub fn frames(&self) -> watch::Receiver<Frame> {
        self.frames.subscribe()
    }

    /// Returns the time until it is due again.
    fn resend(&self) -> Duration {
        let mut outlet = self.outlet.lock();
        *self.advice.lock() = outlet.sink.advice();
        if let Some(left) = self.resend_interval.checked_sub(outlet.sent_at.elapsed()) {
            return left;
        }
        if self.turn_of(Kind::Nothing).is_none() {
            self.transmit(&mut outlet, &self.frames.borrow().picture);
        }
        self.resend_interval
    }

    fn transmit(&self, outlet: &mut Outlet, picture: &Picture) {
        if self.is_lent() {
            return;
        }
        let error = outlet.sink.send(picture).err();
        *self.send_error.lock() = error
            .map(|error| format!("{error:#}"))
            .or_else(|| outlet.sink.trouble());
        outlet.sent_at = Instant::now();
    }
}

/// A turn as a sink, for the player.
pub(super) struct TurnSink<'a>(pub &'a Display, pub &'a Turn);

impl Sink for TurnSink<'_> {
    fn size(&self) -> Size {
        self.0.size
    }

    fn send(&mut self, picture: &Picture) -> Result<()> {
        self.0.send(self.1, picture);
        Ok(())
    }

    fn expect_rate(&mut self, pictures_per_second: f64) {
        self.0.outlet.lock().sink.expect_rate(pictures_per_second);
    }

    fn resend_interval(&self) -> Duration {
        self.0.resend_interval
    }
}
