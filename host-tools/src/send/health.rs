//! What the thread that sends to a card and the thread that watches it tell each other.

use std::{
    io,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use glow75_protocol::settings::Settings;
use parking_lot::Mutex;

use super::{
    cabling::Cabling,
    pacing::Station,
    stream::{Format, Stream},
    universes::Patching,
};
use crate::layout::Feed;

/// Sending must work for this long before it counts as mended, so that a weak link is reported once.
const STEADY_TIME: Duration = Duration::from_secs(5);

/// Changes that the packets have yet to follow.
#[derive(Default)]
pub(super) struct News {
    pub settings: Option<Settings>,
    pub mtu: Option<usize>,
}

pub(super) struct Health {
    pub stream: Stream,
    pub news: Mutex<News>,
    stated_mbit: Option<u32>,
    assumed_mbit: u32,
    cabling: Mutex<Cabling>,
    sent_pictures: AtomicU64,
    first_sent_at: OnceLock<Instant>,
    failed_at: Mutex<Option<Instant>>,
}

impl Health {
    /// A speed that the user has stated outranks the assumed one and any that the card reports.
    pub fn new(stream: Stream, stated_mbit: Option<u32>, assumed_mbit: u32) -> Arc<Self> {
        Arc::new(Self {
            stream,
            news: Mutex::default(),
            stated_mbit,
            assumed_mbit,
            cabling: Mutex::default(),
            sent_pictures: AtomicU64::default(),
            first_sent_at: OnceLock::new(),
            failed_at: Mutex::default(),
        })
    }

    pub fn station(&self, feed: Feed) -> Station {
        let format = self.stream.format;
        Station {
            feed,
            stated_mbit: self.stated_mbit,
            assumed_mbit: self.assumed_mbit,
            cabling: *self.cabling.lock(),
            pixels: self.stream.part.size.pixels(),
            floods: matches!(format, Format::Colorlight { .. })
                || format.patching().is_some_and(Patching::is_multicast),
        }
    }

    /// The pictures that have left whole.
    pub fn sent_pictures(&self) -> u64 {
        self.sent_pictures.load(Relaxed)
    }

    pub fn first_sent_at(&self) -> Option<Instant> {
        self.first_sent_at.get().copied()
    }

    /// Whether a picture has lately failed to leave.
    pub fn is_failing(&self) -> bool {
        self.failed_at.lock().is_some()
    }

    pub fn note_cabling(&self, cabling: Cabling) {
        *self.cabling.lock() = cabling;
    }

    /// Takes the outcome of sending a picture, and reports a change.
    pub fn note_sending(&self, outcome: io::Result<()>) {
        let (name, mut failed_at) = (&self.stream.name, self.failed_at.lock());
        self.sent_pictures
            .fetch_add(outcome.is_ok().into(), Relaxed);
        if outcome.is_ok() {
            self.first_sent_at.get_or_init(Instant::now);
        }
        match outcome {
            Err(error) if failed_at.replace(Instant::now()).is_none() => {
                log::warn!("pictures do not get through to {name}: {error}");
            }
            Ok(())
                if failed_at
                    .take_if(|time| time.elapsed() > STEADY_TIME)
                    .is_some() =>
            {
                log::info!("pictures get through to {name} again");
            }
            _ => {}
        }
    }
}
