//! Finds the pixels of each clock of a line, as [`Wiring::pixel`] has them: straight along the row,
//! or block by block through the bands of an outdoor panel.
//!
//! Latency: the upper pixel's `position` comes 1 cycle after `column`, and the lower pixel's a cycle
//! later.
//!
//! [`Wiring::pixel`]: glow75_protocol::settings::Wiring::pixel

use glow75_protocol::settings::table::{
    MUX_BLOCK, MUX_FIRST, MUX_ORDER, MUX_REVERSED, PANEL_WIDTH, UPSIDE_DOWN,
};
use rust_hdl::prelude::*;

use crate::kit::{setting, setting_bits};
use crate::signals::{
    Chain, HEIGHT_BITS, Position, ROW_BITS, ROWS_BITS, SettingsWrite, X_BITS, Y_BITS,
};

const _: () = assert!(
    setting_bits(&PANEL_WIDTH) == 9,
    "a panel's column has 8 bits"
);

#[derive(LogicBlock, Default)]
pub struct Walker {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    /// Go to the first clock of `row`.
    pub rewind: Signal<In, Bit>,
    pub row: Signal<In, Bits<ROW_BITS>>,
    /// Go on to the next clock.
    pub column: Signal<In, Bit>,
    pub position: Signal<Out, Position>,
    width: setting!(PANEL_WIDTH),
    mux_block: setting!(MUX_BLOCK),
    lower_band_first: setting!(MUX_FIRST),
    /// A bit for the even bands and one for the odd.
    reversed: setting!(MUX_REVERSED),
    order: setting!(MUX_ORDER),
    upside_down: setting!(UPSIDE_DOWN),
    /// One less than a block's pixels. An indoor panel is one block.
    last_of_block: DFF<Bits<8>>,
    top_y: DFF<Bits<ROW_BITS>>,
    /// The edge from which the present panel counts its pixels.
    panel_x: DFF<Bits<X_BITS>>,
    block_x: DFF<Bits<8>>,
    /// The pixels of this block before and after the present one.
    behind: DFF<Bits<8>>,
    ahead: DFF<Bits<8>>,
    turn: DFF<Bits<2>>,
    way_back: DFF<Bit>,
    second_pair: DFF<Bit>,
    lower_half: DFF<Bit>,
    found: DFF<Position>,
    in_pairs: Signal<Local, Bit>,
    last_turn: Signal<Local, Bits<2>>,
    next_block: Signal<Local, Bits<8>>,
    band: Signal<Local, Bits<2>>,
    on_panel: Signal<Local, Bits<8>>,
    offset: Signal<Local, Bits<X_BITS>>,
    rows: Signal<Local, Bits<HEIGHT_BITS>>,
    y: Signal<Local, Bits<HEIGHT_BITS>>,
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, top_y, panel_x, block_x, behind, ahead, turn);
        dff_setup!(self, clock, way_back, second_pair, lower_half, found);
        clock!(self, clock, width, mux_block, lower_band_first, reversed);
        clock!(self, clock, order, upside_down, last_of_block);
        self.width.bus.next = self.settings.val();
        self.mux_block.bus.next = self.settings.val();
        self.lower_band_first.bus.next = self.settings.val();
        self.reversed.bus.next = self.settings.val();
        self.order.bus.next = self.settings.val();
        self.upside_down.bus.next = self.settings.val();

        self.on_panel.next = self.width.value.val().get_bits::<8>(0);
        if self.chain.val().last_band.any() {
            self.on_panel.next = self.mux_block.value.val().get_bits::<8>(0);
        }
        self.last_of_block.d.next = self.on_panel.val() - 1;
        self.in_pairs.next = self.order.value.val().get_bit(1) && self.chain.val().last_band == 3;
        self.last_turn.next = self.chain.val().last_band;
        if self.in_pairs.val() {
            self.last_turn.next = 1.into();
        }
        self.next_block.next = self.block_x.q.val() + self.on_panel.val();

        self.lower_half.d.next = self.column.val();
        if self.rewind.val() {
            self.top_y.d.next = self.row.val();
            self.panel_x.d.next = 0.into();
            if self.upside_down.on.val() {
                self.top_y.d.next =
                    bit_cast::<ROW_BITS, ROWS_BITS>(self.chain.val().rows) - self.row.val() - 1;
                self.panel_x.d.next = bit_cast::<X_BITS, 9>(self.width.value.val());
            }
            self.block_x.d.next = 0.into();
            self.behind.d.next = 0.into();
            self.ahead.d.next = self.last_of_block.q.val();
            self.turn.d.next = 0.into();
            self.way_back.d.next = false;
            self.second_pair.d.next = false;
        } else if self.lower_half.q.val() && self.ahead.q.val().any() {
            self.behind.d.next = self.behind.q.val() + 1;
            self.ahead.d.next = self.ahead.q.val() - 1;
        } else if self.lower_half.q.val() {
            self.behind.d.next = 0.into();
            self.ahead.d.next = self.last_of_block.q.val();
            self.turn.d.next = self.turn.q.val() + 1;
            if self.turn.q.val() == self.last_turn.val() {
                self.turn.d.next = 0.into();
                self.block_x.d.next = self.next_block.val();
                self.way_back.d.next = self.order.value.val() == 1 && !self.way_back.q.val();
                if self.next_block.val() == self.width.value.val().get_bits::<8>(0) {
                    self.block_x.d.next = 0.into();
                    self.way_back.d.next = false;
                    self.second_pair.d.next = self.in_pairs.val() && !self.second_pair.q.val();
                    if self.second_pair.q.val() || !self.in_pairs.val() {
                        self.panel_x.d.next =
                            self.panel_x.q.val() + bit_cast::<X_BITS, 9>(self.width.value.val());
                    }
                }
            }
        }

        self.band.next = self.turn.q.val();
        if self.lower_band_first.on.val() != self.way_back.q.val() {
            self.band.next = self.band.val() ^ self.last_turn.val();
        }
        if self.in_pairs.val() && self.second_pair.q.val() != self.order.value.val().get_bit(0) {
            self.band.next = self.band.val() | 2;
        }
        self.on_panel.next = self.behind.q.val();
        if self.chain.val().last_band.any()
            && self
                .reversed
                .value
                .val()
                .get_bit(self.band.val().get_bits::<1>(0).index())
        {
            self.on_panel.next = self.ahead.q.val();
        }
        self.on_panel.next = self.on_panel.val() + self.block_x.q.val();
        self.offset.next = bit_cast::<X_BITS, 8>(self.on_panel.val());
        if self.upside_down.on.val() {
            self.offset.next = !self.offset.val();
            self.band.next = self.band.val() ^ self.chain.val().last_band;
        }
        self.found.d.next.x = self.panel_x.q.val() + self.offset.val();

        self.rows.next = bit_cast::<HEIGHT_BITS, ROWS_BITS>(self.chain.val().rows);
        self.y.next = bit_cast::<HEIGHT_BITS, ROW_BITS>(self.top_y.q.val());
        if self.band.val().get_bit(0) {
            self.y.next = self.y.val() + self.rows.val();
        }
        if self.band.val().get_bit(1) {
            self.y.next = self.y.val() + (self.rows.val() << 1);
        }
        if self.lower_half.q.val() != self.upside_down.on.val() && !self.chain.val().upper_only {
            self.y.next = self.y.val() + (self.chain.val().height_px >> 1);
        }
        self.found.d.next.y = bit_cast::<Y_BITS, HEIGHT_BITS>(self.y.val());
        self.position.next = self.found.q.val();
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;
    use glow75_protocol::settings::{MULTIPLEX_MAPS, Settings, Wiring, table};

    use super::*;
    use crate::kit::bench::{chain, cycle, load, settings};

    /// The upper and the lower pixel of each clock of row 1.
    fn line(settings: &Settings) -> Vec<[(u32, u32); 2]> {
        let mut walker = Walker::default();
        walker.chain.next = chain(settings);
        (walker.rewind.next, walker.row.next) = (true, 1.into());
        load!(walker, settings);
        walker.rewind.next = false;
        let clocks = 0..=walker.chain.next.last_clock.index();
        let mut step = |column| {
            walker.column.next = column;
            cycle!(walker);
            let Position { x, y } = walker.position.val();
            (x.to_u32(), y.to_u32())
        };
        clocks.map(|_| [true, false].map(&mut step)).collect()
    }

    /// The indices of the first upper pixels, on a panel of 16 x 16 with 4 addresses.
    fn indices(changes: &str) -> Vec<u32> {
        let panel = format!("panel.width=16 panel.height=16 panel.scan=4 {changes}");
        let upper = |&[(x, y), lower]: &[(u32, u32); 2]| {
            assert_eq!(lower, (x, y + 8));
            16 * y + x
        };
        let line = line(&settings(Profile::Cube, &panel));
        line[..10].iter().map(upper).collect()
    }

    #[test]
    fn the_bands_take_turns_block_by_block() {
        let lower_first = [80, 81, 82, 83, 16, 17, 18, 19, 84, 85];
        assert_eq!(indices("panel.mux_block=4"), lower_first);
        let single = [16, 80, 17, 81, 18, 82, 19, 83, 20, 84];
        assert_eq!(indices("panel.mux_block=1 panel.mux_first=upper"), single);
    }

    #[test]
    fn a_reversed_band_runs_from_right_to_left_within_each_block() {
        let reversed = |bands| indices(&format!("panel.mux_block=4 panel.mux_reversed={bands}"));
        assert_eq!(reversed("upper"), [80, 81, 82, 83, 19, 18, 17, 16, 84, 85]);
        assert_eq!(reversed("lower"), [83, 82, 81, 80, 16, 17, 18, 19, 87, 86]);
        assert_eq!(reversed("both"), [83, 82, 81, 80, 19, 18, 17, 16, 87, 86]);
    }

    #[test]
    fn a_chain_of_any_wiring_is_walked_as_the_protocol_has_it() {
        let mapped = MULTIPLEX_MAPS.iter().map(|map| {
            let (width, height) = map.usual_size_px;
            let mut settings = Settings::defaults(Profile::Wall);
            settings
                .set(&table::PANEL_WIDTH, &width.to_string())
                .unwrap();
            settings
                .set(&table::PANEL_HEIGHT, &height.to_string())
                .unwrap();
            map.apply(&mut settings).unwrap();
            settings
        });
        let others = [
            "panel.width=256 panel.upside_down=on panel.mux_reversed=both",
            "panel.width=24 panel.scan=4 panel.mux_order=there-and-back",
            "panel.scan=4 panel.mux_order=upper-pair-first panel.upside_down=on",
            "panel.scan=8 panel.mux_order=lower-pair-first",
            "panel.scan=32 panel.data_lines=upper panel.upside_down=on",
        ];
        for mut settings in mapped.chain(others.map(|changes| settings(Profile::Wall, changes))) {
            settings.set(&table::PANEL_CHAIN, "2").unwrap();
            let (wiring, line) = (Wiring::of(&settings).unwrap(), line(&settings));
            assert_eq!(line.len() as u32, 2 * wiring.clocks());
            for (clock, found) in (0..).zip(line) {
                let left = clock / wiring.clocks() * settings.number(&table::PANEL_WIDTH);
                for (half, found) in (0..wiring.halves()).zip(found) {
                    let (x, y) = wiring.pixel(half, 1, clock % wiring.clocks());
                    assert_eq!(found, (left + x, y), "clock {clock} of {wiring:?}");
                }
            }
        }
    }
}
