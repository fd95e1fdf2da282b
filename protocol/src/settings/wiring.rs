//! Which pixel of a panel the card sends on each clock: one rule for every multiplexing.
//!
//! The rows that share a row address and a data line are its *bands*. A line visits them in turn, a
//! block of pixels at a time. See docs/multiplexing.md.

use super::{BadValue, Setting, Settings, table::*};

/// The way of a line through one panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring {
    width_px: u32,
    height_px: u32,
    scan: u32,
    halves: u32,
    bands: u32,
    block_px: u32,
    lower_first: bool,
    /// A bit for the first and third band, and one for the second and fourth.
    reversed: u32,
    order: Order,
    upside_down: bool,
}

/// The choices of `panel.mux_order`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    InTurn,
    ThereAndBack,
    Pairs { lower_first: bool },
}

impl Settings {
    /// The sets of three data lines that the panels use.
    pub(super) fn halves(&self) -> u32 {
        if self.number(&DATA_LINES) == 0 { 2 } else { 1 }
    }

    /// The rows that a data line lights at once, if the height suits the scan.
    pub(super) fn bands(&self) -> Option<u32> {
        let lit_rows = self.halves() * self.number(&PANEL_SCAN);
        let suits = |bands: &u32| bands * lit_rows == self.number(&PANEL_HEIGHT);
        [1, 2, 4].into_iter().find(suits)
    }
}

impl Wiring {
    /// `None` if the height does not suit the scan, or the block the width.
    pub fn of(settings: &Settings) -> Option<Self> {
        let value = |setting: Setting| settings.number(&setting);
        let (width_px, bands) = (value(PANEL_WIDTH), settings.bands()?);
        let is_multiplexed = bands > 1;
        let block_px = if is_multiplexed {
            value(MUX_BLOCK)
        } else {
            width_px
        };
        (block_px > 0 && width_px.is_multiple_of(block_px)).then(|| Self {
            width_px,
            height_px: value(PANEL_HEIGHT),
            scan: value(PANEL_SCAN),
            halves: settings.halves(),
            bands,
            block_px,
            lower_first: value(MUX_FIRST) == 1,
            reversed: value(MUX_REVERSED) * u32::from(is_multiplexed),
            order: match (value(MUX_ORDER), bands) {
                (1, _) => Order::ThereAndBack,
                (choice @ (2 | 3), 4) => Order::Pairs {
                    lower_first: choice == 3,
                },
                _ => Order::InTurn,
            },
            upside_down: value(UPSIDE_DOWN) == 1,
        })
    }

    /// The clocks of a line that one panel takes.
    pub fn clocks(&self) -> u32 {
        self.width_px * self.bands
    }

    /// 2, or 1 for a panel that leaves R1, G1 and B1 unused.
    pub fn halves(&self) -> u32 {
        self.halves
    }

    /// The rows that a data line lights at once: 1, 2 or 4.
    pub fn bands(&self) -> u32 {
        self.bands
    }

    /// The column and row of the pixel that a half's lines carry at a row address and a clock.
    pub fn pixel(&self, half: u32, row: u32, clock: u32) -> (u32, u32) {
        let (run, along) = (clock / self.block_px, clock % self.block_px);
        let blocks = self.width_px / self.block_px;
        let (first_band, turns) = match self.order {
            Order::Pairs { lower_first } => {
                (2 * ((run / (2 * blocks)) ^ u32::from(lower_first)), 2)
            }
            _ => (0, self.bands),
        };
        let (block, turn) = (run / turns % blocks, run % turns);
        let is_way_back = self.order == Order::ThereAndBack && block % 2 == 1;
        let band = match self.lower_first != is_way_back {
            true => first_band + turns - 1 - turn,
            false => first_band + turn,
        };
        let x = match self.reversed >> (band % 2) & 1 {
            0 => block * self.block_px + along,
            _ => (block + 1) * self.block_px - 1 - along,
        };
        let y = (half * self.bands + band) * self.scan + row;
        match self.upside_down {
            true => (self.width_px - 1 - x, self.height_px - 1 - y),
            false => (x, y),
        }
    }
}

/// The settings that make up a wiring, beside the panel's size and scan.
pub(super) const WIRING_GROUP: [Setting; 6] = [
    MUX_BLOCK,
    MUX_FIRST,
    MUX_REVERSED,
    MUX_ORDER,
    UPSIDE_DOWN,
    DATA_LINES,
];

#[derive(Clone, Copy, Debug)]
enum Block {
    Px(u32),
    /// The panel's width, divided by this.
    Part(u32),
}

/// A wiring by the number that rpi-rgb-led-matrix gives it, which sellers and forums quote.
#[derive(Clone, Copy, Debug)]
pub struct MultiplexMap {
    /// That of `--led-multiplexing`.
    pub number: u32,
    /// The panel's height, divided by its scan.
    pub lit_rows: u32,
    /// The width and height of the panel that it is known for.
    pub usual_size_px: (u32, u32),
    block: Block,
    /// Where it is not the upper band first, forwards and in turn.
    also: &'static [(Setting, &'static str)],
}

const fn map(
    number: u32,
    usual_size_px: (u32, u32),
    lit_rows: u32,
    block: Block,
    also: &'static [(Setting, &'static str)],
) -> MultiplexMap {
    MultiplexMap {
        number,
        lit_rows,
        usual_size_px,
        block,
        also,
    }
}

const LOWER_FIRST: (Setting, &str) = (MUX_FIRST, "lower");
const UPPER_REVERSED: (Setting, &str) = (MUX_REVERSED, "upper");
const LOWER_PAIR_FIRST: (Setting, &str) = (MUX_ORDER, "lower-pair-first");
const TURNED: (Setting, &str) = (UPSIDE_DOWN, "on");

#[rustfmt::skip]
pub const MULTIPLEX_MAPS: &[MultiplexMap] = &[
    map(1, (64, 32), 4, Block::Part(1), &[LOWER_FIRST]),
    map(2, (32, 16), 4, Block::Part(2), &[LOWER_FIRST]),
    map(3, (32, 16), 4, Block::Part(4), &[UPPER_REVERSED]),
    map(4, (32, 16), 4, Block::Px(8), &[]),
    map(5, (32, 16), 4, Block::Px(4), &[(MUX_ORDER, "there-and-back")]),
    map(6, (32, 32), 4, Block::Part(2), &[]),
    map(7, (32, 16), 8, Block::Px(8), &[LOWER_PAIR_FIRST, UPPER_REVERSED]),
    map(8, (32, 16), 4, Block::Px(8), &[LOWER_FIRST]),
    map(9, (32, 16), 8, Block::Px(8), &[TURNED, UPPER_REVERSED]),
    map(10, (40, 20), 4, Block::Px(4), &[LOWER_FIRST]),
    map(11, (32, 16), 4, Block::Px(8), &[LOWER_FIRST, UPPER_REVERSED]),
    map(12, (16, 16), 4, Block::Px(8), &[LOWER_FIRST, (MUX_REVERSED, "both")]),
    map(13, (16, 16), 4, Block::Px(8), &[UPPER_REVERSED]),
    map(14, (16, 16), 4, Block::Px(8), &[(MUX_REVERSED, "lower")]),
    map(15, (32, 16), 8, Block::Px(8), &[LOWER_PAIR_FIRST, LOWER_FIRST]),
    map(16, (40, 20), 4, Block::Px(8), &[TURNED, UPPER_REVERSED]),
    map(17, (64, 32), 4, Block::Part(1), &[]),
    map(18, (32, 16), 8, Block::Px(8), &[LOWER_FIRST, UPPER_REVERSED]),
    map(19, (32, 16), 4, Block::Px(8), &[LOWER_FIRST, (DATA_LINES, "upper")]),
    map(20, (64, 64), 4, Block::Px(1), &[LOWER_FIRST]),
    map(21, (64, 32), 4, Block::Part(4), &[LOWER_FIRST]),
    map(22, (80, 40), 4, Block::Px(8), &[UPPER_REVERSED]),
];

impl MultiplexMap {
    pub fn numbered(number: u32) -> Option<&'static MultiplexMap> {
        MULTIPLEX_MAPS.iter().find(|map| map.number == number)
    }

    /// Sets the scan and the wiring, for the panel's present size. Whether they suit it is for
    /// [`Settings::check`] to say.
    pub fn apply(&self, settings: &mut Settings) -> Result<(), BadValue> {
        let scan = settings.number(&PANEL_HEIGHT) / self.lit_rows;
        settings.set(&PANEL_SCAN, &scan.to_string())?;
        let block_px = match self.block {
            Block::Px(block_px) => block_px,
            Block::Part(parts) => settings.number(&PANEL_WIDTH) / parts,
        };
        settings.restore(&WIRING_GROUP);
        settings.store_texts(&[(MUX_BLOCK, &block_px.to_string()), (MUX_FIRST, "upper")]);
        settings.store_texts(self.also);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;

    fn wiring(number: u32) -> Wiring {
        let map = MultiplexMap::numbered(number).unwrap();
        let mut settings = Settings::defaults(Profile::Cube);
        let (width_px, height_px) = map.usual_size_px;
        settings.set(&PANEL_WIDTH, &width_px.to_string()).unwrap();
        settings.set(&PANEL_HEIGHT, &height_px.to_string()).unwrap();
        map.apply(&mut settings).unwrap();
        assert_eq!(settings.check(), Ok(()), "map {number}");
        Wiring::of(&settings).unwrap()
    }

    #[test]
    fn every_map_reaches_each_pixel_once() {
        assert!(MULTIPLEX_MAPS.iter().map(|map| map.number).eq(1..=22));
        for map in MULTIPLEX_MAPS {
            let (wiring, (width_px, height_px)) = (wiring(map.number), map.usual_size_px);
            let lines =
                (0..wiring.halves).flat_map(|half| (0..wiring.scan).map(move |row| (half, row)));
            let wiring = &wiring;
            let line =
                |(half, row)| (0..wiring.clocks()).map(move |at| wiring.pixel(half, row, at));
            let mut pixels: Vec<_> = lines.flat_map(line).collect();
            pixels.sort_unstable();
            let all = (0..width_px).flat_map(|x| (0..height_px).map(move |y| (x, y)));
            assert!(pixels.into_iter().eq(all), "map {}", map.number);
        }
    }

    #[test]
    fn the_maps_that_two_bands_in_turn_cannot_describe_take_their_own_ways() {
        let way = |number| [0, 4, 8, 12, 16, 63].map(|clock| wiring(number).pixel(0, 1, clock));
        assert_eq!(way(5), [(0, 1), (0, 5), (4, 5), (4, 1), (8, 1), (31, 1)]);
        assert_eq!(way(7), [(7, 5), (3, 5), (0, 7), (4, 7), (15, 5), (31, 7)]);
        assert_eq!(
            way(9),
            [(24, 14), (28, 14), (31, 12), (27, 12), (24, 10), (16, 8)]
        );
        assert_eq!(way(19), [(0, 13), (4, 13), (0, 9), (4, 9), (0, 5), (15, 1)]);
    }
}
