//! The `glow75-sim` command.

mod bench;
mod card;
mod cube;
mod recorder;

use std::process::ExitCode;

use clap::Parser;

/// Runs glow75's gateware in simulation.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Run a virtual card that any sender can reach, and write its light as pictures
    Card(card::Arguments),
    /// Measure the gateware at its pins, and print the tables of docs/figures.md
    Bench {
        /// Only these tables
        tables: Vec<bench::Table>,
    },
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Card(arguments) => card::run(arguments),
        Command::Bench { tables } => bench::run(&mut std::io::stdout(), &tables),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
