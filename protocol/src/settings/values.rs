//! A whole set of settings.

use super::{BadValue, Setting, table, text};
use crate::Profile;

/// The value of every setting of one card.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    profile: Profile,
    words: Vec<u16>,
}

impl Settings {
    pub fn defaults(profile: Profile) -> Self {
        let mut settings = Self {
            profile,
            words: vec![0; table::words()],
        };
        for setting in table::all() {
            settings.words[setting.words()].copy_from_slice(&setting.default_words(profile));
        }
        settings
    }

    /// From a card's memory. Words that an older card lacks take their defaults, and those of a
    /// newer card are left out.
    pub fn from_words(profile: Profile, words: &[u16]) -> Self {
        let mut settings = Self::defaults(profile);
        for (ours, theirs) in settings.words.iter_mut().zip(words) {
            *ours = *theirs;
        }
        settings
    }

    pub fn profile(&self) -> Profile {
        self.profile
    }

    pub fn words(&self) -> &[u16] {
        &self.words
    }

    /// A number, a choice's index or an address.
    pub fn number(&self, setting: &Setting) -> u32 {
        text::number(&self.words[setting.words()])
    }

    pub fn text(&self, setting: &Setting) -> String {
        setting.format(&self.words[setting.words()])
    }

    /// Takes a value as typed. Whether it suits the others is for [`Settings::check`] to say.
    pub fn set(&mut self, setting: &Setting, text: &str) -> Result<(), BadValue> {
        self.words[setting.words()].copy_from_slice(&setting.parse(text)?);
        Ok(())
    }

    /// The word and value pairs that give a card these values of `settings`.
    pub fn writes<'a>(&self, settings: impl IntoIterator<Item = &'a Setting>) -> Vec<(u16, u16)> {
        let words = settings.into_iter().flat_map(Setting::words);
        words.map(|word| (word as u16, self.words[word])).collect()
    }

    /// The settings whose values are not those of `other`.
    pub fn changed_from(&self, other: &Settings) -> Vec<&'static Setting> {
        let differs =
            |setting: &&Setting| self.words[setting.words()] != other.words[setting.words()];
        table::all().filter(differs).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cube_has_its_six_panels_side_by_side_in_mask_order() {
        let cube = Settings::defaults(Profile::Cube);
        let left_edge = |&j: &usize| cube.number(&table::PORTS[j - 1].x);
        let edges: Vec<u32> = Profile::Cube.connectors().iter().map(left_edge).collect();
        assert_eq!(edges, [0, 64, 128, 192, 256, 320]);
        assert_eq!(cube.text(&table::IP), "192.168.178.50");
    }

    #[test]
    fn only_changed_settings_are_written() {
        let old = Settings::defaults(Profile::Wall);
        let mut new = old.clone();
        new.set(&table::IP, "192.168.178.51").unwrap();
        new.set(&table::BRIGHTNESS, "127").unwrap();
        assert_eq!(
            new.writes(new.changed_from(&old)),
            [(24, 0xC0A8), (25, 0xB233)]
        );
    }

    #[test]
    fn an_older_cards_missing_words_take_their_defaults() {
        let older = Settings::from_words(Profile::Cube, &[0; 39]);
        assert_eq!(older.number(&table::IP), 0);
        assert_eq!(older.number(&table::BRIGHTNESS), 127);
    }
}
