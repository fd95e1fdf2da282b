//! What `glow75 panel` prints: the panels that settings describe, and the light that results.

use glow75_protocol::{
    CYCLE_NS,
    light::{self, Figures},
    self_pwm::Pace,
    settings::{Settings, Wiring, table},
};
use serde_json::{Map, Value, json};

use super::{
    registers, supply,
    timing::{self, STEADY_CYCLE_HZ},
};
use crate::{
    cli::terminal,
    control::{port_size, power::Budget, settings},
};

pub(super) fn summary(settings: &Settings, budget: Option<Budget>) -> String {
    let [
        width,
        height,
        scan,
        chain,
        driver,
        addressing,
        canvas_width,
        canvas_height,
    ] = [
        table::PANEL_WIDTH,
        table::PANEL_HEIGHT,
        table::PANEL_SCAN,
        table::PANEL_CHAIN,
        table::DRIVER,
        table::ADDRESSING,
        table::CANVAS_WIDTH,
        table::CANVAS_HEIGHT,
    ]
    .map(|setting| settings.text(&setting));
    let mut rows = vec![(
        "panel",
        format!(
            "{width}x{height}, 1/{scan} scan, {driver} drivers, addressing type {addressing}, {chain} a port"
        ),
    )];
    rows.extend(wiring(settings).map(|wiring| ("wiring", wiring)));
    rows.extend(fold(settings).map(|fold| ("fold", fold)));
    rows.push(("canvas", format!("{canvas_width}x{canvas_height}")));
    match (light::try_predict(settings), Pace::of(settings)) {
        (Some(light), Some(pace)) => rows.extend(self_pwm_rows(settings, &light, &pace)),
        (Some(light), None) => rows.extend(light_rows(settings, &light)),
        (None, _) => rows.push((
            "light",
            "unknown: the scan is newer than this program; update glow75".into(),
        )),
    }
    rows.extend(supply::rows(settings, budget));
    terminal::table(
        rows.into_iter()
            .map(|(name, value)| [name.to_owned(), value]),
    )
}

/// The values that make the panels other than an indoor panel's, as `glow75 panel` takes them.
fn wiring(settings: &Settings) -> Option<String> {
    let defaults = Settings::defaults(settings.profile());
    let mut rare = vec![table::UPSIDE_DOWN, table::DATA_LINES, table::INVERTED];
    let mut shown = Vec::new();
    if Wiring::of(settings)?.bands() > 1 {
        shown.extend([table::MUX_BLOCK, table::MUX_FIRST, table::MUX_REVERSED]);
        rare.insert(0, table::MUX_ORDER);
    }
    shown.extend(
        rare.iter()
            .filter(|it| settings.number(it) != defaults.number(it)),
    );
    let words = shown.iter().map(|it| settings::panel_word(settings, it));
    (!shown.is_empty()).then(|| words.collect::<Vec<_>>().join(" "))
}

fn fold(settings: &Settings) -> Option<String> {
    let [rows, fold, fed_row] = [table::PANEL_ROWS, table::PANEL_FOLD, table::PANEL_FED_ROW]
        .map(|setting| settings.text(&setting));
    let size = port_size(settings);
    (settings.number(&table::PANEL_ROWS) > 1)
        .then(|| format!("{rows} rows, {fold}, fed at the {fed_row}: {size} a port"))
}

fn light_rows(settings: &Settings, light: &Figures) -> [(&'static str, String); 5] {
    let flicker = match light.cycle_hz < STEADY_CYCLE_HZ {
        true => ", at which dark tones flicker",
        false => "",
    };
    let advice = timing::better(settings)
        .map(|better| format!("; --best-timing gives {}", timing::text(&better)))
        .unwrap_or_default();
    [
        ("depth", format!("{} bits", light.depth_bits)),
        (
            "refresh",
            format!(
                "{:.0} Hz on white, {:.0} Hz on mid grey",
                light.white_refresh_hz, light.grey_refresh_hz
            ),
        ),
        ("cycle", format!("{:.0} Hz{flicker}", light.cycle_hz)),
        lit_row(light),
        ("timing", timing::text(settings) + &advice),
    ]
}

fn self_pwm_rows(settings: &Settings, light: &Figures, pace: &Pace) -> [(&'static str, String); 5] {
    let registers = match settings.registers().map(|list| list.registers().len()) {
        Some(count @ 1..) => format!("a list of {count}"),
        _ => "the chip's default list".into(),
    };
    [
        ("depth", format!("white fills {} bits", pace.white_bits)),
        ("refresh", format!("{:.0} Hz", light.white_refresh_hz)),
        (
            "pictures",
            format!("at most {} a second", most_pictures_hz(pace).floor()),
        ),
        lit_row(light),
        ("registers", registers),
    ]
}

fn lit_row(light: &Figures) -> (&'static str, String) {
    (
        "lit",
        format!("{:.0} % of the time", 100.0 * light.lit_share),
    )
}

/// A picture shows at the end of the pass in which its last word is sent.
fn most_pictures_hz(pace: &Pace) -> f64 {
    let cycles = pace.picture_cycles.next_multiple_of(pace.pass_cycles);
    1e9 / f64::from(CYCLE_NS) / f64::from(cycles)
}

/// A figure that cannot be known is null.
pub(super) fn to_json(settings: &Settings, budget: Option<Budget>) -> Value {
    let light = light::predict(settings);
    let shown = settings::present(settings).filter(|setting| setting.traits.per_profile);
    json!({
        "depth_bits": light.depth_bits,
        "white_refresh_hz": light.white_refresh_hz,
        "grey_refresh_hz": light.grey_refresh_hz,
        "cycle_hz": light.cycle_hz,
        "lit_share": light.lit_share,
        "self_pwm": Pace::of(settings).map(|pace| json!({
            "white_bits": pace.white_bits,
            "most_pictures_hz": most_pictures_hz(&pace),
            "registers": registers::in_force(settings).ok().map(|list| list.to_string()),
        })),
        "power": budget.map(supply::to_json),
        "settings": Map::from_iter(shown.map(|setting| (setting.name.to_owned(), settings::to_json(settings, setting)))),
    })
}
