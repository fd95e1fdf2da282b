//! What the card knows about itself, a byte at a time. Latency: 2 cycles.

use std::ops::Range;

use glow75_protocol::control::{REPLY_FLAG, status_field};
use glow75_protocol::settings::table::{CANVAS_HEIGHT, CANVAS_WIDTH, CONFIRMED};
use rust_hdl::prelude::*;

use super::step::MicroOp;
use crate::kit::{LutRom, constant, setting};
use crate::service::dhcp::LAST_OPTIONS_BYTES;
use crate::service::joints::{ControlResult, DhcpReader, PollReader, Readings};
use crate::signals::{Addresses, Images, Screen, SettingsWrite};

listed_state! {
    Fact:
    Mac, Ip, Netmask, Gateway, Pixels, Outcome, Detail, Link, Screen, Flash, Flags, Waiting,
    Uptime, PictureRate, RefreshRate, CycleRate, Load, FailingLines, DhcpExchange, OfferedIp, DhcpServer,
    GroupUniverse, Jacks, Build, FlashWrites,
}

/// The indices above those of all facts.
pub const LAST_DHCP_OPTIONS: Range<usize> = 256..256 + LAST_OPTIONS_BYTES;
/// Above those, the indices of what a poll gives.
pub const POLL_START: usize = 256 + 64;
/// Any index from here on is the flash's next byte.
pub const FLASH_BYTE: usize = 256 + 128;

/// Stands for the build's id until the Verilog is whole, since the id is a sum of that.
pub const BLANK_BUILD_ID: u32 = 0xB1D0_B1D0;

const _: () = assert!(
    8 * Fact::ALL.len() <= LAST_DHCP_OPTIONS.start,
    "the facts outgrow their indices"
);

impl Fact {
    /// The indices of its bytes, which end a block of eight.
    pub fn indices(self) -> Range<usize> {
        use Fact::*;
        let bytes = match self {
            Outcome | Link | Screen | Flash | Flags | Waiting => 1,
            Detail | PictureRate | CycleRate | Load | GroupUniverse | Jacks | FlashWrites => 2,
            Pixels => 3,
            Ip | Netmask | Gateway | RefreshRate | FailingLines | DhcpExchange | OfferedIp
            | DhcpServer | Build => 4,
            Mac | Uptime => 6,
        };
        let end = 8 * (self as usize + 1);
        end - bytes..end
    }
}

/// Gives the fact that a code stands for.
#[derive(LogicBlock)]
struct Names {
    code: Signal<In, Bits<5>>,
    fact: Signal<Out, Fact>,
    all: LutRom<Fact, 5>,
}

impl Default for Names {
    fn default() -> Self {
        Self {
            code: Default::default(),
            fact: Default::default(),
            all: Fact::ALL.iter().copied().collect(),
        }
    }
}

impl Logic for Names {
    #[hdl_gen]
    fn update(&mut self) {
        self.all.address.next = self.code.val();
        self.fact.next = self.all.data.val();
    }
}

/// What the facts are made of. Nobody waits.
#[derive(Clone, Debug, Default, LogicInterface)]
pub struct Knowledge {
    pub settings: Signal<In, SettingsWrite>,
    pub mac: Signal<In, Bits<48>>,
    pub addresses: Signal<In, Addresses>,
    pub control: Signal<In, ControlResult>,
    pub readings: Signal<In, Readings>,
    pub dhcp: DhcpReader,
    pub poll: PollReader,
    pub group_universe: Signal<In, Bits<16>>,
    pub link: Signal<In, Bits<2>>,
    pub jacks: Signal<In, Bits<16>>,
    pub images: Signal<In, Images>,
    pub flash_byte: Signal<In, Bits<8>>,
    pub screen: Signal<In, Screen>,
    pub flash: Signal<In, Bits<3>>,
    pub failing_lines: Signal<In, Bits<32>>,
    pub waiting: Signal<In, Bits<8>>,
}

/// A fact is taken whole at the first micro-op of its step, so its bytes are of one instant.
#[derive(LogicBlock, Default)]
pub struct Facts {
    pub clock: Signal<In, Clock>,
    pub micro_op: Signal<In, MicroOp>,
    pub octet: Signal<Out, Bits<8>>,
    pub known: Knowledge,

    reply_flag: constant!(32, REPLY_FLAG),
    locked_flag: constant!(32, status_field::LOCKED_FLAG),
    capped_flag: constant!(32, status_field::CAPPED_FLAG),
    leased_flag: constant!(32, status_field::LEASED_FLAG),
    limiting_flag: constant!(32, status_field::LIMITING_FLAG),
    standing_flags: constant!(
        32,
        status_field::METERED_FLAG | status_field::UPDATABLE_FLAG
    ),
    has_golden_flag: constant!(32, status_field::HAS_GOLDEN_FLAG),
    runs_golden_flag: constant!(32, status_field::RUNS_GOLDEN_FLAG),
    build_id: constant!(32, BLANK_BUILD_ID),
    width: setting!(CANVAS_WIDTH),
    height: setting!(CANVAS_HEIGHT),
    confirmed: setting!(CONFIRMED),
    names: Names,
    pixels: DFF<Bits<32>>,
    high: DFF<Bits<16>>,
    low: DFF<Bits<32>>,
    byte_index: DFF<Bits<3>>,
    above_facts: DFF<Bit>,
    in_poll: DFF<Bit>,
    in_flash: DFF<Bit>,
    picked: DFF<Bits<8>>,
    index: Signal<Local, Bits<11>>,
    uptime: Signal<Local, Bits<48>>,
    flags: Signal<Local, Bits<32>>,
}

impl Logic for Facts {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            pixels,
            high,
            low,
            byte_index,
            above_facts,
            in_poll,
            picked
        );
        clock!(self, clock, width, height, confirmed, in_flash);
        self.width.bus.next = self.known.settings.val();
        self.height.bus.next = self.known.settings.val();
        self.confirmed.bus.next = self.known.settings.val();
        self.pixels.d.next = bit_cast::<16, 11>(self.width.value.val())
            * bit_cast::<16, 11>(self.height.value.val());

        self.flags.next = self.standing_flags.val();
        if self.known.images.val().has_golden {
            self.flags.next = self.flags.val() | self.has_golden_flag.val();
        }
        if self.known.images.val().runs_golden {
            self.flags.next = self.flags.val() | self.runs_golden_flag.val();
        }
        if self.known.readings.val().limiting {
            self.flags.next = self.flags.val() | self.limiting_flag.val();
        }
        if self.known.control.val().locked {
            self.flags.next = self.flags.val() | self.locked_flag.val();
        }
        if !self.confirmed.on.val() {
            self.flags.next = self.flags.val() | self.capped_flag.val();
        }
        if self.known.addresses.val().leased {
            self.flags.next = self.flags.val() | self.leased_flag.val();
        }

        self.uptime.next = self.known.readings.val().uptime_ms;
        self.index.next = self.micro_op.val().index;
        self.names.code.next = self.index.val().get_bits::<5>(3);
        if self.micro_op.val().first {
            self.high.d.next = self.known.mac.val().get_bits::<16>(32);
            match self.names.fact.val() {
                Fact::Ip => self.low.d.next = self.known.addresses.val().ip,
                Fact::Netmask => self.low.d.next = self.known.addresses.val().netmask,
                Fact::Gateway => self.low.d.next = self.known.addresses.val().gateway,
                Fact::Pixels => self.low.d.next = self.pixels.q.val(),
                Fact::Outcome => {
                    self.low.d.next =
                        self.reply_flag.val() | bit_cast::<32, 3>(self.known.control.val().outcome)
                }
                Fact::Detail => {
                    self.low.d.next = bit_cast::<32, 16>(self.known.control.val().detail)
                }
                Fact::Link => self.low.d.next = bit_cast::<32, 2>(self.known.link.val()),
                Fact::Screen => self.low.d.next = bit_cast::<32, 2>(self.known.screen.val().into()),
                Fact::Flash => self.low.d.next = bit_cast::<32, 3>(self.known.flash.val()),
                Fact::Flags => self.low.d.next = self.flags.val(),
                Fact::Waiting => self.low.d.next = bit_cast::<32, 8>(self.known.waiting.val()),
                Fact::Uptime => {
                    self.high.d.next = self.uptime.val().get_bits::<16>(32);
                    self.low.d.next = self.uptime.val().get_bits::<32>(0);
                }
                Fact::PictureRate => {
                    self.low.d.next =
                        bit_cast::<32, 16>(self.known.readings.val().pictures_per_second)
                }
                Fact::RefreshRate => {
                    self.low.d.next = bit_cast::<32, 20>(self.known.readings.val().refresh_hz)
                }
                Fact::CycleRate => {
                    self.low.d.next = bit_cast::<32, 16>(self.known.readings.val().cycle_hz)
                }
                Fact::Load => self.low.d.next = bit_cast::<32, 16>(self.known.readings.val().load),
                Fact::FailingLines => self.low.d.next = self.known.failing_lines.val(),
                Fact::DhcpExchange => self.low.d.next = self.known.dhcp.exchange.val(),
                Fact::OfferedIp => self.low.d.next = self.known.dhcp.offered_ip.val(),
                Fact::DhcpServer => self.low.d.next = self.known.dhcp.server.val(),
                Fact::Jacks => self.low.d.next = bit_cast::<32, 16>(self.known.jacks.val()),
                Fact::Build => self.low.d.next = self.build_id.val(),
                Fact::FlashWrites => {
                    self.low.d.next = bit_cast::<32, 16>(self.known.images.val().writes)
                }
                Fact::GroupUniverse => {
                    self.low.d.next = bit_cast::<32, 16>(self.known.group_universe.val())
                }
                _ => self.low.d.next = self.known.mac.val().get_bits::<32>(0),
            }
        }

        self.byte_index.d.next = self.index.val().get_bits::<3>(0);
        match self.byte_index.q.val().index() {
            2 => self.picked.d.next = self.high.q.val().get_bits::<8>(8),
            3 => self.picked.d.next = self.high.q.val().get_bits::<8>(0),
            4 => self.picked.d.next = self.low.q.val().get_bits::<8>(24),
            5 => self.picked.d.next = self.low.q.val().get_bits::<8>(16),
            6 => self.picked.d.next = self.low.q.val().get_bits::<8>(8),
            _ => self.picked.d.next = self.low.q.val().get_bits::<8>(0),
        }
        self.known.dhcp.option_index.next = self.index.val().get_bits::<6>(0);
        self.known.poll.index.next = self.index.val().get_bits::<5>(0);
        self.above_facts.d.next = self.index.val().get_bit(8);
        self.in_poll.d.next = self.index.val().get_bit(6);
        self.in_flash.d.next = self.index.val().get_bit(7);
        if self.above_facts.q.val() && self.in_flash.q.val() {
            self.picked.d.next = self.known.flash_byte.val();
        } else if self.above_facts.q.val() && self.in_poll.q.val() {
            self.picked.d.next = self.known.poll.octet.val();
        } else if self.above_facts.q.val() {
            self.picked.d.next = self.known.dhcp.option_byte.val();
        }
        self.octet.next = self.picked.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    #[test]
    fn a_fact_that_changes_while_it_is_read_is_not_torn() {
        let mut facts = Facts::default();
        facts.known.readings.next.uptime_ms = 0x0102_FFFF_FFFF.into();
        let start = Fact::Uptime.indices().start;
        let read = |index: usize| {
            (facts.micro_op.next.index, facts.micro_op.next.first) =
                (index.to_bits(), index == start);
            cycle!(facts);
            facts.known.readings.next.uptime_ms = 0x0103_0000_0000.into();
            facts.octet.val().to_u8()
        };
        let bytes: Vec<u8> = (start..start + 7).map(read).skip(1).collect();
        assert_eq!(bytes, [1, 2, 0xFF, 0xFF, 0xFF, 0xFF]);
    }
}
