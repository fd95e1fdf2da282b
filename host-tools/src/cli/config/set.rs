//! `glow75 config set`.

use anyhow::{Context, Result, bail};
use glow75_protocol::settings::{Setting, table};

use super::{IDENTITY, change};
use crate::{
    cli::{
        each_card::{gather, on_all},
        target::Target,
    },
    control::{Card, power, settings::named},
};

type Values = [(&'static Setting, String)];

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[arg(
        required = true,
        value_name = "NAME=VALUE",
        allow_negative_numbers = true
    )]
    words: Vec<String>,
    /// Store all settings in the card's flash afterwards
    #[arg(long)]
    save: bool,
    /// Set every card that answers on --interface, or on a layout's Colorlight interfaces too
    #[arg(long)]
    all: bool,
}

impl Args {
    pub fn run(self, target: &Target) -> Result<()> {
        let values = assignments(&self.words)?;
        let mut cards = match self.all {
            true => target.all_cards()?,
            false => target.cards_by_any_name()?,
        };
        if let [only] = &mut cards[..] {
            return set(only, &values, self.save);
        }
        if let Some((own, _)) = values
            .iter()
            .find(|(setting, _)| IDENTITY.contains(setting))
        {
            bail!(
                "{} is for one card, and there are {}\nName one with --card.",
                own.name,
                cards.len()
            );
        }
        gather(on_all(&mut cards, |card| {
            set_one_of_several(card, &values, self.save)
                .with_context(|| format!("cannot set {card}"))
        }))
        .1
    }
}

fn set(card: &mut Card, values: &Values, save: bool) -> Result<()> {
    let names =
        |is_meant: fn(&Setting) -> bool| values.iter().any(|(setting, _)| is_meant(setting));
    let keeps_limit = !names(|setting| *setting == table::POWER_LIMIT);
    let old = (keeps_limit && names(power::may_add_current)).then(|| card.settings());
    let old = old.transpose()?;
    let new = change(card, values, save)?;
    if let Some(old) = old {
        power::tell_of_more_current(&old, &new);
    }
    Ok(())
}

/// A card that lacks `show.when` shows at once as it is, and so is no failure of its wall.
fn set_one_of_several(card: &mut Card, values: &Values, save: bool) -> Result<()> {
    let at_once = table::SHOW_WHEN.parse("at-once")?;
    let is_at_once = |(setting, value): &(&Setting, String)| {
        **setting == table::SHOW_WHEN && setting.parse(value).is_ok_and(|words| words == at_once)
    };
    let mut values = values.to_vec();
    if values.iter().any(is_at_once) && !card.settings()?.has(&table::SHOW_WHEN) {
        log::info!("{card} has no show.when, and always shows at once");
        values.retain(|value| !is_at_once(value));
    }
    if values.is_empty() {
        return Ok(());
    }
    set(card, &values, save)
}

/// Reads `name=value` and `name value`, and checks each value.
fn assignments(words: &[String]) -> Result<Vec<(&'static Setting, String)>> {
    let mut words = words.iter().map(String::as_str);
    let mut values = Vec::new();
    while let Some(word) = words.next() {
        let (name, value) = word
            .split_once('=')
            .map_or((word, None), |(name, value)| (name, Some(value)));
        let setting = named(name)?;
        let value = value.or_else(|| words.find(|word| *word != "="));
        let value =
            value.with_context(|| format!("{name} needs a value: {}", setting.accepted()))?;
        setting.parse(value)?;
        values.push((setting, value.to_owned()));
    }
    Ok(values)
}
