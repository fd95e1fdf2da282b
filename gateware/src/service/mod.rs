//! All that the card says: ARP, ping, control, discovery, DDP's queries, Art-Net's polls, DHCP and
//! IGMP, with the counters.
//!
//! It takes one request at a time from its own queue, so it never holds up pixels.
//!
//! ```text
//! requests ─ reader ─┬─ queries ───┐
//!                    ├─ control ───┼─ dispatcher ─ composer ─ replies
//!                    ├─ polls ─────┤                  │
//!                    └─ DHCP ──────┤          counters, gauges
//!                 announcer, IGMP ─┘
//! ```

mod announcer;
mod art_poll;
#[cfg(test)]
mod bench;
mod control;
mod counters;
mod dhcp;
mod dispatcher;
mod gauges;
mod igmp;
mod joints;
mod mac_field;
mod queries;
mod reader;
mod reply;
mod subnet;
#[cfg(test)]
mod tests;

use glow75_protocol::{Board, Profile};
use rust_hdl::prelude::*;

use crate::signals::{
    Addresses, Coverage, Events, Fate, FrameSource, LinkState, RequestReader, ScanReport, Screen,
    ScreenRequests, SettingsClient, SettingsReader, SettingsWrite,
};
use announcer::Announcer;
use art_poll::ArtPolls;
use control::Control;
use counters::Counters;
use dhcp::Dhcp;
use dispatcher::Dispatcher;
use gauges::Gauges;
use igmp::IgmpReporter;
use joints::{Caller, DhcpReader, PollReader, ReplyClient, Speaker};
use queries::Queries;
use reader::Reader;
use reply::Composer;
use subnet::SubnetCheck;

#[derive(LogicBlock, Default)]
pub struct Service {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub loaded: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub mac: Signal<In, Bits<48>>,
    pub addresses: Signal<Out, Addresses>,
    pub coverage: Signal<In, Coverage>,
    pub requests: RequestReader,
    pub replies: FrameSource,
    pub changes: SettingsClient,
    pub memory: SettingsReader,
    pub screen_requests: Signal<Out, ScreenRequests>,

    /// What a status reports.
    pub events: Signal<In, Events>,
    pub scan: Signal<In, ScanReport>,
    pub link: Signal<In, LinkState>,
    pub screen: Signal<In, Screen>,
    pub flash: Signal<In, Bits<3>>,
    pub failing_lines: Signal<In, Bits<32>>,

    reader: Reader,
    queries: Queries,
    subnet: SubnetCheck,
    control: Control,
    dhcp: Dhcp,
    announcer: Announcer,
    igmp: IgmpReporter,
    polls: ArtPolls,
    dispatcher: Dispatcher,
    counters: Counters,
    gauges: Gauges,
    composer: Composer,
}

impl Service {
    pub fn new(board: Board, profile: Profile) -> Self {
        Self {
            composer: Composer::new(board, profile),
            counters: Counters::new(),
            ..Self::default()
        }
    }
}

impl Logic for Service {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reader, queries, subnet, control, dhcp);
        clock!(self, clock, igmp, polls);
        clock!(
            self, clock, announcer, dispatcher, counters, gauges, composer
        );

        SettingsClient::link(&mut self.changes, &mut self.control.changes);
        Caller::join(&mut self.dispatcher.call, &mut self.control.call);
        Speaker::join(&mut self.dhcp.voice, &mut self.dispatcher.speakers[0]);
        Speaker::join(&mut self.announcer.voice, &mut self.dispatcher.speakers[1]);
        Speaker::join(&mut self.igmp.voice, &mut self.dispatcher.speakers[2]);
        Speaker::join(&mut self.polls.voice, &mut self.dispatcher.speakers[3]);
        PollReader::join(&mut self.composer.known.poll, &mut self.polls.fields);
        ReplyClient::join(&mut self.dispatcher.composer, &mut self.composer.orders);
        DhcpReader::join(&mut self.composer.known.dhcp, &mut self.dhcp.fields);
        FrameSource::link(&mut self.replies, &mut self.composer.frames);

        // The composer borrows the two read ports.
        self.requests.offset.next = self.reader.offset.val();
        self.memory.word.next = self.control.read_word.val();
        if self.dispatcher.composing.val() {
            self.requests.offset.next = self.composer.sources.offset.val();
            self.memory.word.next = self.composer.sources.read_word.val();
        }
        self.reader.request_byte.next = self.requests.octet.val();
        self.composer.sources.request_byte.next = self.requests.octet.val();
        self.control.read_value.next = self.memory.value.val();
        self.composer.sources.read_value.next = self.memory.value.val();

        self.reader.start.next = self.dispatcher.read.val() || self.control.read.val();
        self.reader.length.next = self.requests.request.val().length;

        self.queries.passing.next = self.reader.passing.val();
        self.queries.settings.next = self.settings.val();
        self.queries.kind.next = self.requests.request.val().kind;
        self.queries.dhcp_fate.next = self.dhcp.fate.val();
        self.queries.room_for_poll.next = self.polls.has_room.val();

        self.subnet.passing.next = self.reader.passing.val();
        self.subnet.addresses.next = self.dhcp.addresses.val();

        self.control.passing.next = self.reader.passing.val();
        self.control.read_finished.next = self.reader.finished.val();
        self.control.length.next = self.requests.request.val().length;
        self.control.mac.next = self.mac.val();
        self.screen_requests.next = self.control.screen.val();

        self.dhcp.passing.next = self.reader.passing.val();
        self.dhcp.heard.next = self.dispatcher.dhcp_heard.val();
        self.dhcp.tick.next = self.tick.val();
        self.dhcp.second.next = self.gauges.second.val();
        self.dhcp.settings.next = self.settings.val();
        self.dhcp.mac.next = self.mac.val();
        self.dhcp.link.next = self.link.val();
        self.dhcp.restart.next = self.control.screen.val().restart;
        self.addresses.next = self.dhcp.addresses.val();

        self.announcer.tick.next = self.tick.val();
        self.announcer.addresses.next = self.dhcp.addresses.val();
        self.announcer.link.next = self.link.val();

        self.igmp.tick.next = self.tick.val();
        self.igmp.second.next = self.gauges.second.val();
        self.igmp.settings.next = self.settings.val();
        self.igmp.coverage.next = self.coverage.val();
        self.igmp.link.next = self.link.val();
        self.igmp.address_moved.next = self.dhcp.addresses.val().moved;
        self.igmp.queried.next = self.dispatcher.done.val() == Fate::Igmp;

        self.polls.tick.next = self.tick.val();
        self.polls.settings.next = self.settings.val();
        self.polls.coverage.next = self.coverage.val();
        self.polls.leased.next = self.dhcp.addresses.val().leased;
        self.polls.passing.next = self.reader.passing.val();
        self.polls.polled.next = self.dispatcher.done.val() == Fate::ArtNet;

        self.dispatcher.loaded.next = self.loaded.val();
        self.dispatcher.request.next = self.requests.request.val();
        self.dispatcher.read_finished.next = self.reader.finished.val();
        self.dispatcher.query_decision.next = self.queries.decision.val();
        self.dispatcher.within_subnet.next = self.subnet.within_subnet.val();
        self.requests.pop.next = self.dispatcher.done.val() != Fate::None;

        self.counters.events.next = self.events.val();
        self.counters.done.next = self.dispatcher.done.val();
        self.counters.clear.next = self.control.clear_counters.val();
        self.counters.hold.next = self.composer.sources.hold.val();
        self.counters.counter.next = self.composer.sources.counter.val();
        self.composer.sources.total.next = self.counters.total.val();

        self.gauges.tick.next = self.tick.val();
        self.gauges.restart.next = self.control.screen.val().restart;
        self.gauges.picture.next = self.events.val().picture;
        self.gauges.scan.next = self.scan.val();

        self.composer.known.settings.next = self.settings.val();
        self.composer.known.mac.next = self.mac.val();
        self.composer.known.addresses.next = self.dhcp.addresses.val();
        self.composer.known.control.next = self.control.last.val();
        self.composer.known.readings.next = self.gauges.readings.val();
        self.composer.known.group_universe.next = self.igmp.universe.val();
        self.composer.known.link.next = self.link.val().speed;
        self.composer.known.screen.next = self.screen.val();
        self.composer.known.flash.next = self.flash.val();
        self.composer.known.failing_lines.next = self.failing_lines.val();
        self.composer.known.waiting.next = self.counters.waiting.val();
    }
}
