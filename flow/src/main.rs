//! Checks on what yosys and nextpnr make of the gateware. The Makefile runs them.

mod report;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use serde::de::DeserializeOwned;

use report::{Limits, Report};

/// Checks on what yosys and nextpnr make of the glow75 gateware
#[derive(Parser)]
enum Command {
    /// Fail unless every clock is constrained and fast enough, and the design small enough
    Check {
        /// The file from nextpnr's --report
        report: PathBuf,
        #[command(flatten)]
        limits: Limits,
    },
    /// Print a build's board, resources and clock rates
    Summary {
        /// The file from nextpnr's --report
        report: PathBuf,
        #[arg(long)]
        board: String,
        #[arg(long)]
        profile: String,
    },
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Check { report, limits } => {
            refuse(&report, &read_json::<Report>(&report)?.faults(&limits))
        }
        Command::Summary {
            report,
            board,
            profile,
        } => {
            let report: Report = read_json(&report)?;
            print!("glow75 for the 5A-75B revision {board}, profile {profile}\n{report}");
            Ok(())
        }
    }
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    serde_json::from_slice(&text).with_context(|| {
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
