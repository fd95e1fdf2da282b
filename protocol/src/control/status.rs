//! The body of a status reply.
//!
//! The first release's host refuses a whole status for one link, screen or flash code that it does
//! not know. So no card may ever send a new code: new state goes in the spare bytes and flags.

use std::net::Ipv4Addr;

use super::{BadReply, Counter, CounterGroup, array, reply::decode};
use crate::{Profile, settings::printable};

/// Where the fields are, in bytes from the start of the body.
pub mod status_field {
    use std::ops::Range;

    pub const VERSION: Range<usize> = 0..3;
    pub const LINK: usize = 3;
    pub const SCREEN: usize = 4;
    pub const FLASH: usize = 5;
    pub const FLAGS: usize = 6;
    pub const WAITING: usize = 7;
    pub const IP: Range<usize> = 8..12;
    pub const NETMASK: Range<usize> = 12..16;
    pub const UPTIME_MS: Range<usize> = 16..22;
    pub const PICTURES_PER_SECOND: Range<usize> = 22..24;
    pub const REFRESH_HZ: Range<usize> = 24..28;
    pub const CYCLE_HZ: Range<usize> = 28..30;
    /// The most pixels that one port can drive. The first release sends zero.
    pub const PORT_PIXELS: Range<usize> = 30..32;
    /// In 65,535ths of white at full brightness, where [`METERED_FLAG`] is set.
    pub const LOAD: Range<usize> = 32..34;
    /// A bit for each of the SDRAM's data lines that failed the test at power-up.
    pub const FAILING_LINES: Range<usize> = 34..38;
    /// A byte for each jack: the code of its link, and [`ASKED_BY_BIT`]. Older cards send zeros.
    pub const JACKS: Range<usize> = 38..40;
    pub const NAME: Range<usize> = 40..72;
    pub const COUNTERS: usize = 72;

    pub const LOCKED_FLAG: u8 = 1;
    pub const CAPPED_FLAG: u8 = 2;
    pub const LEASED_FLAG: u8 = 4;
    pub const LIMITING_FLAG: u8 = 8;
    pub const METERED_FLAG: u8 = 16;
    pub const UPDATABLE_FLAG: u8 = 32;
    pub const HAS_GOLDEN_FLAG: u8 = 64;
    pub const RUNS_GOLDEN_FLAG: u8 = 128;

    pub const ASKED_BY_BIT: u8 = 4;
}
use status_field as at;

/// The speed of the PHY's receive clock, which follows the link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Link {
    #[default]
    Down,
    Mbit10,
    Mbit100,
    Mbit1000,
}

impl Link {
    const ALL: &[Link] = &[Link::Down, Link::Mbit10, Link::Mbit100, Link::Mbit1000];

    pub const fn mbit(self) -> u32 {
        [0, 10, 100, 1000][self as usize]
    }
}

/// One of the card's two Ethernet sockets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Jack {
    /// Down unless the card has a sign of a link there.
    pub link: Link,
    /// The request for this status came in by it.
    pub asked_by: bool,
}

/// The image that a card falls back to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Golden {
    /// The flash has no JUMP record.
    #[default]
    Missing,
    InReserve,
    /// The primary image had no preamble at power-up.
    Running,
}

/// What the panels show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screen {
    #[default]
    TestScreen,
    Picture,
    Black,
    /// What a host makes of any other code. No card sends it.
    Unknown,
}

impl Screen {
    const ALL: &[Screen] = &[Screen::TestScreen, Screen::Picture, Screen::Black];
}

/// How the last load or save went. After the first three the card runs on its defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flash {
    /// No flash chip answers.
    #[default]
    Silent,
    /// Nothing was ever saved.
    Blank,
    /// There is data, but no record that this gateware can use.
    Damaged,
    Loaded,
    Saving,
    Saved,
    /// The flash did not take the record. The one before it is still there.
    SaveFailed,
    /// What a host makes of any other code. No card sends it.
    Unknown,
}

impl Flash {
    const ALL: &[Flash] = &[
        Flash::Silent,
        Flash::Blank,
        Flash::Damaged,
        Flash::Loaded,
        Flash::Saving,
        Flash::Saved,
        Flash::SaveFailed,
    ];
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The gateware's major, minor and patch numbers.
    pub version: [u8; 3],
    pub name: String,
    /// The address in use, which may come from DHCP.
    pub ip: Ipv4Addr,
    pub netmask: Ipv4Addr,
    /// Of the jack that the request came in by.
    pub link: Link,
    /// The one beside the power terminal first. An older card has only that, and does not say.
    pub jacks: Option<[Jack; 2]>,
    /// `None` if its gateware is too old for updates over Ethernet.
    pub golden: Option<Golden>,
    pub screen: Screen,
    pub flash: Flash,
    /// It has a key.
    pub locked: bool,
    /// Brightness is capped until `panel.confirmed` is set.
    pub capped: bool,
    /// Its address comes from DHCP.
    pub leased: bool,
    /// `power.limit` is dimming the picture.
    pub limiting: bool,
    /// The light of the last cycle, after any limit: 65,535 is white at full brightness on every
    /// port that is on. The first release does not measure it.
    pub load: Option<u16>,
    /// Bit n is set if the SDRAM's line DQn failed the test at power-up. The card then shows no
    /// pictures. It is zero where the SDRAM is sound or unused.
    pub failing_sdram_lines: u32,
    pub uptime_ms: u64,
    /// Counted over the last whole second, as are the two rates below.
    pub pictures_per_second: u16,
    /// Passes of full length over all rows: the mean refresh on white.
    pub refresh_hz: u32,
    pub cycle_hz: u16,
    /// Frames received and still in the queue, so neither used nor dropped yet.
    pub waiting: u8,
    /// The card's capacity as it was sent. [`Status::port_pixels`] knows what zero means.
    pub reported_port_pixels: u16,
    /// In the order of [`Counter::ALL`], all from one instant. An older card has fewer, and a newer
    /// one more.
    pub counters: Vec<u32>,
}

impl Default for Status {
    fn default() -> Self {
        Self::parse(&vec![0; at::COUNTERS + 4 * Counter::ALL.len()])
            .expect("zero is a code of each")
    }
}

impl Status {
    /// The most pixels that one port of the card can drive.
    pub fn port_pixels(&self, profile: Profile) -> u32 {
        match (self.reported_port_pixels, profile) {
            // The first release's figures, which stay when a profile grows.
            (0, Profile::Cube | Profile::Quad) => 4096,
            (0, Profile::Wall) => 2048,
            (reported, _) => reported.into(),
        }
    }

    /// Whether the card's gateware has this counter.
    pub fn has(&self, counter: Counter) -> bool {
        (counter as usize) < self.counters.len()
    }

    /// The counts of a later release's counters, which belong to no known group.
    pub fn unknown_counts(&self) -> &[u32] {
        self.counters.get(Counter::ALL.len()..).unwrap_or_default()
    }

    /// Zero for a counter that the card lacks.
    pub fn count(&self, counter: Counter) -> u32 {
        self.counters.get(counter as usize).copied().unwrap_or(0)
    }

    /// The sum of a group, which wraps as its counters do.
    pub fn total(&self, group: CounterGroup) -> u32 {
        let members = Counter::ALL
            .iter()
            .filter(|counter| counter.group() == group);
        members.fold(0, |sum, &counter| sum.wrapping_add(self.count(counter)))
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self, BadReply> {
        // Version 1 ends with this counter, and later cards have more.
        if bytes.len() < at::COUNTERS + 4 * (Counter::QueueFull as usize + 1) {
            return Err(BadReply::Truncated);
        }
        let number = |field: &[u8]| {
            field
                .iter()
                .fold(0, |high, &low| high << 8 | u64::from(low))
        };
        let jack = |byte: u8| Jack {
            link: Link::ALL[usize::from(byte & 3)],
            asked_by: byte & at::ASKED_BY_BIT != 0,
        };
        let jacks = array(bytes, at::JACKS.start).map(jack);
        let flagged = |flag: u8| bytes[at::FLAGS] & flag != 0;
        let golden = match (flagged(at::RUNS_GOLDEN_FLAG), flagged(at::HAS_GOLDEN_FLAG)) {
            (true, _) => Golden::Running,
            (false, true) => Golden::InReserve,
            (false, false) => Golden::Missing,
        };
        Ok(Self {
            jacks: jacks.iter().any(|jack| jack.asked_by).then_some(jacks),
            golden: flagged(at::UPDATABLE_FLAG).then_some(golden),
            version: array(bytes, at::VERSION.start),
            name: printable(&bytes[at::NAME]),
            ip: array::<4>(bytes, at::IP.start).into(),
            netmask: array::<4>(bytes, at::NETMASK.start).into(),
            // The codes rise with the speed, so any other link is at least the fastest known.
            link: decode(Link::ALL, bytes[at::LINK]).unwrap_or(Link::Mbit1000),
            screen: decode(Screen::ALL, bytes[at::SCREEN]).unwrap_or(Screen::Unknown),
            flash: decode(Flash::ALL, bytes[at::FLASH]).unwrap_or(Flash::Unknown),
            locked: bytes[at::FLAGS] & at::LOCKED_FLAG != 0,
            capped: bytes[at::FLAGS] & at::CAPPED_FLAG != 0,
            leased: bytes[at::FLAGS] & at::LEASED_FLAG != 0,
            limiting: bytes[at::FLAGS] & at::LIMITING_FLAG != 0,
            load: (bytes[at::FLAGS] & at::METERED_FLAG != 0)
                .then(|| number(&bytes[at::LOAD]) as u16),
            failing_sdram_lines: number(&bytes[at::FAILING_LINES]) as u32,
            uptime_ms: number(&bytes[at::UPTIME_MS]),
            pictures_per_second: number(&bytes[at::PICTURES_PER_SECOND]) as u16,
            refresh_hz: number(&bytes[at::REFRESH_HZ]) as u32,
            cycle_hz: number(&bytes[at::CYCLE_HZ]) as u16,
            waiting: bytes[at::WAITING],
            reported_port_pixels: number(&bytes[at::PORT_PIXELS]) as u16,
            counters: bytes[at::COUNTERS..]
                .chunks_exact(4)
                .map(|c| number(c) as u32)
                .collect(),
        })
    }

    pub(super) fn emit(&self) -> Vec<u8> {
        let mut bytes = vec![0; at::COUNTERS];
        bytes[at::VERSION].copy_from_slice(&self.version);
        bytes[at::LINK] = self.link as u8;
        bytes[at::SCREEN] = self.screen as u8;
        bytes[at::FLASH] = self.flash as u8;
        bytes[at::FLAGS] = u8::from(self.locked) * at::LOCKED_FLAG
            + u8::from(self.capped) * at::CAPPED_FLAG
            + u8::from(self.leased) * at::LEASED_FLAG
            + u8::from(self.limiting) * at::LIMITING_FLAG
            + u8::from(self.load.is_some()) * at::METERED_FLAG
            + match self.golden {
                None => 0,
                Some(Golden::Missing) => at::UPDATABLE_FLAG,
                Some(Golden::InReserve) => at::UPDATABLE_FLAG | at::HAS_GOLDEN_FLAG,
                Some(Golden::Running) => {
                    at::UPDATABLE_FLAG | at::HAS_GOLDEN_FLAG | at::RUNS_GOLDEN_FLAG
                }
            };
        for (byte, jack) in bytes[at::JACKS].iter_mut().zip(self.jacks.iter().flatten()) {
            *byte = jack.link as u8 + u8::from(jack.asked_by) * at::ASKED_BY_BIT;
        }
        bytes[at::LOAD].copy_from_slice(&self.load.unwrap_or(0).to_be_bytes());
        bytes[at::WAITING] = self.waiting;
        bytes[at::IP].copy_from_slice(&self.ip.octets());
        bytes[at::NETMASK].copy_from_slice(&self.netmask.octets());
        bytes[at::UPTIME_MS].copy_from_slice(&self.uptime_ms.to_be_bytes()[2..]);
        bytes[at::PICTURES_PER_SECOND].copy_from_slice(&self.pictures_per_second.to_be_bytes());
        bytes[at::REFRESH_HZ].copy_from_slice(&self.refresh_hz.to_be_bytes());
        bytes[at::CYCLE_HZ].copy_from_slice(&self.cycle_hz.to_be_bytes());
        bytes[at::FAILING_LINES].copy_from_slice(&self.failing_sdram_lines.to_be_bytes());
        bytes[at::PORT_PIXELS].copy_from_slice(&self.reported_port_pixels.to_be_bytes());
        for (place, byte) in bytes[at::NAME].iter_mut().zip(self.name.bytes()) {
            *place = byte;
        }
        bytes.extend(self.counters.iter().flat_map(|count| count.to_be_bytes()));
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_status_has_these_bytes() {
        let mut bytes = b"\0\x01\x02\x03\x01\x05\x05\x02\x0A\0\0\x07\xFF\xFF\0\0\
            \0\x01\0\0\0\x02\0\x3C\0\0\x0C\xC4\0\x69\0\0\0\0\0\0\0\0\0\0hall"
            .to_vec();
        bytes.resize(72 + 96, 0);
        (bytes[75], bytes[83], bytes[95], bytes[167]) = (9, 3, 2, 2);
        let status = Status::parse(&bytes).unwrap();
        assert_eq!((status.version, status.name.as_str()), ([0, 1, 2], "hall"));
        assert_eq!((status.link.mbit(), status.screen), (1000, Screen::Picture));
        assert_eq!(
            (status.flash, status.ip),
            (Flash::Saved, Ipv4Addr::new(10, 0, 0, 7))
        );
        assert_eq!(
            (status.locked, status.capped, status.leased),
            (true, false, true)
        );
        assert_eq!(
            (status.uptime_ms, status.pictures_per_second),
            (0x1_0000_0002, 60)
        );
        assert_eq!(
            (status.refresh_hz, status.cycle_hz, status.waiting),
            (3268, 105, 2)
        );
        assert_eq!(
            (status.count(Counter::Received), status.count(Counter::Ddp)),
            (9, 2)
        );
        assert_eq!(
            (
                status.total(CounterGroup::Used),
                status.total(CounterGroup::Dropped)
            ),
            (5, 2)
        );
        assert_eq!(status.emit(), bytes);
    }

    #[test]
    fn the_capacity_is_in_bytes_30_and_31_and_zero_means_the_first_releases() {
        let mut bytes = [0; 72 + 96];
        let capacities = |bytes: &[u8]| {
            let status = Status::parse(bytes).unwrap();
            assert_eq!(status.emit(), bytes);
            Profile::ALL.map(|profile| status.port_pixels(profile))
        };
        assert_eq!(capacities(&bytes), [4096, 2048, 4096]);
        (bytes[30], bytes[31]) = (0x80, 0x01);
        assert_eq!(capacities(&bytes), [32769; 3]);
    }

    #[test]
    fn the_load_is_in_bytes_32_and_33_of_a_card_that_measures_it() {
        let mut bytes = [0; 72 + 96];
        assert_eq!(Status::parse(&bytes).unwrap().load, None);
        (bytes[6], bytes[32], bytes[33]) = (0x18, 0x3F, 0xF0);
        let status = Status::parse(&bytes).unwrap();
        assert_eq!((status.load, status.limiting), (Some(16_368), true));
        assert_eq!(status.emit(), bytes);
    }

    #[test]
    fn the_jacks_are_in_bytes_38_and_39_and_the_golden_image_in_the_top_flags() {
        let mut bytes = [0; 72 + 96];
        let older = Status::parse(&bytes).unwrap();
        assert_eq!((older.jacks, older.golden), (None, None));
        (bytes[38], bytes[39]) = (2, 7);
        for (flags, golden) in [
            (0x20, Golden::Missing),
            (0x60, Golden::InReserve),
            (0xE0, Golden::Running),
        ] {
            bytes[6] = flags;
            let status = Status::parse(&bytes).unwrap();
            let jacks = status.jacks.unwrap().map(|jack| (jack.link, jack.asked_by));
            assert_eq!(jacks, [(Link::Mbit100, false), (Link::Mbit1000, true)]);
            assert_eq!((status.golden, status.emit()), (Some(golden), bytes.into()));
        }
    }

    #[test]
    fn unknown_codes_flags_and_counters_spoil_nothing_else() {
        let mut bytes = Status::default().emit();
        bytes[3..7].copy_from_slice(&[9, 3, 7, 0xF1]);
        bytes.extend([0, 0, 1, 2]);
        let status = Status::parse(&bytes).unwrap();
        assert_eq!(
            (status.link, status.screen, status.flash, status.locked),
            (Link::Mbit1000, Screen::Unknown, Flash::Unknown, true)
        );
        assert_eq!(status.unknown_counts(), [258]);
    }

    #[test]
    fn a_card_of_the_first_release_has_24_counters() {
        let status = Status::parse(&[0; 72 + 96]).unwrap();
        let present = Counter::ALL.iter().filter(|&&counter| status.has(counter));
        assert_eq!(present.count(), 24);
        assert!(status.unknown_counts().is_empty());
    }

    #[test]
    fn a_card_has_only_the_codes_that_the_first_releases_host_knows() {
        let counts = [Link::ALL.len(), Screen::ALL.len(), Flash::ALL.len()];
        assert_eq!(counts, [4, 3, 7]);
    }
}
