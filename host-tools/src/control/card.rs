//! One card, over the control protocol.

use std::{
    fmt,
    net::Ipv4Addr,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Error, Result, anyhow, bail};
use glow75_protocol::{
    control::{Action, Body, Flash, Key, Outcome, Refusal, Reply, Request},
    settings::{Rule, Setting, Settings, table},
};

use super::{Channel, Reach, Report, new_id, settings, write};
use crate::Mac;

/// How long a request is repeated before the card counts as silent.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(2);
const TRIES: u32 = 10;
const TRIES_BY_BROADCAST_ALONE: u32 = 2;
/// A save takes up to this many timeouts: a worn flash needs most of a second.
const SAVE_TIMEOUTS: u32 = 5;
const UPDATE_HOST: &str = "Update glow75.";

/// A card's settings and status. Every request is repeated until it is answered.
pub struct Card {
    channel: Channel,
    reach: Reach,
    mac: Option<Mac>,
    key: Key,
    timeout: Duration,
}

impl Card {
    /// Nothing is sent yet.
    pub fn at(ip: Ipv4Addr) -> Result<Self> {
        Self::new(Reach::Address(ip), None)
    }

    /// The one card with this MAC address among those in reach, whatever its IP address.
    pub fn with_mac(mac: Mac, reach: Reach) -> Result<Self> {
        Self::new(reach, Some(mac))
    }

    fn new(reach: Reach, mac: Option<Mac>) -> Result<Self> {
        let channel = Channel::open(&reach)?;
        Ok(Self {
            channel,
            reach,
            mac,
            key: Key::default(),
            timeout: DEFAULT_TIMEOUT,
        })
    }

    /// The key for a locked card.
    pub fn key(self, key: Key) -> Self {
        Self { key, ..self }
    }

    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Its address, unless it is reached by broadcast, and the time that it has to answer.
    pub(crate) fn address(&self) -> Option<(Ipv4Addr, Duration)> {
        match self.reach {
            Reach::Address(ip) => Some((ip, self.timeout)),
            _ => None,
        }
    }

    pub fn status(&self) -> Result<Report> {
        Report::of(self.ask(Action::ReadStatus)?).context("the card's reply has no status")
    }

    /// As [`Self::status`], with [`Report::build`] at the price of a second request.
    pub fn status_and_build(&self) -> Result<Report> {
        let mut report = self.status()?;
        if report.status.golden.is_some()
            && let Body::Update(update) = self.ask(Action::ReadBuild)?.body
        {
            report.build = Some(update.build);
        }
        Ok(report)
    }

    pub fn settings(&self) -> Result<Settings> {
        settings_of(self.ask(Action::ReadSettings)?)
    }

    /// Changes settings, given with their values as typed, all together or not at all.
    ///
    /// Returns the settings now in force. Later requests follow a new address and carry a new key.
    pub fn set(&mut self, values: &[(&Setting, impl AsRef<str>)]) -> Result<Settings> {
        let old = self.settings()?;
        let written: Vec<_> = values.iter().map(|(setting, _)| *setting).collect();
        old.require(&written)?;
        let mut new = old.clone();
        for (setting, value) in values {
            new.set(setting, value.as_ref())?;
        }
        self.check(&new, &written)?;
        let write = write::fit(&old, &new, &written, self.channel.mtu(&self.reach))?;
        let in_force = settings_of(self.change(write, &old, &new)?)?;
        if let Some((_, key)) = values.iter().rfind(|(setting, _)| **setting == table::KEY) {
            self.key = key.as_ref().parse()?;
        }
        Ok(in_force)
    }

    /// Fails, in more words than the card would use, if it cannot take these values of `written`.
    pub(crate) fn check(&self, new: &Settings, written: &[&Setting]) -> Result<()> {
        new.require(written)?;
        settings::require_gateware(new, written)?;
        let resizes = |setting: &&Setting| Rule::PixelsFitPort.concerns(setting);
        let report = written.iter().any(resizes).then(|| self.status());
        let port_pixels = report.transpose()?.map(|report| report.port_pixels());
        Ok(new.check_write(written, port_pixels)?)
    }

    /// Stores the settings in the card's flash, and waits until the card has checked them there.
    pub fn save(&self) -> Result<()> {
        self.ask(Action::Save)?;
        let deadline = Instant::now() + self.timeout * SAVE_TIMEOUTS;
        loop {
            match self.status()?.status.flash {
                Flash::Saved => return Ok(()),
                Flash::Saving if Instant::now() < deadline => thread::sleep(self.timeout / 40),
                Flash::Saving => {
                    bail!("{self} has not finished saving\n`glow75 status` shows how it ends.")
                }
                Flash::Unknown => bail!(
                    "{self} tells how its save went in a code that is newer than this program\n{UPDATE_HOST}"
                ),
                _ => bail!(
                    "the flash of {self} did not take the settings\n\
                     They hold until the power goes. What was saved before is still there."
                ),
            }
        }
    }

    /// Flashes the card's test screen for some seconds.
    pub fn identify(&self) -> Result<()> {
        self.ask(Action::Identify).map(drop)
    }

    /// Lets the present picture outlast the card's idle time.
    pub fn keep(&self) -> Result<()> {
        self.ask(Action::Keep).map(drop)
    }

    /// Starts the card as at power-up, with its saved settings.
    pub fn restart(&self) -> Result<()> {
        self.ask(Action::Restart).map(drop)
    }

    /// Gives every setting its default, address and key included. The flash is left as it is.
    pub fn restore_defaults(&mut self) -> Result<Settings> {
        let old = self.settings()?;
        let mut words = Settings::defaults(old.profile()).words().to_vec();
        words.truncate(old.words().len());
        let defaults = Settings::from_words(old.profile(), &words);
        self.change(Action::RestoreDefaults, &old, &defaults)?;
        self.key = Key::default();
        Ok(defaults)
    }

    pub fn clear_counters(&self) -> Result<()> {
        self.ask(Action::ClearCounters).map(drop)
    }

    /// Asks for a change from `old` to `new`, and follows the card if that moves it.
    fn change(&mut self, action: Action, old: &Settings, new: &Settings) -> Result<Reply> {
        let [old_ip, new_ip] =
            [old, new].map(|settings| Ipv4Addr::from_bits(settings.number(&table::IP)));
        if self.reach != Reach::Address(old_ip) || new_ip == old_ip {
            return self.ask(action);
        }
        // Another card may have the new address, and must not take the change or what follows it.
        self.mac = Some(self.status()?.mac);
        let reply = self.ask_moving(action, Some(new_ip))?;
        self.reach = Reach::Address(new_ip);
        Ok(reply)
    }

    fn ask(&self, action: Action) -> Result<Reply> {
        self.ask_moving(action, None)
    }

    fn ask_moving(&self, action: Action, new_ip: Option<Ipv4Addr>) -> Result<Reply> {
        let reply = self.exchange(self.mac, action, new_ip, Some(Outcome::Busy))?;
        reply.result.map_err(|refusal| self.refused(refusal))?;
        Ok(reply)
    }

    /// Whatever its outcome. With `mac`, only that card acts.
    pub(crate) fn first_reply(&self, mac: Option<Mac>, action: Action) -> Result<Reply> {
        self.exchange(mac.or(self.mac), action, None, None)
    }

    /// Repeats a request until a reply comes that is not the `passing` refusal.
    fn exchange(
        &self,
        mac: Option<Mac>,
        action: Action,
        new_ip: Option<Ipv4Addr>,
        passing: Option<Outcome>,
    ) -> Result<Reply> {
        let mut request = Request::new(new_id(), action);
        request.key = self.key;
        request.card = mac.map(|mac| mac.0);
        let packet = request.emit();
        let mut trouble = None;
        for attempt in 0..TRIES {
            let sent = match new_ip {
                // The reply may be all that was lost.
                Some(ip) if attempt % 2 == 1 => self.channel.send_to(&packet, ip),
                _ => self.channel.send(&packet, &self.reach),
            };
            if attempt >= TRIES_BY_BROADCAST_ALONE {
                self.channel.send_to_default(&request, &self.reach);
            }
            if let Err(error) = sent {
                trouble = Some(Error::from(error).context(format!("cannot reach {self}")));
            }
            let deadline = Instant::now() + self.timeout / TRIES;
            while let Some(reply) = self.channel.receive(deadline) {
                match reply {
                    Err(error) => {
                        trouble =
                            Some(Error::from(error).context(format!("cannot understand {self}")))
                    }
                    Ok(reply) if reply.id != request.id => {}
                    Ok(reply) => match reply.result {
                        Err(refusal) if Some(refusal.outcome) == passing => {
                            trouble = Some(self.refused(refusal))
                        }
                        _ => return Ok(reply),
                    },
                }
            }
        }
        Err(trouble.unwrap_or_else(|| self.silent()))
    }

    fn refused(&self, refusal: Refusal) -> Error {
        let advice = match refusal.outcome {
            Outcome::Locked => {
                "Give its key in GLOW75_KEY. Holding its button for 5 s restores the defaults."
            }
            Outcome::NotUnderstood | Outcome::OutOfRange => {
                "Its gateware is older than this program. Update the gateware."
            }
            Outcome::Conflict if usize::from(refusal.detail) >= Rule::ALL.len() => UPDATE_HOST,
            Outcome::Unknown => UPDATE_HOST,
            _ => return anyhow!("{self} refuses: {refusal}"),
        };
        anyhow!("{self} refuses: {refusal}\n{advice}")
    }

    fn silent(&self) -> Error {
        let obstacle = match self.reach {
            Reach::Address(_) => "this host has an address in its subnet",
            _ => "no firewall hides the replies, which come from UDP port 5568",
        };
        anyhow!(
            "no reply from {self} within {:?}\n\
             Check its power and its link light, and that {obstacle}.\n\
             `glow75 discover` lists the cards in reach.",
            self.timeout
        )
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.reach, self.mac) {
            (Reach::Address(ip), _) => write!(f, "the card at {ip}"),
            (_, Some(mac)) => write!(f, "the card {mac}"),
            (_, None) => f.write_str("the card"),
        }
    }
}

fn settings_of(reply: Reply) -> Result<Settings> {
    match reply.body {
        Body::Settings(settings) => Ok(settings),
        _ => bail!("the card's reply has no settings"),
    }
}
