//! The card's addresses: those of its settings, or a DHCP server's while it has a lease.

mod client;
mod host_name;
mod listener;
mod options;
pub mod wire;

use glow75_protocol::settings::table::{DHCP, GATEWAY, IP, NETMASK};
use rust_hdl::prelude::*;

use super::joints::{DhcpFields, Speaker};
use super::reader::Passing;
use crate::kit::setting;
use crate::signals::{Addresses, Fate, LinkState, SettingsWrite};
use client::Client;
use host_name::HostName;
pub use host_name::LAST_OPTIONS_BYTES;
use listener::Listener;

#[derive(LogicBlock, Default)]
pub struct Dhcp {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub mac: Signal<In, Bits<48>>,
    pub link: Signal<In, LinkState>,
    /// Forget the lease.
    pub restart: Signal<In, Bit>,
    pub passing: Signal<In, Passing>,
    /// The request that has passed is a DHCP message.
    pub heard: Signal<In, Bit>,
    /// How to count it if so.
    pub fate: Signal<Out, Fate>,
    pub voice: Speaker,
    pub fields: DhcpFields,
    pub addresses: Signal<Out, Addresses>,

    enabled: setting!(DHCP),
    static_ip: setting!(IP),
    static_netmask: setting!(NETMASK),
    static_gateway: setting!(GATEWAY),
    listener: Listener,
    client: Client,
    host_name: HostName,
    former_ip: DFF<Bits<32>>,
    used_ip: DFF<Bits<32>>,
    used_netmask: DFF<Bits<32>>,
    used_gateway: DFF<Bits<32>>,
}

impl Logic for Dhcp {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, former_ip, used_ip, used_netmask, used_gateway);
        clock!(self, clock, host_name);
        clock!(
            self,
            clock,
            enabled,
            static_ip,
            static_netmask,
            static_gateway,
            listener,
            client
        );
        self.enabled.bus.next = self.settings.val();
        self.static_ip.bus.next = self.settings.val();
        self.static_netmask.bus.next = self.settings.val();
        self.static_gateway.bus.next = self.settings.val();

        self.fields.exchange.next =
            (self.mac.val().get_bits::<32>(0) << 8) | bit_cast::<32, 8>(self.client.serial.val());
        self.listener.passing.next = self.passing.val();
        self.listener.heard.next = self.heard.val();
        self.listener.mac.next = self.mac.val();
        self.listener.exchange.next = self.fields.exchange.val();
        self.fields.offered_ip.next = self.listener.offered_ip.val();
        self.fields.server.next = self.listener.server.val();
        self.fate.next = self.listener.fate.val();

        self.host_name.settings.next = self.settings.val();
        self.host_name.index.next = self.fields.option_index.val();
        self.fields.option_byte.next = self.host_name.octet.val();

        self.client.tick.next = self.tick.val();
        self.client.second.next = self.second.val();
        self.client.enabled.next = self.enabled.on.val() && !self.restart.val();
        self.client.link.next = self.link.val();
        self.client.renamed.next = self.host_name.changed.val();
        self.client.news.next = self.listener.news.val();
        self.client.lease_seconds.next = self.listener.lease_seconds.val();
        self.client.taken.next = self.voice.taken.val();
        self.voice.jacks.next = 0b11.into();
        self.voice.message.next = self.client.message.val();
        self.addresses.next.leased = self.client.leased.val();
        self.addresses.next.provisional = self.client.expects_lease.val();

        if self.client.granted.val() {
            self.used_ip.d.next = self.listener.offered_ip.val();
            self.used_gateway.d.next = self.listener.router.val();
            if self.listener.netmask.val().any() {
                self.used_netmask.d.next = self.listener.netmask.val();
            }
        } else if !self.client.leased.val() {
            self.used_ip.d.next = self.static_ip.value.val();
            self.used_netmask.d.next = self.static_netmask.value.val();
            self.used_gateway.d.next = self.static_gateway.value.val();
        }
        self.former_ip.d.next = self.used_ip.q.val();
        self.addresses.next.moved = self.former_ip.q.val() != self.used_ip.q.val();
        self.addresses.next.ip = self.used_ip.q.val();
        self.addresses.next.netmask = self.used_netmask.q.val();
        self.addresses.next.gateway = self.used_gateway.q.val();
    }
}
