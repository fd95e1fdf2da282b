//! The pixel source is the same as for plain chips: shows, layouts, the test screen and the limit.

use glow75_protocol::Profile;
use glow75_protocol::control::{Counter, CounterGroup};
use glow75_protocol::settings::{Preset, table};
use glow75_sim::{Card, Gateware, PanelModel, figures, photo};

use super::*;

#[test]
fn multiplexed_folded_and_turned_chains_show_exactly() {
    for profile in [Profile::Quad, Profile::Wall] {
        let mut card = quickly_driven_by(profile, "fm6363");
        for changes in [
            &[
                ("panel.scan", "2"),
                ("panel.mux_order", "there-and-back"),
                ("j2.order", "GBR"),
            ][..],
            &[
                ("panel.chain", "4"),
                ("panel.rows", "2"),
                ("panel.fold", "snake"),
                ("j1.rotation", "180"),
            ],
            &[
                ("panel.data_lines", "upper"),
                ("panel.mux_order", "lower-pair-first"),
                ("panel.upside_down", "on"),
            ],
        ] {
            card.set(changes);
            let scan = card.settings().text(&table::PANEL_SCAN);
            card.tile((16, 8), 2);
            refit(&mut card, &[("panel.scan", &scan)]);
            assert_shows_noise(&mut card, 1, &format!("{changes:?} on {profile}"));
        }
    }
}

#[test]
fn a_scan_of_64_rows_shows_exactly() {
    let mut card = quick(Profile::Quad);
    card.set(&[("panel.addressing", "5")]);
    card.tile((16, 128), 4);
    refit(&mut card, &[("panel.driver", "icn2053")]);
    assert_shows_noise(&mut card, 1, "1/64 scan");
}

#[test]
fn the_test_screen_is_the_same_as_on_plain_chips() {
    for profile in [Profile::Cube, Profile::Wall] {
        let mut card = tiled(profile, (32, 16), 2);
        let plain = seen(&mut card);
        assert!(plain.iter().any(|&value| value > 0));
        refit(&mut card, &[("panel.driver", "icn2053")]);
        assert_shows(&mut card, &plain);
    }
}

#[test]
fn pixels_that_need_no_show_light_without_waiting_for_the_repeat() {
    let mut card = driven_by(Gateware::Shipped(Profile::Cube), "fm6363");
    card.show(&flat(&card, [0; 3]));
    card.settle();
    card.udp(26112 + 2, &[0x00, 0x03, 0xFF, 0xFF]);
    let lit: Vec<_> = (seen(&mut card).enumerate_pixels())
        .filter(|(.., pixel)| pixel.0 != [0; 3])
        .map(|(x, y, pixel)| (x, y, pixel.0))
        .collect();
    assert_eq!(lit, [(32, 0, [255; 3])]);
}

#[test]
fn shows_that_meet_a_frame_at_any_point_never_tear_and_all_arrive() {
    for (profile, driver) in [(Profile::Cube, "fm6363"), (Profile::Wall, "dp3264")] {
        // The quick timers keep frames going, so each show has to wait for one.
        let mut card = quickly_driven_by(profile, driver);
        assert_eq!(figures::pictures_seen(&mut card, 1300, 12), 12, "{profile}");
        assert_eq!(card.status().total(CounterGroup::Dropped), 0);
        assert_no_breach(&mut card, driver);
    }
}

#[test]
fn pictures_that_come_faster_than_frames_are_merged_and_lose_no_pixel() {
    for profile in [Profile::Cube, Profile::Wall] {
        let mut card = quickly_driven_by(profile, "fm6363");
        let seen = figures::pictures_seen(&mut card, 100_000, 100);
        assert!((2..50).contains(&seen), "{seen} on {profile}");
        // The hundredth is green.
        let last = flat(&card, [0, 255, 0]);
        assert_shows(&mut card, &last);
        let status = card.status();
        assert_eq!(
            status.count(Counter::Shows) + status.count(Counter::Merged),
            101
        );
        assert_eq!(status.total(CounterGroup::Dropped), 0);
    }
}

#[test]
fn settings_that_do_not_restart_the_scan_leave_it_in_step() {
    for profile in [Profile::Quad, Profile::Wall] {
        let mut card = quickly_driven_by(profile, "fm6363");
        for brightness in 100..=127 {
            card.set(&[("brightness", &brightness.to_string())]);
        }
        assert_shows_noise(&mut card, 1, "after changes of brightness");
    }
}

#[test]
fn panels_that_are_powered_late_start_by_themselves() {
    for (driver, frames) in [("icn2053", 2), ("fm6363", 2), ("icnd1065l", 23)] {
        let mut card = quickly_driven_by(Profile::Quad, driver);
        let picture = paint(&mut card);
        card.board.run(micros(77));
        card.board
            .plug_model(0, PanelModel::described_by(card.settings(), 0), 1);
        let repeat = card.self_pwm_frame().unwrap() + millis(55) / card.board.gateware().speed_up();
        card.board.run(frames * repeat);
        assert_shows(&mut card, &picture);
        assert_eq!(
            card.board.self_pwm_report(0).registers,
            card.board.self_pwm_report(1).registers
        );
    }
}

#[test]
fn a_picture_over_the_current_limit_is_dimmed_to_it() {
    for (profile, driver) in [(Profile::Cube, "dp3264"), (Profile::Wall, "icn2053")] {
        let mut card = quickly_driven_by(profile, driver);
        card.set(&[("power.limit", "25")]);
        for (colour, least, most) in [([255, 255, 0], 0.23, 0.25), ([0, 0, 255 / 3], 0.11, 0.112)] {
            card.show(&flat(&card, colour));
            (0..3).for_each(|_| card.settle());
            let photo = card.photo();
            let full = photo.len() as f64 * f64::from(photo::white_ns(card.settings()));
            let light = photo.iter().map(|&lit_ns| f64::from(lit_ns)).sum::<f64>() / full;
            let load = f64::from(card.status().load.unwrap()) / 65_535.0;
            assert!((least..=most).contains(&light), "{light} on {profile}");
            assert!((load - light).abs() < 0.001, "{load} for {light}");
        }
    }
}

fn wall_of_128x64(chain: &str, driver: &str) -> Card {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Wall));
    card.set(&[("idle", "last-picture"), ("light.curve", "linear")]);
    card.apply(Preset::named("128x64").unwrap());
    card.set(&[("panel.chain", chain)]);
    card.tile((128, 64), 2);
    let list = if driver == "icn2053" {
        "default"
    } else {
        "02:00"
    };
    refit(
        &mut card,
        &[("panel.driver", driver), ("panel.registers", list)],
    );
    card
}

#[test]
#[ignore = "a minute: make test-slow"]
fn a_wall_of_two_128x64_a_port_shows_60_pictures_a_second() {
    // The slowest chip.
    let mut card = wall_of_128x64("2", "icn2053");
    let video = figures::video(&mut card, 60, 4);
    assert!(video.seen == 4 && video.passes_hz > 3000.0, "{video:?}");
    assert_eq!(card.status().total(CounterGroup::Dropped), 0);
    assert_no_breach(&mut card, "video");
}

#[test]
#[ignore = "a minute: make test-slow"]
fn a_wall_at_its_capacity_shows_a_random_picture_exactly() {
    assert_shows_noise(&mut wall_of_128x64("4", "fm6373"), 1, "262,144 pixels");
}
