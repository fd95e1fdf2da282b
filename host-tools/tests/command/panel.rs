//! `glow75 panel` for long chains, folded chains and the cube of 8 bits.

use glow75::protocol::Profile;

use crate::{card::Card, release::replay::Replay, rig::Rig};

/// The values of settings, with spaces between them as between their names.
pub fn values(card: &Card, names: &str) -> String {
    let values: Vec<_> = names.split(' ').map(|name| card.get(name)).collect();
    values.join(" ")
}

const TIMING: &str = "timing.pulse_ns timing.spread";

#[test]
fn the_timing_follows_the_chain_and_its_figures_are_printed() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    let (printed, _) = rig.run_noisily(&card.does("panel 128x64 --chain 4"));
    assert_eq!(
        printed,
        "panel    128x64, 1/32 scan, plain drivers, addressing type 0, 4 a port\n\
         canvas   1024x256\n\
         depth    12 bits\n\
         refresh  1243 Hz on white, 178 Hz on mid grey\n\
         cycle    54 Hz\n\
         lit      68 % of the time\n\
         timing   pulse_ns=96 spread=4\n"
    );
    assert_eq!(values(&card, TIMING), "96 4");
    for (words, timing) in [("--chain 2", "96 5"), ("64x32", "64 5")] {
        rig.run_noisily(&card.does(&format!("panel {words}")));
        assert_eq!(values(&card, TIMING), timing, "{words}");
    }
}

#[test]
fn timing_that_was_named_stays_until_the_best_is_asked_for() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    for (words, timing, is_advised) in [
        ("128x64 --chain 4 spread=3", "64 3", true),
        ("--chain 2", "64 3", true),
        ("--best-timing", "96 5", false),
        ("--chain 4 pulse_ns=80", "80 4", true),
        ("--chain 2 default", "64 5", true),
        ("depth=11", "64 5", true),
        ("camera --chain 4", "48 6", true),
        ("default --best-timing", "96 4", false),
    ] {
        let (printed, _) = rig.run_noisily(&card.does(&format!("panel {words}")));
        assert_eq!(values(&card, TIMING), timing, "{words}");
        assert_eq!(printed.contains("--best-timing"), is_advised, "{printed}");
    }
    let printed = rig.run("panel 128x64 --chain 4 default --profile wall");
    assert!(printed.contains("33 Hz, at which dark tones flicker"));
}

#[test]
fn the_scan_follows_a_new_height_unless_it_is_named() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    for (words, height_and_scan) in [
        ("--height 16 --scan 1/2", "16 2"),
        ("--height 16", "16 2"),
        ("64x32 --height 16", "16 8"),
        ("--height 32 data_lines=upper", "32 32"),
        ("64x64 --height 128 addressing=5", "128 64"),
        ("--scan 1/32", "128 32"),
        ("--scan 1/64", "128 64"),
    ] {
        rig.run_noisily(&card.does(&format!("panel {words}")));
        assert_eq!(
            values(&card, "panel.height panel.scan"),
            height_and_scan,
            "{words}"
        );
    }
}

#[test]
fn a_folded_chain_is_placed_by_the_shape_in_which_it_hangs() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Quad));
    let line = card.does("panel 32x16 --chain 6 --rows 3 --fold snake --fed-row bottom");
    let (printed, _) = rig.run_noisily(&line);
    assert!(
        printed.contains("3 rows, snake, fed at the bottom: 64x48 a port\ncanvas   128x96\n"),
        "{printed}"
    );
    let names = "panel.rows panel.fold panel.fed_row j4.x j4.y";
    assert_eq!(values(&card, names), "3 snake bottom 64 48");
    rig.run_noisily(&card.does("panel --rows 2"));
    assert_eq!(values(&card, names), "2 snake bottom 96 32");
    rig.refuses(&card.does("panel --chain 5"), "does not fold into 2 equal");
    rig.run_noisily(&card.does("panel 64x64"));
    assert_eq!(values(&card, names), "1 stacked top 64 64");
}

#[test]
fn the_cube_of_8_bits_has_the_canvas_and_the_connectors_of_the_cube() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    rig.run_noisily(&card.does("panel cube-8bit"));
    let places = "canvas.width canvas.height j3.x j2.x j5.x j6.x j7.x j8.x j8.y";
    assert_eq!(values(&card, places), "384 64 0 64 128 192 256 320 0");
    assert_eq!(values(&card, "j1.enabled j4.enabled"), "off off");
    rig.run_noisily(&card.does("panel 32x32"));
    assert_eq!(values(&card, places), "192 32 0 32 64 96 128 160 0");
    rig.run_noisily(&card.does("panel cube-8bit --ports 5 j2.x=1"));
    let names = "canvas.width j2.x j7.enabled j8.enabled";
    assert_eq!(values(&card, names), "320 1 on off");
    rig.run_noisily(&card.does("panel --ports 8 --across 4"));
    assert_eq!(values(&card, "j1.enabled j1.x j3.x j8.y"), "on 0 128 64");
}

#[test]
fn a_refusal_names_its_cause_and_the_next_step() {
    let (rig, released) = (Rig::new(), Replay::released());
    for (words, refusal) in [
        ("cube-8bit --profile cube", "6 of 6 bits\n  Use a bitstream"),
        ("cube-8bit --profile quad", "4 of 8 bits\n  Use a bitstream"),
        ("cube-8bit --ports 7 --profile wall", "a cube has 6 ports"),
        ("128x64 --chain 5 --profile wall", "use shorter chains"),
        (
            "64x32 --chain 16 --profile wall",
            "2048x128, and a side has at most 2047 pixels\n  They fit with --across 1.",
        ),
        (
            "--width 64 --height 16 --chain 32 --profile wall",
            "Fold the chains otherwise with --rows",
        ),
        (&released.does("cube-8bit"), "update its gateware"),
        (
            &released.does("32x16 --chain 2 --rows 2"),
            "has no panel.rows\n  Update the gateware",
        ),
    ] {
        rig.refuses(&format!("panel {words}"), refusal);
    }
}
