//! The part of control that an update's requests have: their fields, and who may make them.

use glow75_protocol::control::field;
use glow75_protocol::update::{BUTTON_PERMIT_S, PAGE_BYTES};
use rust_hdl::prelude::*;

use crate::kit::{Timer, constant};
use crate::net::layout::PAYLOAD;
use crate::service::reader::Passing;
use crate::signals::PageOrder;

/// Its outputs hold from the cycle after the request has passed.
#[derive(LogicBlock, Default)]
pub struct UpdateRequest {
    pub clock: Signal<In, Clock>,
    pub second: Signal<In, Bit>,
    pub passing: Signal<In, Passing>,
    pub length: Signal<In, Bits<11>>,
    pub order: Signal<In, PageOrder>,
    /// The card's count of flash writes.
    pub writes: Signal<In, Bits<16>>,
    /// For a cycle: the button is pressed, or a request is taken.
    pub permit: Signal<In, Bit>,
    pub page: Signal<Out, Bits<16>>,
    pub has_its_length: Signal<Out, Bit>,
    /// It is a read, or it names the card's count of writes.
    pub in_turn: Signal<Out, Bit>,
    /// A card with no key may take it.
    pub permitted: Signal<Out, Bit>,
    fields_end: constant!(11, PAYLOAD + field::FLASH_WRITES.end - 1),
    without_data: constant!(11, PAYLOAD + field::PAGE_DATA),
    with_data: constant!(11, PAYLOAD + field::PAGE_DATA + PAGE_BYTES),
    permit_left: Timer<6, { BUTTON_PERMIT_S as u64 }>,
    asked_page: DFF<Bits<16>>,
    same_count: DFF<Bit>,
    recent: Signal<Local, Bits<32>>,
}

impl Logic for UpdateRequest {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, permit_left);
        dff_setup!(self, clock, asked_page, same_count);
        self.permit_left.tick.next = self.second.val();
        self.permit_left.start.next = self.permit.val();
        self.permitted.next = self.permit_left.running.val();

        self.recent.next = self.passing.val().recent;
        if self.passing.val().offset == self.fields_end.val() {
            self.asked_page.d.next = self.recent.val().get_bits::<16>(16);
            self.same_count.d.next = self.recent.val().get_bits::<16>(0) == self.writes.val();
        }
        self.page.next = self.asked_page.q.val();
        self.in_turn.next = self.same_count.q.val() || self.order.val() == PageOrder::Read;
        self.has_its_length.next = self.length.val() == self.without_data.val();
        if self.order.val() == PageOrder::Program {
            self.has_its_length.next = self.length.val() == self.with_data.val();
        }
    }
}
