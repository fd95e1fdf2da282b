//! nextpnr's report of clock rates and resources, and the limits that a build must keep.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;

/// The Makefile gives this rate to nextpnr's `--freq`, which applies to unconstrained clocks only.
const UNCONSTRAINED_MHZ: f64 = 1.0;

#[derive(clap::Args)]
pub struct Limits {
    /// How much faster than its constraint each clock must be able to run
    #[arg(long, default_value_t = 0.0)]
    min_margin_percent: f64,
    /// The largest share of the chip's LUTs that the design may take
    #[arg(long, default_value_t = 100.0)]
    max_lut_percent: f64,
}

#[derive(Deserialize)]
pub struct Report {
    #[serde(rename = "fmax")]
    clocks: BTreeMap<String, Clock>,
    utilization: Utilization,
}

#[derive(Deserialize)]
struct Clock {
    #[serde(rename = "achieved")]
    fmax_mhz: f64,
    #[serde(rename = "constraint")]
    needed_mhz: f64,
}

#[derive(Deserialize)]
struct Utilization {
    /// Logic, carry chains and LUT RAM together.
    #[serde(rename = "TRELLIS_COMB")]
    luts: Usage,
    #[serde(rename = "TRELLIS_FF")]
    flip_flops: Usage,
    #[serde(rename = "DP16KD")]
    block_rams: Usage,
    #[serde(rename = "MULT18X18D")]
    multipliers: Usage,
}

#[derive(Deserialize)]
struct Usage {
    used: u32,
    available: u32,
}

impl Clock {
    fn margin_percent(&self) -> f64 {
        100.0 * (self.fmax_mhz - self.needed_mhz) / self.needed_mhz
    }
}

impl Usage {
    fn percent(&self) -> f64 {
        100.0 * f64::from(self.used) / f64::from(self.available)
    }
}

impl Report {
    /// One line for each limit that the build breaks.
    pub fn faults(&self, limits: &Limits) -> Vec<String> {
        let mut faults = Vec::new();
        if self.clocks.is_empty() {
            faults.push("no clock was timed, so synthesis has removed the design".to_owned());
        }
        for (name, clock) in self.named_clocks() {
            if clock.needed_mhz <= UNCONSTRAINED_MHZ {
                faults.push(format!(
                    "clock {name} has no constraint: give it a FREQUENCY in constraints/"
                ));
            } else if clock.margin_percent() < limits.min_margin_percent {
                faults.push(format!(
                    "clock {name} reaches {:.2} MHz but needs {} MHz with {} % to spare: \
                     nextpnr.log has the critical path",
                    clock.fmax_mhz, clock.needed_mhz, limits.min_margin_percent
                ));
            }
        }
        let lut_percent = self.utilization.luts.percent();
        if lut_percent > limits.max_lut_percent {
            faults.push(format!(
                "the design takes {lut_percent:.1} % of the LUTs, and the limit is {} %",
                limits.max_lut_percent
            ));
        }
        faults
    }

    /// The clocks under their names in the design, without an instance's path or nextpnr's affixes.
    fn named_clocks(&self) -> impl Iterator<Item = (&str, &Clock)> {
        self.clocks.iter().map(|(net, clock)| {
            let name = net.rsplit_once('.').map_or(&**net, |(_, name)| name);
            let name = name.trim_start_matches("$glbnet$");
            (name.trim_end_matches("$TRELLIS_IO_IN"), clock)
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, usage) in [
            ("LUTs", &self.utilization.luts),
            ("flip-flops", &self.utilization.flip_flops),
            ("block RAMs", &self.utilization.block_rams),
            ("multipliers", &self.utilization.multipliers),
        ] {
            let Usage { used, available } = usage;
            let percent = usage.percent();
            writeln!(
                f,
                "  {name:<12}{used:>6} of {available:>5} {percent:>5.1} %"
            )?;
        }
        for (name, clock) in self.named_clocks() {
            writeln!(
                f,
                "  Fmax {:.1} MHz on {name}, which runs at {} MHz ({:+.1} %)",
                clock.fmax_mhz,
                clock.needed_mhz,
                clock.margin_percent()
            )?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    const LIMITS: Limits = Limits {
        min_margin_percent: 5.0,
        max_lut_percent: 70.0,
    };

    fn report(clocks: Value, luts: u32) -> Report {
        let report = json!({"fmax": clocks, "utilization": {
            "TRELLIS_COMB": {"used": luts, "available": 24288},
            "TRELLIS_FF": {"used": 6072, "available": 24288},
            "DP16KD": {"used": 54, "available": 56},
            "MULT18X18D": {"used": 7, "available": 28},
        }});
        serde_json::from_value(report).unwrap()
    }

    fn rx_clk(achieved: f64, constraint: f64) -> Value {
        json!({"$glbnet$rx_clk$TRELLIS_IO_IN": {"achieved": achieved, "constraint": constraint}})
    }

    #[test]
    fn a_build_just_within_both_limits_passes() {
        assert_eq!(
            report(rx_clk(131.25, 125.0), 17001).faults(&LIMITS),
            [""; 0]
        );
    }

    #[test]
    fn a_clock_just_short_of_its_margin_fails() {
        assert_eq!(
            report(rx_clk(131.24, 125.0), 0).faults(&LIMITS),
            [
                "clock rx_clk reaches 131.24 MHz but needs 125 MHz with 5 % to spare: \
                 nextpnr.log has the critical path"
            ]
        );
    }

    #[test]
    fn an_unconstrained_clock_fails_however_fast_it_is() {
        assert_eq!(
            report(rx_clk(400.0, 1.0), 0).faults(&LIMITS),
            ["clock rx_clk has no constraint: give it a FREQUENCY in constraints/"]
        );
    }

    #[test]
    fn a_clock_is_not_named_after_one_of_its_users() {
        let clock = json!({"$glbnet$card.a_crossing.clock": {"achieved": 75, "constraint": 62.5}});
        let summary = report(clock, 0).to_string();
        assert!(summary.ends_with("75.0 MHz on clock, which runs at 62.5 MHz (+20.0 %)\n"));
    }

    #[test]
    fn one_lut_too_many_fails() {
        assert_eq!(
            report(rx_clk(200.0, 125.0), 17002).faults(&LIMITS),
            ["the design takes 70.0 % of the LUTs, and the limit is 70 %"]
        );
    }

    #[test]
    fn a_design_without_clocks_fails() {
        assert_eq!(
            report(json!({}), 0).faults(&LIMITS),
            ["no clock was timed, so synthesis has removed the design"]
        );
    }

    #[test]
    fn the_summary_gives_resources_and_each_clock() {
        assert_eq!(
            report(rx_clk(150.0, 125.0), 12144).to_string(),
            concat!(
                "  LUTs         12144 of 24288  50.0 %\n",
                "  flip-flops    6072 of 24288  25.0 %\n",
                "  block RAMs      54 of    56  96.4 %\n",
                "  multipliers      7 of    28  25.0 %\n",
                "  Fmax 150.0 MHz on rx_clk, which runs at 125 MHz (+20.0 %)\n",
            )
        );
    }
}
