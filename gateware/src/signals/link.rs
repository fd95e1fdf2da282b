//! A jack's link, and the bus on which its PHY tells of it.

use rust_hdl::prelude::*;

/// The FPGA's side of the PHYs' management bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct MdioPins {
    pub mdc: Bit,
    /// MDIO is driven, to `level`.
    pub drive: Bit,
    pub level: Bit,
}

/// What is known of a jack's link.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct LinkState {
    /// The code of the protocol's `Link`, from the rate of the PHY's clock, which needs no link.
    pub speed: Bits<2>,
    /// High in the first cycle of a new `speed`.
    pub new_speed: Bit,
    pub up: Bit,
    /// High in the first cycle of `up`.
    pub came_up: Bit,
    /// It is down, and was seen to go. A link that has only fallen silent is not lost.
    pub lost: Bit,
}

/// A MAC names a PHY, and hears every 131 us whether that has a link. Nobody waits. The address may
/// change only in the 16 us after `done`.
///
/// ```text
/// address  ═══ 1 ════╳═ 2 ═══════╳═ 3 ═
/// done     ________/‾\_________/‾\_____
/// linked   ────────< 1 >───────< 2 >───
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PhyBus"]
pub struct PhyPoller {
    pub address: Signal<Out, Bits<5>>,
    pub done: Signal<In, Bit>,
    /// With `done`: a PHY that is not the other jack's has answered, and its link has held since it was
    /// last read.
    pub linked: Signal<In, Bit>,
    /// It takes that PHY for its own.
    pub found: Signal<Out, Bit>,
    /// For a cycle: frames have shown that the PHY is not its own. And the same of the other jack.
    pub mistaken: Signal<Out, Bit>,
    pub other_mistaken: Signal<In, Bit>,
}

/// The MDIO master's side of [`PhyPoller`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PhyPoller"]
pub struct PhyBus {
    pub address: Signal<In, Bits<5>>,
    pub done: Signal<Out, Bit>,
    pub linked: Signal<Out, Bit>,
    pub found: Signal<In, Bit>,
    pub mistaken: Signal<In, Bit>,
    pub other_mistaken: Signal<Out, Bit>,
}
