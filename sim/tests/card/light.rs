//! How much light a value gives, and how it is spread over time.

use glow75_protocol::settings::Preset;
use glow75_protocol::{Profile, light};
use glow75_sim::figures::{self, Figures};
use glow75_sim::{Card, Gateware, photo};

use crate::rig::*;

fn figures_of_the_cube(preset: &str) -> Figures {
    figures_of(Profile::Cube, preset)
}

/// Also holds the figures that `glow75 panel` prints to those at the pins.
fn figures_of(profile: Profile, preset: &str) -> Figures {
    let mut card = Card::power_up(Gateware::Shipped(profile));
    card.apply(Preset::named(preset).unwrap());
    card.set(&[("show.when", "at-once")]);
    let (measured, predicted) = (figures::measure(&mut card), light::predict(card.settings()));
    for (found, foretold) in [
        (measured.depth_bits, predicted.depth_bits.into()),
        (measured.white_refresh_hz, predicted.white_refresh_hz),
        (measured.grey_refresh_hz, predicted.grey_refresh_hz),
        (measured.cycle_hz, predicted.cycle_hz),
        (measured.lit_share, predicted.lit_share),
    ] {
        assert!(
            (found / foretold - 1.0).abs() < 0.01,
            "{measured:?}, not {predicted:?}"
        );
    }
    let timing = &measured.timing;
    assert!(
        timing.clock_high.min_ns >= 20 && timing.clock_low.min_ns >= 20,
        "{timing:?}"
    );
    assert!(
        timing.setup.min_ns >= 7 && timing.hold.min_ns >= 7,
        "{timing:?}"
    );
    assert!(
        timing.latch.min_ns >= 20 && timing.changes_while_lit == 0,
        "{timing:?}"
    );
    measured
}

#[test]
fn the_default_scan_reaches_its_floors_all_at_once() {
    let found = figures_of_the_cube("default");
    let timing = &found.timing;
    assert!(
        found.depth_bits >= 12.0 && found.lit_share >= 0.85,
        "{found:?}"
    );
    assert!(
        found.white_refresh_hz >= 3000.0 && found.grey_refresh_hz >= 300.0,
        "{found:?}"
    );
    assert!(
        found.cycle_hz >= 100.0 && timing.lit.min_ns >= 64,
        "{found:?}"
    );
    assert!(timing.dark_before_address.min_ns >= 96, "{timing:?}");
    assert!(timing.dark_after_address.min_ns >= 500, "{timing:?}");
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn the_camera_preset_reaches_its_floors_all_at_once() {
    let found = figures_of_the_cube("camera");
    let timing = &found.timing;
    assert!(
        found.depth_bits >= 12.0 && found.lit_share >= 0.80,
        "{found:?}"
    );
    assert!(
        found.white_refresh_hz >= 7680.0 && found.grey_refresh_hz >= 900.0,
        "{found:?}"
    );
    assert!(
        found.cycle_hz >= 120.0 && timing.lit.min_ns >= 48,
        "{found:?}"
    );
    assert!(timing.dark_before_address.min_ns + timing.dark_after_address.min_ns >= 200);
}

#[test]
fn every_code_has_a_level_of_its_own_on_the_cie_curve() {
    for (profile, codes) in [
        (Profile::Cube, 64),
        (Profile::Wall, 256),
        (Profile::Quad, 256),
    ] {
        let ramp = figures::ramp(&mut strip(profile));
        assert_eq!(figures::distinct_levels(&ramp), codes, "{profile}");
        let pulses = [0, 4, 65, 130, 195, 255].map(|value| ramp[value][0] / 64);
        assert_eq!(pulses, [0, 7, 187, 788, 2074, 4095], "{profile}");
    }
}

#[test]
fn the_other_curves_and_the_white_balance_are_settings() {
    let mut card = strip(Profile::Wall);
    let mut assert_curve = |changes: &[(&str, &str)], exponent: f64, gains: [f64; 3]| {
        card.set(changes);
        let white_ns = f64::from(photo::white_ns(card.settings()));
        for (value, light) in figures::ramp(&mut card).into_iter().enumerate().skip(64) {
            for (lit_ns, gain) in light.into_iter().zip(gains) {
                let error =
                    f64::from(lit_ns) / white_ns - (value as f64 / 255.0).powf(exponent) * gain;
                assert!(
                    error.abs() < 0.004,
                    "{changes:?}: {value} is off by {error} of white"
                );
            }
        }
    };
    assert_curve(&[("light.curve", "power")], 2.2, [1.0; 3]);
    assert_curve(&[("light.exponent", "150")], 1.5, [1.0; 3]);
    assert_curve(&[("light.curve", "linear")], 1.0, [1.0; 3]);
    assert_curve(
        &[("light.green", "204"), ("light.blue", "51")],
        1.0,
        [1.0, 0.8, 0.2],
    );
}

/// `make bench` goes through all 128 steps.
#[test]
fn brightness_is_linear_and_keeps_order_grey_and_the_shortest_pulse() {
    let mut card = strip(Profile::Cube);
    for brightness in [
        0, 1, 2, 3, 4, 7, 8, 15, 16, 17, 31, 32, 33, 63, 64, 65, 100, 126, 127,
    ] {
        let step = figures::dim(&mut card, brightness);
        assert!(step.error_of_full.abs() <= 0.02, "{brightness}: {step:?}");
        assert!(
            step.never_falls && step.stays_grey,
            "{brightness}: {step:?}"
        );
        assert!(step.shortest_pulse_ns >= 64, "{brightness}: {step:?}");
        assert!(
            brightness < 16 || step.distinct_levels >= 60,
            "{brightness}: {step:?}"
        );
    }
}

#[test]
fn the_timing_settings_reach_the_pins() {
    let (mut card, picture) = painted_wall();
    card.set(&[
        ("timing.clock_ns", "100"),
        ("timing.pulse_ns", "90"),
        ("timing.latch_clocks", "2"),
        ("timing.dark_before_ns", "300"),
        ("timing.dark_after_ns", "1000"),
    ]);
    card.settle();
    card.board.take_timing();
    assert_shows(&mut card, &picture);
    let timing = card.board.take_timing();
    assert_eq!(
        [timing.clock_high.min_ns, timing.clock_low.min_ns],
        [56, 56]
    );
    assert_eq!([timing.lit.min_ns, timing.latch.min_ns], [96, 224]);
    assert_eq!(
        [
            timing.dark_before_address.min_ns,
            timing.dark_after_address.min_ns
        ],
        [304, 1008]
    );
    assert_eq!(
        (timing.changes_while_lit, timing.address_lines_used),
        (0, 0b111)
    );
}

#[test]
#[ignore = "takes a minute: `make test-slow` runs it"]
fn the_default_wall_keeps_its_floors() {
    let found = figures_of(Profile::Wall, "default");
    assert!(
        found.depth_bits >= 12.0 && found.lit_share >= 0.84,
        "{found:?}"
    );
    assert!(
        found.white_refresh_hz >= 7000.0 && found.cycle_hz >= 200.0,
        "{found:?}"
    );
    assert!(found.grey_refresh_hz >= 300.0, "{found:?}");
}
