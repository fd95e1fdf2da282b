//! The cards behind the display. Each is polled by a thread of its own, so a silent one delays no other.

use std::{mem, sync::Arc, thread, time::Duration};

use anyhow::{Result, bail, ensure};
use glow75_protocol::settings::{Setting, Settings, table};
use parking_lot::Mutex;

use super::updating::Updating;
use crate::{
    control::{Card, Report},
    pixelpulse::controller::Light,
};

const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// The power curve that gives middle grey the light that CIE 1931 gives it.
const GAMMA_OF_CIE: f64 = 2.4;
/// Pictures follow every setting of a card but these.
const READ_AT_START: [Setting; 3] = [table::IP, table::CANVAS_WIDTH, table::CANVAS_HEIGHT];

/// Settings, and their values as typed.
pub(super) type Changes = Vec<(&'static Setting, String)>;

/// What a card said last.
#[derive(Default)]
pub(super) struct Seen {
    pub report: Option<Report>,
    /// Why it has not answered since.
    pub error: Option<String>,
    pub settings: Option<Settings>,
    pub update: Option<Updating>,
    first_settings: Option<Settings>,
    /// Brightness and gamma that were set while it was away.
    missed: Changes,
}

pub(super) struct Remote {
    pub address: String,
    pub card: Mutex<Card>,
    pub seen: Mutex<Seen>,
}

impl Remote {
    pub fn change(&self, changes: &[(&Setting, String)]) -> Result<Settings> {
        // The card stays locked until the answer is noted, so that no older one replaces it.
        let mut card = self.card.lock();
        let settings = card.set(changes)?;
        self.seen.lock().settings = Some(settings.clone());
        Ok(settings)
    }

    fn poll(&self) {
        let card = self.card.lock();
        let (report, settings) = match card
            .status_and_build()
            .and_then(|report| Ok((report, card.settings()?)))
        {
            Ok(answers) => answers,
            Err(error) => return self.seen.lock().error = Some(format!("{error:#}")),
        };
        let mut seen = self.seen.lock();
        seen.first_settings.get_or_insert_with(|| settings.clone());
        if let Some(before) = seen.report.take() {
            seen.update
                .take_if(|update| update.has_taken_effect(&before, &report));
        }
        (seen.report, seen.settings, seen.error) = (Some(report), Some(settings), None);
        let missed = mem::take(&mut seen.missed);
        drop((seen, card));
        if !missed.is_empty()
            && let Err(error) = self.change(&missed)
        {
            log::warn!("{error:#}");
        }
    }

    fn change_now_or_later(&self, changes: &Changes) -> Result<()> {
        let mut seen = self.seen.lock();
        if seen.error.is_none() {
            drop(seen);
            return self.change(changes).map(drop);
        }
        seen.missed
            .retain(|(missed, _)| changes.iter().all(|(setting, _)| setting != missed));
        seen.missed.extend_from_slice(changes);
        Ok(())
    }
}

pub(super) struct Cards(pub Vec<Arc<Remote>>);

impl Cards {
    /// Returns once each card has had its first chance to answer.
    pub fn watch(cards: impl IntoIterator<Item = (String, Card)>) -> Self {
        let remote = |(address, card)| {
            Arc::new(Remote {
                address,
                card: Mutex::new(card),
                seen: Mutex::default(),
            })
        };
        let cards = Self(cards.into_iter().map(remote).collect());
        cards.all_at_once(Remote::poll);
        for remote in cards.0.iter().map(Arc::downgrade) {
            thread::spawn(move || {
                while remote.upgrade().map(|remote| remote.poll()).is_some() {
                    thread::sleep(POLL_INTERVAL);
                }
            });
        }
        cards
    }

    /// The light of the first card that answers, and the name of its curve.
    pub fn light(&self) -> (Light, Option<String>) {
        let answering = |remote: &Arc<Remote>| {
            let seen = remote.seen.lock();
            seen.settings.clone().filter(|_| seen.error.is_none())
        };
        let Some(settings) = self.0.iter().find_map(answering) else {
            return Default::default();
        };
        let curve = settings.text(&table::CURVE);
        let gamma = match curve.as_str() {
            "cie1931" => Some(GAMMA_OF_CIE),
            "power" => Some(f64::from(settings.number(&table::EXPONENT)) / 100.0),
            "linear" => Some(1.0),
            _ => None,
        };
        let percent = f64::from(settings.number(&table::BRIGHTNESS)) * 100.0 / full_brightness();
        (
            Light {
                brightness_percent: Some(percent.round()),
                gamma,
            },
            Some(curve),
        )
    }

    /// Sets every card. One that is away follows when it is back.
    pub fn set_light(&self, light: Light) -> Result<()> {
        let mut changes = Changes::new();
        if let Some(percent) = light.brightness_percent {
            changes.push((
                &table::BRIGHTNESS,
                format!("{:.0}", (percent * full_brightness() / 100.0).round().abs()),
            ));
        }
        if let Some(gamma) = light.gamma {
            changes.push((&table::CURVE, "power".into()));
            changes.push((&table::EXPONENT, format!("{:.0}", gamma * 100.0)));
        }
        ensure!(
            !self.0.is_empty(),
            "brightness and gamma need a card that is reached by its IP address"
        );
        if let Some(errors) = self
            .0
            .iter()
            .map(|remote| remote.seen.lock().error.clone())
            .collect::<Option<Vec<_>>>()
        {
            bail!("{}", errors[0]);
        }
        self.all_at_once(|remote| remote.change_now_or_later(&changes))
            .into_iter()
            .collect()
    }

    /// A card that has gone away. One that never answered may be of another make, and is no fault.
    pub fn absence(&self) -> Option<String> {
        let has_left = |seen: &Seen| seen.report.is_some() && seen.error.is_some();
        let remote = self.0.iter().find(|remote| has_left(&remote.seen.lock()))?;
        Some(format!("the card at {} does not answer", remote.address))
    }

    /// A change on a card that pictures do not follow.
    pub fn outdated(&self) -> Option<String> {
        self.0.iter().find_map(|remote| {
            let seen = remote.seen.lock();
            let (now, first) = seen.settings.as_ref().zip(seen.first_settings.as_ref())?;
            let changed = READ_AT_START
                .iter()
                .find(|setting| now.number(setting) != first.number(setting))?;
            Some(format!(
                "the card at {} has a new {}\nStart glow75 serve again, for pictures to follow it.",
                remote.address, changed.name
            ))
        })
    }

    fn all_at_once<T: Send>(&self, work: impl Fn(&Remote) -> T + Sync) -> Vec<T> {
        thread::scope(|scope| {
            let threads: Vec<_> = self
                .0
                .iter()
                .map(|remote| scope.spawn(|| work(remote)))
                .collect();
            threads
                .into_iter()
                .map(|thread| thread.join().expect("a request does not panic"))
                .collect()
        })
    }
}

fn full_brightness() -> f64 {
    f64::from(*table::BRIGHTNESS.range().end())
}
