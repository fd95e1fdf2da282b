//! All that the card says. An answer is a line of the table here, and a function for its body.

use glow75_protocol::control::{Counter, VERSION, field, status_field};
use glow75_protocol::settings::table::{self, CANVAS_HEIGHT, CANVAS_WIDTH, NAME};
use glow75_protocol::{Board, Profile, colorlight, ddp, raster};
use rust_hdl::prelude::*;

use super::envelope::{
    BROADCAST_MAC, Route, icmp, igmp, no_envelope, udp_reply, udp_to_dhcp_servers, udp_to_poller,
};
use super::facts::Fact;
use super::lighting::{card_name, default_name, igmp_report, poll_reply};
use super::{dhcp, program::Program};
use crate::net::layout::*;

/// Declares [`Answer`], with each one's body and envelope.
macro_rules! answers {
    (|$board:ident, $profile:ident| $($name:ident: $body:expr, $envelope:expr;)*) => {
        listed_state! { Answer: $($name),* }

        impl Answer {
            pub(super) fn body(self, $board: Board, $profile: Profile) -> Program {
                match self { $(Answer::$name => $body,)* }
            }

            pub(super) fn envelope(self) -> Program {
                match self { $(Answer::$name => $envelope,)* }
            }
        }
    };
}

answers! { |board, profile|
    Silence:      Program::default(),                               no_envelope();
    Arp:          arp().close(),                                    no_envelope();
    Announcement: announcement().close(),                           no_envelope();
    Echo:         echo().close(),                                   icmp();
    Settings:     settings(control(board, profile)).close(),        udp_reply(Route::BackFromAsked);
    Status:       status(control(board, profile), profile).close(), udp_reply(Route::BackFromAsked);
    Reset:        control(board, profile).close(),                  udp_reply(Route::BackFromAsked);
    Update:       update(control(board, profile)).close(),          udp_reply(Route::BackFromAsked);
    FlashPage:    update(control(board, profile)).flash_page().close(), udp_reply(Route::BackFromAsked);
    DdpStatus:    ddp(ddp_status),                                  udp_reply(Route::Back);
    DdpConfig:    ddp(ddp_config),                                  udp_reply(Route::Back);
    DdpEmpty:     ddp(|nothing| nothing),                           udp_reply(Route::Back);
    Discovery:    discovery().close(),                              no_envelope();
    DhcpDiscover: dhcp::discover().close(),                         udp_to_dhcp_servers(Route::Anonymous);
    DhcpRequest:  dhcp::request().close(),                          udp_to_dhcp_servers(Route::Anonymous);
    DhcpReboot:   dhcp::reboot().close(),                           udp_to_dhcp_servers(Route::Anonymous);
    DhcpRenew:    dhcp::renew().close(),                            udp_to_dhcp_servers(Route::Broadcast);
    IgmpReport:   igmp_report().close(),                            igmp();
    PollReply:    poll_reply(card_name).close(),                    udp_to_poller();
    NamelessPollReply: poll_reply(default_name).close(),            udp_to_poller();
}

/// Major, minor and patch.
pub(super) fn gateware_version() -> [u8; 3] {
    let numbers = [
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ];
    numbers.map(|number| number.parse().expect("a version's numbers fit a byte"))
}

fn arp() -> Program {
    let ethernet_and_ipv4_reply = [0x08, 0x06, 0, 1, 0x08, 0x00, 6, 4, 0, 2];
    Program::starting_at(0)
        .request(ARP_SENDER, 6)
        .fact(Fact::Mac)
        .bytes(&ethernet_and_ipv4_reply)
        .fact(Fact::Mac)
        .request(ARP_TARGET_IP, 4)
        .request(ARP_SENDER, 10)
        .zeros_to(SHORTEST_FRAME)
}

/// A request for the card's own address, from which every host updates its cache.
fn announcement() -> Program {
    let ethernet_and_ipv4_request = [0x08, 0x06, 0, 1, 0x08, 0x00, 6, 4, 0, 1];
    Program::starting_at(0)
        .bytes(&BROADCAST_MAC)
        .fact(Fact::Mac)
        .bytes(&ethernet_and_ipv4_request)
        .fact(Fact::Mac)
        .fact(Fact::Ip)
        .zeros_to(ARP_TARGET_IP)
        .fact(Fact::Ip)
        .zeros_to(SHORTEST_FRAME)
}

fn echo() -> Program {
    Program::starting_at(TRANSPORT)
        .zeros_to(SHORTEST_FRAME)
        .seek(ICMP_ECHO)
        .rest_of_request(ICMP_ECHO)
}

/// All of the reply to a reset, and the start of the others.
fn control(board: Board, profile: Profile) -> Program {
    Program::starting_at(PAYLOAD)
        .bytes(&raster::MAGIC)
        .request(PAYLOAD + field::COMMAND, 1)
        .bytes(&[VERSION])
        .fact(Fact::Outcome)
        .request(PAYLOAD + field::ID.start, field::ID.len())
        .fact(Fact::Mac)
        .fact(Fact::Detail)
        .bytes(&[profile as u8, board as u8])
}

fn settings(header: Program) -> Program {
    header.settings(0..table::WORDS)
}

fn update(header: Program) -> Program {
    header.fact(Fact::Build).fact(Fact::FlashWrites)
}

fn status(header: Program, profile: Profile) -> Program {
    let port_pixels = u16::try_from(profile.port_pixels()).expect("a port's pixels fit the status");
    let state = header
        .bytes(&gateware_version())
        .fact(Fact::Link)
        .fact(Fact::Screen)
        .fact(Fact::Flash)
        .fact(Fact::Flags);
    state.with_counters_held(|program| {
        program
            .fact(Fact::Waiting)
            .fact(Fact::Ip)
            .fact(Fact::Netmask)
            .fact(Fact::Uptime)
            .fact(Fact::PictureRate)
            .fact(Fact::RefreshRate)
            .fact(Fact::CycleRate)
            .zeros_to(PAYLOAD + field::BODY + status_field::PORT_PIXELS.start)
            .bytes(&port_pixels.to_be_bytes())
            .fact(Fact::Load)
            .fact(Fact::FailingLines)
            .fact(Fact::Jacks)
            .settings(NAME.words())
            .counters(Counter::ALL)
    })
}

/// A DDP reply to the id that was asked, around whatever `data` writes.
fn ddp(data: impl FnOnce(Program) -> Program) -> Program {
    let flags = ddp::flag::VERSION_1 | ddp::flag::REPLY | ddp::flag::PUSH;
    let data_offset = PAYLOAD + ddp::HEADER_BYTES;
    data(Program::starting_at(data_offset).padded())
        .close()
        .seek(PAYLOAD)
        .bytes(&[flags, 0, 0])
        .request(DDP_ID, 1)
        .zeros_to(DDP_LENGTH)
        .length_from(data_offset)
}

fn ddp_status(program: Program) -> Program {
    program.text(r#"{"status":{"man":"glow75","mod":"5A-75B","ver":"1.0"}}"#)
}

fn ddp_config(program: Program) -> Program {
    program
        .text(r#"{"config":{"ip":""#)
        .dotted(Fact::Ip)
        .text(r#"","nm":""#)
        .dotted(Fact::Netmask)
        .text(r#"","gw":""#)
        .dotted(Fact::Gateway)
        .text(r#"","ports":[{"port":0,"ts":0,"l":"#)
        .decimal(Fact::Pixels)
        .text(r#","ss":0}]}}"#)
}

/// A stock card's answer, as far as senders read it.
fn discovery() -> Program {
    // From major 13 up, FPP would send every display frame twice.
    let firmware = [10, 0];
    Program::starting_at(0)
        .bytes(&BROADCAST_MAC)
        .bytes(&colorlight::CARD_MAC)
        .bytes(&[colorlight::kind::DISCOVERY_REPLY, 0x05, 0x04])
        .bytes(&firmware)
        .zeros_to(34)
        .settings(CANVAS_WIDTH.words())
        .settings(CANVAS_HEIGHT.words())
        .zeros_to(51)
        .with_counters_held(|program| program.counters(&[Counter::Received]))
        .zeros_to(59)
        .low_bytes(Fact::Uptime, 4)
        .zeros_to(98)
        .request(DISCOVERY_INDEX, 1)
        .zeros_to(1070)
}
