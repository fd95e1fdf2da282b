//! Makes every frame that the card sends, from templates that Rust builds at elaboration.
//!
//! The player plays a template as micro-ops, the fetcher fills in the bytes that they name,
//! and the writer puts those into the MAC's buffer. A template may go back in the frame,
//! so it writes lengths and checksums after what they cover.

/// A state, with the list of its values in the order of their codes.
macro_rules! listed_state {
    ($name:ident: $($value:ident),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, LogicState)]
        pub enum $name {
            $($value),*
        }

        impl $name {
            pub(super) const ALL: &[$name] = &[$($name::$value),*];
        }
    };
}

mod answers;
mod composer;
mod decimal;
mod dhcp;
mod envelope;
mod facts;
mod fetcher;
mod lighting;
mod player;
mod program;
mod step;
mod templates;
mod writer;

pub use answers::Answer;
pub use composer::Composer;
pub use facts::BLANK_BUILD_ID;
pub use templates::Delivery;
