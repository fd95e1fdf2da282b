//! Three walls in a chain, with the host at the first.

use std::net::Ipv4Addr;
use std::time::Duration;

use glow75_protocol::Profile;
use glow75_protocol::control::{self, Action, Body, Reply, Request};
use glow75_protocol::settings::{Settings, table};
use glow75_sim::net::{Datagram, Station};
use glow75_sim::{Flash, FlashChip, Gateware};
use image::RgbImage;
use image::imageops::crop_imm;

use super::*;
use crate::wire;

const SIDE_PX: u32 = 32;
const HEIGHT_PX: u32 = 32;
/// How often frames cross the cables between the cards.
const STEP: Duration = micros(2);

/// The middle card is turned round: the host's side is its second jack.
const TOWARDS_HOST: [usize; 3] = [0, 1, 0];

struct Chain {
    cards: [Card; 3],
    to_host: Vec<Vec<u8>>,
    last_id: u32,
}

impl Chain {
    /// All three have the default address, and eight panels of 16x8.
    fn new() -> Self {
        let cards = [1, 2, 3].map(|id| {
            let flash = Flash::new(FlashChip::Winbond([id, 2, 3, 4, 5, 6, 7, 8]));
            let mut card = Card::with_flash(Gateware::FastTick(Profile::Wall), flash);
            card.set(QUICK_SCAN);
            card.tile((16, 8), 2);
            plug(&mut card, [Link::Gigabit; 2]);
            card
        });
        Self {
            cards,
            to_host: Vec::new(),
            last_id: 1000,
        }
    }

    fn run(&mut self, time: Duration) {
        for _ in 0..time.as_micros() / STEP.as_micros() {
            self.cards.iter_mut().for_each(|card| card.board.run(STEP));
            self.to_host
                .extend(self.cards[0].board.jack(0).take_frames());
            for near in 0..2 {
                let ends = [
                    (near, 1 - TOWARDS_HOST[near]),
                    (near + 1, TOWARDS_HOST[near + 1]),
                ];
                for [(from, out), (to, into)] in [ends, [ends[1], ends[0]]] {
                    for frame in self.cards[from].board.jack(out).take_frames() {
                        self.cards[to].board.jack(into).send(&frame);
                    }
                }
            }
        }
    }

    fn send(&mut self, to: Station, port: u16, payload: &[u8]) {
        let host = &mut self.cards[0];
        host.send(&Datagram {
            to,
            ..host.datagram(port, payload)
        });
    }

    /// The replies to a request, one for each card.
    fn ask(&mut self, to: Station, card: Option<[u8; 6]>, action: Action) -> Vec<Reply> {
        self.last_id += 1;
        let mut request = Request::new(self.last_id, action);
        request.card = card;
        self.send(to, control::PORT, &request.emit());
        self.run(micros(300));
        let frames = std::mem::take(&mut self.to_host);
        let datagrams = frames.iter().filter_map(|frame| Card::for_host(frame));
        let mut replies =
            Vec::from_iter(datagrams.map(|reply| Reply::parse(&reply.payload).unwrap()));
        replies.sort_by_key(|reply| {
            self.cards
                .iter()
                .position(|card| card.station.mac == reply.mac)
        });
        replies.dedup_by_key(|reply| reply.mac);
        replies
    }

    fn discover(&mut self) -> Vec<Station> {
        let station = |reply: Reply| match reply.body {
            Body::Status(status) => Station {
                mac: reply.mac,
                ip: status.ip,
            },
            other => panic!("{other:?}"),
        };
        let replies = self.ask(Station::BROADCAST, None, Action::ReadStatus);
        replies.into_iter().map(station).collect()
    }

    /// Writes one card's settings through the chain.
    fn set(&mut self, to: Station, index: usize, change: impl FnOnce(&mut Settings)) {
        let before = self.cards[index].settings();
        let mut wanted = before.clone();
        change(&mut wanted);
        let writes = wanted.writes(wanted.changed_from(before));
        let mac = self.cards[index].station.mac;
        let replies = self.ask(to, Some(mac), Action::WriteSettings(writes));
        let results = Vec::from_iter(replies.iter().map(|reply| (reply.mac, reply.result)));
        assert_eq!(results, [(mac, Ok(()))]);
    }

    /// Each card shows its third of the picture.
    #[track_caller]
    fn assert_shows(&mut self, picture: &RgbImage) {
        self.run(micros(300));
        for (index, card) in (0..).zip(&mut self.cards) {
            assert_shows(card, &part(picture, index));
        }
    }
}

fn part(picture: &RgbImage, index: u32) -> RgbImage {
    crop_imm(picture, index * SIDE_PX, 0, SIDE_PX, HEIGHT_PX).to_image()
}

fn wide_noise(seed: u64) -> RgbImage {
    let mut picture = RgbImage::new(3 * SIDE_PX, HEIGHT_PX);
    fastrand::Rng::with_seed(seed).fill(&mut picture);
    picture
}

#[test]
fn three_cards_are_found_and_given_addresses_and_each_shows_its_part_by_ddp_and_colorlight() {
    let mut chain = Chain::new();
    let macs = chain.cards.each_ref().map(|card| card.station.mac);
    let at = |ips: [u8; 3]| {
        let station = |(mac, last)| Station {
            mac,
            ip: Ipv4Addr::new(192, 168, 178, last),
        };
        Vec::from_iter(macs.into_iter().zip(ips).map(station))
    };
    assert_eq!(chain.discover(), at([50; 3]));
    let stations = at([61, 62, 63]);
    for (index, station) in stations.iter().enumerate() {
        chain.set(Station::BROADCAST, index, |settings| {
            settings.set(&table::IP, &station.ip.to_string()).unwrap();
        });
    }
    assert_eq!(chain.discover(), stations);

    let picture = wide_noise(1);
    for (index, &station) in (0..).zip(&stations) {
        for (packet, data) in (0..).zip(part(&picture, index).chunks(1440)) {
            chain.send(
                station,
                wire::DDP_PORT,
                &wire::ddp_rgb(wire::DATA, 1440 * packet, data),
            );
        }
    }
    chain.send(
        Station::BROADCAST,
        wire::DDP_PORT,
        &wire::ddp_rgb(wire::PUSH, 0, &[]),
    );
    chain.assert_shows(&picture);

    // One stream for all: each card knows the whole wall, and its own place on it.
    for (index, &station) in stations.iter().enumerate() {
        chain.set(station, index, |settings| {
            settings.set(&table::CANVAS_WIDTH, "96").unwrap();
            for port in table::PORTS {
                let x = settings.number(&port.x) + index as u32 * SIDE_PX;
                settings.set(&port.x, &x.to_string()).unwrap();
            }
        });
    }
    let picture = wide_noise(2);
    send_all(&mut chain.cards[0], &wire::colorlight_rows(&picture));
    chain.cards[0].board.send(&wire::colorlight_display(None));
    chain.assert_shows(&picture);
}
