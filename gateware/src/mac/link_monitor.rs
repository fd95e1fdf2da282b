//! Whether the jack has a link. The PHY's clock runs on without one, so it alone cannot tell.
//!
//! A sound frame proves a link, and a change of the clock's rate hints at one. While either is
//! recent, the monitor looks for a PHY that reports a link on MDIO, and from then on follows that
//! PHY. Two PHYs share the bus, at addresses that no source gives, so frames that contradict the
//! PHY start the search again, for both jacks.
//! Nothing that is received or sent waits for what is found here.

use glow75_protocol::Board;
use glow75_protocol::control::Link;
use rust_hdl::prelude::*;

use crate::kit::{Const, Timer, constant};
use crate::signals::{LinkState, PhyPoller};

/// How long a sign of a link counts, where no PHY confirms it.
const SIGN_MS: u64 = 16_000;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Sign {
    None,
    NewRate,
    Frame,
}

#[derive(LogicBlock, Default)]
pub(super) struct LinkMonitor {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// `speed` has been measured. Its first value is no change, and says nothing of a link.
    pub run: Signal<In, Bit>,
    /// The code of a [`Link`], from the clock's rate.
    pub speed: Signal<In, Bits<2>>,
    pub sound_frame: Signal<In, Bit>,
    pub phy: PhyPoller,
    pub state: Signal<Out, LinkState>,
    mbit_100: constant!(2, Link::Mbit100),
    lowest_address: Const<5>,
    recent: Timer<14, SIGN_MS>,
    sign: DFF<Sign>,
    address: DFF<Bits<5>>,
    /// The PHY at `address` is taken for this jack's.
    found: DFF<Bit>,
    confirmed: DFF<Bit>,
    now: DFF<LinkState>,
    rate_changes: Signal<Local, Bit>,
    up: Signal<Local, Bit>,
}

impl LinkMonitor {
    pub fn new(board: Board) -> Self {
        // Realtek's PHYs all answer at address 0, and the two would drive against each other.
        let lowest_address = Const::of(u64::from(board == Board::V8));
        Self {
            lowest_address,
            ..Self::default()
        }
    }
}

impl Logic for LinkMonitor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, recent);
        dff_setup!(self, clock, sign, address, found, confirmed, now);
        self.phy.address.next = self.address.q.val();
        if self.address.q.val() == 0 {
            self.phy.address.next = self.lowest_address.val();
        }

        self.up.next = self.confirmed.q.val()
            || self.sign.q.val() == Sign::Frame
            || (self.sign.q.val() == Sign::NewRate && !self.found.q.val());
        self.now.d.next.speed = self.speed.val();
        self.now.d.next.up = self.up.val();
        self.now.d.next.came_up = self.up.val() && !self.now.q.val().up;
        self.now.d.next.lost = self.now.q.val().lost && !self.up.val();

        self.rate_changes.next = self.run.val() && self.speed.val() != self.now.q.val().speed;
        self.now.d.next.new_speed = self.rate_changes.val();
        self.recent.tick.next = self.tick.val();
        self.recent.start.next = self.rate_changes.val() || self.sound_frame.val();
        if !self.recent.running.val() {
            self.sign.d.next = Sign::None;
        }

        self.phy.found.next = self.found.q.val();
        self.phy.mistaken.next = false;
        if self.phy.done.val() {
            if self.phy.linked.val() && (self.found.q.val() || self.sign.q.val() != Sign::None) {
                self.found.d.next = true;
                self.confirmed.d.next = true;
            } else if self.confirmed.q.val() {
                self.confirmed.d.next = false;
                self.sign.d.next = Sign::None;
                self.now.d.next.lost = true;
            } else if !self.found.q.val() || self.sign.q.val() == Sign::Frame {
                self.phy.mistaken.next = self.found.q.val();
                self.found.d.next = false;
                self.address.d.next = self.address.q.val() + 1;
            }
        } else if self.phy.other_mistaken.val() {
            // The two may have had each other's PHY.
            self.found.d.next = false;
            self.confirmed.d.next = false;
            self.address.d.next = self.address.q.val() + 1;
        }

        // A new rate ends a link that has carried frames. Otherwise a fast one may be a link's.
        if self.rate_changes.val() {
            self.confirmed.d.next = false;
            self.now.d.next.lost = true;
            self.sign.d.next = Sign::None;
            if self.sign.q.val() != Sign::Frame && self.speed.val() >= self.mbit_100.val() {
                self.sign.d.next = Sign::NewRate;
            }
        } else if self.sound_frame.val() {
            self.sign.d.next = Sign::Frame;
        }
        self.state.next = self.now.q.val();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::kit::bench::cycle;

    const READ_CYCLES: usize = 4096;

    /// Beside PHYs of which those at `linked` report a link. Returns the addresses that it asks.
    fn run(monitor: &mut LinkMonitor, linked: &[usize], reads: usize) -> BTreeSet<usize> {
        let read = |_| {
            for _ in 1..READ_CYCLES {
                cycle!(*monitor);
                monitor.sound_frame.next = false;
            }
            let address = monitor.phy.address.val().index();
            monitor.phy.linked.next = linked.contains(&address);
            for done in [true, false] {
                monitor.phy.done.next = done;
                cycle!(*monitor);
            }
            address
        };
        (0..reads).map(read).collect()
    }

    fn started(board: Board) -> LinkMonitor {
        let mut monitor = LinkMonitor::new(board);
        monitor.speed.next = 3.into();
        cycle!(monitor);
        monitor.run.next = true;
        monitor
    }

    #[test]
    fn realteks_common_address_is_never_asked() {
        for (board, lowest) in [(Board::V7_0, 0), (Board::V8, 1)] {
            let asked = run(&mut started(board), &[], 33);
            assert_eq!(asked, (lowest..32).collect(), "{board:?}");
        }
    }

    #[test]
    fn silence_ends_a_link_only_where_no_phy_confirms_it_and_is_no_loss() {
        for (linked, up) in [(&[][..], false), (&[1], true)] {
            let mut monitor = started(Board::V7_0);
            (monitor.tick.next, monitor.sound_frame.next) = (true, true);
            run(&mut monitor, linked, 3);
            assert!(monitor.state.val().up);
            run(&mut monitor, linked, 1);
            let state = monitor.state.val();
            assert_eq!((state.up, state.lost), (up, false));
        }
    }

    #[test]
    fn frames_overrule_the_other_jacks_phy() {
        let mut monitor = started(Board::V7_0);
        monitor.sound_frame.next = true;
        assert_eq!(run(&mut monitor, &[0, 1], 2), [0].into());
        run(&mut monitor, &[1], 1);
        assert!(monitor.state.val().lost);

        monitor.sound_frame.next = true;
        run(&mut monitor, &[1], 3);
        assert!(monitor.state.val().up);
        run(&mut monitor, &[0], 2);
        assert!(!monitor.state.val().up);
    }
}
