//! The picture runs on during an update.

use std::fmt;
use std::time::Duration;

use anyhow::{Context, Result};
use glow75::Mac;
use glow75::update::{Connection, Update};
use glow75_protocol::control::{self, Action, Reply};
use glow75_sim::photo::Photo;
use glow75_sim::{Card, Link, figures};
use image::RgbImage;

use crate::bench::*;

/// Sends the next picture behind each request, and looks at the light while the card works on that.
struct Playing<'a> {
    cable: Cable<'a>,
    /// With their light on a card that has nothing else to do.
    pictures: [(RgbImage, Photo); 2],
    shown: usize,
}

impl Connection for Playing<'_> {
    fn ask(&mut self, _: Option<Mac>, action: Action) -> Result<Reply> {
        let card = &mut *self.cable.0;
        let request = card.request(action);
        card.udp(control::PORT, &request.emit());
        let (picture, light) = &self.pictures[self.shown % 2];
        card.show(picture);
        assert!(card.photo() == *light, "other light during {request:?}");
        self.shown += 1;
        let reply = |frame: &[u8]| Reply::parse(&Card::for_host(frame)?.payload).ok();
        card.wait_for(REPLY_PATIENCE, reply).context("no reply")
    }

    fn wait(&mut self, time: Duration) {
        self.cable.wait(time);
    }
}

impl fmt::Display for Playing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.cable.fmt(f)
    }
}

#[test]
#[ignore = "slow: run `make test-slow`"]
fn each_picture_shows_exactly_while_the_flash_is_read_erased_and_programmed() {
    let mut card = power_up(with_settings(LARGE_CHIP).0);
    card.board.set_link(Link::Gigabit);
    card.board.run(Duration::from_micros(100));
    card.set(&[
        ("timing.depth", "8"),
        ("timing.pulse_ns", "32"),
        ("show.when", "at-once"),
    ]);
    card.tile((16, 8), 2);
    let pictures = [1, 2].map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let picture = figures::picture(&card, |_| [(); 3].map(|()| random.u8(..)));
        card.show(&picture);
        (picture, card.photo())
    });
    assert!(pictures[0].1 != pictures[1].1);
    let playing = Playing {
        cable: Cable(&mut card),
        pictures,
        shown: 0,
    };
    let installed = Update::to(&image(3, 0)).run(playing, |_| {}).unwrap();
    assert!(installed.is_golden_too && !installed.was_there);
}
