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
mod links;
mod mac_field;
mod queries;
mod reader;
mod reply;
mod subnet;
#[cfg(test)]
mod tests;

use glow75_protocol::control::field::PAGE_DATA;
use glow75_protocol::{Board, Profile};
use rust_hdl::prelude::*;

use crate::kit::constant;
use crate::net::layout::PAYLOAD;
use crate::signals::{
    Addresses, Coverage, Events, Fate, FrameSource, Images, JACKS, LinkState, PageClient,
    PageOrder, RequestReader, ScanReport, Screen, ScreenRequests, SettingsClient, SettingsReader,
    SettingsWrite,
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
use links::Links;
use queries::Queries;
use reader::Reader;
pub use reply::BLANK_BUILD_ID;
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
    pub pages: PageClient,
    /// For a cycle.
    pub button_pressed: Signal<In, Bit>,
    pub screen_requests: Signal<Out, ScreenRequests>,

    /// What a status reports.
    pub events: Signal<In, Events>,
    pub scan: Signal<In, ScanReport>,
    pub jacks: [Signal<In, LinkState>; JACKS],
    pub images: Signal<In, Images>,
    pub screen: Signal<In, Screen>,
    pub flash: Signal<In, Bits<3>>,
    pub failing_lines: Signal<In, Bits<32>>,

    page_data: constant!(11, PAYLOAD + PAGE_DATA),
    links: Links,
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

        for i in 0..JACKS {
            self.links.jacks[i].next = self.jacks[i].val();
        }
        self.links.asked_by.next = self.requests.request.val().jack;

        // The composer borrows the two read ports, and the flash the request's.
        self.requests.offset.next = self.reader.offset.val();
        self.memory.word.next = self.control.read_word.val();
        if self.dispatcher.composing.val() {
            self.requests.offset.next = self.composer.sources.offset.val();
            self.memory.word.next = self.composer.sources.read_word.val();
        } else if self.control.page_order.val() != PageOrder::None {
            self.requests.offset.next =
                self.page_data.val() + bit_cast::<11, 8>(self.pages.count.val());
        }
        self.pages.byte_out.next = self.requests.octet.val();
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
        self.control.second.next = self.gauges.second.val();
        self.control.button_pressed.next = self.button_pressed.val();
        self.control.flash_writes.next = self.images.val().writes;
        self.control.request_over.next = self.dispatcher.done.val() != Fate::None;
        self.control.page_done.next = self.pages.done.val();
        self.control.page_outcome.next = self.pages.outcome.val();
        self.pages.order.next = self.control.page_order.val();
        self.pages.page.next = self.control.page.val();
        self.pages.byte_wanted.next = self.composer.flash_byte_wanted.val();
        self.composer.flash_byte_received.next = self.pages.received.val();
        self.composer.known.flash_byte.next = self.pages.byte_in.val();
        self.screen_requests.next = self.control.screen.val();

        self.dhcp.passing.next = self.reader.passing.val();
        self.dhcp.heard.next = self.dispatcher.dhcp_heard.val();
        self.dhcp.tick.next = self.tick.val();
        self.dhcp.second.next = self.gauges.second.val();
        self.dhcp.settings.next = self.settings.val();
        self.dhcp.mac.next = self.mac.val();
        self.dhcp.link.next = self.links.either.val();
        self.dhcp.restart.next = self.control.screen.val().restart;
        self.addresses.next = self.dhcp.addresses.val();

        self.announcer.tick.next = self.tick.val();
        self.announcer.addresses.next = self.dhcp.addresses.val();
        self.announcer.link.next = self.links.either.val();

        self.igmp.tick.next = self.tick.val();
        self.igmp.second.next = self.gauges.second.val();
        self.igmp.settings.next = self.settings.val();
        self.igmp.coverage.next = self.coverage.val();
        self.igmp.link.next = self.links.either.val();
        self.igmp.unplugged.next = self.links.unplugged.val();
        self.igmp.address_moved.next = self.dhcp.addresses.val().moved;
        self.igmp.queried.next = self.dispatcher.done.val() == Fate::Igmp;

        self.polls.tick.next = self.tick.val();
        self.polls.settings.next = self.settings.val();
        self.polls.coverage.next = self.coverage.val();
        self.polls.leased.next = self.dhcp.addresses.val().leased;
        self.polls.passing.next = self.reader.passing.val();
        self.polls.jack.next = self.requests.request.val().jack;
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
        self.composer.known.link.next = self.links.either.val().speed;
        self.composer.known.jacks.next = self.links.report.val();
        self.composer.known.images.next = self.images.val();
        self.composer.known.screen.next = self.screen.val();
        self.composer.known.flash.next = self.flash.val();
        self.composer.known.failing_lines.next = self.failing_lines.val();
        self.composer.known.waiting.next = self.counters.waiting.val();
    }
}
