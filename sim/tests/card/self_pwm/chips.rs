//! What each chip is sent: its registers, the width of its white, and the clocks of its rows.

use std::time::Duration;

use glow75_protocol::Profile;
use glow75_protocol::control::Flash;
use glow75_protocol::self_pwm::Pace;
use glow75_sim::{Card, ColumnDriver, Gateware, PanelModel, SelfPwmChip, figures};

use super::*;
use crate::flash::{power_cycled, save};

/// J2's registers as `address:red/green/blue`, without the keys, and with alike values given once.
fn registers(card: &mut Card) -> String {
    let report = card.board.self_pwm_report(1);
    let is_key = |address: u8, value: u16| address < 2 && value == 0x55;
    let kept = (report.registers.iter()).filter(|&(&address, values)| !is_key(address, values[0]));
    let entry = |(address, &[red, green, blue]): (&u8, &[u16; 3])| match [green, blue] == [red; 2] {
        true => format!("{address:X}:{red:X}"),
        false => format!("{address:X}:{red:X}/{green:X}/{blue:X}"),
    };
    kept.map(entry).collect::<Vec<_>>().join(" ")
}

/// For a scan of 1/4, and by address.
const DEFAULTS: [(&str, SelfPwmChip, u32, &str); 7] = [
    (
        "icn2053",
        SelfPwmChip::Icn2053,
        16,
        "1:370 2:6707 3:40F7 4:40 5:8",
    ),
    (
        "fm6363",
        SelfPwmChip::Fm6363,
        16,
        "1:3B0 2:F39C 3:20B6 4:1A00 5:7E08",
    ),
    (
        "fm6373",
        SelfPwmChip::Fm6373,
        16,
        "2:3 3:3F 4:2 5:8 6:2 7:20 8:20 9:0 A:0 B:0 C:1/8/8 D:1 E:4 F:1 10:C2 11:21 12:1 13:0 14:0 \
        15:0 16:0 17:F0 18:1F/1F/2F 19:0/50/0 1A:1F 1B:10 1C:2A 1D:A 1E:42/46/48 1F:4/20/20 \
        20:8/8/10 21:1 22:1C 23:0 70:0 71:0 72:0 73:0 74:0 F0:0 F1:0 F2:0 F3:0 F4:0 F5:0",
    ),
    (
        "icnd1065l",
        SelfPwmChip::Icnd1065l,
        16,
        "2:43 3:22 4:12 5:0 6:1 7:12 C:10 D:2/4/3 E:84 F:1/1/11 10:40 11:27 18:0 19:26/8/A 1C:60 \
        1D:2 1E:71/92/B5 20:40/60/60 21:1 23:80/5/0 74:A0",
    ),
    (
        "sm16380sh",
        SelfPwmChip::Sm16380sh,
        16,
        "2:3 3:0 4:0 5:0 6:0 7:8C 8:0 9:0 A:2 B:C C:8/18/30 D:0 E:5 F:0 10:0 11:0 12:0 13:8 \
        14:14/22/32 15:0 16:30 17:0 18:1 19:4/3/3 1A:3/1/1 1B:14 1C:12/8F/8F 1D:0 1E:0 1F:C 20:0 \
        22:0 F0:3",
    ),
    (
        "dp3264",
        SelfPwmChip::Dp3264,
        13,
        "2:3 3:3F 4:3F 5:4 6:42 7:0 8:7F 9:60 A:BE B:8B C:88 D:12 11:0",
    ),
    (
        "dp3364s",
        SelfPwmChip::Dp3364s,
        14,
        "2:3 3:7F 4:3F 5:4 6:42 7:0 8:7F 9:60 A:BE B:8B C:88 D:12 11:0",
    ),
];

#[test]
fn each_chip_gets_its_own_registers_and_shows_a_random_picture_exactly() {
    let mut cards = Profile::ALL.map(|profile| tiled(profile, SMALL_PX, 2));
    for (turn, (driver, chip, white_bits, list)) in DEFAULTS.into_iter().enumerate() {
        // Each profile meets both families.
        for card in cards
            .iter_mut()
            .skip(turn % 3)
            .take(if turn == 0 { 3 } else { 1 })
        {
            refit(card, &[("panel.driver", driver)]);
            let columns = PanelModel::described_by(card.settings(), 1).columns;
            assert_eq!(columns, ColumnDriver::SelfPwm { chip, white_bits });
            assert_shows_noise(card, turn as u64, driver);
            assert_eq!(registers(card), list, "{driver}");
        }
    }
}

#[test]
fn a_users_list_and_width_of_white_are_sent_by_colour_and_outlast_the_power() {
    let mut card = quickly_driven_by(Profile::Quad, "dp3264");
    for (driver, list, white_bits, sent) in [
        (
            "fm6363",
            "1:FFFF/4000/0 2:1/2/3 3:0 4:0 5:ABCD",
            "12",
            "1:C3FF/4300/300 2:1/2/3 3:0 4:0 5:ABCD",
        ),
        (
            "fm6373",
            "7F:01/02/03 02:FF/40/00",
            "15",
            "2:C3/43/3 7F:1/2/3",
        ),
    ] {
        let changes = [
            ("panel.driver", driver),
            ("panel.registers", list),
            ("panel.white_bits", white_bits),
        ];
        refit(&mut card, &changes);
        assert_shows_noise(&mut card, 1, list);
        assert_eq!(registers(&mut card), sent);
    }

    let longest: String = (2..49)
        .map(|address| format!("{address:02X}:03/{address:02X}/00 "))
        .collect();
    card.set(&[
        ("panel.registers", &longest),
        ("j2.order", "BGR"),
        ("panel.row_clocks", "140"),
    ]);
    let saved = card.settings().clone();
    assert_eq!(save(&mut card), Flash::Saved);
    let mut card = power_cycled(&card);
    assert_eq!(card.settings(), &saved);
    // These panels were plugged in after the card had begun.
    card.board.run(card.self_pwm_start().unwrap());
    refit(&mut card, &[]);
    assert_shows_noise(&mut card, 2, "after a power cut");
    let sent = registers(&mut card);
    assert!(
        sent.starts_with("2:3 3:0/3/3 4:0/4/3 ") && sent.ends_with(" 30:0/30/3"),
        "{sent}"
    );
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn rows_take_the_time_that_the_protocol_predicts_with_every_row_type() {
    let mut card = driven_by(Gateware::Shipped(Profile::Quad), "icn2053");
    card.set(&[
        ("timing.dark_before_ns", "96"),
        ("timing.dark_after_ns", "500"),
    ]);
    for (driver, addressing, row_clocks, clock_ns, row_ns) in [
        ("icn2053", "0", "0", "48", 9472),
        ("icn2053", "3", "0", "80", 14_976),
        ("fm6363", "5", "0", "48", 6016),
        ("fm6363", "2", "0", "64", 5376),
        ("dp3264", "5", "0", "48", 6144),
        ("dp3264", "1", "200", "80", 16_000),
        ("icnd1065l", "4", "52", "48", 5184),
    ] {
        let list = if driver.ends_with('3') {
            "default"
        } else {
            "02:00"
        };
        let changes = [
            ("panel.driver", driver),
            ("panel.registers", list),
            ("panel.addressing", addressing),
            ("panel.row_clocks", row_clocks),
            ("timing.clock_ns", clock_ns),
        ];
        refit(&mut card, &changes);
        assert_shows_noise(&mut card, 3, &format!("{changes:?}"));
        let start = card.board.now();
        card.board.run_pulsed_rows(8, millis(1));
        assert_eq!(
            (card.board.now() - start).as_nanos(),
            8 * row_ns,
            "{changes:?}"
        );
        let predicted_ns = 16 * Pace::of(card.settings()).unwrap().pass_cycles;
        assert_eq!(u128::from(predicted_ns), 4 * row_ns, "{changes:?}");
    }
}

#[test]
fn type_5_keeps_its_clock_high_for_half_a_microsecond() {
    let mut card = quickly_driven_by(Profile::Quad, "fm6363");
    refit(&mut card, &[("panel.addressing", "5")]);
    let mut sample = |_| {
        card.board.run(Duration::from_nanos(16));
        card.board.hub75().address() & 1
    };
    let levels: Vec<u8> = (0..2000).map(&mut sample).collect();
    let pulses: Vec<_> = levels
        .split(|&a| a == 0)
        .filter(|high| !high.is_empty())
        .collect();
    assert_eq!([pulses[1].len(), pulses[2].len()], [32; 2]);
}

#[test]
fn a_dim_picture_keeps_the_dark_tones_that_twelve_bits_lose() {
    for profile in [Profile::Quad, Profile::Wall] {
        let mut card = quickly_driven_by(profile, "icn2053");
        card.set(&[("light.curve", "cie1931")]);
        for (white_bits, levels) in [("default", 246..=256), ("12", 115..=130)] {
            refit(&mut card, &[("panel.white_bits", white_bits)]);
            let dimmed = figures::dim(&mut card, 4);
            assert!(levels.contains(&dimmed.distinct_levels), "{dimmed:?}");
            assert!(
                dimmed.never_falls && dimmed.stays_grey && dimmed.error_of_full.abs() < 0.0003,
                "{dimmed:?}"
            );
        }
    }
}
