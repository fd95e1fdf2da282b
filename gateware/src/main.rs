//! Writes the gateware's Verilog. The Makefile runs this.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use glow75_gateware::{Build, verilog};
use glow75_protocol::{Board, Profile};

/// Writes the glow75 gateware as Verilog, with `top` as its top module
#[derive(Parser)]
struct Args {
    /// The card's revision: 6.1, 7.0, 8.0 or 8.2
    #[arg(long)]
    board: Board,
    /// How block RAM is shared among the connectors: cube, wall or quad
    #[arg(long)]
    profile: Profile,
    /// The file to write
    #[arg(long)]
    output: PathBuf,
}

fn main() -> ExitCode {
    let args = Args::parse();
    let design = verilog(&Build::new(args.board, args.profile));
    if let Err(error) = fs::write(&args.output, design) {
        eprintln!("error: cannot write {}: {error}", args.output.display());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
