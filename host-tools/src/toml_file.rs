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
        let message = error
            .message()
            .replace("expected u16", "expected a whole number from 0 to 65535");
        at(
            text,
            span.clone(),
            anyhow!("{message}{}", hint(text, span.start)),
        )
    })
}

/// Names what word processors and web pages slip into a line, and the eye does not catch.
fn hint(text: &str, offset: usize) -> &'static str {
    let line = text
        .lines()
        .nth(line_number(text, offset) - 1)
        .unwrap_or_default();
    let code = line.split('#').next().unwrap_or_default();
    if code.contains(['“', '”', '‘', '’', '„']) {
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
