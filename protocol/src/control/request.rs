//! What a host asks of a card.

use std::{fmt, str::FromStr};

use super::{VERSION, array, command, field, words};
use crate::raster::MAGIC;
use crate::settings::{BadValue, table};
use crate::update::PAGE_BYTES;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "a constant lists every action, and cannot box"
)]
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
    /// The id of the running build, and the count of flash writes.
    ReadBuild,
    /// A page is an address over [`PAGE_BYTES`].
    ReadFlash {
        page: u16,
    },
    /// Starts to erase the sector of the page, if the card has made exactly `writes` so far.
    /// So a repeat, a late copy or another host's request does nothing.
    EraseFlash {
        page: u16,
        writes: u16,
    },
    /// Starts to program the page, likewise. An 0xFF leaves its byte as it is.
    ProgramFlash {
        page: u16,
        writes: u16,
        data: [u8; PAGE_BYTES],
    },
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
        Action::ReadBuild,
        Action::ReadFlash { page: 0 },
        Action::EraseFlash { page: 0, writes: 0 },
        Action::ProgramFlash {
            page: 0,
            writes: 0,
            data: [0xFF; PAGE_BYTES],
        },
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
            Action::ReadBuild => (command::UPDATE, 0),
            Action::ReadFlash { .. } => (command::UPDATE, 1),
            Action::EraseFlash { .. } => (command::UPDATE, 2),
            Action::ProgramFlash { .. } => (command::UPDATE, 3),
        }
    }

    /// Whether a card with a key wants it for this.
    pub const fn needs_key(&self) -> bool {
        !matches!(
            self,
            Action::ReadSettings
                | Action::ReadStatus
                | Action::Identify
                | Action::Keep
                | Action::ReadBuild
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
        let (words, data): (Vec<u16>, &[u8]) = match &self.action {
            Action::WriteSettings(writes) => {
                let words = writes.iter().flat_map(|&(word, value)| [word, value]);
                (words.collect(), &[])
            }
            Action::ReadFlash { page } => (vec![*page, 0], &[]),
            Action::EraseFlash { page, writes } => (vec![*page, *writes], &[]),
            Action::ProgramFlash { page, writes, data } => (vec![*page, *writes], data),
            _ => (Vec::new(), &[]),
        };
        bytes.extend(words.into_iter().flat_map(u16::to_be_bytes));
        bytes.extend(data);
        bytes
    }

    /// The request in a UDP payload, if it is one of this version.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (header, rest) = bytes.split_at_checked(field::WRITES)?;
        if !header.starts_with(&MAGIC) || header[field::VERSION] != VERSION {
            return None;
        }
        let code = (header[field::COMMAND], header[field::ACTION]);
        let mut action = Action::ALL
            .iter()
            .find(|action| action.code() == code)?
            .clone();
        match (&mut action, &words(rest)[..], rest.len()) {
            (Action::WriteSettings(pairs), words, length) if length.is_multiple_of(4) => {
                pairs.extend(words.chunks(2).map(|pair| (pair[0], pair[1])));
            }
            (Action::ReadFlash { page }, &[asked, _], 4) => *page = asked,
            (Action::EraseFlash { page, writes }, &[asked, count], 4) => {
                (*page, *writes) = (asked, count);
            }
            (Action::ProgramFlash { page, writes, data }, &[asked, count, ..], _) => {
                (*page, *writes, *data) = (asked, count, rest[4..].try_into().ok()?);
            }
            (
                Action::WriteSettings(_)
                | Action::ReadFlash { .. }
                | Action::EraseFlash { .. }
                | Action::ProgramFlash { .. },
                ..,
            ) => return None,
            _ => {}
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
    fn a_page_follows_its_number_and_the_count_of_writes() {
        let (page, writes, data) = (0x0102, 0x0304, [7; PAGE_BYTES]);
        let request = Request::new(9, Action::ProgramFlash { page, writes, data });
        let bytes = request.emit();
        assert_eq!(bytes[..10], *b"\x5A\x75\x42\x03\x01\x03\0\0\0\x09");
        assert_eq!((&bytes[32..37], bytes.len()), (&[1, 2, 3, 4, 7][..], 292));
        assert_eq!(Request::parse(&bytes), Some(request));
        assert_eq!(Request::parse(&bytes[..291]), None);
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
