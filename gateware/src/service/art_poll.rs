//! Answers Art-Net's polls with a reply for each universe, at one a millisecond.
//!
//! That takes too long for a poll to stay in its queue, so its sender's addresses are kept here:
//! those of the poll that is being answered, and of one that waits.

use glow75_protocol::artnet::{HIGHEST_UNIVERSE, MAX_POLL_REPLIES};
use glow75_protocol::settings::table::{ARTNET_CHANNELS, ARTNET_ENABLED, ARTNET_UNIVERSE, NAME};
use rust_hdl::prelude::*;

use super::joints::{PollFields, Speaker};
use super::reader::Passing;
use super::reply::Answer;
use crate::kit::{LutRam, constant, setting};
use crate::net::layout::{SOURCE_IP, SOURCE_MAC};
use crate::signals::{Coverage, SettingsWrite, UNIVERSE_INDEX_BITS};

/// Where a reply finds its bytes, by [`PollFields`]' index.
pub mod index {
    use std::ops::Range;

    use crate::net::layout::SOURCE_MAC;

    pub const POLLER_MAC: Range<usize> = SOURCE_MAC..SOURCE_MAC + 6;
    pub const POLLER_IP: Range<usize> = 12..16;
    pub const NET_AND_SUB_NET: Range<usize> = 16..18;
    pub const UNIVERSE: Range<usize> = 18..19;
    pub const BIND_INDEX_AND_STATUS: Range<usize> = 19..21;
}

/// The status says: 15-bit universes, and able to use DHCP.
const STATUS: u8 = 0x0C;
const LEASED: u8 = 0x02;

#[derive(LogicBlock, Default)]
pub struct ArtPolls {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub coverage: Signal<In, Coverage>,
    pub leased: Signal<In, Bit>,
    pub passing: Signal<In, Passing>,
    /// There was room for the request that has passed.
    pub has_room: Signal<Out, Bit>,
    /// For a cycle: that request is a poll, and is to be answered.
    pub polled: Signal<In, Bit>,
    /// The jack that it came in by.
    pub jack: Signal<In, Bits<1>>,
    pub voice: Speaker,
    /// Of the reply that was last taken.
    pub fields: PollFields,
    mac_end: constant!(11, SOURCE_MAC + 6),
    ip_start: constant!(11, SOURCE_IP),
    ip_end: constant!(11, SOURCE_IP + 4),
    ip_shift: constant!(4, index::POLLER_IP.start - SOURCE_IP % 16),
    name_word: constant!(8, NAME.words().start),
    highest_universe: constant!(15, HIGHEST_UNIVERSE),
    most_replies: constant!(8, MAX_POLL_REPLIES),
    plain_status: constant!(8, STATUS),
    leased_status: constant!(8, STATUS | LEASED),
    enabled: setting!(ARTNET_ENABLED),
    first: setting!(ARTNET_UNIVERSE),
    all_channels: setting!(ARTNET_CHANNELS),
    named: DFF<Bit>,
    /// Two halves, which are used in turn.
    pollers: LutRam<Bits<8>, 5>,
    /// A bit for each half: its poll came in by the second jack.
    poller_jacks: DFF<Bits<2>>,
    /// These count polls, and their low bits are halves.
    accepted: DFF<Bits<2>>,
    answered: DFF<Bits<2>>,
    replies: DFF<Bits<8>>,
    due: DFF<Bit>,
    taken_half: DFF<Bit>,
    taken_universe: DFF<Bits<15>>,
    taken_replies: DFF<Bits<8>>,
    picked: DFF<Bits<8>>,
    pending: Signal<Local, Bits<2>>,
    offset: Signal<Local, Bits<11>>,
    place: Signal<Local, Bits<4>>,
    number: Signal<Local, Bits<15>>,
    last_index: Signal<Local, Bits<UNIVERSE_INDEX_BITS>>,
}

impl Logic for ArtPolls {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enabled, first, all_channels, pollers, picked);
        dff_setup!(self, clock, named, accepted, answered, replies, due);
        dff_setup!(self, clock, taken_half, taken_universe, taken_replies);
        dff_setup!(self, clock, poller_jacks);
        self.enabled.bus.next = self.settings.val();
        self.first.bus.next = self.settings.val();
        self.all_channels.bus.next = self.settings.val();
        if self.settings.val().valid && self.settings.val().word == self.name_word.val() {
            self.named.d.next = (self.settings.val().value & 0xFF00).any();
        }

        // Replies are taken only between requests, so the room cannot change while one passes.
        self.pending.next = self.accepted.q.val() - self.answered.q.val();
        self.has_room.next = !self.pending.val().get_bit(1);
        self.offset.next = self.passing.val().offset;
        self.place.next = self.offset.val().get_bits::<4>(0);
        self.pollers.write_enable.next =
            self.has_room.val() && self.offset.val() < self.mac_end.val();
        if self.offset.val() >= self.ip_start.val() && self.offset.val() < self.ip_end.val() {
            self.place.next = self.place.val() + self.ip_shift.val();
            self.pollers.write_enable.next = self.has_room.val();
        }
        self.pollers.write_address.next =
            bit_cast::<5, 4>(self.place.val()).replace_bit(4, self.accepted.q.val().get_bit(0));
        self.pollers.write_data.next = self.passing.val().byte;
        self.accepted.d.next = self.accepted.q.val() + self.polled.val();
        if self.polled.val() {
            self.poller_jacks.d.next = self.poller_jacks.q.val().replace_bit(
                self.accepted.q.val().get_bits::<1>(0).index(),
                self.jack.val() == 1,
            );
        }

        self.voice.jacks.next = 0b01.into();
        if self
            .poller_jacks
            .q
            .val()
            .get_bit(self.answered.q.val().get_bits::<1>(0).index())
        {
            self.voice.jacks.next = 0b10.into();
        }
        self.voice.message.next = Answer::Silence;
        if self.due.q.val() && self.named.q.val() {
            self.voice.message.next = Answer::PollReply;
        } else if self.due.q.val() {
            self.voice.message.next = Answer::NamelessPollReply;
        }
        self.number.next = self.first.value.val() + bit_cast::<15, 8>(self.replies.q.val());
        self.last_index.next = self.coverage.val().last_of_510;
        if self.all_channels.on.val() {
            self.last_index.next = self.coverage.val().last_of_512;
        }
        if self.voice.taken.val() {
            self.due.d.next = false;
            self.taken_half.d.next = self.answered.q.val().get_bit(0);
            self.taken_universe.d.next = self.number.val();
            self.taken_replies.d.next = self.replies.q.val() + 1;
            self.replies.d.next = self.taken_replies.d.val();
            if bit_cast::<UNIVERSE_INDEX_BITS, 8>(self.replies.q.val()) >= self.last_index.val()
                || self.taken_replies.d.val() == self.most_replies.val()
                || self.number.val() == self.highest_universe.val()
            {
                self.replies.d.next = 0.into();
                self.answered.d.next = self.answered.q.val() + 1;
            }
        } else if self.tick.val() {
            self.due.d.next = self.pending.val().any();
        }
        if !self.enabled.on.val() {
            self.due.d.next = false;
            self.replies.d.next = 0.into();
            self.answered.d.next = self.accepted.q.val();
        }

        self.pollers.read_address.next = self
            .fields
            .index
            .val()
            .replace_bit(4, self.taken_half.q.val());
        self.picked.d.next = self.pollers.read_data.val();
        if self.fields.index.val().get_bit(4) {
            match self.fields.index.val().get_bits::<3>(0).index() {
                0 => {
                    self.picked.d.next =
                        bit_cast::<8, 7>(self.taken_universe.q.val().get_bits::<7>(8))
                }
                1 => {
                    self.picked.d.next =
                        bit_cast::<8, 4>(self.taken_universe.q.val().get_bits::<4>(4))
                }
                2 => {
                    self.picked.d.next =
                        bit_cast::<8, 4>(self.taken_universe.q.val().get_bits::<4>(0))
                }
                3 => self.picked.d.next = self.taken_replies.q.val(),
                _ => {
                    self.picked.d.next = self.plain_status.val();
                    if self.leased.val() {
                        self.picked.d.next = self.leased_status.val();
                    }
                }
            }
        }
        self.fields.octet.next = self.picked.q.val();
    }
}
