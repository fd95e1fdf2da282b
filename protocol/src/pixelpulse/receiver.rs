//! Joins fragments into frames, and applies each whole frame to the canvas.
//!
//! It holds the canvas and one frame, which is at most 255 fragments of 1,452 bytes. Times are
//! milliseconds on any clock of the caller's that does not run backwards.

use super::packet::{Format, Packet};
use super::payload::{Delta, apply_keyframe};
use super::{EVERY_DISPLAY_ID, ErrorCode, FrameKind, HEADER_BYTES, MAX_DATAGRAM_BYTES};

/// The silence that abandons a frame between two of its fragments.
const FRAGMENT_TIMEOUT_MS: u64 = 100;
/// After so long without a frame, a low frame number means that the sender has restarted.
const NUMBER_LIFETIME_MS: u64 = 1000;
const BUFFER_BYTES: usize = u8::MAX as usize * (MAX_DATAGRAM_BYTES - HEADER_BYTES);

/// What a datagram, or the passing of time, asks of the controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The canvas holds a new picture.
    Show {
        /// The frame's number.
        frame: u32,
        /// The sender wants to hear when it shows.
        wants_ack: bool,
        /// When its first fragment came.
        started_ms: u64,
    },
    /// The sender should hear of this.
    Fault(ErrorCode),
}

/// What became of the frames so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Frames that were shown.
    pub received_frames: u64,
    /// Frames that never came, came in part or could not be read.
    pub dropped_frames: u64,
}

#[derive(Clone, Copy, Debug)]
struct Stamp {
    frame: u32,
    at_ms: u64,
}

impl Stamp {
    /// How many frames `frame` lies ahead of this one, unless this one is too old to count.
    fn lead_of(self, frame: u32, now_ms: u64) -> Option<i32> {
        (now_ms < self.at_ms + NUMBER_LIFETIME_MS).then(|| lead(frame, self.frame))
    }
}

fn lead(frame: u32, over: u32) -> i32 {
    frame.wrapping_sub(over).cast_signed()
}

/// The frame whose fragments are coming in.
#[derive(Clone, Copy, Debug)]
struct Run {
    frame: u32,
    kind: FrameKind,
    format: Format,
    wants_ack: bool,
    fragment_count: u8,
    next_fragment: u8,
    started_ms: u64,
    heard_ms: u64,
}

/// The receiving end of the UDP channel.
#[derive(Debug)]
pub struct Receiver {
    display_id: u16,
    canvas: Vec<[u8; 3]>,
    run: Option<Run>,
    payload: Vec<u8>,
    last_shown: Option<Stamp>,
    /// The newest frame that is in the counters, shown or dropped, so that none counts twice.
    last_counted: Option<Stamp>,
    has_keyframe: bool,
    counters: Counters,
    events: Vec<Event>,
}

impl Receiver {
    /// A receiver with a black canvas of `pixel_count` pixels.
    pub fn new(pixel_count: usize, display_id: u16) -> Self {
        Self {
            display_id,
            canvas: vec![[0; 3]; pixel_count],
            run: None,
            payload: Vec::new(),
            last_shown: None,
            last_counted: None,
            has_keyframe: false,
            counters: Counters::default(),
            events: Vec::new(),
        }
    }

    /// The picture of the latest whole frame, in raster order.
    pub fn canvas(&self) -> &[[u8; 3]] {
        &self.canvas
    }

    /// The counts since the start or [`Self::reset`].
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// How much of the reassembly buffer the latest frame took.
    pub fn buffer_usage_percent(&self) -> f64 {
        100.0 * self.payload.len() as f64 / BUFFER_BYTES as f64
    }

    /// Forgets the frame number, as a new sender counts from anywhere.
    pub fn restart(&mut self) {
        self.run = None;
        self.last_shown = None;
        self.last_counted = None;
        self.has_keyframe = false;
    }

    /// Forgets the frame number and zeroes the counters.
    pub fn reset(&mut self) {
        self.restart();
        self.counters = Counters::default();
    }

    /// Blacks the canvas out, so that the next delta asks for a keyframe.
    pub fn clear(&mut self) {
        self.canvas.fill([0; 3]);
        self.has_keyframe = false;
    }

    /// Abandons a frame whose fragments have stopped coming.
    pub fn tick(&mut self, now_ms: u64) -> &[Event] {
        self.events.clear();
        if self
            .run
            .is_some_and(|run| now_ms >= run.heard_ms + FRAGMENT_TIMEOUT_MS)
        {
            self.abandon_run(now_ms);
        }
        &self.events
    }

    /// Takes one UDP payload. One that is damaged, stale or for another display has no effect.
    pub fn receive(&mut self, datagram: &[u8], now_ms: u64) -> &[Event] {
        self.tick(now_ms);
        if let Some(packet) = Packet::parse(datagram)
            && [EVERY_DISPLAY_ID, self.display_id].contains(&packet.display_id)
        {
            match self.run {
                Some(run) if run.frame == packet.frame => self.continue_run(run, &packet, now_ms),
                _ if self.is_stale(&packet, now_ms) => {}
                _ => self.start_run(&packet, now_ms),
            }
        }
        &self.events
    }

    fn is_stale(&self, packet: &Packet, now_ms: u64) -> bool {
        let is_not_after = |stamp: Option<Stamp>| {
            stamp
                .and_then(|stamp| stamp.lead_of(packet.frame, now_ms))
                .is_some_and(|by| by <= 0)
        };
        let is_overtaken = self
            .run
            .is_some_and(|run| lead(packet.frame, run.frame) < 0);
        match (packet.fragment, packet.kind) {
            (0, FrameKind::Keyframe) => false,
            (0, FrameKind::Delta) => is_overtaken || is_not_after(self.last_shown),
            _ => is_overtaken || is_not_after(self.last_counted),
        }
    }

    fn start_run(&mut self, packet: &Packet, now_ms: u64) {
        self.abandon_run(now_ms);
        if packet.fragment != 0 {
            return self.drop_frame(packet.frame, ErrorCode::REASSEMBLY, now_ms);
        }
        let Some(format) = packet.format else {
            return self.drop_frame(packet.frame, ErrorCode::UNSUPPORTED, now_ms);
        };
        let run = Run {
            frame: packet.frame,
            kind: packet.kind,
            format,
            wants_ack: packet.wants_ack,
            fragment_count: packet.fragment_count,
            next_fragment: 0,
            started_ms: now_ms,
            heard_ms: now_ms,
        };
        self.payload.clear();
        self.continue_run(run, packet, now_ms);
    }

    fn continue_run(&mut self, mut run: Run, packet: &Packet, now_ms: u64) {
        if packet.fragment < run.next_fragment {
            return;
        }
        if (packet.fragment, packet.fragment_count) != (run.next_fragment, run.fragment_count) {
            return self.abandon_run(now_ms);
        }
        self.payload.extend_from_slice(packet.payload);
        run.next_fragment += 1;
        run.heard_ms = now_ms;
        self.run = (run.next_fragment < run.fragment_count).then_some(run);
        if self.run.is_none() {
            self.finish_run(run, now_ms);
        }
    }

    fn finish_run(&mut self, run: Run, now_ms: u64) {
        let Run {
            frame,
            wants_ack,
            started_ms,
            ..
        } = run;
        if run.kind == FrameKind::Keyframe {
            apply_keyframe(&self.payload, run.format, &mut self.canvas);
            self.has_keyframe = true;
        } else if let Some(delta) = Delta::parse(&self.payload, run.format) {
            delta.apply(&mut self.canvas);
            let follows = self
                .last_shown
                .is_some_and(|last| lead(frame, last.frame) == 1);
            if !(follows && self.has_keyframe) {
                self.events.push(Event::Fault(ErrorCode::MISSING_FRAMES));
            }
        } else {
            return self.drop_frame(frame, ErrorCode::REASSEMBLY, now_ms);
        }
        self.counters.dropped_frames += self.frames_up_to(frame, now_ms).saturating_sub(1);
        self.counters.received_frames += 1;
        self.last_shown = Some(Stamp {
            frame,
            at_ms: now_ms,
        });
        self.last_counted = self.last_shown;
        self.events.push(Event::Show {
            frame,
            wants_ack,
            started_ms,
        });
    }

    fn abandon_run(&mut self, now_ms: u64) {
        if let Some(run) = self.run.take() {
            self.drop_frame(run.frame, ErrorCode::REASSEMBLY, now_ms);
        }
    }

    fn drop_frame(&mut self, frame: u32, cause: ErrorCode, now_ms: u64) {
        let frames = self.frames_up_to(frame, now_ms);
        if frames > 0 {
            self.counters.dropped_frames += frames;
            self.last_counted = Some(Stamp {
                frame,
                at_ms: now_ms,
            });
        }
        self.events.push(Event::Fault(cause));
    }

    /// The frames that the counters have yet to take in, up to and including `frame`.
    fn frames_up_to(&self, frame: u32, now_ms: u64) -> u64 {
        let by = self
            .last_counted
            .and_then(|last| last.lead_of(frame, now_ms));
        u64::try_from(by.unwrap_or(1)).unwrap_or(0)
    }
}
