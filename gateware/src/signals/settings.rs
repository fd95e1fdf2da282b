//! The settings' bus, and what control asks of them.

use rust_hdl::prelude::*;

/// One word of a commit, broadcast to every stage that keeps a setting. Words come in rising order,
/// 4 cycles apart, and nobody waits.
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

/// What control asks of the settings' controller, for one cycle.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Order {
    None,
    Begin,
    Commit,
    Save,
    Restart,
    RestoreDefaults,
}

/// The client waits until `busy` is low, and gives an order. `busy` is high from the next cycle until
/// that is carried out: 15 us for a `Begin`, and for a `Commit` twice that and the wait for a pause.
/// The power-up and the button raise it too.
///
/// ```text
/// order    ─< Begin >────────────────────< Commit >──────────────
/// busy     __________/‾‾‾‾‾\_______________________/‾‾‾‾‾‾‾‾\____
/// write    ──────────────────< a >< b >──────────────────────────
/// outcome  ═════════════════════════════════════════════════╳════
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "SettingsServer"]
pub struct SettingsClient {
    pub order: Signal<Out, Order>,
    /// Into the draft, between the end of a `Begin` and a `Commit`.
    pub write: Signal<Out, DraftWrite>,
    pub busy: Signal<In, Bit>,
    /// Busy for too long for a request to wait. If the button is the cause, an open draft is lost.
    pub saving: Signal<In, Bit>,
    /// The code of the protocol's `Outcome`, and its detail, as `busy` falls after a `Commit`.
    pub outcome: Signal<In, Bits<3>>,
    pub detail: Signal<In, Bits<16>>,
}

/// The controller's side of [`SettingsClient`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "SettingsClient"]
pub struct SettingsServer {
    pub order: Signal<In, Order>,
    pub write: Signal<In, DraftWrite>,
    pub busy: Signal<Out, Bit>,
    pub saving: Signal<Out, Bit>,
    pub outcome: Signal<Out, Bits<3>>,
    pub detail: Signal<Out, Bits<16>>,
}

/// Reads the live settings, the key among them. Nobody waits, and the latency is 2 cycles.
///
/// ```text
/// word   ─< a >< b >───────────
/// value  ───────────< a >< b >─
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "SettingsMemory"]
pub struct SettingsReader {
    pub word: Signal<Out, Bits<8>>,
    pub value: Signal<In, Bits<16>>,
}

/// The controller's side of [`SettingsReader`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "SettingsReader"]
pub struct SettingsMemory {
    pub word: Signal<In, Bits<8>>,
    pub value: Signal<Out, Bits<16>>,
}
