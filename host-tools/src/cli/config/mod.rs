//! `glow75 config` and `glow75 brightness`.

mod set;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use glow75_protocol::settings::{Setting, Settings, UNCONFIRMED_BRIGHTNESS, table};
use serde_json::{Map, Value, json};

use super::{
    each_card::{gather, on_all},
    target::Target,
    terminal::{self, print},
};
use crate::{
    control::{
        Card, power,
        settings::{named, present, tell_of_gaps, to_json},
        settings_file::{SettingsFile, export},
    },
    reading::text_file,
};

/// What tells one card from another, and so is not to be copied between them.
const IDENTITY: [Setting; 3] = [table::NAME, table::IP, table::COLORLIGHT_INDEX];

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print settings: all, one, or a group such as `net`
    Get {
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// Print a JSON object
        #[arg(long)]
        json: bool,
    },
    /// Change settings, all together or not at all, on one card or on each of a layout
    Set(set::Args),
    /// Store the settings in the card's flash, so that they outlast a power cut
    Save,
    /// Write the settings as a TOML file
    Export {
        /// [default: standard output]
        file: Option<PathBuf>,
    },
    /// Take the settings in a TOML file, all together or not at all
    Import {
        /// The file, or - for standard input
        file: PathBuf,
        /// Leave the card its name, address and Colorlight index, to copy another card's settings
        #[arg(long)]
        keep_identity: bool,
        /// Store them in the card's flash afterwards
        #[arg(long)]
        save: bool,
    },
    /// Give every setting its default, the address and the key too
    Reset {
        /// Store the defaults in the card's flash afterwards
        #[arg(long)]
        save: bool,
    },
    /// Describe every setting. No card is needed
    List {
        /// Print a JSON list
        #[arg(long)]
        json: bool,
    },
}

impl Command {
    pub fn run(self, target: &Target) -> Result<()> {
        let card = || target.card_by_any_name();
        match self {
            Self::Get { names, json } => get(&names, json, card),
            Self::Set(set) => set.run(target),
            Self::Save => gather(on_all(&mut target.cards_by_any_name()?, |card| card.save())).1,
            Self::Export { file } => {
                let settings = card()?.settings()?;
                tell_of_gaps(&settings);
                let text = export(&settings);
                match file.filter(|file| file.as_os_str() != "-") {
                    Some(file) => text_file::write(&file, &text),
                    None => print(text.trim_end()),
                }
            }
            Self::Import {
                file,
                keep_identity,
                save,
            } => import(&file, keep_identity, save, card()?),
            Self::Reset { save } => reset(card()?, save),
            Self::List { json } => list(json),
        }
    }
}

/// The setting or the group of settings that a name stands for.
fn meant_by(name: &str) -> Result<Vec<&'static Setting>> {
    let prefix = format!("{}.", name.to_ascii_lowercase());
    let members: Vec<_> = table::all()
        .filter(|setting| setting.name.starts_with(&prefix))
        .collect();
    if !members.is_empty() {
        return Ok(members);
    }
    let setting = named(name)?;
    ensure!(
        !setting.traits.secret,
        "the key cannot be read back\n`glow75 status` tells whether the card has one."
    );
    Ok(vec![setting])
}

/// Those of a group that the card has, which must be some.
fn on_card(group: &[&'static Setting], settings: &Settings) -> Result<Vec<&'static Setting>> {
    let mut members = group.to_vec();
    members.retain(|setting| settings.has(setting));
    if members.is_empty() {
        settings.require(group)?;
    }
    Ok(members)
}

fn get(names: &[String], json: bool, card: impl Fn() -> Result<Card>) -> Result<()> {
    let groups = names.iter().map(|name| meant_by(name));
    let groups = groups.collect::<Result<Vec<_>>>()?;
    let settings = card()?.settings()?;
    let mut chosen: Vec<&Setting> = Vec::new();
    for group in &groups {
        chosen.extend(on_card(group, &settings)?);
    }
    if names.is_empty() {
        tell_of_gaps(&settings);
        chosen.extend(present(&settings));
    }
    match chosen[..] {
        _ if json => {
            let pairs = chosen
                .iter()
                .map(|setting| (setting.name.to_owned(), to_json(&settings, setting)));
            print(Value::from(Map::from_iter(pairs)))
        }
        [only] => print(settings.text(only)),
        _ => print(terminal::table(
            chosen
                .iter()
                .map(|setting| [setting.name.into(), settings.text(setting)]),
        )),
    }
}

/// Changes and perhaps saves settings, and says so if that leaves the brightness capped.
pub(super) fn change(
    card: &mut Card,
    values: &[(&Setting, String)],
    save: bool,
) -> Result<Settings> {
    let settings = card.set(values)?;
    if save {
        card.save()
            .context("the settings are changed, but not saved")?;
    }
    if settings.number(&table::CONFIRMED) == 0 {
        log::info!(
            "{card} has a new scan, addressing type, driver or inversion, so its brightness is capped at {UNCONFIRMED_BRIGHTNESS}\n\
             If `glow75 pattern rows` lights each row in turn, run `glow75 panel --confirm`."
        );
    }
    Ok(settings)
}

fn import(path: &Path, keep_identity: bool, save: bool, mut card: Card) -> Result<()> {
    let mut file = SettingsFile::load(path)?;
    let settings = card.settings()?;
    let profile = settings.profile();
    if let Some(other) = file.profile.filter(|&other| other != profile) {
        log::warn!(
            "the file is for the {other} profile and the card has {profile}, so its canvas, panels and ports are left out"
        );
        file.values
            .retain(|(setting, _)| !setting.traits.per_profile);
    }
    // Only someone who looks at the panels can confirm them.
    file.values.retain(|(setting, _)| {
        **setting != table::CONFIRMED && !(keep_identity && IDENTITY.contains(setting))
    });
    let wanted: Vec<_> = file.values.iter().map(|(setting, _)| *setting).collect();
    settings
        .require(&wanted)
        .map_err(|error| anyhow!("{error}\nTo import the rest, take that out of the file."))?;
    let new = change(&mut card, &file.values, save)?;
    if !wanted.contains(&&table::POWER_LIMIT) {
        power::tell_of_more_current(&settings, &new);
    }
    Ok(())
}

fn reset(mut card: Card, save: bool) -> Result<()> {
    let ip = card.restore_defaults()?.text(&table::IP);
    if save {
        card.save().with_context(|| {
            format!("the card has its defaults and the address {ip}, but they are not saved")
        })?;
    }
    log::info!("the card has its defaults, and so the address {ip}");
    Ok(())
}

fn list(json: bool) -> Result<()> {
    if json {
        let entry = |setting: &Setting| json!({ "name": setting.name, "takes": setting.accepted(), "help": setting.help });
        return print(table::all().map(entry).collect::<Value>());
    }
    table::all().try_for_each(|setting| {
        print(format_args!(
            "{}: {}\n    {}",
            setting.name,
            setting.accepted(),
            setting.help
        ))
    })
}

#[derive(clap::Args)]
pub(super) struct Brightness {
    /// Linear in light. Without it, the present brightness is printed
    #[arg(value_name = "0..127", allow_negative_numbers = true)]
    level: Option<String>,
    /// Store all settings in the card's flash afterwards
    #[arg(long, requires = "level")]
    save: bool,
    /// Print the brightness as a JSON object
    #[arg(long)]
    json: bool,
}

impl Brightness {
    pub fn run(self, target: &Target) -> Result<()> {
        let Some(level) = self.level else {
            return get(&[table::BRIGHTNESS.name.into()], self.json, || {
                target.card()
            });
        };
        table::BRIGHTNESS.parse(&level)?;
        let values = [(&table::BRIGHTNESS, level)];
        target.for_each_card(|card| change(card, &values, self.save).map(drop))?;
        if self.json {
            print(json!({ "brightness": values[0].1.trim().parse::<u8>()? }))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;

    #[test]
    fn a_name_gives_what_an_older_card_has_of_it_and_fails_if_that_is_nothing() {
        let older = Settings::from_words(Profile::Cube, &[0; 28]);
        let found = |name| on_card(&meant_by(name).unwrap(), &older);
        assert_eq!(found("NET").unwrap(), [&table::IP, &table::NETMASK]);
        for (name, lacked) in [("net.dhcp", "net.dhcp"), ("canvas", "canvas.width and no")] {
            let error = found(name).unwrap_err().to_string();
            assert!(error.contains(&format!("has no {lacked}")), "{error}");
        }
    }
}
