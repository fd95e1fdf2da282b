//! A whole set of settings.

use super::{BadValue, Kind, Setting, table, text};
use crate::Profile;
use crate::self_pwm::RegisterList;

/// The value of every setting of one card, whose gateware may be older or newer than the table.
///
/// A setting that the card lacks reads as its default, and cannot be set. Ask [`Settings::has`]
/// before showing or storing a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    profile: Profile,
    /// The card's words, and then the defaults of those that it lacks.
    words: Vec<u16>,
    card_words: usize,
}

impl Settings {
    pub fn defaults(profile: Profile) -> Self {
        let mut settings = Self {
            profile,
            words: vec![0; table::WORDS],
            card_words: table::WORDS,
        };
        for setting in table::all() {
            settings.store(setting, &setting.default_words(profile));
        }
        settings
    }

    /// From a card's memory, however many words that has.
    pub fn from_words(profile: Profile, words: &[u16]) -> Self {
        let defaults = Self::defaults(profile).words;
        let lacked = defaults.get(words.len()..).unwrap_or_default();
        Self {
            profile,
            words: [words, lacked].concat(),
            card_words: words.len(),
        }
    }

    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// The words that the card has.
    pub fn words(&self) -> &[u16] {
        &self.words[..self.card_words]
    }

    /// Whether the card's gateware has this setting.
    pub fn has(&self, setting: &Setting) -> bool {
        setting.words().end <= self.card_words
    }

    /// The settings that the card's gateware is too old for.
    pub fn lacked(&self) -> impl Iterator<Item = &'static Setting> {
        table::all().filter(|setting| !self.has(setting))
    }

    /// Fails unless the card has all of `settings`, and names each that it lacks.
    pub fn require(&self, settings: &[&Setting]) -> Result<(), BadValue> {
        let lacked = settings.iter().filter(|setting| !self.has(setting));
        match &lacked.map(|setting| setting.name).collect::<Vec<_>>()[..] {
            [] => Ok(()),
            names => Err(BadValue::lacked(names)),
        }
    }

    /// The words of a later release's settings.
    pub fn unknown_words(&self) -> &[u16] {
        &self.words[table::WORDS..]
    }

    /// Whether the value is in the table's range. A later release may have more choices.
    pub fn knows_value(&self, setting: &Setting) -> bool {
        match setting.kind {
            Kind::Text { .. } => true,
            Kind::Registers => RegisterList::from_words(&self.words[setting.words()]).is_some(),
            _ => setting.range().contains(&self.number(setting)),
        }
    }

    /// A number, a choice's index or an address.
    pub fn number(&self, setting: &Setting) -> u32 {
        text::number(&self.words[setting.words()])
    }

    /// The width and height in pixels of one port's panels as they hang, before its rotation.
    pub fn port_size_px(&self) -> (u32, u32) {
        let rows = self.number(&table::PANEL_ROWS).max(1);
        let across = self.number(&table::PANEL_CHAIN) / rows;
        (
            across * self.number(&table::PANEL_WIDTH),
            rows * self.number(&table::PANEL_HEIGHT),
        )
    }

    pub fn text(&self, setting: &Setting) -> String {
        setting.format(&self.words[setting.words()])
    }

    /// Takes a value as typed. Whether it suits the others is for [`Settings::check`] to say.
    pub fn set(&mut self, setting: &Setting, text: &str) -> Result<(), BadValue> {
        self.require(&[setting])?;
        self.store(setting, &setting.parse(text)?);
        Ok(())
    }

    pub(super) fn store(&mut self, setting: &Setting, words: &[u16]) {
        self.words[setting.words()].copy_from_slice(words);
    }

    /// For values of this crate's own. On a card that lacks a setting, a new value shows as a change
    /// that it cannot be sent.
    pub(super) fn store_texts(&mut self, values: &[(Setting, &str)]) {
        for (setting, text) in values {
            self.store(setting, &setting.parse(text).expect("a value in range"));
        }
    }

    /// Puts these settings back to their defaults.
    pub(super) fn restore(&mut self, settings: &[Setting]) {
        for setting in settings {
            self.store(setting, &setting.default_words(self.profile));
        }
    }

    /// The value of `panel.registers`, unless it is of a later release's form.
    pub fn registers(&self) -> Option<RegisterList> {
        RegisterList::from_words(&self.words[table::REGISTERS.words()])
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

    #[test]
    fn an_older_card_has_only_the_settings_whose_words_it_has_whole() {
        let older = Settings::from_words(Profile::Cube, &[0; 63]);
        assert_eq!(older.words(), [0; 63]);
        assert!(older.has(&table::DDP_PORT) && !older.has(&table::DDP_BASE));
        assert!(older.lacked().all(|setting| setting.words().start >= 62));
        assert_eq!(older.lacked().count(), table::all().count() - 33);
    }

    #[test]
    fn a_setting_that_the_card_lacks_is_refused_by_name() {
        let mut older = Settings::from_words(Profile::Cube, &[0; 39]);
        assert_eq!(
            older.set(&table::IDLE, "black").unwrap_err().to_string(),
            "this card's gateware has no idle\nUpdate the gateware to use it."
        );
        let wanted = [&table::BRIGHTNESS, &table::IP, &table::IDLE];
        assert_eq!(
            older.require(&wanted).unwrap_err().to_string(),
            "this card's gateware has no brightness and no idle\nUpdate the gateware to use them."
        );
    }

    #[test]
    fn a_newer_cards_words_and_choices_are_kept_and_marked_unknown() {
        let mut words = [Settings::defaults(Profile::Cube).words(), &[7, 8]].concat();
        words[72] = 99;
        let newer = Settings::from_words(Profile::Cube, &words);
        assert_eq!(newer.words(), words);
        assert_eq!(newer.unknown_words(), [7, 8]);
        let unknown = table::all().filter(|setting| !newer.knows_value(setting));
        assert!(unknown.eq([&table::DRIVER]));
    }
}
