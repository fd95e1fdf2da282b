//! A `.bit` file: a text header with glow75's label, the preamble, and commands for the FPGA.
//!
//! The build checks what ecppack has written and adds the label. An update takes only a
//! [`Bitstream`], and reads the golden image back as one.

mod commands;
mod label;

use std::fmt;

pub use commands::IDCODE;
pub use label::Label;

use crate::update::{GOLDEN, PREAMBLE_MARK, PREAMBLE_REACH};

/// Any image may become the golden one, which has less room than the primary.
pub const MAX_BYTES: usize = (GOLDEN.end - GOLDEN.start) as usize;
/// The header and the preamble lie within this, well inside the FPGA's search.
pub const HEADER_REACH: usize = 1024;

const PREAMBLE: [u8; 4] = [0xFF, 0xFF, PREAMBLE_MARK[0], PREAMBLE_MARK[1]];

/// Why some bytes must not go into a card's flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BadBitstream {
    NoPreamble,
    /// With the preamble struck out, the FPGA would start in the middle of the image.
    SecondPreamble,
    /// For the FPGA with this IDCODE.
    OtherFpga(u32),
    /// Another design, or a glow75 from before updates over Ethernet.
    Unlabelled,
    CutShort,
    TooLong,
    /// A CRC-16 at this offset is wrong, or the FPGA would not know the command there.
    DamagedAt(usize),
    /// The label is unreadable, or its length or CRC-32 is not that of the file.
    DiffersFromLabel,
}

impl fmt::Display for BadBitstream {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoPreamble => f.write_str("it is not an ECP5 bitstream"),
            Self::SecondPreamble => f.write_str("its first 2 KiB happen to hold a second preamble"),
            Self::OtherFpga(idcode) => write!(
                f,
                "it is for the FPGA with the id {idcode:#010x}, and not for the card's LFE5U-25F"
            ),
            Self::Unlabelled => f.write_str(
                "it is another design's bitstream, or that of a glow75 too old for updates",
            ),
            Self::CutShort => f.write_str("it is cut short"),
            Self::TooLong => write!(f, "it is longer than the {MAX_BYTES} bytes that fit"),
            Self::DamagedAt(offset) => write!(f, "it is damaged, at or before byte {offset}"),
            Self::DiffersFromLabel => f.write_str("it is damaged: it differs from its label"),
        }
    }
}

impl std::error::Error for BadBitstream {}

/// A whole and undamaged build of glow75.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitstream {
    bytes: Vec<u8>,
    label: Label,
    mark_offset: usize,
}

impl Bitstream {
    /// Checks the preamble, the FPGA's id, every CRC-16, and the label with its length and CRC-32.
    pub fn parse(bytes: &[u8]) -> Result<Self, BadBitstream> {
        let mark_offset = mark_offset(bytes)?;
        commands::check(bytes, mark_offset + PREAMBLE_MARK.len())?;
        if bytes.len() > MAX_BYTES {
            return Err(BadBitstream::TooLong);
        }
        let label = label::check(bytes, &bytes[..mark_offset])?;
        if marks(bytes).count() > 1 {
            return Err(BadBitstream::SecondPreamble);
        }
        Ok(Self {
            bytes: bytes.to_vec(),
            label,
            mark_offset,
        })
    }

    /// A file from ecppack, with `label` added to its header.
    pub fn labelled(packed: &[u8], label: Label) -> Result<Self, BadBitstream> {
        let header = &packed[..mark_offset(packed)?];
        let texts_end = header.iter().rposition(|&byte| byte == 0);
        let (texts, rest) = packed.split_at(texts_end.ok_or(BadBitstream::NoPreamble)? + 1);
        Self::parse(&label::insert(texts, label, rest))
    }

    /// The length that an image claims, given its first [`HEADER_REACH`] bytes.
    pub fn length_claimed(head: &[u8]) -> Result<usize, BadBitstream> {
        match label::length(&head[..mark_offset(head)?])? {
            length @ ..=MAX_BYTES => Ok(length),
            _ => Err(BadBitstream::TooLong),
        }
    }

    /// What goes into the flash: the whole file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn label(&self) -> Label {
        self.label
    }

    /// Where its [`PREAMBLE_MARK`] is.
    pub fn mark_offset(&self) -> usize {
        self.mark_offset
    }
}

/// What a sound bitstream, with a label or without, writes to the FPGA's control register 0.
pub fn control_register(bytes: &[u8]) -> Result<Option<u32>, BadBitstream> {
    commands::check(bytes, mark_offset(bytes)? + PREAMBLE_MARK.len())
}

/// Where the mark of each preamble within the FPGA's search is.
fn marks(image: &[u8]) -> impl Iterator<Item = usize> {
    let words = image.windows(PREAMBLE.len()).take(PREAMBLE_REACH);
    let starts = (0..).zip(words).filter(|(_, word)| *word == PREAMBLE);
    starts.map(|(start, _)| start + PREAMBLE.len() - PREAMBLE_MARK.len())
}

fn mark_offset(image: &[u8]) -> Result<usize, BadBitstream> {
    let first = marks(&image[..image.len().min(HEADER_REACH)]).next();
    first.ok_or(BadBitstream::NoPreamble)
}
