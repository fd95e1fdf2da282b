//! Takes each frame of the pixel queue through its header, its protocol and the painter.

use rust_hdl::prelude::*;

use super::closer::Closer;
use super::header_reader::HeaderReader;
use super::job::Job;
use super::locator::Locator;
use super::painter::Painter;
use super::protocols::Protocols;
use super::reassembly::Reassembly;
use super::universes::Universes;
use crate::kit::Delay;
use crate::signals::{
    Claimant, Coverage, FRAME_BITS, Fate, FrameDescriptor, FrameReader, Look, PROTOCOL_BITS,
    PaintSource, SettingsWrite,
};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Header,
    /// The protocol works out its job, and the frame before has its cue taken.
    Settle,
    /// Takes the job, once its universe is looked up.
    Decide,
    /// Finds how much of the job is in this frame, and whether the frame is sound.
    Measure,
    /// Drops the bytes that lie before the canvas.
    Clip,
    Locate,
    Paint,
    Finish,
}

#[derive(LogicBlock, Default)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Forget what senders have said so far.
    pub restart: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub claims: Claimant,
    pub frames: FrameReader,
    pub paint: PaintSource,
    /// Of each frame, for a cycle.
    pub fate: Signal<Out, Fate>,
    pub abandoned: Signal<Out, Bit>,
    pub coverage: Signal<Out, Coverage>,
    header: HeaderReader,
    protocols: Protocols,
    universes: Universes,
    reassembly: Reassembly,
    locator: Locator,
    painter: Painter,
    closer: Closer,
    state: DFF<State>,
    job: DFF<Job>,
    protocol: DFF<Bits<PROTOCOL_BITS>>,
    /// The job's bytes that this frame has.
    here: DFF<Bits<FRAME_BITS>>,
    accepted: DFF<Bit>,
    painted: DFF<Bit>,
    /// It is taken between frames, so that no half-read gain shows.
    look: DFF<Look>,
    look_due: Delay<Bit, 3>,
    /// The queue has had its cycle to bring up the next frame.
    rested: DFF<Bit>,
    frame: Signal<Local, FrameDescriptor>,
    present: Signal<Local, Bits<12>>,
    address: Signal<Local, Bits<26>>,
    end_address: Signal<Local, Bits<26>>,
    idle: Signal<Local, Bit>,
    carried_out: Signal<Local, Bit>,
}

impl Decoder {
    pub fn new() -> Self {
        Self {
            header: HeaderReader::new(),
            ..Self::default()
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, header, protocols, reassembly, locator, painter, closer
        );
        clock!(self, clock, universes, look_due, rested);
        dff_setup!(
            self, clock, state, job, protocol, here, accepted, painted, look
        );
        self.frame.next = self.frames.frame.val();
        self.idle.next = self.state.q.val() == State::Idle;
        self.present.next = bit_cast::<12, FRAME_BITS>(self.frame.val().length)
            - bit_cast::<12, FRAME_BITS>(self.job.q.val().start);
        self.address.next = self.job.q.val().address;
        self.end_address.next = self.address.val() + bit_cast::<26, FRAME_BITS>(self.here.q.val());

        // A show that goes before a frame's pixels holds them up.
        self.painter.step.next = self.state.q.val() == State::Paint
            && self.painter.has_room.val()
            && !self.closer.busy.val();
        self.frames.pop.next = self.state.q.val() == State::Finish && !self.closer.busy.val();

        self.header.start.next = false;
        self.locator.start.next = false;
        match self.state.q.val() {
            State::Header => {
                if self.header.done.val() {
                    self.state.d.next = State::Settle;
                }
            }
            State::Settle => {
                if !self.closer.busy.val() {
                    self.state.d.next = State::Decide;
                }
            }
            State::Decide => {
                if self.universes.ready.val() || self.frame.val().continuation {
                    self.state.d.next = State::Measure;
                }
                self.painted.d.next = false;
                self.job.d.next = self.universes.job.val();
                self.protocol.d.next = self.frame.val().protocol;
                if self.frame.val().continuation {
                    self.job.d.next = self.reassembly.job.val();
                    self.protocol.d.next = self.reassembly.protocol.val();
                }
            }
            State::Measure => {
                self.state.d.next = State::Clip;
                self.here.d.next = self.present.val().get_bits::<FRAME_BITS>(0);
                if self.job.q.val().bytes < bit_cast::<16, 12>(self.present.val()) {
                    self.here.d.next = bit_cast::<FRAME_BITS, 16>(self.job.q.val().bytes);
                }
                self.accepted.d.next = false;
                if self.frame.val().continuation && !self.reassembly.in_turn.val() {
                    self.job.d.next.fate = Fate::Fragment;
                } else if self.present.val().get_bit(11)
                    || (self.job.q.val().fate == Fate::Malformed
                        && (self.frame.val().fragment || !self.job.q.val().show))
                {
                    self.job.d.next.fate = Fate::Malformed;
                } else if !self.reassembly.in_turn.val() {
                    self.job.d.next.fate = Fate::Fragment;
                } else {
                    self.accepted.d.next = true;
                }
            }
            State::Clip => {
                self.state.d.next = State::Finish;
                self.job.d.next.show = self.job.q.val().show
                    && self.accepted.q.val()
                    && !self.reassembly.unfinished.val();
                self.job.d.next.bytes = bit_cast::<16, FRAME_BITS>(self.here.q.val());
                if self.address.val().get_bit(25) {
                    self.job.d.next.address = 0.into();
                    self.job.d.next.start =
                        self.job.q.val().start - self.address.val().get_bits::<FRAME_BITS>(0);
                    self.job.d.next.bytes = bit_cast::<16, FRAME_BITS>(
                        self.end_address.val().get_bits::<FRAME_BITS>(0),
                    );
                }
                if self.accepted.q.val()
                    && self.here.q.val().any()
                    && self.end_address.val().any()
                    && self.end_address.val().get_bits::<2>(24) == 0
                {
                    self.locator.start.next = true;
                    self.state.d.next = State::Locate;
                }
            }
            State::Locate => {
                if self.locator.found.val() {
                    self.state.d.next = State::Paint;
                } else if self.locator.outside.val() {
                    self.state.d.next = State::Finish;
                }
            }
            State::Paint => {
                self.painted.d.next = true;
                if self.painter.step.val() && self.painter.last.val() {
                    self.state.d.next = State::Finish;
                }
            }
            State::Finish => {
                if self.frames.pop.val() {
                    self.state.d.next = State::Idle;
                }
            }
            _ => {
                self.state.d.next = State::Idle;
                if self.frame.val().present {
                    self.header.start.next = true;
                    self.state.d.next = State::Header;
                }
            }
        }

        self.frames.offset.next = self.painter.offset.val();
        if self.state.q.val() == State::Header {
            self.frames.offset.next = self.header.offset.val();
        }
        self.frames.consuming.next =
            self.state.q.val() == State::Paint || (self.frames.pop.val() && self.painted.q.val());
        self.header.frame.next = self.frame.val();
        self.header.bytes.next = self.frames.bytes.val();

        self.protocols.settings.next = self.settings.val();
        self.protocols.passing.next = self.claims.passing.val();
        self.claims.claim.next = self.protocols.claim.val();
        self.protocols.stored.next = self.header.window.val();
        self.protocols.progress.next.payload_end = self.reassembly.payload_end.val();
        self.carried_out.next = self.state.q.val() == State::Clip
            && self.accepted.q.val()
            && !self.frame.val().continuation
            && self.job.q.val().fate != Fate::OtherUniverse;
        self.protocols.progress.next.accepted = self.carried_out.val();
        self.protocols.progress.next.tick = self.tick.val();
        self.protocols.progress.next.timed_out = self.closer.timed_out.val();
        self.protocols.progress.next.restart = self.restart.val();
        self.protocols.decoding.next = self.frame.val().protocol;
        self.protocols.waiting.next = self.closer.waiting.val();
        self.protocols.visible.next = self.closer.visible.val();

        self.reassembly.tick.next = self.tick.val();
        self.reassembly.frame.next = self.frame.val();
        self.reassembly.stored.next = self.header.window.val();
        self.reassembly.judged.next = self.state.q.val() == State::Clip;
        self.reassembly.accepted.next = self.accepted.q.val();
        self.reassembly.rest.next = self.job.q.val();
        self.reassembly.rest.next.bytes =
            self.job.q.val().bytes - bit_cast::<16, FRAME_BITS>(self.here.q.val());
        if !self.job.q.val().by_port {
            self.reassembly.rest.next.address = self.end_address.val();
        }
        self.abandoned.next = self.reassembly.abandoned.val();

        self.locator.job.next = self.job.q.val();
        self.painter.settings.next = self.settings.val();
        self.painter.job.next = self.job.q.val();
        self.painter.clear.next = self.state.q.val() == State::Decide;
        self.painter.aim.next = self.locator.found.val();
        self.painter.cursor.next = self.locator.cursor.val();
        self.painter.bytes.next = self.frames.bytes.val();
        self.paint.pixel.next = self.painter.pixel.val();
        self.paint.pixel_valid.next = self.painter.valid.val();
        self.painter.ready.next = self.paint.pixel_ready.val();

        self.closer.tick.next = self.tick.val();
        self.closer.restart.next = self.restart.val();
        self.closer.finish.next = self.frames.pop.val();
        self.closer.job.next = self.job.q.val();
        self.closer.protocol.next = self.protocol.q.val();
        self.closer.had_pixels.next = self.accepted.q.val() && self.here.q.val().any();
        self.closer.on_canvas.next = self.painter.on_canvas.val();
        self.closer.between_frames.next = self.idle.val() || self.state.q.val() == State::Header;
        self.closer.show_now.next = self.universes.show_now.val();
        self.paint.cue.next = self.closer.cue.val();
        self.paint.cue_valid.next = self.closer.busy.val() && self.painter.empty.val();
        self.closer.cue_taken.next = self.paint.cue_valid.val() && self.paint.cue_ready.val();
        self.closer.landed.next = self.paint.landed.val();
        self.closer.broken.next = self.paint.broken.val();
        self.fate.next = self.closer.fate.val();

        self.universes.tick.next = self.tick.val();
        self.universes.restart.next = self.restart.val();
        self.universes.settings.next = self.settings.val();
        self.universes.stored.next = self.header.window.val();
        self.universes.protocol.next = self.frame.val().protocol;
        self.universes.asked.next = self.protocols.job.val();
        self.universes.deciding.next = self.state.q.val() == State::Decide;
        self.universes.accepted.next = self.carried_out.val();
        self.universes.shown.next =
            (self.frames.pop.val() && self.job.q.val().show) || self.closer.timed_out.val();
        self.universes.may_show.next = self.closer.between_frames.val() && !self.closer.busy.val();
        self.coverage.next = self.universes.coverage.val();

        self.rested.d.next = self.idle.val() && !self.closer.busy.val();
        self.paint.drained.next =
            self.rested.q.val() && self.rested.d.val() && !self.frame.val().present;
        self.look_due.d.next = self.closer.cue_taken.val();
        if self.look_due.q.val() || self.rested.q.val() {
            self.look.d.next = self.protocols.look.val();
        }
        self.paint.look.next = self.look.q.val();
    }
}
