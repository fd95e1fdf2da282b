//! Which of the card's protocols would take a frame, going by its port or type and its first bytes.

use glow75_protocol::settings::table::*;
use glow75_protocol::{colorlight::kind, control, ddp::flag, raster};
use rust_hdl::prelude::*;

use super::Word;
use crate::kit::{constant, setting};
use crate::signals::SettingsWrite;

const MAGIC: u32 = u32::from_be_bytes([0, raster::MAGIC[0], raster::MAGIC[1], raster::MAGIC[2]]);
/// From a server's port to a client's.
const DHCP_PORTS: u32 = 67 << 16 | 68;

/// A protocol that is off claims nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Claims {
    pub colorlight: Bit,
    pub discovery: Bit,
    pub ping: Bit,
    pub dhcp: Bit,
    pub control: Bit,
    pub raster: Bit,
    /// 5A75B is on, so a fragment without a port may be its.
    pub fragments: Bit,
    pub ddp: Bit,
    pub ddp_query: Bit,
    pub cube: Bit,
}

#[derive(LogicBlock, Default)]
pub(super) struct Ports {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub word: Signal<In, Word>,
    /// The word before `word`, and then `word`.
    pub pair: Signal<In, Bits<32>>,
    pub claims: Signal<Out, Claims>,
    row: constant!(8, kind::ROW),
    display: constant!(8, kind::DISPLAY),
    brightness: constant!(8, kind::BRIGHTNESS),
    discovery: constant!(8, kind::DISCOVERY),
    dhcp_ports: constant!(32, DHCP_PORTS),
    control_port: constant!(16, control::PORT),
    magic: constant!(32, MAGIC),
    pixels_command: constant!(32, raster::PIXELS),
    query_mask: constant!(8, flag::VERSION_MASK | flag::REPLY | flag::QUERY),
    query_flags: constant!(8, flag::VERSION_1 | flag::QUERY),
    colorlight_enabled: setting!(COLORLIGHT_ENABLED),
    dhcp_enabled: setting!(DHCP),
    raster_enabled: setting!(RASTER_ENABLED),
    raster_port: setting!(RASTER_PORT),
    ddp_enabled: setting!(DDP_ENABLED),
    ddp_port: setting!(DDP_PORT),
    cube_enabled: setting!(CUBE_ENABLED),
    cube_port: setting!(CUBE_PORT),
    seen: DFF<Claims>,
    data: Signal<Local, Bits<16>>,
    first_byte: Signal<Local, Bits<8>>,
}

impl Logic for Ports {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            colorlight_enabled,
            dhcp_enabled,
            raster_enabled,
            raster_port
        );
        clock!(self, clock, ddp_enabled, ddp_port, cube_enabled, cube_port);
        dff_setup!(self, clock, seen);
        self.colorlight_enabled.bus.next = self.settings.val();
        self.dhcp_enabled.bus.next = self.settings.val();
        self.raster_enabled.bus.next = self.settings.val();
        self.raster_port.bus.next = self.settings.val();
        self.ddp_enabled.bus.next = self.settings.val();
        self.ddp_port.bus.next = self.settings.val();
        self.cube_enabled.bus.next = self.settings.val();
        self.cube_port.bus.next = self.settings.val();
        self.data.next = self.word.val().data;
        self.first_byte.next = self.data.val().get_bits::<8>(8);

        self.seen.d.next.fragments = self.raster_enabled.on.val();
        if self.word.val().valid {
            match self.word.val().index.index() {
                6 => {
                    self.seen.d.next.colorlight = self.colorlight_enabled.on.val()
                        && (self.first_byte.val() == self.row.val()
                            || self.first_byte.val() == self.display.val()
                            || self.first_byte.val() == self.brightness.val());
                    self.seen.d.next.discovery = self.colorlight_enabled.on.val()
                        && self.first_byte.val() == self.discovery.val();
                }
                17 => self.seen.d.next.ping = self.data.val() == 0x0800,
                18 => {
                    self.seen.d.next.dhcp =
                        self.dhcp_enabled.on.val() && self.pair.val() == self.dhcp_ports.val();
                    self.seen.d.next.control = self.data.val() == self.control_port.val();
                    self.seen.d.next.raster = self.raster_enabled.on.val()
                        && self.data.val() == self.raster_port.value.val();
                    self.seen.d.next.ddp =
                        self.ddp_enabled.on.val() && self.data.val() == self.ddp_port.value.val();
                    self.seen.d.next.cube = self.cube_enabled.on.val()
                        && self.first_byte.val() == self.cube_port.value.val().get_bits::<8>(8);
                }
                21 => {
                    self.seen.d.next.ddp_query = self.seen.q.val().ddp
                        && (self.first_byte.val() & self.query_mask.val())
                            == self.query_flags.val();
                }
                22 => {
                    self.seen.d.next.control = self.seen.q.val().control
                        && (self.pair.val() >> 8) == self.magic.val()
                        && (self.pair.val() & 0xFF) != self.pixels_command.val();
                }
                _ => {}
            }
        }
        self.claims.next = self.seen.q.val();
    }
}
