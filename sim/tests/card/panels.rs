//! The kinds of panel, each modelled from its own side.

use glow75_protocol::Profile;
use glow75_protocol::control::{Action, Outcome};
use glow75_protocol::settings::{MULTIPLEX_MAPS, PRESETS, Preset, table};
use glow75_sim::{
    Bands, Card, ColumnDriver, DriverChip, Panel, PanelModel, RowChip, RowSelector, SelfPwmChip,
    Wiring,
};

use crate::rig::*;

/// The panel that each preset is for.
fn panel_of(preset: &str) -> PanelModel {
    let self_pwm = |chip| ColumnDriver::SelfPwm {
        chip,
        white_bits: 16,
    };
    let mut model = PanelModel::from(common_panel_of(preset));
    match preset {
        "64x64-dp3246" => model.columns = ColumnDriver::Dp3246,
        "64x64-icn2053" => model.columns = self_pwm(SelfPwmChip::Icn2053),
        "128x64-fm6363" => model.columns = self_pwm(SelfPwmChip::Fm6363),
        "128x64-fm6373" => model.columns = self_pwm(SelfPwmChip::Fm6373),
        "64x64-ab" => model.rows = RowSelector::TwoWire,
        "p10-32x16-half-scan" => model.wiring = Wiring::winding(8, "3> 2< 1> 0<"),
        _ => {}
    }
    model
}

/// The same, as far as a [`Panel`] can say.
fn common_panel_of(preset: &str) -> Panel {
    let driven_by = |driver| Panel {
        driver,
        ..Panel::plain(64, 64)
    };
    let rows_by = |rows| Panel {
        rows,
        ..Panel::plain(64, 64)
    };
    let outdoor = |width, height, block_px, lower_first, upper_reversed| Panel {
        bands: Some(Bands {
            block_px,
            lower_first,
            reversed: [upper_reversed, false],
        }),
        ..Panel::plain(width, height)
    };
    match preset {
        "32x16" | "p10-32x16-half-scan" => Panel::plain(32, 16),
        "32x32" => Panel::plain(32, 32),
        "64x32" | "p5-64x32" => Panel::plain(64, 32),
        "64x64" | "64x64-dp3246" | "64x64-icn2053" | "64x64-ab" => Panel::plain(64, 64),
        "80x40" => Panel::plain(80, 40),
        "96x48" => Panel::plain(96, 48),
        "128x32" => Panel::plain(128, 32),
        "128x64" | "128x64-fm6373" => Panel::plain(128, 64),
        "128x64-fm6363" => Panel {
            width_px: 128,
            ..rows_by(RowChip::Sm5368)
        },
        "128x64-outdoor" => outdoor(128, 64, 128, true, false),
        "64x32-fm6126a" => Panel {
            height_px: 32,
            ..driven_by(DriverChip::Fm6126a)
        },
        "64x64-fm6126a" => driven_by(DriverChip::Fm6126a),
        "64x64-fm6127" => driven_by(DriverChip::Fm6127),
        "64x64-icn2038s" => driven_by(DriverChip::Icn2038s),
        "64x64-abc" => rows_by(RowChip::ShiftRegister),
        "64x64-sm5266" => rows_by(RowChip::Sm5266),
        "64x64-sm5368" => rows_by(RowChip::Sm5368),
        "p10-32x16-outdoor" => outdoor(32, 16, 8, true, false),
        "p5-64x32-outdoor" => outdoor(64, 32, 64, true, false),
        "p4-80x40-outdoor" => outdoor(80, 40, 8, false, true),
        "p3-64x64-outdoor" => outdoor(64, 64, 1, true, false),
        _ => panic!("this test has no model of the panel {preset}"),
    }
}

/// Makes the canvas J1's chain, and shows noise on it.
#[track_caller]
pub fn assert_j1_is_exact(card: &mut Card, what: &str) {
    let number = |setting| card.settings().number(&setting);
    let width = number(table::PANEL_WIDTH) * number(table::PANEL_CHAIN);
    let (width, height) = (width.to_string(), number(table::PANEL_HEIGHT).to_string());
    card.set(&[
        ("canvas.width", &width),
        ("canvas.height", &height),
        ("panel.confirmed", "on"),
    ]);
    let picture = noise(card, 1);
    card.show(&picture);
    card.settle();
    card.board.take_timing();
    if card.self_pwm_frame().is_some() {
        // New panels have met the end of the scan before.
        card.board.self_pwm_report(0);
    }
    assert_same(&seen(card), &picture, what);
    match card.self_pwm_frame() {
        Some(_) => assert_eq!(card.board.self_pwm_report(0).breaches, [], "{what}"),
        None => assert_eq!(card.board.take_timing().changes_while_lit, 0, "{what}"),
    }
}

pub fn j1_alone(profile: Profile) -> Card {
    let mut card = quick(profile);
    for connector in &profile.connectors()[1..] {
        card.set(&[(&format!("j{connector}.enabled"), "off")]);
    }
    card
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn each_panel_preset_shows_a_random_picture_exactly() {
    show_on_presets(|preset| !preset.about.contains("self-PWM"));
}

#[test]
#[ignore = "a minute: make test-slow"]
fn so_does_each_self_pwm_preset() {
    show_on_presets(|preset| preset.about.contains("self-PWM"));
}

fn show_on_presets(is_tried: fn(&Preset) -> bool) {
    let mut cards = [Profile::Quad, Profile::Wall].map(j1_alone);
    for preset in PRESETS
        .iter()
        .filter(|preset| preset.is_panel() && is_tried(preset))
    {
        let panel = panel_of(preset.name);
        let needs_a_wall = panel.width_px * panel.height_px > Profile::Quad.port_pixels();
        let card = &mut cards[usize::from(needs_a_wall)];
        card.apply(preset);
        assert_eq!(PanelModel::described_by(card.settings(), 0), panel);
        assert_j1_is_exact(card, preset.name);
    }
}

#[test]
fn each_timing_preset_shows_a_random_picture_exactly() {
    let mut card = tiled(Profile::Quad, (32, 8), 2);
    let picture = paint(&mut card);
    for preset in PRESETS.iter().filter(|preset| !preset.is_panel()) {
        card.apply(preset);
        let unit_ns = f64::from(glow75_sim::photo::unit_ns(card.settings()));
        for (&lit_ns, &value) in card.photo().iter().zip(picture.iter()) {
            let (level, ideal) = (
                f64::from(lit_ns) / unit_ns,
                f64::from(value) * 4095.0 / 255.0,
            );
            // The curve has 15 bits, so it may tip a level that is within 1/17 of a tie.
            let is_nearest = level.fract() == 0.0 && (level - ideal).abs() < 0.53;
            assert!(is_nearest, "{value} gives {level} with {}", preset.name);
        }
    }
}

#[test]
fn chains_and_every_block_multiplexing_show_exactly() {
    for profile in [Profile::Quad, Profile::Wall] {
        show_on_chains_and_blocks(j1_alone(profile));
    }
}

fn show_on_chains_and_blocks(mut card: Card) {
    for (width, height, scan, chain, block, first, reversed) in [
        ("32", "16", "8", "8", "8", "lower", "none"),
        ("16", "8", "4", "32", "8", "lower", "none"),
        ("40", "10", "5", "3", "8", "lower", "none"),
        ("32", "16", "4", "3", "32", "upper", "none"),
        ("32", "16", "4", "2", "16", "lower", "upper"),
        ("32", "16", "4", "1", "8", "upper", "lower"),
        ("40", "20", "5", "2", "5", "lower", "both"),
    ] {
        let changes = [
            ("panel.width", width),
            ("panel.height", height),
            ("panel.scan", scan),
            ("panel.chain", chain),
            ("panel.mux_block", block),
            ("panel.mux_first", first),
            ("panel.mux_reversed", reversed),
        ];
        card.set(&changes);
        assert_j1_is_exact(&mut card, &format!("{changes:?}"));
    }
}

/// Each of rpi-rgb-led-matrix's maps from the panel's side, at its usual size.
fn wiring_of(map: u32) -> Wiring {
    let pairs = |pair: &str, other: &str| format!("{} {}", pair.repeat(4), other.repeat(4));
    match map {
        1 => Wiring::winding(64, "1> 0>"),
        2 | 21 => Wiring::winding(16, "1> 0>"),
        3 | 13 | 22 => Wiring::winding(8, "0< 1>"),
        4 => Wiring::winding(8, "0> 1>"),
        5 => Wiring::winding(4, "0> 1> 1> 0>"),
        6 => Wiring::winding(16, "0> 1>"),
        7 => Wiring::winding(8, &pairs("2< 3> ", "0< 1> ")),
        8 => Wiring::winding(8, "1> 0>"),
        9 => Wiring::winding(8, "0< 1> 2< 3>").upside_down(),
        10 => Wiring::winding(4, "1> 0>"),
        11 => Wiring::winding(8, "1> 0<"),
        12 => Wiring::winding(8, "1< 0<"),
        14 => Wiring::winding(8, "0> 1<"),
        15 => Wiring::winding(8, &pairs("3> 2> ", "1> 0> ")),
        16 => Wiring::winding(8, "0< 1>").upside_down(),
        17 => Wiring::winding(64, "0> 1>"),
        18 => Wiring::winding(8, "3> 2< 1> 0<"),
        19 => Wiring::winding(8, "3> 2> 1> 0>").on_upper_lines(),
        20 => Wiring::winding(1, "1> 0>"),
        _ => panic!("this test has no model of map {map}"),
    }
}

#[test]
fn each_numbered_multiplex_map_shows_exactly() {
    for profile in [Profile::Quad, Profile::Wall] {
        let mut card = j1_alone(profile);
        // A wall has the same walker, so it takes only the maps that no other test has.
        let is_tried = |number| profile == Profile::Quad || [5, 7, 9, 19].contains(&number);
        for map in MULTIPLEX_MAPS.iter().filter(|map| is_tried(map.number)) {
            let (mut wanted, (width, height)) = (card.settings().clone(), map.usual_size_px);
            let chain = if width * height <= 800 { 2 } else { 1 };
            for (setting, value) in [
                (table::PANEL_WIDTH, width),
                (table::PANEL_HEIGHT, height),
                (table::PANEL_CHAIN, chain),
            ] {
                wanted.set(&setting, &value.to_string()).unwrap();
            }
            map.apply(&mut wanted).unwrap();
            card.adopt(&wanted);
            let mut panel = PanelModel::from(Panel::plain(width, height));
            panel.wiring = wiring_of(map.number);
            card.board.plug_model(0, panel, chain);
            assert_j1_is_exact(&mut card, &format!("map {} on {profile}", map.number));
        }
    }
}

#[test]
fn scans_from_2_to_64_rows_and_inverted_data_show_exactly() {
    for profile in [Profile::Quad, Profile::Wall] {
        let mut card = j1_alone(profile);
        for (height, scan, addressing, driver, inverted) in [
            ("8", "2", "0", "plain", "off"),
            ("8", "4", "2", "plain", "on"),
            ("16", "8", "1", "dp3246", "on"),
            ("128", "64", "5", "plain", "off"),
            ("80", "40", "3", "plain", "off"),
        ] {
            let changes = [
                ("panel.width", "16"),
                ("panel.height", height),
                ("panel.scan", scan),
                ("panel.addressing", addressing),
                ("panel.driver", driver),
                ("panel.inverted", inverted),
                ("timing.latch_clocks", "3"),
            ];
            card.set(&changes);
            assert_j1_is_exact(&mut card, &format!("{changes:?}"));
        }
    }
}

#[test]
fn the_default_latch_suits_every_chip_that_needs_no_set_up() {
    let (mut card, picture) = painted_wall();
    for (connector, driver) in [(0, DriverChip::Fm6124), (1, DriverChip::Mbi5124)] {
        card.board.plug(
            connector,
            Panel {
                driver,
                ..Panel::plain(32, 16)
            },
            1,
        );
    }
    assert_shows(&mut card, &picture);
}

#[test]
fn register_chips_get_their_words_and_one_powered_late_starts_within_a_second() {
    let (mut card, picture) = painted_wall();
    let late = Panel {
        driver: DriverChip::Fm6126a,
        ..Panel::plain(32, 16)
    };
    card.set(&[("timing.latch_clocks", "3")]);
    card.board.plug(0, late, 1);
    assert!(
        card.photos()[0]
            .as_ref()
            .unwrap()
            .iter()
            .all(|&lit_ns| lit_ns == 0)
    );

    for (driver, words) in [
        ("fm6127", [0xFFCE, 0xE062, 0x5F00]),
        ("icn2038s", [0x07E0, 0x0040, 0]),
        ("dp3246", [0x00FF, 0xFF00, 0]),
        ("fm6126a", [0x7FFF, 0x0040, 0]),
    ] {
        card.set(&[("panel.driver", driver)]);
        card.settle();
        assert_eq!(card.board.driver_registers(0), words, "{driver}");
    }
    card.set(&[("panel.confirmed", "on")]);
    card.board.plug(0, late, 1);
    card.board.run_timers(millis(1100));
    assert_shows(&mut card, &picture);
}

#[test]
fn a_new_scan_addressing_or_driver_caps_brightness_at_4_until_it_is_confirmed() {
    let mut card = small_wall();
    for changes in [
        &[("panel.addressing", "5")][..],
        &[("panel.scan", "4"), ("panel.confirmed", "on")],
        &[("panel.driver", "fm6127"), ("timing.latch_clocks", "3")],
    ] {
        card.set(changes);
        card.show(&flat(&card, [255; 3]));
        assert!(card.status().capped);
        let white = seen(&mut card)[(0, 0)][0];
        assert!((7..=8).contains(&white), "{changes:?} leave {white} of 255");
        card.set(&[("panel.confirmed", "on")]);
        assert_eq!(
            (seen(&mut card)[(0, 0)][0], card.status().capped),
            (255, false)
        );
    }
}

#[test]
fn a_combination_that_cannot_be_scanned_is_refused_whole() {
    let (mut card, picture) = painted_wall();
    let before = card.settings().clone();
    let mut too_large = before.clone();
    Preset::named("128x64").unwrap().apply(&mut too_large);
    too_large.set(&table::PANEL_CHAIN, "5").unwrap();
    let writes = too_large.writes(too_large.changed_from(&before));
    for refusal in [
        card.ask(Action::WriteSettings(writes)).result,
        card.try_set(&[("brightness", "1"), ("panel.scan", "16")]),
        card.try_set(&[("panel.scan", "4"), ("panel.mux_block", "5")]),
        card.try_set(&[("panel.chain", "3"), ("panel.rows", "2")]),
        card.try_set(&[("panel.addressing", "2")]),
        card.try_set(&[("panel.driver", "dp3264"), ("panel.width", "24")]),
        card.try_set(&[("panel.driver", "fm6363"), ("panel.registers", "02:07")]),
        card.try_set(&[("panel.driver", "fm6373"), ("panel.inverted", "on")]),
    ] {
        assert_eq!(
            refusal.map_err(|refusal| refusal.outcome),
            Err(Outcome::Conflict)
        );
    }
    assert_eq!(card.settings(), &before);
    assert_shows(&mut card, &picture);
}

#[test]
fn no_value_leaves_a_row_lit_or_stops_the_scan() {
    let mut card = small_wall();
    let mut random = fastrand::Rng::with_seed(1);
    let of_scan: Vec<_> = table::all()
        .filter(|setting| setting.traits.restarts_scan)
        .collect();
    let (start, mut taken) = (card.settings().clone(), 0);
    for _ in 0..40 {
        let write = |_| {
            let setting = of_scan[random.usize(..of_scan.len())];
            let (least, most) = setting.word_ranges().remove(0).into_inner();
            let values = [least, most, least, most, random.u16(least..=most), most + 1];
            (setting.words().start as u16, values[random.usize(..6)])
        };
        taken += u32::from(
            card.ask(Action::WriteSettings((0..3).map(write).collect()))
                .result
                .is_ok(),
        );
        if card.self_pwm_frame().is_some() {
            // There a low OE is no light, and self_pwm/safety.rs has a test of its own.
            card.adopt(&start);
            card.board.take_timing();
        }
        card.settle();
        assert!(
            card.board.run_until_lit(millis(50)),
            "the scan stops: {:?}",
            card.settings()
        );
        card.board.run(micros(300));
        let timing = card.board.take_timing();
        // The longest slice that settings allow: 512 pulses of 256 ns.
        assert!(
            timing.lit.max_ns <= 131_072 && timing.changes_while_lit == 0,
            "{timing:?}"
        );
        card.adopt(&start);
    }
    assert!(taken >= 10, "only {taken} of the changes were taken");
    let picture = paint(&mut card);
    assert_shows(&mut card, &picture);
}
