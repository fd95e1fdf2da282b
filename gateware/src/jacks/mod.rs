//! Both Ethernet jacks, as one way in and one way out for the rest of the card.
//!
//! ```text
//!                   ┌─ sorter ─┬──── funnel, or switch ───── received
//! RGMII ─ MAC ──────┤          └─ forwarder ─ to the other jack's egress
//!                   └─ egress ────── outbox ──────────────── transmit
//! ```
//!
//! Only a build that forwards has the funnel and the forwarders, which take six block RAMs.

mod egress;
mod forwarder;
mod funnel;
mod intake;
mod outbox;
mod sorter;
mod switch;

use glow75_protocol::Board;
use glow75_protocol::control::Link;
use rust_hdl::prelude::*;

use crate::kit::{Optional, SingleFile, Zero, constant};
use crate::mac::{Mac, MdioMaster};
use crate::signals::{
    BeatSource, Fate, FrameSink, JACKS, LinkState, MdioPins, OutgoingBeat, Passage, PhyPoller,
    Received, RgmiiMac, SettingsWrite,
};
use egress::Egress;
use forwarder::Forwarder;
use funnel::Funnel;
use outbox::Outbox;
use sorter::Sorter;
use switch::Switch;

#[derive(LogicBlock, Default)]
pub struct Jacks {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Nothing is received until this rises, which must be later than the first 50 us.
    pub listen: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub mac: Signal<In, Bits<48>>,
    pub rx_clks: [Signal<In, Clock>; JACKS],
    pub rgmii: [RgmiiMac; JACKS],
    pub mdio_pins: Signal<Out, MdioPins>,
    pub mdio: Signal<In, Bit>,
    pub links: [Signal<Out, LinkState>; JACKS],
    pub received: Signal<Out, Received>,
    pub transmit: FrameSink,
    /// For a cycle: the fate of a frame that is not `received`. It never follows `ended` by a cycle.
    pub bypassed: Signal<Out, Fate>,
    pub passage: Signal<Out, Passage>,
    gigabit: constant!(2, Link::Mbit1000),
    no_beat: Zero<OutgoingBeat>,
    macs: [Mac; JACKS],
    mdio_master: MdioMaster,
    sorters: [Sorter; JACKS],
    egresses: [Egress; JACKS],
    outbox: Outbox,
    switch: Optional<Switch>,
    funnel: Optional<Funnel>,
    /// By the jack that their frames come in by.
    from_first: Optional<Forwarder>,
    from_second: Optional<Forwarder>,
    bypasses: SingleFile<Fate>,
    passages: SingleFile<Passage>,
    link: Signal<Local, LinkState>,
    _forwards: usize,
    _switches: usize,
}

impl Jacks {
    pub fn new(board: Board, forwards: bool) -> Self {
        Self {
            macs: std::array::from_fn(|_| Mac::new(board)),
            switch: Optional::when(!forwards, Switch::default),
            funnel: Optional::when(forwards, Funnel::default),
            from_first: Optional::when(forwards, Forwarder::default),
            from_second: Optional::when(forwards, Forwarder::default),
            _forwards: usize::from(forwards),
            _switches: usize::from(!forwards),
            ..Self::default()
        }
    }
}

impl Logic for Jacks {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mdio_master, outbox, bypasses, passages);
        FrameSink::link(&mut self.transmit, &mut self.outbox.frames);
        self.mdio_master.mdio.next = self.mdio.val();
        self.mdio_pins.next = self.mdio_master.pins.val();
        for i in 0..JACKS {
            RgmiiMac::link(&mut self.rgmii[i], &mut self.macs[i].rgmii);
            PhyPoller::join(&mut self.macs[i].phy, &mut self.mdio_master.phys[i]);
            BeatSource::join(&mut self.outbox.offers[i], &mut self.egresses[i].own);
            BeatSource::join(&mut self.egresses[i].out, &mut self.macs[i].transmit);
            self.macs[i].clock.next = self.clock.val();
            self.macs[i].rx_clk.next = self.rx_clks[i].val();
            self.macs[i].tick.next = self.tick.val();
            self.macs[i].listen.next = self.listen.val();
            self.links[i].next = self.macs[i].link.val();
            self.link.next = self.macs[i].link.val();
            self.outbox.clock_runs[i].next = self.link.val().speed != 0;
            self.egresses[i].clock.next = self.clock.val();
            self.sorters[i].clock.next = self.clock.val();
            self.sorters[i].mac.next = self.mac.val();
            self.sorters[i].received.next = self.macs[i].received.val();
        }

        for _once in 0..self._switches {
            self.switch.clock.next = self.clock.val();
            self.received.next = self.switch.received.val();
            for i in 0..JACKS {
                self.switch.arriving[i].next = self.macs[i].received.val();
                self.switch.sorted[i].next = self.sorters[i].sorted.val();
                self.bypasses.sources[i].next = self.switch.bypassed[i].val();
                self.passages.sources[i].next = Passage::None;
                self.egresses[i].passing.beat.next = self.no_beat.val();
                self.egresses[i].passing.valid.next = false;
                self.egresses[i].overflows.next = false;
            }
        }

        for _once in 0..self._forwards {
            self.funnel.clock.next = self.clock.val();
            self.received.next = self.funnel.received.val();
            for i in 0..JACKS {
                self.funnel.arriving[i].next = self.macs[i].received.val();
                self.funnel.sorted[i].next = self.sorters[i].sorted.val();
                self.link.next = self.macs[i].link.val();
                self.funnel.gigabit[i].next = self.link.val().speed == self.gigabit.val();
                self.bypasses.sources[i].next = self.funnel.bypassed[i].val();
            }

            BeatSource::join(&mut self.from_first.out, &mut self.egresses[1].passing);
            self.from_first.clock.next = self.clock.val();
            self.from_first.settings.next = self.settings.val();
            self.from_first.received.next = self.macs[0].received.val();
            self.from_first.sorted.next = self.sorters[0].sorted.val();
            self.passages.sources[0].next = self.from_first.passage.val();
            self.egresses[1].overflows.next =
                self.from_first.passage.val() == Passage::NotForwarded;

            BeatSource::join(&mut self.from_second.out, &mut self.egresses[0].passing);
            self.from_second.clock.next = self.clock.val();
            self.from_second.settings.next = self.settings.val();
            self.from_second.received.next = self.macs[1].received.val();
            self.from_second.sorted.next = self.sorters[1].sorted.val();
            self.passages.sources[1].next = self.from_second.passage.val();
            self.egresses[0].overflows.next =
                self.from_second.passage.val() == Passage::NotForwarded;
        }

        self.bypasses.pause.next = self.received.val().ended;
        self.bypassed.next = self.bypasses.merged.val();
        self.passages.pause.next = false;
        self.passage.next = self.passages.merged.val();
    }
}
