//! What the controller knows. It does no I/O and reads no clock.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    mem,
    net::IpAddr,
};

use glow75_protocol::pixelpulse::{
    Ack, Body, Config, ErrorCode, Event, Failsafe, FailsafePattern, FrameRate, Network, Receiver,
    Report, Schedule, Status,
};
use serde::Serialize;
use tokio::sync::mpsc;

const DEFAULT_FPS: f64 = 60.0;
const DEFAULT_FAILSAFE_MS: u32 = 5000;
/// A sender that has said nothing for so long gives way to a new one.
const SILENCE_MS: u64 = 3000;
const ERROR_INTERVAL_MS: u64 = 1000;
/// Messages that wait for a sender to read them. More are dropped.
const OUTBOX_MESSAGES: usize = 256;

/// A sender that has shaken hands.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Peer {
    pub name: String,
    pub address: IpAddr,
}

struct Session {
    peer: Peer,
    heard_ms: u64,
    outbox: mpsc::Sender<Body>,
}

/// A frame that is whole, and is to be shown.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    frame: u32,
    wants_ack: bool,
    started_ms: u64,
}

pub(super) struct State {
    receiver: Receiver,
    session: Option<Session>,
    target_fps: f64,
    schedule: Schedule,
    failsafe_ms: u32,
    failsafe_pattern: FailsafePattern,
    /// When the latest frame was shown, until the failsafe has fired.
    armed_ms: Option<u64>,
    /// The shows of the latest second.
    shows_ms: VecDeque<u64>,
    latency_ms: Option<u64>,
    raised: BTreeSet<ErrorCode>,
    reported_ms: BTreeMap<ErrorCode, u64>,
}

impl State {
    pub fn new(pixel_count: usize, display_id: u16) -> Self {
        Self {
            receiver: Receiver::new(pixel_count, display_id),
            session: None,
            target_fps: DEFAULT_FPS,
            schedule: Schedule::default(),
            failsafe_ms: DEFAULT_FAILSAFE_MS,
            failsafe_pattern: FailsafePattern::Black,
            armed_ms: None,
            shows_ms: VecDeque::new(),
            latency_ms: None,
            raised: BTreeSet::new(),
            reported_ms: BTreeMap::new(),
        }
    }

    /// Gives a sender the one connection, and returns what it is to be told unasked.
    ///
    /// Dropping that ends the connection, and it closes when another sender takes the place.
    pub fn connect(&mut self, peer: Peer, now_ms: u64) -> Result<mpsc::Receiver<Body>, Report> {
        if let Some(session) = self
            .live_session()
            .filter(|session| now_ms < session.heard_ms + SILENCE_MS)
        {
            let reason = format!(
                "the controller is busy with the sender at {}",
                session.peer.address
            );
            return Err(Report::new(ErrorCode::AUTHENTICATION, reason));
        }
        let (outbox, unasked) = mpsc::channel(OUTBOX_MESSAGES);
        self.session = Some(Session {
            peer,
            heard_ms: now_ms,
            outbox,
        });
        self.reported_ms.clear();
        Ok(unasked)
    }

    pub fn peer(&self) -> Option<&Peer> {
        self.live_session().map(|session| &session.peer)
    }

    /// Notes a sign of life, which counts if it is the connected sender's.
    pub fn hear(&mut self, from: IpAddr, now_ms: u64) {
        if let Some(session) = self
            .session
            .as_mut()
            .filter(|session| session.peer.address == from)
        {
            session.heard_ms = now_ms;
        }
    }

    pub fn canvas(&self) -> &[[u8; 3]] {
        self.receiver.canvas()
    }

    pub fn receive(&mut self, datagram: &[u8], from: IpAddr, now_ms: u64) -> Option<Arrival> {
        let events = self.receiver.receive(datagram, now_ms).to_vec();
        self.follow(events, now_ms)
            .inspect(|_| self.hear(from, now_ms))
    }

    pub fn shown(&mut self, arrival: Arrival, now_ms: u64) {
        while self
            .shows_ms
            .pop_front_if(|at_ms| *at_ms + 1000 <= now_ms)
            .is_some()
        {}
        self.shows_ms.push_back(now_ms);
        self.armed_ms = Some(now_ms);
        self.latency_ms = Some(now_ms - arrival.started_ms);
        if arrival.wants_ack {
            self.tell(Body::Ack(Ack::Frame {
                frame: arrival.frame,
            }));
        }
    }

    /// Runs the time-outs. Returns whether the failsafe calls for black.
    pub fn tick(&mut self, now_ms: u64) -> bool {
        let events = self.receiver.tick(now_ms).to_vec();
        self.follow(events, now_ms);
        let timeout_ms = u64::from(self.failsafe_ms);
        let has_fired = self
            .armed_ms
            .take_if(|at_ms| timeout_ms > 0 && now_ms >= *at_ms + timeout_ms)
            .is_some();
        has_fired && self.failsafe_pattern == FailsafePattern::Black
    }

    /// Notes an error for the next status, and tells the sender unless it has just been told.
    pub fn raise(&mut self, report: Report, now_ms: u64) {
        self.note(report.code);
        if self
            .reported_ms
            .get(&report.code)
            .is_none_or(|at_ms| now_ms >= at_ms + ERROR_INTERVAL_MS)
        {
            self.reported_ms.insert(report.code, now_ms);
            self.tell(Body::Error(report));
        }
    }

    /// Notes an error for the next status.
    pub fn note(&mut self, code: ErrorCode) {
        self.raised.insert(code);
    }

    pub fn take_errors(&mut self) -> Vec<ErrorCode> {
        mem::take(&mut self.raised).into_iter().collect()
    }

    pub fn status(&self, now_ms: u64) -> Status {
        let counters = self.receiver.counters();
        let shows = self
            .shows_ms
            .iter()
            .filter(|&&at_ms| now_ms < at_ms + 1000)
            .count();
        Status {
            uptime_seconds: Some(now_ms / 1000),
            fps: FrameRate {
                target: Some(self.target_fps),
                actual: Some(shows as f64),
            },
            network: Network {
                received_frames: Some(counters.received_frames),
                dropped_frames: Some(counters.dropped_frames),
                buffer_usage_percent: Some(
                    (self.receiver.buffer_usage_percent() * 10.0).round() / 10.0,
                ),
                latency_ms: self.latency_ms.map(|ms| ms as f64),
            },
            ..Status::default()
        }
    }

    /// All but brightness and gamma, which the cards hold.
    pub fn config(&self) -> Config {
        Config {
            target_fps: Some(self.target_fps),
            keyframe_interval: Some(self.schedule.keyframe_interval),
            refresh_regions: Some(self.schedule.refresh_regions),
            failsafe: Some(Failsafe {
                timeout_ms: Some(self.failsafe_ms),
                pattern: Some(self.failsafe_pattern),
            }),
            ..Config::default()
        }
    }

    pub fn configure(&mut self, config: Config) {
        let (schedule, failsafe) = (&mut self.schedule, config.failsafe.unwrap_or_default());
        schedule.keyframe_interval = config
            .keyframe_interval
            .unwrap_or(schedule.keyframe_interval);
        schedule.refresh_regions = config.refresh_regions.unwrap_or(schedule.refresh_regions);
        self.target_fps = config.target_fps.unwrap_or(self.target_fps);
        self.failsafe_ms = failsafe.timeout_ms.unwrap_or(self.failsafe_ms);
        self.failsafe_pattern = failsafe.pattern.unwrap_or(self.failsafe_pattern);
    }

    pub fn restart(&mut self) {
        self.receiver.restart();
    }

    pub fn reset(&mut self) {
        self.receiver.reset();
    }

    pub fn clear(&mut self) {
        self.receiver.clear();
    }

    fn live_session(&self) -> Option<&Session> {
        self.session
            .as_ref()
            .filter(|session| !session.outbox.is_closed())
    }

    fn tell(&self, body: Body) {
        if let Some(session) = &self.session {
            // A sender that does not read misses it, and holds up no frame.
            let _ = session.outbox.try_send(body);
        }
    }

    fn follow(&mut self, events: Vec<Event>, now_ms: u64) -> Option<Arrival> {
        let mut arrival = None;
        for event in events {
            match event {
                Event::Show {
                    frame,
                    wants_ack,
                    started_ms,
                } => {
                    arrival = Some(Arrival {
                        frame,
                        wants_ack,
                        started_ms,
                    })
                }
                Event::Fault(code) => self.raise(Report::new(code, explain(code)), now_ms),
            }
        }
        arrival
    }
}

fn explain(fault: ErrorCode) -> &'static str {
    match fault {
        ErrorCode::REASSEMBLY => "a frame came only in part",
        ErrorCode::MISSING_FRAMES => "frames are missing; send a keyframe",
        _ => "only RGB and RGBW frames are supported",
    }
}
