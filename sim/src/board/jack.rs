//! One Ethernet jack, as the host at the other end of its cable meets it.

use super::phy::{IdleClock, Link, Listener, Sender};
use super::{Board, Transmission};
use crate::fpga::Rgmii;

/// The number of jacks. Jack 0 is beside the power terminal.
pub const JACKS: usize = 2;
/// How long the FPGA may take to follow a new speed.
const LINK_SETTLING_PS: u64 = 60_000_000;

pub(super) struct Phy {
    pub sender: Sender,
    pub listener: Listener,
    link_changed_ps: u64,
    transmit_clock: bool,
}

impl Phy {
    /// The second jack's clock stands still until a test wants it, which keeps the others quick.
    pub fn new(jack: usize, forwards: bool) -> Self {
        let mut listener = Listener::default();
        listener.takes_short_gaps = forwards;
        Self {
            sender: Sender::new(jack, [IdleClock::Mhz2_5, IdleClock::Stopped][jack]),
            listener,
            link_changed_ps: 0,
            transmit_clock: false,
        }
    }

    /// Takes the FPGA's transmit lines.
    pub fn hear(&mut self, lines: Rgmii, now_ps: u64) {
        if std::mem::replace(&mut self.transmit_clock, lines.clock) != lines.clock {
            self.listener.is_settling = now_ps < self.link_changed_ps + LINK_SETTLING_PS;
            self.listener
                .clock_edge(self.sender.link(), lines.clock, lines.control, lines.nibble);
        }
    }
}

/// A jack of a [`Board`].
pub struct Jack<'a> {
    pub(super) board: &'a mut Board,
    pub(super) index: usize,
}

impl Jack<'_> {
    /// Changes the link at once, even in the middle of a frame. Frames on their way are lost.
    pub fn set_link(&mut self, link: Link) {
        let now_ps = self.board.now_ps;
        let phy = self.phy();
        phy.sender.set_link(link, now_ps);
        phy.listener.abandon_frame();
        phy.link_changed_ps = now_ps;
        self.board
            .management
            .set_link(self.index, link != Link::Down);
    }

    /// Changes what the receive clock does with no cable.
    pub fn set_idle_clock(&mut self, idle_clock: IdleClock) {
        let now_ps = self.board.now_ps;
        self.phy().sender.set_idle_clock(idle_clock, now_ps);
    }

    /// Queues a frame, given without its FCS, straight behind those already queued.
    pub fn send(&mut self, frame: &[u8]) {
        self.transmit(&Transmission::new(frame));
    }

    /// As [`Jack::send`], for a frame that may be damaged.
    pub fn transmit(&mut self, transmission: &Transmission) {
        self.phy().sender.send(transmission);
    }

    /// The oldest frame that has left by it and has not been taken, without its FCS.
    ///
    /// # Panics
    /// If a switch would drop that frame.
    pub fn receive(&mut self) -> Option<Vec<u8>> {
        let frame = self.phy().listener.frames.pop_front()?;
        Some(frame.unwrap_or_else(|fault| panic!("the card sent a frame with {fault}")))
    }

    /// All of them.
    pub fn take_frames(&mut self) -> Vec<Vec<u8>> {
        std::iter::from_fn(|| self.receive()).collect()
    }

    fn phy(&mut self) -> &mut Phy {
        &mut self.board.phys[self.index]
    }
}
