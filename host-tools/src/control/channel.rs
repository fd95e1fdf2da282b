//! Carries control requests and replies, to one address or by broadcast.

use std::{
    collections::BTreeMap,
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind},
    net::{IpAddr, Ipv4Addr, SocketAddrV4, UdpSocket},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use glow75_protocol::control::{Action, BadReply, PORT, Reply, Request};
use socket2::{Domain, Socket, Type};

use super::Report;
use crate::names;

/// Which cards a request goes to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// Whichever have this address.
    Address(Ipv4Addr),
    /// All on the network of this interface, by broadcast and whatever their subnet.
    Interface(String),
    /// All on every network of this host.
    Everywhere,
}

pub(crate) struct Channel {
    socket: UdpSocket,
    /// One on each interface, since a broadcast leaves by one only. They share `socket`'s port.
    broadcasters: Vec<UdpSocket>,
}

impl Channel {
    pub fn unicast() -> Result<Self> {
        let socket =
            UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0)).context("cannot open a UDP socket")?;
        Ok(Self {
            socket,
            broadcasters: Vec::new(),
        })
    }

    pub fn open(reach: &Reach) -> Result<Self> {
        let own_addresses = match reach {
            Reach::Address(_) => return Self::unicast(),
            Reach::Interface(name) => own_addresses(Some(name))?,
            Reach::Everywhere => own_addresses(None)?,
        };
        let socket = shared_socket(Ipv4Addr::UNSPECIFIED, 0).context("cannot open a UDP socket")?;
        let port = socket.local_addr()?.port();
        let broadcasters = own_addresses
            .into_iter()
            .flat_map(|ip| shared_socket(ip, port))
            .collect();
        Ok(Self {
            socket,
            broadcasters,
        })
    }

    pub fn send_to(&self, request: &[u8], ip: Ipv4Addr) -> io::Result<()> {
        self.socket.send_to(request, (ip, PORT)).map(drop)
    }

    /// Succeeds if the request has left by any interface.
    pub fn send(&self, request: &[u8], reach: &Reach) -> io::Result<()> {
        if let Reach::Address(ip) = reach {
            return self.send_to(request, *ip);
        }
        let send = |socket: &UdpSocket| {
            socket
                .send_to(request, (Ipv4Addr::BROADCAST, PORT))
                .map(drop)
        };
        self.broadcasters
            .iter()
            .map(send)
            .fold(Err(ErrorKind::NetworkDown.into()), Result::or)
    }

    /// The next reply before `deadline`, or what is wrong with it.
    pub fn receive(&self, deadline: Instant) -> Option<Result<Reply, BadReply>> {
        let mut packet = [0; Reply::MAX_BYTES + 1];
        loop {
            let left = deadline.checked_duration_since(Instant::now())?;
            self.socket.set_read_timeout(Some(left)).ok()?;
            // Windows reports here that an earlier request met a closed port.
            let Ok(length) = self.socket.recv(&mut packet) else {
                continue;
            };
            match Reply::parse(&packet[..length]) {
                Err(BadReply::NotAReply) => {}
                reply => return Some(reply),
            }
        }
    }
}

fn shared_socket(ip: Ipv4Addr, port: u16) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    socket.set_reuse_address(true)?;
    socket.set_broadcast(true)?;
    socket.bind(&SocketAddrV4::new(ip, port).into())?;
    Ok(socket.into())
}

/// This host's addresses on one interface, or on all that can broadcast.
fn own_addresses(interface: Option<&str>) -> Result<Vec<Ipv4Addr>> {
    let all = if_addrs::get_if_addrs().context("cannot list the network interfaces")?;
    let usable = all.iter().filter_map(|found| match found.ip() {
        IpAddr::V4(ip) if !ip.is_loopback() => Some((&*found.name, ip)),
        _ => None,
    });
    let usable: BTreeMap<&str, Ipv4Addr> = usable.collect();
    ensure!(
        !usable.is_empty(),
        "no network interface has an IPv4 address\nGive the one that the card hangs on an address, in any subnet."
    );
    match interface {
        None => Ok(usable.into_values().collect()),
        Some(name) => {
            let unknown = || names::unknown("IPv4 interface", name, usable.keys());
            Ok(vec![*usable.get(name).ok_or_else(unknown)?])
        }
    }
}

/// An id that no other request, of this program or another, is likely to have. Zero means none.
pub(crate) fn new_id() -> u32 {
    (RandomState::new().hash_one(()) as u32).max(1)
}

/// The cards that answer within `time`, in the order of their MAC addresses.
pub fn discover(reach: &Reach, time: Duration) -> Result<Vec<Report>> {
    const ROUNDS: u32 = 4;
    let channel = Channel::open(reach)?;
    let request = Request::new(new_id(), Action::ReadStatus);
    let mut cards = BTreeMap::new();
    let mut unreadable = None;
    for _ in 0..ROUNDS {
        channel
            .send(&request.emit(), reach)
            .context("cannot send the discovery request")?;
        let deadline = Instant::now() + time / ROUNDS;
        while let Some(reply) = channel.receive(deadline) {
            match reply {
                Ok(reply) if reply.id == request.id => {
                    cards.extend(Report::of(reply).map(|card| (card.mac, card)))
                }
                Ok(_) => {}
                Err(error) => unreadable = Some(error),
            }
        }
    }
    if let Some(error) = unreadable {
        log::warn!("a card is left out: {error}");
    }
    Ok(cards.into_values().collect())
}
