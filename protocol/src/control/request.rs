//! What a host asks of a card.

use std::{fmt, str::FromStr};

use super::{VERSION, array, command, field, words};
use crate::raster::MAGIC;
use crate::settings::{BadValue, table};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    ReadSettings,
    /// Pairs of a settings word and its value, taken all together or not at all.
    WriteSettings(Vec<(u16, u16)>),
    /// Start a save to flash. The status tells when it has ended, and how.
    Save,
    ReadStatus,
    /// Flash the test screen.
    Identify,
    /// Let the present picture outlast the idle time.
    Keep,
    /// As at power-up: the saved settings, the test screen, and counters at zero.
    Restart,
    /// The default settings, network and key included. The flash is left as it is.
    RestoreDefaults,
    ClearCounters,
}

impl Action {
    /// Every action, a write as one of nothing.
    pub const ALL: &[Action] = &[
        Action::ReadSettings,
        Action::WriteSettings(Vec::new()),
        Action::Save,
        Action::ReadStatus,
        Action::Identify,
        Action::Keep,
        Action::Restart,
        Action::RestoreDefaults,
        Action::ClearCounters,
    ];

    /// Its command byte and its action byte.
    pub const fn code(&self) -> (u8, u8) {
        match self {
            Action::ReadSettings => (command::SETTINGS, 0),
            Action::WriteSettings(_) => (command::SETTINGS, 1),
            Action::Save => (command::SETTINGS, 2),
            Action::ReadStatus => (command::STATUS, 0),
            Action::Identify => (command::STATUS, 1),
            Action::Keep => (command::STATUS, 2),
            Action::Restart => (command::RESET, 0),
            Action::RestoreDefaults => (command::RESET, 1),
            Action::ClearCounters => (command::RESET, 2),
        }
    }

    /// Whether a card with a key wants it for this.
    pub const fn needs_key(&self) -> bool {
        !matches!(
            self,
            Action::ReadSettings | Action::ReadStatus | Action::Identify | Action::Keep
        )
    }
}

/// The value of the `key` setting. The default is no key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Key([u8; 16]);

impl FromStr for Key {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let bytes: Vec<u8> = table::KEY
            .parse(text)?
            .into_iter()
            .flat_map(u16::to_be_bytes)
            .collect();
        Ok(Key(array(&bytes, 0)))
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Key(..)")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// New for each request, and the same for its repeats.
    pub id: u32,
    /// With a MAC address, only that card acts or answers, whichever cards the packet reaches.
    pub card: Option<[u8; 6]>,
    pub key: Key,
    pub action: Action,
}

impl Request {
    /// For any card, with no key.
    pub fn new(id: u32, action: Action) -> Self {
        Self {
            id,
            card: None,
            key: Key::default(),
            action,
        }
    }

    /// The UDP payload.
    pub fn emit(&self) -> Vec<u8> {
        let (command, action) = self.action.code();
        // The key travels in the clear, so it goes only where it is needed.
        let key = if self.action.needs_key() {
            self.key
        } else {
            Key::default()
        };
        let mut bytes = MAGIC.to_vec();
        bytes.extend([command, VERSION, action]);
        bytes.extend(self.id.to_be_bytes());
        bytes.extend(self.card.unwrap_or_default());
        bytes.extend(key.0);
        if let Action::WriteSettings(writes) = &self.action {
            let words = writes.iter().flat_map(|&(word, value)| [word, value]);
            bytes.extend(words.flat_map(u16::to_be_bytes));
        }
        bytes
    }

    /// The request in a UDP payload, if it is one of this version.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (header, writes) = bytes.split_at_checked(field::WRITES)?;
        if !header.starts_with(&MAGIC) || header[field::VERSION] != VERSION {
            return None;
        }
        let code = (header[field::COMMAND], header[field::ACTION]);
        let mut action = Action::ALL
            .iter()
            .find(|action| action.code() == code)?
            .clone();
        if let Action::WriteSettings(pairs) = &mut action {
            if !writes.len().is_multiple_of(4) {
                return None;
            }
            pairs.extend(words(writes).chunks(2).map(|pair| (pair[0], pair[1])));
        }
        Some(Self {
            id: u32::from_be_bytes(array(header, field::ID.start)),
            card: Some(array(header, field::MAC.start)).filter(|mac| *mac != [0; 6]),
            key: Key(array(header, field::KEY.start)),
            action,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_has_these_bytes() {
        let mut request = Request::new(0x0102_0304, Action::WriteSettings(vec![(39, 64)]));
        request.card = Some([2, 0, 0, 0, 0, 9]);
        request.key = "ab".parse().unwrap();
        let bytes = b"\x5A\x75\x42\x01\x01\x01\x01\x02\x03\x04\x02\0\0\0\0\x09\
            ab\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x27\0\x40";
        assert_eq!(request.emit(), bytes);
        assert_eq!(Request::parse(bytes), Some(request));
    }

    #[test]
    fn every_action_reads_back() {
        for action in Action::ALL {
            let request = Request::new(7, action.clone());
            assert_eq!(Request::parse(&request.emit()), Some(request));
        }
    }

    #[test]
    fn a_read_does_not_give_the_key_away() {
        let mut request = Request::new(1, Action::ReadStatus);
        request.key = "secret".parse().unwrap();
        assert_eq!(request.emit()[16..], [0; 16]);
        assert!(format!("{request:?}").contains("Key(..)"));
    }
}
