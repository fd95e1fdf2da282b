//! A stand-in for a card's control port. The simulator's tests meet the real gateware.

use std::{
    net::{Ipv4Addr, SocketAddrV4, UdpSocket},
    sync::{Arc, Mutex, MutexGuard},
    thread,
    time::Duration,
};

use glow75::protocol::{
    Board, Profile,
    control::{Action, Body, Counter, Flash, Link, Outcome, PORT, Refusal, Reply, Request, Status},
    settings::{Settings, table},
};
use socket2::{Domain, SockRef, Socket, Type};

use crate::{rig::own_address, update::chip::Chip};

pub struct Card {
    pub ip: Ipv4Addr,
    state: Arc<Mutex<State>>,
}

pub struct State {
    pub settings: Settings,
    pub saved: Option<Settings>,
    pub status: Status,
    pub requests: Vec<Request>,
    pub replies_to_lose: usize,
    pub mac: [u8; 6],
    pub flash_is_worn: bool,
    /// What updates reach.
    pub chip: Chip,
    /// Counters that rise with each request.
    pub rising: Vec<Counter>,
    pub answers_by_unicast: bool,
    /// An interface, which only a test in a namespace of its own may name.
    pub answers_by_broadcast_on: Option<&'static str>,
}

impl Card {
    pub fn new(profile: Profile) -> Self {
        Self::at(own_address(), profile)
    }

    pub fn at(ip: Ipv4Addr, profile: Profile) -> Self {
        let socket = Socket::new(Domain::IPV4, Type::DGRAM, None).unwrap();
        // Several cards may hear the broadcasts of one namespace.
        socket.set_reuse_address(ip.is_unspecified()).unwrap();
        socket.bind(&SocketAddrV4::new(ip, PORT).into()).unwrap();
        let socket = UdpSocket::from(socket);
        socket
            .set_read_timeout(Some(Duration::from_millis(200)))
            .unwrap();
        let mut status = Status::default();
        (status.ip, status.link, status.version) = (ip, Link::Mbit1000, [1, 2, 3]);
        status.load = Some(0);
        status.reported_port_pixels = profile.port_pixels() as u16;
        let settings = Settings::defaults(profile);
        let state = State {
            settings,
            saved: None,
            status,
            requests: Vec::new(),
            replies_to_lose: 0,
            mac: [2, 0, 0, 0, 0, 0x75],
            flash_is_worn: false,
            chip: Chip::default(),
            rising: Vec::new(),
            answers_by_unicast: true,
            answers_by_broadcast_on: None,
        };
        let state = Arc::new(Mutex::new(state));
        let for_thread = Arc::downgrade(&state);
        thread::spawn(move || {
            let mut packet = [0; 1500];
            while let Some(state) = for_thread.upgrade() {
                if let Ok((length, host)) = socket.recv_from(&mut packet)
                    && let Some(request) = Request::parse(&packet[..length])
                    && let mut state = state.lock().unwrap()
                    && let Some(reply) = state.answer(request)
                {
                    if state.answers_by_unicast {
                        socket.send_to(&reply.emit(), host).unwrap();
                    }
                    if let Some(interface) = state.answers_by_broadcast_on {
                        broadcast(&reply, interface, host.port());
                    }
                }
            }
        });
        Self { ip, state }
    }

    /// The `n`-th of the cards that answer by broadcast, in a test's own namespace.
    pub fn on_interface(interface: &'static str, n: u8) -> Self {
        let card = Self::at(Ipv4Addr::UNSPECIFIED, Profile::Wall);
        let mut state = card.state();
        (state.mac[4], state.answers_by_unicast) = (n, false);
        state.answers_by_broadcast_on = Some(interface);
        drop(state);
        card
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn get(&self, name: &str) -> String {
        self.state().settings.text(table::named(name).unwrap())
    }

    pub fn set(&self, name: &str, value: &str) {
        self.state()
            .settings
            .set(table::named(name).unwrap(), value)
            .unwrap();
    }

    /// A command line for this card.
    pub fn does(&self, line: &str) -> String {
        format!("{line} --card {}", self.ip)
    }
}

fn broadcast(reply: &Reply, interface: &str, port: u16) {
    let socket = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0)).unwrap();
    socket.set_broadcast(true).unwrap();
    let device = Some(interface.as_bytes());
    SockRef::from(&socket).bind_device(device).unwrap();
    socket
        .send_to(&reply.emit(), (Ipv4Addr::BROADCAST, port))
        .unwrap();
}

impl State {
    fn answer(&mut self, request: Request) -> Option<Reply> {
        if request.card.is_some_and(|mac| mac != self.mac) {
            return None;
        }
        for &counter in &self.rising {
            self.status.counters[counter as usize] += 1;
        }
        let key = self.settings.text(&table::KEY);
        let is_locked =
            request.action.needs_key() && !key.is_empty() && request.key != key.parse().unwrap();
        if !is_locked {
            self.carry_out(&request.action);
        }
        let mut reply = Reply {
            id: request.id,
            mac: self.mac,
            board: Board::V8,
            profile: self.settings.profile(),
            result: if is_locked {
                Err(Refusal {
                    outcome: Outcome::Locked,
                    detail: 0,
                })
            } else {
                Ok(())
            },
            body: match request.action.code().0 {
                0x01 => Body::Settings(self.settings.clone()),
                0x02 => Body::Status(Box::new(self.status.clone())),
                _ => Body::Empty,
            },
        };
        if request.action.code().0 == 0x03 {
            self.chip
                .answer(&request.action, &mut reply, self.status.locked);
        }
        self.requests.push(request);
        let is_lost = self.replies_to_lose > 0;
        self.replies_to_lose -= usize::from(is_lost);
        (!is_lost).then_some(reply)
    }

    fn carry_out(&mut self, action: &Action) {
        let profile = self.settings.profile();
        match action {
            Action::WriteSettings(writes) => {
                let mut words = self.settings.words().to_vec();
                writes
                    .iter()
                    .for_each(|&(word, value)| words[usize::from(word)] = value);
                let mut new = Settings::from_words(profile, &words);
                if new
                    .changed_from(&self.settings)
                    .iter()
                    .any(|setting| setting.traits.needs_confirming)
                {
                    new.set(&table::CONFIRMED, "off").unwrap();
                }
                self.settings = new;
            }
            Action::Save if self.flash_is_worn => self.status.flash = Flash::SaveFailed,
            Action::Save => {
                (self.saved, self.status.flash) = (Some(self.settings.clone()), Flash::Saved)
            }
            Action::RestoreDefaults => self.settings = Settings::defaults(profile),
            _ => {}
        }
    }
}
