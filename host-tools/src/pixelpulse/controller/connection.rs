//! One client of the control port, from its handshake to its close.

use std::{net::IpAddr, sync::Arc, time::Duration};

use anyhow::{Context, Result, bail};
use glow75_protocol::pixelpulse::{Body, ErrorCode, MAX_MESSAGE_BYTES, Message, Report};
use tokio::{
    io::{self, AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::mpsc,
    task::spawn_blocking,
    time::{sleep, timeout},
};

use super::{Controller, Peer, gate::Window};
use crate::pixelpulse::take_message;

/// How long a client may take to shake hands, or to make room for a message.
const PATIENCE: Duration = Duration::from_secs(5);
/// How long a refused client has to read why.
const FAREWELL: Duration = Duration::from_secs(1);
const MAX_NAME_CHARS: usize = 64;
const UNASKED: u8 = 0;

pub(super) async fn run(controller: Arc<Controller>, stream: TcpStream, address: IpAddr) {
    let mut connection = Connection {
        controller,
        stream,
        address,
        unread: Vec::new(),
    };
    if let Err(reason) = connection.converse().await {
        log::debug!("PixelPulse connection from {address}: {reason:#}");
    }
}

struct Connection {
    controller: Arc<Controller>,
    stream: TcpStream,
    address: IpAddr,
    unread: Vec<u8>,
}

impl Connection {
    async fn converse(&mut self) -> Result<()> {
        if let Err(report) = self.check_address() {
            return self.refuse(UNASKED, report).await;
        }
        let first = timeout(PATIENCE, self.read())
            .await
            .context("no handshake came")??;
        let mut unasked = match self.admit(&first) {
            Ok(unasked) => unasked,
            Err(report) => return self.refuse(first.sequence, report).await,
        };
        let mut window = Window::of_messages();
        self.answer(first, &mut window).await?;
        loop {
            tokio::select! {
                biased;
                body = unasked.recv() => {
                    self.write(UNASKED, &body.context("another sender has taken its place")?).await?;
                }
                request = self.read() => self.answer(request?, &mut window).await?,
            }
        }
    }

    fn check_address(&self) -> Result<(), Report> {
        let Controller {
            access,
            attempts,
            clock,
            ..
        } = &*self.controller;
        if !access.allows(self.address) {
            return Err(refusal(format!(
                "{} is not on the controller's allowlist",
                self.address
            )));
        }
        attempts
            .lock()
            .admit(self.address, clock.now_ms())
            .map_err(|wait_ms| {
                refusal(format!(
                    "too many connections in a minute; try again in {} s",
                    wait_ms.div_ceil(1000)
                ))
            })
    }

    fn admit(&self, first: &Message) -> Result<mpsc::Receiver<Body>, Report> {
        let Controller {
            access,
            state,
            clock,
            ..
        } = &*self.controller;
        let handshake = match first.body() {
            Ok(Body::Handshake(handshake)) => handshake,
            // The parser's own words could quote the key.
            Err(_) if first.is_handshake() => {
                return Err(Report::new(
                    ErrorCode::UNSUPPORTED,
                    "the handshake is malformed",
                ));
            }
            _ => return Err(refusal("the first message must be a handshake")),
        };
        if !access.takes_key(handshake.psk.as_ref()) {
            return Err(refusal(
                "the pre-shared key is wrong or missing; glow75 takes it from GLOW75_PSK or --psk-file",
            ));
        }
        let name = handshake
            .client_name
            .chars()
            .filter(|letter| !letter.is_control())
            .take(MAX_NAME_CHARS);
        state.lock().connect(
            Peer {
                name: name.collect(),
                address: self.address,
            },
            clock.now_ms(),
        )
    }

    /// A client over its rate waits, and TCP holds back what it sends meanwhile.
    async fn answer(&mut self, request: Message, window: &mut Window) -> Result<()> {
        let controller = Arc::clone(&self.controller);
        while let Err(wait_ms) = window.admit(controller.clock.now_ms()) {
            sleep(Duration::from_millis(wait_ms)).await;
        }
        controller
            .state
            .lock()
            .hear(self.address, controller.clock.now_ms());
        let sequence = request.sequence;
        match spawn_blocking(move || controller.answer(request.body()?, request.timestamp_ms))
            .await?
        {
            Ok(None) => Ok(()),
            Ok(Some(answer)) => self.write(sequence, &answer).await,
            Err(report) => {
                self.controller.state.lock().note(report.code);
                self.write(sequence, &Body::Error(report)).await
            }
        }
    }

    async fn refuse(&mut self, sequence: u8, report: Report) -> Result<()> {
        self.write(sequence, &Body::Error(report.clone())).await?;
        self.stream.shutdown().await?;
        // Closing with bytes unread would reset the connection, and could lose the error.
        let _ = timeout(FAREWELL, io::copy(&mut self.stream, &mut io::sink())).await;
        bail!("refused: {}", report.message)
    }

    /// Loses nothing when it is cancelled.
    async fn read(&mut self) -> Result<Message> {
        let mut bytes = [0; MAX_MESSAGE_BYTES];
        loop {
            if let Some(message) = take_message(&mut self.unread)? {
                return Ok(message);
            }
            match self.stream.read(&mut bytes).await? {
                0 => bail!("closed by the client"),
                length => self.unread.extend_from_slice(&bytes[..length]),
            }
        }
    }

    async fn write(&mut self, sequence: u8, body: &Body) -> Result<()> {
        let bytes = Message::new(sequence, self.controller.clock.timestamp_ms(), body).emit()?;
        Ok(timeout(PATIENCE, self.stream.write_all(&bytes))
            .await
            .context("the client does not read")??)
    }
}

fn refusal(reason: impl ToString) -> Report {
    Report::new(ErrorCode::AUTHENTICATION, reason)
}
