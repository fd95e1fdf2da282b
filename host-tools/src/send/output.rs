//! Sends one card's packets in bursts that its link can take.

use std::{
    io,
    sync::Arc,
    time::{Duration, Instant},
};

use super::{packets::Packets, watch::Health};
use crate::Picture;

/// What a small switch can be trusted to queue for one slow port.
const SLOW_BURST_BYTES: usize = 40 << 10;
/// What one system call can carry.
const FAST_BURST_BYTES: usize = 65_000;
const MAX_BURST_PACKETS: usize = 64;
/// Ethernet, IP and UDP headers, checksum, preamble and gap.
const PACKET_OVERHEAD_BYTES: usize = 66;
const MAX_PAYLOAD_BYTES: usize = 1472;

/// Packets end to end, all of `packet_bytes` but the last, which may be shorter.
#[derive(Default)]
pub(super) struct Burst {
    pub bytes: Vec<u8>,
    pub packet_bytes: usize,
    pub port_offset: u16,
}

/// The way to one card.
pub(super) trait Link: Send {
    fn send(&mut self, burst: &Burst) -> io::Result<()>;
}

pub(super) struct Output {
    packets: Box<dyn Packets>,
    link: Box<dyn Link>,
    pub health: Arc<Health>,
    next_packet: usize,
    /// When all that was sent has crossed the card's link.
    drained_at: Instant,
    /// Part of this picture did not leave, so it must not be shown.
    failure: Option<io::Error>,
}

impl Output {
    pub fn new(packets: Box<dyn Packets>, link: Box<dyn Link>, health: Arc<Health>) -> Self {
        Self {
            packets,
            link,
            health,
            next_packet: 0,
            drained_at: Instant::now(),
            failure: None,
        }
    }

    /// When more pixels may go, if the picture has more.
    pub fn pixels_due(&self) -> Option<Instant> {
        (self.failure.is_none() && self.next_packet < self.packets.pixel_packets())
            .then_some(self.drained_at)
    }

    /// When the card is ready for the show, if it is to get one.
    pub fn show_due(&self) -> Option<Instant> {
        (self.failure.is_none() && self.packets.show_packets() > 0)
            .then(|| self.drained_at + self.packets.pause())
    }

    /// Sends one burst of pixels. `burst` is only room to work in.
    pub fn send_pixels(&mut self, picture: &Picture, burst: &mut Burst) {
        self.send_burst(self.packets.pixel_packets(), picture, burst);
    }

    /// Ends the picture, and tells whether all of it has left.
    pub fn show(&mut self, picture: &Picture, burst: &mut Burst) -> io::Result<()> {
        let end = self.packets.pixel_packets() + self.packets.show_packets();
        while self.failure.is_none() && self.next_packet < end {
            self.send_burst(end, picture, burst);
        }
        self.next_packet = 0;
        self.failure.take().map_or(Ok(()), Err)
    }

    fn send_burst(&mut self, end: usize, picture: &Picture, burst: &mut Burst) {
        let link_mbit = self.health.link_mbit();
        let is_slow = link_mbit < 1000;
        self.fill(
            end,
            if is_slow {
                SLOW_BURST_BYTES
            } else {
                FAST_BURST_BYTES
            },
            picture,
            burst,
        );
        let started = Instant::now();
        self.failure = self.link.send(burst).err();
        // A gigabit card is as fast as the host's own port, which does the pacing.
        let busy = if is_slow {
            burst.time_on_wire(link_mbit)
        } else {
            Duration::ZERO
        };
        self.drained_at = (self.drained_at.max(started) + busy).max(Instant::now());
    }

    fn fill(&mut self, end: usize, most_bytes: usize, picture: &Picture, burst: &mut Burst) {
        burst.bytes.clear();
        burst.port_offset = self.packets.port_offset(self.next_packet);
        for count in 1..=MAX_BURST_PACKETS {
            self.packets
                .write(self.next_packet, picture, &mut burst.bytes);
            self.next_packet += 1;
            if count == 1 {
                burst.packet_bytes = burst.bytes.len();
            }
            let goes_on = self.next_packet < end
                && self.packets.joins(self.next_packet)
                && burst.bytes.len() == count * burst.packet_bytes
                && (count + 1) * (burst.packet_bytes + PACKET_OVERHEAD_BYTES) <= most_bytes;
            if !goes_on {
                break;
            }
        }
    }
}

impl Burst {
    pub fn packets(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.bytes.chunks(self.packet_bytes)
    }

    fn time_on_wire(&self, link_mbit: u32) -> Duration {
        let frames = self
            .packets()
            .len()
            .max(self.bytes.len().div_ceil(MAX_PAYLOAD_BYTES));
        let bits = 8 * (self.bytes.len() + frames * PACKET_OVERHEAD_BYTES) as u64;
        Duration::from_nanos(1000 * bits / u64::from(link_mbit))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use super::{super::packets::Ddp, *};
    use crate::{Rect, Size};

    /// Notes the number of packets in each burst, and fails once nobody listens.
    struct Counting(Sender<usize>);

    impl Link for Counting {
        fn send(&mut self, burst: &Burst) -> io::Result<()> {
            self.0.send(burst.packets().len()).map_err(io::Error::other)
        }
    }

    const CUBE: Size = Size::new(384, 64);

    fn output(link_mbit: u32, link: Counting) -> Output {
        let ddp = Ddp {
            part: Rect::new(0, 0, CUBE),
            base: 0,
            pushes_apart: true,
            sequence: 0,
        };
        Output::new(
            Box::new(ddp),
            Box::new(link),
            Health::new(String::new(), Some(link_mbit), link_mbit),
        )
    }

    #[test]
    fn a_slow_card_gets_small_bursts_and_the_time_to_take_them_in() {
        for (link_mbit, expected, least_us) in
            [(100, vec![27, 25, 1], 6214), (1000, vec![42, 10, 1], 0)]
        {
            let (sender, bursts) = channel();
            let (start, picture) = (Instant::now(), Picture::black(CUBE));
            let mut output = output(link_mbit, Counting(sender));
            while output.pixels_due().is_some() {
                output.send_pixels(&picture, &mut Burst::default());
            }
            assert!(output.show_due().unwrap() - start >= Duration::from_micros(least_us));
            output.show(&picture, &mut Burst::default()).unwrap();
            assert_eq!(bursts.try_iter().collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn a_picture_that_did_not_leave_whole_is_not_shown_and_the_next_starts_afresh() {
        let mut output = output(100, Counting(channel().0));
        output.send_pixels(&Picture::black(CUBE), &mut Burst::default());
        assert_eq!((output.pixels_due(), output.show_due()), (None, None));
        assert!(
            output
                .show(&Picture::black(CUBE), &mut Burst::default())
                .is_err()
        );
        assert!(output.pixels_due().is_some());
    }
}
