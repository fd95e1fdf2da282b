//! The joints within the service.

use rust_hdl::prelude::*;

use super::reply::{Answer, Delivery};
use crate::signals::{Fate, JACKS};

/// What to say to a request, and how to count it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Decision {
    pub answer: Answer,
    pub fate: Fate,
}

/// How the last control request went. It holds until the next request passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ControlResult {
    /// The code of the protocol's `Outcome`, and its detail.
    pub outcome: Bits<3>,
    pub detail: Bits<16>,
    /// The card has a key.
    pub locked: Bit,
}

/// What the gauges show.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Readings {
    pub uptime_ms: Bits<48>,
    pub pictures_per_second: Bits<16>,
    pub refresh_hz: Bits<20>,
    pub cycle_hz: Bits<16>,
    pub load: Bits<16>,
    pub limiting: Bit,
}

/// A frame to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Composition {
    pub answer: Answer,
    pub delivery: Delivery,
    pub request_length: Bits<11>,
    pub jacks: Bits<JACKS>,
}

/// For what the card says unasked. The speaker waits until the dispatcher is between requests, and may
/// change its mind meanwhile. What is taken is made before the next request passes.
///
/// ```text
/// message  ─ Silence ─< DhcpDiscover      >─ Silence ─
/// taken    ___________________________/‾‾‾\___________
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "Audience"]
pub struct Speaker {
    pub message: Signal<Out, Answer>,
    /// A bit for each jack that it is to leave by.
    pub jacks: Signal<Out, Bits<JACKS>>,
    pub taken: Signal<In, Bit>,
}

/// The dispatcher's side of [`Speaker`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "Speaker"]
pub struct Audience {
    pub message: Signal<In, Answer>,
    pub jacks: Signal<In, Bits<JACKS>>,
    pub taken: Signal<Out, Bit>,
}

/// The dispatcher has the request that has just passed carried out, and waits for as long as that takes.
///
/// ```text
/// start     _/‾\_________________
/// finished  ________ ··· ___/‾\__
/// decision  ────────────────< >──
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "Callee"]
pub struct Caller {
    pub start: Signal<Out, Bit>,
    pub finished: Signal<In, Bit>,
    pub decision: Signal<In, Decision>,
}

/// Control's side of [`Caller`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "Caller"]
pub struct Callee {
    pub start: Signal<In, Bit>,
    pub finished: Signal<Out, Bit>,
    pub decision: Signal<Out, Decision>,
}

/// The dispatcher waits until `busy` is low, starts a frame, and waits until that is made, which takes
/// about a cycle a byte. Meanwhile the composer has the read ports of the queue and the settings.
///
/// ```text
/// busy         ‾‾‾\____________________/‾‾‾ the MAC sends it
/// start        ____/‾\______________________
/// composition  ────< held              >────
/// finished     _____________ ··· ____/‾\____
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "ReplyServer"]
pub struct ReplyClient {
    pub start: Signal<Out, Bit>,
    pub composition: Signal<Out, Composition>,
    pub finished: Signal<In, Bit>,
    pub busy: Signal<In, Bit>,
    /// `busy` will not fall until the PHY's clock runs again.
    pub stalled: Signal<In, Bit>,
}

/// The composer's side of [`ReplyClient`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "ReplyClient"]
pub struct ReplyServer {
    pub start: Signal<In, Bit>,
    pub composition: Signal<In, Composition>,
    pub finished: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    pub stalled: Signal<Out, Bit>,
}

/// What Art-Net's polls give to their replies. Nobody waits, and a byte takes a cycle.
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PollFields"]
pub struct PollReader {
    pub index: Signal<Out, Bits<5>>,
    pub octet: Signal<In, Bits<8>>,
}

/// The polls' side of [`PollReader`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PollReader"]
pub struct PollFields {
    pub index: Signal<In, Bits<5>>,
    pub octet: Signal<Out, Bits<8>>,
}

/// What the DHCP client gives to its messages. Nobody waits, and an option's byte takes a cycle.
///
/// ```text
/// option_index  ─< a >< b >──────
/// option_byte   ──────< a >< b >─
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "DhcpFields"]
pub struct DhcpReader {
    pub exchange: Signal<In, Bits<32>>,
    pub offered_ip: Signal<In, Bits<32>>,
    pub server: Signal<In, Bits<32>>,
    /// Within the host name's option and what follows it.
    pub option_index: Signal<Out, Bits<6>>,
    pub option_byte: Signal<In, Bits<8>>,
}

/// The client's side of [`DhcpReader`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "DhcpReader"]
pub struct DhcpFields {
    pub exchange: Signal<Out, Bits<32>>,
    pub offered_ip: Signal<Out, Bits<32>>,
    pub server: Signal<Out, Bits<32>>,
    pub option_index: Signal<In, Bits<6>>,
    pub option_byte: Signal<Out, Bits<8>>,
}
