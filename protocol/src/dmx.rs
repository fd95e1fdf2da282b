//! What sACN and Art-Net share: a canvas cut into universes of DMX channels, and when those show.

use std::ops::RangeInclusive;

use crate::settings::{Setting, Settings, table};
use crate::{artnet, sacn};

/// All that a universe has.
pub const ALL_CHANNELS: usize = 512;
/// The channels of 170 whole pixels.
pub const WHOLE_PIXEL_CHANNELS: usize = 510;

/// Without sync, staged universes show once no further one has come for so long.
pub const QUIET_MS: u32 = 8;
/// How long staged universes wait for a sync before the card shows them anyway.
pub const SYNC_PATIENCE_MS: u32 = 1000;

/// The settings and the limit that lay one protocol's universes on the canvas.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Patch {
    /// As people write it.
    pub protocol: &'static str,
    pub enabled: Setting,
    pub first_universe: Setting,
    pub channels: Setting,
    pub highest_universe: u16,
}

pub const SACN: Patch = Patch {
    protocol: "sACN",
    enabled: table::SACN_ENABLED,
    first_universe: table::SACN_UNIVERSE,
    channels: table::SACN_CHANNELS,
    highest_universe: sacn::HIGHEST_UNIVERSE,
};

pub const ARTNET: Patch = Patch {
    protocol: "Art-Net",
    enabled: table::ARTNET_ENABLED,
    first_universe: table::ARTNET_UNIVERSE,
    channels: table::ARTNET_CHANNELS,
    highest_universe: artnet::HIGHEST_UNIVERSE,
};

/// How many universes a picture takes.
pub const fn universe_count(pixels: usize, channels: usize) -> usize {
    (3 * pixels).div_ceil(channels)
}

impl Patch {
    /// The channels of each universe that a card with these settings uses.
    pub fn channels(&self, settings: &Settings) -> usize {
        match settings.number(&self.channels) {
            0 => WHOLE_PIXEL_CHANNELS,
            _ => ALL_CHANNELS,
        }
    }

    /// The universes of its canvas. They may run past `highest_universe`, where no sender goes.
    pub fn universes(&self, settings: &Settings) -> RangeInclusive<u32> {
        let pixels = settings.number(&table::CANVAS_WIDTH) * settings.number(&table::CANVAS_HEIGHT);
        let count = universe_count(pixels as usize, self.channels(settings)) as u32;
        let first = settings.number(&self.first_universe);
        first..=first + count.max(1) - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;

    #[test]
    fn a_canvas_takes_as_many_universes_as_its_bytes_fill() {
        let mut settings = Settings::defaults(Profile::Cube);
        assert_eq!(SACN.universes(&settings), 1..=145);
        assert_eq!(ARTNET.universes(&settings), 0..=144);
        settings.set(&table::ARTNET_CHANNELS, "512").unwrap();
        settings.set(&table::ARTNET_UNIVERSE, "16").unwrap();
        assert_eq!(ARTNET.universes(&settings), 16..=159);
        assert_eq!(universe_count(262_144, WHOLE_PIXEL_CHANNELS), 1543);
    }
}
