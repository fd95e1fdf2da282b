//! Keeps the control connection up, and passes on what the controller says.

use std::{
    convert::Infallible,
    net::SocketAddr,
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use glow75_protocol::pixelpulse::{Ack, Body, Config, ErrorCode, Failsafe, FailsafePattern};
use parking_lot::{Condvar, Mutex};

use super::{
    Options,
    pace::Pace,
    session::{self, Greeted, Requests, Session},
};
use crate::{Size, pixelpulse::Clock};

const POLL_INTERVAL: Duration = Duration::from_secs(1);
const RETRY_WHEN_ABSENT: Duration = Duration::from_millis(500);
/// A controller that does answer counts the attempts, and allows ten a minute.
const RETRY_WHEN_REFUSED: Duration = Duration::from_secs(7);

/// What the sending thread needs to know.
pub(super) struct News {
    pub size: Size,
    pub data: SocketAddr,
    pub pace: Pace,
    pub wants_keyframe: bool,
    acked_frame: Option<u32>,
    /// The sequence number of the latest request that was obeyed.
    obeyed: Option<u8>,
    requests: Arc<Requests>,
    is_closed: bool,
}

impl News {
    fn new(session: &Session, greeted: Greeted) -> Self {
        Self {
            size: greeted.size,
            data: greeted.data,
            pace: Pace::new(greeted.fps),
            wants_keyframe: true,
            acked_frame: None,
            obeyed: None,
            is_closed: false,
            requests: Arc::clone(&session.requests),
        }
    }
}

pub(super) struct Link {
    pub news: Mutex<News>,
    changed: Condvar,
    address: SocketAddr,
    options: Options,
    clock: Clock,
}

impl Link {
    /// Connects once, and from then on again whenever the connection is lost.
    pub fn open(address: SocketAddr, options: Options, clock: Clock) -> Result<Arc<Self>> {
        let mut session = Session::dial(address, clock)?;
        let greeted = session.greet(&options)?;
        let news = Mutex::new(News::new(&session, greeted));
        let link = Arc::new(Self {
            news,
            changed: Condvar::new(),
            address,
            options,
            clock,
        });
        let for_thread = Arc::clone(&link);
        thread::spawn(move || for_thread.keep_up(session));
        Ok(link)
    }

    pub fn has_key(&self) -> bool {
        self.options.key.is_some()
    }

    /// Returns whether the controller has shown the frame `first`, or a later one.
    pub fn wait_for_ack(&self, first: u32, patience: Duration) -> bool {
        let is_acked = |news: &News| {
            news.acked_frame
                .is_some_and(|frame| frame.wrapping_sub(first).cast_signed() >= 0)
        };
        self.wait_until(patience, is_acked)
    }

    /// Has the failsafe keep the last picture.
    pub fn hold(&self) -> Result<()> {
        let failsafe = Some(Failsafe {
            pattern: Some(FailsafePattern::Hold),
            timeout_ms: None,
        });
        let requests = Arc::clone(&self.news.lock().requests);
        let sequence = requests.send(&Body::Config(Config {
            failsafe,
            ..Config::default()
        }))?;
        let is_obeyed = self.wait_until(session::PATIENCE, |news| news.obeyed == Some(sequence));
        ensure!(
            is_obeyed,
            "the controller at {} does not agree to hold the picture",
            self.address
        );
        Ok(())
    }

    /// Ends the connection at once, which frees the controller for the next sender.
    pub fn close(&self) {
        let mut news = self.news.lock();
        news.is_closed = true;
        news.requests.hang_up();
        self.changed.notify_all();
    }

    fn wait_until(&self, patience: Duration, is_done: impl Fn(&News) -> bool) -> bool {
        let mut news = self.news.lock();
        self.changed
            .wait_while_for(&mut news, |news| !is_done(news), patience);
        is_done(&news)
    }

    fn keep_up(&self, first: Session) {
        let mut next = Some(first);
        while let Some(session) = next {
            let Err(error) = self.follow(session);
            if self.news.lock().is_closed {
                return;
            }
            log::warn!(
                "lost the PixelPulse controller at {} ({error:#}); reconnecting",
                self.address
            );
            next = self.reconnect();
        }
    }

    /// Returns `None` if the link is closed first.
    fn reconnect(&self) -> Option<Session> {
        let mut pause = RETRY_WHEN_ABSENT;
        while !self.wait_until(pause, |news| news.is_closed) {
            pause = RETRY_WHEN_ABSENT;
            let Ok(mut session) = Session::dial(self.address, self.clock) else {
                continue;
            };
            match session.greet(&self.options) {
                Ok(greeted) => {
                    let mut news = self.news.lock();
                    if news.is_closed {
                        break;
                    }
                    *news = News::new(&session, greeted);
                    log::info!("the PixelPulse controller at {} is back", self.address);
                    return Some(session);
                }
                Err(error) => {
                    log::warn!(
                        "cannot use the PixelPulse controller at {}: {error:#}",
                        self.address
                    );
                    pause = RETRY_WHEN_REFUSED;
                }
            }
        }
        None
    }

    /// Polls the status and hears the controller out, until the connection fails.
    fn follow(&self, mut session: Session) -> Result<Infallible> {
        let (mut heard_at, mut status_at) = (Instant::now(), Instant::now());
        let mut latest_fault = None;
        loop {
            let next_poll = Instant::now() + POLL_INTERVAL;
            while let Some((sequence, body)) = session.read_until(next_poll)? {
                heard_at = Instant::now();
                let mut news = self.news.lock();
                match body {
                    Body::Status(status) => {
                        news.pace.follow(&status, heard_at - status_at);
                        status_at = heard_at;
                    }
                    Body::Ack(Ack::Frame { frame }) => news.acked_frame = Some(frame),
                    Body::Ack(Ack::Message { ok: true }) => news.obeyed = Some(sequence),
                    Body::Error(report) => match report.code {
                        ErrorCode::REASSEMBLY | ErrorCode::MISSING_FRAMES => {
                            news.wants_keyframe = true
                        }
                        // A fault that lasts comes again each second.
                        _ if latest_fault.replace(report.code) == Some(report.code) => {}
                        _ => log::warn!(
                            "the PixelPulse controller says: {}",
                            session::words_of(&report)
                        ),
                    },
                    _ => {}
                }
                self.changed.notify_all();
            }
            ensure!(
                heard_at.elapsed() < session::PATIENCE,
                "it has stopped answering"
            );
            session.requests.send(&Body::StatusRequest)?;
        }
    }
}
