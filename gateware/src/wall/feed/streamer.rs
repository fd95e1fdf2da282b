//! Streams a set of planes from the SDRAM, far enough ahead that the scan never waits for it.
//!
//! It has the highest priority, so it waits for at most one burst of another client and a refresh.
//! The scan takes half a word a cycle at most, so the reserve outlasts that. The two passes of the
//! smallest panel are less than the reserve, but its dark times make even one last longer than that.

use rust_hdl::prelude::*;

use super::prefetcher::{BURST_WORDS, Prefetcher};
use crate::kit::{BlockFifo, Delay, Timer, constant};
use crate::scan::{PIXEL_CYCLES, PLANE_CYCLES, Pass, Timing};
use crate::sdram::first_client_wait_cycles;
use crate::signals::{Chain, Colour, MemoryClient, ROW_BITS};
use crate::wall::layout::SEGMENT_WORDS;

const BUFFER_BITS: usize = 9;
/// With fewer words than this, at hand or on their way, it asks for more.
const RESERVE_WORDS: u32 = (1 << BUFFER_BITS) - BURST_WORDS;
/// With this many, a line may begin: from then on they come faster than they go.
const HEAD_START_WORDS: u32 = 24;
const _: () = assert!(RESERVE_WORDS > first_client_wait_cycles(SEGMENT_WORDS));
const _: () = assert!(
    PIXEL_CYCLES == PLANE_CYCLES - 2,
    "a pixel is taken as a pair's first word is"
);

#[derive(LogicBlock, Default)]
pub struct Streamer {
    pub clock: Signal<In, Clock>,
    pub chain: Signal<In, Chain>,
    pub timing: Signal<In, Timing>,
    pub set: Signal<In, Bit>,
    pub fine_bits: Signal<In, Bits<4>>,
    /// Forget what was fetched. While it is high, nothing is.
    pub stale: Signal<In, Bit>,
    /// These are the scan's, as a [`PlaneSource`](crate::scan::PlaneSource) has them.
    pub current: Signal<In, Pass>,
    pub upcoming: Signal<In, Pass>,
    pub row: Signal<In, Bits<ROW_BITS>>,
    pub turn: Signal<In, Bit>,
    pub rewind: Signal<In, Bit>,
    pub column: Signal<In, Bit>,
    pub taken: Signal<In, Bit>,
    /// These two are a [`PixelStore`](crate::scan::PixelStore)'s.
    pub fetch: Signal<In, Bit>,
    pub pixel: Signal<Out, Colour>,
    pub ready: Signal<Out, Bit>,
    /// A column's bits of each colour, in time for the scan: two for each port, the upper first.
    pub lit: [Signal<Out, Bits<16>>; 3],
    pub memory: MemoryClient,
    reserve: constant!(BUFFER_BITS, RESERVE_WORDS),
    head_start: constant!(BUFFER_BITS, HEAD_START_WORDS),
    prefetcher: Prefetcher,
    buffer: BlockFifo<Bits<32>, BUFFER_BITS>,
    on_their_way: DFF<Bits<BUFFER_BITS>>,
    has_room: DFF<Bit>,
    /// It outlasts the words that a line's last column takes.
    flushing: Timer<4, { PLANE_CYCLES as u64 + 2 }>,
    primed: DFF<Bit>,
    /// Columns have gone out, of a line that may yet be given up or be no row at all.
    in_doubt: DFF<Bit>,
    certain: DFF<Bit>,
    odd: DFF<Bit>,
    late_odd: Delay<Bit, PLANE_CYCLES>,
    pair_begins: Delay<Bit, { PLANE_CYCLES - 3 }>,
    taking: DFF<Bits<2>>,
    words: [DFF<Bits<32>>; 3],
    takes: Signal<Local, Bit>,
    expected: Signal<Local, Bits<BUFFER_BITS>>,
}

impl Streamer {
    pub fn new() -> Self {
        Self {
            prefetcher: Prefetcher::new(),
            ..Self::default()
        }
    }
}

impl Logic for Streamer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_doubt, certain, odd);
        clock!(self, clock, prefetcher, buffer, on_their_way, has_room);
        clock!(self, clock, flushing, primed, late_odd, pair_begins, taking);
        if self.rewind.val() {
            self.in_doubt.d.next = false;
            self.certain.d.next = false;
            self.odd.d.next = false;
        } else if self.taken.val() {
            self.certain.d.next = true;
        } else if self.column.val() {
            self.in_doubt.d.next = true;
            self.odd.d.next = !self.odd.q.val();
        }
        self.flushing.tick.next = true;
        self.flushing.start.next = self.stale.val()
            || (self.rewind.val() && self.in_doubt.q.val() && !self.certain.q.val())
            || (self.flushing.running.val()
                && (self.prefetcher.valid.val() || self.on_their_way.q.val().any()));
        self.primed.d.next = !self.flushing.running.val()
            && (self.primed.q.val() || self.buffer.level.val() >= self.head_start.val());
        self.ready.next = self.primed.q.val()
            && !self.flushing.running.val()
            && !(self.rewind.val() && self.in_doubt.q.val() && !self.certain.q.val());

        self.prefetcher.chain.next = self.chain.val();
        self.prefetcher.timing.next = self.timing.val();
        self.prefetcher.set.next = self.set.val();
        self.prefetcher.fine_bits.next = self.fine_bits.val();
        self.prefetcher.current.next = self.current.val();
        self.prefetcher.upcoming.next = self.upcoming.val();
        self.prefetcher.scanned_row.next = self.row.val();
        self.prefetcher.turn.next = self.turn.val();
        self.prefetcher.rewind.next = self.flushing.running.val();
        self.prefetcher.has_room.next = self.has_room.q.val();
        self.prefetcher.taken.next = self.memory.taken.val();
        self.memory.burst.next = self.prefetcher.burst.val();
        self.memory.valid.next = self.prefetcher.valid.val();
        self.memory.write_data.next = 0.into();

        self.expected.next = self.on_their_way.q.val();
        if self.memory.taken.val() {
            self.expected.next =
                self.expected.val() + bit_cast::<BUFFER_BITS, 8>(self.prefetcher.burst.val().words);
        }
        self.on_their_way.d.next =
            self.expected.val() - bit_cast::<BUFFER_BITS, 1>(self.memory.arrived.val().into());
        self.expected.next = self.on_their_way.q.val() + self.buffer.level.val();
        self.has_room.d.next =
            self.expected.val() < self.reserve.val() && !self.prefetcher.valid.val();

        self.pair_begins.d.next = self.fetch.val() || (self.column.val() && !self.odd.q.val());
        self.taking.d.next =
            (self.taking.q.val() << 1) | bit_cast::<2, 1>(self.pair_begins.q.val().into());
        self.takes.next =
            self.pair_begins.q.val() || (self.taking.q.val().any() && !self.timing.val().self_pwm);
        self.buffer.write.next = self.memory.arrived.val();
        self.buffer.write_data.next = self.memory.read_data.val();
        self.buffer.clear.next = self.flushing.running.val();
        self.buffer.ready.next = self.takes.val();

        self.late_odd.d.next = self.odd.q.val();
        for i in 0..3 {
            self.words[i].clock.next = self.clock.val();
            self.words[i].d.next = self.words[i].q.val();
            self.lit[i].next = self.words[i].q.val().get_bits::<16>(0);
            if self.late_odd.q.val() {
                self.lit[i].next = self.words[i].q.val().get_bits::<16>(16);
            }
        }
        self.pixel.next.red = self.words[2].q.val().get_bits::<8>(0);
        self.pixel.next.green = self.words[2].q.val().get_bits::<8>(8);
        self.pixel.next.blue = self.words[2].q.val().get_bits::<8>(16);
        if self.takes.val() {
            self.words[0].d.next = self.words[1].q.val();
            self.words[1].d.next = self.words[2].q.val();
            self.words[2].d.next = self.buffer.data.val();
        }
    }
}
