//! Which of the card's own services would take a frame. The pixel protocols make their own claims.

use glow75_protocol::settings::table::{DHCP, SACN_ENABLED, SACN_MULTICAST};
use glow75_protocol::{control, raster};
use rust_hdl::prelude::*;

use super::header;
use super::layout::{DESTINATION_PORT, SOURCE_PORT, TRANSPORT, bytes_at, in_payload};
use crate::kit::{constant, setting};
use crate::signals::{HeaderWindow, SettingsWrite};

const MAGIC: u32 = u32::from_be_bytes([0, raster::MAGIC[0], raster::MAGIC[1], raster::MAGIC[2]]);

header! {
    Passing -> PassingFields {
        type_and_code: bytes_at(TRANSPORT, 2),
        source_port: bytes_at(SOURCE_PORT, 2),
        port: bytes_at(DESTINATION_PORT, 2),
        magic: in_payload(raster::field::MAGIC),
        command: in_payload(raster::field::COMMAND),
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct ServiceClaims {
    pub ping: Bit,
    pub igmp_query: Bit,
    pub dhcp: Bit,
    pub control: Bit,
}

#[derive(LogicBlock, Default)]
pub(super) struct Services {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub passing: Signal<In, HeaderWindow>,
    /// Two cycles after the fields that decide them.
    pub claims: Signal<Out, ServiceClaims>,
    echo_request: constant!(16, 0x0800),
    membership_query: constant!(16, 0x11),
    dhcp_server_port: constant!(16, 67),
    dhcp_client_port: constant!(16, 68),
    control_port: constant!(16, control::PORT),
    magic: constant!(24, MAGIC),
    pixels_command: constant!(8, raster::PIXELS),
    dhcp_enabled: setting!(DHCP),
    sacn_enabled: setting!(SACN_ENABLED),
    multicast: setting!(SACN_MULTICAST),
    header: Passing,
    seen: DFF<ServiceClaims>,
    fields: Signal<Local, PassingFields>,
}

impl Logic for Services {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, dhcp_enabled, header, seen);
        clock!(self, clock, sacn_enabled, multicast);
        self.sacn_enabled.bus.next = self.settings.val();
        self.multicast.bus.next = self.settings.val();
        self.dhcp_enabled.bus.next = self.settings.val();
        self.header.window.next = self.passing.val();
        self.fields.next = self.header.fields.val();

        self.seen.d.next.ping = self.fields.val().type_and_code == self.echo_request.val();
        self.seen.d.next.igmp_query = self.sacn_enabled.on.val()
            && self.multicast.on.val()
            && (self.fields.val().type_and_code >> 8) == self.membership_query.val();
        self.seen.d.next.dhcp = self.dhcp_enabled.on.val()
            && self.fields.val().source_port == self.dhcp_server_port.val()
            && self.fields.val().port == self.dhcp_client_port.val();
        self.seen.d.next.control = self.fields.val().port == self.control_port.val()
            && self.fields.val().magic == self.magic.val()
            && self.fields.val().command != self.pixels_command.val();
        self.claims.next = self.seen.q.val();
    }
}
