//! Frames that want an answer, from their queue to the service.

use rust_hdl::prelude::*;

/// A frame that wants an answer, or that answers the card.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum RequestKind {
    Arp,
    Ping,
    Control,
    Dhcp,
    DdpQuery,
    /// Colorlight's.
    Discovery,
    ArtPoll,
    IgmpQuery,
}

/// The oldest frame of the service queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Request {
    pub present: Bit,
    pub kind: RequestKind,
    /// Where its payload ends.
    pub length: Bits<11>,
    /// Its IP destination is a broadcast address.
    pub broadcast: Bit,
    /// It came in by this one, and so its reply leaves by it.
    pub jack: Bits<1>,
}

/// The service queue's read port. The reader waits for `request.present`, and may then take as long as
/// it likes: the queue never stalls it, and refuses new frames when it is full.
///
/// ```text
/// request.present  _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\___/‾‾ the next
/// offset           ─────< a >< b >───────────────────
/// octet            ───────────────< a >< b >─────────
/// pop              ________________________/‾‾‾‾\____
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "RequestStore"]
pub struct RequestReader {
    pub request: Signal<In, Request>,
    pub offset: Signal<Out, Bits<11>>,
    /// Two cycles later, the request's byte at `offset`.
    pub octet: Signal<In, Bits<8>>,
    pub pop: Signal<Out, Bit>,
}

/// The queue's side of [`RequestReader`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "RequestReader"]
pub struct RequestStore {
    pub request: Signal<Out, Request>,
    pub offset: Signal<In, Bits<11>>,
    pub octet: Signal<Out, Bits<8>>,
    pub pop: Signal<In, Bit>,
}
