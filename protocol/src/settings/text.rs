//! Settings' values as people write them.

use std::{fmt, net::Ipv4Addr};

use super::{Kind, Setting, table};
use crate::self_pwm::RegisterList;

/// A value that a setting does not take. Its message says what the setting does take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadValue(String);

impl fmt::Display for BadValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadValue {}

impl BadValue {
    /// The error for any value of settings that a card does not have.
    pub(super) fn lacked(names: &[&str]) -> Self {
        let them = if names.len() == 1 { "it" } else { "them" };
        Self(format!(
            "this card's gateware has no {}\nUpdate the gateware to use {them}.",
            names.join(" and no ")
        ))
    }

    pub(crate) fn register_list(fault: &str) -> Self {
        Self(format!("that is no list for panel.registers: {fault}"))
    }
}

impl Setting {
    /// The words for a value as typed.
    pub fn parse(&self, text: &str) -> Result<Vec<u16>, BadValue> {
        if self.kind == Kind::Registers {
            return Ok(text.parse::<RegisterList>()?.to_words());
        }
        self.words_of(text).ok_or_else(|| {
            let given = if self.traits.secret {
                "that".into()
            } else {
                format!("`{text}`")
            };
            BadValue(format!(
                "{} takes {}, not {given}",
                self.name,
                self.accepted()
            ))
        })
    }

    fn words_of(&self, text: &str) -> Option<Vec<u16>> {
        let word = text.trim();
        let value = match self.kind {
            Kind::Text { bytes } => return padded(text, bytes),
            Kind::Registers => return None,
            Kind::Number { .. } => word.parse().ok()?,
            Kind::Choice(_) => self
                .choice(word)
                .or_else(|| self.choice(switch_synonym(word)?))?,
            Kind::Address => word.parse::<Ipv4Addr>().ok()?.to_bits(),
        };
        let broken_mask = *self == table::NETMASK && value.leading_ones() != value.count_ones();
        (self.range().contains(&value) && !broken_mask).then(|| self.encode(value))
    }

    /// A value as [`Setting::parse`] takes it. A choice from a later release shows as its index.
    pub fn format(&self, words: &[u16]) -> String {
        let value = number(words);
        match self.kind {
            Kind::Number { .. } => value.to_string(),
            Kind::Choice(names) => match names.get(value as usize) {
                Some(name) => name.to_string(),
                None => format!("#{value}"),
            },
            Kind::Address => Ipv4Addr::from_bits(value).to_string(),
            Kind::Text { .. } => {
                let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
                printable(&bytes)
            }
            Kind::Registers => match RegisterList::from_words(words) {
                Some(list) => list.to_string(),
                None => format!("#{}", words[0]),
            },
        }
    }

    /// What it takes, such as "0 to 127" or "off or on".
    pub fn accepted(&self) -> String {
        match self.kind {
            Kind::Number { min, max, unit } => format!("{min} to {max} {unit}").trim_end().into(),
            Kind::Choice([others @ .., last]) => format!("{} or {last}", others.join(", ")),
            Kind::Choice([]) => "nothing".into(),
            Kind::Address if self.traits.unicast => "a host's IPv4 address".into(),
            Kind::Address if *self == table::NETMASK => "a netmask, such as 255.255.255.0".into(),
            Kind::Address => "an IPv4 address".into(),
            Kind::Text { bytes } => format!("up to {bytes} bytes of printable text"),
            Kind::Registers => "default, or a list such as 02:1F 0C:01/08/08".into(),
        }
    }
}

pub(super) fn number(words: &[u16]) -> u32 {
    words
        .iter()
        .fold(0, |high, &low| high << 16 | u32::from(low))
}

/// Zero-padded text from a card, made safe for a terminal.
pub(crate) fn printable(bytes: &[u8]) -> String {
    let text = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(text).replace(char::is_control, "\u{FFFD}")
}

fn switch_synonym(word: &str) -> Option<&'static str> {
    match word.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Some("on"),
        "false" | "no" | "0" => Some("off"),
        _ => None,
    }
}

fn padded(text: &str, bytes: usize) -> Option<Vec<u16>> {
    if text.len() > bytes || text.contains(char::is_control) {
        return None;
    }
    let mut padded = text.as_bytes().to_vec();
    padded.resize(bytes, 0);
    Some(
        padded
            .chunks(2)
            .map(|pair| u16::from_be_bytes([pair[0], pair[1]]))
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::table::*;
    use crate::Profile;

    #[test]
    fn values_become_words() {
        assert_eq!(IP.parse("10.1.2.3").unwrap(), [0x0A01, 0x0203]);
        assert_eq!(DDP_BASE.parse("65537").unwrap(), [1, 1]);
        assert_eq!(CUBE_ORDER.parse("rbg").unwrap(), [1]);
        assert_eq!(DHCP.parse("true").unwrap(), [1]);
        assert_eq!(ADDRESSING.parse("5").unwrap(), [3]);
        assert_eq!(
            NAME.parse("café").unwrap()[..4],
            [0x6361, 0x66C3, 0xA900, 0]
        );
    }

    #[test]
    fn every_default_reads_back_from_its_own_text() {
        for (setting, profile) in all().flat_map(|setting| Profile::ALL.map(|p| (setting, p))) {
            let words = setting.default_words(profile);
            assert_eq!(setting.parse(&setting.format(&words)), Ok(words));
        }
    }

    #[test]
    fn a_wrong_value_is_told_the_range() {
        let refusal = |setting: super::Setting, text| setting.parse(text).unwrap_err().to_string();
        assert_eq!(
            refusal(BRIGHTNESS, "128"),
            "brightness takes 0 to 127, not `128`"
        );
        assert_eq!(
            refusal(ADDRESSING, "6"),
            "panel.addressing takes 0, 3, 4, 5, 1 or 2, not `6`"
        );
        assert_eq!(
            refusal(IP, "224.0.0.1"),
            "net.ip takes a host's IPv4 address, not `224.0.0.1`"
        );
        assert!(refusal(NETMASK, "255.0.255.0").contains("a netmask"));
        assert!(!refusal(KEY, "a key that is too long").contains("too long"));
    }

    #[test]
    fn a_name_from_a_card_cannot_steer_the_terminal() {
        assert_eq!(NAME.format(&[0x411B, 0x5B00, 0x4242]), "A\u{FFFD}[");
    }
}
