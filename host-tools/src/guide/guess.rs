//! What is known of the panel so far, as settings that a card can be given.

use std::fmt::Display;

use glow75_protocol::{
    Profile,
    settings::{Preset, Setting, Settings, Wiring, table, table::*},
};

use crate::{Picture, Rgb, Size};

/// What could hide a pattern or tint it, and the value that does not.
const CLEAR_VIEW: &[(Setting, &str)] = &[
    (IDLE, "last-picture"),
    (DDP_ENABLED, "on"),
    (BALANCE_RED, "255"),
    (BALANCE_GREEN, "255"),
    (BALANCE_BLUE, "255"),
];
/// No self-PWM chip has fewer. A capped word of 16 bits would be half of full light on such a chip.
const NARROWEST_WHITE_BITS: u32 = 12;

/// The settings that describe a panel, but for its colour order.
pub(super) fn of_panel() -> impl Iterator<Item = &'static Setting> {
    table::all().filter(|setting| {
        setting.name.starts_with("panel.") && **setting != CONFIRMED || **setting == LATCH_CLOCKS
    })
}

/// It gives every setting of a panel but its size the default.
pub(super) fn plain_preset() -> &'static Preset {
    Preset::named("32x16").expect("a preset")
}

pub(super) fn ports(profile: Profile) -> impl Iterator<Item = &'static Port> {
    let all: &'static [Port] = &PORTS;
    (profile.connectors().iter()).map(|connector| &all[connector - 1])
}

/// Every setting that the guide may change.
pub(super) fn borrowed(profile: Profile) -> Vec<&'static Setting> {
    let of_port = |port: &'static Port| {
        let Port {
            enabled,
            x,
            y,
            rotation,
            mirror,
            order,
            ..
        } = port;
        [enabled, x, y, rotation, mirror, order]
    };
    [&BRIGHTNESS, &CONFIRMED, &CANVAS_WIDTH, &CANVAS_HEIGHT]
        .into_iter()
        .chain(CLEAR_VIEW.iter().map(|(setting, _)| setting))
        .chain(of_panel())
        .chain(ports(profile).flat_map(of_port))
        .collect()
}

/// One LED's place on the cable.
#[derive(Clone, Copy)]
pub(super) struct Output {
    /// On R0, G0 and B0.
    pub is_upper: bool,
    pub address: u32,
    /// From 0, which goes to the far end.
    pub clock: u32,
}

/// Every port has the whole canvas, so the panel may be on any connector.
#[derive(Clone)]
pub(super) struct Guess(Settings);

impl Guess {
    /// One plain panel. The card's timing stays, as its cables may need it.
    pub fn first(old: &Settings) -> Self {
        let mut settings = old.clone();
        plain_preset().apply(&mut settings);
        let mut guess = Self(settings).with(WHITE_BITS, NARROWEST_WHITE_BITS);
        for (setting, value) in CLEAR_VIEW {
            guess = guess.with(*setting, value);
        }
        for port in ports(old.profile()) {
            guess = guess.with(port.enabled, "on").with(port.mirror, "off");
            guess = guess.with(port.x, 0).with(port.y, 0).with(port.rotation, 0);
        }
        guess.with_order("RGB")
    }

    pub fn settings(&self) -> &Settings {
        &self.0
    }

    pub fn number(&self, setting: Setting) -> u32 {
        self.0.number(&setting)
    }

    pub fn size(&self) -> Size {
        let [width, height] = [PANEL_WIDTH, PANEL_HEIGHT].map(|side| self.number(side) as usize);
        Size::new(width, height)
    }

    /// For a value that is in range.
    pub fn with(&self, setting: Setting, value: impl Display) -> Self {
        let mut settings = self.0.clone();
        let outcome = settings.set(&setting, &value.to_string());
        outcome.expect("a value in range");
        Self(settings)
    }

    pub fn with_order(&self, order: &str) -> Self {
        ports(self.0.profile()).fold(self.clone(), |guess, port| guess.with(port.order, order))
    }

    /// A panel whose line of `clocks` lights `bands` rows at once, unless the card cannot drive it.
    pub fn shaped(&self, clocks: u32, scan: u32, bands: u32) -> Option<Self> {
        let halves = 2 - self.number(DATA_LINES);
        let mut settings = self.0.clone();
        for (setting, value) in [
            (PANEL_WIDTH, clocks / bands),
            (PANEL_HEIGHT, scan * bands * halves),
            (PANEL_SCAN, scan),
        ] {
            settings.set(&setting, &value.to_string()).ok()?;
        }
        if bands > 1 {
            settings
                .set(&MUX_BLOCK, &(clocks / bands).to_string())
                .ok()?;
        }
        settings.check().is_ok().then_some(Self(settings))
    }

    pub fn wiring(&self) -> Wiring {
        Wiring::of(&self.0).expect("a guess keeps the rules")
    }

    /// The picture that puts these colours on the cable, and so what this panel shows of them.
    pub fn paint(&self, colour_at: impl Fn(Output) -> Rgb) -> Picture {
        let (wiring, mut picture) = (self.wiring(), Picture::black(self.size()));
        for half in 0..wiring.halves() {
            for address in 0..self.number(PANEL_SCAN) {
                for clock in 0..wiring.clocks() {
                    let (x, y) = wiring.pixel(half, address, clock);
                    let is_upper = half == 0;
                    let colour = colour_at(Output {
                        is_upper,
                        address,
                        clock,
                    });
                    picture.set(x as usize, y as usize, colour);
                }
            }
        }
        picture
    }
}
