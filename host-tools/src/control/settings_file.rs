//! A card's settings as a commented TOML file.

use std::{fmt::Write, path::Path};

use anyhow::{Context, Result, bail, ensure};
use glow75_protocol::{
    Profile,
    settings::{Kind, Setting, Settings, table},
};
use toml::de::{DeTable, DeValue};

use super::settings::{named, present};
use crate::reading::{text_file, toml_file};

/// The text of a file with every setting that the card has, but the key.
///
/// A value from a later release stands in a comment, so that the file can be imported.
pub fn export(settings: &Settings) -> String {
    let profile = settings.profile();
    let mut text = format!(
        "# The settings of a glow75 card, for `glow75 config import`.\n\
         # A setting that is left out keeps the value that the card has.\n\
         version = {}\nprofile = \"{profile}\"\n",
        toml_file::VERSION
    );
    let split = |setting: &Setting| setting.name.split_once('.').unwrap_or(("", setting.name));
    let mut all: Vec<_> = present(settings).collect();
    // TOML wants each group in one piece, and the settings of no group before the first heading.
    all.sort_by_cached_key(|setting| {
        let group = split(setting).0;
        let first_member = table::all().position(|other| split(other).0 == group);
        (!group.is_empty(), first_member)
    });
    let mut heading = "";
    for setting in all {
        let (group, name) = split(setting);
        if std::mem::replace(&mut heading, group) != group {
            let _ = write!(text, "\n[{group}]");
        }
        let value = match setting.kind {
            Kind::Number { .. } => toml::Value::from(settings.number(setting)),
            _ => toml::Value::from(settings.text(setting)),
        };
        let aside = if settings.knows_value(setting) {
            ""
        } else {
            "# Only a later glow75 takes this: "
        };
        let _ = writeln!(
            text,
            "\n# {}\n# Takes {}.\n{aside}{name} = {value}",
            setting.help,
            setting.accepted()
        );
    }
    text
}

/// What a settings file says. Each value is in its range.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SettingsFile {
    /// The profile of the card that it came from.
    pub profile: Option<Profile>,
    /// As [`Card::set`](super::Card::set) takes them.
    pub values: Vec<(&'static Setting, String)>,
}

impl SettingsFile {
    pub fn load(path: &Path) -> Result<Self> {
        let text = text_file::read(path, toml_file::MAX_BYTES)?;
        Self::from_toml(&text)
            .with_context(|| format!("cannot use the settings in {}", path.display()))
    }

    /// Reads the text of a settings file. An error names its line.
    pub fn from_toml(text: &str) -> Result<Self> {
        let mut file = Self::default();
        file.take_table(text, "", toml_file::table(text)?.get_ref())?;
        Ok(file)
    }

    fn take_table(&mut self, text: &str, prefix: &str, table: &DeTable<'_>) -> Result<()> {
        for (key, value) in table {
            let name = format!("{prefix}{}", key.get_ref());
            match value.get_ref() {
                DeValue::Table(group) if prefix.is_empty() => {
                    self.take_table(text, &format!("{name}."), group)?
                }
                value => self
                    .take(&name, value)
                    .map_err(|error| toml_file::at(text, key.span(), error))?,
            }
        }
        Ok(())
    }

    fn take(&mut self, name: &str, value: &DeValue<'_>) -> Result<()> {
        let typed = match value {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .ok()
                .map(|n| n.to_string()),
            DeValue::Float(number) => Some(number.as_str().to_owned()),
            DeValue::Boolean(is_on) => Some(is_on.to_string()),
            _ => None,
        };
        match name {
            "version" => {}
            "profile" => self.profile = Some(typed.unwrap_or_default().parse()?),
            _ => {
                let setting = named(name)?;
                let Some(typed) = typed else {
                    bail!("{} takes {}", setting.name, setting.accepted())
                };
                setting.parse(&typed)?;
                ensure!(
                    !typed.contains(char::REPLACEMENT_CHARACTER),
                    "{} has letters in a legacy code page\nSave the file as UTF-8.",
                    setting.name
                );
                ensure!(
                    self.values.iter().all(|(other, _)| *other != setting),
                    "{} is given twice",
                    setting.name
                );
                self.values.push((setting, typed));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{control::settings::readable, testing::mutations};

    fn imported(text: &str, profile: Profile) -> Result<Settings> {
        let mut settings = Settings::defaults(profile);
        for (setting, value) in SettingsFile::from_toml(text)?.values {
            settings
                .set(setting, &value)
                .expect("the file's values are in range");
        }
        Ok(settings)
    }

    #[test]
    fn every_readable_setting_survives_export_and_import() {
        for profile in Profile::ALL {
            let mut words = Settings::defaults(profile).words().to_vec();
            for setting in readable(profile)
                .filter(|setting| !matches!(setting.kind, Kind::Text { .. } | Kind::Registers))
            {
                words[setting.words()].copy_from_slice(&setting.encode(*setting.range().end()));
            }
            let mut settings = Settings::from_words(profile, &words);
            settings
                .set(&table::NAME, r#"Café "left" \ 'side' #1"#)
                .unwrap();
            settings
                .set(&table::REGISTERS, "02:1F 0C:01/08/09")
                .unwrap();
            assert_eq!(imported(&export(&settings), profile).unwrap(), settings);
        }
    }

    #[test]
    fn an_older_cards_export_has_only_what_the_card_has() {
        let defaults = Settings::defaults(Profile::Cube);
        let older = Settings::from_words(Profile::Cube, &defaults.words()[..26]);
        let file = SettingsFile::from_toml(&export(&older)).unwrap();
        let names = file.values.iter().map(|(setting, _)| setting.name);
        assert!(names.eq(["name", "net.ip"]), "{file:?}");
    }

    #[test]
    fn a_newer_cards_export_keeps_what_is_unknown_in_comments() {
        let mut words = Settings::defaults(Profile::Cube).words().to_vec();
        (words[39], words[72]) = (255, 99);
        let text = export(&Settings::from_words(Profile::Cube, &words));
        assert!(
            text.contains("this: brightness = 255\n") && text.contains("this: driver = \"#99\"\n")
        );
        assert_eq!(
            imported(&text, Profile::Cube).unwrap(),
            Settings::defaults(Profile::Cube)
        );
    }

    const FILE: &str =
        "version = 1\nbrightness = 0x10\nnet.dhcp = true\n\n[j3]\nrotation = 90\norder = \"bgr\"\n";

    #[test]
    fn values_may_be_written_in_any_natural_form() {
        let settings = imported(FILE, Profile::Cube).unwrap();
        let texts = ["brightness", "net.dhcp", "j3.rotation", "j3.order"]
            .map(|name| settings.text(named(name).unwrap()));
        assert_eq!(texts, ["16", "on", "90", "BGR"]);
    }

    #[test]
    fn every_name_may_be_in_any_case() {
        let text = "VERSION = 1\nProfile = 'CUBE'\nIDLE = 'Black'\n[Net]\nDHCP = 'ON'\n[net]\nIp = '192.0.2.1'";
        assert_eq!(
            SettingsFile::from_toml(text).unwrap().profile,
            Some(Profile::Cube)
        );
        let settings = imported(text, Profile::Cube).unwrap();
        let texts = [table::IDLE, table::DHCP, table::IP].map(|setting| settings.text(&setting));
        assert_eq!(texts, ["black", "on", "192.0.2.1"]);
    }

    #[test]
    fn a_mistake_is_reported_with_its_line() {
        let cases = [
            (
                "0x10",
                "128",
                "line 2: brightness takes 0 to 127, not `128`",
            ),
            ("0x10", "[1]", "line 2: brightness takes 0 to 127"),
            (
                "rotation",
                "rotaton",
                "line 6: there is no setting `j3.rotaton`\nDid you mean `j3.rotation`?",
            ),
            (
                "version = 1",
                "version = 7",
                "line 1: this glow75 reads version 1, not 7",
            ),
            ("[j3]", "[j3", "line 5: "),
            (
                "order = \"bgr\"",
                "Rotation = 0",
                "line 7: `rotation` is given twice",
            ),
        ];
        for (good, bad, message) in cases {
            let error = format!(
                "{:#}",
                SettingsFile::from_toml(&FILE.replace(good, bad)).unwrap_err()
            );
            assert!(error.starts_with(message), "{error}");
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_has_only_good_values() {
        let read = mutations(FILE.as_bytes(), 3000)
            .flat_map(|bytes| imported(&text_file::decode(&bytes), Profile::Cube));
        assert!(
            (50..2900).contains(&read.count()),
            "both outcomes are exercised"
        );
    }
}
