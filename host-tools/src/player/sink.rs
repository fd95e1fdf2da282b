//! What the player needs of a display.

use std::time::Duration;

use anyhow::Result;

use crate::{Picture, Size};

/// A picture that stands is sent again, so that no card goes idle or stays blank after a restart.
pub(crate) const RESEND_INTERVAL: Duration = Duration::from_secs(1);

/// Where pictures go.
pub trait Sink: Send {
    /// The size that every picture must have.
    fn size(&self) -> Size;

    fn send(&mut self, picture: &Picture) -> Result<()>;

    /// Hears now and then the rate that pictures are meant to come at, so as to warn if that is too high.
    fn expect_rate(&mut self, _pictures_per_second: f64) {}

    /// Lets the latest picture stand once no more come.
    fn keep(&mut self) -> Result<()> {
        Ok(())
    }

    /// Whether [`Sink::keep`] works. If not, a picture stands only while it is sent again.
    fn can_keep(&self) -> bool {
        true
    }

    /// How often a picture that stands must be sent again.
    fn resend_interval(&self) -> Duration {
        RESEND_INTERVAL
    }

    /// Leaves the display to other senders, until the next picture.
    fn release(&mut self) {}

    /// Why pictures that were sent do not show, if the display has said so.
    fn trouble(&self) -> Option<String> {
        None
    }

    /// How to set the display up better, whatever it shows.
    fn advice(&self) -> Option<String> {
        None
    }
}
