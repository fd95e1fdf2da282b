//! The `glow75` command. It is in the library only so that it can share its private parts.

mod config;
mod discover;
mod each_card;
mod help;
mod inputs;
mod open_files;
mod panel;
mod pictures;
mod pixelpulse;
mod playback;
mod serve;
mod signals;
mod status;
pub(crate) mod target;
mod terminal;
mod text;
mod universes;
mod update;

use std::{env, io, process::ExitCode};

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::reading::names;
use target::Target;

/// Sends video, pictures and text to Colorlight 5A-75B LED cards, and sets the cards up
#[derive(Parser)]
#[command(name = "glow75", version, after_help = help::OVERVIEW, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    target: Target,
}

#[derive(Subcommand)]
enum Command {
    /// Play a video, an animation, a folder, a device, a stream or raw frames
    #[command(after_help = help::PLAY)]
    Play(pictures::Play),
    /// Show a picture, and leave it standing
    #[command(after_help = help::SHOW)]
    Show(pictures::Show),
    /// Show standing or scrolling text
    #[command(after_help = help::TEXT)]
    Text(text::Args),
    /// Show a built-in animation or test pattern
    #[command(after_help = help::PATTERN)]
    Pattern(pictures::Patterns),
    /// Run the display from a web page, and take PixelPulse for it
    #[command(after_help = help::SERVE)]
    Serve(serve::Args),
    /// Set or print the brightness
    Brightness(config::Brightness),
    /// Print a card's link, rates and counters
    Status(status::Args),
    /// List the cards in reach, whatever their subnet
    Discover(discover::Args),
    /// Flash a card's test screen for five seconds
    Identify,
    /// Read, change, save and copy a card's settings
    #[command(subcommand, after_help = help::CONFIG)]
    Config(config::Command),
    /// Set a card up for its panels, and print the light that results
    #[command(after_help = help::PANEL)]
    Panel(Box<panel::Args>),
    /// Start a card afresh, with its saved settings
    Restart,
    /// Write a new bitstream to a card's flash, over Ethernet
    #[command(after_help = help::UPDATE)]
    Update(update::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let glow75 = names::in_any_case(Cli::command());
    let words = panel::wrap_foreign_flags(&glow75, env::args_os().collect());
    let Cli { command, target } = glow75
        .try_get_matches_from(words)
        .and_then(|matches| Cli::from_arg_matches(&matches))
        .unwrap_or_else(|error| terminal::refuse_arguments(&error));
    terminal::start_logging();
    match run(command, &target) {
        Err(error) if !is_closed_pipe(&error) => {
            terminal::report("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(command: Command, target: &Target) -> Result<()> {
    match command {
        Command::Play(play) => play.run(target),
        Command::Show(show) => show.run(target),
        Command::Text(text) => text.run(target),
        Command::Pattern(pattern) => pattern.run(target),
        Command::Serve(serve) => serve.run(target),
        Command::Brightness(brightness) => brightness.run(target),
        Command::Status(status) => status.run(target),
        Command::Discover(discover) => discover.run(target),
        Command::Identify => target.card_by_any_name()?.identify(),
        Command::Config(config) => config.run(target),
        Command::Panel(panel) => panel.run(target),
        Command::Restart => target.for_each_card(|card| card.restart()),
        Command::Update(update) => update.run(target),
        Command::Completions { shell } => help::completions(shell),
        Command::Man => help::man_page(),
    }
}

/// Whoever reads our output, such as `head`, has seen enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_of_the_command_line_is_consistent() {
        names::in_any_case(Cli::command()).debug_assert();
    }
}
