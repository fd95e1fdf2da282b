//! Reads the file of an update.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, anyhow};
use glow75_protocol::bitstream::{BadBitstream, Bitstream, MAX_BYTES};

/// Fails unless the file is a whole and undamaged build of glow75.
pub fn load(path: &Path) -> Result<Bitstream> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    parse(&bytes).with_context(|| format!("cannot use {}", path.display()))
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Bitstream> {
    Bitstream::parse(bytes).map_err(|fault| {
        let advice = match fault {
            BadBitstream::CutShort
            | BadBitstream::DamagedAt(_)
            | BadBitstream::DiffersFromLabel => "Fetch or build it again.",
            _ => "Give a .bit file of glow75, such as glow75-8.x-cube.bit from `make top.bit`.",
        };
        anyhow!("{fault}\n{advice}")
    })
}
