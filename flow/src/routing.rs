//! The way that nextpnr has found for each PHY's receive clock.
//!
//! The receive delay suits the clock pin's own route to the global network. One through the fabric
//! is about 0.8 ns longer, and no timing report shows that.

use std::path::PathBuf;

#[derive(clap::Args)]
pub struct ClockRoute {
    /// The file from nextpnr's --textcfg, in which each rx_clk must take its pin's own route
    #[arg(long, requires = "rx_clk_input")]
    pub routing: Option<PathBuf>,
    /// The FPGA's clock input on an rx_clk's ball, such as PCLKT60; once for each
    #[arg(long, requires = "routing")]
    pub rx_clk_input: Vec<String>,
}

/// What is wrong, unless `input` drives a global clock buffer directly.
pub fn fault(routing: &str, input: &str) -> Option<String> {
    let wire = format!("G_J{input}");
    let is_direct = routing
        .lines()
        .filter_map(|line| line.strip_prefix("arc: ")?.trim_end().split_once(' '))
        .any(|(sink, source)| source == wire && sink.contains("DCC"));
    (!is_direct).then(|| {
        format!(
            "rx_clk does not take the route of its clock pin, {input}, which the receive delay \
             is made for: use a nextpnr later than 0.9, as TOOLCHAIN=pinned does"
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn routing(arc: &str) -> String {
        format!(".device LFE5U-25F\n\n.tile MIB_R25C3:LMID_0\narc: {arc}\n")
    }

    #[test]
    fn the_pins_own_route_passes_through_any_buffer() {
        for arc in ["G_LDCC3CLKI G_JPCLKT71", "G_LDCC12CLKI G_JPCLKT71\r"] {
            assert_eq!(fault(&routing(arc), "PCLKT71"), None);
        }
    }

    #[test]
    fn a_route_through_the_fabric_or_from_another_pin_fails() {
        for arc in [
            "G_LDCC3CLKI G_JLLQPCLKCIB0",
            "G_LDCC0CLKI G_JPCLKT60",
            "G_JPCLKT71 G_LDCC3CLKI",
        ] {
            let fault = fault(&routing(arc), "PCLKT71").unwrap();
            assert!(fault.starts_with("rx_clk does not take the route of its clock pin, PCLKT71"));
        }
    }
}
