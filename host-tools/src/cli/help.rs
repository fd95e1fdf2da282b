//! Examples for the help, shell completions and the man page.

use std::io::{self, Write};

use anyhow::Result;
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::{Man, roff};

use super::Cli;

pub(super) const OVERVIEW: &str = "\
Examples:
  glow75 pattern plasma --preview
  glow75 discover
  glow75 play clip.mp4 --card 192.168.178.50
  glow75 text 'Hello, world' --scroll --layout wall.toml";

pub(super) const PLAY: &str = "\
Examples:
  glow75 play clip.mp4 --loop --start 1:30 --fit cover
  glow75 play holiday/ --slide-time 10
  glow75 play earth.mp4 --map sphere --layout cube.toml
  glow75 play --face sides=fire.gif --face top=smoke.gif --loop
  glow75 play /dev/video0 --input-option video_size=640x480
  glow75 play :0 --input-format x11grab
  glow75 play clip.mp4 --protocol sacn --universe 10 --size 32x32
  glow75 play - --input-size 320x200 --fps 35 < frames.rgb";

pub(super) const SHOW: &str = "\
Examples:
  glow75 show photo.jpg --fit cover
  glow75 show logo.png --map same
  glow75 show banner.png --scroll --speed 40 --loop
  glow75 show logo.png --protocol colorlight --interface eth0 --size 128x64";

pub(super) const TEXT: &str = "\
Examples:
  glow75 text Open '9 to 5' --color green --color white --align center
  glow75 text 'Next train: 4 min' --scroll --speed 40 --loop
  glow75 text Grüezi --font helvR12.bdf --valign middle
  glow75 text - --scroll=up < credits.txt";

pub(super) const PATTERN: &str = "\
Examples:
  glow75 pattern globe --layout cube.toml
  glow75 pattern noise --fps 1000 --duration 10
  glow75 pattern panels";

pub(super) const SERVE: &str = "\
Examples:
  glow75 serve --card 192.168.178.50 --open
  glow75 serve --layout cube.toml --listen 0.0.0.0 --psk-file key.txt";

pub(super) const CONFIG: &str = "\
Examples:
  glow75 config get net
  glow75 config set name=kitchen idle=black --save
  glow75 config set net.ip=192.168.1.61 --save --card 02:1f:40:9a:7c:03
  glow75 config set show.when=at-once --save --layout wall.toml
  glow75 config export kitchen.toml
  glow75 config import kitchen.toml --save";

pub(super) const PANEL: &str = "\
Examples:
  glow75 panel --list
  glow75 panel --guide
  glow75 panel p5-64x32 camera
  glow75 panel 128x64 --chain 4 --rows 2 --fold snake
  glow75 panel --width 32 --height 16 --scan 4 mux_block=4
  glow75 panel --led-rows=32 --led-cols=64 --led-chain=4 --led-pixel-mapper 'U-mapper;Rotate:90'
  glow75 panel 128x64 driver=fm6373 --registers list.txt
  glow75 panel --supply-amps 10 --panel-amps 4 --save
  glow75 panel --confirm --save
  glow75 panel 64x32 --chain 2 --profile quad";

pub(super) const UPDATE: &str = "\
Examples:
  glow75 update glow75-8.x-cube.bit --card 192.168.178.50
  glow75 update glow75-7.0-wall.bit --layout wall.toml";

pub(super) fn completions(shell: Shell) -> Result<()> {
    // The generator would panic at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "glow75", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// One page for all commands.
pub(super) fn man_page() -> Result<()> {
    let command = Cli::command().disable_help_subcommand(true);
    let (page, out) = (Man::new(command.clone()), &mut io::stdout().lock());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    command
        .get_subcommands()
        .try_for_each(|command| man_section("glow75", command, out))
}

fn man_section(parent: &str, command: &Command, out: &mut impl Write) -> Result<()> {
    let name = format!("{parent} {}", command.get_name());
    let mut alone = command
        .clone()
        .bin_name(&name)
        .disable_help_flag(true)
        .term_width(72);
    let mut section = roff::Roff::new();
    section
        .control("SH", [&*name.to_uppercase()])
        .control("nf", []);
    for line in alone.render_long_help().to_string().lines() {
        section.text([roff::roman(line)]);
    }
    section.control("fi", []).to_writer(out)?;
    command
        .get_subcommands()
        .try_for_each(|command| man_section(&name, command, out))
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    fn every_example_is_a_valid_command_line() {
        for example in [OVERVIEW, PLAY, SHOW, TEXT, PATTERN, CONFIG, PANEL, UPDATE]
            .iter()
            .flat_map(|text| text.lines().skip(1))
        {
            let parts = example.split(" < ").next().unwrap().split('\'').enumerate();
            let words = parts.flat_map(|(n, part)| {
                if n % 2 == 1 {
                    vec![part]
                } else {
                    part.split_whitespace().collect()
                }
            });
            assert_eq!(
                Cli::try_parse_from(words)
                    .err()
                    .map(|error| error.to_string()),
                None,
                "{example}"
            );
        }
    }
}
