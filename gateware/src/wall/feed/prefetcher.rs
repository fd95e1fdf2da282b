//! Asks the SDRAM for the lines that the scan will send next, as far as the end of the upcoming pass.
//! For self-PWM chips a row has a line for each channel.

use rust_hdl::prelude::*;

use super::plane_of_pass::PlaneOfPass;
use crate::kit::Timer;
use crate::scan::{Pass, Timing};
use crate::signals::{Burst, CLOCK_BITS, Chain, ROW_BITS, ROWS_BITS};
use crate::wall::layout::{TILE_BITS, TILE_CLOCKS, TILE_WORDS, TileAddress};

pub const BURST_WORDS: u32 = 4 * TILE_WORDS;
const _: () = assert!(4 * TILE_CLOCKS == 1 << 7, "a burst has up to 128 clocks");
/// From a change of place or of `upcoming` to its address.
const ADDRESS_CYCLES: u64 = 3;

#[derive(LogicBlock, Default)]
pub struct Prefetcher {
    pub clock: Signal<In, Clock>,
    pub chain: Signal<In, Chain>,
    pub timing: Signal<In, Timing>,
    pub set: Signal<In, Bit>,
    pub fine_bits: Signal<In, Bits<4>>,
    /// Where the scan is.
    pub current: Signal<In, Pass>,
    pub upcoming: Signal<In, Pass>,
    pub scanned_row: Signal<In, Bits<ROW_BITS>>,
    pub turn: Signal<In, Bit>,
    /// Go back to that line. A burst that is on offer stays so.
    pub rewind: Signal<In, Bit>,
    pub has_room: Signal<In, Bit>,
    pub burst: Signal<Out, Burst>,
    pub valid: Signal<Out, Bit>,
    pub taken: Signal<In, Bit>,
    of_pass: PlaneOfPass,
    first_word: TileAddress,
    /// The passes that it has finished and the scan has not.
    lead: DFF<Bits<2>>,
    row: DFF<Bits<ROW_BITS>>,
    channel: DFF<Bits<4>>,
    tile: DFF<Bits<TILE_BITS>>,
    /// The clocks of the line that follow the next one to fetch.
    clocks_left: DFF<Bits<CLOCK_BITS>>,
    plane: DFF<Bits<4>>,
    settling: Timer<2, ADDRESS_CYCLES>,
    offer: DFF<Burst>,
    offering: DFF<Bit>,
    begins: Signal<Local, Bit>,
    ends_line: Signal<Local, Bit>,
    ends_row: Signal<Local, Bit>,
    ends_pass: Signal<Local, Bit>,
    pairs: Signal<Local, Bits<8>>,
    next_row: Signal<Local, Bits<ROWS_BITS>>,
    line_tiles: Signal<Local, Bits<16>>,
    line_start: Signal<Local, Bits<32>>,
}

impl Prefetcher {
    pub fn new() -> Self {
        Self {
            of_pass: PlaneOfPass::new(),
            first_word: TileAddress::new(),
            ..Self::default()
        }
    }
}

impl Logic for Prefetcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lead, row, channel, tile, clocks_left);
        dff_setup!(self, clock, offer, offering);
        clock!(self, clock, first_word, plane, settling);
        self.of_pass.timing.next = self.timing.val();
        self.of_pass.fine_bits.next = self.fine_bits.val();
        self.of_pass.pass.next = self.current.val();
        if self.lead.q.val().any() {
            self.of_pass.pass.next = self.upcoming.val();
        }
        self.plane.d.next = self.of_pass.plane.val();
        if self.timing.val().self_pwm {
            self.plane.d.next = self.channel.q.val();
        }
        self.first_word.by_channel.next = self.timing.val().self_pwm;
        self.first_word.set.next = self.set.val();
        self.first_word.plane.next = self.plane.q.val();
        self.first_word.tile.next = self.tile.q.val();

        self.begins.next = self.has_room.val()
            && self.lead.q.val() != 2
            && !self.offering.q.val()
            && !self.settling.running.val()
            && !self.rewind.val();
        self.settling.tick.next = true;
        self.settling.start.next = self.begins.val() || self.turn.val() || self.rewind.val();
        self.next_row.next = bit_cast::<ROWS_BITS, ROW_BITS>(self.row.q.val()) + 1;
        self.ends_line.next = !(self.clocks_left.q.val() >> 7).any();
        self.ends_row.next =
            self.ends_line.val() && (self.channel.q.val().all() || !self.timing.val().self_pwm);
        self.ends_pass.next = self.begins.val()
            && self.ends_row.val()
            && self.next_row.val() >= self.chain.val().rows;
        self.lead.d.next =
            self.lead.q.val() + self.ends_pass.val() - bit_cast::<2, 1>(self.turn.val().into());

        self.line_tiles.next = bit_cast::<16, CLOCK_BITS>(self.chain.val().last_clock >> 5) + 1;
        self.line_start.next = bit_cast::<16, ROW_BITS>(self.row.q.val()) * self.line_tiles.val();
        self.pairs.next = 64.into();
        if self.ends_line.val() {
            self.pairs.next = bit_cast::<8, 6>(self.clocks_left.q.val().get_bits::<6>(1)) + 1;
        }
        if self.begins.val() {
            self.offering.d.next = true;
            self.offer.d.next.address = self.first_word.address.val();
            self.offer.d.next.words = (self.pairs.val() << 1) + self.pairs.val();
            if self.timing.val().self_pwm {
                self.offer.d.next.words = self.pairs.val() << 1;
            }
            self.tile.d.next = self.tile.q.val() + 4;
            self.clocks_left.d.next = self.clocks_left.q.val() - 128;
            if self.ends_line.val() {
                self.channel.d.next = self.channel.q.val() + 1;
                self.tile.d.next = self.line_start.val().get_bits::<TILE_BITS>(0);
                self.clocks_left.d.next = self.chain.val().last_clock;
            }
            if self.ends_row.val() {
                self.tile.d.next = self.tile.q.val()
                    + bit_cast::<TILE_BITS, 2>(self.clocks_left.q.val().get_bits::<2>(5))
                    + 1;
                self.row.d.next = self.next_row.val().get_bits::<ROW_BITS>(0);
            }
        } else if self.taken.val() {
            self.offering.d.next = false;
        }
        if self.ends_pass.val() {
            self.row.d.next = 0.into();
            self.tile.d.next = 0.into();
        }

        if self.rewind.val() {
            self.lead.d.next = 0.into();
            self.channel.d.next = 0.into();
            self.row.d.next = self.scanned_row.val();
            self.tile.d.next = self.line_start.val().get_bits::<TILE_BITS>(0);
            self.clocks_left.d.next = self.chain.val().last_clock;
        }
        self.burst.next = self.offer.q.val();
        self.valid.next = self.offering.q.val();
    }
}
