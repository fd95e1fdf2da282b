//! Loopback stand-ins for DDP cards, which count the pictures that arrive whole.

use std::{
    fmt::Write,
    net::{Ipv4Addr, UdpSocket},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::Duration,
};

use anyhow::Result;
use glow75::{Layout, Size};
use socket2::SockRef;

pub struct Sinks {
    sockets: Vec<UdpSocket>,
    card: Size,
}

impl Sinks {
    pub fn new(count: usize, card: Size) -> Result<Self> {
        let open = |_| {
            let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
            SockRef::from(&socket).set_recv_buffer_size(4 << 20)?;
            socket.set_nonblocking(true)?;
            Ok(socket)
        };
        Ok(Self {
            sockets: (0..count).map(open).collect::<Result<_>>()?,
            card,
        })
    }

    pub fn first_port(&self) -> Result<u16> {
        Ok(self.sockets[0].local_addr()?.port())
    }

    /// The sinks in reading order on a canvas.
    pub fn layout(&self, canvas: Size, link_mbit: u32) -> Result<Layout> {
        let Size { width, height } = self.card;
        let across = canvas.width / width;
        let mut text = format!(
            "version = 1\n[canvas]\nwidth = {}\nheight = {}\n",
            canvas.width, canvas.height
        );
        for (n, socket) in self.sockets.iter().enumerate() {
            let (x, y) = (n % across * width, n / across * height);
            writeln!(
                text,
                "[[card]]\naddress = '{}'\nx = {x}\ny = {y}",
                socket.local_addr()?
            )?;
            writeln!(
                text,
                "width = {width}\nheight = {height}\nlink_mbit = {link_mbit}"
            )?;
        }
        Layout::from_toml(&text)
    }

    /// Receives on another thread while `send` runs. Returns its result and the whole pictures.
    pub fn while_receiving<T>(&self, send: impl FnOnce() -> Result<T>) -> Result<(T, usize)> {
        let is_done = AtomicBool::new(false);
        thread::scope(|scope| {
            let receiver = scope.spawn(|| self.receive(&is_done));
            let outcome = send();
            is_done.store(true, Relaxed);
            Ok((
                outcome?,
                receiver.join().expect("the receiver does not panic"),
            ))
        })
    }

    fn receive(&self, is_done: &AtomicBool) -> usize {
        let (mut bytes_since_push, mut pictures) = (vec![0; self.sockets.len()], 0);
        let mut packet = [0; 1500];
        loop {
            let (is_last_round, mut is_idle) = (is_done.load(Relaxed), true);
            for (socket, bytes) in self.sockets.iter().zip(&mut bytes_since_push) {
                while let Ok(length) = socket.recv(&mut packet) {
                    is_idle = false;
                    *bytes += length - 10;
                    if packet[0] & 1 == 1 {
                        pictures += usize::from(std::mem::take(bytes) == 3 * self.card.pixels());
                    }
                }
            }
            if is_last_round {
                return pictures;
            }
            if is_idle {
                thread::sleep(Duration::from_micros(200));
            }
        }
    }
}
