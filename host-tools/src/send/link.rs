//! The way that packets take to one card, and what the system's errors on it mean.

use std::io::{self, ErrorKind};

pub(super) use system::queued_bytes;

/// Ethernet, IP and UDP headers, checksum, preamble and gap.
pub(super) const PACKET_OVERHEAD_BYTES: usize = 66;
const MAX_PAYLOAD_BYTES: usize = 1472;

/// Packets end to end, all of `packet_bytes` but the last, which may be shorter.
#[derive(Default)]
pub(super) struct Burst {
    pub bytes: Vec<u8>,
    pub packet_bytes: usize,
    /// The UDP port, if the protocol has one.
    pub port: u16,
}

impl Burst {
    pub fn packets(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.bytes.chunks(self.packet_bytes)
    }

    pub fn wire_bytes(&self) -> usize {
        let frames = self
            .packets()
            .len()
            .max(self.bytes.len().div_ceil(MAX_PAYLOAD_BYTES));
        self.bytes.len() + frames * PACKET_OVERHEAD_BYTES
    }
}

/// The way to one card.
pub(super) trait Link: Send {
    fn send(&mut self, burst: &Burst) -> io::Result<()>;

    fn follow_mtu(&mut self, _mtu: usize) {}

    /// Whether a socket that is full takes nothing of a burst, rather than its first packets.
    fn sends_bursts_whole(&self) -> bool {
        false
    }

    /// What was sent and has not left this host yet, as far as the system tells.
    fn queued_bytes(&self) -> usize {
        0
    }
}

/// Whether a packet is over the route's MTU. Older kernels call that invalid.
pub(super) fn is_too_long(error: &io::Error) -> bool {
    error.raw_os_error() == Some(system::EMSGSIZE) || error.kind() == ErrorKind::InvalidInput
}

/// Adds the next step to an error whose own words would not suggest it.
pub(super) fn explain(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::ConnectionRefused => io::Error::other(format!(
            "{error}\nNothing listens on that port. Check the address, and that the receiver has this protocol on."
        )),
        _ => error,
    }
}

/// Whether a queue on this host is full, be it the socket's or the interface's.
pub(super) fn is_full(error: &io::Error) -> bool {
    error.raw_os_error() == Some(system::ENOBUFS)
        || matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}

#[cfg(target_os = "linux")]
mod system {
    use std::os::fd::AsRawFd;

    use nix::libc;
    pub use nix::libc::{EMSGSIZE, ENOBUFS};
    use socket2::Socket;

    /// What a socket has sent that has not left this host yet.
    pub fn queued_bytes(socket: &Socket) -> usize {
        let mut bytes: libc::c_int = 0;
        // SAFETY: the socket is open, and this request writes one int, or on failure nothing.
        unsafe { libc::ioctl(socket.as_raw_fd(), libc::TIOCOUTQ, &raw mut bytes) };
        bytes.try_into().unwrap_or(0)
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use socket2::Socket;

    pub const EMSGSIZE: i32 = if cfg!(windows) { 10040 } else { 40 };
    pub const ENOBUFS: i32 = if cfg!(windows) { 10055 } else { 55 };

    pub fn queued_bytes(_socket: &Socket) -> usize {
        0
    }
}
