//! What passes between the stages.

use rust_hdl::prelude::*;

/// One word of a commit, broadcast to every stage that keeps a setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct SettingsWrite {
    pub valid: Bit,
    pub word: Bits<8>,
    pub value: Bits<16>,
}

/// One word of a request's change, not checked yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct DraftWrite {
    pub valid: Bit,
    pub word: Bits<16>,
    pub value: Bits<16>,
}

/// What control asks of the settings' keeper, for one cycle.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Order {
    None,
    Begin,
    Commit,
    Save,
    Restart,
    RestoreDefaults,
}

/// A profile that stores fewer than 8 bits has them at the top of each byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Colour {
    pub red: Bits<8>,
    pub green: Bits<8>,
    pub blue: Bits<8>,
}

/// In the order of the status reply's codes.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Screen {
    TestScreen,
    Picture,
    Black,
}

/// What the scan shows, and how. It changes only while the scan is paused.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct View {
    pub screen: Screen,
    pub gamma: Bit,
    /// The sender's gains, linear in light; 4095 is full.
    pub red: Bits<12>,
    pub green: Bits<12>,
    pub blue: Bits<12>,
}

/// The lines that all HUB75 connectors share.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct HubPins {
    /// CLK in the first and the second half of the cycle.
    pub clock_first: Bit,
    pub clock_second: Bit,
    pub latch: Bit,
    pub lit: Bit,
    pub row: Bits<5>,
}

/// One cycle of RGMII: the nibbles of its two clock edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Rgmii {
    pub rise: Bits<4>,
    pub fall: Bits<4>,
    pub valid: Bit,
}

/// The protocols that carry pixels.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Protocol {
    Cube,
    Colorlight,
    /// 5A75B.
    Raster,
    Ddp,
}

/// A frame that wants an answer, or that answers the card.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Errand {
    Arp,
    Ping,
    Control,
    Dhcp,
    DdpQuery,
    /// Colorlight's.
    Discovery,
}

/// The oldest frame of the service queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Request {
    pub present: Bit,
    pub kind: Errand,
    /// Where its payload ends.
    pub length: Bits<11>,
    /// Its IP destination is a broadcast address.
    pub broadcast: Bit,
}

/// The counter in which a frame ends. Its code is one less than its `Counter`'s.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Fate {
    None,
    Cube,
    Colorlight,
    Raster,
    Ddp,
    Arp,
    Ping,
    Control,
    Dhcp,
    PhyError,
    BadSize,
    BadFcs,
    OtherMac,
    OtherProtocol,
    BadIp,
    OtherIp,
    BadLength,
    BadChecksum,
    OtherPort,
    Forbidden,
    Fragment,
    Malformed,
    QueueFull,
}

/// What the way of the pixels has to report in this cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Events {
    pub received: Bit,
    /// A staged picture was made visible.
    pub shown: Bit,
    /// A picture is complete, with a show or without.
    pub picture: Bit,
    /// Of a frame that reaches no queue.
    pub early: Fate,
    /// Of a frame that leaves the pixel queue.
    pub late: Fate,
}

#[cfg(test)]
mod tests {
    use glow75_protocol::control::Counter;

    use super::*;

    #[test]
    fn the_fates_are_the_counters_in_their_order() {
        let TypeKind::Enum(fates) = Fate::descriptor().kind else {
            panic!("Fate is an enum");
        };
        let counters = Counter::ALL.iter().map(|name| format!("Fate::{name:?}"));
        assert_eq!(fates[1..], counters.skip(2).collect::<Vec<_>>());
    }
}
