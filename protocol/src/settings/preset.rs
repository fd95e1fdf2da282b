//! Named groups of settings, for common panels and for timing.

use super::wiring::WIRING_GROUP;
use super::{Setting, Settings, table::*};

#[derive(Clone, Copy, Debug)]
pub struct Preset {
    pub name: &'static str,
    pub about: &'static str,
    values: Values,
}

#[derive(Clone, Copy, Debug)]
enum Values {
    Panel {
        width: u32,
        height: u32,
        scan: u32,
        also: &'static [(Setting, &'static str)],
    },
    Timing(&'static [(Setting, &'static str)]),
}

/// What a preset puts back to its default unless it says otherwise, beside the wiring.
const PANEL_GROUP: &[Setting] = &[
    PANEL_CHAIN,
    PANEL_ROWS,
    PANEL_FOLD,
    PANEL_FED_ROW,
    ADDRESSING,
    DRIVER,
    INVERTED,
    WHITE_BITS,
    ROW_CLOCKS,
    REGISTERS,
    LATCH_CLOCKS,
];
const TIMING_GROUP: &[Setting] = &[
    CLOCK_NS,
    PULSE_NS,
    DARK_BEFORE_NS,
    DARK_AFTER_NS,
    DEPTH,
    SPREAD,
];

const fn panel(
    name: &'static str,
    [width, height, scan]: [u32; 3],
    also: &'static [(Setting, &'static str)],
    about: &'static str,
) -> Preset {
    Preset {
        name,
        about,
        values: Values::Panel {
            width,
            height,
            scan,
            also,
        },
    }
}

const fn timing(
    name: &'static str,
    values: &'static [(Setting, &'static str)],
    about: &'static str,
) -> Preset {
    Preset {
        name,
        about,
        values: Values::Timing(values),
    }
}

#[rustfmt::skip]
pub const PRESETS: &[Preset] = &[
    panel("32x16", [32, 16, 8], &[], "32x16, 1/8 scan"),
    panel("32x32", [32, 32, 16], &[], "32x32, 1/16 scan"),
    panel("64x32", [64, 32, 16], &[], "64x32, 1/16 scan"),
    panel("64x64", [64, 64, 32], &[], "64x64, 1/32 scan"),
    panel("80x40", [80, 40, 20], &[], "80x40, 1/20 scan"),
    panel("96x48", [96, 48, 24], &[], "96x48, 1/24 scan"),
    panel("128x32", [128, 32, 16], &[], "128x32, 1/16 scan"),
    panel("128x64", [128, 64, 32], &[], "128x64, 1/32 scan"),
    panel("p5-64x32", [64, 32, 16], &[], "Indoor P5, 64x32, 1/16 scan"),
    panel("64x32-fm6126a", [64, 32, 16], &[(DRIVER, "fm6126a"), (LATCH_CLOCKS, "3")], "64x32 with FM6126A drivers"),
    panel("64x64-fm6126a", [64, 64, 32], &[(DRIVER, "fm6126a"), (LATCH_CLOCKS, "3")], "64x64 with FM6126A drivers"),
    panel("64x64-fm6127", [64, 64, 32], &[(DRIVER, "fm6127"), (LATCH_CLOCKS, "3")], "64x64 with FM6127 drivers"),
    panel("64x64-icn2038s", [64, 64, 32], &[(DRIVER, "icn2038s"), (LATCH_CLOCKS, "3")], "64x64 with ICN2038S drivers"),
    panel("64x64-dp3246", [64, 64, 32], &[(DRIVER, "dp3246"), (LATCH_CLOCKS, "3")], "64x64 with DP3246 drivers"),
    panel("64x64-icn2053", [64, 64, 32], &[(DRIVER, "icn2053")], "64x64 with ICN2053 or FM6353 self-PWM drivers"),
    panel("128x64-fm6363", [128, 64, 32], &[(DRIVER, "fm6363"), (ADDRESSING, "5")], "128x64 with FM6363 self-PWM drivers, rows on ABC"),
    panel("128x64-fm6373", [128, 64, 32], &[(DRIVER, "fm6373")], "128x64 with FM6373 self-PWM drivers"),
    panel("64x64-ab", [64, 64, 32], &[(ADDRESSING, "1")], "64x64 with only the row lines A and B"),
    panel("64x64-abc", [64, 64, 32], &[(ADDRESSING, "3")], "64x64 with rows on a shift register"),
    panel("64x64-sm5266", [64, 64, 32], &[(ADDRESSING, "4")], "64x64 with SM5266 row drivers"),
    panel("64x64-sm5368", [64, 64, 32], &[(ADDRESSING, "5")], "64x64 with SM5368 row drivers"),
    panel("p10-32x16-outdoor", [32, 16, 4], &[], "Outdoor P10, 1/4 scan, in blocks of 8"),
    panel("p10-32x16-half-scan", [32, 16, 2], &[(MUX_REVERSED, "upper")], "Outdoor P10, 1/2 scan"),
    panel("p5-64x32-outdoor", [64, 32, 8], &[(MUX_BLOCK, "64")], "Outdoor P5, 1/8 scan, in stripes"),
    panel("p4-80x40-outdoor", [80, 40, 10], &[(MUX_FIRST, "upper"), (MUX_REVERSED, "upper")], "Outdoor P4, 1/10 scan"),
    panel("p3-64x64-outdoor", [64, 64, 16], &[(MUX_BLOCK, "1")], "Outdoor P3, 1/16 scan"),
    panel("128x64-outdoor", [128, 64, 16], &[(MUX_BLOCK, "128")], "Outdoor 128x64, 1/16 scan, in stripes"),
    timing("default", &[], "Timing that suits every plain driver chip"),
    timing("camera", &[(PULSE_NS, "48"), (DARK_AFTER_NS, "104"), (SPREAD, "6")], "The highest refresh, for fast drivers"),
    timing("long-cable", &[(CLOCK_NS, "96"), (DARK_AFTER_NS, "1000"), (SPREAD, "4")], "Half the pixel clock"),
];

impl Preset {
    pub fn named(name: &str) -> Option<&'static Preset> {
        PRESETS
            .iter()
            .find(|preset| preset.name.eq_ignore_ascii_case(name))
    }

    /// Whether it describes a panel. The others set timing, and combine with any panel.
    pub fn is_panel(&self) -> bool {
        matches!(self.values, Values::Panel { .. })
    }

    /// Leaves the canvas and the ports' places as they are.
    pub fn apply(&self, settings: &mut Settings) {
        match self.values {
            Values::Timing(values) => {
                settings.restore(TIMING_GROUP);
                settings.store_texts(values);
            }
            Values::Panel {
                width,
                height,
                scan,
                also,
            } => {
                settings.restore(PANEL_GROUP);
                settings.restore(&WIRING_GROUP);
                settings.store_texts(&[
                    (PANEL_WIDTH, &width.to_string()),
                    (PANEL_HEIGHT, &height.to_string()),
                    (PANEL_SCAN, &scan.to_string()),
                ]);
                settings.store_texts(also);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;

    #[test]
    fn every_preset_fits_the_wall_profile_whatever_came_before() {
        let mut settings = Settings::defaults(Profile::Wall);
        for preset in PRESETS {
            settings.set(&PANEL_CHAIN, "2").unwrap();
            settings.set(&PANEL_ROWS, "2").unwrap();
            preset.apply(&mut settings);
            assert_eq!(settings.check(), Ok(()), "{}", preset.name);
        }
    }

    #[test]
    fn a_preset_changes_what_a_card_lacks_only_where_it_needs_to() {
        let defaults = Settings::defaults(Profile::Cube);
        let older = Settings::from_words(Profile::Cube, &defaults.words()[..72]);
        let changes = |name| {
            let mut settings = older.clone();
            Preset::named(name).unwrap().apply(&mut settings);
            settings.changed_from(&older)
        };
        assert_eq!(changes("64x64-abc"), [&ADDRESSING]);
        assert_eq!(changes("64x64-fm6127"), [&DRIVER, &LATCH_CLOCKS]);
    }

    #[test]
    fn the_plain_presets_undo_all_others() {
        let mut settings = Settings::defaults(Profile::Cube);
        for name in ["64x64-fm6127", "camera", "64x64", "default"] {
            Preset::named(name).unwrap().apply(&mut settings);
        }
        assert_eq!(settings, Settings::defaults(Profile::Cube));
    }
}
