//! `glow75 status`.

use std::{thread, time::Duration};

use anyhow::Result;
use console::Term;
use glow75_protocol::{
    control::{Counter, CounterGroup, Flash},
    settings::UNCONFIRMED_BRIGHTNESS,
};
use serde_json::Value;

use super::{
    target::{Target, gather, on_all},
    terminal::{print, table},
};
use crate::{control::Report, time};

const WATCH_INTERVAL: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print again every second, until Ctrl-C
    #[arg(long, short)]
    watch: bool,
    /// Set the counters to zero first
    #[arg(long)]
    clear: bool,
    /// Print JSON on one line: an object, or for a layout a list of them
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, target: &Target) -> Result<()> {
        if self.clear {
            target.for_each_card(|card| card.clear_counters())?;
        }
        let mut cards = target.cards()?;
        let mut has_answered = false;
        loop {
            let (reports, verdict) = gather(on_all(&mut cards, |card| card.status()));
            if self.watch && !self.json && Term::stdout().is_term() {
                Term::stdout().clear_screen()?;
            }
            match &reports[..] {
                [] => {}
                [report] if self.json && target.layout.is_none() => print(report.to_json())?,
                _ if self.json => print(reports.iter().map(Report::to_json).collect::<Value>())?,
                [report] if cards.len() == 1 => print(in_full(report))?,
                _ => print(in_brief(&reports))?,
            }
            has_answered |= !reports.is_empty();
            if !self.watch || !has_answered {
                return verdict;
            }
            if let Err(error) = verdict {
                log::warn!("{error:#}");
            }
            thread::sleep(WATCH_INTERVAL);
        }
    }
}

fn link(report: &Report) -> String {
    format!("{} Mbit/s", report.status.link.mbit())
}

fn uptime(report: &Report) -> String {
    time::format(Duration::from_millis(report.status.uptime_ms))
}

fn in_brief(reports: &[Report]) -> String {
    let heading = [
        "NAME",
        "ADDRESS",
        "LINK",
        "UPTIME",
        "PICTURES/S",
        "REFRESH",
        "RECEIVED",
        "DROPPED",
    ];
    let row = |report: &Report| {
        let status = &report.status;
        [
            status.name.clone(),
            status.ip.to_string(),
            link(report),
            uptime(report),
            status.pictures_per_second.to_string(),
            format!("{} Hz", status.refresh_hz),
            status.count(Counter::Received).to_string(),
            status.total(CounterGroup::Dropped).to_string(),
        ]
    };
    table(
        [heading.map(String::from)]
            .into_iter()
            .chain(reports.iter().map(row)),
    )
}

fn in_full(report: &Report) -> String {
    let status = &report.status;
    let lease = if status.leased { ", from DHCP" } else { "" };
    let lock = if status.locked {
        "; locked by a key"
    } else {
        ""
    };
    let mut rows = vec![
        (
            "name",
            if status.name.is_empty() {
                "(none)".into()
            } else {
                status.name.clone()
            },
        ),
        (
            "address",
            format!(
                "{}/{}{lease}",
                status.ip,
                status.netmask.to_bits().count_ones()
            ),
        ),
        ("mac", report.mac.to_string()),
        (
            "gateware",
            format!(
                "{}, board {}, profile {}",
                report.version(),
                report.board,
                report.profile
            ),
        ),
        ("link", link(report)),
        ("uptime", uptime(report)),
        ("settings", format!("{}{lock}", flash_story(status.flash))),
        ("screen", report.screen().into()),
        (
            "pictures",
            format!(
                "{} a second, {} shown in all",
                status.pictures_per_second,
                status.count(Counter::Shows)
            ),
        ),
        (
            "refresh",
            format!(
                "{} Hz, {} whole cycles a second",
                status.refresh_hz, status.cycle_hz
            ),
        ),
        ("received", status.count(Counter::Received).to_string()),
    ];
    if status.capped {
        rows.insert(
            8,
            (
                "brightness",
                format!("capped at {UNCONFIRMED_BRIGHTNESS} until `glow75 panel --confirm`"),
            ),
        );
    }
    let mut rows: Vec<_> = rows
        .into_iter()
        .map(|(name, value)| [name.to_owned(), value])
        .collect();
    for (name, group) in [
        ("used", CounterGroup::Used),
        ("dropped", CounterGroup::Dropped),
    ] {
        rows.push([name.into(), status.total(group).to_string()]);
        let counted = report
            .counters(group)
            .filter(|&(_, count)| count > 0 || group == CounterGroup::Used);
        rows.extend(counted.map(|(name, count)| [format!("  {name}"), count.to_string()]));
    }
    table(rows)
}

fn flash_story(flash: Flash) -> &'static str {
    match flash {
        Flash::Silent => "started from the defaults: the flash does not answer",
        Flash::Blank => "started from the defaults: nothing is saved",
        Flash::Damaged => "started from the defaults: what is saved is damaged",
        Flash::Loaded => "loaded from flash",
        Flash::Saving => "being saved",
        Flash::Saved => "the last save succeeded",
        _ => "the last save failed",
    }
}
