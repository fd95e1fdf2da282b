//! The value of `panel.registers`, as text and as words.
//!
//! The first word counts those in use after it. Five numbered registers take three words each: red,
//! green and blue. An addressed register takes two: its address and red, then green and blue.

use std::{fmt, str::FromStr};

use super::Family;
use crate::settings::BadValue;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// In the GCLK family, its number.
    pub address: u8,
    /// For the red, the green and the blue chips.
    pub values: [u16; 3],
}

impl Register {
    pub fn new(address: u8, values: [u16; 3]) -> Self {
        Self { address, values }
    }
}

/// Registers in the order of their writes. An empty list stands for the chip's own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RegisterList {
    family: Option<Family>,
    registers: Vec<Register>,
}

impl RegisterList {
    /// The most registers of the ROW family that the card holds.
    pub const MOST: usize = 47;
    /// The words of the setting.
    pub const WORDS: usize = 1 + 2 * Self::MOST;
    /// The words in use for the GCLK family. Any other list has an even count.
    pub const NUMBERED_WORDS: u16 = 15;
    /// The register of the ROW family that holds the scan. In the GCLK family it is the first.
    pub const SCAN_ADDRESS: u8 = 2;

    /// Fails unless the card can hold the list, and a chip of that family could run on it.
    pub fn new(family: Family, registers: Vec<Register>) -> Result<Self, BadValue> {
        let addresses = || registers.iter().map(|register| register.address);
        let is_wide = |register: &&Register| register.values.iter().any(|&value| value > 0xFF);
        let fault = match family {
            Family::Gclk => (!addresses().eq(1..=5)).then(|| {
                "values of 16 bits must be for registers 1 to 5, each once and in order".into()
            }),
            _ if registers.len() > Self::MOST => Some(format!(
                "it has {} registers, and the card holds {}",
                registers.len(),
                Self::MOST
            )),
            _ if !addresses().any(|address| address == Self::SCAN_ADDRESS) => {
                Some("it lacks register 02, which holds the scan".into())
            }
            _ => (registers.iter().find(is_wide)).map(|wide| {
                format!(
                    "register {:02X} has a value of more than 8 bits",
                    wide.address
                )
            }),
        };
        match fault {
            Some(fault) => Err(BadValue::register_list(&fault)),
            None => Ok(Self {
                family: Some(family),
                registers,
            }),
        }
    }

    /// `None` for the empty list.
    pub fn family(&self) -> Option<Family> {
        self.family
    }

    pub fn registers(&self) -> &[Register] {
        &self.registers
    }

    pub fn to_words(&self) -> Vec<u16> {
        let words_of = |&Register { address, values }: &Register| match self.family {
            Some(Family::Gclk) => values.to_vec(),
            _ => vec![
                u16::from(address) << 8 | values[0],
                values[1] << 8 | values[2],
            ],
        };
        let mut words: Vec<u16> = self.registers.iter().flat_map(words_of).collect();
        words.insert(0, words.len() as u16);
        words.resize(Self::WORDS, 0);
        words
    }

    /// `None` for words of another form than this release's.
    pub fn from_words(words: &[u16]) -> Option<Self> {
        let (&count, words) = words.split_first()?;
        let words = words.get(..count.into())?;
        let numbered = |(address, words): (u8, &[u16])| Register {
            address,
            values: [words[0], words[1], words[2]],
        };
        let addressed = |words: &[u16]| Register {
            address: (words[0] >> 8) as u8,
            values: [words[0] & 0xFF, words[1] >> 8, words[1] & 0xFF],
        };
        let (family, registers) = match count {
            0 => return Some(Self::default()),
            Self::NUMBERED_WORDS => (
                Family::Gclk,
                (1..).zip(words.chunks(3)).map(numbered).collect(),
            ),
            _ if count % 2 == 0 => (Family::Row, words.chunks(2).map(addressed).collect()),
            _ => return None,
        };
        Some(Self {
            family: Some(family),
            registers,
        })
    }
}

/// `default`, or registers such as `02:1F 0C:01/08/08` or `1:1F70`, in hexadecimal.
impl FromStr for RegisterList {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let is_gap = |letter: char| letter.is_whitespace() || letter == ',';
        let entries: Vec<&str> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
        if entries.is_empty() || text.trim().eq_ignore_ascii_case("default") {
            return Ok(Self::default());
        }
        let parse = |entry: &&str| {
            register(entry).ok_or_else(|| {
                BadValue::register_list(&format!(
                    "`{entry}` is neither address:value nor address:red/green/blue, in hexadecimal"
                ))
            })
        };
        let registers = entries.iter().map(parse).collect::<Result<_, _>>()?;
        let is_wide = |entry: &&str| entry.split([':', '/']).any(|number| number.len() > 2);
        match entries.iter().any(is_wide) {
            true => Self::new(Family::Gclk, registers),
            false => Self::new(Family::Row, registers),
        }
    }
}

fn register(entry: &str) -> Option<Register> {
    let hex = |digits: &str| {
        let is_hex = digits.chars().all(|digit| digit.is_ascii_hexdigit());
        u16::from_str_radix(digits, 16).ok().filter(|_| is_hex)
    };
    let (address, values) = entry.split_once(':')?;
    let values = match values.split('/').map(hex).collect::<Option<Vec<_>>>()?[..] {
        [all] => [all; 3],
        [red, green, blue] => [red, green, blue],
        _ => return None,
    };
    Some(Register {
        address: hex(address)?.try_into().ok()?,
        values,
    })
}

impl fmt::Display for RegisterList {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (address_digits, digits) = match self.family {
            None => return f.write_str("default"),
            Some(Family::Gclk) => (1, 4),
            Some(_) => (2, 2),
        };
        let entry = |&Register { address, values }: &Register| {
            let shown = if values == [values[0]; 3] { 1 } else { 3 };
            let values = values.map(|value| format!("{value:0digits$X}"));
            format!("{address:0address_digits$X}:{}", values[..shown].join("/"))
        };
        f.write_str(&Vec::from_iter(self.registers.iter().map(entry)).join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<u16> {
        text.parse::<RegisterList>().unwrap().to_words()
    }

    #[test]
    fn each_family_has_its_own_words() {
        assert_eq!(
            words("02:1f, 0C:01/08/09")[..6],
            [4, 0x021F, 0x1F1F, 0x0C01, 0x0809, 0]
        );
        assert_eq!(
            words("1:1F70 2:1/2/3 3:0 4:0 5:0")[..7],
            [15, 0x1F70, 0x1F70, 0x1F70, 1, 2, 3]
        );
        assert_eq!(words(" Default"), [0; 95]);
    }

    #[test]
    fn a_list_comes_back_from_its_words_and_its_text() {
        for text in [
            "default",
            "02:1F 0C:01/08/08",
            "1:0070 2:0001/0002/0003 3:0000 4:0000 5:0008",
        ] {
            let list = RegisterList::from_words(&words(text)).unwrap();
            assert_eq!(list.to_string(), text);
        }
        assert_eq!(RegisterList::from_words(&[3, 0, 0, 0]), None);
    }

    #[test]
    fn a_wrong_list_is_told_its_fault() {
        for (text, fault) in [
            ("02:1F 03", "`03` is neither"),
            ("02:1F/20", "`02:1F/20` is neither"),
            ("02:+F", "`02:+F` is neither"),
            ("03:3F", "lacks register 02"),
            ("1:1F70 2:6707", "registers 1 to 5"),
            (&"02:00 ".repeat(48), "it has 48 registers"),
        ] {
            let refusal = text.parse::<RegisterList>().unwrap_err().to_string();
            assert!(refusal.contains(fault), "{refusal}");
        }
    }
}
