//! The bodies of what the card says for sACN and Art-Net.

use glow75_protocol::settings::table::NAME;
use glow75_protocol::{artnet, sacn};

use super::answers::gateware_version;
use super::facts::Fact;
use super::program::Program;
use crate::net::layout::{PAYLOAD, TRANSPORT};
use crate::service::art_poll::index;

/// A report has the IP option that alerts routers.
pub const IGMP_MESSAGE: usize = TRANSPORT + 4;
pub const IGMP_CHECKSUM: usize = IGMP_MESSAGE + 2;

/// The sACN group that is being reported.
pub fn group(program: Program) -> Program {
    program
        .bytes(&sacn::group(0).octets()[..2])
        .fact(Fact::GroupUniverse)
}

pub fn igmp_report() -> Program {
    let version_2_report = [0x16, 0, 0, 0];
    let message = Program::starting_at(IGMP_MESSAGE).padded();
    group(message.bytes(&version_2_report))
}

/// The card's name, or as much of it as fits.
pub fn card_name(program: Program, room: usize) -> Program {
    program.text_setting(&NAME, room)
}

pub fn default_name(program: Program, _room: usize) -> Program {
    program.text("glow75")
}

/// An ArtPollReply for one universe. `name` writes at most so many bytes.
pub fn poll_reply(name: fn(Program, usize) -> Program) -> Program {
    let unknown_maker = [0x00, 0xFF];
    let lights_normal_and_set_by_network = 0xE0;
    let prototype_in_estas_list = [0xF0, 0x7F];
    let (one_port, output, in_use) = ([0, 1], 0x80, 0x80);
    let node = Program::starting_at(PAYLOAD)
        .bytes(&artnet::MAGIC)
        .bytes(&artnet::opcode::POLL_REPLY.to_le_bytes())
        .fact(Fact::Ip)
        .bytes(&artnet::PORT.to_le_bytes())
        .bytes(&gateware_version()[..2])
        .of_poll(index::NET_AND_SUB_NET)
        .bytes(&unknown_maker)
        .bytes(&[0, lights_normal_and_set_by_network])
        .bytes(&prototype_in_estas_list);
    let short_named = name(node, 17).zeros_to(PAYLOAD + 44);
    name(short_named, 63)
        .zeros_to(PAYLOAD + 172)
        .bytes(&one_port)
        .bytes(&[output])
        .zeros_to(PAYLOAD + 182)
        .bytes(&[in_use])
        .zeros_to(PAYLOAD + 190)
        .of_poll(index::UNIVERSE)
        .zeros_to(PAYLOAD + 201)
        .fact(Fact::Mac)
        .fact(Fact::Ip)
        .of_poll(index::BIND_INDEX_AND_STATUS)
        .zeros_to(PAYLOAD + 239)
}
