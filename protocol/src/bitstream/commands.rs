//! Walks a bitstream's commands as the FPGA does, and checks each CRC-16.
//!
//! Project Trellis documents the format. Only the commands that ecppack writes for an image that
//! boots by itself are known here, so one with `--spimode` is refused.

use crc::{CRC_16_UMTS, Crc, Digest};

use super::BadBitstream;

/// Of the LFE5U-25F, which every revision of the card has.
pub const IDCODE: u32 = 0x4111_1043;

static CRC_16: Crc<u16> = Crc::<u16>::new(&CRC_16_UMTS);

const FRAME_BYTES: usize = 74;
/// A frame is filled up to whole 64-bit words before it is compressed.
const COMPRESSED_FRAME_CODES: usize = FRAME_BYTES.next_multiple_of(8);
const BLOCK_RAM_FRAME_BYTES: usize = 9;

/// A command is one of these, a byte of flags, a 16-bit count, and its operand.
mod code {
    pub const WRITE_DICTIONARY: u8 = 0x02;
    pub const WRITE_CONTROL_0: u8 = 0x22;
    pub const RESET_CRC: u8 = 0x3B;
    pub const RESET_ADDRESS: u8 = 0x46;
    pub const DONE: u8 = 0x5E;
    pub const FRAMES: u8 = 0x82;
    pub const BLOCK_RAM_FRAMES: u8 = 0xB2;
    pub const COMPRESSED_FRAMES: u8 = 0xB8;
    pub const WRITE_USERCODE: u8 = 0xC2;
    pub const VERIFY_ID: u8 = 0xE2;
    pub const BLOCK_RAM_ADDRESS: u8 = 0xF6;
    /// A single byte between commands, which no CRC covers.
    pub const PADDING: u8 = 0xFF;
}

mod flag {
    pub const HAS_CRC: u8 = 0x80;
    pub const ONE_CRC_FOR_ALL_FRAMES: u8 = 0x40;
    pub const BYTES_BETWEEN_FRAMES: u8 = 0x0F;
}

/// Checks the commands from `start` on, and returns what they write to control register 0.
pub(super) fn check(bytes: &[u8], start: usize) -> Result<Option<u32>, BadBitstream> {
    let mut reader = Reader {
        bytes,
        offset: start,
        crc: CRC_16.digest(),
    };
    let (mut control, mut idcode, mut has_frames) = (None, None, false);
    loop {
        reader.skip_padding();
        let damaged = BadBitstream::DamagedAt(reader.offset);
        let [code, flags, high, low] = reader.word()?.to_be_bytes();
        let count = u16::from_be_bytes([high, low]);
        match code {
            code::RESET_CRC => reader.crc = CRC_16.digest(),
            code::VERIFY_ID => idcode = Some(reader.word()?),
            code::WRITE_CONTROL_0 => control = Some(reader.word()?),
            code::WRITE_DICTIONARY => reader.take(8).map(drop)?,
            code::RESET_ADDRESS => {}
            code::BLOCK_RAM_ADDRESS => reader.word().map(drop)?,
            code::WRITE_USERCODE => {
                reader.word()?;
                if flags & flag::HAS_CRC != 0 {
                    reader.check_crc()?;
                }
            }
            code::FRAMES | code::COMPRESSED_FRAMES => {
                if idcode != Some(IDCODE) {
                    return Err(idcode.map_or(damaged, BadBitstream::OtherFpga));
                }
                reader.frames(code, flags, count)?;
                has_frames = true;
            }
            code::BLOCK_RAM_FRAMES => reader.frames(code, flags, count)?,
            code::DONE if has_frames => return Ok(control),
            _ => return Err(damaged),
        }
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
    crc: Digest<'static, u16>,
}

impl<'a> Reader<'a> {
    fn skip_padding(&mut self) {
        while self.bytes.get(self.offset) == Some(&code::PADDING) {
            self.offset += 1;
        }
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], BadBitstream> {
        let taken = self.bytes.get(self.offset..self.offset + length);
        let taken = taken.ok_or(BadBitstream::CutShort)?;
        self.offset += length;
        self.crc.update(taken);
        Ok(taken)
    }

    fn word(&mut self) -> Result<u32, BadBitstream> {
        let bytes = self.take(4)?.iter();
        Ok(bytes.fold(0, |word, &byte| word << 8 | u32::from(byte)))
    }

    /// The CRC of some bytes and their CRC is zero.
    fn check_crc(&mut self) -> Result<(), BadBitstream> {
        self.take(2)?;
        match std::mem::replace(&mut self.crc, CRC_16.digest()).finalize() {
            0 => Ok(()),
            _ => Err(BadBitstream::DamagedAt(self.offset - 1)),
        }
    }

    fn frames(&mut self, code: u8, flags: u8, count: u16) -> Result<(), BadBitstream> {
        if flags & flag::HAS_CRC == 0 {
            return Err(BadBitstream::DamagedAt(self.offset - 1));
        }
        for left in (0..count).rev() {
            self.take(match code {
                code::FRAMES => FRAME_BYTES,
                code::COMPRESSED_FRAMES => self.compressed_frame_bytes(),
                _ => BLOCK_RAM_FRAME_BYTES,
            })?;
            if left == 0 || flags & flag::ONE_CRC_FOR_ALL_FRAMES == 0 {
                self.check_crc()?;
            }
            self.take(usize::from(flags & flag::BYTES_BETWEEN_FRAMES))?;
        }
        Ok(())
    }

    /// The CRC is of the compressed bytes, so only the length of each byte's code matters.
    fn compressed_frame_bytes(&self) -> usize {
        let is_set = |bit: usize| {
            let byte = self.bytes.get(self.offset + bit / 8);
            byte.is_some_and(|byte| byte << (bit % 8) & 0x80 != 0)
        };
        let past_code = |bit: usize, _| match (is_set(bit), is_set(bit + 1)) {
            (false, _) => bit + 1,
            (true, false) => bit + 6,
            (true, true) => bit + 10,
        };
        (0..COMPRESSED_FRAME_CODES).fold(0, past_code).div_ceil(8)
    }
}
