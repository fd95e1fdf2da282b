//! Sends one card's packets in bursts that its link can take.

use std::{
    io, mem,
    sync::Arc,
    time::{Duration, Instant},
};

use glow75_protocol::settings::Settings;

use super::{
    backlog::Backlog,
    health::{Health, News},
    link::{self, Burst, Link, PACKET_OVERHEAD_BYTES},
    pacing::{Load, Pacer, Station},
    packets::Packets,
    stream::Format,
};
use crate::{Picture, layout::Span, network::route::CARD_MTU};

const MAX_BURST_PACKETS: usize = 64;
/// A queue that did not drain is not waited for again within this time, for the other cards' sake.
const STUCK_TIME: Duration = Duration::from_secs(5);

/// What the cards of a wall share while a picture goes out.
pub(super) struct Shared {
    /// Only room to work in.
    burst: Burst,
    pub backlog: Backlog,
    pub pacer: Pacer,
}

impl Shared {
    pub fn new(stations: Vec<Station>) -> Self {
        Self {
            burst: Burst::default(),
            backlog: Backlog::default(),
            pacer: Pacer::new(stations, Instant::now()),
        }
    }
}

pub(super) struct Output {
    /// The card's place in the layout.
    number: usize,
    packets: Box<dyn Packets>,
    link: Box<dyn Link>,
    pub health: Arc<Health>,
    /// What the packets are made for.
    settings: Option<Settings>,
    mtu: usize,
    first_port: u16,
    next_packet: usize,
    /// The rounds of all packets that have gone before this one.
    round: u64,
    /// The rounds that it would take to end the stream.
    endings_left: usize,
    /// What this round has taken on the wire so far, and what the latest whole picture took.
    round_bytes: usize,
    picture_bytes: usize,
    /// When a queue was last waited for in vain.
    stuck_at: Option<Instant>,
    /// Part of this picture did not leave, so it must not be shown.
    failure: Option<io::Error>,
}

impl Output {
    pub fn new(number: usize, link: Box<dyn Link>, health: Arc<Health>) -> Self {
        Self {
            number,
            packets: health.stream.packets(None, CARD_MTU),
            link,
            settings: None,
            mtu: CARD_MTU,
            first_port: health.stream.first_port(None),
            health,
            next_packet: 0,
            round: 0,
            endings_left: 0,
            round_bytes: 0,
            picture_bytes: 0,
            stuck_at: None,
            failure: None,
        }
    }

    /// Between two pictures, takes up new settings and a new MTU. Tells whether there were any.
    pub fn follow_news(&mut self) -> bool {
        let news = mem::take(&mut *self.health.news.lock());
        self.follow(news)
    }

    fn follow(&mut self, News { settings, mtu }: News) -> bool {
        let mtu = mtu.filter(|&mtu| mtu != self.mtu);
        if settings.is_none() && mtu.is_none() {
            return false;
        }
        self.settings = settings.or(self.settings.take());
        self.mtu = mtu.unwrap_or(self.mtu);
        let (stream, settings) = (&self.health.stream, self.settings.as_ref());
        self.packets = stream.packets(settings, self.mtu);
        self.packets.begin_round(self.round, false);
        self.first_port = stream.first_port(settings);
        self.link.follow_mtu(self.mtu);
        true
    }

    /// Its universes, if its protocol has any.
    pub fn span(&self) -> Option<Span> {
        self.health.stream.span(self.settings.as_ref())
    }

    /// Fails if no picture can go out as things are.
    pub fn check(&self) -> io::Result<()> {
        self.packets.check()
    }

    /// What has yet to leave this host, unless the card is one that packets wait for in vain.
    pub fn queued_bytes(&self) -> Option<usize> {
        (!self.health.is_failing()).then(|| self.link.queued_bytes())
    }

    pub fn load(&self) -> Load<'_> {
        Load {
            name: &self.health.stream.name,
            wire_bytes: self.picture_bytes,
            pause: self.packets.pause(),
            is_indivisible: self.health.stream.format == Format::Raster,
        }
    }

    /// When more pixels may go, if the picture has more.
    pub fn pixels_due(&self, pacer: &Pacer) -> Option<Instant> {
        (self.failure.is_none() && self.next_packet < self.packets.pixel_packets())
            .then(|| pacer.pixels_due(self.number))
    }

    /// When the card is ready for the show, if it is to get one.
    pub fn show_due(&self, pacer: &Pacer) -> Option<Instant> {
        (self.failure.is_none() && self.packets.show_packets() > 0)
            .then(|| pacer.drained_at(self.number) + self.packets.pause())
    }

    /// Sends one burst of pixels.
    pub fn send_pixels(&mut self, picture: &Picture, shared: &mut Shared) {
        self.send_burst(self.packets.pixel_packets(), picture, shared);
    }

    /// Ends the picture, and tells whether all of it has left.
    pub fn show(&mut self, picture: &Picture, shared: &mut Shared) -> io::Result<()> {
        while self.failure.is_none() && self.next_packet < self.all_packets() {
            if let Some(turn) = shared.pacer.turn_to_show(self.number) {
                shared.backlog.pace_until(turn);
            }
            self.send_burst(self.all_packets(), picture, shared);
        }
        if self.failure.is_none() {
            self.picture_bytes = self.round_bytes;
        }
        self.endings_left = self.packets.ending_rounds();
        self.end_round()
    }

    /// Whether the card has yet to be told that no more pictures come.
    pub fn needs_ending(&self) -> bool {
        self.endings_left > 0
    }

    /// The pixel packets of this round end the stream, and carry no picture.
    pub fn begin_ending(&mut self) {
        self.packets.begin_round(self.round, true);
    }

    pub fn finish_ending(&mut self) {
        // A card that is out of reach notices the end by itself.
        self.endings_left = self.end_round().map_or(0, |()| self.endings_left - 1);
    }

    fn end_round(&mut self) -> io::Result<()> {
        (self.round, self.next_packet, self.round_bytes) = (self.round + 1, 0, 0);
        self.packets.begin_round(self.round, false);
        self.failure.take().map(link::explain).map_or(Ok(()), Err)
    }

    fn all_packets(&self) -> usize {
        self.packets.pixel_packets() + self.packets.show_packets()
    }

    fn send_burst(&mut self, end: usize, picture: &Picture, shared: &mut Shared) {
        if let Err(obstacle) = self.check() {
            self.failure = Some(obstacle);
            return;
        }
        let Shared {
            burst,
            backlog,
            pacer,
        } = shared;
        let first_packet = self.next_packet;
        let may_wait = self.stuck_at.is_none_or(|time| time.elapsed() > STUCK_TIME);
        let mut wait = backlog.wait_for_room(may_wait);
        let (started, outcome) = loop {
            let most_bytes = match wait.is_crowded() {
                true => 0,
                false => pacer.burst_bytes(self.number),
            };
            self.next_packet = first_packet;
            self.fill(end, most_bytes, picture, burst);
            match (Instant::now(), self.link.send(burst)) {
                (_, Err(error)) if wait.outlasts(&error, self.link.sends_bursts_whole()) => {}
                attempt => break attempt,
            }
        };
        if may_wait && outcome.as_ref().is_err_and(link::is_full) {
            self.stuck_at = Some(Instant::now());
        }
        pacer.note_burst(self.number, burst.wire_bytes(), started..Instant::now());
        self.round_bytes += burst.wire_bytes();
        self.failure = outcome.err().and_then(|error| self.start_over(error).err());
    }

    /// Begins the picture anew in shorter packets, if `error` comes of an MTU that has shrunk.
    fn start_over(&mut self, error: io::Error) -> io::Result<()> {
        let route = link::is_too_long(&error).then(|| self.health.stream.place.route());
        let mtu = route.and_then(Result::ok).map(|route| route.mtu);
        if mtu.is_none_or(|mtu| mtu >= self.mtu) {
            return Err(error);
        }
        self.follow(News {
            settings: None,
            mtu,
        });
        (self.next_packet, self.round_bytes) = (0, 0);
        Ok(())
    }

    fn fill(&mut self, end: usize, most_bytes: usize, picture: &Picture, burst: &mut Burst) {
        burst.bytes.clear();
        let port_offset = self.packets.port_offset(self.next_packet);
        burst.port = self.first_port.wrapping_add(port_offset);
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

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use super::{super::stream::tests::stream, *};
    use crate::{Size, layout::Feed};

    /// Notes the number of packets in each burst, and fails once nobody listens.
    struct Counting(Sender<usize>);

    impl Link for Counting {
        fn send(&mut self, burst: &Burst) -> io::Result<()> {
            self.0.send(burst.packets().len()).map_err(io::Error::other)
        }
    }

    const CUBE: Size = Size::new(384, 64);

    fn output(size: Size, link_mbit: u32, link: Counting) -> (Output, Shared) {
        let stream = stream(Format::Ddp { pushes_apart: true }, size);
        let health = Health::new(stream, Some(link_mbit), link_mbit);
        let shared = Shared::new(vec![health.station(Feed::Unstated)]);
        (Output::new(0, Box::new(link), health), shared)
    }

    #[test]
    fn a_slow_card_gets_small_bursts_and_the_time_to_take_them_in() {
        for (link_mbit, expected, least_us) in
            [(100, vec![27, 25, 1], 6214), (1000, vec![42, 10, 1], 0)]
        {
            let (sender, bursts) = channel();
            let (start, picture) = (Instant::now(), Picture::black(CUBE));
            let (mut output, mut shared) = output(CUBE, link_mbit, Counting(sender));
            while output.pixels_due(&shared.pacer).is_some() {
                output.send_pixels(&picture, &mut shared);
            }
            assert!(
                output.show_due(&shared.pacer).unwrap() - start >= Duration::from_micros(least_us)
            );
            output.show(&picture, &mut shared).unwrap();
            assert_eq!(bursts.try_iter().collect::<Vec<_>>(), expected);
            assert_eq!(output.load().wire_bytes, 77_756);
        }
    }

    #[test]
    fn a_gigabit_card_gets_the_time_to_take_a_large_picture_in() {
        let (size, (sender, bursts)) = (Size::new(512, 512), channel());
        let (start, picture) = (Instant::now(), Picture::black(size));
        let (mut output, mut shared) = output(size, 1000, Counting(sender));
        while output.pixels_due(&shared.pacer).is_some() {
            output.send_pixels(&picture, &mut shared);
        }
        assert_eq!(bursts.try_iter().sum::<usize>(), 547);
        assert!(output.show_due(&shared.pacer).unwrap() - start >= Duration::from_micros(6624));
    }

    #[test]
    fn a_picture_that_did_not_leave_whole_is_not_shown_and_the_next_starts_afresh() {
        let (mut output, mut shared) = output(CUBE, 100, Counting(channel().0));
        output.send_pixels(&Picture::black(CUBE), &mut shared);
        assert_eq!(
            (
                output.pixels_due(&shared.pacer),
                output.show_due(&shared.pacer)
            ),
            (None, None)
        );
        assert!(output.show(&Picture::black(CUBE), &mut shared).is_err());
        assert!(output.pixels_due(&shared.pacer).is_some());
    }
}
