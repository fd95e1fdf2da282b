//! Chooses what leaves by a jack, a whole frame at a time.
//!
//! A frame that passes through goes before the card's own, so that none is lost at the line rate. But
//! once they are being lost anyway, as towards an empty jack, the card's own would wait for ever.

use rust_hdl::prelude::*;

use crate::signals::{BeatSink, BeatSource};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Turn {
    Nobody,
    Passing,
    Own,
}

#[derive(LogicBlock, Default)]
pub struct Egress {
    pub clock: Signal<In, Clock>,
    pub passing: BeatSink,
    /// For a cycle: a frame that should have passed is dropped.
    pub overflows: Signal<In, Bit>,
    pub own: BeatSink,
    pub out: BeatSource,
    turn: DFF<Turn>,
    own_goes_first: DFF<Bit>,
}

impl Logic for Egress {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn, own_goes_first);
        self.own_goes_first.d.next =
            self.own.valid.val() && (self.own_goes_first.q.val() || self.overflows.val());
        self.passing.ready.next = self.turn.q.val() == Turn::Passing && self.out.ready.val();
        self.own.ready.next = self.turn.q.val() == Turn::Own && self.out.ready.val();
        self.out.valid.next = self.turn.q.val() != Turn::Nobody;
        self.out.beat.next = self.own.beat.val();
        if self.turn.q.val() == Turn::Passing {
            self.out.beat.next = self.passing.beat.val();
        }

        if self.turn.q.val() != Turn::Nobody {
            if self.out.ready.val() && self.out.beat.val().last {
                self.turn.d.next = Turn::Nobody;
            }
        } else if self.own.valid.val() && (self.own_goes_first.q.val() || !self.passing.valid.val())
        {
            self.turn.d.next = Turn::Own;
        } else if self.passing.valid.val() {
            self.turn.d.next = Turn::Passing;
        }
    }
}
