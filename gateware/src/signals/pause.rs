//! Stopping the scan, to change what it reads.

use rust_hdl::prelude::*;

/// A four-phase handshake. The requester holds `request` until it has been `granted` and is done.
/// The scan answers within one pulse and one line, or
/// else at the end of its cycle. `granted` falls a cycle after `request`, and is
/// each requester's own, so it is never left over from another's pause.
///
/// ```text
/// request  _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\________
/// granted  _________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\_____
/// scan     = fetches ╳ stands still    ╳ goes on
/// ```
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PauseGranter"]
pub struct PauseRequester {
    pub request: Signal<Out, Bit>,
    /// Wait for the light to go out too. Otherwise the last line may still be lit.
    pub in_the_dark: Signal<Out, Bit>,
    /// Wait for the end of the cycle too. It may fall while the request waits, but not rise.
    pub at_cycle_end: Signal<Out, Bit>,
    /// With a request in the dark, and for as long: start the cycle afresh.
    pub restart: Signal<Out, Bit>,
    pub granted: Signal<In, Bit>,
}

/// The scan's side of [`PauseRequester`].
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "PauseRequester"]
pub struct PauseGranter {
    pub request: Signal<In, Bit>,
    pub in_the_dark: Signal<In, Bit>,
    pub at_cycle_end: Signal<In, Bit>,
    pub restart: Signal<In, Bit>,
    pub granted: Signal<Out, Bit>,
}
