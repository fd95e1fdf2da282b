//! The cube protocol: a run of words, for the panels that the port's low byte names.

use glow75_protocol::settings::table::CUBE_ORDER;
use rust_hdl::prelude::*;

use super::{Field, Job};
use crate::kit::{constant, setting};
use crate::net::PAYLOAD_START;
use crate::signals::{Fate, SettingsWrite};

#[derive(LogicBlock, Default)]
pub(super) struct Cube {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub field: Signal<In, Field>,
    pub length: Signal<In, Bits<11>>,
    pub job: Signal<Out, Job>,
    pub ports: Signal<Out, Bits<8>>,
    payload_start: constant!(11, PAYLOAD_START),
    order: setting!(CUBE_ORDER),
    mask: DFF<Bits<8>>,
}

impl Logic for Cube {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, order);
        dff_setup!(self, clock, mask);
        self.order.bus.next = self.settings.val();
        if self.field.val().offset == 34 {
            self.mask.d.next = bit_cast::<8, 32>(self.field.val().bytes);
        }
        self.ports.next = self.mask.q.val();

        self.job.next.fate = Fate::Cube;
        self.job.next.start = self.payload_start.val();
        self.job.next.bytes = (self.length.val() - self.payload_start.val()) & 0x7FC;
        self.job.next.order = self.order.value.val();
        self.job.next.by_panel = true;
        self.job.next.direct = true;
        self.job.next.show = false;
    }
}
