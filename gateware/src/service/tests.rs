//! The service as a whole, between neighbours that stall. The simulator's tests go on from here.

use glow75_protocol::settings::Settings;

use super::bench::{Lag, hex, mac_bits};
use super::*;
use crate::kit::bench::{Stalls, cycle, settings_writes, settle};
use crate::lint::checked_verilog;
use crate::signals::{Order, Request, RequestKind};

/// From 02:00:00:00:00:09 to the card, before the EtherType.
const TO_CARD: &str = "021122334455 020000000009";

struct Bench {
    service: Box<Service>,
    stalls: Stalls,
    settings: Settings,
    request: Vec<u8>,
    bytes: Lag<u8>,
    words: Lag<u16>,
    buffer: Vec<u8>,
    frame_bytes: usize,
    /// Each frame that was sent, with its jacks.
    sent: Vec<(u8, Vec<u8>)>,
    /// What the settings' controller was told.
    told: Vec<String>,
}

impl Bench {
    fn new() -> Self {
        let mut bench = Self {
            service: Box::new(Service::new(Board::V8, Profile::Cube)),
            stalls: Stalls::from_seed(),
            settings: Settings::defaults(Profile::Cube),
            request: Vec::new(),
            bytes: Lag::default(),
            words: Lag::default(),
            buffer: vec![0xEE; 2048],
            frame_bytes: 0,
            sent: Vec::new(),
            told: Vec::new(),
        };
        bench.service.mac.next = mac_bits();
        bench.service.jacks[1].next.speed = 3.into();
        for write in settings_writes(&bench.settings) {
            bench.service.settings.next = write;
            bench.cycle();
        }
        bench.service.loaded.next = true;
        (0..200).for_each(|_| bench.cycle());
        let (jacks, announcement) = bench.sent.remove(0);
        assert_eq!(
            (jacks, &announcement[38..42]),
            (0b11, &[192, 168, 178, 50][..])
        );
        bench
    }

    /// Plays the queue, the MAC and the settings' controller.
    fn cycle(&mut self) {
        let service = &mut *self.service;
        let byte = self.request.get(service.requests.offset.val().index());
        service.requests.octet.next = self.bytes.pass(*byte.unwrap_or(&0xEE)).to_bits();
        let word = self.settings.words().get(service.memory.word.val().index());
        service.memory.value.next = self.words.pass(*word.unwrap_or(&0xEEEE)).to_bits();

        let (write, send) = (service.replies.write.val(), service.replies.send.val());
        assert!(
            !service.replies.busy.val() || !(write.valid || send),
            "the MAC is busy"
        );
        if write.valid && write.past_end {
            self.frame_bytes = write.address.index();
        } else if write.valid {
            self.buffer[write.address.index()] = write.byte.to_u8();
        }
        if send {
            let jacks = service.replies.jacks.val().to_u8();
            self.sent
                .push((jacks, self.buffer[..self.frame_bytes].into()));
        }
        let (order, draft) = (service.changes.order.val(), service.changes.write.val());
        if order != Order::None {
            assert!(!service.changes.busy.val(), "the controller is busy");
            self.told.push(format!("{order:?}"));
        }
        if draft.valid {
            self.told
                .push(format!("{}={}", draft.word.index(), draft.value.index()));
        }

        cycle!(*service);
        let (mac, controller) = (&mut service.replies.busy, &mut service.changes.busy);
        mac.next = send || (mac.val() && self.stalls.now());
        controller.next = order != Order::None || self.stalls.now();
        settle(service);
    }

    /// The reply to a request at jack 1.
    fn ask(&mut self, kind: RequestKind, request: &str) -> Vec<u8> {
        while self.stalls.now() {
            self.cycle();
        }
        self.request = hex(&format!("{TO_CARD} {request}"));
        self.service.requests.request.next = Request {
            present: true,
            kind,
            length: self.request.len().to_bits(),
            broadcast: false,
            jack: 1.into(),
        };
        self.service.events.next.received = true;
        for _ in 0..2000 {
            self.cycle();
            self.service.events.next.received = false;
            if self.service.requests.pop.val() {
                self.cycle();
                self.service.requests.request.next.present = false;
                let [(jacks, reply)] = &std::mem::take(&mut self.sent)[..] else {
                    panic!("not one reply");
                };
                assert_eq!(*jacks, 0b10);
                return reply.clone();
            }
        }
        panic!("the request stays in its queue");
    }
}

#[test]
fn the_service_makes_sound_verilog() {
    let verilog = checked_verilog(Service::new(Board::V8, Profile::Wall));
    assert!(verilog.contains("module top$composer$player"));
}

#[test]
fn arp_a_ping_and_a_status_are_answered_and_counted() {
    let mut bench = Bench::new();
    let arp = "0806 0001 0800 0604 0001 020000000009 C0A8B201 000000000000 C0A8B232";
    let mut reply = hex(
        "020000000009 021122334455 0806 0001 0800 0604 0002 021122334455 C0A8B232 020000000009 C0A8B201",
    );
    reply.resize(60, 0);
    assert_eq!(bench.ask(RequestKind::Arp, arp), reply);

    let ping = "0800 4500001F 12340000 4001FFFF C0A8B201 C0A8B232 0800FFFF 00070001 616263";
    let mut reply = hex(
        "020000000009 021122334455 0800 4500001F 00004000 40015559 C0A8B232 C0A8B201 00003B95 00070001 616263",
    );
    reply.resize(60, 0);
    assert_eq!(bench.ask(RequestKind::Ping, ping), reply);

    let status = "0800 4500003C 12340000 4011FFFF C0A8B201 C0A8B232 9C4015C0 00280000 \
        5A754202 0100 01020304 000000000000 00000000000000000000000000000000";
    let reply = bench.ask(RequestKind::Control, status);
    assert_eq!(reply.len(), 298);
    assert_eq!(reply[34..40], hex("15C0 9C40 0108"));
    assert_eq!(
        reply[42..62],
        hex("5A754202 0180 01020304 021122334455 0000 00 02")
    );
    assert_eq!(reply[65..78], hex("03 00 00 30 01 C0A8B232 FFFFFF00"));
    let counters: Vec<u8> = reply[134..].chunks(4).map(|count| count[3]).collect();
    assert_eq!(counters[..10], [3, 0, 0, 0, 0, 0, 1, 1, 0, 0]);
}

#[test]
fn a_change_reaches_the_settings_whole_and_once_however_they_stall() {
    let mut bench = Bench::new();
    for id in 1..=4 {
        let write = format!(
            "0800 45000044 12340000 4011FFFF C0A8B201 C0A8B232 9C4015C0 00300000 \
            5A754201 0101 0000000{id} 000000000000 00000000000000000000000000000000 0027000{id} 00280001"
        );
        let reply = bench.ask(RequestKind::Control, &write);
        assert_eq!(reply[42..48], hex("5A754201 0180"));
        let told = std::mem::take(&mut bench.told).join(" ");
        assert_eq!(told, format!("Begin 39={id} 40=1 Commit"));
    }
}
