//! A status as people read it: one card in full, or a row for each.

use std::{collections::BTreeMap, time::Duration};

use glow75_protocol::{
    control::{Counter, CounterGroup, Flash},
    dmx,
    settings::UNCONFIRMED_BRIGHTNESS,
};

use super::{Answers, build, jacks, universes};
use crate::{
    cli::terminal::table,
    control::{self, Report, power, sdram},
    reading::time,
};

fn link(report: &Report) -> String {
    format!("{} Mbit/s", report.status.link.mbit())
}

fn uptime(report: &Report) -> String {
    time::format(Duration::from_millis(report.status.uptime_ms))
}

fn load_in_brief(report: &Report) -> String {
    match report.load_percent() {
        Some(load) if report.status.limiting => format!("{load:.1} %, limited"),
        Some(load) => format!("{load:.1} %"),
        None => "not measured".into(),
    }
}

fn load_in_full(Answers { report, settings }: &Answers) -> String {
    let Some(load) = report.load_percent() else {
        return "not measured: its gateware lacks that".into();
    };
    let limit = settings.as_ref().and_then(power::limit_percent);
    let story = match (limit, report.status.limiting) {
        (Some(limit), true) => format!("; power.limit={limit} dims the picture"),
        (None, true) => "; power.limit dims the picture".into(),
        (Some(limit), false) => format!(", within power.limit={limit}"),
        (None, false) => String::new(),
    };
    format!("{load:.1} % of white{story}")
}

pub(super) fn in_brief(answers: &[Answers]) -> String {
    let heading = [
        "NAME",
        "ADDRESS",
        "LINK",
        "JACKS",
        "UPTIME",
        "PICTURES/S",
        "REFRESH",
        "RECEIVED",
        "DROPPED",
        "BUILD",
        "SACN",
        "ART-NET",
        "LOAD",
    ];
    let row = |card: &Answers| {
        let (report, status) = (&card.report, &card.report.status);
        [
            status.name.clone(),
            status.ip.to_string(),
            link(report),
            control::jacks::in_brief(status),
            uptime(report),
            status.pictures_per_second.to_string(),
            format!("{} Hz", status.refresh_hz),
            status.count(Counter::Received).to_string(),
            status.total(CounterGroup::Dropped).to_string(),
            build::in_brief(report),
            universes::in_brief(card, dmx::SACN),
            universes::in_brief(card, dmx::ARTNET),
            load_in_brief(report),
        ]
    };
    let mut lines = vec![table(
        [heading.map(String::from)]
            .into_iter()
            .chain(answers.iter().map(row)),
    )];
    let mut older: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for card in answers {
        if let Some(lacks) = card.lacks() {
            older
                .entry(lacks)
                .or_default()
                .push(card.report.status.ip.to_string());
        }
    }
    let line = |(lacks, cards): (String, Vec<String>)| {
        format!("The gateware of {} lacks {lacks}.", cards.join(", "))
    };
    lines.extend(older.into_iter().map(line));
    lines.extend(build::fallbacks(answers));
    let failure = |Answers { report, .. }: &Answers| {
        let (ip, names) = (report.status.ip, sdram::failing_names(&report.status)?);
        Some(format!(
            "The SDRAM of {ip} has failed its test on {names}, so it shows no pictures."
        ))
    };
    let failures: Vec<_> = answers.iter().filter_map(failure).collect();
    if !failures.is_empty() {
        lines.extend(failures);
        lines.push(sdram::ADVICE.into());
    }
    lines.extend(jacks::advice(answers));
    lines.join("\n")
}

pub(super) fn in_full(answers: &Answers) -> String {
    let report = &answers.report;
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
        ("load", load_in_full(answers)),
    ];
    rows.extend(universes::in_full(answers));
    rows.extend(jacks::in_full(answers));
    let totals = report.counters(CounterGroup::Total);
    rows.extend(
        totals
            .filter(|&(name, _)| name != Counter::Shows.name())
            .map(|(name, count)| (name, count.to_string())),
    );
    if status.capped {
        rows.insert(
            8,
            (
                "brightness",
                format!("capped at {UNCONFIRMED_BRIGHTNESS} until `glow75 panel --confirm`"),
            ),
        );
    }
    if let Some(names) = sdram::failing_names(status) {
        let finding = format!("failed its test on {names}, so no pictures show");
        rows.splice(4..4, [("sdram", finding), ("", sdram::ADVICE.into())]);
    }
    if let Some(lacks) = answers.lacks() {
        rows.insert(4, ("lacks", lacks));
    }
    rows.insert(4, ("build", build::in_full(report)));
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
        for (name, count) in counted {
            rows.push([format!("  {name}"), count.to_string()]);
            if name == Counter::OtherUniverse.name() {
                let advice = control::universes::ADVICE.lines();
                rows.extend(advice.map(|line| [String::new(), line.into()]));
            }
        }
    }
    if !status.unknown_counts().is_empty() {
        let counts: Vec<_> = status.unknown_counts().iter().map(u32::to_string).collect();
        let story = format!(
            "{}, in counters that are newer than this program; update glow75",
            counts.join(", ")
        );
        rows.push(["unknown".into(), story]);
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
        Flash::SaveFailed => "the last save failed",
        _ => "in a state that is newer than this program",
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::{Board, Profile, control::Status, settings::Settings};

    use super::*;
    use crate::Mac;

    fn card(words: usize, counters: usize) -> Answers {
        let (profile, mut status) = (Profile::Cube, Status::default());
        status.counters.truncate(counters);
        Answers {
            report: Report {
                mac: Mac([2; 6]),
                board: Board::V8,
                profile,
                status,
                build: None,
            },
            settings: Some(Settings::from_words(profile, &vec![0; words])),
        }
    }

    #[test]
    fn every_counter_of_a_card_is_printed() {
        let mut current = card(256, usize::MAX);
        current.report.status.counters = (1000..).take(Counter::ALL.len()).collect();
        for text in [in_full(&current), current.to_json().to_string()] {
            let counts = &current.report.status.counters;
            assert!(
                counts.iter().all(|count| text.contains(&count.to_string())),
                "{text}"
            );
        }
    }

    #[test]
    fn what_an_older_card_lacks_is_named_and_has_no_count() {
        let older = card(130, 9);
        let text = in_full(&older);
        assert!(
            text.contains("  control ") && !text.contains("  dhcp "),
            "{text}"
        );
        assert!(
            text.contains("j8.order") && text.contains("; the counters dhcp, phy_error"),
            "{text}"
        );
        let json = older.to_json();
        assert_eq!(
            (json["used"].get("dhcp"), &json["missing_counters"][0]),
            (None, &"dhcp".into())
        );
        assert!(
            json["missing_settings"]
                .as_array()
                .unwrap()
                .contains(&"j8.order".into())
        );
        assert!(in_brief(&[older]).contains("The gateware of 0.0.0.0 lacks the settings "));
        assert_eq!(card(256, usize::MAX).lacks(), None);
    }
}
