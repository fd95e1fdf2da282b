//! The card's addresses: those of its settings, or a DHCP server's while it has a lease.

mod client;
mod listener;
mod options;
pub mod wire;

use glow75_protocol::settings::table::{DHCP, GATEWAY, IP, NETMASK};
use rust_hdl::prelude::*;

use super::reader::Passing;
use super::reply::Answer;
use crate::kit::setting;
use crate::signals::SettingsWrite;
use client::Client;
use listener::Listener;

#[derive(LogicBlock, Default)]
pub struct Dhcp {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub mac: Signal<In, Bits<48>>,
    pub link_up: Signal<In, Bit>,
    /// Forget the lease.
    pub restart: Signal<In, Bit>,
    pub passing: Signal<In, Passing>,
    /// The request that has passed is a DHCP message.
    pub heard: Signal<In, Bit>,
    /// What it wants to say. That has to be `taken` and composed before another request passes.
    pub message: Signal<Out, Answer>,
    pub taken: Signal<In, Bit>,
    pub exchange: Signal<Out, Bits<32>>,
    pub offered_ip: Signal<Out, Bits<32>>,
    pub server: Signal<Out, Bits<32>>,

    pub leased: Signal<Out, Bit>,
    pub ip: Signal<Out, Bits<32>>,
    pub netmask: Signal<Out, Bits<32>>,
    pub gateway: Signal<Out, Bits<32>>,

    enabled: setting!(DHCP),
    static_ip: setting!(IP),
    static_netmask: setting!(NETMASK),
    static_gateway: setting!(GATEWAY),
    listener: Listener,
    client: Client,
    used_ip: DFF<Bits<32>>,
    used_netmask: DFF<Bits<32>>,
    used_gateway: DFF<Bits<32>>,
}

impl Logic for Dhcp {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, used_ip, used_netmask, used_gateway);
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

        self.exchange.next =
            (self.mac.val().get_bits::<32>(0) << 8) | bit_cast::<32, 8>(self.client.serial.val());
        self.listener.passing.next = self.passing.val();
        self.listener.heard.next = self.heard.val();
        self.listener.mac.next = self.mac.val();
        self.listener.exchange.next = self.exchange.val();
        self.offered_ip.next = self.listener.offered_ip.val();
        self.server.next = self.listener.server.val();

        self.client.tick.next = self.tick.val();
        self.client.second.next = self.second.val();
        self.client.enabled.next = self.enabled.on.val() && !self.restart.val();
        self.client.link_up.next = self.link_up.val();
        self.client.news.next = self.listener.news.val();
        self.client.lease_seconds.next = self.listener.lease_seconds.val();
        self.client.taken.next = self.taken.val();
        self.message.next = self.client.message.val();
        self.leased.next = self.client.leased.val();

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
        self.ip.next = self.used_ip.q.val();
        self.netmask.next = self.used_netmask.q.val();
        self.gateway.next = self.used_gateway.q.val();
    }
}
