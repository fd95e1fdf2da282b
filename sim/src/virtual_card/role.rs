//! Tells pixels from requests, so that the backlog knows what may be skipped or overtaken.

use glow75_protocol::control::{self, Action, Request};
use glow75_protocol::settings::{Settings, table};
use glow75_protocol::{artnet, colorlight, ddp, raster, sacn};

use crate::net::{IP_AT, IP_PAYLOAD_AT, UDP, be16};

/// The UDP ports that carry pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ports {
    pub cube: u16,
    pub raster: u16,
    pub ddp: u16,
}

impl Ports {
    pub fn of(settings: &Settings) -> Self {
        let [cube, raster, ddp] = [table::CUBE_PORT, table::RASTER_PORT, table::DDP_PORT]
            .map(|setting| settings.number(&setting) as u16);
        Self { cube, raster, ddp }
    }
}

/// The port or frame type, and the header bytes that say where a frame's pixels go.
pub(super) type Place = (u16, Vec<u8>);

pub(super) enum Role {
    Pixels {
        place: Place,
        ends_picture: bool,
    },
    /// It shows the universes before it or ends their stream, and so must follow them.
    Trailer,
    /// A request whose effect depends on the pixels before it, or that changes the light.
    Change,
    Other,
}

pub(super) fn role(frame: &[u8], ports: Ports) -> Option<Role> {
    let pixels = |port, place: &[u8], ends_picture| {
        Some(Role::Pixels {
            place: (port, place.to_vec()),
            ends_picture,
        })
    };
    if frame.starts_with(&colorlight::CARD_MAC) {
        return match *frame.get(12)? {
            colorlight::kind::ROW => pixels(0, frame.get(12..19)?, false),
            colorlight::kind::BRIGHTNESS => pixels(0, &frame[12..13], false),
            colorlight::kind::DISPLAY => pixels(0, &frame[12..13], true),
            _ => None,
        };
    }
    if be16(frame, 12)? != 0x0800 || *frame.get(IP_AT + 9)? != UDP {
        return None;
    }
    let fragment = be16(frame, IP_AT + 6)?;
    let is_last = fragment & 0x2000 == 0;
    if fragment & 0x1FFF != 0 {
        return pixels(ports.raster, &frame[IP_AT + 6..IP_AT + 8], is_last);
    }
    let (port, payload) = (
        be16(frame, IP_PAYLOAD_AT + 2)?,
        frame.get(IP_PAYLOAD_AT + 8..)?,
    );
    if let Some(request) = Request::parse(payload).filter(|_| port == control::PORT) {
        let reads = matches!(request.action, Action::ReadSettings | Action::ReadStatus);
        let updates = request.action.code().0 == control::command::UPDATE;
        return (!reads && !updates).then_some(Role::Change);
    }
    if port == sacn::PORT && payload.starts_with(&sacn::MAGIC) {
        sacn_role(payload)
    } else if port == artnet::PORT && payload.starts_with(&artnet::MAGIC) {
        artnet_role(payload)
    } else if port == ports.raster && payload.get(3) == Some(&raster::PIXELS) {
        pixels(port, payload.get(..raster::HEADER_BYTES)?, is_last)
    } else if port == ports.ddp && payload.first()? & ddp::flag::QUERY == 0 {
        pixels(
            port,
            payload.get(3..ddp::HEADER_BYTES)?,
            payload[0] & ddp::flag::PUSH != 0,
        )
    } else if port & 0xFF00 == ports.cube {
        let place: Vec<u8> = payload
            .chunks_exact(4)
            .flat_map(|word| [word[0], word[1] >> 2])
            .collect();
        pixels(port, &place, false)
    } else {
        None
    }
}

fn sacn_role(payload: &[u8]) -> Option<Role> {
    use sacn::{field, option};
    let vectors = (
        u32::from_be_bytes(*payload.get(field::ROOT_VECTOR)?.first_chunk()?),
        u32::from_be_bytes(*payload.get(field::FRAMING_VECTOR)?.first_chunk()?),
    );
    if vectors != sacn::DATA_VECTORS {
        return (vectors == sacn::SYNC_VECTORS).then_some(Role::Trailer);
    }
    let start_code = payload.get(field::START_CODE)?[0];
    let options = payload[field::OPTIONS.start];
    if start_code != 0 || options & option::PREVIEW != 0 {
        return None;
    }
    if options & option::TERMINATED != 0 {
        return Some(Role::Trailer);
    }
    // A picture of another priority may not replace this one on the card, so it must not here.
    let place = [field::UNIVERSE, field::VALUE_COUNT, field::PRIORITY].map(|field| &payload[field]);
    Some(Role::Pixels {
        place: (sacn::PORT, place.concat()),
        ends_picture: false,
    })
}

fn artnet_role(payload: &[u8]) -> Option<Role> {
    use artnet::{field, opcode};
    match u16::from_le_bytes(*payload.get(field::OPCODE)?.first_chunk()?) {
        opcode::SYNC => Some(Role::Trailer),
        opcode::DMX => {
            let place = payload.get(field::UNIVERSE.start..field::CHANNEL_COUNT.end)?;
            Some(Role::Pixels {
                place: (artnet::PORT, place.to_vec()),
                ends_picture: false,
            })
        }
        _ => None,
    }
}
