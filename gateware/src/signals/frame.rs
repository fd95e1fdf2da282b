//! Frames of pixels: who claims them as they arrive, and how the decoder reads them from their queue.

use rust_hdl::prelude::*;

use super::RequestKind;

/// Numbers the pixel protocols. Only the decoder knows which is which.
pub const PROTOCOL_BITS: usize = 3;
/// An offset or a length within a frame, in bytes.
pub const FRAME_BITS: usize = 11;

/// Four bytes of a frame, the first in the top bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct HeaderWindow {
    pub valid: Bit,
    /// The index of the 16-bit word in its lower half.
    pub last_word: Bits<10>,
    pub bytes: Bits<32>,
}

/// What a pixel protocol would do with a frame. One that is off takes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Claim {
    /// The frame goes to the protocol's own MAC address, and has no IP. Otherwise the claim counts
    /// only if the frame turns out to be UDP.
    pub raw: Bit,
    pub pixels: Bit,
    /// It takes no IP fragments.
    pub unfragmented: Bit,
    /// It also takes the frame from a group in 239.255.0.0/16.
    pub multicast: Bit,
    pub protocol: Bits<PROTOCOL_BITS>,
    /// It is a request of this kind, if its UDP payload has at least so many bytes.
    pub request: Bit,
    pub kind: RequestKind,
    pub least_payload: Bits<6>,
}

/// The receiver shows the decoder each frame as it passes. Nobody waits: the receiver takes the
/// claim at the frame's end, which is at least 3 cycles after any word of its payload.
///
/// ```text
/// passing  ─< 0 >< 1 > ··· < 18 >< 19 > ··· < FCS >──────
/// claim    ══════ of the frame before ═╳═ of this frame ═
/// verdict  ──────────────────────────────────────────< >─
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "Claimant"]
pub struct ClaimAsker {
    pub passing: Signal<Out, HeaderWindow>,
    pub claim: Signal<In, Claim>,
}

/// The decoder's side of [`ClaimAsker`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "ClaimAsker"]
pub struct Claimant {
    pub passing: Signal<In, HeaderWindow>,
    pub claim: Signal<Out, Claim>,
}

/// The oldest frame of the pixel queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct FrameDescriptor {
    pub present: Bit,
    /// It has no meaning for a continuation.
    pub protocol: Bits<PROTOCOL_BITS>,
    /// It is an IP fragment, and one after the first.
    pub fragment: Bit,
    pub continuation: Bit,
    /// Where its payload ends.
    pub length: Bits<FRAME_BITS>,
}

/// The pixel queue's read port. The reader waits for `frame.present`, and may then take as long as
/// it likes: the queue never stalls it, and refuses new frames when it is full.
///
/// ```text
/// frame.present  _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\___/‾‾ the next
/// offset         ─────< a >< b >───────────────────
/// bytes          ───────────────< a >< b >─────────
/// pop            ________________________/‾‾‾‾\____
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "FrameStore"]
pub struct FrameReader {
    pub frame: Signal<In, FrameDescriptor>,
    pub offset: Signal<Out, Bits<FRAME_BITS>>,
    /// Two cycles later, the frame's bytes from `offset`: four if it is even, and else three.
    pub bytes: Signal<In, Bits<32>>,
    /// No byte before `offset` will be read again, so the queue may reuse their room.
    pub consuming: Signal<Out, Bit>,
    pub pop: Signal<Out, Bit>,
}

/// The queue's side of [`FrameReader`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "FrameReader"]
pub struct FrameStore {
    pub frame: Signal<Out, FrameDescriptor>,
    pub offset: Signal<In, Bits<FRAME_BITS>>,
    pub bytes: Signal<Out, Bits<32>>,
    pub consuming: Signal<In, Bit>,
    pub pop: Signal<In, Bit>,
}
