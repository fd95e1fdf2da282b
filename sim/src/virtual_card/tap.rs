//! A Linux TAP device, through which the kernel's own frames reach the card.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::OpenOptionsExt;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::cable::{Cable, drain, readable};

pub(super) struct Tap(File);

impl Tap {
    /// Attaches to the device, creating it if need be.
    pub fn open(name: &str) -> Result<Self> {
        ensure!(
            (1..libc::IFNAMSIZ).contains(&name.len()),
            "`{name}` cannot name a network device: use 1 to 15 characters"
        );
        Self::attach(name).with_context(|| {
            format!(
                "cannot attach to the TAP device {name}; run in a namespace (`unshare -rn`), \
                 or make it first with `sudo ip tuntap add {name} mode tap user $USER`"
            )
        })
    }

    fn attach(name: &str) -> io::Result<Self> {
        let mut options = File::options();
        let file = options
            .read(true)
            .write(true)
            .custom_flags(libc::O_NONBLOCK)
            .open("/dev/net/tun")?;
        // SAFETY: `ifreq` is plain data, for which zeros are valid.
        let mut request: libc::ifreq = unsafe { std::mem::zeroed() };
        for (place, byte) in request.ifr_name.iter_mut().zip(name.bytes()) {
            *place = byte as libc::c_char;
        }
        request.ifr_ifru.ifru_flags = (libc::IFF_TAP | libc::IFF_NO_PI) as libc::c_short;
        // SAFETY: TUNSETIFF takes a pointer to an `ifreq`, which outlives the call.
        if unsafe { libc::ioctl(file.as_raw_fd(), libc::TUNSETIFF, &mut request) } < 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(Self(file))
    }
}

impl Cable for Tap {
    fn receive(&self, patience: Duration) -> io::Result<Vec<Vec<u8>>> {
        readable(&[self.0.as_fd()], patience)?;
        let (mut frames, mut buffer) = (Vec::new(), [0; u16::MAX as usize]);
        drain(|| {
            (&self.0)
                .read(&mut buffer)
                .map(|length| frames.push(buffer[..length].to_vec()))
        })?;
        Ok(frames)
    }

    fn transmit(&self, frame: &[u8]) {
        (&self.0).write_all(frame).ok();
    }
}
