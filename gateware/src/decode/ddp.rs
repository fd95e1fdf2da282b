//! DDP's data and pushes. Its queries go to the service queue.

use glow75_protocol::ddp::{HEADER_BYTES, PUSH_PATIENCE_MS, RGB_TYPES, TIMECODE_BYTES, flag, id};
use glow75_protocol::settings::table::{CANVAS_WIDTH, DDP_BASE, DDP_ORDER};
use rust_hdl::prelude::*;

use super::{Field, Job, Place};
use crate::kit::{Timer, constant, setting};
use crate::net::PAYLOAD_START;
use crate::signals::{Fate, SettingsWrite};

/// What a packet's first four bytes say.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Head {
    /// Of version 1, and neither a query nor a reply.
    writes: Bit,
    for_display: Bit,
    /// RGB, and not for storage.
    has_pixels: Bit,
    timecode: Bit,
    push: Bit,
}

#[derive(LogicBlock, Default)]
pub(super) struct Ddp {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub restart: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub field: Signal<In, Field>,
    pub length: Signal<In, Bits<11>>,
    /// The header is whole, and of a frame for this decoder.
    pub take: Signal<In, Bit>,
    pub job: Signal<Out, Job>,
    pub place: Signal<Out, Place>,
    /// Data has waited too long for its push. It stays high until `excused`.
    pub overdue: Signal<Out, Bit>,
    pub excused: Signal<In, Bit>,
    kind_mask: constant!(8, flag::VERSION_MASK | flag::REPLY | flag::QUERY),
    version_1: constant!(8, flag::VERSION_1),
    timecode_flag: constant!(8, flag::TIMECODE),
    storage_flag: constant!(8, flag::STORAGE),
    push_flag: constant!(8, flag::PUSH),
    rgb_0: constant!(8, RGB_TYPES[0]),
    rgb_1: constant!(8, RGB_TYPES[1]),
    rgb_2: constant!(8, RGB_TYPES[2]),
    rgb_3: constant!(8, RGB_TYPES[3]),
    reserved_id: constant!(8, id::RESERVED),
    display_id: constant!(8, id::DISPLAY),
    all_id: constant!(8, id::ALL),
    zero: constant!(11, 0),
    plain_start: constant!(11, PAYLOAD_START + HEADER_BYTES),
    timed_start: constant!(11, PAYLOAD_START + HEADER_BYTES + TIMECODE_BYTES),
    order: setting!(DDP_ORDER),
    base: setting!(DDP_BASE),
    canvas_width: setting!(CANVAS_WIDTH),

    head: DFF<Head>,
    /// The offset less the base, with a sign bit.
    address: DFF<Bits<33>>,
    stated_bytes: DFF<Bits<16>>,
    whole_header: DFF<Bit>,
    data_bytes: DFF<Bits<11>>,
    /// The bytes that lie before the base.
    skipped: DFF<Bits<11>>,
    /// No frame is long enough to reach the canvas from this address.
    far_off: DFF<Bit>,
    /// The sender is one that pushes.
    pushes: DFF<Bit>,
    unpushed: DFF<Bit>,
    patience: Timer<10, { PUSH_PATIENCE_MS as u64 }>,

    bytes: Signal<Local, Bits<32>>,
    flags: Signal<Local, Bits<8>>,
    data_type: Signal<Local, Bits<8>>,
    addressee: Signal<Local, Bits<8>>,
    start: Signal<Local, Bits<11>>,
    present_bytes: Signal<Local, Bits<11>>,
    sound: Signal<Local, Bit>,
    used: Signal<Local, Bit>,
}

impl Logic for Ddp {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            order,
            base,
            canvas_width,
            patience,
            whole_header,
            data_bytes,
            skipped,
            far_off
        );
        dff_setup!(self, clock, head, address, stated_bytes, pushes, unpushed);
        self.order.bus.next = self.settings.val();
        self.base.bus.next = self.settings.val();
        self.canvas_width.bus.next = self.settings.val();
        self.bytes.next = self.field.val().bytes;
        self.flags.next = self.bytes.val().get_bits::<8>(24);
        self.data_type.next = self.bytes.val().get_bits::<8>(8);
        self.addressee.next = self.bytes.val().get_bits::<8>(0);
        match self.field.val().offset.index() {
            42 => {
                self.head.d.next.writes =
                    (self.flags.val() & self.kind_mask.val()) == self.version_1.val();
                self.head.d.next.for_display = self.addressee.val() == self.display_id.val()
                    || self.addressee.val() == self.all_id.val()
                    || self.addressee.val() == self.reserved_id.val();
                self.head.d.next.has_pixels = (self.flags.val() & self.storage_flag.val()) == 0
                    && (self.data_type.val() == self.rgb_0.val()
                        || self.data_type.val() == self.rgb_1.val()
                        || self.data_type.val() == self.rgb_2.val()
                        || self.data_type.val() == self.rgb_3.val());
                self.head.d.next.timecode = (self.flags.val() & self.timecode_flag.val()).any();
                self.head.d.next.push = (self.flags.val() & self.push_flag.val()).any();
            }
            46 => {
                self.address.d.next =
                    bit_cast::<33, 32>(self.bytes.val()) - bit_cast::<33, 32>(self.base.value.val())
            }
            50 => self.stated_bytes.d.next = self.bytes.val().get_bits::<16>(16),
            _ => {}
        }

        self.start.next = self.plain_start.val();
        if self.head.q.val().timecode {
            self.start.next = self.timed_start.val();
        }
        self.whole_header.d.next = self.length.val() >= self.start.val();
        self.present_bytes.next = self.length.val() - self.start.val();
        self.data_bytes.d.next = self.present_bytes.val();
        if self.stated_bytes.q.val() < bit_cast::<16, 11>(self.present_bytes.val()) {
            self.data_bytes.d.next = self.stated_bytes.q.val().get_bits::<11>(0);
        }
        self.skipped.d.next = 0.into();
        self.far_off.d.next = self.address.q.val().get_bits::<8>(24).any();
        self.place.next.byte_index = self.address.q.val().get_bits::<24>(0);
        if self.address.q.val().get_bit(32) {
            self.skipped.d.next = self.zero.val() - self.address.q.val().get_bits::<11>(0);
            self.far_off.d.next = !self.address.q.val().get_bits::<21>(11).all()
                || self.address.q.val().get_bits::<11>(0) == 0;
            self.place.next.byte_index = 0.into();
        }
        self.place.next.first_row = 0.into();
        self.place.next.row_pixels = bit_cast::<15, 11>(self.canvas_width.value.val());

        self.sound.next = self.whole_header.q.val() && self.head.q.val().writes;
        self.used.next = self.sound.val() && self.head.q.val().for_display;
        self.job.next.fate = Fate::Ddp;
        if !self.sound.val() {
            self.job.next.fate = Fate::Malformed;
        } else if !self.used.val() {
            self.job.next.fate = Fate::OtherProtocol;
        }
        self.job.next.start = self.start.val() + self.skipped.q.val();
        self.job.next.bytes = 0.into();
        if self.used.val()
            && self.head.q.val().has_pixels
            && !self.far_off.q.val()
            && self.data_bytes.q.val() > self.skipped.q.val()
        {
            self.job.next.bytes = self.data_bytes.q.val() - self.skipped.q.val();
        }
        self.job.next.order = self.order.value.val();
        self.job.next.by_panel = false;
        self.job.next.direct = !self.pushes.q.val() && !self.head.q.val().push;
        self.job.next.show = self.used.val() && self.head.q.val().push;

        self.patience.tick.next = self.tick.val();
        self.patience.start.next = !self.unpushed.q.val();
        self.overdue.next = self.unpushed.q.val() && !self.patience.running.val();
        if self.excused.val() || self.restart.val() {
            self.pushes.d.next = false;
            self.unpushed.d.next = false;
        } else if self.take.val() && self.job.val().show {
            self.pushes.d.next = true;
            self.unpushed.d.next = false;
        } else if self.take.val() && self.pushes.q.val() && self.job.val().bytes != 0 {
            self.unpushed.d.next = true;
        }
    }
}
