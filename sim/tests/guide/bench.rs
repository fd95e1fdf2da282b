//! The simulated card as the guide's bench, with one panel that stays whatever the settings say.

use std::cell::RefCell;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use glow75::guide::Bench;
use glow75::{Picture, Size};
use glow75_protocol::CYCLE_NS;
use glow75_protocol::control::{Action, Body, Flash};
use glow75_protocol::self_pwm::{Chip, Family, Pace};
use glow75_protocol::settings::{Setting, Settings, UNCONFIRMED_BRIGHTNESS, table};
use glow75_sim::photo::{self, Photo};
use glow75_sim::{CONNECTORS, Card, Gateware, Link, Panel};
use image::{Rgb, RgbImage};

use crate::panels::{CONNECTOR, Unknown};

const PATIENCE: Duration = Duration::from_millis(5);
const LINK_RECOVERY: Duration = Duration::from_micros(100);
/// The shortest scan in which light is proportional to a pixel's value.
const QUICK_SCAN: &[(&str, &str)] = &[
    ("timing.depth", "8"),
    ("timing.spread", "3"),
    ("light.curve", "linear"),
    ("idle", "last-picture"),
    ("show.when", "at-once"),
];
/// Some rows get one self-PWM pass more than others, which must not pass for another level.
const LEAST_PASSES: u32 = 16;
/// The values of the last picture. Every profile stores them whole.
const LEVELS: [u8; 4] = [0, 85, 170, 255];

pub struct SimulatedCard {
    card: Card,
    settings: Settings,
    /// When the last photo was taken, once the guide has begun.
    watched_since: Option<Duration>,
}

impl SimulatedCard {
    pub fn with(panel: &Unknown) -> Self {
        Self::running(Gateware::FastTick(panel.profile()), panel)
    }

    pub fn running(gateware: Gateware, panel: &Unknown) -> Self {
        let mut card = Card::power_up(gateware);
        card.set(QUICK_SCAN);
        let mut this = Self {
            settings: card.settings().clone(),
            card,
            watched_since: None,
        };
        this.power(panel);
        this
    }

    /// The light of the present trial. No LED may have had more than the cap since the last look.
    pub fn look_at_trial(&mut self) -> Photo {
        assert_eq!(self.settings.text(&table::CONFIRMED), "off");
        let [settling, photo] = self.settle_and_expose();
        let now = self.card.board.now();
        let watched = now - self.watched_since.replace(now).unwrap();
        let most_ns = settling.iter().zip(photo.iter()).map(|(a, b)| a + b).max();
        let cap = watched * UNCONFIRMED_BRIGHTNESS / *table::BRIGHTNESS.range().end();
        let most = Duration::from_nanos(most_ns.unwrap().into());
        assert!(most <= cap, "an LED was lit for {most:?} of {watched:?}");
        photo
    }

    /// With the saved settings, a panel that remembers no try must show random levels exactly.
    pub fn assert_exact_after_power_cut(&mut self, panel: &Unknown) {
        self.card.ask(Action::Restart);
        self.card.rediscover();
        self.settings = self.card.settings().clone();
        self.power(panel);
        // A new scan sets the chips up at once, and not only within a second.
        self.write(&[(&table::DARK_BEFORE_NS, "112".into())])
            .unwrap();
        assert_eq!(self.settings.text(&table::CONFIRMED), "on");

        let mut random = fastrand::Rng::with_seed(0);
        let number = |setting| self.settings.number(&setting);
        let (left, top) = (
            number(table::PORTS[CONNECTOR].x),
            number(table::PORTS[CONNECTOR].y),
        );
        let (width, height) = (number(table::CANVAS_WIDTH), number(table::CANVAS_HEIGHT));
        let noise = |_, _| Rgb([(); 3].map(|()| random.choice(LEVELS).unwrap()));
        let picture = RgbImage::from_fn(width, height, noise);
        self.card.show(&picture);
        let [_, photo] = self.settle_and_expose();
        assert_eq!(photo.dimensions(), self.settings.port_size_px());
        let step_ns = f64::from(*photo.iter().max().unwrap()) / 3.0;
        for (x, y, led) in photo.enumerate_pixels() {
            let level = |lit_ns| LEVELS[(f64::from(lit_ns) / step_ns).round() as usize];
            let sent = picture[(left + x, top + y)].0;
            assert_eq!(led.0.map(level), sent, "{}: ({x}, {y})", panel.name);
        }
    }

    /// The other connectors get the panels that are quickest to simulate.
    fn power(&mut self, panel: &Unknown) {
        for connector in 0..CONNECTORS {
            self.card.board.plug(connector, Panel::plain(1, 2), 1);
        }
        self.card.board.plug_model(CONNECTOR, panel.model(), 1);
    }

    /// The light until the picture stands, and then that of a cycle or of a self-PWM frame. In less,
    /// rows that are out of step could look right, which they never do to an eye.
    fn settle_and_expose(&mut self) -> [Photo; 2] {
        self.card.deliver();
        let cycle = Duration::from_nanos(CYCLE_NS.into());
        let times = match Pace::of(&self.settings) {
            Some(pace) => {
                let frame = pace.picture_cycles + 2 * pace.pass_cycles;
                [3 * frame, frame.max(LEAST_PASSES * pace.pass_cycles)].map(|cycles| cycle * cycles)
            }
            // A new scan begins with a dark pass, of which a cycle has twelve.
            None => [3, 1].map(|part| photo::cycle(&self.settings) / part),
        };
        // The simulation is quicker without the link's clock.
        let board = &mut self.card.board;
        board.set_link(Link::Down);
        let photos = times.map(|time| {
            board.run(time);
            board.take_photos()[CONNECTOR].take().unwrap()
        });
        board.set_link(Link::Gigabit);
        board.run(LINK_RECOVERY);
        photos
    }

    /// [`Card::ask`] would swap the panel for one that suits the settings.
    fn write(&mut self, values: &[(&Setting, String)]) -> Result<()> {
        let mut wanted = self.settings.clone();
        for (setting, value) in values {
            wanted.set(setting, value)?;
        }
        // Each register takes a frame, and the models' light depends on this one alone.
        if Chip::of(&wanted).is_some_and(|chip| chip.family == Family::Row) {
            wanted.set(&table::REGISTERS, "02:1F")?;
        }
        let writes = wanted.writes(values.iter().map(|(setting, _)| *setting));
        let request = self.card.request(Action::WriteSettings(writes));
        let reply = self.card.exchange(&request, PATIENCE).expect("a reply");
        reply.result.map_err(|refusal| anyhow!("{refusal}"))?;
        let Body::Settings(settings) = reply.body else {
            bail!("the reply has no settings");
        };
        self.settings = settings;
        if self.watched_since.is_none() {
            self.card.board.take_photos();
            self.watched_since = Some(self.card.board.now());
        }
        Ok(())
    }
}

/// The guide has the card while the test looks at its light.
pub struct Shared<'a>(pub &'a RefCell<SimulatedCard>);

impl Bench for Shared<'_> {
    fn settings(&mut self) -> Result<Settings> {
        Ok(self.0.borrow().settings.clone())
    }

    fn set(&mut self, values: &[(&Setting, String)]) -> Result<()> {
        self.0.borrow_mut().write(values)
    }

    fn show(&mut self, picture: &Picture) -> Result<()> {
        let Size { width, height } = picture.size();
        let image = RgbImage::from_raw(width as u32, height as u32, picture.bytes().to_vec());
        let card = &mut self.0.borrow_mut().card;
        card.show(&image.unwrap());
        card.deliver();
        Ok(())
    }

    fn clear(&mut self, canvas: Size) -> Result<()> {
        self.show(&Picture::black(canvas))
    }

    fn save(&mut self) -> Result<()> {
        let card = &mut self.0.borrow_mut().card;
        card.ask(Action::Save);
        for _ in 0..1000 {
            match card.status().flash {
                Flash::Saved => return Ok(()),
                _ => card.board.run(Duration::from_micros(100)),
            }
        }
        bail!("the card does not save")
    }
}
