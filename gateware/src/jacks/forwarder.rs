//! Stores the frames that one jack has for others, and offers each to the other jack once it is
//! known to be sound. They keep their FCS, so that damage within the card shows further on.

use glow75_protocol::settings::table::FORWARD;
use rust_hdl::prelude::*;

use super::sorter::Sorted;
use crate::kit::{CommitFifo, setting};
use crate::signals::{BeatSource, Passage, Received, SettingsWrite, Word};

/// It fills one word of a block RAM.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Entry {
    data: Bits<16>,
    last: Bit,
    odd: Bit,
}

#[derive(LogicBlock, Default)]
pub struct Forwarder {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub received: Signal<In, Received>,
    pub sorted: Signal<In, Sorted>,
    pub out: BeatSource,
    /// For a cycle, after a frame's end.
    pub passage: Signal<Out, Passage>,
    enabled: setting!(FORWARD),
    /// 4 KiB: a frame that waits behind one of the card's own, and the next as it arrives.
    entries: CommitFifo<Entry, 11>,
    overflowed: DFF<Bit>,
    outcome: DFF<Passage>,
    word: Signal<Local, Word>,
    data: Signal<Local, Bits<16>>,
    length: Signal<Local, Bits<11>>,
}

impl Logic for Forwarder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enabled, entries, outcome);
        dff_setup!(self, clock, overflowed);
        self.enabled.bus.next = self.settings.val();
        self.word.next = self.received.val().word;
        if self.word.val().valid && !self.entries.has_room.val() {
            self.overflowed.d.next = true;
        }

        self.outcome.d.next = Passage::None;
        self.data.next = self.word.val().data;
        if self.received.val().ended {
            self.overflowed.d.next = false;
            self.data.next =
                (bit_cast::<16, 8>(self.received.val().odd_byte) << 8) | (self.data.val() & 0xFF);
        }
        if self.received.val().ended && self.received.val().forwardable {
            if self.sorted.val().from_us {
                self.outcome.d.next = Passage::Looped;
            } else if self.enabled.on.val() && !self.sorted.val().to_us && !self.sorted.val().pause
            {
                self.outcome.d.next = Passage::Forwarded;
                if self.overflowed.q.val() {
                    self.outcome.d.next = Passage::NotForwarded;
                }
            }
        }
        self.passage.next = self.outcome.q.val();

        self.length.next = self.received.val().length;
        self.entries.write.next =
            (self.word.val().valid && self.entries.has_room.val()) || self.received.val().ended;
        self.entries.write_data.next.data = self.data.val();
        self.entries.write_data.next.last = self.received.val().ended;
        self.entries.write_data.next.odd = self.length.val().get_bit(0);
        self.entries.commit.next = self.outcome.q.val() == Passage::Forwarded;
        self.entries.rewind.next =
            self.received.val().ended && self.outcome.d.val() != Passage::Forwarded;

        self.out.beat.next.data = self.entries.data.val().data;
        self.out.beat.next.last = self.entries.data.val().last;
        self.out.beat.next.odd = self.entries.data.val().odd;
        // The other link's clock may be the slower, by up to 200 ppm.
        self.out.beat.next.short_gap = true;
        self.out.valid.next = self.entries.valid.val();
        self.entries.ready.next = self.out.ready.val();
    }
}
