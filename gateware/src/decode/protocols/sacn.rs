//! sACN's levels and syncs, and the priority that chooses between senders.

use std::ops::Range;

use glow75_protocol::sacn::{
    DATA_VECTORS, HEADER_BYTES, MAGIC, PORT, PRIORITY_PATIENCE_MS, SYNC_BYTES, SYNC_VECTORS,
    VALUES_MARK, field, option,
};
use glow75_protocol::settings::table::{
    CANVAS_WIDTH, SACN_CHANNELS, SACN_ENABLED, SACN_GAMMA, SACN_MULTICAST, SACN_ORDER,
    SACN_UNIVERSE,
};
use rust_hdl::prelude::*;

use super::PixelProtocol;
use crate::decode::job::{Job, Progress, Role, Universe};
use crate::decode::universes::SENDER_FIELDS;
use crate::kit::{Timer, Zero, constant, setting};
use crate::net::layout::{DESTINATION_PORT, PAYLOAD, bytes_at, in_payload};
use crate::net::{Header, four_bytes, header};
use crate::signals::{CANVAS_BITS, Claim, Fate, HeaderWindow, Look, SettingsWrite};

header! {
    Passing -> PassingFields {
        port: bytes_at(DESTINATION_PORT, 2),
        magic_0: bytes_at(PAYLOAD, 4),
        magic_4: bytes_at(PAYLOAD + 4, 4),
        magic_8: bytes_at(PAYLOAD + 8, 4),
        magic_12: bytes_at(PAYLOAD + 12, 4),
    }
}

header! {
    Stored -> StoredFields {
        root_vector: in_payload(field::ROOT_VECTOR),
        framing_vector: in_payload(field::FRAMING_VECTOR),
        sync_address: in_payload(field::SYNC_ADDRESS),
        sender_priority: in_payload(field::PRIORITY),
        named_sync_address: in_payload(field::NAMED_SYNC_ADDRESS),
        options: in_payload(field::OPTIONS),
        number: in_payload(field::UNIVERSE),
        values_mark: in_payload(field::VALUES_MARK),
        value_count: in_payload(field::VALUE_COUNT),
        start_code: in_payload(field::START_CODE),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Kind {
    Other,
    Data,
    Sync,
}

#[derive(LogicBlock, Default)]
pub struct Sacn {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub passing: Signal<In, HeaderWindow>,
    pub claim: Signal<Out, Claim>,
    pub stored: Signal<In, HeaderWindow>,
    pub progress: Signal<In, Progress>,
    pub job: Signal<Out, Job>,
    pub look: Signal<Out, Look>,
    no_claim: Zero<Claim>,
    no_job: Zero<Job>,
    plain_look: Zero<Look>,
    port: constant!(16, PORT),
    magic_0: constant!(32, four_bytes(&MAGIC, 0)),
    magic_4: constant!(32, four_bytes(&MAGIC, 4)),
    magic_8: constant!(32, four_bytes(&MAGIC, 8)),
    magic_12: constant!(32, four_bytes(&MAGIC, 12)),
    data_root: constant!(32, DATA_VECTORS.0),
    data_framing: constant!(32, DATA_VECTORS.1),
    sync_root: constant!(32, SYNC_VECTORS.0),
    sync_framing: constant!(32, SYNC_VECTORS.1),
    values_mark: constant!(16, u16::from_be_bytes(VALUES_MARK)),
    preview: constant!(8, option::PREVIEW),
    terminated: constant!(8, option::TERMINATED),
    vectors_end: constant!(11, PAYLOAD + field::FRAMING_VECTOR.end),
    sync_end: constant!(11, PAYLOAD + SYNC_BYTES),
    levels_start: constant!(11, PAYLOAD + HEADER_BYTES),
    enabled: setting!(SACN_ENABLED),
    multicast: setting!(SACN_MULTICAST),
    order: setting!(SACN_ORDER),
    gamma: setting!(SACN_GAMMA),
    first: setting!(SACN_UNIVERSE),
    all_channels: setting!(SACN_CHANNELS),
    canvas_width: setting!(CANVAS_WIDTH),
    arriving: Passing,
    header: Stored,
    kind: DFF<Kind>,
    channels: DFF<Bits<16>>,
    /// Of the sender that has the card, while `heard_lately` runs.
    ruling_priority: DFF<Bits<8>>,
    heard_lately: Timer<12, { PRIORITY_PATIENCE_MS as u64 }>,
    outranked: DFF<Bit>,
    fields: Signal<Local, StoredFields>,
    universe: Signal<Local, Universe>,
}

impl PixelProtocol for Sacn {
    const STORED_FIELDS: &[Range<usize>] = Stored::FIELDS;
    const SHARED_FIELDS: &[Range<usize>] = SENDER_FIELDS;
}

impl Logic for Sacn {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enabled, multicast, order, gamma, first);
        clock!(self, clock, all_channels, canvas_width, arriving, header);
        clock!(self, clock, kind, channels, heard_lately, outranked);
        dff_setup!(self, clock, ruling_priority);
        self.enabled.bus.next = self.settings.val();
        self.multicast.bus.next = self.settings.val();
        self.order.bus.next = self.settings.val();
        self.gamma.bus.next = self.settings.val();
        self.first.bus.next = self.settings.val();
        self.all_channels.bus.next = self.settings.val();
        self.canvas_width.bus.next = self.settings.val();
        self.arriving.window.next = self.passing.val();
        self.header.window.next = self.stored.val();

        self.claim.next = self.no_claim.val();
        self.claim.next.unfragmented = true;
        self.claim.next.multicast = self.multicast.on.val();
        self.claim.next.pixels = self.enabled.on.val()
            && self.arriving.fields.val().port == self.port.val()
            && self.arriving.fields.val().magic_0 == self.magic_0.val()
            && self.arriving.fields.val().magic_4 == self.magic_4.val()
            && self.arriving.fields.val().magic_8 == self.magic_8.val()
            && self.arriving.fields.val().magic_12 == self.magic_12.val();

        self.fields.next = self.header.fields.val();
        self.kind.d.next = Kind::Other;
        if self.fields.val().root_vector == self.data_root.val()
            && self.fields.val().framing_vector == self.data_framing.val()
        {
            self.kind.d.next = Kind::Data;
        } else if self.fields.val().root_vector == self.sync_root.val()
            && self.fields.val().framing_vector == self.sync_framing.val()
        {
            self.kind.d.next = Kind::Sync;
        }
        self.channels.d.next = 0.into();
        if self.fields.val().value_count != 0 {
            self.channels.d.next = self.fields.val().value_count - 1;
        }
        self.outranked.d.next = self.fields.val().sender_priority < self.ruling_priority.q.val();

        self.job.next = self.no_job.val();
        self.job.next.order = self.order.value.val();
        self.job.next.row_pixels = bit_cast::<15, CANVAS_BITS>(self.canvas_width.value.val());
        self.job.next.start = self.levels_start.val();
        self.job.next.fate = Fate::Sacn;
        self.universe.next.role = Role::None;
        self.universe.next.number = self.fields.val().number;
        self.universe.next.first = self.first.value.val();
        self.universe.next.all_channels = self.all_channels.on.val();
        self.universe.next.sync_address = self.fields.val().named_sync_address;
        if self.kind.q.val() == Kind::Sync {
            self.job.next.start = self.sync_end.val();
            self.universe.next.role = Role::Sync;
            self.universe.next.sync_address = self.fields.val().sync_address;
        } else if self.kind.q.val() != Kind::Data {
            self.job.next.start = self.vectors_end.val();
            self.job.next.fate = Fate::NoLevels;
        } else if self.fields.val().values_mark != self.values_mark.val() {
            self.job.next.fate = Fate::Malformed;
        } else if self.fields.val().start_code != 0
            || (self.fields.val().options & self.preview.val()).any()
        {
            self.job.next.fate = Fate::NoLevels;
        } else if self.outranked.q.val() {
            self.job.next.fate = Fate::Outranked;
        } else if (self.fields.val().options & self.terminated.val()).any() {
            self.universe.next.role = Role::End;
        } else {
            self.universe.next.role = Role::Levels;
            self.job.next.bytes = self.channels.q.val();
        }
        self.job.next.universe = self.universe.val();

        self.heard_lately.tick.next = self.progress.val().tick;
        self.heard_lately.start.next = false;
        if self.progress.val().accepted && self.universe.val().role == Role::Levels {
            self.heard_lately.start.next = true;
            self.ruling_priority.d.next = self.fields.val().sender_priority;
        } else if (self.progress.val().accepted && self.universe.val().role == Role::End)
            || !self.heard_lately.running.val()
            || self.progress.val().restart
        {
            self.ruling_priority.d.next = 0.into();
        }

        self.look.next = self.plain_look.val();
        self.look.next.gamma = self.gamma.on.val();
    }
}
