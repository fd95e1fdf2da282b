//! What the layout and settings files share: a size limit, a version, keys in any case, and errors
//! with their line.

use std::{mem, ops::Range};

use anyhow::{Error, Result, anyhow, bail};
use serde::{Deserialize, de::DeserializeOwned};
use toml::{
    Spanned,
    de::{DeTable, DeValue, Deserializer},
    map::Entry,
};

use crate::reading::{names, text_file};

/// The longest file. A layout of 135 cards takes 12 KiB.
pub(crate) const MAX_BYTES: usize = 1 << 20;
/// The version that this program writes, and the only one so far.
pub(crate) const VERSION: i64 = 1;

/// Reads a file's text, once its version is known to be ours.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    deserialize(text, table(text)?)
}

/// What a file of our version holds, with every key in lower case.
pub(crate) fn table(text: &str) -> Result<Spanned<DeTable<'_>>> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<Spanned<i64>>,
    }
    text_file::check_length(text.len(), MAX_BYTES)?;
    let mut table = DeTable::parse(text).map_err(|error| explain(text, &error))?;
    lower_keys(text, table.get_mut())?;
    match deserialize::<Versioned>(text, table.clone())?.version {
        None => bail!("it states no version\nMake its first line `version = {VERSION}`."),
        Some(version) if *version.get_ref() == VERSION => Ok(table),
        Some(version) => {
            let error = anyhow!(
                "this glow75 reads version {VERSION}, not {}\nA later version needs a later glow75.",
                version.get_ref()
            );
            Err(at(text, version.span(), error))
        }
    }
}

fn lower_keys(text: &str, table: &mut DeTable<'_>) -> Result<()> {
    let as_written = mem::take(table);
    merge(text, as_written, table)
}

/// Moves entries under their keys in lower case. `[[Card]]` and `[[card]]` become one list.
fn merge<'a>(text: &str, from: DeTable<'a>, into: &mut DeTable<'a>) -> Result<()> {
    for (mut key, mut value) in from {
        key.get_mut().to_mut().make_ascii_lowercase();
        match value.get_mut() {
            DeValue::Table(table) => lower_keys(text, table)?,
            DeValue::Array(list) => {
                for item in list.iter_mut() {
                    if let DeValue::Table(table) = item.get_mut() {
                        lower_keys(text, table)?;
                    }
                }
            }
            _ => {}
        }
        let mut earlier = match into.entry(key.clone()) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => {
                entry.insert(value);
                continue;
            }
        };
        let later_start = key.span().start.max(earlier.key().span().start);
        match (earlier.get_mut().get_mut(), value.into_inner()) {
            (DeValue::Table(table), DeValue::Table(more)) => merge(text, more, table)?,
            (DeValue::Array(list), DeValue::Array(more)) => {
                more.into_iter().for_each(|item| list.push(item));
                list.sort_by_key(|item| item.span().start);
            }
            _ => {
                let error = anyhow!("`{}` is given twice", names::quotable(key.get_ref()));
                return Err(at(text, later_start..later_start, error));
            }
        }
    }
    Ok(())
}

fn deserialize<T: DeserializeOwned>(text: &str, table: Spanned<DeTable<'_>>) -> Result<T> {
    T::deserialize(Deserializer::from(table)).map_err(|error| explain(text, &error))
}

fn explain(text: &str, error: &toml::de::Error) -> Error {
    let span = error.span().unwrap_or_default();
    let message = error
        .message()
        .replace("expected u8", "expected a whole number from 0 to 255")
        .replace("expected u16", "expected a whole number from 0 to 65535")
        .replace("expected u32", "expected a whole number")
        .replace("expected usize", "expected a whole number")
        .replace("expected i64", "expected a whole number")
        .replace("expected a boolean", "expected true or false");
    let hint = if message.contains("type: string") && message.contains("a whole number") {
        "\nWrite a number without quotation marks."
    } else {
        hint(text, span.start)
    };
    at(text, span, anyhow!("{message}{hint}"))
}

/// Names what word processors and web pages slip into a line, and the eye does not catch.
fn hint(text: &str, offset: usize) -> &'static str {
    let line = text
        .lines()
        .nth(line_number(text, offset) - 1)
        .unwrap_or_default();
    let code = line.split('#').next().unwrap_or_default();
    if code.starts_with("```") {
        "\nRemove the lines of backticks, which belong to the page that this was copied from."
    } else if code.contains(['“', '”', '‘', '’', '„']) {
        "\nUse straight quotation marks: \""
    } else if code.contains(|letter: char| letter.is_whitespace() && !letter.is_ascii()) {
        "\nThe line has a no-break space. Type its spaces again."
    } else {
        ""
    }
}

fn line_number(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// Says on which line of `text` the mistake at `span` is.
pub(crate) fn at(text: &str, span: Range<usize>, error: impl Into<Error>) -> Error {
    error
        .into()
        .context(format!("line {}", line_number(text, span.start)))
}
