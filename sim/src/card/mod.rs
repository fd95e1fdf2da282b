//! A board as its user meets it: a host on the cable, and panels that suit the settings.

mod pictures;
mod settings;

use std::net::Ipv4Addr;
use std::time::Duration;

use glow75_protocol::control::{self, Action, Body, Key, Reply, Request, Status};
use glow75_protocol::settings::Settings;

use crate::net::{self, Datagram, Station};
use crate::{Board, CONNECTORS, Flash, Gateware, Link, PanelModel};

const POLL: Duration = Duration::from_micros(2);
const BOOT_PATIENCE: Duration = Duration::from_millis(20);
const REPLY_PATIENCE: Duration = Duration::from_millis(3);

/// A running card. Its methods panic if the gateware fails to answer.
pub struct Card {
    /// The hardware.
    pub board: Board,
    /// The host's addresses.
    pub host: Station,
    /// The card's addresses, as last learnt.
    pub station: Station,
    /// The key that the host's requests carry.
    pub key: Key,
    settings: Settings,
    plugged: [Option<(PanelModel, u32)>; CONNECTORS],
    /// New settings have restarted the scan, which is dark for a while then.
    is_warming_up: bool,
    inbox: Vec<Vec<u8>>,
    announcements: Vec<Vec<u8>>,
    reports: Vec<Vec<u8>>,
    last_id: u32,
}

impl Card {
    /// The UDP port from which the host sends.
    pub const HOST_PORT: u16 = 7575;

    /// A new card on a gigabit link, once it answers.
    pub fn power_up(gateware: Gateware) -> Self {
        Self::with_flash(gateware, Flash::default())
    }

    /// As [`Card::power_up`], with this flash chip.
    pub fn with_flash(gateware: Gateware, flash: Flash) -> Self {
        Self::connect(Board::power_up(gateware, flash))
    }

    /// Plugs a host and panels into a board, and waits until it answers.
    pub fn connect(mut board: Board) -> Self {
        board.set_link(Link::Gigabit);
        let mut card = Self {
            settings: Settings::defaults(board.gateware().profile()),
            board,
            host: Station {
                mac: [0x02, 0, 0, 0x48, 0x4F, 0x53],
                ip: Ipv4Addr::new(192, 168, 178, 9),
            },
            station: Station::BROADCAST,
            key: Key::default(),
            plugged: Default::default(),
            is_warming_up: true,
            inbox: Vec::new(),
            announcements: Vec::new(),
            reports: Vec::new(),
            last_id: 0,
        };
        card.rediscover();
        card
    }

    /// Learns the card's addresses and settings afresh, waiting for it if it is starting.
    pub fn rediscover(&mut self) {
        self.station = Station::BROADCAST;
        let deadline = self.board.now() + BOOT_PATIENCE;
        self.station = loop {
            assert!(
                self.board.now() < deadline,
                "the card does not answer a broadcast"
            );
            let request = self.request(Action::ReadStatus);
            let reply = self.exchange(&request, Duration::from_micros(50));
            if let Some(Reply {
                mac,
                body: Body::Status(status),
                ..
            }) = reply
            {
                break Station { mac, ip: status.ip };
            }
        };
        self.ask(Action::ReadSettings);
        // Late answers to the broadcasts above are of no use to anyone.
        self.inbox.retain(|frame| Self::for_host(frame).is_none());
    }

    /// A datagram from the host to the card.
    pub fn datagram(&self, port: u16, payload: &[u8]) -> Datagram {
        let (from, to) = (self.host, self.station);
        Datagram {
            from,
            from_port: Self::HOST_PORT,
            to,
            to_port: port,
            payload: payload.to_vec(),
        }
    }

    /// The frames of a datagram, with an IP identification of their own.
    pub fn frames(&mut self, datagram: &Datagram) -> Vec<Vec<u8>> {
        datagram.frames(self.next_id() as u16)
    }

    /// Queues a datagram.
    pub fn send(&mut self, datagram: &Datagram) {
        for frame in self.frames(datagram) {
            self.board.send(&frame);
        }
    }

    /// Queues a datagram from the host to the card.
    pub fn udp(&mut self, port: u16, payload: &[u8]) {
        self.send(&self.datagram(port, payload));
    }

    /// Takes the first frame from the card that `accept`s, waiting for at most `patience` after all
    /// that is queued has been sent. Other frames stay for later.
    pub fn wait_for<T>(
        &mut self,
        patience: Duration,
        accept: impl Fn(&[u8]) -> Option<T>,
    ) -> Option<T> {
        self.board.flush();
        let deadline = self.board.now() + patience;
        let mut refused = 0;
        loop {
            self.collect_frames();
            while let Some(frame) = self.inbox.get(refused) {
                if let Some(wanted) = accept(frame) {
                    self.inbox.remove(refused);
                    return Some(wanted);
                }
                refused += 1;
            }
            if self.board.now() >= deadline {
                return None;
            }
            self.board.run(POLL);
        }
    }

    /// The datagram in a frame, if it is for the host's port.
    pub fn for_host(frame: &[u8]) -> Option<Datagram> {
        Datagram::parse(frame).filter(|datagram| datagram.to_port == Self::HOST_PORT)
    }

    /// Every frame from the card that has not been taken, but for its announcements and reports.
    pub fn take_frames(&mut self) -> Vec<Vec<u8>> {
        self.collect_frames();
        std::mem::take(&mut self.inbox)
    }

    /// The card's ARP announcements since the last call. They are kept apart, as they answer nothing.
    pub fn take_announcements(&mut self) -> Vec<Vec<u8>> {
        self.collect_frames();
        std::mem::take(&mut self.announcements)
    }

    /// The card's IGMP reports since the last call, which are kept apart likewise.
    pub fn take_reports(&mut self) -> Vec<Vec<u8>> {
        self.collect_frames();
        std::mem::take(&mut self.reports)
    }

    /// A request with a new id and the host's key.
    pub fn request(&mut self, action: Action) -> Request {
        let mut request = Request::new(self.next_id(), action);
        request.key = self.key;
        request
    }

    /// Sends a request and waits for its reply.
    pub fn exchange(&mut self, request: &Request, patience: Duration) -> Option<Reply> {
        self.udp(control::PORT, &request.emit());
        self.wait_for(patience, |frame| {
            Reply::parse(&Self::for_host(frame)?.payload)
                .ok()
                .filter(|reply| reply.id == request.id)
        })
    }

    /// Has the card carry out an action, and follows what the reply says of its settings.
    pub fn ask(&mut self, action: Action) -> Reply {
        if let Action::WriteSettings(writes) = &action {
            self.prepare_for(writes);
        }
        let request = self.request(action);
        let reply = self.exchange(&request, REPLY_PATIENCE);
        let reply = reply.unwrap_or_else(|| panic!("the card does not answer {request:?}"));
        if let Body::Settings(settings) = &reply.body {
            self.follow(settings.clone());
        }
        reply
    }

    /// The card's status.
    pub fn status(&mut self) -> Status {
        match self.ask(Action::ReadStatus).body {
            Body::Status(status) => *status,
            other => panic!("the card answers a status request with {other:?}"),
        }
    }

    fn collect_frames(&mut self) {
        while let Some(frame) = self.board.receive() {
            if net::is_announcement(&frame) {
                self.announcements.push(frame);
            } else if net::is_igmp(&frame) {
                self.reports.push(frame);
            } else {
                self.inbox.push(frame);
            }
        }
    }

    fn next_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }
}
