//! The Ethernet PHY, as RGMII shows it to the FPGA.

use std::collections::VecDeque;

use super::Transmission;
use crate::fpga::Rgmii;
use crate::net::MIN_FRAME_BYTES;

const PREAMBLE: u8 = 0x55;
const START_OF_FRAME: u8 = 0xD5;
const GAP_BYTES: usize = 12;

/// The state of the cable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// 1000 Mbit/s.
    Gigabit,
    /// 100 Mbit/s.
    Fast,
    /// 10 Mbit/s.
    Slow,
    /// No cable. The receive clock does what [`IdleClock`] says.
    Down,
}

/// The receive clock with no cable. The PHYs' datasheets have it run on, at a rate that they do not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdleClock {
    /// As at 10 Mbit/s.
    Mhz2_5,
    /// As at 100 Mbit/s.
    Mhz25,
    /// As at 1000 Mbit/s.
    Mhz125,
    /// It stands still, at whatever level it had.
    Stopped,
}

/// Slightly short, so that the receive clock slides through every phase of the PLL's. At a gigabit
/// the second jack's is not, which makes it 250 ppm slower than the first's.
fn half_period_ps(jack: usize, link: Link, idle_clock: IdleClock) -> Option<u64> {
    match (link, idle_clock) {
        (Link::Gigabit, _) | (Link::Down, IdleClock::Mhz125) => Some([3_999, 4_000][jack]),
        (Link::Fast, _) | (Link::Down, IdleClock::Mhz25) => Some(19_997),
        (Link::Slow, _) | (Link::Down, IdleClock::Mhz2_5) => Some(199_979),
        (Link::Down, IdleClock::Stopped) => None,
    }
}

#[derive(Clone, Copy, Default)]
struct Symbol {
    byte: u8,
    valid: bool,
    error: bool,
}

/// Plays queued frames into the FPGA, back to back at the line rate.
pub(super) struct Sender {
    jack: usize,
    link: Link,
    idle_clock: IdleClock,
    queue: VecDeque<Symbol>,
    current: Symbol,
    on_high_nibble: bool,
    glitches_ps: VecDeque<u64>,
    pub pins: Rgmii,
    pub next_edge_ps: u64,
}

impl Sender {
    pub fn new(jack: usize, idle_clock: IdleClock) -> Self {
        Self {
            jack,
            link: Link::Down,
            idle_clock,
            queue: VecDeque::new(),
            current: Symbol::default(),
            on_high_nibble: true,
            glitches_ps: VecDeque::new(),
            pins: Rgmii::default(),
            next_edge_ps: 0,
        }
    }

    pub fn link(&self) -> Link {
        self.link
    }

    /// Whatever was on its way is lost.
    pub fn set_link(&mut self, link: Link, now_ps: u64) {
        self.link = link;
        self.queue.clear();
        self.current = Symbol::default();
        // A byte starts on a rising edge.
        self.on_high_nibble = true;
        self.schedule(now_ps);
    }

    pub fn set_idle_clock(&mut self, idle_clock: IdleClock, now_ps: u64) {
        self.idle_clock = idle_clock;
        self.schedule(now_ps);
    }

    pub fn glitch(&mut self, phases_ps: &[u64], now_ps: u64) {
        self.glitches_ps.extend(phases_ps);
        self.schedule(now_ps);
    }

    pub fn send(&mut self, transmission: &Transmission) {
        if self.link == Link::Down {
            return;
        }
        let symbol = |byte, error| Symbol {
            byte,
            valid: true,
            error,
        };
        let preamble = std::iter::repeat_n(PREAMBLE, transmission.preamble_bytes);
        self.queue.extend(
            preamble
                .chain([START_OF_FRAME])
                .map(|byte| symbol(byte, false)),
        );
        let frame = transmission.bytes.iter().enumerate();
        self.queue
            .extend(frame.map(|(at, &byte)| symbol(byte, transmission.error_at == Some(at))));
        self.queue.extend([Symbol::default(); GAP_BYTES]);
    }

    pub fn unsent_bytes(&self) -> usize {
        self.queue.len()
    }

    pub fn clock_edge(&mut self) {
        let rising = !self.pins.clock;
        self.pins.clock = rising;
        // Gigabit moves a nibble on each edge, the slower links on each rising edge.
        let next_nibble = match self.link {
            Link::Gigabit => Some(!rising),
            _ => rising.then_some(!self.on_high_nibble),
        };
        if let Some(high) = next_nibble {
            self.on_high_nibble = high;
            if !high {
                self.current = self.queue.pop_front().unwrap_or_default();
            }
        }
        let Symbol { byte, valid, error } = self.current;
        self.pins.nibble = if self.on_high_nibble {
            byte >> 4
        } else {
            byte & 0xF
        };
        self.pins.control = valid ^ (error && !rising);
        self.schedule(self.next_edge_ps);
    }

    fn schedule(&mut self, now_ps: u64) {
        let steady_ps = half_period_ps(self.jack, self.link, self.idle_clock);
        let phase_ps = self.glitches_ps.pop_front().or(steady_ps);
        self.next_edge_ps = phase_ps.map_or(u64::MAX, |phase_ps| now_ps + phase_ps);
    }
}

/// Collects the frames that the FPGA transmits, and judges them as a switch would.
#[derive(Default)]
pub(super) struct Listener {
    nibbles: Vec<u8>,
    flagged: bool,
    idle_nibbles: usize,
    gap_was_short: bool,
    /// The card may take a byte from the gap, as it does behind a frame that it has passed on.
    pub takes_short_gaps: bool,
    /// The link has only just changed, and the FPGA cannot know its speed yet.
    pub is_settling: bool,
    /// The frame began then, so a fault in it is the link's.
    is_excused: bool,
    pub frames: VecDeque<Result<Vec<u8>, String>>,
}

impl Listener {
    pub fn clock_edge(&mut self, link: Link, rising: bool, control: bool, nibble: u8) {
        if link == Link::Down {
            return;
        }
        let in_frame = !self.nibbles.is_empty();
        if !rising {
            self.flagged |= in_frame != control;
            if link != Link::Gigabit {
                return;
            }
        }
        if rising && !control && in_frame {
            let frame = self.judge();
            if frame.is_ok() || !self.is_excused {
                self.frames.push_back(frame);
            }
            self.abandon_frame();
            self.idle_nibbles = 1;
        } else if in_frame || (rising && control) {
            let least_gap = 2 * (GAP_BYTES - usize::from(self.takes_short_gaps));
            self.gap_was_short |= !in_frame && (1..least_gap).contains(&self.idle_nibbles);
            self.is_excused |= self.is_settling;
            self.nibbles.push(nibble);
        } else if self.idle_nibbles > 0 {
            self.idle_nibbles += 1;
        }
    }

    pub fn abandon_frame(&mut self) {
        *self = Self {
            frames: std::mem::take(&mut self.frames),
            takes_short_gaps: self.takes_short_gaps,
            ..Self::default()
        };
    }

    fn judge(&self) -> Result<Vec<u8>, String> {
        let (pairs, odd_nibble) = self.nibbles.as_chunks::<2>();
        let wire: Vec<u8> = pairs.iter().map(|[low, high]| low | high << 4).collect();
        let fault = |what: &str| format!("{what}: {:02x?}", &wire[..wire.len().min(80)]);
        let (frame, fcs) = wire
            .strip_prefix(&[PREAMBLE; 7])
            .and_then(|rest| rest.strip_prefix(&[START_OF_FRAME]))
            .and_then(|rest| rest.split_last_chunk::<4>())
            .ok_or_else(|| fault("a bad preamble"))?;
        let faults = [
            (self.flagged, "a transmit error"),
            (self.gap_was_short, "too short a gap"),
            (!odd_nibble.is_empty(), "half a byte"),
            (frame.len() < MIN_FRAME_BYTES, "a runt"),
            (
                crc32fast::hash(frame) != u32::from_le_bytes(*fcs),
                "a bad FCS",
            ),
        ];
        match faults.iter().find(|(found, _)| *found) {
            Some((_, what)) => Err(fault(what)),
            None => Ok(frame.to_vec()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn looped_back(link: Link, transmission: &Transmission) -> Result<Vec<u8>, String> {
        let (mut sender, mut listener) = (Sender::new(0, IdleClock::Mhz2_5), Listener::default());
        sender.set_link(link, 0);
        sender.send(transmission);
        while sender.unsent_bytes() > 0 {
            sender.clock_edge();
            let Rgmii {
                clock,
                control,
                nibble,
            } = sender.pins;
            listener.clock_edge(link, clock, control, nibble);
        }
        listener.frames.pop_front().expect("one frame")
    }

    #[test]
    fn a_sound_frame_passes_at_every_speed_and_a_damaged_one_does_not() {
        let frame: Vec<u8> = (0..70).collect();
        for link in [Link::Gigabit, Link::Fast, Link::Slow] {
            let sound = Transmission::new(&frame);
            assert_eq!(looped_back(link, &sound), Ok(frame.clone()));
            for (damaged, complaint) in [
                (sound.clone().with_bad_fcs(), "a bad FCS"),
                (sound.clone().with_error_at(20), "a transmit error"),
                (Transmission::unpadded(&frame[..59]), "a runt"),
                (
                    Transmission {
                        preamble_bytes: 6,
                        ..sound
                    },
                    "a bad preamble",
                ),
            ] {
                assert!(
                    looped_back(link, &damaged)
                        .unwrap_err()
                        .starts_with(complaint)
                );
            }
        }
    }
}
