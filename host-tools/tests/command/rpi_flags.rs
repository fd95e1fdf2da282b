//! `glow75 panel` with the flags of rpi-rgb-led-matrix.

use glow75::protocol::Profile;

use crate::{card::Card, panel::values, release::replay::Replay, rig::Rig};

const PANEL: &str = "panel.width panel.height panel.scan panel.chain panel.addressing panel.driver";

#[test]
fn a_line_with_a_size_means_all_that_it_means_there_whatever_came_before() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    let others = "panel.inverted timing.latch_clocks j1.order j1.rotation j2.enabled canvas.width";
    for (flags, panel, other) in [
        (
            "--led-rows=64 --led-cols 128 --led-chain=2 --led-row-addr-type 3 --led-inverse \
             --led-panel-type=FM6126A --led-rgb-sequence=brg --led-pixel-mapper=rotate:180",
            "128 64 32 2 3 fm6126a",
            "on 3 BRG 180 off 256",
        ),
        ("--led-rows=64", "32 64 32 1 0 plain", "off 0 RGB 0 off 32"),
        ("--led-chain=3", "32 32 16 3 0 plain", "off 0 RGB 0 off 96"),
        (
            "--led-cols=16 --led-cols=64 --led-inverse --led-no-inverse --ports 2 --across 2",
            "64 32 16 1 0 plain",
            "off 0 RGB 0 on 128",
        ),
        (
            "--led-rows=86 --led-cols=176 --led-panel-type=ICND1065L --led-spwm-row-addr-type=2 --led-spwm-scan=43",
            "176 86 43 1 5 icnd1065l",
            "off 0 RGB 0 off 176",
        ),
        (
            "latch_clocks=1 --led-cols=64 --led-panel-type=fm6353 --led-parallel=2",
            "64 32 16 1 0 icn2053",
            "off 1 RGB 0 on 64",
        ),
    ] {
        rig.run_noisily(&card.does(&format!("panel {flags}")));
        assert_eq!(
            [values(&card, PANEL), values(&card, others)],
            [panel, other],
            "{flags}"
        );
    }
}

#[test]
fn with_no_size_or_with_a_preset_the_flags_change_only_what_they_name() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Quad));
    let wiring =
        "panel.scan panel.mux_block panel.mux_first panel.mux_reversed j4.order j4.x j4.enabled";
    for (words, expected) in [
        (
            "32x16 --led-chain=2 --led-rgb-sequence=GBR",
            "8 8 lower none GBR 64 on",
        ),
        ("--led-multiplexing=3", "4 8 upper upper GBR 64 on"),
        (
            "--led-multiplexing=1 mux_first=upper --width 48",
            "4 48 upper none GBR 96 on",
        ),
        ("--led-multiplexing=0", "8 48 upper none GBR 96 on"),
    ] {
        rig.run_noisily(&card.does(&format!("panel {words}")));
        assert_eq!(values(&card, wiring), expected, "{words}");
    }
}

#[test]
fn the_mappers_fold_and_place_two_chains_of_four() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    let whole = "canvas.width canvas.height panel.rows panel.fold panel.fed_row j3.enabled";
    let [first, second] = ["j1", "j2"].map(|j| format!("{j}.x {j}.y {j}.rotation {j}.mirror"));
    #[rustfmt::skip]
    let layouts = [
        ("",                    "256 64 1 stacked top",     "0 0 0 off",     "0 32 0 off"),
        ("U-mapper",            "128 128 2 snake top",      "0 0 0 off",     "0 64 0 off"),
        ("Rotate:90",           "64 256 1 stacked top",     "0 0 90 off",    "32 0 90 off"),
        ("Rotate:180",          "256 64 1 stacked top",     "0 32 180 off",  "0 0 180 off"),
        ("ROTATE:-90",          "64 256 1 stacked top",     "32 0 270 off",  "0 0 270 off"),
        ("U-mapper;Rotate:90",  "128 128 2 snake top",      "0 0 90 off",    "64 0 90 off"),
        ("Rotate:180;U-mapper", "128 128 2 snake bottom",   "0 64 0 off",    "0 0 0 off"),
        ("Mirror:H",            "256 64 1 stacked top",     "0 0 0 on",      "0 32 0 on"),
        ("Mirror:V",            "256 64 1 stacked top",     "0 32 180 on",   "0 0 180 on"),
        ("Rotate:90;Mirror",    "64 256 1 stacked top",     "32 0 90 on",    "0 0 90 on"),
        ("Mirror;Rotate:90",    "64 256 1 stacked top",     "0 0 270 on",    "32 0 270 on"),
        ("V-mapper",            "128 128 4 stacked bottom", "0 0 0 off",     "64 0 0 off"),
        ("v-mapper:z",          "128 128 4 snake bottom",   "0 0 0 off",     "64 0 0 off"),
        ("StackToRow:Z",        "512 32 1 stacked top",     "0 0 0 off",     "256 0 180 off"),
    ];
    for (mappers, canvas, j1, j2) in layouts {
        let flags = "--led-cols=64 --led-chain=4 --led-parallel=2 --led-pixel-mapper";
        rig.run(&card.does(&format!("panel {flags}={mappers}")));
        let found = [whole, &first, &second].map(|names| values(&card, names));
        assert_eq!(found, [&format!("{canvas} off"), j1, j2], "{mappers}");
    }
}

#[test]
fn a_flag_that_means_nothing_here_is_named_and_takes_only_its_own_value_with_it() {
    let (printed, message) = Rig::new().run_noisily(
        "panel --led-gpio-mapping adafruit-hat --led-slowdown-gpio -1 --led-no-hardware-pulse \
         --led-novel 64x32 --led-brightness=50 --led-show-refresh --led-chian 3 --led-chain 2 --profile wall",
    );
    assert!(
        printed
            .starts_with("panel    64x32, 1/16 scan, plain drivers, addressing type 0, 2 a port")
    );
    assert_eq!(
        message,
        "warning: ignored, as having no meaning here: --led-gpio-mapping=adafruit-hat \
         --led-slowdown-gpio=-1 --led-no-hardware-pulse --led-novel --led-brightness=50 \
         --led-show-refresh --led-chian=3\n  \
         The preset long-cable slows the clock.\n  \
         `glow75 brightness` sets the brightness.\n  \
         Did you mean --led-chain?\n"
    );
}

#[test]
fn what_may_surprise_is_told() {
    for (flags, message) in [
        ("--led-cols=64", "only J1 is on"),
        ("64x32 --led-multiplexing=4", "is scaled to 64x32 here"),
        ("64x32 --led-panel-type=icnd2153", "is driven as an icn2053"),
    ] {
        let (_, told) = Rig::new().run_noisily(&format!("panel {flags} --profile wall"));
        assert!(told.contains(message), "{flags}: {told}");
    }
    let printed = Rig::new().run("panel 32x16 --led-multiplexing=9 --profile wall");
    let wiring = "wiring   mux_block=8 mux_first=upper mux_reversed=upper upside_down=on\n";
    assert!(
        printed.contains("1/2 scan") && printed.contains(wiring),
        "{printed}"
    );
}

#[test]
fn a_refusal_names_the_flag_and_the_next_step() {
    for (flags, refusal) in [
        ("--led-rows=6", "--led-rows: panel.height takes 8 to 128"),
        (
            "--led-rows=128",
            "1/64 scan, and addressing type 0 does not",
        ),
        (
            "--led-rgb-sequence=RGG",
            "--led-rgb-sequence: j1.order takes RGB",
        ),
        ("--led-parallel=5", "the quad profile has 4"),
        ("--led-multiplexing=23", "takes 0 to 22"),
        (
            "--led-cols=36 --led-multiplexing=4",
            "does not suit panels of 36x32",
        ),
        (
            "--led-panel-type=sm16380sc",
            "no driver for the panel type `sm16380sc`",
        ),
        ("--led-spwm-data-layout=1", "cannot drive panels with"),
        (
            "--led-chain=3 --led-pixel-mapper=U-mapper",
            "Give an even --led-chain",
        ),
        (
            "--led-pixel-mapper=Rotate:45",
            "rotate takes a multiple of 90",
        ),
        ("--led-pixel-mapper=Umapper", "Did you mean `u-mapper`?"),
        (
            "--led-pixel-mapper=Remap:64,64|0,0n",
            "cannot place single panels",
        ),
        (
            "--led-chain=4 --led-pixel-mapper=U-mapper;U-mapper",
            "into that layout",
        ),
        (
            "--led-chain=2 --led-parallel=2 --led-pixel-mapper=Rotate:90;U-mapper",
            "into that layout",
        ),
        (
            "--led-pixel-mapper=Mirror --across 2",
            "cannot be used with",
        ),
    ] {
        Rig::new().refuses(&format!("panel {flags} --profile quad"), refusal);
    }
}

#[test]
fn the_first_releases_card_takes_the_flags_that_its_gateware_has_the_means_for() {
    let (rig, card) = (Rig::new(), Replay::released());
    let line = |flags: &str| card.does(&format!("panel -n --led-rows=16 --led-chain=2 {flags}"));
    let flags = "--led-multiplexing=4 --led-no-inverse --led-pixel-mapper=Rotate:90";
    assert!(rig.run_noisily(&line(flags)).0.contains("canvas   16x64"));
    for (flags, refusal) in [
        ("--led-inverse", "has no panel.inverted"),
        ("--led-pixel-mapper=U-mapper", "has no panel.rows"),
        ("--led-multiplexing=5", "has no panel.mux_order"),
        (
            "--led-multiplexing=18",
            "cannot drive panels with 16 rows at 1/2 scan",
        ),
        (
            "--led-row-addr-type=1",
            "cannot drive panels with panel.addressing=1",
        ),
        (
            "--led-panel-type=fm6363",
            "cannot drive panels with panel.driver=fm6363",
        ),
    ] {
        rig.refuses(&line(flags), &format!("{refusal}\n  Update the gateware"));
    }
}
