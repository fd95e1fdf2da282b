//! Every setting: its word, name, range, default and meaning.
//!
//! A setting's word and the order of its choices are stored in users' flash, so they never change.
//! A new setting takes the next free word, and a new choice goes at the end of its list.

use super::{Kind, Setting};
use crate::{artnet, cube, ddp, raster, sacn};

const fn number(min: u32, max: u32, unit: &'static str) -> Kind {
    Kind::Number { min, max, unit }
}

const SWITCH: Kind = Kind::Choice(&["off", "on"]);
const OFF: u32 = 0;
const ON: u32 = 1;
/// The colour orders, by their index.
pub const ORDERS: [&str; 6] = ["RGB", "RBG", "GRB", "GBR", "BRG", "BGR"];
const ORDER: Kind = Kind::Choice(&ORDERS);
const RGB: u32 = 0;
const BGR: u32 = 5;
const CHANNELS: Kind = Kind::Choice(&["510", "512"]);
#[rustfmt::skip]
const DRIVERS: &[&str] = &[
    "plain", "fm6126a", "fm6127", "icn2038s",
    "icn2053", "fm6363", "fm6373", "icnd1065l", "sm16380sh", "dp3264", "dp3364s",
    "dp3246",
];

macro_rules! settings {
    ($($id:ident = $word:literal, $name:literal, $kind:expr, $default:expr, $help:literal
        $(, $trait:ident($($arg:expr),*))*;)*) => {
        $(#[doc = $help]
        pub const $id: Setting = Setting::new($word, $name, $kind, $default, $help)$(.$trait($($arg),*))*;)*
        const CARD: &[Setting] = &[$($id),*];
    };
}

settings! {
    KEY = 0, "key", Kind::Text { bytes: 16 }, 0,
        "When set, a request to change, save or reset settings must carry it.", secret();
    NAME = 8, "name", Kind::Text { bytes: 32 }, 0, "What discovery and status call the card.";
    IP = 24, "net.ip", Kind::Address, 0xC0A8_B232,
        "The card's address, unless DHCP has given it one.", unicast();
    NETMASK = 26, "net.netmask", Kind::Address, 0xFFFF_FF00,
        "Tells the card its subnet's broadcast address.";
    GATEWAY = 28, "net.gateway", Kind::Address, 0,
        "Only reported to DDP senders: replies go back the way that requests came.";
    DHCP = 30, "net.dhcp", SWITCH, OFF, "Ask for an address by DHCP, and use net.ip until one comes.";
    SOURCE_1 = 31, "net.source1", Kind::Address, 0,
        "With any source other than 0.0.0.0, only the listed hosts may send pixels over IP.";
    SOURCE_2 = 33, "net.source2", Kind::Address, 0, "Another host that may send pixels.";
    SOURCE_3 = 35, "net.source3", Kind::Address, 0, "Another host that may send pixels.";
    SOURCE_4 = 37, "net.source4", Kind::Address, 0, "Another host that may send pixels.";

    BRIGHTNESS = 39, "brightness", number(0, 127, ""), 127, "Overall brightness, linear in light.";
    IDLE = 40, "idle", Kind::Choice(&["test-screen", "last-picture", "black"]), 0,
        "What shows after 5 s without pixels.";
    CURVE = 41, "light.curve", Kind::Choice(&["cie1931", "power", "linear"]), 0,
        "How pixel values become light, for protocols whose gamma is on.";
    EXPONENT = 42, "light.exponent", number(100, 300, "hundredths"), 220,
        "The exponent of the power curve: 220 is a gamma of 2.2.";
    BALANCE_RED = 43, "light.red", number(0, 255, ""), 255, "White balance: the gain of red.";
    BALANCE_GREEN = 44, "light.green", number(0, 255, ""), 255, "White balance: the gain of green.";
    BALANCE_BLUE = 45, "light.blue", number(0, 255, ""), 255, "White balance: the gain of blue.";

    CUBE_ENABLED = 46, "cube.enabled", SWITCH, ON, "Take the cube protocol.";
    CUBE_ORDER = 47, "cube.order", ORDER, RGB, "The order in which cube senders put the colours.";
    CUBE_GAMMA = 48, "cube.gamma", SWITCH, ON, "Apply the curve to cube pictures.";
    CUBE_PORT = 49, "cube.port", number(256, 65280, ""), cube::PORT as u32,
        "The first of the cube protocol's 256 UDP ports: a multiple of 256.";
    COLORLIGHT_ENABLED = 50, "colorlight.enabled", SWITCH, ON, "Take the Colorlight protocol.";
    COLORLIGHT_ORDER = 51, "colorlight.order", ORDER, BGR,
        "The order in which Colorlight senders put the colours.";
    COLORLIGHT_GAMMA = 52, "colorlight.gamma", SWITCH, ON, "Apply the curve to Colorlight pictures.";
    COLORLIGHT_INDEX = 53, "colorlight.index", number(0, 255, ""), 0,
        "The card's number in Colorlight discovery.";
    RASTER_ENABLED = 54, "5a75b.enabled", SWITCH, ON, "Take the 5A75B protocol.";
    RASTER_ORDER = 55, "5a75b.order", ORDER, RGB, "The order in which 5A75B senders put the colours.";
    RASTER_GAMMA = 56, "5a75b.gamma", SWITCH, ON, "Apply the curve to 5A75B pictures.";
    RASTER_PORT = 57, "5a75b.port", number(1, 65535, ""), raster::PORT as u32,
        "The UDP port of 5A75B pictures. Control stays on 5568.";
    DDP_ENABLED = 58, "ddp.enabled", SWITCH, ON, "Take DDP.";
    DDP_ORDER = 59, "ddp.order", ORDER, RGB, "The order in which DDP senders put the colours.";
    DDP_GAMMA = 60, "ddp.gamma", SWITCH, ON, "Apply the curve to DDP pictures.";
    DDP_PORT = 61, "ddp.port", number(1, 65535, ""), ddp::PORT as u32, "The UDP port of DDP.";
    DDP_BASE = 62, "ddp.base", number(0, u32::MAX, "bytes"), 0,
        "The DDP offset of the canvas's first byte: the sender's start channel less one.";

    CANVAS_WIDTH = 64, "canvas.width", number(1, 2047, "px"), 384,
        "The width of the picture that senders address.", elsewhere(128, 128);
    CANVAS_HEIGHT = 65, "canvas.height", number(1, 2047, "px"), 64,
        "The height of the picture that senders address.", elsewhere(128, 128);

    PANEL_WIDTH = 66, "panel.width", number(16, 256, "px"), 64, "The width of one panel.", restarts_scan();
    PANEL_HEIGHT = 67, "panel.height", number(8, 128, "px"), 64,
        "The height of one panel: twice its scan, or four or eight times for outdoor panels.",
        elsewhere(32, 64), restarts_scan();
    PANEL_CHAIN = 68, "panel.chain", number(1, 32, "panels"), 1,
        "How many panels each port drives, one after another.", restarts_scan();
    PANEL_SCAN = 69, "panel.scan", number(2, 64, "rows"), 32,
        "The number of row addresses: 16 for a 1/16 panel.", elsewhere(16, 32), needs_confirming();
    ADDRESSING = 70, "panel.addressing", Kind::Choice(&["0", "3", "4", "5", "1", "2"]), 0,
        "The row addressing type: 0 binary, 1 AB shift register, 2 a line a row, 3 ABC shift register, 4 SM5266, 5 SM5368.",
        needs_confirming();
    CONFIRMED = 71, "panel.confirmed", SWITCH, ON,
        "A change of scan, addressing, driver or inversion turns this off, which caps brightness at 4.", per_profile();
    DRIVER = 72, "panel.driver", Kind::Choice(DRIVERS), 0,
        "The driver chip, if it needs setting up or makes its own PWM.", needs_confirming();
    MUX_BLOCK = 73, "panel.mux_block", number(1, 256, "px"), 8,
        "Outdoor panels: how many pixels go to one band of rows before the next has its turn.",
        restarts_scan();
    MUX_FIRST = 74, "panel.mux_first", Kind::Choice(&["upper", "lower"]), 1,
        "Outdoor panels: the band that has the first turn.", restarts_scan();
    MUX_REVERSED = 75, "panel.mux_reversed", Kind::Choice(&["none", "upper", "lower", "both"]), 0,
        "Outdoor panels: the bands whose blocks run from right to left. Of four, the third goes with the upper.",
        restarts_scan();

    CLOCK_NS = 76, "timing.clock_ns", number(48, 512, "ns"), 48,
        "The pixel clock's period: 48 is 20.8 MHz.", restarts_scan();
    PULSE_NS = 77, "timing.pulse_ns", number(32, 256, "ns"), 64,
        "The shortest pulse of light, which is the lowest bit's.", restarts_scan();
    LATCH_CLOCKS = 78, "timing.latch_clocks", number(0, 3, "clocks"), 0,
        "Hold LAT over a line's last clocks; with 0 it is a pulse after them.", restarts_scan();
    DARK_BEFORE_NS = 79, "timing.dark_before_ns", number(48, 8000, "ns"), 96,
        "The dark time before the row address changes.", restarts_scan();
    DARK_AFTER_NS = 80, "timing.dark_after_ns", number(48, 8000, "ns"), 500,
        "The dark time after the row address changes.", restarts_scan();
    DEPTH = 81, "timing.depth", number(8, 12, "bits"), 12,
        "The bits of light in a whole cycle.", restarts_scan();
    SPREAD = 82, "timing.spread", number(3, 7, "bits"), 5,
        "How many top bits are cut into equal slices. One more doubles the refresh and costs light.",
        restarts_scan();

    SHOW_WHEN = 131, "show.when", Kind::Choice(&["cycle-end", "at-once"]), 0,
        "When a new picture or brightness appears. Waiting keeps fades from blinking; a wall of several cards needs at-once.";
    POWER_LIMIT = 132, "power.limit", number(1, 100, "%"), 100,
        "Dims pictures that would draw more than this share of white's current at full brightness.";

    PANEL_ROWS = 133, "panel.rows", number(1, 32, "rows of panels"), 1,
        "Fold each port's chain into this many rows of equal length.", restarts_scan();
    PANEL_FOLD = 134, "panel.fold", Kind::Choice(&["stacked", "snake"]), 0,
        "Folded chains: all rows are upright, or every second one is upside down so that the ribbons stay short.",
        restarts_scan();
    PANEL_FED_ROW = 135, "panel.fed_row", Kind::Choice(&["top", "bottom"]), 0,
        "Folded chains: the row that the card's ribbon goes into, which is always upright.", restarts_scan();

    MUX_ORDER = 136, "panel.mux_order",
        Kind::Choice(&["in-turn", "there-and-back", "upper-pair-first", "lower-pair-first"]), 0,
        "Outdoor panels: the bands keep their order, or turn it round at each block, or two of four cross the panel first.",
        restarts_scan();
    UPSIDE_DOWN = 137, "panel.upside_down", SWITCH, OFF,
        "Each panel counts its pixels from the bottom right.", restarts_scan();
    DATA_LINES = 138, "panel.data_lines", Kind::Choice(&["both", "upper"]), 0,
        "Whether the panels use all six colour lines, or only R0, G0 and B0.", restarts_scan();
    INVERTED = 139, "panel.inverted", SWITCH, OFF, "The panels light an LED for a 0.", needs_confirming();
    WHITE_BITS = 140, "panel.white_bits", Kind::Choice(&["default", "12", "13", "14", "15", "16"]), 0,
        "Self-PWM chips: the bits of their word that white fills. Too few are dim, and too many wrap round.",
        restarts_scan();
    ROW_CLOCKS = 141, "panel.row_clocks", number(0, 1023, "clocks"), 0,
        "Self-PWM chips: the clocks, or pulses of GCLK, that a row takes; 0 is the chip's default.", restarts_scan();
    REGISTERS = 142, "panel.registers", Kind::Registers, 0,
        "Self-PWM chips: what to write to their registers. The card fills in the scan.", restarts_scan();

    SACN_ENABLED = 237, "sacn.enabled", SWITCH, ON, "Take sACN.";
    SACN_ORDER = 238, "sacn.order", ORDER, RGB, "The order in which sACN senders put the colours.";
    SACN_GAMMA = 239, "sacn.gamma", SWITCH, ON, "Apply the curve to sACN pictures.";
    SACN_UNIVERSE = 240, "sacn.universe",
        number(sacn::LOWEST_UNIVERSE as u32, sacn::HIGHEST_UNIVERSE as u32, ""), 1,
        "The sACN universe of the canvas's first pixel.";
    SACN_CHANNELS = 241, "sacn.channels", CHANNELS, 0,
        "The channels that an sACN universe holds: 510 is 170 whole pixels, and 512 splits pixels.";
    SACN_MULTICAST = 242, "sacn.multicast", SWITCH, ON,
        "Also take sACN by multicast, and ask switches for its groups by IGMP.";
    ARTNET_ENABLED = 243, "artnet.enabled", SWITCH, ON, "Take Art-Net, and answer its polls.";
    ARTNET_ORDER = 244, "artnet.order", ORDER, RGB, "The order in which Art-Net senders put the colours.";
    ARTNET_GAMMA = 245, "artnet.gamma", SWITCH, ON, "Apply the curve to Art-Net pictures.";
    ARTNET_UNIVERSE = 246, "artnet.universe", number(0, artnet::HIGHEST_UNIVERSE as u32, ""), 0,
        "The Art-Net universe of the canvas's first pixel, counted across nets and sub-nets: 16 is 0/1/0.";
    ARTNET_CHANNELS = 247, "artnet.channels", CHANNELS, 0,
        "The channels that an Art-Net universe holds: 510 is 170 whole pixels, and 512 splits pixels.";

    FORWARD = 248, "net.forward", SWITCH, ON,
        "Pass frames on between the two jacks, for a chain of cards. Only the wall profile can.";
}

/// The settings of one connector.
///
/// Its panels cover a rectangle of the canvas, which is mirrored first and then turned.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Port {
    pub enabled: Setting,
    pub x: Setting,
    pub y: Setting,
    pub rotation: Setting,
    pub mirror: Setting,
    pub order: Setting,
}

/// The places are the defaults of the cube, wall and quad profiles.
macro_rules! port {
    ($word:literal, $j:literal, x: $x:expr, y: $y:expr) => {{
        const fn place(
            word: usize,
            name: &'static str,
            at: [u32; 3],
            help: &'static str,
        ) -> Setting {
            Setting::new(word, name, number(0, 2046, "px"), at[0], help).elsewhere(at[1], at[2])
        }
        let turns = Kind::Choice(&["0", "90", "180", "270"]);
        Port {
            enabled: Setting::new(
                $word,
                concat!($j, ".enabled"),
                SWITCH,
                ON,
                "Light the connector's panels.",
            )
            .per_profile(),
            x: place(
                $word + 1,
                concat!($j, ".x"),
                $x,
                "The left edge of its panels on the canvas.",
            ),
            y: place(
                $word + 2,
                concat!($j, ".y"),
                $y,
                "The top edge of its panels on the canvas.",
            ),
            rotation: Setting::new(
                $word + 3,
                concat!($j, ".rotation"),
                turns,
                0,
                "Turn the picture on its panels clockwise, in degrees.",
            )
            .per_profile(),
            mirror: Setting::new(
                $word + 4,
                concat!($j, ".mirror"),
                SWITCH,
                OFF,
                "Swap the picture's left and right, before it is turned.",
            )
            .per_profile(),
            order: Setting::new(
                $word + 5,
                concat!($j, ".order"),
                ORDER,
                RGB,
                "The colours that its R, G and B pins carry.",
            )
            .per_profile(),
        }
    }};
}

/// J1 to J8. A profile ignores the connectors that it does not drive.
pub const PORTS: [Port; 8] = [
    port!(83, "j1", x: [0, 0, 0], y: [0, 0, 0]),
    port!(89, "j2", x: [64, 64, 64], y: [0, 0, 0]),
    port!(95, "j3", x: [0, 0, 0], y: [0, 32, 64]),
    port!(101, "j4", x: [0, 64, 64], y: [0, 32, 64]),
    port!(107, "j5", x: [128, 0, 0], y: [0, 64, 0]),
    port!(113, "j6", x: [192, 64, 0], y: [0, 64, 0]),
    port!(119, "j7", x: [256, 0, 0], y: [0, 96, 0]),
    port!(125, "j8", x: [320, 64, 0], y: [0, 96, 0]),
];

/// Every setting, the card's first and then each connector's.
pub fn all() -> impl Iterator<Item = &'static Setting> {
    let ports: &'static [Port] = &PORTS;
    CARD.iter().chain(ports.iter().flat_map(|port| {
        [
            &port.enabled,
            &port.x,
            &port.y,
            &port.rotation,
            &port.mirror,
            &port.order,
        ]
    }))
}

/// The setting with this name, in any case.
pub fn named(name: &str) -> Option<&'static Setting> {
    all().find(|setting| setting.name.eq_ignore_ascii_case(name))
}

/// The setting that owns a word.
pub fn at_word(word: usize) -> Option<&'static Setting> {
    all().find(|setting| setting.words().contains(&word))
}

/// The number of words in use.
pub const WORDS: usize = {
    let mut end = PORTS[PORTS.len() - 1].order.words().end;
    let mut index = 0;
    while index < CARD.len() {
        if CARD[index].words().end > end {
            end = CARD[index].words().end;
        }
        index += 1;
    }
    end
};

/// The number of words in the first release, which every card has.
pub const FORMAT_1_WORDS: usize = 131;

/// The same as [`WORDS`].
pub const fn words() -> usize {
    WORDS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::MAX_WORDS;

    #[test]
    fn every_word_has_exactly_one_setting() {
        let mut taken: Vec<usize> = all().flat_map(Setting::words).collect();
        taken.sort_unstable();
        assert_eq!(taken, (0..words()).collect::<Vec<_>>());
        assert!(words() <= MAX_WORDS);
    }

    #[test]
    fn every_name_finds_its_own_setting() {
        for setting in all() {
            assert_eq!(named(setting.name), Some(setting));
            assert_eq!(named(&setting.name.to_uppercase()), Some(setting));
        }
    }

    /// Records in users' flash depend on this layout. It may grow at its end, and nowhere else.
    #[test]
    fn the_words_of_format_1_keep_their_meaning() {
        let card = "key 0, name 8, net.ip 24, net.netmask 26, net.gateway 28, net.dhcp 30, \
            net.source1 31, net.source2 33, net.source3 35, net.source4 37, brightness 39, idle 40, \
            light.curve 41, light.exponent 42, light.red 43, light.green 44, light.blue 45, \
            cube.enabled 46, cube.order 47, cube.gamma 48, cube.port 49, colorlight.enabled 50, \
            colorlight.order 51, colorlight.gamma 52, colorlight.index 53, 5a75b.enabled 54, \
            5a75b.order 55, 5a75b.gamma 56, 5a75b.port 57, ddp.enabled 58, ddp.order 59, \
            ddp.gamma 60, ddp.port 61, ddp.base 62, canvas.width 64, canvas.height 65, \
            panel.width 66, panel.height 67, panel.chain 68, panel.scan 69, panel.addressing 70, \
            panel.confirmed 71, panel.driver 72, panel.mux_block 73, panel.mux_first 74, \
            panel.mux_reversed 75, timing.clock_ns 76, timing.pulse_ns 77, timing.latch_clocks 78, \
            timing.dark_before_ns 79, timing.dark_after_ns 80, timing.depth 81, timing.spread 82, \
            j1.enabled 83, j1.x 84, j1.y 85, j1.rotation 86, j1.mirror 87, j1.order 88, j2.x 90, \
            j3.x 96, j4.x 102, j5.x 108, j6.x 114, j7.x 120, j8.x 126, j8.order 130";
        for entry in card.split(", ") {
            let (name, word) = entry.split_once(' ').unwrap();
            assert_eq!(
                named(name).unwrap().words().start.to_string(),
                word,
                "{name}"
            );
        }
    }
}
