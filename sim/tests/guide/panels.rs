//! The panels that the guide has to find.

use fastrand::Rng;
use glow75_protocol::Profile;
use glow75_protocol::settings::{Preset, Setting, Settings, table, table::*};
use glow75_sim::{ColumnDriver, DriverChip, PanelModel};

/// J3, which every profile drives.
pub const CONNECTOR: usize = 2;

/// The chips of each pair take the same commands. The last two differ in their width of white, which
/// under the cap is only a factor on all light.
const TWINS: [(&str, &str); 3] = [
    ("icn2038s", "fm6126a"),
    ("icnd1065l", "fm6373"),
    ("dp3364s", "dp3264"),
];

pub struct Unknown {
    pub name: String,
    /// Whether its user lets all tries of a question play, or answers at the first that fits.
    pub watches_every_try: bool,
    truth: Settings,
    /// `panel.driver=plain` stands for several chips.
    plain_chip: DriverChip,
}

impl Unknown {
    /// On a cube, which is the quickest to simulate and has the least room for trials, if it fits.
    pub fn of_preset(preset: &Preset) -> Self {
        let on = |profile| {
            let mut settings = Settings::defaults(profile);
            preset.apply(&mut settings);
            settings.check().is_ok().then_some(settings)
        };
        Self {
            name: preset.name.into(),
            watches_every_try: false,
            truth: on(Profile::Cube).or_else(|| on(Profile::Wall)).unwrap(),
            plain_chip: DriverChip::Plain,
        }
    }

    /// With other parts, given as `name=value`.
    pub fn with(mut self, parts: &str) -> Self {
        for (name, value) in parts.split(' ').map(|part| part.split_once('=').unwrap()) {
            self.truth.set(table::named(name).unwrap(), value).unwrap();
        }
        self.name = format!("{} {parts}", self.name);
        self
    }

    /// Consecutive seeds go through all drivers, and meet each with other row types.
    pub fn random(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let drivers = u64::from(DRIVER.range().end() + 1);
        let row_types = u64::from(ADDRESSING.range().end() + 1);
        let (driver, row_type) = (seed % drivers, (seed + seed / drivers) % row_types);
        let draw = |_| {
            let mut panel = Settings::defaults(Profile::Cube);
            set_choice(&mut panel, &DRIVER, driver as u32);
            set_choice(&mut panel, &ADDRESSING, row_type as u32);
            draw_rest(&mut random, panel)
        };
        let truth = (0..10_000)
            .find_map(draw)
            .expect("a panel that keeps the rules");
        let differences = truth.changed_from(&Settings::defaults(Profile::Cube));
        let word = |setting: &&Setting| format!("{}={}", setting.name, truth.text(setting));
        let words = Vec::from_iter(differences.iter().map(word)).join(" ");
        let plain_chips = [DriverChip::Plain, DriverChip::Fm6124, DriverChip::Mbi5124];
        Self {
            name: format!("seed {seed} ({})", words.replace("panel.", "")),
            watches_every_try: random.bool(),
            truth,
            plain_chip: random.choice(plain_chips).unwrap(),
        }
    }

    pub fn profile(&self) -> Profile {
        self.truth.profile()
    }

    /// Its `panel.driver`, or the one that the models' light cannot tell from it.
    pub fn apparent_driver(&self) -> String {
        let driver = self.truth.text(&DRIVER);
        let twin = TWINS.iter().find(|(later, _)| *later == driver);
        twin.map_or(driver.clone(), |(_, earlier)| earlier.to_string())
    }

    pub fn model(&self) -> PanelModel {
        let mut model = PanelModel::described_by(&self.truth, CONNECTOR);
        if model.columns == ColumnDriver::Latching(DriverChip::Plain) {
            model.columns = ColumnDriver::Latching(self.plain_chip);
        }
        model
    }
}

fn set_choice(panel: &mut Settings, setting: &Setting, index: u32) {
    let name = setting.format(&setting.encode(index));
    panel.set(setting, &name).unwrap();
}

/// `None` if the card would refuse the panel, or its line is longer than the guide looks for.
fn draw_rest(random: &mut Rng, mut panel: Settings) -> Option<Settings> {
    let order = PORTS[CONNECTOR].order;
    for setting in [
        order,
        INVERTED,
        MUX_FIRST,
        MUX_REVERSED,
        MUX_ORDER,
        UPSIDE_DOWN,
    ] {
        set_choice(&mut panel, &setting, random.u32(setting.range()));
    }
    let halves = random.choice([1, 2, 2, 2])?;
    set_choice(&mut panel, &DATA_LINES, 2 - halves);
    let width = random.choice([16, 32, 40, 48, 64, 80, 96, 128])?;
    let scan = random.choice([2, 4, 5, 8, 10, 13, 16, 20, 24, 32, 48, 64])?;
    let bands = random.choice([1, 2, 4])?;
    let blocks = Vec::from_iter((1..=width).filter(|block| width % block == 0));
    for (setting, value) in [
        (PANEL_WIDTH, width),
        (PANEL_HEIGHT, scan * bands * halves),
        (PANEL_SCAN, scan),
        (MUX_BLOCK, random.choice(blocks)?),
    ] {
        panel.set(&setting, &u32::to_string(&value)).ok()?;
    }
    (panel.check().is_ok() && width * bands <= 256).then_some(panel)
}
