//! Finds the pixels of each clock of a line: straight along the row, or block by block through the
//! two bands of an outdoor panel.
//!
//! Latency: the upper pixel's `spot` comes 1 cycle after `beat_starts` and its `place` 3 cycles
//! after. The lower pixel's come a cycle later.

use glow75_protocol::settings::table::{MUX_BLOCK, MUX_FIRST, MUX_REVERSED};
use rust_hdl::prelude::*;

use super::shape::Shape;
use crate::kit::setting;
use crate::signals::SettingsWrite;

/// A pixel of the chain, from its top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Spot {
    pub x: Bits<9>,
    pub y: Bits<7>,
}

#[derive(LogicBlock, Default)]
pub struct Walker {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub shape: Signal<In, Shape>,
    /// Go to the first clock of `row`.
    pub rewind: Signal<In, Bit>,
    pub row: Signal<In, Bits<5>>,
    pub beat_starts: Signal<In, Bit>,
    pub spot: Signal<Out, Spot>,
    /// Where the port's memory has that pixel.
    pub place: Signal<Out, Bits<12>>,
    block_px: setting!(MUX_BLOCK),
    lower_band_first: setting!(MUX_FIRST),
    /// A bit for the upper band and one for the lower.
    reversed: setting!(MUX_REVERSED),
    top_y: DFF<Bits<7>>,
    block_x: DFF<Bits<9>>,
    /// The pixels of this block before and after the present one.
    behind: DFF<Bits<9>>,
    ahead: DFF<Bits<9>>,
    second_turn: DFF<Bit>,
    lower_half: DFF<Bit>,
    found: DFF<Spot>,
    row_start: DFF<Bits<32>>,
    column: DFF<Bits<12>>,
    sum: DFF<Bits<12>>,
    lower_band: Signal<Local, Bit>,
    backwards: Signal<Local, Bit>,
    y: Signal<Local, Bits<7>>,
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, top_y, block_x, behind, ahead, second_turn);
        dff_setup!(self, clock, lower_half, found, row_start, column, sum);
        clock!(self, clock, block_px, lower_band_first, reversed);
        self.block_px.bus.next = self.settings.val();
        self.lower_band_first.bus.next = self.settings.val();
        self.reversed.bus.next = self.settings.val();

        self.lower_half.d.next = self.beat_starts.val();
        if self.rewind.val() {
            self.top_y.d.next = bit_cast::<7, 5>(self.row.val());
            self.block_x.d.next = 0.into();
            self.behind.d.next = 0.into();
            self.ahead.d.next = self.block_px.value.val() - 1;
            self.second_turn.d.next = false;
        } else if self.lower_half.q.val() {
            self.behind.d.next = self.behind.q.val() + 1;
            self.ahead.d.next = self.ahead.q.val() - 1;
            if self.shape.val().multiplexed && self.ahead.q.val() == 0 {
                self.behind.d.next = 0.into();
                self.ahead.d.next = self.block_px.value.val() - 1;
                self.second_turn.d.next = !self.second_turn.q.val();
                if self.second_turn.q.val() {
                    self.block_x.d.next = self.block_x.q.val() + self.block_px.value.val();
                }
            }
        }

        self.lower_band.next = self.second_turn.q.val() ^ self.lower_band_first.on.val();
        self.backwards.next = self.reversed.value.val().get_bit(0);
        self.y.next = self.top_y.q.val();
        if self.shape.val().multiplexed && self.lower_band.val() {
            self.backwards.next = self.reversed.value.val().get_bit(1);
            self.y.next = self.y.val() + bit_cast::<7, 6>(self.shape.val().rows);
        }
        if self.lower_half.q.val() {
            self.y.next = self.y.val() + bit_cast::<7, 8>(self.shape.val().height_px >> 1);
        }
        self.found.d.next.y = self.y.val();
        self.found.d.next.x = self.block_x.q.val() + self.behind.q.val();
        if self.shape.val().multiplexed && self.backwards.val() {
            self.found.d.next.x = self.block_x.q.val() + self.ahead.q.val();
        }

        self.row_start.d.next =
            bit_cast::<16, 7>(self.found.q.val().y) * bit_cast::<16, 10>(self.shape.val().width_px);
        self.column.d.next = bit_cast::<12, 9>(self.found.q.val().x);
        self.sum.d.next = self.row_start.q.val().get_bits::<12>(0) + self.column.q.val();
        self.spot.next = self.found.q.val();
        self.place.next = self.sum.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;
    use crate::kit::bench::cycle;
    use crate::scan::bench::{load, settings};

    /// The places of the upper pixels of row 1, on a panel of 16 x 16 with 4 addresses.
    fn places(changes: &str) -> Vec<usize> {
        let mut walker = Walker::default();
        walker.shape.next = Shape {
            width_px: 16.into(),
            height_px: 16.into(),
            rows: 4.into(),
            multiplexed: true,
            last_clock: 31.into(),
        };
        (walker.rewind.next, walker.row.next) = (true, 1.into());
        load!(walker, settings(Profile::Cube, changes));
        walker.rewind.next = false;
        let place = |cycle| {
            walker.beat_starts.next = cycle % 3 == 0;
            cycle!(walker);
            walker.place.val().index()
        };
        let places: Vec<usize> = (0..2 + 3 * 10).map(place).collect();
        let upper = |beat: &[usize]| {
            assert_eq!(beat[1], beat[0] + 8 * 16, "the lower pixel");
            beat[0]
        };
        places[2..].chunks(3).map(upper).collect()
    }

    #[test]
    fn the_bands_take_turns_block_by_block() {
        let lower_first = [80, 81, 82, 83, 16, 17, 18, 19, 84, 85];
        assert_eq!(places("panel.mux_block=4"), lower_first);
        let single = [16, 80, 17, 81, 18, 82, 19, 83, 20, 84];
        assert_eq!(places("panel.mux_block=1 panel.mux_first=upper"), single);
    }

    #[test]
    fn a_reversed_band_runs_from_right_to_left_within_each_block() {
        let reversed = |bands| places(&format!("panel.mux_block=4 panel.mux_reversed={bands}"));
        assert_eq!(reversed("upper"), [80, 81, 82, 83, 19, 18, 17, 16, 84, 85]);
        assert_eq!(reversed("lower"), [83, 82, 81, 80, 16, 17, 18, 19, 87, 86]);
        assert_eq!(reversed("both"), [83, 82, 81, 80, 19, 18, 17, 16, 87, 86]);
    }
}
