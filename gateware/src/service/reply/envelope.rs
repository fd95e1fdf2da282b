//! The headers around a body. They are written last, when its length and its sum are known.

use glow75_protocol::artnet;

use super::facts::Fact;
use super::lighting::{IGMP_CHECKSUM, group};
use super::program::Program;
use crate::net::layout::*;
use crate::service::art_poll::index::{POLLER_IP, POLLER_MAC};
use crate::service::dhcp::wire::{CLIENT_PORT, SERVER_PORT};

pub const BROADCAST_MAC: [u8; 6] = [0xFF; 6];
const IPV4: [u8; 2] = [0x08, 0x00];
const ICMP: u8 = 1;
const IGMP: u8 = 2;
const UDP: u8 = 17;
const DONT_FRAGMENT: u8 = 0x40;
const TIME_TO_LIVE: u8 = 64;
const ROUTER_ALERT: [u8; 4] = [0x94, 0x04, 0, 0];
/// The MAC addresses of 239.255.0.0/16 start so.
const GROUP_MAC: [u8; 4] = [0x01, 0x00, 0x5E, 0x7F];

/// The source and the destination of a packet.
#[derive(Clone, Copy)]
pub enum Route {
    /// From the card's address to whoever asked.
    Back,
    /// From the address that was asked, which the request may have changed.
    BackFromAsked,
    /// From the card's address to everyone.
    Broadcast,
    /// From 0.0.0.0 to everyone, which a host on any subnet accepts.
    Anonymous,
    /// From the card's address to the sender of the poll that is being answered.
    ToPoller,
    /// From the card's address to the group that is being reported.
    ToGroup,
}

impl Route {
    fn addresses(self, program: Program) -> Program {
        let program = program.seek(SOURCE_IP);
        match self {
            Route::Back => program.fact(Fact::Ip).request(SOURCE_IP, 4),
            Route::BackFromAsked => program.request(DESTINATION_IP, 4).request(SOURCE_IP, 4),
            Route::Broadcast => program.fact(Fact::Ip).bytes(&[0xFF; 4]),
            Route::Anonymous => program.bytes(&[0; 4]).bytes(&[0xFF; 4]),
            Route::ToPoller => program.fact(Fact::Ip).of_poll(POLLER_IP),
            Route::ToGroup => group(program.fact(Fact::Ip)),
        }
    }

    fn destination_mac(self, program: Program) -> Program {
        match self {
            Route::Back | Route::BackFromAsked => program.request(SOURCE_MAC, 6),
            Route::Broadcast | Route::Anonymous => program.bytes(&BROADCAST_MAC),
            Route::ToPoller => program.of_poll(POLLER_MAC),
            Route::ToGroup => program.bytes(&GROUP_MAC).fact(Fact::GroupUniverse),
        }
    }
}

/// For a body that is a whole frame.
pub fn no_envelope() -> Program {
    Program::default()
}

pub fn icmp() -> Program {
    ip(
        Program::default().checksum_at(ICMP_CHECKSUM),
        Route::Back,
        ICMP,
    )
}

pub fn igmp() -> Program {
    let message = Program::default().checksum_at(IGMP_CHECKSUM);
    ip(message, Route::ToGroup, IGMP)
}

/// To the port that the request came from.
pub fn udp_reply(route: Route) -> Program {
    let ports = Program::starting_at(SOURCE_PORT)
        .request(DESTINATION_PORT, 2)
        .request(SOURCE_PORT, 2);
    udp(ports, route)
}

pub fn udp_to_dhcp_servers(route: Route) -> Program {
    let ports = Program::starting_at(SOURCE_PORT)
        .bytes(&CLIENT_PORT.to_be_bytes())
        .bytes(&SERVER_PORT.to_be_bytes());
    udp(ports, route)
}

/// Between Art-Net's ports, wherever the poll came from.
pub fn udp_to_poller() -> Program {
    let port = artnet::PORT.to_be_bytes();
    let ports = Program::starting_at(SOURCE_PORT).bytes(&port).bytes(&port);
    udp(ports, Route::ToPoller)
}

fn udp(ports: Program, route: Route) -> Program {
    let header = ports.length_from(TRANSPORT);
    // The pseudo-header joins the sum by being written, in places that get their own bytes later.
    let pseudo_header = route
        .addresses(header)
        .seek(IP_TIME_TO_LIVE)
        .bytes(&[0, UDP])
        .length_from(TRANSPORT);
    ip(pseudo_header.nonzero_checksum_at(UDP_CHECKSUM), route, UDP)
}

fn ip(transport: Program, route: Route, protocol: u8) -> Program {
    let (time_to_live, options) = match protocol {
        IGMP => (1, &ROUTER_ALERT[..]),
        _ => (TIME_TO_LIVE, &[][..]),
    };
    let header = transport
        .seek(IP_HEADER)
        .bytes(&[0x45 + options.len() as u8 / 4, 0])
        .length_from(IP_HEADER)
        .bytes(&[0, 0, DONT_FRAGMENT, 0, time_to_live, protocol]);
    let packet = route
        .addresses(header)
        .bytes(options)
        .checksum_at(IP_CHECKSUM);
    route
        .destination_mac(packet.seek(0))
        .fact(Fact::Mac)
        .bytes(&IPV4)
}
