//! What an update has done.

use std::fmt;

use glow75_protocol::bitstream::Label;
use serde_json::{Value, json};

/// Prints as the rest of a sentence that starts with the card's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Installed {
    /// Of the primary image that the flash now holds.
    pub label: Label,
    /// The card had no golden image, and has got this one.
    pub is_golden_too: bool,
    /// The flash held this primary image before.
    pub was_there: bool,
    /// The card starts the image only once it is switched off and on.
    pub needs_power_cycle: bool,
}

impl Installed {
    pub(crate) fn to_json(self) -> Value {
        json!({
            "version": self.label.version_text(),
            "build": format!("{:08x}", self.label.build),
            "is_golden_too": self.is_golden_too,
            "was_there": self.was_there,
            "needs_power_cycle": self.needs_power_cycle,
        })
    }
}

impl fmt::Display for Installed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = match (self.was_there, self.needs_power_cycle) {
            (false, _) => "now holds",
            (true, true) => "already holds",
            (true, false) => "already runs",
        };
        write!(f, "{verb} {}", self.label)?;
        if self.is_golden_too {
            f.write_str(", which has also become its golden image")?;
        }
        Ok(())
    }
}
