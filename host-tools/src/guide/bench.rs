//! What the guide needs of a card.

use anyhow::{Context, Result, bail};
use glow75_protocol::settings::{Setting, Settings};

use crate::{Layout, Picture, Sink, Size, Wall, control::Card};

/// A card with a panel on it. Each method returns once the card has done it.
pub trait Bench {
    fn settings(&mut self) -> Result<Settings>;

    /// Changes settings, given with their values as typed, in one request.
    fn set(&mut self, values: &[(&Setting, String)]) -> Result<()>;

    /// Leaves a picture of the canvas's size standing. Fails if the card does not take it.
    fn show(&mut self, picture: &Picture) -> Result<()>;

    /// Blackens the canvas, and leaves the card to its `idle` setting.
    fn clear(&mut self, canvas: Size) -> Result<()>;

    fn save(&mut self) -> Result<()>;
}

impl Bench for Card {
    fn settings(&mut self) -> Result<Settings> {
        Card::settings(self)
    }

    fn set(&mut self, values: &[(&Setting, String)]) -> Result<()> {
        Card::set(self, values).map(drop)
    }

    fn show(&mut self, picture: &Picture) -> Result<()> {
        let mut wall = wall_of(self)?;
        wall.send(picture)?;
        wall.keep()?;
        // A panel that is dark for such a reason would lead the search astray.
        match wall.trouble() {
            Some(trouble) => bail!(trouble),
            None => Ok(()),
        }
    }

    fn clear(&mut self, canvas: Size) -> Result<()> {
        wall_of(self)?.send(&Picture::black(canvas))
    }

    fn save(&mut self) -> Result<()> {
        Card::save(self)
    }
}

/// A wall reads its canvas once, so each picture needs a new one.
fn wall_of(card: &Card) -> Result<Wall> {
    let (ip, timeout) = card
        .address()
        .context("the guide sends pictures, so it needs the card's IP address")?;
    Wall::connect_dimmed(&Layout::single(ip.into()), timeout)
}
