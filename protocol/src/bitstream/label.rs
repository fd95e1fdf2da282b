//! What a bitstream was built for, as `Name: value` texts in its header, where the FPGA does not look.
//!
//! A golden image outlives many releases, so these texts stay, and a reader ignores any others.

use std::fmt;

use crc::{CRC_32_ISO_HDLC, Crc};

use super::BadBitstream;
use crate::{Board, Profile};

const CRC_32: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
const DESIGN: &str = "glow75";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    pub board: Board,
    pub profile: Profile,
    /// The gateware's major, minor and patch numbers.
    pub version: [u8; 3],
    /// The id that a card with this image reports.
    pub build: u32,
}

impl Label {
    /// For a build of this release.
    pub fn new(board: Board, profile: Profile, build: u32) -> Self {
        Self {
            board,
            profile,
            version: version(env!("CARGO_PKG_VERSION")).expect("a version has three small numbers"),
            build,
        }
    }

    /// Such as `0.1.0`.
    pub fn version_text(&self) -> String {
        self.version.map(|part| part.to_string()).join(".")
    }

    fn parse(header: &[u8]) -> Option<Self> {
        Some(Self {
            board: value(header, "Board")?.parse().ok()?,
            profile: value(header, "Profile")?.parse().ok()?,
            version: version(value(header, "Version")?)?,
            build: u32::from_str_radix(value(header, "Build")?, 16).ok()?,
        })
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (version, build) = (self.version_text(), self.build);
        let (board, profile) = (self.board, self.profile);
        write!(
            f,
            "{version}, build {build:08x}, board {board}, profile {profile}"
        )
    }
}

/// The file with the label between the header's own `texts` and the `rest`.
pub(super) fn insert(texts: &[u8], label: Label, rest: &[u8]) -> Vec<u8> {
    // The numbers have fixed widths, so the file's length does not depend on them.
    let file = |length: usize, seal: &str| {
        let (board, profile, version) = (label.board, label.profile, label.version_text());
        let ours = format!(
            "Design: {DESIGN}\0Board: {board}\0Profile: {profile}\0Version: {version}\0\
             Build: {:08x}\0Bytes: {length:07}\0{seal}",
            label.build
        );
        [texts, ours.as_bytes(), rest].concat()
    };
    let length = file(0, &seal(0)).len();
    file(length, &seal(CRC_32.checksum(&file(length, ""))))
}

/// The label in `header`, if all of `file` is as it was when it got that label.
pub(super) fn check(file: &[u8], header: &[u8]) -> Result<Label, BadBitstream> {
    let length = length(header)?;
    if file.len() < length {
        return Err(BadBitstream::CutShort);
    }
    Label::parse(header)
        .filter(|_| file.len() == length && is_sealed(file, header) == Some(true))
        .ok_or(BadBitstream::DiffersFromLabel)
}

pub(super) fn length(header: &[u8]) -> Result<usize, BadBitstream> {
    if value(header, "Design") != Some(DESIGN) {
        return Err(BadBitstream::Unlabelled);
    }
    let length = value(header, "Bytes").and_then(|bytes| bytes.parse().ok());
    length.ok_or(BadBitstream::DiffersFromLabel)
}

/// The text with the CRC-32 of all other bytes. No CRC-16 covers the header or the padding.
fn seal(crc: u32) -> String {
    format!("CRC-32: {crc:08x}\0")
}

fn is_sealed(file: &[u8], header: &[u8]) -> Option<bool> {
    let claimed = u32::from_str_radix(value(header, "CRC-32")?, 16).ok()?;
    let seal = seal(claimed).into_bytes();
    let start = header.windows(seal.len()).position(|text| text == seal)?;
    let others = [&file[..start], &file[start + seal.len()..]].concat();
    Some(CRC_32.checksum(&others) == claimed)
}

fn value<'a>(header: &'a [u8], name: &str) -> Option<&'a str> {
    let mut texts = header.split(|&byte| byte == 0).flat_map(str::from_utf8);
    texts.find_map(|text| text.strip_prefix(name)?.strip_prefix(": "))
}

fn version(text: &str) -> Option<[u8; 3]> {
    let numbers = text.split('-').next()?.split('.');
    let numbers: Option<Vec<u8>> = numbers.map(|number| number.parse().ok()).collect();
    numbers?.try_into().ok()
}
