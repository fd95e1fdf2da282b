//! What the layout and settings files share: a size limit, a version, and errors with their line.

use std::ops::Range;

use anyhow::{Error, Result, anyhow, bail};
use serde::{Deserialize, de::DeserializeOwned};
use toml::Spanned;

use crate::text_file;

/// The longest file. A layout of 135 cards takes 12 KiB.
pub(crate) const MAX_BYTES: usize = 1 << 20;
/// The version that this program writes, and the only one so far.
pub(crate) const VERSION: i64 = 1;

/// Reads a file's text, once its version is known to be ours.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<Spanned<i64>>,
    }
    text_file::check_length(text.len(), MAX_BYTES)?;
    match deserialize::<Versioned>(text)?.version {
        None => bail!("it states no version\nMake its first line `version = {VERSION}`."),
        Some(version) if *version.get_ref() == VERSION => deserialize(text),
        Some(version) => {
            let error = anyhow!(
                "this glow75 reads version {VERSION}, not {}\nA later version needs a later glow75.",
                version.get_ref()
            );
            Err(at(text, version.span(), error))
        }
    }
}

fn deserialize<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error: toml::de::Error| {
        let span = error.span().unwrap_or_default();
        let is_curly = text
            .get(span.start..)
            .is_some_and(|rest| rest.starts_with(['“', '”', '‘', '„']));
        let hint = if is_curly {
            "\nUse straight quotation marks: \""
        } else {
            ""
        };
        at(text, span, anyhow!("{}{hint}", error.message()))
    })
}

/// Says on which line of `text` the mistake at `span` is.
pub(crate) fn at(text: &str, span: Range<usize>, error: impl Into<Error>) -> Error {
    let line = 1 + text
        .bytes()
        .take(span.start)
        .filter(|&byte| byte == b'\n')
        .count();
    error.into().context(format!("line {line}"))
}
