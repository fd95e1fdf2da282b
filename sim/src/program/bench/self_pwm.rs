//! The table of self-PWM chips.

use std::io::Write;
use std::time::Duration;

use anyhow::{Result, ensure};
use glow75_protocol::Profile;
use glow75_protocol::control::CounterGroup;
use glow75_protocol::self_pwm::CHIPS;
use glow75_sim::{Card, figures};

use super::{heading, power_up};

const PICTURES_IN_VIDEO: usize = 4;
/// A port's chain of 128x64, with its driver and addressing type, and the pictures a second to try.
const WALLS: [(&str, &str, &str, u32); 3] = [
    ("2", "icn2053", "5", 60),
    ("2", "dp3264", "5", 60),
    ("4", "dp3264", "0", 30),
];

pub fn run(out: &mut impl Write) -> Result<()> {
    let columns = [
        "On each port",
        "Driver, addressing",
        "First light",
        "Passes a second",
        "Longest dark gap",
        "Lit",
        "Pictures a second",
        "Seen",
        "Push to light",
    ];
    heading(out, "Self-PWM chips", &columns)?;
    for chip in CHIPS {
        write!(out, "| 1 of 64x64, `cube` ")?;
        measure(out, power_up(Profile::Cube), chip.name, "0", 240)?;
    }
    for (chain, driver, addressing, per_second) in WALLS {
        let mut card = power_up(Profile::Wall);
        card.set(&[("panel.chain", chain)]);
        card.tile((128, 64), 2);
        write!(out, "| {chain} of 128x64, `wall` ")?;
        measure(out, card, driver, addressing, per_second)?;
    }
    Ok(())
}

fn measure(
    out: &mut impl Write,
    mut card: Card,
    driver: &str,
    addressing: &str,
    per_second: u32,
) -> Result<()> {
    let connector = card.settings().profile().connectors()[0] - 1;
    card.set(&[("panel.driver", driver), ("panel.addressing", addressing)]);
    let changed = card.board.now();
    card.set(&[("panel.confirmed", "on")]);
    card.board.run_pulsed_rows(1, Duration::from_secs(1));
    let first_light = card.board.now() - changed;
    // The chips have met the end of the plain scan, and count their rows afresh only now.
    card.board.run_pulsed_rows(1, Duration::from_millis(1));
    card.board.self_pwm_report(connector);

    let video = figures::video(&mut card, per_second, PICTURES_IN_VIDEO);
    let dropped = card.status().total(CounterGroup::Dropped);
    ensure!(dropped == 0, "{dropped} frames were dropped");
    let breaches = card.board.self_pwm_report(connector).breaches;
    ensure!(breaches.is_empty(), "the {driver} saw {breaches:?}");
    Ok(writeln!(
        out,
        "| `{driver}`, {addressing} | {:.0} ms | {:.0} | {} µs | {:.1} % | {per_second} | {} of {PICTURES_IN_VIDEO} | {:.1} ms |",
        1e3 * first_light.as_secs_f64(),
        video.passes_hz,
        video.longest_dark.as_micros(),
        100.0 * video.lit_share,
        video.seen,
        1e3 * video.latency.as_secs_f64(),
    )?)
}
