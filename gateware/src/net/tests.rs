//! The receiver behind a MAC, from RGMII to its verdicts.

use glow75_protocol::settings::{Setting, Settings, table};
use glow75_protocol::{Board, Profile};

use super::*;
use crate::kit::bench::{cycle, settings_writes};
use crate::mac::Mac;
use crate::signals::{Claim, Rgmii};

const MAC: &[u8] = b"\x02\0\0\0\0\x09";
const HOST: &[u8] = b"\x02\0\0\0\0\x01";

fn checksum(bytes: &[u8]) -> [u8; 2] {
    let word = |pair: &[u8]| (u32::from(pair[0]) << 8) | u32::from(*pair.get(1).unwrap_or(&0));
    let sum = bytes.chunks(2).map(word).sum::<u32>();
    (!((sum - 1) % 0xFFFF + 1) as u16).to_be_bytes()
}

fn ip_frame(protocol: u8, options: &[u8], payload: &[u8]) -> Vec<u8> {
    let header_bytes = 20 + options.len();
    let total = ((header_bytes + payload.len()) as u16).to_be_bytes();
    let start = [
        0x40 + header_bytes as u8 / 4,
        0,
        total[0],
        total[1],
        0,
        7,
        0x40,
        0,
        64,
        protocol,
        0,
        0,
    ];
    let mut header = [&start, &[10, 0, 0, 1, 10, 0, 0, 9][..], options].concat();
    let sum = checksum(&header);
    header[10..12].copy_from_slice(&sum);
    [MAC, HOST, b"\x08\0", &header, payload].concat()
}

fn datagram(port: u16, payload: &[u8]) -> Vec<u8> {
    let length = (8 + payload.len() as u16).to_be_bytes();
    let mut message = [&[0, 67], &port.to_be_bytes(), &length, &[0, 0], payload].concat();
    let sum = checksum(&[&[10, 0, 0, 1, 10, 0, 0, 9, 0, 17][..], &length, &message].concat());
    message[6..8].copy_from_slice(&sum);
    message
}

fn udp(port: u16, payload: &[u8]) -> Vec<u8> {
    ip_frame(17, &[], &datagram(port, payload))
}

/// With some bytes replaced, no UDP checksum, and its IP checksum right again.
fn edited(mut frame: Vec<u8>, at: usize, bytes: &[u8]) -> Vec<u8> {
    frame[40..42].fill(0);
    frame[at..at + bytes.len()].copy_from_slice(bytes);
    frame[24..26].fill(0);
    let sum = checksum(&frame[14..34]);
    frame[24..26].copy_from_slice(&sum);
    frame
}

fn with_fcs(frame: &[u8]) -> Vec<u8> {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xEDB8_8320 * (crc & 1));
    let crc = frame
        .iter()
        .fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
    [frame, &(!crc).to_le_bytes()].concat()
}

fn padded(frame: &[u8]) -> Vec<u8> {
    let padding = vec![0xA5; 60_usize.saturating_sub(frame.len())];
    with_fcs(&[frame, &padding].concat())
}

struct Bench {
    mac: Mac,
    receiver: Receiver,
    gigabit: bool,
    verdicts: Vec<Verdict>,
    words: Vec<u16>,
}

impl Bench {
    fn new(gigabit: bool, changes: &[(Setting, &str)]) -> Self {
        let mut receiver = Receiver::default();
        let mut settings = Settings::defaults(Profile::Cube);
        for (setting, text) in changes {
            settings.set(setting, text).unwrap();
        }
        let mut mac = Mac::new(Board::V8);
        (mac.listen.next, receiver.mac.next) = (true, 0x0200_0000_0009.into());
        let addresses = &mut receiver.addresses.next;
        (addresses.ip, addresses.netmask) = (0x0A00_0009.into(), 0xFFFF_FF00.into());
        for write in settings_writes(&settings) {
            receiver.settings.next = write;
            cycle!(receiver);
        }
        let (verdicts, words) = Default::default();
        let mut bench = Self {
            mac,
            receiver,
            gigabit,
            verdicts,
            words,
        };
        // The speed is known after two windows of its meter.
        bench.clock_in(
            vec![Rgmii::default(); if gigabit { 4200 } else { 1050 }],
            None,
        );
        bench
    }

    fn clock_in(&mut self, symbols: Vec<Rgmii>, error_at: Option<usize>) {
        for (at, symbol) in symbols.into_iter().enumerate() {
            let rgmii = &mut self.mac.rgmii;
            (rgmii.rx.next, rgmii.rx_error.next) = (symbol, error_at == Some(at));
            cycle!(self.mac, rx_clk);
            for _ in 0..if self.gigabit { at % 2 } else { 2 } {
                cycle!(self.mac);
                self.receiver.received.next = self.mac.received.val();
                self.receiver.received.next.jack = 1.into();
                cycle!(self.receiver);
                self.claim();
                let (word, verdict) = (self.receiver.word.val(), self.receiver.verdict.val());
                self.words.extend(word.valid.then(|| word.data.to_u16()));
                self.verdicts
                    .extend((verdict.route != Route::None).then_some(verdict));
            }
        }
    }

    /// As a decoder whose one protocol has the ports from 0x6600, and takes requests at 4048.
    fn claim(&mut self) {
        let passing = self.receiver.claims.passing.val();
        if passing.valid && passing.last_word == 18 {
            let port = passing.bytes.to_u32() as u16;
            self.receiver.claims.claim.next = Claim {
                pixels: port >> 8 == 0x66 || port == 4048,
                protocol: 5.into(),
                request: port == 4048,
                kind: RequestKind::DdpQuery,
                least_payload: 10.into(),
                raw: false,
                ..Claim::default()
            };
        }
    }

    fn judge_wire(&mut self, bytes: &[u8], error_at: Option<usize>) -> Verdict {
        let symbol = |rise: u8, fall: u8| Rgmii {
            rise: (rise & 15).to_bits(),
            fall: (fall & 15).to_bits(),
            valid: true,
        };
        let symbols = |&byte: &u8| match self.gigabit {
            true => vec![symbol(byte, byte >> 4)],
            false => vec![symbol(byte, 0), symbol(byte >> 4, 0)],
        };
        let wire = b"\x55\x55\xD5".iter().chain(bytes).flat_map(symbols);
        let wire = wire.chain([Rgmii::default(); 24]).collect();
        self.words.clear();
        self.clock_in(wire, error_at);
        assert_eq!(self.verdicts.len(), 1, "one verdict a frame");
        assert_eq!(self.verdicts[0].jack, 1);
        self.verdicts.remove(0)
    }

    fn judge(&mut self, frame: &[u8]) -> Verdict {
        self.judge_wire(&padded(frame), None)
    }
}

#[test]
fn a_datagram_of_any_length_passes_at_either_speed() {
    for gigabit in [true, false] {
        let mut bench = Bench::new(gigabit, &[]);
        for bytes in [0, 1, 2, 17, 18, 19, 20] {
            let verdict = bench.judge(&udp(0x6641, &vec![0xC3; bytes]));
            assert_eq!((verdict.route, verdict.protocol), (Route::Pixels, 5.into()));
            assert_eq!(verdict.length, 42 + bytes as u64);
        }
    }
}

#[test]
fn ip_options_are_cut_out() {
    let mut bench = Bench::new(true, &[]);
    let verdict = bench.judge(&ip_frame(17, &[1; 8], &datagram(4048, b"\x41\x02")));
    assert_eq!((verdict.route, verdict.protocol), (Route::Pixels, 5.into()));
    assert_eq!(
        (verdict.length.to_u16(), bench.words[18], bench.words[21]),
        (44, 4048, 0x4102)
    );
}

#[test]
fn each_kind_of_request_goes_to_the_service_queue() {
    let mut bench = Bench::new(true, &[(table::DHCP, "on")]);
    let arp = [
        &[0xFF; 6],
        HOST,
        b"\x08\x06\0\x01\x08\0\x06\x04\0\x01",
        &[0; 16],
        &[10, 0, 0, 9],
    ]
    .concat();
    let control = udp(5568, b"\x5A\x75\x42\x02");
    let from_another_subnet = edited(
        edited(control.clone(), 30, &[172, 16, 0, 255]),
        0,
        &[0xFF; 6],
    );
    for (frame, kind, broadcast) in [
        (
            ip_frame(1, &[], b"\x08\0\x96\xFF\0\0\0\0a"),
            RequestKind::Ping,
            false,
        ),
        (arp, RequestKind::Arp, false),
        (control, RequestKind::Control, false),
        (from_another_subnet, RequestKind::Control, true),
        (edited(udp(68, &[0; 4]), 33, &[77]), RequestKind::Dhcp, true),
        (
            edited(udp(4048, b"\x42\0\0\xFB\0\0\0\0\0\0"), 33, &[255]),
            RequestKind::DdpQuery,
            true,
        ),
    ] {
        let verdict = bench.judge(&frame);
        assert_eq!(
            (verdict.route, verdict.kind, verdict.broadcast),
            (Route::Service, kind, broadcast)
        );
    }
}

#[test]
fn each_fault_is_named() {
    let mut bench = Bench::new(true, &[(table::SOURCE_2, "10.0.0.1")]);
    let good = udp(0x6601, &[7; 20]);
    let edit = |at, bytes: &[u8]| padded(&edited(good.clone(), at, bytes));
    let flip =
        |bytes: &[u8], at: usize| [&bytes[..at], &[bytes[at] ^ 1], &bytes[at + 1..]].concat();
    for (wire, cause) in [
        (with_fcs(&good[..59]), Fate::BadSize),
        (with_fcs(&[0; 1515]), Fate::BadSize),
        (flip(&padded(&good), 50), Fate::BadFcs),
        (edit(5, &[8]), Fate::OtherMac),
        (edit(12, b"\x86\xDD"), Fate::OtherProtocol),
        (edit(14, &[0x44]), Fate::BadIp),
        (edit(16, &[0, 49]), Fate::BadIp),
        (edit(16, &[0, 19]), Fate::BadIp),
        (padded(&flip(&good, 24)), Fate::BadIp),
        (edit(33, &[8]), Fate::OtherIp),
        (edit(20, &[0x20, 0, 64, 1]), Fate::Fragment),
        (edit(23, &[6]), Fate::OtherProtocol),
        (edit(38, &[0, 29]), Fate::BadLength),
        (edit(38, &[0, 7]), Fate::BadLength),
        (padded(&flip(&good, 61)), Fate::BadChecksum),
        (edit(36, &4049_u16.to_be_bytes()), Fate::OtherPort),
        (edit(29, &[2]), Fate::Forbidden),
    ] {
        let verdict = bench.judge_wire(&wire, None);
        assert_eq!((verdict.route, verdict.cause), (Route::Dropped, cause));
        assert_eq!(bench.judge(&good).route, Route::Pixels, "after {cause:?}");
    }
    assert_eq!(
        bench.judge_wire(&padded(&good), Some(30)).cause,
        Fate::PhyError
    );
}
