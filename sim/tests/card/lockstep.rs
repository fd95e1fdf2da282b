//! Steps the Rust design beside its Verilog, since rust-hdl can give the two different meanings.
//!
//! Rust simulates `Card`, which has no I/O registers, so delay lines stand in for them.

use std::collections::VecDeque;
use std::net::Ipv4Addr;
use std::thread;

use glow75_gateware::Card;
use glow75_gateware::signals::Rgmii;
use glow75_protocol::Profile;
use glow75_protocol::control::{Action, Request};
use rust_hdl::prelude::{Block, ToBits, simulate};

use glow75_sim::fpga::{Fpga, Inputs, Pins};
use glow75_sim::net::{self, Datagram, Station};
use glow75_sim::sdram::{Command, Sdram, SdramInputs};
use glow75_sim::{Gateware, Transmission};

use crate::rig::at_the_chip;
use crate::wire;

const STACK_BYTES: usize = 16 << 20;
const HOST: Station = Station {
    mac: [2, 0, 0, 0, 0, 9],
    ip: Ipv4Addr::new(192, 168, 178, 9),
};
const CARD: Station = Station {
    mac: glow75_protocol::FALLBACK_MAC,
    ip: Ipv4Addr::new(192, 168, 178, 50),
};

/// A chain of registers that start with the default value.
struct Delay<T>(VecDeque<T>);

impl<T: Clone + Default> Delay<T> {
    fn new(cycles: usize) -> Self {
        Self(vec![T::default(); cycles].into())
    }

    fn pass(&mut self, value: T) -> T {
        self.0.push_back(value);
        self.0.pop_front().unwrap()
    }
}

/// The HUB75 lines while the system clock is high.
#[derive(Clone, Debug, Default, PartialEq)]
struct Hub {
    clock: bool,
    latch: bool,
    lit: bool,
    address: u8,
    lines: u64,
}

fn joined(ports: impl Iterator<Item = u8>) -> u64 {
    ports.fold(0, |all, lines| all << 8 | u64::from(lines))
}

struct Pair {
    profile: Profile,
    rust: Card,
    verilog: Fpga,
    inputs: Inputs,
    cycle: u32,
    /// What is still to come on the cable; `None` is a gap.
    wire: VecDeque<Option<u8>>,
    received: Delay<Option<u8>>,
    transmitted: Delay<Option<u8>>,
    hub: Delay<Hub>,
    flash: Delay<(bool, bool, bool)>,
    chip: Sdram,
    to_chip: Delay<SdramInputs>,
    from_chip: Delay<u32>,
    reads_since_a_write: u32,
    /// The frames that have left, but for IGMP's reports.
    frames_out: u32,
    reports_out: u32,
    /// The frame that is leaving, with its preamble.
    leaving: Vec<u8>,
    coloured_cycles: u32,
}

impl Pair {
    fn new(profile: Profile) -> Self {
        let gateware = Gateware::FastTick(profile);
        let mut rust = Card::new(&gateware.build());
        rust.connect_all();
        (rust.locked.next, rust.button_n.next, rust.mdio.next) = (true, true, true);
        Self {
            profile,
            rust,
            verilog: Fpga::new(gateware),
            inputs: Inputs {
                pll_locked: true,
                ..Inputs::default()
            },
            cycle: 0,
            wire: VecDeque::new(),
            received: Delay::new(3),
            transmitted: Delay::new(4),
            hub: Delay::new(3),
            flash: Delay::new(1),
            chip: Sdram::default(),
            to_chip: Delay::new(1),
            from_chip: Delay::new(1),
            reads_since_a_write: 0,
            frames_out: 0,
            reports_out: 0,
            leaving: Vec::new(),
            coloured_cycles: 0,
        }
    }

    fn send(&mut self, transmission: Transmission) {
        let bytes = [&[0x55; 7][..], &[0xD5], &transmission.bytes].concat();
        self.wire
            .extend(bytes.into_iter().map(Some).chain([None; 12]));
    }

    fn udp(&mut self, to_port: u16, payload: &[u8]) {
        let datagram = Datagram {
            from: HOST,
            from_port: 9,
            to: CARD,
            to_port,
            payload: payload.to_vec(),
        };
        self.send(Transmission::new(&datagram.frames(1)[0]));
    }

    fn edge(&mut self, rx_clock: bool, pll_clock: bool) -> Pins {
        (self.inputs.rx_clock, self.inputs.pll_clock) = (rx_clock, pll_clock);
        (self.rust.rx_clks[0].next, self.rust.clock.next) = (rx_clock.into(), pll_clock.into());
        assert!(simulate(&mut self.rust, 100), "the logic does not settle");
        self.verilog.evaluate(self.inputs)
    }

    /// One cycle of the receive clock, with the system clock at this level.
    fn byte_time(&mut self, pll_clock: bool) -> Pins {
        let byte = self.wire.pop_front().flatten();
        let late = self.received.pass(byte);
        let [rise, fall] = [0, 4].map(|shift| (late.unwrap_or(0) >> shift & 0xF).to_bits());
        self.rust.rgmii[0].rx.next = Rgmii {
            rise,
            fall,
            valid: late.is_some(),
        };
        self.inputs.rx_control = byte.is_some();
        self.inputs.rx_nibble = byte.unwrap_or(0) & 0xF;
        let first = self.edge(true, pll_clock);
        self.inputs.rx_nibble = byte.unwrap_or(0) >> 4;
        let second = self.edge(false, pll_clock).outputs;

        let tx = self.rust.rgmii[0].tx.val();
        let in_rust = self
            .transmitted
            .pass(tx.valid.then(|| tx.fall.to_u8() << 4 | tx.rise.to_u8()));
        let in_verilog = second
            .tx_control()
            .then(|| second.tx_nibble() << 4 | first.outputs.tx_nibble());
        assert_eq!(
            in_rust, in_verilog,
            "the transmitted byte in cycle {}",
            self.cycle
        );
        self.leaving.extend(in_rust);
        if in_rust.is_none() && !self.leaving.is_empty() {
            match net::is_igmp(&std::mem::take(&mut self.leaving)[8..]) {
                true => self.reports_out += 1,
                false => self.frames_out += 1,
            }
        }
        first
    }

    fn step(&mut self) {
        self.byte_time(false);
        let Pins { hub75, outputs } = self.byte_time(true);
        let (rust, pins) = (&self.rust, self.rust.pins.val());
        let in_rust = self.hub.pass(Hub {
            clock: pins.clock_first,
            latch: pins.latch,
            lit: pins.lit,
            address: pins.row.to_u8(),
            lines: joined(rust.data.iter().map(|lines| lines.val().to_u8())),
        });
        let connectors = self.profile.connectors().iter();
        let in_verilog = Hub {
            clock: hub75.clock(),
            latch: hub75.latch(),
            lit: hub75.lit(),
            address: hub75.address(),
            lines: joined(connectors.map(|number| hub75.lines(number - 1))),
        };
        assert_eq!(in_rust, in_verilog, "HUB75 in cycle {}", self.cycle);
        let flash = (
            !self.rust.spi.cs_n.val(),
            self.rust.spi.sck.val(),
            self.rust.spi.mosi.val(),
        );
        assert_eq!(
            self.flash.pass(flash),
            outputs.flash(),
            "the flash in cycle {}",
            self.cycle
        );
        assert_eq!(
            !self.rust.led_n.val(),
            outputs.led_lit(),
            "the LED in cycle {}",
            self.cycle
        );
        let mdio = self.rust.mdio_pins.val();
        assert_eq!(
            (mdio.mdc, mdio.level || !mdio.drive),
            (outputs.mdc(), outputs.mdio()),
            "MDIO in cycle {}",
            self.cycle
        );
        self.coloured_cycles += u32::from(in_rust.lines != 0);
        if self.profile.uses_sdram() {
            self.clock_sdram(outputs.sdram());
        }
        self.cycle += 1;
    }

    /// One chip hears the Verilog, and answers both.
    fn clock_sdram(&mut self, in_verilog: SdramInputs) {
        let in_rust = self.to_chip.pass(at_the_chip(self.rust.sdram_pins.val()));
        let mut in_verilog = in_verilog;
        in_verilog.data = in_verilog.data.filter(|_| self.chip.output().is_none());
        assert_eq!(in_rust, in_verilog, "the SDRAM in cycle {}", self.cycle);
        self.chip.clock_rises(in_verilog).unwrap();
        match in_verilog.command {
            Command::Write => self.reads_since_a_write = 0,
            command => self.reads_since_a_write += u32::from(command == Command::Read),
        }
        self.verilog.drive_sdram_data(self.chip.output());
        let heard = self.from_chip.pass(self.chip.output().unwrap_or(0));
        self.rust.sdram_data.next = heard.to_bits();
    }

    fn run_until(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let deadline = self.cycle + 40_000;
        while !is_done(self) {
            assert!(self.cycle < deadline, "no {what}");
            self.step();
        }
        println!("{what} in cycle {}", self.cycle);
    }
}

#[test]
#[ignore = "takes a minute: `make test-slow` runs it"]
fn the_card_in_rust_and_its_verilog_agree_at_every_pin_in_every_cycle() {
    compare(Profile::Quad);
}

#[test]
#[ignore = "takes minutes, as the SDRAM must start first: `make test-lockstep` runs it"]
fn so_do_those_of_the_wall() {
    compare(Profile::Wall);
}

/// A wall is built on the stack, and outgrows that of a test's own thread.
fn compare(profile: Profile) {
    let thread = thread::Builder::new().stack_size(STACK_BYTES);
    let comparison = thread.spawn(move || step_through_traffic(profile));
    comparison.unwrap().join().unwrap();
}

fn step_through_traffic(profile: Profile) {
    let mut pair = Pair::new(profile);
    pair.run_until("test screen", |pair| pair.coloured_cycles > 20);

    let noise: Vec<u8> = (0..90_u8).map(|index| index.wrapping_mul(157)).collect();
    let colorlight =
        |rest: &[u8]| Transmission::new(&[b"\x11\x22\x33\x44\x55\x66\0\0\0\0\0\0", rest].concat());
    pair.send(Transmission::new(&net::arp_request(HOST, CARD.ip)).with_bad_fcs());
    pair.send(Transmission::new(&net::arp_request(HOST, CARD.ip)));
    pair.send(Transmission::new(
        &net::ip_frames(HOST, CARD, net::ICMP, 1, &net::icmp(8, &noise[..9]))[0],
    ));
    pair.udp(
        0x663F,
        &noise.iter().map(|byte| byte & 0x83).collect::<Vec<_>>(),
    );
    for y in 0..4 {
        pair.send(colorlight(
            &[&[0x55, 0, y, 0, 30, 0, 30, 8, 0x88], &noise[..]].concat(),
        ));
    }
    pair.udp(
        4048,
        &[b"\x40\0\x0B\x01\0\0\x01\x82\0\x5A", &noise[..]].concat(),
    );
    pair.udp(5568, &[b"\x5A\x75\x42\0\x0A\0\x03\0", &noise[..]].concat());
    pair.udp(5568, &wire::sacn(2, &noise));
    pair.udp(6454, &wire::art_dmx(1, &noise[..31]));
    pair.udp(6454, &wire::art(0x5200, &[0, 0]));
    // A brightness, a canvas of two universes, and panels so small that a wall soon has them rendered.
    let changes = vec![(39, 100), (65, 2), (66, 16), (67, 8), (69, 4), (131, 1)];
    pair.udp(
        5568,
        &Request::new(1, Action::WriteSettings(changes)).emit(),
    );
    pair.udp(5568, &Request::new(2, Action::ReadStatus).emit());
    pair.udp(6454, &wire::art(0x2000, &[0, 0]));
    pair.run_until("two announcements, six replies and a report", |pair| {
        pair.frames_out == 8 && pair.reports_out > 0
    });

    if profile.uses_sdram() {
        pair.run_until("planes from the SDRAM", |pair| {
            pair.reads_since_a_write > 1000
        });
    }
    pair.coloured_cycles = 0;
    pair.run_until("picture", |pair| pair.coloured_cycles > 20);

    // An FM6363, whose registers colour fewer cycles than this.
    let changes = vec![(72, 5)];
    pair.udp(
        5568,
        &Request::new(3, Action::WriteSettings(changes)).emit(),
    );
    pair.run_until("another reply", |pair| pair.frames_out == 9);
    pair.coloured_cycles = 0;
    pair.run_until("words of a picture", |pair| pair.coloured_cycles > 400);
}
