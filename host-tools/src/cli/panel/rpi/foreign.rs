//! The `--led-` flags that mean nothing here. There is no end to them, so clap cannot list them.

use std::ffi::OsString;

use clap::Command;

use crate::{cli::panel::presets::Choice, reading::names::quotable};

const PREFIX: &str = "--led-";
/// The hidden flag that carries each of them through clap.
pub(super) const CARRIER: &str = "led-ignored";

/// Those that take no value, beside all that start with `no-`.
const SWITCHES: [&str; 7] = [
    "busy-waiting",
    "daemon",
    "drop-privs",
    "hardware-pulse",
    "help",
    "show-refresh",
    "swap-green-blue",
];

/// What does the like here, by the start of a flag's name.
const COUNTERPARTS: [(&str, &str); 6] = [
    ("brightness", "`glow75 brightness` sets the brightness."),
    ("pwm-bits", "depth=N sets the bits of light."),
    ("slowdown-gpio", "The preset long-cable slows the clock."),
    (
        "swap-green-blue",
        "--led-rgb-sequence=RBG swaps green and blue.",
    ),
    (
        "spwm-register-config",
        "--registers takes a file with that list's line of the catalogue.",
    ),
    (
        "spwm-force-register",
        "--registers takes a file with those flags.",
    ),
];

/// Wraps each `--led-` flag that `glow75 panel` does not know, with its value, in the carrier.
pub(in crate::cli) fn wrap_foreign_flags(glow75: &Command, words: Vec<OsString>) -> Vec<OsString> {
    let command = words
        .iter()
        .skip(1)
        .find_map(|word| glow75.find_subcommand(word));
    let Some(panel) = command.filter(|command| command.get_name() == "panel") else {
        return words;
    };
    let is_foreign = |flag: &&str| {
        let long = flag
            .split('=')
            .next()
            .and_then(|flag| flag.strip_prefix("--"));
        flag.starts_with(PREFIX) && !panel.get_arguments().any(|known| known.get_long() == long)
    };
    let mut wrapped = Vec::new();
    let mut words = words.into_iter().peekable();
    while let Some(word) = words.next() {
        let Some(flag) = word.to_str().filter(is_foreign) else {
            wrapped.push(word);
            continue;
        };
        let value = words.next_if(|next| is_value_of(flag, &next.to_string_lossy()));
        let value = value.map(|value| format!("={}", value.display()));
        wrapped.push(format!("--{CARRIER}={flag}{}", value.unwrap_or_default()).into());
    }
    wrapped
}

/// An unknown flag may or may not take a value, so a word that means something here is none.
fn is_value_of(flag: &str, next: &str) -> bool {
    let name = &flag[PREFIX.len()..];
    let is_whole = name.contains('=') || name.starts_with("no-") || SWITCHES.contains(&name);
    let is_flag = next.starts_with('-') && next.parse::<i64>().is_err();
    !(is_whole || is_flag || next.contains('=') || Choice::named(next).is_ok())
}

/// Names the flags, with what to use in their place. `known` are the long names of our own.
pub(super) fn tell_of(flags: &[String], known: &[&str]) {
    let mut lines = Vec::new();
    for flag in flags {
        let long = flag
            .split('=')
            .next()
            .unwrap_or(flag)
            .trim_start_matches('-');
        let name = long.trim_start_matches("led-");
        let counterpart = COUNTERPARTS
            .iter()
            .find(|(start, _)| name.starts_with(start));
        let meant = known
            .iter()
            .find(|known| strsim::damerau_levenshtein(known, long) <= 2);
        let advice = (counterpart.map(|(_, advice)| advice.to_string()))
            .or(meant.map(|meant| format!("Did you mean --{meant}?")));
        lines.extend(advice.filter(|advice| !lines.contains(advice)));
    }
    if !flags.is_empty() {
        let flags: Vec<_> = flags.iter().map(|flag| quotable(flag)).collect();
        lines.insert(
            0,
            format!("ignored, as having no meaning here: {}", flags.join(" ")),
        );
        log::warn!("{}", lines.join("\n"));
    }
}
