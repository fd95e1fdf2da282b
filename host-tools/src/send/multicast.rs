//! Sends each sACN packet to its universe's group, on the network that leads to the card.

use std::{
    io,
    net::{Ipv4Addr, UdpSocket},
};

use anyhow::{Context, Result, ensure};
use glow75_protocol::sacn;
use socket2::SockRef;

use super::{
    link::{self, Burst, Link},
    output::Output,
    udp,
};
use crate::network::route::Route;

/// Enough for a venue whose routers are set to pass multicast on.
const HOPS: u32 = 8;

pub(super) struct Multicast {
    socket: UdpSocket,
    card: Ipv4Addr,
    /// The socket has been told its interface, and has not failed since.
    is_aimed: bool,
}

impl Multicast {
    pub fn open(card: Ipv4Addr) -> Result<Self> {
        let socket = udp::open_socket()?;
        socket
            .set_multicast_ttl_v4(HOPS)
            .context("cannot send multicast")?;
        Ok(Self {
            socket,
            card,
            is_aimed: false,
        })
    }
}

impl Link for Multicast {
    fn send(&mut self, burst: &Burst) -> io::Result<()> {
        // Left to itself, the system takes the default route, which is seldom the lights' network.
        if !self.is_aimed {
            SockRef::from(&self.socket).set_multicast_if_v4(&Route::to(self.card)?.source)?;
        }
        let sent = burst.packets().try_for_each(|packet| {
            let group = sacn::group_for(packet).ok_or(io::ErrorKind::InvalidData)?;
            self.socket.send_to(packet, (group, burst.port)).map(drop)
        });
        self.is_aimed = sent.is_ok();
        sent
    }

    fn queued_bytes(&self) -> usize {
        link::queued_bytes(&SockRef::from(&self.socket))
    }
}

/// Refuses sACN cards that share a universe which goes by multicast, and so would reach both.
pub(super) fn check_apart(outputs: &[Output]) -> Result<()> {
    let sacn_card = |output: &Output| {
        let stream = &output.health.stream;
        let patching = stream
            .format
            .patching()
            .filter(|patching| patching.is_sacn())?;
        Some((stream.name.clone(), patching.is_multicast(), output.span()?))
    };
    let cards: Vec<_> = outputs.iter().filter_map(sacn_card).collect();
    for (n, (name, is_multicast, span)) in cards.iter().enumerate() {
        for (other_name, other_is_multicast, other) in &cards[..n] {
            ensure!(
                !(*is_multicast || *other_is_multicast) || !span.overlaps(*other),
                "{other_name} has {other} and {name} has {span}, and by multicast each would get the other's\n\
                 Give each card universes of its own: with its sacn.universe, or with `universe` in the layout."
            );
        }
    }
    Ok(())
}
