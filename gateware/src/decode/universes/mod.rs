//! What sACN and Art-Net share: it completes a job that names a universe, with the place of its
//! channels on the canvas and with the shows that no packet asks for.
//!
//! ```text
//! deciding  _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\___________
//! ready     _____________/‾‾‾\___________ at once for a job with no universe
//! accepted  _____________________/‾‾‾\___
//! show_now  _____________________/‾‾‾\___ if the universe is staged already
//! ```

mod extent;
mod staged;
mod sync;

use glow75_protocol::dmx::{ALL_CHANNELS, QUIET_MS, SYNC_PATIENCE_MS, WHOLE_PIXEL_CHANNELS};
use rust_hdl::prelude::*;

use super::job::{Job, Role, Universe};
use crate::kit::constant;
use crate::signals::{
    Coverage, Fate, HeaderWindow, PROTOCOL_BITS, SettingsWrite, UNIVERSE_INDEX_BITS,
};
use extent::Extent;
use staged::StagedSet;
pub use sync::SENDER_FIELDS;
use sync::SyncJudge;

#[derive(LogicBlock, Default)]
pub struct Universes {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub restart: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub stored: Signal<In, HeaderWindow>,
    pub coverage: Signal<Out, Coverage>,

    /// These two hold from the rise of `deciding` until `accepted` would come.
    pub protocol: Signal<In, Bits<PROTOCOL_BITS>>,
    pub asked: Signal<In, Job>,
    pub deciding: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub job: Signal<Out, Job>,
    /// For a cycle: that job is carried out.
    pub accepted: Signal<In, Bit>,

    /// For a cycle: a show other than `show_now` has been asked for.
    pub shown: Signal<In, Bit>,
    /// No frame and no cue is under way.
    pub may_show: Signal<In, Bit>,
    /// For a cycle: show before any further pixel.
    pub show_now: Signal<Out, Bit>,

    all_channels: constant!(16, ALL_CHANNELS),
    whole_pixel_channels: constant!(16, WHOLE_PIXEL_CHANNELS),
    quiet_ms: constant!(10, QUIET_MS),
    sync_patience_ms: constant!(10, SYNC_PATIENCE_MS),
    extent: Extent,
    staged: StagedSet,
    sync: SyncJudge,
    /// A bit for each cycle that the look-up has had.
    settled: DFF<Bits<3>>,
    /// With a sign bit.
    index: DFF<Bits<17>>,
    address: DFF<Bits<26>>,
    on_canvas: DFF<Bit>,
    is_last: DFF<Bit>,
    decided: DFF<Role>,
    /// The sender ends its pictures with a sync.
    synced: DFF<Bit>,
    ms_left: DFF<Bits<10>>,
    universe: Signal<Local, Universe>,
    role: Signal<Local, Role>,
    last_index: Signal<Local, Bits<17>>,
    place: Signal<Local, Bits<26>>,
    unused_channels: Signal<Local, Bits<26>>,
    channels: Signal<Local, Bits<16>>,
    written: Signal<Local, Bit>,
    waits_for_sync: Signal<Local, Bit>,
}

impl Logic for Universes {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, extent, staged, sync, settled, index, address);
        clock!(self, clock, on_canvas, is_last);
        dff_setup!(self, clock, decided, synced, ms_left);
        self.universe.next = self.asked.val().universe;
        self.written.next = self.accepted.val() && self.decided.q.val() == Role::Levels;
        self.extent.settings.next = self.settings.val();
        self.sync.restart.next = self.restart.val();
        self.sync.stored.next = self.stored.val();
        self.sync.protocol.next = self.protocol.val();
        self.sync.address.next = self.universe.val().sync_address;
        self.sync.written.next = self.written.val();
        self.coverage.next.last_of_510 = self.extent.last_of_510.val();
        self.coverage.next.last_of_512 = self.extent.last_of_512.val();
        self.coverage.next.sync_address = self.sync.latest_address.val();
        self.coverage.next.sync_moved = self.sync.moved.val();

        self.index.d.next = bit_cast::<17, 16>(self.universe.val().number)
            - bit_cast::<17, 16>(self.universe.val().first);
        self.staged.index.next = bit_cast::<UNIVERSE_INDEX_BITS, 17>(self.index.q.val());
        self.place.next = bit_cast::<26, UNIVERSE_INDEX_BITS>(
            self.index.q.val().get_bits::<UNIVERSE_INDEX_BITS>(0),
        );
        self.channels.next = self.whole_pixel_channels.val();
        self.unused_channels.next = self.place.val() << 1;
        self.last_index.next = bit_cast::<17, UNIVERSE_INDEX_BITS>(self.extent.last_of_510.val());
        if self.universe.val().all_channels {
            self.channels.next = self.all_channels.val();
            self.unused_channels.next = 0.into();
            self.last_index.next =
                bit_cast::<17, UNIVERSE_INDEX_BITS>(self.extent.last_of_512.val());
        }
        self.address.d.next = (self.place.val() << 9) - self.unused_channels.val();
        self.on_canvas.d.next = self.index.q.val() <= self.last_index.val();
        self.is_last.d.next = self.index.q.val() == self.last_index.val();

        self.settled.d.next = 0.into();
        if self.deciding.val() && !self.staged.busy.val() {
            self.settled.d.next = (self.settled.q.val() << 1) | 1;
        }
        self.role.next = self.universe.val().role;
        self.ready.next = self.role.val() == Role::None || self.settled.q.val().all();

        // A universe that comes again has begun the next picture, and so the sync was lost.
        self.waits_for_sync.next = self.synced.q.val() && !self.staged.has.val();
        self.job.next = self.asked.val();
        if self.role.val() == Role::Sync {
            self.job.next.show = self.sync.counts.val();
            if !self.sync.counts.val() {
                self.job.next.fate = Fate::StraySync;
                self.role.next = Role::None;
            }
        } else if self.role.val() != Role::None && !self.on_canvas.q.val() {
            self.job.next.fate = Fate::OtherUniverse;
            self.job.next.bytes = 0.into();
            self.role.next = Role::None;
        } else if self.role.val() == Role::Levels {
            self.job.next.address = self.address.q.val();
            self.job.next.show = self.is_last.q.val() && !self.waits_for_sync.val();
            if self.asked.val().bytes > self.channels.val() {
                self.job.next.bytes = self.channels.val();
            }
        }
        if self.deciding.val() {
            self.decided.d.next = self.role.val();
        }

        if self.written.val() && !self.waits_for_sync.val() {
            self.ms_left.d.next = self.quiet_ms.val();
        } else if self.written.val() && !self.staged.any.val() {
            self.ms_left.d.next = self.sync_patience_ms.val();
        } else if self.tick.val() && self.ms_left.q.val().any() {
            self.ms_left.d.next = self.ms_left.q.val() - 1;
        }
        self.show_now.next = (self.written.val() && self.staged.has.val())
            || (self.may_show.val() && self.staged.any.val() && self.ms_left.q.val() == 0);
        if self.show_now.val() || self.restart.val() {
            self.synced.d.next = false;
        } else if self.accepted.val() && self.decided.q.val() == Role::Sync {
            self.synced.d.next = true;
        }
        self.staged.clear.next = self.show_now.val() || self.shown.val() || self.restart.val();
        self.staged.insert.next = self.written.val();
    }
}
