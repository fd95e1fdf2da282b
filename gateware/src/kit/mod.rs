//! Small blocks that every stage uses.

#[cfg(test)]
pub(crate) mod bench;
mod block_fifo;
mod block_ram;
mod commit_fifo;
mod constant;
mod crc;
mod delay;
mod divider;
mod double_buffer;
mod fifo;
mod lut_ram;
mod lut_rom;
mod optional;
mod setting;
mod single_file;
mod timer;

pub use block_fifo::BlockFifo;
pub use block_ram::{BlockRam, ByteRam};
pub use commit_fifo::CommitFifo;
pub(crate) use constant::constant;
pub use constant::{Const, Zero};
pub use crc::Crc32;
pub use delay::Delay;
pub use divider::Divider;
pub use double_buffer::DoubleBuffer;
pub use fifo::Fifo;
pub use lut_ram::LutRam;
pub use lut_rom::LutRom;
pub use optional::Optional;
pub use setting::SettingRegister;
pub(crate) use setting::{setting, setting_bits};
pub use single_file::SingleFile;
pub use timer::Timer;
