//! Changes the card's settings, and keeps its panels in step with them.

use glow75_protocol::control::{Action, Refusal};
use glow75_protocol::settings::{Preset, Settings, table};

use crate::{Card, PanelModel};

impl Card {
    /// The settings, as the card last reported them.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Writes settings, given by name and as a user types them, in one request.
    pub fn try_set(&mut self, changes: &[(&str, &str)]) -> Result<(), Refusal> {
        let mut wanted = self.settings.clone();
        let mut writes = Vec::new();
        for (name, value) in changes {
            let setting =
                table::named(name).unwrap_or_else(|| panic!("no setting is named {name}"));
            wanted
                .set(setting, value)
                .unwrap_or_else(|error| panic!("{name}: {error}"));
            writes.extend(wanted.writes([setting]));
        }
        self.ask(Action::WriteSettings(writes)).result
    }

    /// As [`Card::try_set`], for settings that the card must take.
    pub fn set(&mut self, changes: &[(&str, &str)]) {
        self.try_set(changes)
            .unwrap_or_else(|refusal| panic!("{changes:?}: {refusal}"));
    }

    /// Gives the card these settings, and confirms that the panels suit them.
    pub fn adopt(&mut self, wanted: &Settings) {
        let writes = wanted.writes(wanted.changed_from(&self.settings));
        assert_eq!(self.ask(Action::WriteSettings(writes)).result, Ok(()));
        self.set(&[("panel.confirmed", "on")]);
    }

    /// As [`Card::adopt`], for the present settings with a preset.
    pub fn apply(&mut self, preset: &Preset) {
        let mut wanted = self.settings.clone();
        preset.apply(&mut wanted);
        self.adopt(&wanted);
    }

    /// Gives each port plain panels of this size, and makes the canvas of the ports, in rows of `across`.
    pub fn tile(&mut self, (width_px, height_px): (u32, u32), across: u32) {
        let mut wanted = self.settings.clone();
        let set = |wanted: &mut Settings, setting, value: u32| {
            wanted
                .set(&setting, &value.to_string())
                .expect("a layout within the limits");
        };
        set(&mut wanted, table::PANEL_WIDTH, width_px);
        set(&mut wanted, table::PANEL_HEIGHT, height_px);
        set(&mut wanted, table::PANEL_SCAN, height_px / 2);
        let (width_px, height_px) = wanted.port_size_px();
        let connectors = self.settings.profile().connectors();
        let down = (connectors.len() as u32).div_ceil(across);
        set(&mut wanted, table::CANVAS_WIDTH, across * width_px);
        set(&mut wanted, table::CANVAS_HEIGHT, down * height_px);
        for (index, connector) in (0..).zip(connectors) {
            let port = &table::PORTS[connector - 1];
            set(&mut wanted, port.x, index % across * width_px);
            set(&mut wanted, port.y, index / across * height_px);
        }
        self.adopt(&wanted);
    }

    /// Takes the settings that a reply has.
    pub(super) fn follow(&mut self, settings: Settings) {
        self.plug_for(&settings);
        let changes = settings.changed_from(&self.settings);
        self.is_warming_up |= changes.iter().any(|setting| setting.traits.restarts_scan);
        self.settings = settings;
    }

    /// Plugs panels in ahead of the writes that call for them, so that they miss no set-up.
    pub(crate) fn prepare_for(&mut self, writes: &[(u16, u16)]) {
        let mut words = self.settings.words().to_vec();
        for &(word, value) in writes {
            if let Some(held) = words.get_mut(usize::from(word)) {
                *held = value;
            }
        }
        let wanted = Settings::from_words(self.settings.profile(), &words);
        if table::all().all(|setting| wanted.knows_value(setting)) && wanted.check().is_ok() {
            self.plug_for(&wanted);
        }
    }

    /// Swaps the panels on each connector for which the settings describe others.
    fn plug_for(&mut self, settings: &Settings) {
        let chain_length = settings.number(&table::PANEL_CHAIN);
        for connector in settings
            .profile()
            .connectors()
            .iter()
            .map(|number| number - 1)
        {
            let panel = PanelModel::described_by(settings, connector);
            let before = self.plugged[connector].replace((panel.clone(), chain_length));
            // Chips that are set up stay so: a new colour order does not set them up again.
            let is_same_chain = |(mut old, length): (PanelModel, u32)| {
                old.colours = panel.colours;
                (&old, length) == (&panel, chain_length)
            };
            match before.is_some_and(is_same_chain) {
                true => self.board.recolour(connector, panel.colours),
                false => self.board.plug_model(connector, panel, chain_length),
            }
        }
    }
}
