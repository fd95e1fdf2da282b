//! Reads text files as editors and shells really save them.

use std::{
    fs::{self, File},
    io::Read,
    path::Path,
};

use anyhow::{Context, Result, ensure};

/// Reads and decodes a file of at most `max_bytes`. `-` is standard input.
pub(crate) fn read(path: &Path, max_bytes: usize) -> Result<String> {
    let read = || {
        let file: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(std::io::stdin()),
            _ => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        file.take(max_bytes as u64 + 1).read_to_end(&mut bytes)?;
        check_length(bytes.len(), max_bytes)?;
        anyhow::Ok(decode(&bytes))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Replaces a file as one step, so that a failure leaves the old one whole.
pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let Ok(old) = fs::metadata(path) else {
            return fs::write(path, text);
        };
        if !old.is_file() {
            return fs::write(path, text);
        }
        let path = fs::canonicalize(path)?;
        let draft = path.with_added_extension(format!("{}.new", std::process::id()));
        let replaced = fs::write(&draft, text)
            .and_then(|()| fs::set_permissions(&draft, old.permissions()))
            .and_then(|()| fs::rename(&draft, &path));
        replaced.inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn check_length(bytes: usize, max_bytes: usize) -> Result<()> {
    ensure!(
        bytes <= max_bytes,
        "it is over the limit of {} KiB for this kind of file",
        max_bytes >> 10
    );
    Ok(())
}

/// Decodes UTF-8, UTF-16 or UTF-32, and ends every line with `\n`.
///
/// Bytes of a legacy code page become U+FFFD: in a comment they do no harm, and no value takes them.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        String::from_utf16_lossy(&units.collect::<Vec<_>>())
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        units
            .map(|n| char::from_u32(n).unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    // Without a byte-order mark, the zeros around the first letter give the encoding away.
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, ..] => utf32(u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // Files that were joined keep their marks, and DOS ends a file with Ctrl-Z.
    text.trim_end_matches(['\x1A', '\0'])
        .replace('\u{FEFF}', "")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_encoding_and_line_end_reads_the_same() {
        let files: [&[u8]; 9] = [
            b"a\n\xC3\xA9",
            b"\xEF\xBB\xBFa\r\n\xC3\xA9",
            b"a\r\xC3\xA9\x1A",
            b"\xFF\xFEa\0\r\0\n\0\xE9\0",
            b"\xFE\xFF\0a\0\n\0\xE9",
            b"a\0\n\0\xE9\0",
            b"\0a\0\n\0\xE9",
            b"\xFF\xFE\0\0a\0\0\0\n\0\0\0\xE9\0\0\0",
            b"\0\0\xFE\xFF\0\0\0a\0\0\0\n\0\0\0\xE9",
        ];
        for bytes in files {
            assert_eq!(decode(bytes), "a\né", "{bytes:x?}");
        }
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(1 << 30).unwrap();
        let error = read(file.path(), 4096).unwrap_err();
        assert!(format!("{error:#}").contains("over the limit of 4 KiB"));
    }
}
