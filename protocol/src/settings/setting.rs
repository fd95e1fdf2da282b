//! The description of one setting.

use std::ops::{Range, RangeInclusive};

use crate::Profile;
use crate::self_pwm::RegisterList;

/// What a setting's words mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// One word, or two where `max` needs them. The unit may be empty.
    Number {
        min: u32,
        max: u32,
        unit: &'static str,
    },
    /// The index of one of these names.
    Choice(&'static [&'static str]),
    /// An IPv4 address, in two words.
    Address,
    /// UTF-8, padded with zeros.
    Text { bytes: usize },
    /// A [`RegisterList`].
    Registers,
}

/// What the card does with a setting, besides use it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traits {
    /// Reads back as zeros.
    pub secret: bool,
    /// A change starts the scan afresh.
    pub restarts_scan: bool,
    /// A wrong value can burn a row, so a change turns `panel.confirmed` off.
    pub needs_confirming: bool,
    /// Describes the panels, and so is not loaded from a record that another profile saved.
    pub per_profile: bool,
    /// An address that a host can have.
    pub unicast: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting {
    pub name: &'static str,
    /// One sentence, for the manual and for forms.
    pub help: &'static str,
    pub kind: Kind,
    pub traits: Traits,
    first_word: usize,
    /// By profile. A text starts empty.
    defaults: [u32; 3],
}

impl Setting {
    pub(super) const fn new(
        first_word: usize,
        name: &'static str,
        kind: Kind,
        default: u32,
        help: &'static str,
    ) -> Self {
        if let Kind::Number { min, max, .. } = kind {
            let shares_high_word = min >> 16 == max >> 16;
            let has_whole_low_word = min as u16 == 0 && max as u16 == u16::MAX;
            assert!(
                shares_high_word || has_whole_low_word,
                "the card checks words apart, so a range of two words must go in steps of 65,536"
            );
        }
        let traits = Traits {
            secret: false,
            restarts_scan: false,
            needs_confirming: false,
            per_profile: false,
            unicast: false,
        };
        let defaults = [default; 3];
        Self {
            name,
            help,
            kind,
            traits,
            first_word,
            defaults,
        }
    }

    pub(super) const fn per_profile(mut self) -> Self {
        self.traits.per_profile = true;
        self
    }

    pub(super) const fn elsewhere(mut self, wall: u32, quad: u32) -> Self {
        self.defaults = [self.defaults[0], wall, quad];
        self.per_profile()
    }

    pub(super) const fn restarts_scan(mut self) -> Self {
        self.traits.restarts_scan = true;
        self.per_profile()
    }

    pub(super) const fn needs_confirming(mut self) -> Self {
        self.traits.needs_confirming = true;
        self.restarts_scan()
    }

    pub(super) const fn secret(mut self) -> Self {
        self.traits.secret = true;
        self
    }

    pub(super) const fn unicast(mut self) -> Self {
        self.traits.unicast = true;
        self
    }

    /// Its place in the card's settings memory, most significant word first.
    pub const fn words(&self) -> Range<usize> {
        let count = match self.kind {
            Kind::Number { max, .. } if max > 0xFFFF => 2,
            Kind::Number { .. } | Kind::Choice(_) => 1,
            Kind::Address => 2,
            Kind::Text { bytes } => bytes / 2,
            Kind::Registers => RegisterList::WORDS,
        };
        self.first_word..self.first_word + count
    }

    /// The values that it takes, as a number, a choice's index or an address.
    pub const fn range(&self) -> RangeInclusive<u32> {
        match self.kind {
            Kind::Number { min, max, .. } => min..=max,
            Kind::Choice(names) => 0..=names.len() as u32 - 1,
            Kind::Address if self.traits.unicast => 0x0100_0000..=0xDFFF_FFFF,
            Kind::Address | Kind::Text { .. } | Kind::Registers => 0..=u32::MAX,
        }
    }

    /// The range of each of its words, which is what the card checks.
    pub fn word_ranges(&self) -> Vec<RangeInclusive<u16>> {
        if let Kind::Text { .. } | Kind::Registers = self.kind {
            let mut ranges = vec![0..=u16::MAX; self.words().len()];
            if self.kind == Kind::Registers {
                ranges[0] = 0..=RegisterList::WORDS as u16 - 1;
            }
            return ranges;
        }
        let (min, max) = self.range().into_inner();
        let bounds = self.encode(min).into_iter().zip(self.encode(max));
        bounds.map(|(min, max)| min..=max).collect()
    }

    pub fn default_words(&self, profile: Profile) -> Vec<u16> {
        self.encode(self.defaults[profile as usize])
    }

    /// The words of a number, a choice's index or an address.
    pub fn encode(&self, value: u32) -> Vec<u16> {
        let word = |place: usize| value.checked_shr(16 * place as u32).unwrap_or(0) as u16;
        (0..self.words().len()).rev().map(word).collect()
    }

    /// The index of the choice with this name.
    pub fn choice(&self, name: &str) -> Option<u32> {
        let Kind::Choice(names) = self.kind else {
            return None;
        };
        let named = |choice: &&str| choice.eq_ignore_ascii_case(name);
        names.iter().position(named).map(|index| index as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(min: u32, max: u32) -> Setting {
        Setting::new(0, "n", Kind::Number { min, max, unit: "" }, min, "")
    }

    #[test]
    fn a_range_is_that_of_its_words() {
        assert_eq!(number(5, 300).word_ranges(), [5..=300]);
        assert_eq!(number(0, 0x1_FFFF).word_ranges(), [0..=1, 0..=0xFFFF]);
    }

    #[test]
    #[should_panic(expected = "steps of 65,536")]
    fn a_range_whose_top_would_refuse_40_000_is_no_setting() {
        number(0, 100_000);
    }

    #[test]
    #[should_panic(expected = "steps of 65,536")]
    fn a_range_whose_bottom_would_refuse_65_536_is_no_setting() {
        number(1, u32::MAX);
    }
}
