//! Art-Net's levels and syncs. Its polls go to the service.

use std::ops::Range;

use glow75_protocol::artnet::{HEADER_BYTES, MAGIC, PORT, SHORTEST_BYTES, field, opcode};
use glow75_protocol::settings::table::{
    ARTNET_CHANNELS, ARTNET_ENABLED, ARTNET_GAMMA, ARTNET_ORDER, ARTNET_UNIVERSE, CANVAS_WIDTH,
};
use rust_hdl::prelude::*;

use super::PixelProtocol;
use crate::decode::job::{Job, Progress, Role, Universe};
use crate::decode::universes::SENDER_FIELDS;
use crate::kit::{Zero, constant, setting};
use crate::net::layout::{DESTINATION_PORT, PAYLOAD, bytes_at, in_payload};
use crate::net::{Header, four_bytes, header};
use crate::signals::{CANVAS_BITS, Claim, Fate, HeaderWindow, Look, RequestKind, SettingsWrite};

header! {
    Passing -> PassingFields {
        port: bytes_at(DESTINATION_PORT, 2),
        magic_0: bytes_at(PAYLOAD, 4),
        magic_4: bytes_at(PAYLOAD + 4, 4),
        opcode: in_payload(field::OPCODE),
    }
}

header! {
    Stored -> StoredFields {
        opcode: in_payload(field::OPCODE),
        number: in_payload(field::UNIVERSE),
        channel_count: in_payload(field::CHANNEL_COUNT),
    }
}

#[derive(LogicBlock, Default)]
pub struct ArtNet {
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
    poll_opcode: constant!(16, opcode::POLL.swap_bytes()),
    dmx_opcode: constant!(16, opcode::DMX.swap_bytes()),
    sync_opcode: constant!(16, opcode::SYNC.swap_bytes()),
    least_poll: constant!(6, SHORTEST_BYTES),
    shortest_end: constant!(11, PAYLOAD + SHORTEST_BYTES),
    levels_start: constant!(11, PAYLOAD + HEADER_BYTES),
    enabled: setting!(ARTNET_ENABLED),
    order: setting!(ARTNET_ORDER),
    gamma: setting!(ARTNET_GAMMA),
    first: setting!(ARTNET_UNIVERSE),
    all_channels: setting!(ARTNET_CHANNELS),
    canvas_width: setting!(CANVAS_WIDTH),
    arriving: Passing,
    header: Stored,
    fields: Signal<Local, StoredFields>,
    universe: Signal<Local, Universe>,
}

impl PixelProtocol for ArtNet {
    const STORED_FIELDS: &[Range<usize>] = Stored::FIELDS;
    const SHARED_FIELDS: &[Range<usize>] = SENDER_FIELDS;
}

impl Logic for ArtNet {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enabled, order, gamma, first, all_channels);
        clock!(self, clock, canvas_width, arriving, header);
        self.enabled.bus.next = self.settings.val();
        self.order.bus.next = self.settings.val();
        self.gamma.bus.next = self.settings.val();
        self.first.bus.next = self.settings.val();
        self.all_channels.bus.next = self.settings.val();
        self.canvas_width.bus.next = self.settings.val();
        self.arriving.window.next = self.passing.val();
        self.header.window.next = self.stored.val();

        self.claim.next = self.no_claim.val();
        self.claim.next.unfragmented = true;
        self.claim.next.kind = RequestKind::ArtPoll;
        self.claim.next.least_payload = self.least_poll.val();
        if self.enabled.on.val()
            && self.arriving.fields.val().port == self.port.val()
            && self.arriving.fields.val().magic_0 == self.magic_0.val()
            && self.arriving.fields.val().magic_4 == self.magic_4.val()
        {
            self.claim.next.pixels = true;
            self.claim.next.request = self.arriving.fields.val().opcode == self.poll_opcode.val();
        }

        self.fields.next = self.header.fields.val();
        self.job.next = self.no_job.val();
        self.job.next.order = self.order.value.val();
        self.job.next.row_pixels = bit_cast::<15, CANVAS_BITS>(self.canvas_width.value.val());
        self.job.next.start = self.shortest_end.val();
        self.job.next.fate = Fate::ArtNet;
        self.universe.next.role = Role::None;
        self.universe.next.number =
            (self.fields.val().number << 8) | (self.fields.val().number >> 8);
        self.universe.next.first = bit_cast::<16, 15>(self.first.value.val());
        self.universe.next.all_channels = self.all_channels.on.val();
        self.universe.next.sync_address = 0.into();
        if self.fields.val().opcode == self.dmx_opcode.val() {
            self.job.next.start = self.levels_start.val();
            self.job.next.bytes = self.fields.val().channel_count;
            self.universe.next.role = Role::Levels;
        } else if self.fields.val().opcode == self.sync_opcode.val() {
            self.universe.next.role = Role::Sync;
        } else {
            self.job.next.fate = Fate::NoLevels;
        }
        self.job.next.universe = self.universe.val();

        self.look.next = self.plain_look.val();
        self.look.next.gamma = self.gamma.on.val();
    }
}
