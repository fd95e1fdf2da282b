//! A controller on loopback in front of a display that only remembers, and a bare client.

use std::{
    io::{Read, Write},
    net::{SocketAddr, TcpStream},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, bail};
use parking_lot::Mutex;
use serde_json::{Value, json};
use tokio::sync::oneshot;

use super::{Access, Controller, Light, Options, Output};
use crate::{Picture, Size};

const PATIENCE: Duration = Duration::from_secs(30);

pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

#[derive(Default)]
pub struct Display {
    size: Size,
    pub picture: Mutex<Picture>,
    pub light: Mutex<Light>,
    pub trouble: Mutex<Option<String>>,
}

impl Output for Display {
    fn size(&self) -> Size {
        self.size
    }

    fn show(&self, picture: &Picture) {
        self.picture.lock().clone_from(picture);
    }

    fn blank(&self) {
        self.show(&Picture::black(self.size));
    }

    fn light(&self) -> Light {
        *self.light.lock()
    }

    fn set_light(&self, light: Light) -> Result<()> {
        if let Some(trouble) = self.trouble() {
            bail!(trouble);
        }
        *self.light.lock() = light;
        Ok(())
    }

    fn trouble(&self) -> Option<String> {
        self.trouble.lock().clone()
    }
}

/// Dropping it stops the controller.
pub struct Rig {
    pub controller: Arc<Controller>,
    pub display: Arc<Display>,
    _stop: oneshot::Sender<()>,
}

impl Rig {
    pub fn new(size: Size, access: Access) -> Self {
        Self::at(([127, 0, 0, 1], 0).into(), size, access).unwrap()
    }

    pub fn at(control: SocketAddr, size: Size, access: Access) -> Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let display = Arc::new(Display {
            size,
            ..Display::default()
        });
        let options = Options {
            control,
            data: (control.ip(), 0).into(),
            display_id: 1,
            access,
        };
        let controller = runtime.block_on(async { Controller::start(options, display.clone()) })?;
        let (_stop, stopped) = oneshot::channel();
        thread::spawn(move || runtime.block_on(stopped));
        Ok(Self {
            controller,
            display,
            _stop,
        })
    }

    pub fn connect(&self) -> Client {
        Client::over(TcpStream::connect(self.controller.control).unwrap())
    }

    pub fn wait_for(&self, bytes: &[u8]) {
        eventually("the picture", || {
            self.display.picture.lock().bytes() == bytes
        });
    }
}

/// Either end of a control connection, with none of the product's parsing.
pub struct Client(pub TcpStream);

impl Client {
    pub fn over(stream: TcpStream) -> Self {
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(stream)
    }

    /// Sends any type and body, with the time 1000.
    pub fn send(&mut self, message_type: u8, sequence: u8, json: &str) {
        let [high, low] = (14 + json.len() as u16).to_be_bytes();
        let mut bytes = vec![
            0x50,
            0x50,
            0,
            9,
            high,
            low,
            message_type,
            sequence,
            0,
            0,
            3,
            0xE8,
        ];
        bytes.extend(json.bytes());
        let bits = bytes
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |n| u16::from(byte >> n & 1)));
        let crc = bits.fold(0xFFFF_u16, |crc, bit| {
            (crc << 1) ^ (((crc >> 15) ^ bit) * 0x1021)
        });
        bytes.extend(crc.to_be_bytes());
        self.0.write_all(&bytes).unwrap();
    }

    /// The next message's type, sequence number and JSON.
    pub fn read(&mut self) -> (u8, u8, Value) {
        let mut header = [0; 12];
        self.0.read_exact(&mut header).unwrap();
        let mut rest = vec![0; usize::from(u16::from_be_bytes([header[4], header[5]])) - 12];
        self.0.read_exact(&mut rest).unwrap();
        let json = &rest[..rest.len() - 2];
        (
            header[6],
            header[7],
            if json.is_empty() {
                json!({})
            } else {
                serde_json::from_slice(json).unwrap()
            },
        )
    }

    /// The type and JSON of the answer, which must echo the sequence number.
    pub fn ask(&mut self, message_type: u8, json: &str) -> (u8, Value) {
        self.send(message_type, 77, json);
        let (answer_type, sequence, answer) = self.read();
        assert_eq!(sequence, 77, "{answer}");
        (answer_type, answer)
    }

    pub fn greeted(mut self) -> Self {
        assert_eq!(self.ask(1, "").0, 1);
        self
    }

    pub fn is_closed(&mut self) -> bool {
        self.0.read(&mut [0]).map_or_else(
            |error| error.kind() == std::io::ErrorKind::ConnectionReset,
            |length| length == 0,
        )
    }
}
