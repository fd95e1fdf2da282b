//! Reads what users write: files, names, lengths of time and keys.

pub(crate) mod names;
pub(crate) mod register_file;
pub(crate) mod secret;
pub(crate) mod text_file;
pub(crate) mod time;
pub(crate) mod toml_file;
