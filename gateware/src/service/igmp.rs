//! When to tell snooping switches of sACN's groups: in rounds, at one report a millisecond.
//!
//! A round has a slot for each universe of the canvas, and one for the sync address. Each cause
//! makes it go once more all the way round from where it is.

use glow75_protocol::sacn::{HIGHEST_UNIVERSE, REPORT_INTERVAL_S};
use glow75_protocol::settings::table::{
    SACN_CHANNELS, SACN_ENABLED, SACN_MULTICAST, SACN_UNIVERSE,
};
use rust_hdl::prelude::*;

use super::joints::Speaker;
use super::reply::Answer;
use crate::kit::{Timer, constant, setting};
use crate::signals::{Coverage, LinkState, SettingsWrite, UNIVERSE_INDEX_BITS};

/// A change of any of these starts a round.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Membership {
    wanted: Bit,
    first: Bits<16>,
    last_index: Bits<UNIVERSE_INDEX_BITS>,
}

#[derive(LogicBlock, Default)]
pub struct IgmpReporter {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub coverage: Signal<In, Coverage>,
    pub link: Signal<In, LinkState>,
    /// A round waits meanwhile, or a new link could begin with a report at the wrong speed.
    pub unplugged: Signal<In, Bit>,
    /// These two last for a cycle.
    pub address_moved: Signal<In, Bit>,
    pub queried: Signal<In, Bit>,
    pub voice: Speaker,
    /// Whose group the report that was last taken names.
    pub universe: Signal<Out, Bits<16>>,
    highest_universe: constant!(17, HIGHEST_UNIVERSE),
    enabled: setting!(SACN_ENABLED),
    multicast: setting!(SACN_MULTICAST),
    first: setting!(SACN_UNIVERSE),
    all_channels: setting!(SACN_CHANNELS),
    interval: Timer<6, { REPORT_INTERVAL_S as u64 }>,
    membership: DFF<Membership>,
    cause: DFF<Bit>,
    in_round: DFF<Bit>,
    slot: DFF<Bits<UNIVERSE_INDEX_BITS>>,
    /// The slot after the last universe is the sync address's.
    at_sync: DFF<Bit>,
    /// Less two, so that it takes the index of the last universe. The top bit is its sign.
    slots_left: DFF<Bits<16>>,
    number: DFF<Bits<17>>,
    due: DFF<Bit>,
    reported: DFF<Bits<16>>,
    present: Signal<Local, Membership>,
    has_group: Signal<Local, Bit>,
    slot_over: Signal<Local, Bit>,
}

impl Logic for IgmpReporter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enabled, multicast, first, all_channels);
        clock!(self, clock, interval, membership, cause, number);
        dff_setup!(self, clock, in_round, slot, at_sync, slots_left);
        dff_setup!(self, clock, due, reported);
        self.enabled.bus.next = self.settings.val();
        self.multicast.bus.next = self.settings.val();
        self.first.bus.next = self.settings.val();
        self.all_channels.bus.next = self.settings.val();

        self.present.next.wanted = self.enabled.on.val() && self.multicast.on.val();
        self.present.next.first = self.first.value.val();
        self.present.next.last_index = self.coverage.val().last_of_510;
        if self.all_channels.on.val() {
            self.present.next.last_index = self.coverage.val().last_of_512;
        }
        self.membership.d.next = self.present.val();
        self.cause.d.next = self.present.val() != self.membership.q.val()
            || self.link.val().came_up
            || self.link.val().new_speed
            || self.address_moved.val()
            || self.coverage.val().sync_moved
            || self.queried.val()
            || !self.interval.running.val();
        self.interval.tick.next = self.second.val();
        self.interval.start.next = self.cause.q.val();

        self.number.d.next = bit_cast::<17, 16>(self.membership.q.val().first)
            + bit_cast::<17, UNIVERSE_INDEX_BITS>(self.slot.q.val());
        if self.at_sync.q.val() {
            self.number.d.next = bit_cast::<17, 16>(self.coverage.val().sync_address);
        }
        // The groups above sACN's belong to others, such as SSDP.
        self.has_group.next =
            self.number.q.val().any() && self.number.q.val() <= self.highest_universe.val();
        self.voice.jacks.next = 0b11.into();
        self.voice.message.next = Answer::Silence;
        if self.due.q.val() && self.has_group.val() {
            self.voice.message.next = Answer::IgmpReport;
        }
        if self.voice.taken.val() {
            self.reported.d.next = self.number.q.val().get_bits::<16>(0);
        }
        self.universe.next = self.reported.q.val();

        self.slot_over.next = self.voice.taken.val() || (self.due.q.val() && !self.has_group.val());
        if self.slot_over.val() {
            self.due.d.next = false;
            self.slots_left.d.next = self.slots_left.q.val() - 1;
            self.in_round.d.next = self.in_round.q.val() && !self.slots_left.q.val().get_bit(15);
            self.slot.d.next = self.slot.q.val() + 1;
            self.at_sync.d.next = self.slot.q.val() >= self.membership.q.val().last_index;
        } else if self.tick.val() {
            self.due.d.next = self.in_round.q.val() && !self.unplugged.val();
        }
        if !self.in_round.q.val() || (self.slot_over.val() && self.at_sync.q.val()) {
            self.slot.d.next = 0.into();
            self.at_sync.d.next = false;
        }
        if self.cause.q.val() {
            self.in_round.d.next = self.membership.q.val().wanted;
            self.slots_left.d.next =
                bit_cast::<16, UNIVERSE_INDEX_BITS>(self.membership.q.val().last_index);
        }
    }
}
