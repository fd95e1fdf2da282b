//! `glow75 serve`.

use anyhow::Result;

use super::{
    playback,
    target::{CUBE_CANVAS, Sending, Target},
};
use crate::{
    Protocol,
    serve::{self, Setup},
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    options: serve::Options,
    #[command(flatten)]
    sending: Sending,
}

impl Args {
    pub fn run(self, target: &Target) -> Result<()> {
        let key = self.sending.pixelpulse.key()?;
        let (sink, mut stage) = target.open(&self.sending, false)?;
        if target.layout.is_none() && stage.size == CUBE_CANVAS {
            stage.cube = stage.as_cube().ok();
        }
        let layout = target.layout_for(&self.sending)?;
        let has_control = |protocol| !self.sending.preview && protocol != Protocol::PixelPulse;
        let addresses = layout
            .cards
            .iter()
            .filter(|card| has_control(card.protocol))
            .flat_map(|card| &card.address);
        let cards = addresses.map(|address| Ok((address.to_string(), target.control_of(address)?)));
        let setup = Setup {
            sink,
            stage,
            cards: cards.collect::<Result<_>>()?,
            layout,
            layout_path: target.layout.clone().filter(|path| path.is_file()),
            key,
            display_id: self.sending.pixelpulse.display_id,
        };
        serve::run(self.options, setup, playback::stop_on_ctrl_c()?)
    }
}
