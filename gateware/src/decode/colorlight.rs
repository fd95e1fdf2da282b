//! The stock Colorlight protocol's row and display frames.

use glow75_protocol::colorlight::{ROW_HEADER_BYTES, kind};
use glow75_protocol::settings::table::COLORLIGHT_ORDER;
use rust_hdl::prelude::*;

use super::{Field, Job, Place};
use crate::kit::{constant, setting};
use crate::signals::{Fate, SettingsWrite};

#[derive(LogicBlock, Default)]
pub(super) struct Colorlight {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub field: Signal<In, Field>,
    pub length: Signal<In, Bits<11>>,
    pub job: Signal<Out, Job>,
    pub place: Signal<Out, Place>,
    row_kind: constant!(8, kind::ROW),
    display_kind: constant!(8, kind::DISPLAY),
    header_bytes: constant!(11, ROW_HEADER_BYTES),
    order: setting!(COLORLIGHT_ORDER),
    kind: DFF<Bits<8>>,
    row: DFF<Bits<16>>,
    column: DFF<Bits<16>>,
    count: DFF<Bits<16>>,
    /// The whole pixels that the frame has room for.
    held_pixels: DFF<Bits<11>>,
    pixels: DFF<Bits<11>>,
    bytes: Signal<Local, Bits<32>>,
    room: Signal<Local, Bits<11>>,
    thirds: Signal<Local, Bits<32>>,
    third: constant!(16, super::locator::THIRD),
}

impl Logic for Colorlight {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, order, held_pixels, pixels);
        dff_setup!(self, clock, kind, row, column, count);
        self.order.bus.next = self.settings.val();
        self.bytes.next = self.field.val().bytes;
        if self.field.val().offset == 12 {
            self.kind.d.next = self.bytes.val().get_bits::<8>(24);
            self.row.d.next = self.bytes.val().get_bits::<16>(8);
            self.column.d.next = self.bytes.val().get_bits::<16>(0) << 8;
        } else if self.field.val().offset == 16 {
            self.column.d.next =
                (self.column.q.val() & 0xFF00) | (self.bytes.val().get_bits::<16>(16) >> 8);
            self.count.d.next = self.bytes.val().get_bits::<16>(8);
        }

        // Some senders overstate the count.
        self.room.next = self.length.val() - self.header_bytes.val();
        self.thirds.next = bit_cast::<16, 11>(self.room.val()) * self.third.val();
        self.held_pixels.d.next = self.thirds.val().get_bits::<11>(17);
        self.pixels.d.next = self.held_pixels.q.val();
        if self.count.q.val() < bit_cast::<16, 11>(self.held_pixels.q.val()) {
            self.pixels.d.next = self.count.q.val().get_bits::<11>(0);
        }

        self.job.next.fate = Fate::Colorlight;
        self.job.next.start = self.header_bytes.val();
        self.job.next.bytes = 0.into();
        if self.kind.q.val() == self.row_kind.val()
            && ((self.row.q.val() | self.column.q.val()) >> 11) == 0
        {
            self.job.next.bytes = (self.pixels.q.val() << 1) + self.pixels.q.val();
        }
        self.job.next.order = self.order.value.val();
        self.job.next.by_panel = false;
        self.job.next.direct = false;
        self.job.next.show = self.kind.q.val() == self.display_kind.val();

        // A row never wraps, so its raster is wider than any canvas and any frame together.
        self.place.next.first_row = self.row.q.val().get_bits::<11>(0);
        self.place.next.row_pixels = 4096.into();
        self.place.next.byte_index = (bit_cast::<24, 11>(self.column.q.val().get_bits::<11>(0))
            << 1)
            + bit_cast::<24, 11>(self.column.q.val().get_bits::<11>(0));
    }
}
