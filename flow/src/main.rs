//! The steps of the build that follow yosys and nextpnr. The Makefile runs them.

mod audit;
mod bitstream;
mod report;
mod routing;
#[cfg(test)]
#[path = "../../test-data/short_bitstream.rs"]
mod short_bitstream;
mod svf;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use glow75_protocol::bitstream::Label;
use glow75_protocol::{Board, Profile};
use serde::de::DeserializeOwned;

use audit::Netlist;
use report::{Limits, Report};
use routing::ClockRoute;

/// Checks and packs what yosys and nextpnr make of the glow75 gateware
#[derive(Parser)]
enum Command {
    /// Fail unless signals change clocks only in crossings, and fast pins have I/O registers
    Audit {
        /// The JSON file from yosys
        netlist: PathBuf,
        /// An output whose ball has no I/O register
        #[arg(long)]
        bare_pin: Option<String>,
    },
    /// Fail unless every clock is constrained and fast enough, and the design small enough
    Check {
        /// The file from nextpnr's --report
        report: PathBuf,
        #[command(flatten)]
        limits: Limits,
        #[command(flatten)]
        route: ClockRoute,
    },
    /// Fail unless the FPGA would load a bitstream from its flash at 9.7 MHz
    CheckBootRate {
        /// A .bit file from ecppack
        bitstream: PathBuf,
    },
    /// Check a bitstream, and write into its header what it was built for
    Label {
        /// A .bit file from ecppack, which is replaced
        bitstream: PathBuf,
        #[arg(long)]
        board: Board,
        #[arg(long)]
        profile: Profile,
        /// The Verilog that it was built from, whose first line has the build's id
        #[arg(long)]
        verilog: PathBuf,
    },
    /// Print a build's resources and clock rates
    Summary {
        /// The file from nextpnr's --report
        report: PathBuf,
        /// The first line, which says what was built
        #[arg(long)]
        title: String,
    },
    /// Write an SVF that puts a bitstream into the card's flash, as both images, and boots it
    FlashSvf {
        /// A .bit file with a label
        bitstream: PathBuf,
        #[arg(long)]
        output: PathBuf,
    },
}

fn main() -> ExitCode {
    if let Err(error) = run(Command::parse()) {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Audit { netlist, bare_pin } => {
            let faults = read_json::<Netlist>(&netlist)?.faults(bare_pin.as_deref());
            refuse(&netlist, &faults)
        }
        Command::Check {
            report,
            limits,
            route,
        } => {
            refuse(&report, &read_json::<Report>(&report)?.faults(&limits))?;
            let Some(path) = route.routing else {
                return Ok(());
            };
            let routing = String::from_utf8_lossy(&read(&path)?).into_owned();
            let fault = |input: &String| routing::fault(&routing, input);
            refuse(
                &path,
                &Vec::from_iter(route.rx_clk_input.iter().filter_map(fault)),
            )
        }
        Command::CheckBootRate { bitstream: path } => bitstream::check_boot_rate(&read(&path)?)
            .with_context(|| format!("cannot use {}", path.display())),
        Command::Label {
            bitstream: path,
            board,
            profile,
            verilog,
        } => {
            let build = bitstream::build_id(&read(&verilog)?)
                .with_context(|| format!("cannot use {}", verilog.display()))?;
            let labelled = bitstream::label(&read(&path)?, Label::new(board, profile, build))
                .with_context(|| format!("cannot use {}", path.display()))?;
            write(&path, labelled.bytes())
        }
        Command::Summary { report, title } => {
            print!("{title}\n{}", read_json::<Report>(&report)?);
            Ok(())
        }
        Command::FlashSvf { bitstream, output } => {
            let svf = svf::write_flash(&read(&bitstream)?)
                .with_context(|| format!("cannot use {}", bitstream.display()))?;
            write(&output, svf.as_bytes())
        }
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_slice(&read(path)?).with_context(|| {
        format!(
            "{} is not as the tools write it; run `make clean` and build again",
            path.display()
        )
    })
}

fn refuse(path: &Path, faults: &[String]) -> Result<()> {
    ensure!(
        faults.is_empty(),
        "{} fails:\n  {}",
        path.display(),
        faults.join("\n  ")
    );
    Ok(())
}
