//! Chooses `timing.pulse_ns` and `timing.spread` for a chain.
//!
//! The LEDs are dark from a slice's end until the next line is shifted in. A long chain therefore
//! wants longer slices, which a longer pulse gives at the cost of the cycle, and a lower spread at
//! the cost of refresh.

use glow75_protocol::{
    CYCLE_NS,
    light::{self, Figures},
    self_pwm::Chip,
    settings::{
        Setting, Settings,
        table::{DRIVER, PULSE_NS, SPREAD},
    },
};

/// Dark tones light once a cycle, and flicker below this rate.
pub(super) const STEADY_CYCLE_HZ: f64 = 50.0;
/// Where no timing is steady, this much of the fastest cycle must remain.
const SHARE_OF_FASTEST: f64 = 0.95;

/// The timing with the most light times refresh, of those with a steady cycle.
///
/// It leaves the settings in `named` as they are, and never asks more of the driver chips than the
/// defaults do. Self-PWM chips have none, nor has a scan that this release does not know.
pub(super) fn best(settings: &Settings, named: &[Setting]) -> Option<Settings> {
    if Chip::of(settings).is_some() {
        return None;
    }
    let [default_pulse_ns, default_spread] = of(&Settings::defaults(settings.profile()));
    let free_or_named = |setting: &Setting, free: Vec<u32>| match named.contains(setting) {
        true => vec![settings.number(setting)],
        false => free,
    };
    let pulses_ns = (default_pulse_ns..=*PULSE_NS.range().end()).step_by(CYCLE_NS as usize);
    let spreads = *SPREAD.range().start()..=default_spread;
    let spreads = free_or_named(&SPREAD, spreads.collect());

    let mut trials = Vec::new();
    for pulse_ns in free_or_named(&PULSE_NS, pulses_ns.collect()) {
        for spread in &spreads {
            let mut trial = settings.clone();
            trial.set(&PULSE_NS, &pulse_ns.to_string()).ok()?;
            trial.set(&SPREAD, &spread.to_string()).ok()?;
            trials.push((light::try_predict(&trial)?, trial));
        }
    }
    let cycles_hz = trials.iter().map(|(light, _)| light.cycle_hz);
    let least_hz = match cycles_hz.fold(0.0, f64::max) {
        STEADY_CYCLE_HZ.. => STEADY_CYCLE_HZ,
        fastest_hz => SHARE_OF_FASTEST * fastest_hz,
    };
    let merit = |light: &Figures| light.lit_share * light.white_refresh_hz;
    (trials.into_iter())
        .filter(|(light, _)| light.cycle_hz >= least_hz)
        .max_by(|(one, _), (other, _)| merit(one).total_cmp(&merit(other)))
        .map(|(_, trial)| trial)
}

/// Whether the timing is neither the default nor the one that [`best`] gives.
pub(super) fn is_set_by_hand(settings: &Settings) -> bool {
    // Self-PWM chips keep the timing of the plain panels before them.
    let mut plain = settings.clone();
    let is_plain = Chip::of(settings).is_none() || plain.set(&DRIVER, "plain").is_ok();
    let is_best = is_plain && best(&plain, &[]).as_ref() == Some(&plain);
    !is_default(settings) && !is_best
}

/// The best timing, if the chain is too long for the default and has another.
pub(super) fn better(settings: &Settings) -> Option<Settings> {
    best(settings, &[]).filter(|best| best != settings && !is_default(best))
}

pub(super) fn text(settings: &Settings) -> String {
    let [pulse_ns, spread] = of(settings);
    format!("pulse_ns={pulse_ns} spread={spread}")
}

fn is_default(settings: &Settings) -> bool {
    of(settings) == of(&Settings::defaults(settings.profile()))
}

fn of(settings: &Settings) -> [u32; 2] {
    [PULSE_NS, SPREAD].map(|setting| settings.number(&setting))
}

#[cfg(test)]
mod tests {
    use glow75_protocol::{
        Profile,
        settings::{PRESETS, Preset, table::PANEL_CHAIN},
    };

    use super::*;

    fn chain_of(panels: u32, presets: &[&str]) -> Settings {
        let mut settings = Settings::defaults(Profile::Wall);
        for name in presets {
            Preset::named(name).unwrap().apply(&mut settings);
        }
        settings.set(&PANEL_CHAIN, &panels.to_string()).unwrap();
        settings
    }

    #[test]
    fn each_size_of_wall_reaches_all_of_its_figures_together() {
        for (panel, panels, timing, white_hz, cycle_hz, lit_share) in [
            ("64x32", 1, [64, 5], 7000.0, 200.0, 0.84),
            ("128x64", 1, [64, 5], 3400.0, 94.0, 0.79),
            ("128x64", 2, [96, 5], 2300.0, 61.0, 0.77),
            ("128x64", 4, [96, 4], 1180.0, 52.0, 0.65),
        ] {
            let chosen = best(&chain_of(panels, &[panel]), &[]).unwrap();
            let light = light::predict(&chosen);
            assert_eq!((of(&chosen), light.depth_bits), (timing, 12));
            assert!(
                light.white_refresh_hz >= white_hz
                    && light.cycle_hz >= cycle_hz
                    && light.lit_share >= lit_share,
                "{panels} of {panel}: {light:?}"
            );
        }
    }

    #[test]
    fn one_panel_that_fits_block_ram_keeps_the_default_timing() {
        for (profile, preset) in (Profile::ALL.iter())
            .flat_map(|&profile| PRESETS.iter().map(move |preset| (profile, preset)))
        {
            let mut settings = Settings::defaults(profile);
            preset.apply(&mut settings);
            let (width_px, height_px) = settings.port_size_px();
            if preset.is_panel() && width_px * height_px <= 4096 && Chip::of(&settings).is_none() {
                let chosen = best(&settings, &[]).unwrap();
                assert_eq!(of(&chosen), [64, 5], "{} in {profile}", preset.name);
            }
        }
    }

    #[test]
    fn every_chain_of_common_panels_is_steady_and_lit_most_of_the_time() {
        for (panel, most) in [
            ("64x32", 16),
            ("64x64", 8),
            ("96x48", 7),
            ("128x64-outdoor", 4),
        ] {
            for panels in 1..=most {
                let light = light::predict(&best(&chain_of(panels, &[panel]), &[]).unwrap());
                assert!(
                    light.cycle_hz >= 50.0 && light.lit_share > 0.6,
                    "{panels} of {panel}: {light:?}"
                );
            }
        }
    }

    #[test]
    fn where_no_timing_is_steady_the_cycle_comes_first() {
        let chosen = best(&chain_of(4, &["128x64", "long-cable"]), &[]).unwrap();
        assert_eq!(of(&chosen), [96, 3]);
    }
}
