//! The position that either modulator wants: each clock's for planes, or one in 16 for a channel.
//!
//! Latency: the walker's, which for a channel is counted from `fetch`.

use rust_hdl::prelude::*;

use super::walker::Walker;
use crate::scan::pixel::PixelAsk;
use crate::signals::{Chain, Position, ROW_BITS, SettingsWrite, Y_BITS};

#[derive(LogicBlock, Default)]
pub struct Picker {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    /// Follow `ask`, and not the three inputs after it.
    pub self_pwm: Signal<In, Bit>,
    pub ask: Signal<In, PixelAsk>,
    pub rewind: Signal<In, Bit>,
    pub row: Signal<In, Bits<ROW_BITS>>,
    pub column: Signal<In, Bit>,
    pub position: Signal<Out, Position>,
    /// For the fold: `position` will be of a new line.
    pub rewinding: Signal<Out, Bit>,
    walker: Walker,
    /// A bit for the picked clock's upper pixel, and one for its lower.
    picking: DFF<Bits<2>>,
    picked: DFF<Position>,
    picked_lower_y: DFF<Bits<Y_BITS>>,
    /// The position of this lane, and the row of the next. They swap at each fetch.
    fetched: DFF<Position>,
    other_y: DFF<Bits<Y_BITS>>,
}

impl Logic for Picker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, picked, picked_lower_y, fetched, other_y);
        clock!(self, clock, walker, picking);
        self.walker.settings.next = self.settings.val();
        self.walker.chain.next = self.chain.val();
        self.walker.rewind.next = self.rewind.val();
        self.walker.row.next = self.row.val();
        self.walker.column.next = self.column.val();
        self.position.next = self.walker.position.val();
        self.rewinding.next = self.rewind.val();
        if self.self_pwm.val() {
            self.walker.rewind.next = self.ask.val().rewind;
            self.walker.row.next = self.ask.val().row;
            self.walker.column.next = self.ask.val().column;
            self.position.next = self.fetched.q.val();
            self.rewinding.next = !self.ask.val().fetching;
        }

        self.picking.d.next =
            (self.picking.q.val() << 1) | bit_cast::<2, 1>(self.ask.val().pick.into());
        if self.picking.q.val().get_bit(0) {
            self.picked.d.next = self.walker.position.val();
        }
        if self.picking.q.val().get_bit(1) {
            self.picked_lower_y.d.next = self.walker.position.val().y;
        }
        if self.ask.val().fetch && self.ask.val().lane == 0 {
            self.fetched.d.next = self.picked.q.val();
            self.other_y.d.next = self.picked_lower_y.q.val();
        } else if self.ask.val().fetch {
            self.fetched.d.next.y = self.other_y.q.val();
            self.other_y.d.next = self.fetched.q.val().y;
        }
    }
}
