//! Works out when each card may be sent more, from the links that its packets cross.
//!
//! Nothing here reads a clock or sends a packet.

mod chains;
mod findings;
#[cfg(test)]
mod tests;

use std::{
    ops::Range,
    time::{Duration, Instant},
};

pub(super) use findings::Load;

use super::cabling::Cabling;
use crate::layout::Feed;
use chains::Chain;

const GIGABIT: u32 = 1000;
/// What one system call can carry.
const FAST_BURST_BYTES: usize = 65_000;
/// What a small switch can be trusted to queue for one slow port.
const SLOW_BURST_BYTES: usize = 40 << 10;
/// A full frame on the wire. A card holds 4 KiB for a slower link: one that leaves and one that waits.
const FRAME_BYTES: usize = 1538;
/// A larger picture is paced for a gigabit card too, since the host's port may be faster than that.
const UNPACED_PIXELS: usize = (128 << 10) / 3;
/// How far ahead of a gigabit link pixels may go, so that a sleep which ends late costs no rate.
const FAST_LEAD: Duration = Duration::from_micros(250);

/// What pacing knows of one card of the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Station {
    pub feed: Feed,
    pub stated_mbit: Option<u32>,
    pub assumed_mbit: u32,
    pub cabling: Cabling,
    pub pixels: usize,
    /// Its packets are for a group, and so run on to the end of its chain.
    pub floods: bool,
}

impl Station {
    /// `offered_mbit` is what the card before it says of the same cable.
    fn link_mbit(&self, offered_mbit: Option<u32>) -> u32 {
        (self.stated_mbit.or(self.cabling.link_mbit).or(offered_mbit)).unwrap_or(self.assumed_mbit)
    }
}

/// A link that is slower than all before it in its chain. No other can hold packets up.
struct Bottleneck {
    /// The card that it leads to.
    card: usize,
    mbit: u32,
    /// What waits for it waits in a card, and not in a switch.
    is_narrow: bool,
    /// When all that was sent has crossed it.
    drained_at: Instant,
}

impl Bottleneck {
    fn burst_bytes(&self) -> usize {
        match (self.is_narrow, self.mbit < GIGABIT) {
            (true, _) => FRAME_BYTES,
            (false, true) => SLOW_BURST_BYTES,
            (false, false) => FAST_BURST_BYTES,
        }
    }

    /// How long before it has drained the next burst may go.
    fn lead(&self) -> Duration {
        match (self.is_narrow, self.mbit < GIGABIT) {
            (true, _) => time_on_wire(FRAME_BYTES, self.mbit),
            (false, true) => Duration::ZERO,
            (false, false) => FAST_LEAD,
        }
    }

    fn ready_at(&self, lead: Duration) -> Instant {
        self.drained_at.checked_sub(lead).unwrap_or(self.drained_at)
    }
}

#[derive(Clone, Default)]
struct Path {
    /// The bottlenecks that a card's packets cross.
    links: Range<usize>,
    is_shared: bool,
}

pub(super) struct Pacer {
    stations: Vec<Station>,
    chains: Vec<Chain>,
    links: Vec<Bottleneck>,
    paths: Vec<Path>,
    /// When all that was sent has left a gigabit port of this host. Frames that wait there behind
    /// other cards' leave back to back, which a narrow link cannot take.
    port_drained_at: Instant,
}

impl Pacer {
    /// Cards are numbered as `stations` lists them.
    pub fn new(stations: Vec<Station>, now: Instant) -> Self {
        let chains = chains::find(&stations);
        let (mut links, mut paths) = (Vec::new(), vec![Path::default(); stations.len()]);
        for chain in &chains {
            let (first, mut slowest) = (links.len(), None);
            for &(card, mbit) in &chain.cards {
                if slowest.is_none_or(|slowest| mbit < slowest) {
                    links.push(Bottleneck {
                        card,
                        mbit,
                        is_narrow: slowest.is_some() || chain.may_begin_narrow,
                        drained_at: now,
                    });
                    slowest = Some(mbit);
                }
                paths[card] = Path {
                    links: first..links.len(),
                    is_shared: chain.cards.len() > 1,
                };
            }
            for &(card, _) in (chain.cards.iter()).filter(|&&(card, _)| stations[card].floods) {
                paths[card].links.end = links.len();
            }
        }
        Self {
            stations,
            chains,
            links,
            paths,
            port_drained_at: now,
        }
    }

    pub fn is_for(&self, stations: impl Iterator<Item = Station>) -> bool {
        stations.eq(self.stations.iter().copied())
    }

    fn links_of(&self, card: usize) -> &[Bottleneck] {
        &self.links[self.paths[card].links.clone()]
    }

    fn slowest_of(&self, card: usize) -> &Bottleneck {
        &self.links[self.paths[card].links.end - 1]
    }

    /// The most that a burst may take on the wire, unless it is a single packet.
    pub fn burst_bytes(&self, card: usize) -> usize {
        self.slowest_of(card).burst_bytes()
    }

    /// When the card's next burst of pixels may go.
    pub fn pixels_due(&self, card: usize) -> Instant {
        self.latest(card, |link| link.ready_at(link.lead()))
    }

    /// When all that the card was sent has reached it.
    pub fn drained_at(&self, card: usize) -> Instant {
        self.latest(card, |link| link.drained_at)
    }

    /// When a show may follow those of the chain's other cards: small ones at once.
    pub fn turn_to_show(&self, card: usize) -> Option<Instant> {
        let lead = |link: &Bottleneck| link.lead().max(time_on_wire(FRAME_BYTES, link.mbit));
        (self.paths[card].is_shared).then(|| self.latest(card, |link| link.ready_at(lead(link))))
    }

    fn latest(&self, card: usize, time: impl Fn(&Bottleneck) -> Instant) -> Instant {
        let times = self.links_of(card).iter().map(&time);
        times.fold(time(self.slowest_of(card)), Instant::max)
    }

    /// Takes a burst, and the times between which it was handed to the system.
    pub fn note_burst(&mut self, card: usize, wire_bytes: usize, sending: Range<Instant>) {
        let (is_narrow, path) = (self.slowest_of(card).is_narrow, &self.paths[card]);
        let is_paced = path.is_shared
            || self.slowest_of(card).mbit < GIGABIT
            || self.stations[card].pixels > UNPACED_PIXELS;
        let leaves_at = self.port_drained_at.max(sending.end);
        self.port_drained_at = leaves_at + time_on_wire(wire_bytes, GIGABIT);
        let mut begins_at = if is_narrow { leaves_at } else { sending.start };
        let mut ends_at = sending.end;
        for link in &mut self.links[path.links.clone()] {
            begins_at = begins_at.max(link.drained_at);
            let busy = time_on_wire(if is_paced { wire_bytes } else { 0 }, link.mbit);
            ends_at = ends_at.max(begins_at + busy);
            link.drained_at = ends_at;
        }
    }
}

fn time_on_wire(wire_bytes: usize, link_mbit: u32) -> Duration {
    Duration::from_nanos(8000 * wire_bytes as u64 / u64::from(link_mbit))
}
