//! The protocols that a layout can give a card.

use anyhow::{Result, ensure};
use glow75_protocol::{cube, dmx, raster};
use serde::{Deserialize, Serialize};

use crate::{Size, reading::names};

/// How pictures travel to a card.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase", try_from = "String")]
#[non_exhaustive]
pub enum Protocol {
    /// Any size, and no tearing
    #[default]
    Ddp,
    /// The original LED cube's: six bits a colour, shown as they arrive
    Cube,
    /// One datagram a picture, of up to 21,833 pixels
    #[serde(rename = "5a75b")]
    #[value(name = "5a75b")]
    Raster,
    /// Raw Ethernet, which the stock firmware takes too
    Colorlight,
    /// Only what changes, to a `glow75 serve`: for thin or lossy links
    #[value(name = "pixelpulse")]
    PixelPulse,
    /// sACN (E1.31), which other makers' controllers take too
    #[value(aliases = ["e131", "e1.31"])]
    Sacn,
    /// Art-Net, which other makers' controllers take too
    #[value(name = "artnet", alias = "art-net")]
    ArtNet,
}

impl Protocol {
    /// How it lays universes on a canvas, if it has them.
    pub(crate) fn patch(self) -> Option<dmx::Patch> {
        match self {
            Self::Sacn => Some(dmx::SACN),
            Self::ArtNet => Some(dmx::ARTNET),
            _ => None,
        }
    }

    /// Refuses a size of card that the protocol cannot carry.
    pub(crate) fn check(self, size: Size) -> Result<()> {
        const MAX_CUBE_PANELS: usize = 8;
        let cube_panels = size.width.div_ceil(cube::SIDE_PX) * size.height.div_ceil(cube::SIDE_PX);
        match self {
            Self::Raster => ensure!(
                size.pixels() <= raster::MAX_PIXELS,
                "{size} is {} pixels, and a 5A75B datagram holds at most {}\n\
                 Use --protocol ddp, which takes any size, or send a smaller part with --size.",
                size.pixels(),
                raster::MAX_PIXELS
            ),
            Self::Cube => ensure!(
                cube_panels <= MAX_CUBE_PANELS,
                "{size} is more than the cube protocol's {MAX_CUBE_PANELS} panels of 64x64\n\
                 Use --protocol ddp, which takes any size."
            ),
            Self::Ddp | Self::Colorlight | Self::PixelPulse | Self::Sacn | Self::ArtNet => {}
        }
        Ok(())
    }
}

impl TryFrom<String> for Protocol {
    type Error = anyhow::Error;

    fn try_from(name: String) -> Result<Self> {
        names::choose("protocol", &name)
    }
}
