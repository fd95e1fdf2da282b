//! Writes the gateware's Verilog, and the SVF that puts a bitstream into the card's flash.

mod svf;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use glow75_gateware::{Build, verilog};
use glow75_protocol::{Board, Profile};

/// Writes the files of the glow75 gateware. The Makefile runs this.
#[derive(Parser)]
enum Command {
    /// Write the design as Verilog, with `top` as its top module
    Verilog {
        /// The card's revision: 6.1, 7.0, 8.0 or 8.2
        #[arg(long)]
        board: Board,
        /// How block RAM is shared among the connectors: cube, wall or quad
        #[arg(long)]
        profile: Profile,
        #[arg(long)]
        output: PathBuf,
    },
    /// Write an SVF that puts a bitstream into the card's flash and boots it
    FlashSvf {
        /// A .bit file from ecppack
        bitstream: PathBuf,
        #[arg(long)]
        output: PathBuf,
    },
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Verilog {
            board,
            profile,
            output,
        } => write(&output, &verilog(&Build::new(board, profile))),
        Command::FlashSvf { bitstream, output } => {
            let svf = fs::read(&bitstream)
                .map_err(anyhow::Error::from)
                .and_then(|bytes| svf::write_flash(&bytes))
                .with_context(|| format!("cannot use {}", bitstream.display()))?;
            write(&output, &svf)
        }
    }
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
