//! Sends bursts over UDP, each with one system call where the system can cut it up.

use std::{
    io,
    net::{Ipv4Addr, SocketAddrV4, UdpSocket},
    time::Duration,
};

use anyhow::{Context, Result};
use socket2::SockRef;

use super::output::{Burst, Link};

/// Room for a whole picture that waits for a busy port. The system may grant less.
const SEND_BUFFER_BYTES: usize = 1 << 20;
const LONGEST_WAIT: Duration = Duration::from_millis(200);

/// Each card has a socket of its own, so that packets which wait for a dead card crowd out no others.
pub(super) struct Udp {
    socket: UdpSocket,
    first_port: SocketAddrV4,
    /// The packet length that the system is set to cut at, with 0 for none; `None` if it cannot.
    cutting: Option<usize>,
}

impl Udp {
    /// Only a card that is alone `may_wait` for room in the send buffer.
    pub fn open(first_port: SocketAddrV4, may_wait: bool) -> Result<Self> {
        let open = || {
            let socket = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0))?;
            SockRef::from(&socket).set_send_buffer_size(SEND_BUFFER_BYTES)?;
            socket.set_write_timeout(Some(LONGEST_WAIT))?;
            socket.set_nonblocking(!may_wait)?;
            system::report_lost_hosts(&socket);
            io::Result::Ok(socket)
        };
        let socket = open().context("cannot open a UDP socket")?;
        Ok(Self {
            socket,
            first_port,
            cutting: Some(0),
        })
    }

    /// Sends a burst with one call, if the system and the route allow it.
    fn send_whole(&mut self, burst: &Burst, target: SocketAddrV4) -> Option<io::Result<usize>> {
        let cutting = self.cutting?;
        // A lone packet that is no longer than the cut passes as it is.
        let wanted = match burst.packets().len() {
            1 if burst.packet_bytes <= cutting => cutting,
            1 => 0,
            _ => burst.packet_bytes,
        };
        if wanted == cutting || system::cut_at(&self.socket, wanted).is_ok() {
            self.cutting = Some(wanted);
            let sent = self.socket.send_to(&burst.bytes, target);
            if wanted == 0 || !sent.as_ref().is_err_and(system::refuses_cutting) {
                return Some(sent);
            }
        }
        self.cutting = None;
        // This fails only where nothing was ever set.
        let _ = system::cut_at(&self.socket, 0);
        None
    }
}

impl Link for Udp {
    fn send(&mut self, burst: &Burst) -> io::Result<()> {
        let port = self.first_port.port().wrapping_add(burst.port_offset);
        let target = SocketAddrV4::new(*self.first_port.ip(), port);
        match self.send_whole(burst, target) {
            Some(sent) => sent.map(drop),
            None => burst
                .packets()
                .try_for_each(|packet| self.socket.send_to(packet, target).map(drop)),
        }
    }
}

#[cfg(target_os = "linux")]
mod system {
    use std::{io, net::UdpSocket};

    use nix::{
        errno::Errno,
        sys::socket::{setsockopt, sockopt},
    };

    /// Turns UDP segmentation offload on, or off with 0.
    pub fn cut_at(socket: &UdpSocket, packet_bytes: usize) -> io::Result<()> {
        Ok(setsockopt(
            socket,
            sockopt::UdpGsoSegment,
            &(packet_bytes as i32),
        )?)
    }

    /// What a driver without checksum offload, or a route with a small MTU, makes of a burst.
    pub fn refuses_cutting(error: &io::Error) -> bool {
        let code = error.raw_os_error().map(Errno::from_raw);
        matches!(
            code,
            Some(Errno::EIO | Errno::EINVAL | Errno::EMSGSIZE | Errno::EOPNOTSUPP)
        )
    }

    /// Makes a later send fail when nobody answers ARP, which Linux otherwise keeps to itself.
    pub fn report_lost_hosts(socket: &UdpSocket) {
        // Without it, the status polls still notice.
        let _ = setsockopt(socket, sockopt::Ipv4RecvErr, &true);
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::{io, net::UdpSocket};

    pub fn cut_at(_socket: &UdpSocket, _packet_bytes: usize) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn refuses_cutting(_error: &io::Error) -> bool {
        false
    }

    pub fn report_lost_hosts(_socket: &UdpSocket) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_packets_arrive_with_offload_and_without() {
        let sink = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        sink.set_read_timeout(Some(Duration::from_secs(10)))
            .unwrap();
        let target = SocketAddrV4::new(Ipv4Addr::LOCALHOST, sink.local_addr().unwrap().port());
        for cutting in [Some(0), None] {
            let mut udp = Udp {
                cutting,
                ..Udp::open(target, true).unwrap()
            };
            for (bytes, packet_bytes) in [("aabbc", 2), ("d", 1), ("eee", 3)] {
                udp.send(&Burst {
                    bytes: bytes.into(),
                    packet_bytes,
                    port_offset: 0,
                })
                .unwrap();
            }
            for expected in ["aa", "bb", "c", "d", "eee"] {
                let mut packet = [0; 9];
                let length = sink.recv(&mut packet).unwrap();
                assert_eq!(&packet[..length], expected.as_bytes());
            }
        }
    }
}
