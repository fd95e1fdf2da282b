//! The Ethernet MAC of one jack: whole frames in and out, with no knowledge of what they hold.
//!
//! ```text
//!              on rx_clk          │ on the system clock
//! RGMII ─┬─ deframer ───── beat crossing ─── frame check ─── received
//!        └─ framer ─────── beat crossing ─────────────────── transmit
//!           rx_clk ─────── speed meter ───── link monitor ── link
//! ```

mod deframer;
mod frame_check;
mod framer;
mod link_monitor;
mod mdio;
mod speed_meter;
#[cfg(test)]
mod tests;
mod transmitter;

use glow75_protocol::Board;
use rust_hdl::prelude::*;

use crate::crossing::StreamCrossing;
use crate::signals::{BeatSink, LinkState, PhyPoller, Received, RgmiiMac};
use deframer::Deframer;
use frame_check::FrameCheck;
use link_monitor::LinkMonitor;
pub use mdio::MdioMaster;
use speed_meter::SpeedMeter;
use transmitter::Transmitter;

/// Two bytes of a frame, the first in the upper half; or the frame's end.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Beat {
    data: Bits<16>,
    last: Bit,
    /// At the end: the upper half holds one more byte.
    odd: Bit,
    /// At the end: the PHY flagged an error somewhere in the frame.
    error: Bit,
}

#[derive(LogicBlock, Default)]
pub struct Mac {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// It receives nothing until this rises, which must be later than its first 50 us.
    pub listen: Signal<In, Bit>,
    pub rx_clk: Signal<In, Clock>,
    pub rgmii: RgmiiMac,
    pub phy: PhyPoller,
    pub link: Signal<Out, LinkState>,
    /// Without its jack.
    pub received: Signal<Out, Received>,
    pub transmit: BeatSink,
    meter: SpeedMeter,
    monitor: LinkMonitor,
    deframer: Deframer,
    beat_crossing: StreamCrossing<Beat>,
    check: FrameCheck,
    transmitter: Transmitter,
}

impl Mac {
    pub fn new(board: Board) -> Self {
        Self {
            monitor: LinkMonitor::new(board),
            ..Self::default()
        }
    }
}

impl Logic for Mac {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            meter,
            monitor,
            beat_crossing,
            check,
            transmitter
        );
        clock!(self, rx_clk, deframer);
        self.meter.rx_clk.next = self.rx_clk.val();

        self.deframer.gigabit.next = self.meter.gigabit.val();
        self.deframer.rx.next = self.rgmii.rx.val();
        self.deframer.rx_error.next = self.rgmii.rx_error.val();
        self.beat_crossing.write_clock.next = self.rx_clk.val();
        self.beat_crossing.write.next = self.deframer.valid.val();
        self.beat_crossing.write_data.next = self.deframer.beat.val();
        self.check.clock_runs.next = self.meter.speed.val().any();
        self.check.valid.next = self.listen.val() && self.beat_crossing.valid.val();
        self.check.beat.next = self.beat_crossing.data.val();
        self.received.next = self.check.received.val();

        BeatSink::link(&mut self.transmit, &mut self.transmitter.beats);
        self.transmitter.clock_runs.next = self.meter.speed.val().any();
        self.transmitter.rx_clk.next = self.rx_clk.val();
        self.transmitter.gigabit.next = self.meter.gigabit.val();
        self.rgmii.tx.next = self.transmitter.tx.val();

        PhyPoller::link(&mut self.phy, &mut self.monitor.phy);
        self.monitor.tick.next = self.tick.val();
        self.monitor.run.next = self.listen.val();
        self.monitor.speed.next = self.meter.speed.val();
        self.monitor.sound_frame.next =
            self.check.received.val().ended && self.check.received.val().forwardable;
        self.link.next = self.monitor.state.val();
    }
}
