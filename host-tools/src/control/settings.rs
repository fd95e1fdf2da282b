//! Settings by name, as people and scripts see them.

use anyhow::{Result, anyhow, bail};
use glow75_protocol::{
    Profile,
    settings::{Kind, Setting, Settings, table},
};
use serde_json::Value;

use crate::reading::names;

/// Finds a setting. The error for a wrong name offers the nearest.
pub fn named(name: &str) -> Result<&'static Setting> {
    let plain = name.trim().to_ascii_lowercase().replace('-', "_");
    table::named(&plain).ok_or_else(|| {
        let suffix = format!(".{plain}");
        let ending_so: Vec<_> = table::all()
            .map(|setting| setting.name)
            .filter(|name| name.ends_with(&suffix))
            .collect();
        let nearest = || names::nearest(&plain, table::all().map(|setting| setting.name));
        let advice = match &ending_so[..] {
            [] => nearest().map(|nearest| format!("Did you mean `{nearest}`?")),
            names => Some(format!("Did you mean `{}`?", names.join("` or `"))),
        };
        let advice = advice.unwrap_or_else(|| "`glow75 config list` describes them all.".into());
        anyhow!("there is no setting `{}`\n{advice}", names::quotable(name))
    })
}

/// The settings that a card of this profile uses and gives away: not its key, nor idle connectors'.
pub fn readable(profile: Profile) -> impl Iterator<Item = &'static Setting> {
    let is_idle = move |setting: &Setting| {
        let mut idle =
            (1..=table::PORTS.len()).filter(|connector| !profile.connectors().contains(connector));
        idle.any(|connector| setting.name.starts_with(&format!("j{connector}.")))
    };
    table::all().filter(move |setting| !setting.traits.secret && !is_idle(setting))
}

/// Those of the [`readable`] settings that this card's gateware has.
pub(crate) fn present(settings: &Settings) -> impl Iterator<Item = &'static Setting> {
    readable(settings.profile()).filter(|setting| settings.has(setting))
}

/// The names of the settings that this card's gateware is too old for.
pub(crate) fn missing(settings: &Settings) -> Vec<&'static str> {
    settings.lacked().map(|setting| setting.name).collect()
}

/// A card that lacks a setting behaves as its default says, and so takes that value.
pub(crate) fn set_if_other(settings: &mut Settings, setting: &Setting, value: &str) -> Result<()> {
    let is_so = setting.format(&setting.parse(value)?) == settings.text(setting);
    if !is_so {
        settings.set(setting, value)?;
    }
    Ok(())
}

/// A setting and its value, as `glow75 panel` takes them.
pub(crate) fn panel_word(settings: &Settings, setting: &Setting) -> String {
    let name = setting.name.trim_start_matches("panel.");
    let name = name.trim_start_matches("timing.");
    format!("{name}={}", settings.text(setting))
}

/// The `timing.latch_clocks` that a driver's sheet wants.
pub(crate) fn latch_clocks_of(driver: &str) -> u32 {
    match driver {
        "fm6126a" | "fm6127" | "icn2038s" | "dp3246" => 3,
        _ => 0,
    }
}

/// Fails if a card from before `panel.registers` lacks the gateware for these values of `written`.
///
/// It would refuse them too, but by a rule that this release no longer words that way.
pub(crate) fn require_gateware(new: &Settings, written: &[&Setting]) -> Result<()> {
    /// Such a card has this many drivers, and as many addressing types.
    const FIRST_CHOICES: u32 = 4;
    if new.has(&table::REGISTERS) {
        return Ok(());
    }
    let scan = new.number(&table::PANEL_SCAN);
    let has_later_scan = !(4..=32).contains(&scan) || new.number(&table::PANEL_HEIGHT) == 8 * scan;
    for &setting in written {
        let value = match *setting {
            table::DRIVER | table::ADDRESSING if new.number(setting) >= FIRST_CHOICES => {
                format!("{}={}", setting.name, new.text(setting))
            }
            table::PANEL_SCAN | table::PANEL_HEIGHT if has_later_scan => {
                format!("{} rows at 1/{scan} scan", new.text(&table::PANEL_HEIGHT))
            }
            _ => continue,
        };
        bail!("this card's gateware cannot drive panels with {value}\nUpdate the gateware.");
    }
    Ok(())
}

/// Whether a show waits for nothing. A card that lacks `show.when` never waits.
pub(crate) fn shows_at_once(settings: &Settings) -> bool {
    !settings.has(&table::SHOW_WHEN) || settings.text(&table::SHOW_WHEN) == "at-once"
}

/// Says where a list of all of a card's settings falls short, because of its age or ours.
pub(crate) fn tell_of_gaps(settings: &Settings) {
    let missing = missing(settings).join(", ");
    if !missing.is_empty() {
        log::info!(
            "this card's gateware lacks {missing}\nUpdate the gateware to get what it lacks."
        );
    }
    let unknown = present(settings).filter(|setting| !settings.knows_value(setting));
    let mut unknown: Vec<_> = unknown
        .map(|setting| format!("its value of {}", setting.name))
        .collect();
    if !settings.unknown_words().is_empty() {
        unknown.push("its newest settings".into());
    }
    if !unknown.is_empty() {
        log::warn!(
            "the card is newer than this program, which cannot read {}\nUpdate glow75.",
            unknown.join(" or ")
        );
    }
}

/// A setting's value: a JSON number for a number, and otherwise its text.
pub fn to_json(settings: &Settings, setting: &Setting) -> Value {
    match setting.kind {
        Kind::Number { .. } => settings.number(setting).into(),
        _ => settings.text(setting).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_name_gets_its_near_match() {
        let advice = |name| {
            named(name)
                .unwrap_err()
                .to_string()
                .lines()
                .last()
                .unwrap()
                .to_owned()
        };
        assert_eq!(advice("brigthness"), "Did you mean `brightness`?");
        assert_eq!(advice("ip"), "Did you mean `net.ip`?");
        assert_eq!(
            advice("width"),
            "Did you mean `canvas.width` or `panel.width`?"
        );
        assert_eq!(advice("zzz"), "`glow75 config list` describes them all.");
        assert_eq!(named("Timing.Clock-ns").unwrap().name, "timing.clock_ns");
    }
}
