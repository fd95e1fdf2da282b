//! The 5A75B protocol: a picture a datagram, followed through its IP fragments as they come.

use glow75_protocol::raster::{FRAGMENT_PATIENCE_MS, HEADER_BYTES, MAGIC, PIXELS};
use glow75_protocol::settings::table::RASTER_ORDER;
use rust_hdl::prelude::*;

use super::{Field, Job, Place};
use crate::kit::{Timer, constant, setting};
use crate::net::{PAYLOAD_START, TRANSPORT_START};
use crate::signals::{Fate, SettingsWrite};

const PICTURE: u32 = u32::from_be_bytes([MAGIC[0], MAGIC[1], MAGIC[2], PIXELS]);
/// UDP's header and the picture's.
const HEADERS: usize = PAYLOAD_START - TRANSPORT_START + HEADER_BYTES;

/// What every fragment of a datagram has in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Datagram {
    source: Bits<32>,
    id: Bits<16>,
}

#[derive(LogicBlock, Default)]
pub(super) struct Raster {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub field: Signal<In, Field>,
    pub length: Signal<In, Bits<11>>,
    /// The header is whole, and of a frame for this decoder.
    pub take: Signal<In, Bit>,
    pub job: Signal<Out, Job>,
    pub place: Signal<Out, Place>,
    picture: constant!(32, PICTURE),
    transport_start: constant!(11, TRANSPORT_START),
    headers: constant!(11, HEADERS),
    order: setting!(RASTER_ORDER),

    // This frame. `from` and `to` count bytes of its datagram.
    datagram: DFF<Datagram>,
    more: DFF<Bit>,
    from: DFF<Bits<16>>,
    to: DFF<Bits<17>>,
    same_datagram: DFF<Bit>,
    // Its headers, if it is a first fragment.
    is_picture: DFF<Bit>,
    udp_length: DFF<Bits<16>>,
    width: DFF<Bits<16>>,
    height: DFF<Bits<16>>,
    area: DFF<Bits<32>>,
    well_formed: DFF<Bit>,

    // The datagram that is being followed.
    unfinished: DFF<Bit>,
    patience: Timer<7, { FRAGMENT_PATIENCE_MS as u64 }>,
    followed: DFF<Datagram>,
    followed_width: DFF<Bits<15>>,
    followed_length: DFF<Bits<16>>,
    reached: DFF<Bits<16>>,

    bytes: Signal<Local, Bits<32>>,
    carried: Signal<Local, Bits<11>>,
    picture_length: Signal<Local, Bits<18>>,
    first: Signal<Local, Bit>,
    ours: Signal<Local, Bit>,
    whole_length: Signal<Local, Bits<17>>,
    fits: Signal<Local, Bit>,
    used: Signal<Local, Bit>,
}

impl Logic for Raster {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            order,
            patience,
            to,
            same_datagram,
            area,
            well_formed
        );
        dff_setup!(
            self, clock, datagram, more, from, is_picture, udp_length, width, height
        );
        dff_setup!(
            self,
            clock,
            unfinished,
            followed,
            followed_width,
            followed_length,
            reached
        );
        self.order.bus.next = self.settings.val();
        self.bytes.next = self.field.val().bytes;
        match self.field.val().offset.index() {
            16 => self.datagram.d.next.id = self.bytes.val().get_bits::<16>(0),
            20 => {
                self.more.d.next = self.bytes.val().get_bit(29);
                self.from.d.next = self.bytes.val().get_bits::<16>(16) << 3;
            }
            26 => self.datagram.d.next.source = self.bytes.val(),
            38 => self.udp_length.d.next = self.bytes.val().get_bits::<16>(16),
            42 => self.is_picture.d.next = self.bytes.val() == self.picture.val(),
            // These two are little-endian.
            46 => {
                self.width.d.next = (self.bytes.val().get_bits::<16>(16) << 8)
                    | (self.bytes.val().get_bits::<16>(16) >> 8);
                self.height.d.next = (self.bytes.val().get_bits::<16>(0) << 8)
                    | (self.bytes.val().get_bits::<16>(0) >> 8);
            }
            _ => {}
        }
        self.carried.next = self.length.val() - self.transport_start.val();
        self.to.d.next =
            bit_cast::<17, 16>(self.from.q.val()) + bit_cast::<17, 11>(self.carried.val());
        self.same_datagram.d.next = self.datagram.q.val() == self.followed.q.val();
        self.area.d.next = self.width.q.val() * self.height.q.val();
        self.picture_length.next = (bit_cast::<18, 15>(self.area.q.val().get_bits::<15>(0)) << 1)
            + bit_cast::<18, 15>(self.area.q.val().get_bits::<15>(0))
            + bit_cast::<18, 11>(self.headers.val());
        self.well_formed.d.next = self.is_picture.q.val()
            && self.carried.val() >= self.headers.val()
            && self.area.q.val().any()
            && (self.area.q.val() >> 15) == 0
            && self.picture_length.val() == bit_cast::<18, 16>(self.udp_length.q.val());

        self.first.next = self.from.q.val() == 0;
        self.ours.next =
            self.unfinished.q.val() && self.patience.running.val() && self.same_datagram.q.val();
        self.whole_length.next = bit_cast::<17, 16>(self.followed_length.q.val());
        if self.first.val() {
            self.whole_length.next = bit_cast::<17, 16>(self.udp_length.q.val());
        }
        self.fits.next = self.to.q.val() == self.whole_length.val();
        if self.more.q.val() {
            self.fits.next = self.to.q.val() < self.whole_length.val();
        }

        self.job.next.fate = Fate::Fragment;
        if self.first.val() {
            // A first fragment that comes again is a duplicate like any other.
            self.used.next = self.well_formed.q.val()
                && self.fits.val()
                && !(self.ours.val() && self.more.q.val());
            self.job.next.start = self.transport_start.val() + self.headers.val();
            self.job.next.bytes = self.carried.val() - self.headers.val();
            self.place.next.row_pixels = self.width.q.val().get_bits::<15>(0);
            self.place.next.byte_index = 0.into();
            if !self.well_formed.q.val() {
                self.job.next.fate = Fate::Malformed;
            }
        } else {
            self.used.next =
                self.ours.val() && self.from.q.val() == self.reached.q.val() && self.fits.val();
            self.job.next.start = self.transport_start.val();
            self.job.next.bytes = self.carried.val();
            self.place.next.row_pixels = self.followed_width.q.val();
            self.place.next.byte_index =
                bit_cast::<24, 16>(self.from.q.val()) - bit_cast::<24, 11>(self.headers.val());
        }
        if self.used.val() {
            self.job.next.fate = Fate::Raster;
        } else {
            self.job.next.bytes = 0.into();
        }
        self.job.next.order = self.order.value.val();
        self.job.next.by_panel = false;
        self.job.next.direct = false;
        self.job.next.show = self.used.val() && !self.more.q.val();
        self.place.next.first_row = 0.into();

        self.patience.tick.next = self.tick.val();
        self.patience.start.next = self.take.val() && self.used.val();
        if self.take.val() && self.used.val() {
            self.unfinished.d.next = self.more.q.val();
            self.followed.d.next = self.datagram.q.val();
            self.followed_width.d.next = self.place.val().row_pixels;
            self.followed_length.d.next = self.whole_length.val().get_bits::<16>(0);
            self.reached.d.next = self.to.q.val().get_bits::<16>(0);
        } else if self.take.val()
            && self.ours.val()
            && !self.first.val()
            && self.to.q.val() > bit_cast::<17, 16>(self.reached.q.val())
        {
            self.unfinished.d.next = false;
        }
    }
}
