//! The receiver: from a MAC's frames to ones that are checked whole and sorted by what they are for.

mod addressing;
mod classify;
mod header;
mod ip_check;
pub mod layout;
mod ones_sum;
mod receiver;
mod services;
#[cfg(test)]
mod tests;
mod transport_check;

use rust_hdl::prelude::*;

pub(crate) use header::{Header, field_bits, four_bytes, header};
pub use receiver::Receiver;

use crate::signals::{Fate, PROTOCOL_BITS, RequestKind};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Route {
    /// No frame has ended in this cycle.
    None,
    Dropped,
    Pixels,
    Service,
}

/// What becomes of the frame whose words have just passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Verdict {
    pub route: Route,
    /// Why it is dropped.
    pub cause: Fate,
    /// Whose pixels it has.
    pub protocol: Bits<PROTOCOL_BITS>,
    /// It is an IP fragment, and one after the first.
    pub fragment: Bit,
    pub continuation: Bit,
    /// What service it wants.
    pub kind: RequestKind,
    pub broadcast: Bit,
    pub jack: Bits<1>,
    /// Where its payload ends.
    pub length: Bits<11>,
}
