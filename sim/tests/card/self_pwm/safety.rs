//! No setting and no traffic puts the light of many rows into one.

use glow75_protocol::Profile;
use glow75_protocol::control::Action;
use glow75_protocol::settings::table;
use glow75_sim::{Breach, Gateware, Panel};

use super::*;

#[test]
fn a_new_driver_is_capped_until_it_is_confirmed() {
    let mut card = tiled(Profile::Quad, SMALL_PX, 2);
    card.set(&[("panel.driver", "dp3364s")]);
    card.show(&flat(&card, [255; 3]));
    assert_eq!(
        (seen(&mut card)[(0, 0)][0], card.status().capped),
        (8, true)
    );
    card.set(&[("panel.confirmed", "on")]);
    assert_eq!(seen(&mut card)[(0, 0)][0], 255);
}

#[test]
fn a_plain_panel_that_is_taken_for_a_self_pwm_one_gets_less_light_than_the_cap_gives() {
    for driver in ["fm6363", "dp3264"] {
        let mut card = Card::power_up(Gateware::Shipped(Profile::Quad));
        card.tile((64, 16), 2);
        card.show(&flat(&card, [255; 3]));
        card.set(&[("panel.driver", driver)]);
        card.board.plug(0, Panel::plain(64, 16), 1);
        card.settle();
        // Between frames its latch is black, so this is all its light until the repeat after 55 ms.
        card.board.take_photos();
        card.show(&flat(&card, [255; 3]));
        card.settle();
        let [frame, rest] = [0, 1].map(|wait_ms| {
            card.board.run(millis(wait_ms));
            let photo = card.board.take_photos()[0].take().unwrap();
            photo.iter().copied().max().unwrap()
        });
        let capped_ns = 55_000_000 / 8 * 4 / 127;
        assert!(
            (1..capped_ns).contains(&frame) && rest == 0,
            "{driver}: {frame} and {rest} ns"
        );
    }
}

#[test]
fn a_flood_of_restarts_with_any_values_freezes_no_row_and_leaves_none_standing() {
    let (mut card, mut random) = (
        quickly_driven_by(Profile::Wall, "fm6363"),
        fastrand::Rng::with_seed(1),
    );
    let start = card.settings().clone();
    // These leave the models as they are, so that they go on judging.
    let settings = [
        table::CLOCK_NS,
        table::DARK_BEFORE_NS,
        table::DARK_AFTER_NS,
        table::ROW_CLOCKS,
        table::DEPTH,
    ];
    card.board.take_timing();
    for _ in 0..60 {
        let setting = settings[random.usize(..settings.len())];
        let (least, most) = setting.word_ranges().remove(0).into_inner();
        let value = [least, least, most, random.u16(least..=most)][random.usize(..4)];
        let write = vec![(setting.words().start as u16, value)];
        assert_eq!(card.ask(Action::WriteSettings(write)).result, Ok(()));
        card.show(&noise(&card, 0));
        card.board.run(micros(random.u64(..400)));
    }
    // The longest row that settings allow: 1,027 pulses of 512 ns, and its two dark times.
    let timing = card.board.take_timing();
    assert!(timing.address_phase.max_ns <= 543_000, "{timing:?}");
    assert!(
        timing.clock_high.max_ns.max(timing.clock_low.max_ns) <= 512,
        "{timing:?}"
    );
    card.adopt(&start);
    refit(&mut card, &[]);
    assert_shows_noise(&mut card, 1, "after the flood");
}

#[test]
fn a_restart_lets_the_row_and_the_command_under_way_end() {
    for driver in ["icn2053", "icnd1065l"] {
        let mut card = quickly_driven_by(Profile::Quad, driver);
        card.set(&[(
            "panel.registers",
            if driver == "icn2053" {
                "default"
            } else {
                "02:00"
            },
        )]);
        for turn in 0..20 {
            card.set(&[("timing.depth", ["9", "10"][turn % 2])]);
            card.board.run(micros(330 + 7 * turn as u64));
        }
        // A picture and a pass are given up, which harms nothing.
        let mut breaches = card.board.self_pwm_report(0).breaches;
        assert!(
            breaches.contains(&Breach::UnfinishedPass),
            "{driver} was never lit"
        );
        breaches.retain(|breach| {
            !matches!(breach, Breach::WrongPictureLength | Breach::UnfinishedPass)
        });
        assert_eq!(breaches, [], "{driver}");
    }
}
