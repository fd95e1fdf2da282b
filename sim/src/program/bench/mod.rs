//! `glow75-sim bench`: the tables of docs/figures.md, as Markdown.

mod self_pwm;

use std::io::Write;

use anyhow::{Result, ensure};
use glow75_protocol::Profile;
use glow75_protocol::control::{Counter, CounterGroup};
use glow75_protocol::self_pwm::Chip;
use glow75_protocol::settings::{PRESETS, Preset, table};
use glow75_sim::figures::{self, Dimmed};
use glow75_sim::{CONNECTORS, Card, Gateware, motion};

const SHOWS_TIMED: usize = 60;
/// How far into a cycle the changes of a fade come.
const PHASES: [f64; 3] = [0.1, 0.5, 0.9];
const PICTURES_IN_FLOOD: u32 = 50;
const PICTURES_IN_VIDEO: usize = 6;
/// A port's panel, with its chain, shortest pulse and spread, and the pictures a second to try.
const WALLS: [((u32, u32), [&str; 3], u32); 4] = [
    ((64, 32), ["1", "64", "5"], 120),
    ((128, 64), ["1", "64", "5"], 60),
    ((128, 64), ["2", "96", "5"], 60),
    ((128, 64), ["4", "96", "4"], 30),
];

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Table {
    Scan,
    Walls,
    SelfPwm,
    Brightness,
    Overshoot,
    Pictures,
}

/// With no tables named, all of them.
pub fn run(out: &mut impl Write, tables: &[Table]) -> Result<()> {
    for profile in Profile::ALL {
        Gateware::Shipped(profile).prepare()?;
    }
    let all = <Table as clap::ValueEnum>::value_variants();
    for table in if tables.is_empty() { all } else { tables } {
        match table {
            Table::Scan => Profile::ALL
                .into_iter()
                .try_for_each(|profile| scan(out, profile)),
            Table::Walls => walls(out),
            Table::SelfPwm => self_pwm::run(out),
            Table::Brightness => brightness(out),
            Table::Overshoot => fades(out),
            Table::Pictures => pictures(out),
        }?;
    }
    Ok(())
}

fn heading(out: &mut impl Write, title: &str, columns: &[&str]) -> Result<()> {
    let rule = "---|".repeat(columns.len());
    Ok(writeln!(
        out,
        "\n### {title}\n\n| {} |\n|{rule}",
        columns.join(" | ")
    )?)
}

fn power_up(profile: Profile) -> Card {
    let mut card = Card::power_up(Gateware::Shipped(profile));
    // A still picture has the same light either way, and this spares each one a cycle's wait.
    card.set(&[("idle", "last-picture"), ("show.when", "at-once")]);
    card
}

fn scan(out: &mut impl Write, profile: Profile) -> Result<()> {
    let columns = [
        "Preset",
        "Depth",
        "Refresh on white",
        "On mid grey",
        "Whole cycle",
        "Lit",
        "Shortest pulse",
        "Dark at a row change",
    ];
    heading(
        out,
        &format!("The scan in the `{profile}` profile"),
        &columns,
    )?;
    let (timings, panels): (Vec<&Preset>, Vec<_>) =
        PRESETS.iter().partition(|preset| !preset.is_panel());
    for preset in timings.into_iter().chain(panels) {
        let mut card = power_up(profile);
        let mut settings = card.settings().clone();
        preset.apply(&mut settings);
        if settings.check().is_err() || Chip::of(&settings).is_some() {
            continue;
        }
        card.adopt(&settings);
        let found = figures::measure(&mut card);
        writeln!(
            out,
            "| `{}` | {:.0} bits | {:.0} Hz | {:.0} Hz | {:.1} Hz | {:.1} % | {} ns | {} + {} ns |",
            preset.name,
            found.depth_bits,
            found.white_refresh_hz,
            found.grey_refresh_hz,
            found.cycle_hz,
            100.0 * found.lit_share,
            found.timing.lit.min_ns,
            found.timing.dark_before_address.min_ns,
            found.timing.dark_after_address.min_ns,
        )?;
    }
    Ok(())
}

fn walls(out: &mut impl Write) -> Result<()> {
    let columns = [
        "On each port",
        "Pixels",
        "Pulse, spread",
        "Depth",
        "Refresh on white",
        "On mid grey",
        "Whole cycle",
        "Lit",
        "Pictures a second",
        "Seen",
        "Push to light, `at-once`",
        "Turned by 90°",
    ];
    heading(out, "Walls", &columns)?;
    for ((width, height), [chain, pulse_ns, spread], per_second) in WALLS {
        let mut card = power_up(Profile::Wall);
        let timing = [("timing.pulse_ns", pulse_ns), ("timing.spread", spread)];
        card.set(&[("panel.chain", chain), timing[0], timing[1]]);
        card.tile((width, height), 2);
        let found = figures::measure(&mut card);
        let latencies = figures::show_latencies(&mut card, PICTURES_IN_VIDEO);
        let [soonest, latest] = [latencies.iter().min(), latencies.iter().max()]
            .map(|latency| latency.map_or(0.0, |latency| 1e3 * latency.as_secs_f64()));
        card.set(&[("show.when", "cycle-end")]);
        let seen = figures::pictures_seen(&mut card, per_second, PICTURES_IN_VIDEO);
        turn_ports(&mut card)?;
        let turned = 1e3 * figures::show_latency(&mut card, 1).as_secs_f64();
        let dropped = card.status().total(CounterGroup::Dropped);
        ensure!(dropped == 0, "{dropped} frames were dropped");
        writeln!(
            out,
            "| {chain} of {width}x{height} | {} | {pulse_ns} ns, {spread} | {:.0} bits | {:.0} Hz | {:.0} Hz \
            | {:.1} Hz | {:.1} % | {per_second} | {seen} of {PICTURES_IN_VIDEO} | {soonest:.2} to {latest:.2} ms \
            | {turned:.1} ms |",
            figures::picture(&card, |_| [0; 3]).pixels().len(),
            found.depth_bits,
            found.white_refresh_hz,
            found.grey_refresh_hz,
            found.cycle_hz,
            100.0 * found.lit_share,
        )?;
    }
    Ok(())
}

/// Stands the ports on their side, next to each other.
fn turn_ports(card: &mut Card) -> Result<()> {
    let mut settings = card.settings().clone();
    let (length, height) = settings.port_size_px();
    settings.set(
        &table::CANVAS_WIDTH,
        &(CONNECTORS as u32 * height).to_string(),
    )?;
    settings.set(&table::CANVAS_HEIGHT, &length.to_string())?;
    for (index, port) in (0..).zip(&table::PORTS) {
        settings.set(&port.rotation, "90")?;
        settings.set(&port.x, &(index * height).to_string())?;
        settings.set(&port.y, "0")?;
    }
    card.adopt(&settings);
    Ok(())
}

fn brightness(out: &mut impl Write) -> Result<()> {
    let columns = [
        "Profile",
        "Levels at 127",
        "At 64",
        "At 16",
        "At 4",
        "Largest error",
        "Shortest pulse",
    ];
    heading(out, "Brightness", &columns)?;
    for profile in Profile::ALL {
        let mut card = power_up(profile);
        card.tile((64, 8), 2);
        let steps: Vec<Dimmed> = (0..128).map(|step| figures::dim(&mut card, step)).collect();
        let faulty = steps
            .iter()
            .position(|step| !step.never_falls || !step.stays_grey);
        ensure!(
            faulty.is_none(),
            "{profile}: light falls or grey is tinted at brightness {faulty:?}"
        );
        let levels = [127, 64, 16, 4]
            .map(|step| steps[step].distinct_levels.to_string())
            .join(" | ");
        let error = 100.0
            * steps
                .iter()
                .map(|step| step.error_of_full.abs())
                .fold(0.0, f64::max);
        let pulse_ns = steps
            .iter()
            .fold(u64::MAX, |least, step| least.min(step.shortest_pulse_ns));
        writeln!(
            out,
            "| `{profile}` | {levels} | {error:.3} % | {pulse_ns} ns |"
        )?;
    }
    Ok(())
}

fn fades(out: &mut impl Write) -> Result<()> {
    let columns = [
        "Profile",
        "`show.when`",
        "A step of one code",
        "Brightness 64 to 63",
    ];
    heading(out, "Overshoot", &columns)?;
    for profile in Profile::ALL {
        for when in ["cycle-end", "at-once"] {
            let mut card = power_up(profile);
            card.set(&[("show.when", when)]);
            let mut worst = |measure: fn(&mut Card, f64) -> f64| {
                let overshoots = PHASES.map(|phase| measure(&mut card, phase));
                100.0 * overshoots.into_iter().fold(0.0, f64::max)
            };
            let step = worst(motion::step_of_one_code);
            let dimming = worst(|card, phase| motion::change_of_brightness(card, [64, 63], phase));
            writeln!(
                out,
                "| `{profile}` | `{when}` | {step:.1} % | {dimming:.1} % |"
            )?;
        }
    }
    Ok(())
}

fn pictures(out: &mut impl Write) -> Result<()> {
    heading(
        out,
        "Pictures",
        &[
            "Profile",
            "Pictures a second",
            "Merged",
            "Lost",
            "Push to light, at most",
        ],
    )?;
    for profile in Profile::ALL {
        let mut card = power_up(profile);
        card.set(&[("show.when", "cycle-end")]);
        let (picture, started) = (figures::picture(&card, |_| [255; 3]), card.board.now());
        (0..PICTURES_IN_FLOOD).for_each(|_| card.show(&picture));
        card.board.flush();
        let rate = f64::from(PICTURES_IN_FLOOD) / (card.board.now() - started).as_secs_f64();
        card.settle();
        let status = card.status();
        let merged = status.count(Counter::Merged);
        let lost = PICTURES_IN_FLOOD - status.count(Counter::Shows) - merged;
        let latency_us = figures::show_latency(&mut card, SHOWS_TIMED).as_secs_f64() * 1e6;
        writeln!(
            out,
            "| `{profile}` | {rate:.0} | {merged} | {lost} | {latency_us:.0} µs |"
        )?;
    }
    Ok(())
}
