//! Changing settings, and guarding them.

mod button;
mod changes;
mod key;
mod sources;
