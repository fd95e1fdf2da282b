//! The canvas as the protocols describe it, in plain Rust.

use glow75_protocol::Profile;
use image::RgbImage;

use crate::rig::stored;

pub struct Model {
    profile: Profile,
    staged: RgbImage,
    pub shown: RgbImage,
}

impl Model {
    pub fn new(profile: Profile, picture: RgbImage) -> Self {
        Self {
            profile,
            staged: picture.clone(),
            shown: picture,
        }
    }

    /// A pixel outside the canvas is dropped.
    pub fn stage(&mut self, x: u32, y: u32, colour: &[u8]) {
        if let Some(pixel) = self.staged.get_pixel_mut_checked(x, y) {
            pixel.0 = [0, 1, 2].map(|channel| stored(self.profile, colour[channel]));
        }
    }

    pub fn stage_channel(&mut self, address: usize, value: u8) {
        if let Some(channel) = self.staged.as_mut().get_mut(address) {
            *channel = stored(self.profile, value);
        }
    }

    /// Writes a pixel that needs no show.
    pub fn write_through(&mut self, x: u32, y: u32, colour: &[u8]) {
        self.stage(x, y, colour);
        self.shown[(x, y)] = self.staged[(x, y)];
    }

    pub fn show(&mut self) {
        self.shown.clone_from(&self.staged);
    }
}
