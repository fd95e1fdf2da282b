//! What joins the virtual card to the host's network stack.

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::time::Duration;

use anyhow::Result;

use super::role::Ports;
use crate::net::Station;

/// Carries Ethernet frames, without their FCS, to and from the card.
pub(super) trait Cable: Send + Sync {
    /// The frames that have come for the card. Waits up to `patience` for the first.
    fn receive(&self, patience: Duration) -> io::Result<Vec<Vec<u8>>>;

    /// Passes on a frame from the card. As on a real network, it may be lost.
    fn transmit(&self, frame: &[u8]);

    /// Learns where the card now listens.
    fn follow(&self, _card: Station, _ports: Ports) -> Result<()> {
        Ok(())
    }
}

/// Waits up to `patience` for one of `files` to be readable, and says which are.
pub(super) fn readable(files: &[BorrowedFd], patience: Duration) -> io::Result<Vec<bool>> {
    let watch = |file: &BorrowedFd| libc::pollfd {
        fd: file.as_raw_fd(),
        events: libc::POLLIN,
        revents: 0,
    };
    let mut watched: Vec<_> = files.iter().map(watch).collect();
    // SAFETY: the pointer and the length are those of `watched`.
    let count = unsafe {
        libc::poll(
            watched.as_mut_ptr(),
            watched.len() as _,
            patience.as_millis() as _,
        )
    };
    let error = io::Error::last_os_error();
    if count < 0 && error.kind() != io::ErrorKind::Interrupted {
        return Err(error);
    }
    Ok(watched.iter().map(|file| file.revents != 0).collect())
}

/// Calls `read` on a non-blocking file until it runs dry, or a flood has had a fair turn.
pub(super) fn drain(mut read: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    const FAIR_TURN: usize = 4096;
    match (0..FAIR_TURN).try_for_each(|_| read()) {
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(()),
        outcome => outcome,
    }
}
