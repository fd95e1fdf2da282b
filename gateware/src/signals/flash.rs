//! The way to the SPI flash: from a client to the port, and from the port to the pads.

use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum FlashCommand {
    None,
    /// Bytes of clock with the chip not selected.
    Clocks,
    Wake,
    JedecId,
    UniqueId,
    Status,
    WriteEnable,
    Unprotect,
    /// These three reach only the settings.
    Read,
    Erase,
    Program,
    /// The port takes as many bytes as the JUMP record has, and judges them.
    ReadJump,
    /// These three reach only what the port's guard allows. Otherwise the chip is not selected.
    /// The read takes one whole page.
    ReadImage,
    EraseImage,
    ProgramImage,
}

/// What the port knows of the JUMP record. Every change of the chip makes it forget.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Jump {
    Unknown,
    Exact,
    Missing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct FlashRequest {
    /// The client wants the chip to itself. It lets go only between commands.
    pub claim: Bit,
    pub command: FlashCommand,
    /// Which sector of the settings, and which page of that.
    pub slot: Bit,
    pub page: Bits<2>,
    /// The upper two bytes of an image's address.
    pub image_page: Bits<16>,
    /// Whether to move another byte of data. It has 4 cycles to follow `received`.
    pub more: Bit,
    pub byte_out: Bits<8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct FlashResponse {
    /// `byte_out` is taken in this cycle.
    pub taken: Bit,
    pub received: Bit,
    /// A command's last byte stays here until after `done`.
    pub byte_in: Bits<8>,
    /// The bytes of data that this command has moved.
    pub count: Bits<10>,
    pub done: Bit,
    pub jump: Jump,
    /// Of `image_page`, for the client that has its claim.
    pub may_read: Bit,
    pub may_write: Bit,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum PageOrder {
    None,
    Read,
    Erase,
    Program,
}

/// What is known of the bitstreams in the flash. Nobody waits.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Images {
    /// The JUMP record was exact at the latest look.
    pub has_golden: Bit,
    /// It was at power-up too, and the primary image had no preamble.
    pub runs_golden: Bit,
    /// The erases and programs that were started.
    pub writes: Bits<16>,
}

/// The client holds its order and its page, waits for `done`, and ends the order once it has sent its
/// reply. A read that is `Done` has not begun: it does when a byte is wanted, and then never waits.
///
/// ```text
/// order        ─< Read                                       >─
/// done         ___ ··· __/‾‾‾‾‾\______________________/‾‾‾‾‾‾‾\_
/// byte_wanted  ______________/‾‾‾‾‾‾‾‾‾ ··· ‾‾‾‾‾‾‾‾\___________
/// received     ___________________ ··· /\_ 256 in all _/\_______
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PageServer"]
pub struct PageClient {
    pub order: Signal<Out, PageOrder>,
    pub page: Signal<Out, Bits<16>>,
    pub done: Signal<In, Bit>,
    /// With `done`: the code of the protocol's `Outcome`.
    pub outcome: Signal<In, Bits<3>>,
    /// The byte of the page that is to be programmed next. `byte_out` has 4 cycles to follow.
    pub count: Signal<In, Bits<8>>,
    pub byte_out: Signal<Out, Bits<8>>,
    pub byte_wanted: Signal<Out, Bit>,
    /// `byte_in` holds for 5 cycles from this pulse.
    pub received: Signal<In, Bit>,
    pub byte_in: Signal<In, Bits<8>>,
}

/// The updater's side of [`PageClient`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PageClient"]
pub struct PageServer {
    pub order: Signal<In, PageOrder>,
    pub page: Signal<In, Bits<16>>,
    pub done: Signal<Out, Bit>,
    pub outcome: Signal<Out, Bits<3>>,
    pub count: Signal<Out, Bits<8>>,
    pub byte_out: Signal<In, Bits<8>>,
    pub byte_wanted: Signal<In, Bit>,
    pub received: Signal<Out, Bit>,
    pub byte_in: Signal<Out, Bits<8>>,
}

/// The client holds its command until `done`, and the next is taken a cycle later. It may wait for any
/// time, while another client has its claim. Within a command the port never waits: a byte takes 102 cycles.
///
/// ```text
/// claim     _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\_
/// command   ─< Read                              >< the next >─
/// more      ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\__________________
/// received  ___ ··· a wait, the header ··· /\_ ··· ____________
/// done      ___________________________________/\_______/\____
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "FlashServer"]
pub struct FlashClient {
    pub request: Signal<Out, FlashRequest>,
    pub response: Signal<In, FlashResponse>,
}

/// The port's side of [`FlashClient`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "FlashClient"]
pub struct FlashServer {
    pub request: Signal<In, FlashRequest>,
    pub response: Signal<Out, FlashResponse>,
}

/// SPI in mode 0. Nobody waits. `miso` is read just before `sck` falls, so the pads and the chip may
/// take 8 cycles together.
///
/// ```text
/// cs_n  ‾\_______________
/// sck   ____/‾‾\__/‾‾\___
/// mosi  ─< 7   >< 6   >──
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "SpiDevice"]
pub struct SpiController {
    pub cs_n: Signal<Out, Bit>,
    pub sck: Signal<Out, Bit>,
    pub mosi: Signal<Out, Bit>,
    pub miso: Signal<In, Bit>,
}

/// The pads' side of [`SpiController`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "SpiController"]
pub struct SpiDevice {
    pub cs_n: Signal<In, Bit>,
    pub sck: Signal<In, Bit>,
    pub mosi: Signal<In, Bit>,
    pub miso: Signal<Out, Bit>,
}
