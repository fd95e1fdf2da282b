//! Cards to update, and the cable from the updater to them.

use std::fmt;
use std::time::Duration;

use anyhow::{Context, Result};
use glow75::Mac;
use glow75::update::{Connection, Installed, Update};
use glow75_protocol::Profile;
use glow75_protocol::bitstream::Bitstream;
use glow75_protocol::control::{Action, Flash as Saving, Reply};
use glow75_protocol::settings::Settings;
use glow75_protocol::update::JUMP_RECORD;
use glow75_sim::{Card, Flash, FlashChip, Gateware, Link};

use crate::short_bitstream::labelled;

pub const PROFILE: Profile = Profile::Quad;
pub const SMALL_CHIP: FlashChip = FlashChip::GigaDevice([0x75; 16]);
pub const LARGE_CHIP: FlashChip = FlashChip::Winbond([0x75; 8]);
const KEY: &str = "sesame";
pub const REPLY_PATIENCE: Duration = Duration::from_millis(5);

/// A page and a half. With enough padding, its last command is in the next sector.
pub fn image(build: u32, padding_bytes: usize) -> Bitstream {
    labelled("7.0", PROFILE, build, 3, padding_bytes)
}

/// A chip as a card has left it after saving a name and a key, and those settings.
pub fn with_settings(chip: FlashChip) -> (Flash, Settings) {
    let mut card = power_up(Flash::new(chip));
    card.set(&[("name", "out of reach"), ("key", KEY)]);
    card.key = KEY.parse().unwrap();
    assert_eq!(card.ask(Action::Save).result, Ok(()));
    let is_saved = (0..100).any(|_| {
        card.run_unplugged(Duration::from_micros(200));
        card.status().flash == Saving::Saved
    });
    assert!(is_saved);
    let mut flash = card.board.flash().after_power_cut(0.0);
    flash.protect();
    (flash, card.settings().clone())
}

pub fn store_golden(flash: &mut Flash, image: &Bitstream) {
    flash.cells.store(0x10_0000, image.bytes());
    flash.cells.store(flash.size_bytes() - 256, &JUMP_RECORD);
}

/// At 100 Mbit/s, whose slower clock is quicker to simulate.
pub fn power_up(flash: Flash) -> Card {
    let mut card = Card::with_flash(Gateware::FastTick(PROFILE), flash);
    card.key = KEY.parse().unwrap();
    card.board.set_link(Link::Fast);
    card.board.run(Duration::from_micros(100));
    card
}

pub fn update(card: &mut Card, image: &Bitstream) -> Installed {
    Update::to(image).run(Cable(card), |_| {}).unwrap()
}

pub struct Cable<'a>(pub &'a mut Card);

impl Connection for Cable<'_> {
    fn ask(&mut self, mac: Option<Mac>, action: Action) -> Result<Reply> {
        let mut request = self.0.request(action);
        request.card = mac.map(|mac| mac.0);
        let reply = self.0.exchange(&request, REPLY_PATIENCE);
        reply.with_context(|| format!("no reply to {request:?}"))
    }

    fn wait(&mut self, time: Duration) {
        self.0.board.run_timers(time);
    }
}

impl fmt::Display for Cable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the simulated card")
    }
}
