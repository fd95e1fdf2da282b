//! UDP sockets on a loopback address, standing in for the card's own ports.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::os::fd::AsFd;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use glow75_protocol::{artnet, control};
use socket2::{Domain, Socket, Type};

use super::cable::{Cable, drain, readable};
use super::role::Ports;
use crate::net::{Datagram, Station};

const SENDER_MAC: [u8; 6] = [0x02, 0, 0, 0, 0, 0x7F];
const RECEIVE_BUFFER_BYTES: usize = 8 << 20;

pub(super) struct Loopback {
    address: Ipv4Addr,
    state: Mutex<State>,
}

struct State {
    card: Station,
    sockets: BTreeMap<u16, Arc<UdpSocket>>,
    /// By their port, since the card may address a reply to everyone.
    senders: HashMap<u16, SocketAddr>,
    last_id: u16,
}

impl State {
    /// An ArtPollReply goes to Art-Net's port, whichever the poll has come from.
    fn recipient_of(&self, reply: &Datagram) -> Option<SocketAddr> {
        match reply.to.ip.is_loopback() {
            true => Some((reply.to.ip, reply.to_port).into()),
            false => self.senders.get(&reply.to_port).copied(),
        }
    }
}

impl Loopback {
    pub fn new(address: Ipv4Addr) -> Result<Self> {
        ensure!(
            address.is_loopback(),
            "{address} is not a loopback address: use one in 127.0.0.0/8, or a TAP device"
        );
        let (sockets, senders) = Default::default();
        let state = State {
            card: Station::BROADCAST,
            sockets,
            senders,
            last_id: 0,
        };
        Ok(Self {
            address,
            state: Mutex::new(state),
        })
    }

    fn bind(&self, port: u16) -> io::Result<UdpSocket> {
        let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
        // Art-Net's senders listen on its port too, on every address of this host.
        socket.set_reuse_address(port == artnet::PORT)?;
        socket.bind(&SocketAddr::from((self.address, port)).into())?;
        socket.set_nonblocking(true)?;
        socket.set_recv_buffer_size(RECEIVE_BUFFER_BYTES)?;
        Ok(socket.into())
    }

    fn read(&self, port: u16, socket: &UdpSocket, frames: &mut Vec<Vec<u8>>) -> io::Result<()> {
        let mut buffer = [0; u16::MAX as usize];
        drain(|| {
            let (length, SocketAddr::V4(sender)) = socket.recv_from(&mut buffer)? else {
                return Ok(());
            };
            let mut state = self.state.lock().unwrap();
            state.senders.insert(sender.port(), sender.into());
            state.last_id = state.last_id.wrapping_add(1);
            let datagram = Datagram {
                from: Station {
                    mac: SENDER_MAC,
                    ip: *sender.ip(),
                },
                from_port: sender.port(),
                to: state.card,
                to_port: port,
                payload: buffer[..length].to_vec(),
            };
            frames.extend(datagram.frames(state.last_id));
            Ok(())
        })
    }
}

impl Cable for Loopback {
    fn receive(&self, patience: Duration) -> io::Result<Vec<Vec<u8>>> {
        let mut sockets = self.state.lock().unwrap().sockets.clone();
        readable(
            &sockets.values().map(AsFd::as_fd).collect::<Vec<_>>(),
            patience,
        )?;

        // Reading requests first and passing them on last keeps each behind the pixels before it.
        let (mut frames, mut requests) = (Vec::new(), Vec::new());
        if let Some(socket) = sockets.remove(&control::PORT) {
            self.read(control::PORT, &socket, &mut requests)?;
        }
        let files: Vec<_> = sockets.values().map(AsFd::as_fd).collect();
        for ((&port, socket), ready) in sockets.iter().zip(readable(&files, Duration::ZERO)?) {
            if ready {
                self.read(port, socket, &mut frames)?;
            }
        }
        frames.append(&mut requests);
        Ok(frames)
    }

    fn transmit(&self, frame: &[u8]) {
        let state = self.state.lock().unwrap();
        if let Some(reply) = Datagram::parse(frame)
            && let Some(socket) = state.sockets.get(&reply.from_port)
            && let Some(sender) = state.recipient_of(&reply)
        {
            socket.send_to(&reply.payload, sender).ok();
        }
    }

    fn follow(&self, card: Station, ports: Ports) -> Result<()> {
        let mut state = self.state.lock().unwrap();
        state.card = card;
        let cube_ports = ports.cube..=ports.cube | 0xFF;
        let wanted: Vec<u16> = [control::PORT, artnet::PORT, ports.raster, ports.ddp]
            .into_iter()
            .chain(cube_ports)
            .collect();
        state.sockets.retain(|port, _| wanted.contains(port));
        for port in wanted {
            if let std::collections::btree_map::Entry::Vacant(vacancy) = state.sockets.entry(port) {
                let socket = self.bind(port).with_context(|| {
                    let address = self.address;
                    format!("cannot listen on {address}:{port}; try another address in 127.0.0.0/8")
                })?;
                vacancy.insert(Arc::new(socket));
            }
        }
        Ok(())
    }
}
