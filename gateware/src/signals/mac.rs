//! Whole Ethernet frames, from a MAC and to it.

use rust_hdl::prelude::*;

use super::Fate;

/// The board's Ethernet jacks. Jack 0 is beside the power terminal.
pub const JACKS: usize = 2;

/// Two bytes of a frame, and their index in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Word {
    pub valid: Bit,
    /// Half the offset of its first byte. It stops at 1023.
    pub index: Bits<10>,
    pub data: Bits<16>,
}

/// What a MAC receives: each frame's words with its FCS, and then what it makes of them. The wire
/// cannot wait, so neither can this: words may come in every cycle.
///
/// ```text
/// word    ─< 0 >< 1 > ··· < last >─────────────────< 0 >
/// length  ═══════════════════════════╳═══════════════════
/// ended   ________________________________/‾‾‾\__________
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Received {
    pub word: Word,
    /// At least 3 cycles after a frame's last word.
    pub ended: Bit,
    /// With `ended`: why the frame is no good, if it is not.
    pub fault: Fate,
    /// The frame's bytes without its FCS. It is ready a cycle before `ended`.
    pub length: Bits<11>,
    pub jack: Bits<1>,
    /// With `ended`: it is sound, if up to four bytes too long for the card, as with a VLAN tag.
    pub forwardable: Bit,
    /// With `ended`: the byte after the last word, if `length` is odd.
    pub odd_byte: Bits<8>,
}

/// Two bytes of a frame with its FCS, the first in the upper half; or the frame's end.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct OutgoingBeat {
    pub data: Bits<16>,
    pub last: Bit,
    /// At the end: the upper half holds one more byte.
    pub odd: Bit,
    /// At the end: a frame that waits may follow after 11 bytes, and not after 12.
    pub short_gap: Bit,
}

/// Frames to a MAC, which adds the preamble. A beat moves at a clock edge where `valid` and `ready` are
/// both high. The wire cannot wait, so `valid` stays high from a frame's first beat to its last.
///
/// ```text
/// beat   ─< 0      >< 1 >< 2      > ··· < last >───
/// valid  _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\__
/// ready  ______/‾‾‾‾‾‾‾‾‾\____/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "BeatSink"]
pub struct BeatSource {
    pub beat: Signal<Out, OutgoingBeat>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
}

/// The MAC's side of [`BeatSource`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "BeatSource"]
pub struct BeatSink {
    pub beat: Signal<In, OutgoingBeat>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
}

/// One byte for the outbox.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct BufferWrite {
    pub valid: Bit,
    pub address: Bits<11>,
    pub byte: Bits<8>,
    /// There is no byte: the frame ends before this address.
    pub past_end: Bit,
}

/// The source waits until `busy` is low, writes one padded frame in any order and at any pace, and
/// sends it. The outbox adds the FCS, at a cycle a byte, and then offers it to each jack in turn.
///
/// ```text
/// write  ───< a >< b > ··· < z >──────────────────< a >
/// send   _______________________/‾\____________________
/// busy   _________________________/‾‾ FCS, frame ‾\____
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "FrameSink"]
pub struct FrameSource {
    /// A bit for each jack that is to send the frame. It holds from the first write to `send`.
    pub jacks: Signal<Out, Bits<JACKS>>,
    pub write: Signal<Out, BufferWrite>,
    pub send: Signal<Out, Bit>,
    pub busy: Signal<In, Bit>,
    /// The PHY's clock stands still at each of `jacks`.
    pub stalled: Signal<In, Bit>,
}

/// The outbox's side of [`FrameSource`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "FrameSource"]
pub struct FrameSink {
    pub jacks: Signal<In, Bits<JACKS>>,
    pub write: Signal<In, BufferWrite>,
    pub send: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub stalled: Signal<Out, Bit>,
}
