//! Notices when a card goes away and when it is back, without ever holding up a picture.

use std::{
    io,
    net::Ipv4Addr,
    sync::{
        Arc, Mutex, PoisonError, Weak,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;
use glow75_protocol::control::{Action, Request};

use crate::control::{Channel, Report, new_id};

const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// A card is away after this many polls with no answer.
const MISSES: u32 = 3;
/// Sending must work for this long before it counts as mended, so that a weak link is reported once.
const STEADY_TIME: Duration = Duration::from_secs(5);

/// What the sender and the watcher know of a card.
pub(super) struct Health {
    pub name: String,
    stated_mbit: Option<u32>,
    reported_mbit: AtomicU32,
    failed_at: Mutex<Option<Instant>>,
}

impl Health {
    /// A speed that the user has stated outranks the assumed one and any that the card reports.
    pub fn new(name: String, stated_mbit: Option<u32>, assumed_mbit: u32) -> Arc<Self> {
        Arc::new(Self {
            name,
            stated_mbit,
            reported_mbit: assumed_mbit.into(),
            failed_at: Mutex::default(),
        })
    }

    pub fn link_mbit(&self) -> u32 {
        self.stated_mbit
            .unwrap_or_else(|| self.reported_mbit.load(Relaxed))
    }

    pub fn note_report(&self, report: &Report) {
        if let mbit @ 1.. = report.status.link.mbit() {
            self.reported_mbit.store(mbit, Relaxed);
        }
    }

    /// Takes the outcome of sending a picture, and reports a change.
    pub fn note_sending(&self, outcome: io::Result<()>) {
        let mut failed_at = self
            .failed_at
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        match outcome {
            Err(error) if failed_at.replace(Instant::now()).is_none() => {
                log::warn!("pictures do not get through to {}: {error}", self.name);
            }
            Ok(())
                if failed_at
                    .take_if(|time| time.elapsed() > STEADY_TIME)
                    .is_some() =>
            {
                log::info!("pictures get through to {} again", self.name);
            }
            _ => {}
        }
    }
}

/// Polls the cards' status from a thread, which ends once their senders are gone.
pub(super) fn spawn(cards: Vec<(Ipv4Addr, Weak<Health>)>) -> Result<()> {
    let channel = Channel::unicast()?;
    thread::spawn(move || {
        let mut misses = vec![None; cards.len()];
        while poll(&channel, &cards, &mut misses).is_some() {}
    });
    Ok(())
}

/// A card that has never answered has no count of misses: it may be of another make.
fn poll(
    channel: &Channel,
    cards: &[(Ipv4Addr, Weak<Health>)],
    misses: &mut [Option<u32>],
) -> Option<()> {
    let deadline = Instant::now() + POLL_INTERVAL;
    // A card's number is in the low bits of the id, so that a late answer counts too.
    let round = new_id() << 16;
    for (n, (ip, health)) in (0..).zip(cards) {
        health.upgrade()?;
        // A request that cannot leave is a miss like any other.
        let _ = channel.send_to(&Request::new(round | n, Action::ReadStatus).emit(), *ip);
    }
    misses
        .iter_mut()
        .flatten()
        .for_each(|count| *count = count.saturating_add(1));
    while let Some(reply) = channel.receive(deadline) {
        let Ok(reply) = reply else { continue };
        let n = usize::from(reply.id as u16);
        if let (Some((_, health)), Some(report)) = (cards.get(n), Report::of(reply)) {
            let health = health.upgrade()?;
            health.note_report(&report);
            if misses[n].replace(0) > Some(MISSES) {
                log::info!("{} is back", health.name);
            }
        }
    }
    for ((_, health), _) in cards
        .iter()
        .zip(misses)
        .filter(|(_, count)| **count == Some(MISSES))
    {
        log::warn!(
            "{} does not answer; it is still sent its pictures",
            health.upgrade()?.name
        );
    }
    Some(())
}
