//! What block benches share.

use glow75_protocol::settings::Settings;
use rust_hdl::prelude::*;

use crate::signals::SettingsWrite;

/// One cycle of a block's `clock`, or of another named clock. Set its inputs' `next` first.
macro_rules! cycle {
    ($block:expr) => {
        $crate::kit::bench::cycle!($block, clock)
    };
    ($block:expr, $clock:ident) => {
        for level in [false, true] {
            $block.$clock.next = level.into();
            $crate::kit::bench::settle(&mut $block);
        }
    };
}
pub(crate) use cycle;

/// Lets outputs follow the inputs, with no clock edge.
pub fn settle(block: &mut impl Block) {
    assert!(simulate(block, 100), "the logic does not settle");
}

/// What the settings bus carries in a commit, a cycle each, and then its rest.
pub fn settings_writes(settings: &Settings) -> Vec<SettingsWrite> {
    let write = |(word, value): (usize, &u16)| SettingsWrite {
        valid: true,
        word: word.to_bits(),
        value: value.to_bits(),
    };
    let writes = settings.words().iter().enumerate().map(write);
    writes.chain([SettingsWrite::default()]).collect()
}
