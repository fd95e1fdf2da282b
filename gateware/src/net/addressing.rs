//! Whom a frame is for, and whom it is from.

use glow75_protocol::settings::table::{SOURCE_1, SOURCE_2, SOURCE_3, SOURCE_4};
use rust_hdl::prelude::*;

use crate::kit::{constant, setting};
use crate::signals::{SettingsWrite, Word};

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Addressee {
    pub our_mac: Bit,
    pub every_mac: Bit,
    /// That of some IPv4 multicast group.
    pub group_mac: Bit,
    /// Of an IP packet, or asked for by ARP.
    pub our_ip: Bit,
    pub every_ip: Bit,
    /// In 239.255.0.0/16, and 224.0.0.1.
    pub sacn_group: Bit,
    pub all_hosts: Bit,
    pub arp_request: Bit,
    /// Its source may send pixels.
    pub allowed: Bit,
}

#[derive(LogicBlock, Default)]
pub(super) struct Addressing {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub mac: Signal<In, Bits<48>>,
    pub ip: Signal<In, Bits<32>>,
    pub netmask: Signal<In, Bits<32>>,
    pub word: Signal<In, Word>,
    /// The word before `word`, and then `word`.
    pub pair: Signal<In, Bits<32>>,
    pub addressee: Signal<Out, Addressee>,
    all_hosts: constant!(32, 0xE000_0001_u32),
    source_1: setting!(SOURCE_1),
    source_2: setting!(SOURCE_2),
    source_3: setting!(SOURCE_3),
    source_4: setting!(SOURCE_4),
    seen: DFF<Addressee>,
    restricted: Signal<Local, Bit>,
    listed: Signal<Local, Bit>,
    subnet_broadcast: Signal<Local, Bits<32>>,
    is_ours: Signal<Local, Bit>,
}

impl Logic for Addressing {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, source_1, source_2, source_3, source_4);
        dff_setup!(self, clock, seen);
        self.source_1.bus.next = self.settings.val();
        self.source_2.bus.next = self.settings.val();
        self.source_3.bus.next = self.settings.val();
        self.source_4.bus.next = self.settings.val();
        self.restricted.next = self.source_1.on.val()
            || self.source_2.on.val()
            || self.source_3.on.val()
            || self.source_4.on.val();
        self.listed.next = self.pair.val().any()
            && (self.pair.val() == self.source_1.value.val()
                || self.pair.val() == self.source_2.value.val()
                || self.pair.val() == self.source_3.value.val()
                || self.pair.val() == self.source_4.value.val());
        self.subnet_broadcast.next = self.ip.val() | !self.netmask.val();
        self.is_ours.next = self.pair.val() == self.ip.val();

        if self.word.val().valid {
            match self.word.val().index.index() {
                1 => {
                    self.seen.d.next.our_mac = self.pair.val() == self.mac.val().get_bits::<32>(16);
                    self.seen.d.next.every_mac = self.pair.val().all();
                    self.seen.d.next.group_mac = (self.pair.val() >> 8) == 0x01_005E;
                }
                2 => {
                    self.seen.d.next.our_mac = self.seen.q.val().our_mac
                        && self.word.val().data == self.mac.val().get_bits::<16>(0);
                    self.seen.d.next.every_mac =
                        self.seen.q.val().every_mac && self.pair.val().all();
                }
                // ARP, over Ethernet, for IPv4, with their address lengths, asking.
                7 => self.seen.d.next.arp_request = self.pair.val() == 0x0806_0001,
                8 => {
                    self.seen.d.next.arp_request =
                        self.seen.q.val().arp_request && self.word.val().data == 0x0800
                }
                10 => {
                    self.seen.d.next.arp_request =
                        self.seen.q.val().arp_request && self.pair.val() == 0x0604_0001
                }
                14 => self.seen.d.next.allowed = !self.restricted.val() || self.listed.val(),
                16 => {
                    self.seen.d.next.sacn_group = (self.pair.val() >> 16) == 0xEFFF;
                    self.seen.d.next.all_hosts = self.pair.val() == self.all_hosts.val();
                    self.seen.d.next.our_ip = self.is_ours.val();
                    self.seen.d.next.every_ip = !self.is_ours.val()
                        && (self.pair.val().all()
                            || self.pair.val() == self.subnet_broadcast.val());
                }
                _ => {}
            }
            if self.word.val().index == 20 && self.seen.q.val().arp_request {
                self.seen.d.next.our_ip = self.is_ours.val();
            }
        }
        self.addressee.next = self.seen.q.val();
    }
}
