//! Keeps what one card has said, passes its changes on to the sender, and warns of what is amiss.

use std::{sync::Arc, time::Instant};

use glow75_protocol::{
    control::{Body, Status},
    settings::Settings,
};

use super::{
    cabling::Survey,
    colours::Colours,
    dimming::Dimming,
    faults::{self, Effect, Fault},
    health::Health,
    inquiry::Heard,
    losses::{self, Losses, Sent},
    merging::Merging,
    step::Audience,
    stream::Place,
};
use crate::{control::power, network::route::Route};

/// A card is away after this many polls with no answer.
const MISSES: u32 = 3;

/// What is known of a card before the watch begins.
pub(super) enum Acquaintance {
    /// It may be absent, or of another make.
    None,
    /// It has told its settings.
    Settings(Settings),
    /// It takes no control requests.
    OtherMake,
}

pub(super) struct Observer {
    pub health: Arc<Health>,
    pub is_asked: bool,
    /// The sender has dimmed the card itself, and needs no warning of that.
    pub is_dim_on_purpose: bool,
    route: Option<Route>,
    /// Of the cards on an interface, the one that is followed.
    mac: Option<[u8; 6]>,
    pub settings: Option<Settings>,
    status: Option<Status>,
    /// The polls since its latest status.
    misses: u32,
    /// The pictures that had left at the latest request for its status.
    sent_at_request: u64,
    pub losses: Losses,
    pub dimming: Dimming,
    pub merging: Merging,
    pub survey: Survey,
    has_unlike_neighbour: bool,
    audience: Audience,
    /// The faults that it has, and that the user knows of.
    told: Vec<Fault>,
}

impl Observer {
    pub fn new(health: Arc<Health>, acquaintance: Acquaintance) -> Self {
        let mut observer = Self {
            is_asked: !matches!(acquaintance, Acquaintance::OtherMake),
            is_dim_on_purpose: false,
            route: None,
            mac: None,
            settings: None,
            status: None,
            misses: 0,
            sent_at_request: 0,
            losses: Losses::new(health.stream.format.on_card().used),
            dimming: Dimming::default(),
            merging: Merging::default(),
            survey: Survey::default(),
            has_unlike_neighbour: false,
            audience: Audience::default(),
            told: Vec::new(),
            health,
        };
        if let Acquaintance::Settings(settings) = acquaintance {
            observer.note_settings(settings);
        }
        observer
    }

    pub fn name(&self) -> &str {
        &self.health.stream.name
    }

    pub fn has_answered(&self) -> bool {
        self.settings.is_some() || self.status.is_some()
    }

    /// It gets universes and has never answered, as is usual for another maker's controller.
    pub fn is_foreign_controller(&self) -> bool {
        self.health.stream.format.patching().is_some() && !self.has_answered()
    }

    pub fn is_present(&self) -> bool {
        self.has_answered() && self.misses < MISSES
    }

    /// What decides when it shows. Nothing brings a stream that has no show into step.
    pub fn for_step(&self) -> Option<(&Place, Option<&Settings>, &Audience)> {
        let stream = &self.health.stream;
        stream
            .format
            .has_show()
            .then_some((&stream.place, self.settings.as_ref(), &self.audience))
    }

    pub fn has_pictures_since_request(&self) -> bool {
        self.health.sent_pictures() > self.sent_at_request
    }

    /// Comes before each request that a status answers.
    pub fn expect_status(&mut self) {
        self.sent_at_request = self.health.sent_pictures();
        self.dimming.has_settled = self
            .limit_settles_at()
            .is_some_and(|time| time <= Instant::now());
    }

    fn limit_settles_at(&self) -> Option<Instant> {
        Some(Dimming::settles_at(
            self.health.first_sent_at()?,
            self.status.as_ref()?,
        ))
    }

    /// When to ask whether its limit dims our picture, if it has one and has not been asked.
    pub fn limit_due(&self) -> Option<Instant> {
        let has_limit = self
            .settings
            .as_ref()
            .and_then(power::limit_percent)
            .is_some();
        let is_open = has_limit && self.is_present() && !self.dimming.has_settled;
        self.limit_settles_at().filter(|_| is_open)
    }

    pub fn begin_poll(&mut self) {
        if self.has_answered() && self.misses == MISSES {
            log::warn!(
                "{} does not answer; it is still sent its pictures",
                self.name()
            );
        }
        self.misses = self.misses.saturating_add(1);
        self.survey.begin_poll();
        self.expect_status();
    }

    pub fn measure_route(&mut self) {
        if let Ok(route) = self.health.stream.place.route() {
            self.route = Some(route);
            self.health.news.lock().mtu = Some(route.mtu);
        }
    }

    pub fn hear(&mut self, heard: Heard) {
        self.survey.hear(&heard.reply);
        if let Some(cabling) = self.survey.cabling(&self.health.stream.place) {
            self.health.note_cabling(cabling);
        }
        let is_shared = matches!(self.health.stream.place, Place::Interface(_));
        let is_neighbour = is_shared && *self.mac.get_or_insert(heard.reply.mac) != heard.reply.mac;
        if is_shared && let Body::Settings(settings) = &heard.reply.body {
            self.audience.note(heard.reply.mac, settings);
        }
        if heard.is_fresh
            && let Body::Status(status) = &heard.reply.body
        {
            self.dimming.look(status);
        }
        match heard.reply.body {
            Body::Settings(theirs) if is_neighbour => self.compare_with(&theirs),
            Body::Settings(settings) => self.note_settings(settings),
            Body::Status(status) if !is_neighbour => self.note_status(*status, heard.is_fresh),
            _ => {}
        }
    }

    fn note_settings(&mut self, settings: Settings) {
        if self.settings.as_ref() != Some(&settings) {
            self.health.news.lock().settings = Some(settings.clone());
            self.settings = Some(settings);
        }
    }

    fn note_status(&mut self, status: Status, is_fresh: bool) {
        if self.has_answered() && self.misses > MISSES {
            log::info!("{} is back", self.name());
        }
        self.misses = 0;
        let sent = Sent {
            at_request: is_fresh.then_some(self.sent_at_request),
            at_reply: self.health.sent_pictures(),
        };
        for (counter, frames) in self.losses.look(&status, sent) {
            log::warn!(
                "{} drops frames as `{}`, {frames} so far\n{}",
                self.name(),
                counter.name(),
                losses::explain(counter)
            );
        }
        if is_fresh {
            self.merging.look(&status, self.sent_at_request);
        }
        self.status = Some(status);
    }

    fn compare_with(&mut self, neighbour: &Settings) {
        let on_card = self.health.stream.format.on_card();
        let colours = |settings| Colours::new(settings, &on_card.order, &on_card.gamma);
        let ours = self.settings.as_ref().map(colours);
        self.has_unlike_neighbour |= ours.is_some_and(|ours| ours != colours(neighbour));
    }

    fn faults(&self) -> Vec<Fault> {
        let Some(settings) = &self.settings else {
            return Vec::new();
        };
        let status = self.status.clone().unwrap_or_default();
        let source = self.route.map(|route| route.source);
        let mut faults = faults::find(&self.health.stream, settings, &status, source);
        let fault = |effect, finding: &str| Fault {
            effect,
            message: format!("{} {finding}", self.name()),
        };
        if faults.iter().all(|fault| fault.effect != Effect::Refused) {
            let loss = self.losses.total_loss();
            faults.extend(loss.map(|finding| fault(Effect::Refused, &finding)));
        }
        if self.has_unlike_neighbour {
            faults.push(fault(
                Effect::Altered,
                "shares its frames with a card that reads their colours otherwise\n\
                 Give all the same colorlight.order and colorlight.gamma.",
            ));
        }
        faults
    }

    /// Why it throws the pictures away. That is for the caller to tell, and gets no warning.
    pub fn take_refusal(&mut self) -> Option<String> {
        let mut faults = self.faults().into_iter();
        let refusal = faults.find(|fault| fault.effect == Effect::Refused)?;
        self.told.push(refusal.clone());
        Some(refusal.message)
    }

    /// Warns of each fault that is new.
    pub fn tell_faults(&mut self) {
        let mut faults = self.faults();
        faults.retain(|fault| !self.is_dim_on_purpose || fault.effect != Effect::Altered);
        for fault in faults.iter().filter(|fault| !self.told.contains(fault)) {
            log::warn!("{}", fault.message);
        }
        self.told = faults;
    }

    /// Why its panels show none of the pictures, as last told.
    pub fn trouble(&self) -> Option<&str> {
        let hides = |fault: &&Fault| fault.effect != Effect::Altered;
        self.told.iter().find(hides).map(|fault| &*fault.message)
    }
}
