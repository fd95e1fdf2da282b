//! What the stages report to the counters.

use rust_hdl::prelude::*;

use super::Screen;

/// The counter in which a frame ends. They are in the order of `Counter`, without its totals.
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
    UnknownId,
    NotRgb,
    OutsideCanvas,
    NoPanel,
    BadMemory,
    Sacn,
    ArtNet,
    Igmp,
    OtherUniverse,
    NoLevels,
    Outranked,
    StraySync,
}

/// What becomes of a frame that is for others, or for everyone.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Passage {
    None,
    Forwarded,
    NotForwarded,
    Looped,
}

/// What the way of the pixels has to report in this cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Events {
    pub received: Bit,
    /// A staged picture was made visible.
    pub shown: Bit,
    /// A picture is complete, with a show or without.
    pub picture: Bit,
    /// A datagram has lost one of its fragments.
    pub abandoned: Bit,
    /// A show has given way to a later one.
    pub merged: Bit,
    pub passage: Passage,
    /// Of a frame that does not reach the receiver.
    pub bypassed: Fate,
    /// Of a frame that reaches no queue.
    pub early: Fate,
    /// Of a frame that leaves the pixel queue.
    pub late: Fate,
}

/// What the scan has to report.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ScanReport {
    /// These two last for a clock cycle.
    pub slice_done: Bit,
    pub cycle_done: Bit,
    /// The light of the last cycle, in 65,536ths of white at full brightness.
    pub load: Bits<16>,
    /// `power.limit` is dimming the picture.
    pub limiting: Bit,
}

/// What the canvas has to report. All but the screen last for a clock cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct CanvasReport {
    /// A staged picture is made visible.
    pub shown: Bit,
    /// That, or the top left pixel from a sender that has no shows.
    pub picture: Bit,
    pub merged: Bit,
    pub screen: Screen,
}

#[cfg(test)]
mod tests {
    use glow75_protocol::control::{Counter, CounterGroup};

    use super::*;

    #[test]
    fn the_fates_are_the_counters_in_their_order() {
        let TypeKind::Enum(fates) = Fate::descriptor().kind else {
            panic!("Fate is an enum");
        };
        let ends_frames = |counter: &&Counter| counter.group() != CounterGroup::Total;
        let counters = Counter::ALL.iter().filter(ends_frames);
        let names = counters.map(|name| format!("Fate::{name:?}"));
        assert_eq!(fates[1..], names.collect::<Vec<_>>());
    }
}
