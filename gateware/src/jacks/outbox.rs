//! Holds one of the card's own frames, gives it its FCS, and offers it to each of its jacks in turn.

use rust_hdl::prelude::*;

use crate::kit::{ByteRam, Crc32};
use crate::signals::{BeatSource, FrameSink, JACKS, OutgoingBeat};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Filling,
    Summing,
    Appending,
    Sealed,
    Rewinding,
    Offering,
}

#[derive(LogicBlock, Default)]
pub struct Outbox {
    pub clock: Signal<In, Clock>,
    pub frames: FrameSink,
    pub clock_runs: [Signal<In, Bit>; JACKS],
    pub offers: [BeatSource; JACKS],
    bytes: ByteRam,
    crc: Crc32<8>,
    state: DFF<State>,
    /// The jacks that have yet to send it.
    due: DFF<Bits<JACKS>>,
    length: DFF<Bits<11>>,
    /// `bytes` gives the four that this is among.
    position: DFF<Bits<11>>,
    appended: DFF<Bits<2>>,
    summand: DFF<Bits<8>>,
    has_summand: DFF<Bit>,
    following: Signal<Local, Bits<11>>,
    stride: Signal<Local, Bits<2>>,
    pair: Signal<Local, Bits<16>>,
    at_last_pair: Signal<Local, Bit>,
    beat: Signal<Local, OutgoingBeat>,
    moves: Signal<Local, Bit>,
    jacks: Signal<Local, Bits<JACKS>>,
}

impl Logic for Outbox {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bytes, crc, summand, has_summand);
        dff_setup!(self, clock, state, due, length, position, appended);
        self.jacks.next = self.frames.jacks.val();
        self.frames.busy.next = self.state.q.val() != State::Filling;
        self.frames.stalled.next = true;
        for i in 0..JACKS {
            if self.jacks.val().get_bit(i) && self.clock_runs[i].val() {
                self.frames.stalled.next = false;
            }
        }

        self.pair.next = self.bytes.read_data.val().get_bits::<16>(0);
        if self.position.q.val().get_bit(1) {
            self.pair.next = self.bytes.read_data.val().get_bits::<16>(16);
        }
        self.summand.d.next = self.pair.val().get_bits::<8>(0);
        if self.position.q.val().get_bit(0) {
            self.summand.d.next = self.pair.val().get_bits::<8>(8);
        }
        self.at_last_pair.next = (self.position.q.val() >> 1) == (self.length.q.val() >> 1);
        self.beat.next.data = (self.pair.val() << 8) | (self.pair.val() >> 8);
        self.beat.next.last = self.at_last_pair.val();
        self.beat.next.odd = self.length.q.val().get_bit(0);
        self.beat.next.short_gap = false;
        self.offers[0].beat.next = self.beat.val();
        self.offers[1].beat.next = self.beat.val();
        self.offers[0].valid.next =
            self.state.q.val() == State::Offering && self.due.q.val().get_bit(0);
        self.offers[1].valid.next =
            self.state.q.val() == State::Offering && !self.due.q.val().get_bit(0);
        self.moves.next = self.offers[0].ready.val() || self.offers[1].ready.val();

        self.bytes.write_enable.next =
            self.frames.write.val().valid && !self.frames.write.val().past_end;
        self.bytes.write_address.next = self.frames.write.val().address;
        self.bytes.write_data.next = self.frames.write.val().byte;
        self.has_summand.d.next = false;
        self.stride.next = 0.into();
        match self.state.q.val() {
            State::Summing => {
                if self.position.q.val() == self.length.q.val() {
                    self.state.d.next = State::Appending;
                } else {
                    self.has_summand.d.next = true;
                    self.stride.next = 1.into();
                }
            }
            State::Appending => {
                self.bytes.write_enable.next = true;
                self.bytes.write_address.next = self.position.q.val();
                self.bytes.write_data.next = self
                    .crc
                    .sum
                    .val()
                    .get_bits::<8>(self.appended.q.val().index() * 8);
                self.stride.next = 1.into();
                self.appended.d.next = self.appended.q.val() + 1;
                if self.appended.q.val().all() {
                    self.state.d.next = State::Sealed;
                }
            }
            State::Sealed => {
                self.length.d.next = self.position.q.val();
                self.state.d.next = State::Rewinding;
            }
            State::Rewinding => {
                self.state.d.next = State::Filling;
                if self.due.q.val().any() {
                    self.state.d.next = State::Offering;
                }
            }
            State::Offering => {
                if self.moves.val() {
                    self.stride.next = 2.into();
                }
                if self.moves.val() && self.at_last_pair.val() {
                    self.due.d.next = 0.into();
                    if self.due.q.val().all() {
                        self.due.d.next = 0b10.into();
                    }
                    self.state.d.next = State::Rewinding;
                }
            }
            _ => {
                self.due.d.next = self.jacks.val();
                if self.frames.write.val().valid && self.frames.write.val().past_end {
                    self.length.d.next = self.frames.write.val().address;
                }
                if self.frames.send.val() {
                    self.state.d.next = State::Summing;
                }
            }
        }

        self.following.next = self.position.q.val() + bit_cast::<11, 2>(self.stride.val());
        if self.state.q.val() == State::Rewinding {
            self.following.next = 0.into();
        }
        self.position.d.next = self.following.val();
        self.bytes.read_address.next = self.following.val().get_bits::<9>(2);
        self.crc.clear.next = self.state.q.val() == State::Filling;
        self.crc.valid.next = self.has_summand.q.val();
        self.crc.data.next = self.summand.q.val();
    }
}
