//! The flags of rpi-rgb-led-matrix, and of kingdo9's fork for self-PWM chips. See docs/rpi-flags.md.

mod foreign;
mod mappers;
mod multiplexing;
mod panel_type;
mod placing;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, Command, value_parser};
use glow75_protocol::{
    Profile,
    settings::{Preset, Setting, Settings, table},
};

use crate::control::{Tiling, settings::set_if_other};
pub(in crate::cli) use foreign::wrap_foreign_flags;
use mappers::Mapper;

/// The preset that has that project's defaults.
const DEFAULT_PANEL: &str = "32x32";

// As in that project, a flag may be repeated, and the last one counts.
#[derive(Args)]
#[command(next_help_heading = "Flags of rpi-rgb-led-matrix (its others are ignored)")]
#[group(id = "rpi", conflicts_with = "list")]
pub(super) struct Flags {
    /// The height of one panel [default: 32]
    #[arg(long, value_name = "PX", overrides_with = "led_rows")]
    led_rows: Option<String>,
    /// The width of one panel [default: 32]
    #[arg(long, value_name = "PX", overrides_with = "led_cols")]
    led_cols: Option<String>,
    /// How many panels are chained on each port [default: 1]
    #[arg(long, value_name = "PANELS", overrides_with = "led_chain")]
    led_chain: Option<String>,
    /// How many ports are used, each under the one before [default: 1]
    #[arg(long, value_name = "PORTS", overrides_with = "led_parallel")]
    #[arg(value_parser = value_parser!(u8).range(1..), conflicts_with = "ports")]
    led_parallel: Option<u8>,
    /// U-mapper, V-mapper, StackToRow, Rotate:DEGREES or Mirror:H, joined by `;`
    #[arg(long, value_name = "MAPPERS", overrides_with = "led_pixel_mapper")]
    #[arg(conflicts_with_all = ["ports", "across", "rows", "fold", "fed_row"])]
    led_pixel_mapper: Option<String>,
    /// An outdoor panel's wiring, or 0 for none
    #[arg(long, value_name = "0..22", overrides_with = "led_multiplexing")]
    led_multiplexing: Option<u32>,
    /// The row addressing type
    #[arg(long, value_name = "0..5", overrides_with = "led_row_addr_type")]
    led_row_addr_type: Option<String>,
    /// The driver chip, such as FM6126A or fm6373
    #[arg(long, value_name = "CHIP", overrides_with = "led_panel_type")]
    led_panel_type: Option<String>,
    /// The colours that the R, G and B pins carry, such as RBG
    #[arg(long, value_name = "ORDER", overrides_with = "led_rgb_sequence")]
    led_rgb_sequence: Option<String>,
    /// The panels light an LED for a 0
    #[arg(long, overrides_with_all = ["led_inverse", "led_no_inverse"])]
    led_inverse: bool,
    /// The panels light an LED for a 1
    #[arg(long, overrides_with = "led_no_inverse")]
    led_no_inverse: bool,
    /// A self-PWM panel's rows: 0 binary, 1 or 2 a shift register
    #[arg(long, value_name = "0..2", overrides_with = "led_spwm_row_addr_type")]
    #[arg(value_parser = value_parser!(u8).range(0..=2))]
    led_spwm_row_addr_type: Option<u8>,
    /// A self-PWM panel's scan, or 0 for half its height
    #[arg(long, value_name = "ROWS", overrides_with = "led_spwm_scan")]
    led_spwm_scan: Option<u32>,
    #[arg(long, hide = true, overrides_with = "led_spwm_data_layout")]
    led_spwm_data_layout: Option<u32>,
    #[arg(long = foreign::CARRIER, hide = true)]
    foreign: Vec<String>,
}

impl Flags {
    pub fn tell_of_foreign_flags(&self) {
        let own = Self::augment_args(Command::new("panel"));
        let known: Vec<_> = own
            .get_arguments()
            .filter_map(clap::Arg::get_long)
            .collect();
        foreign::tell_of(&self.foreign, &known);
    }

    /// Whether they describe the whole display, as they do in that project.
    pub fn gives_size(&self) -> bool {
        let sizes = [&self.led_rows, &self.led_cols, &self.led_chain];
        sizes.iter().any(|size| size.is_some()) || self.led_parallel.is_some()
    }

    /// Gives the panels and the ports that project's defaults.
    pub fn start_afresh(&self, settings: &mut Settings) -> Result<()> {
        Preset::named(DEFAULT_PANEL)
            .expect("it is a preset")
            .apply(settings);
        for port in &table::PORTS {
            for (setting, value) in [
                (port.order, "RGB"),
                (port.rotation, "0"),
                (port.mirror, "off"),
            ] {
                set_if_other(settings, &setting, value)?;
            }
        }
        Ok(())
    }

    /// What the flags that stand for single settings give them.
    pub fn values(&self) -> Result<Vec<(&'static Setting, String)>> {
        if let Some(layout @ 1..) = self.led_spwm_data_layout {
            bail!(
                "the card cannot drive panels with --led-spwm-data-layout={layout}\n\
                 Their two sets of colour lines carry the left and the right half, and the card's the upper and the lower."
            );
        }
        let self_pwm_addressing =
            (self.led_spwm_row_addr_type).map(|kind| if kind == 0 { "0" } else { "5" });
        let inverted =
            (self.led_inverse || self.led_no_inverse).then(|| self.led_inverse.to_string());
        let scan = self.led_spwm_scan.filter(|&rows| rows > 0);
        let mut given = vec![
            ("rows", &table::PANEL_HEIGHT, self.led_rows.clone()),
            ("cols", &table::PANEL_WIDTH, self.led_cols.clone()),
            ("chain", &table::PANEL_CHAIN, self.led_chain.clone()),
            (
                "row-addr-type",
                &table::ADDRESSING,
                self.led_row_addr_type.clone(),
            ),
            (
                "spwm-row-addr-type",
                &table::ADDRESSING,
                self_pwm_addressing.map(String::from),
            ),
            (
                "spwm-scan",
                &table::PANEL_SCAN,
                scan.map(|rows| rows.to_string()),
            ),
            ("inverse", &table::INVERTED, inverted),
        ];
        let ports: &'static [table::Port] = &table::PORTS;
        given.extend(
            ports
                .iter()
                .map(|port| ("rgb-sequence", &port.order, self.led_rgb_sequence.clone())),
        );
        let mut values = Vec::new();
        for (flag, setting, value) in given {
            if let Some(value) = value {
                setting
                    .parse(&value)
                    .with_context(|| format!("cannot use --led-{flag}"))?;
                values.push((setting, value));
            }
        }
        if let Some(name) = &self.led_panel_type {
            values.extend(panel_type::values(name)?);
        }
        Ok(values)
    }

    pub fn names_multiplexing(&self) -> bool {
        self.led_multiplexing.is_some()
    }

    pub fn multiplex(&self, settings: &mut Settings) -> Result<()> {
        multiplexing::apply(self.led_multiplexing.unwrap_or(0), settings)
    }

    /// The ports, each under the one before, if the flags say how many there are.
    pub fn stack(&self, is_whole: bool, profile: Profile) -> Result<Option<Tiling>> {
        let (all, ports) = (Tiling::in_one_row(profile), self.ports());
        ensure!(
            ports <= all.ports,
            "--led-parallel={ports} needs as many ports, and the {profile} profile has {}\n\
             The most is 8, in a bitstream built with PROFILE=wall.",
            all.ports
        );
        let stack = Tiling {
            ports,
            across: 1,
            ..all
        };
        Ok((is_whole || self.led_parallel.is_some()).then_some(stack))
    }

    pub fn names_mappers(&self) -> bool {
        self.led_pixel_mapper.is_some()
    }

    /// Sets the fold, the canvas and the ports as the mappers say.
    pub fn place_ports(&self, settings: &mut Settings) -> Result<()> {
        Mapper::list(self.led_pixel_mapper.as_deref().unwrap_or_default())
            .and_then(|mappers| placing::apply(&mappers, self.ports(), settings))
            .context("cannot use --led-pixel-mapper")
    }

    /// Nobody expects a flag that is left out to turn panels off.
    pub fn tell_of_ports_turned_off(&self, old: &Settings, new: &Settings) {
        let lit = |settings: &Settings| -> Vec<usize> {
            let connectors = settings.profile().connectors().iter().copied();
            connectors
                .filter(|j| settings.number(&table::PORTS[j - 1].enabled) == 1)
                .collect()
        };
        let is_by_default =
            self.led_parallel.is_none() && (self.gives_size() || self.names_mappers());
        if let [only] = lit(new)[..]
            && is_by_default
            && lit(old) != [only]
        {
            log::info!("of the ports, only J{only} is on\n--led-parallel=N uses more of them.");
        }
    }

    fn ports(&self) -> usize {
        self.led_parallel.map_or(1, usize::from)
    }
}
