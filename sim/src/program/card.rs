//! `glow75-sim card`.

use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use glow75_protocol::Profile;
use glow75_sim::{Attachment, Options, VirtualCard};

use crate::recorder::{Outputs, Recorder};

const POLL: Duration = Duration::from_millis(200);
/// What `glow75` should allow for a reply.
const REPLY_PATIENCE: &str = "20s";

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub struct Arguments {
    /// The loopback address on which the card's UDP ports listen
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST)]
    listen: Ipv4Addr,
    /// Attach to this TAP device instead, for ARP, ping, DHCP, multicast and Colorlight too
    #[arg(long, value_name = "NAME", conflicts_with = "listen")]
    tap: Option<String>,
    /// The gateware's build: cube, wall or quad
    #[arg(long, default_value_t = Profile::Cube)]
    profile: Profile,
    /// Keep the flash's settings area in this file
    #[arg(long, value_name = "FILE")]
    flash: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
    /// Fall behind the sender, rather than skip pictures
    #[arg(long)]
    every_picture: bool,
    /// Stop after this long
    #[arg(long)]
    seconds: Option<u64>,
    /// A sender to run, with GLOW75_CARD set. The card stops once it has shown what that sent
    #[arg(last = true)]
    sender: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))?;
    let attachment = arguments
        .tap
        .map_or(Attachment::Loopback(arguments.listen), Attachment::Tap);
    let mut options = Options::new(attachment.clone());
    options.profile = arguments.profile;
    options.flash_file = arguments.flash;
    options.keep_every_picture = arguments.every_picture;

    let mut recorder = Recorder::new(arguments.outputs)?;
    let card = VirtualCard::start_watched(options, move |view| recorder.record(view))?;
    println!(
        "ready: a virtual card with the {} profile, on {attachment}",
        arguments.profile
    );
    if !arguments.every_picture {
        eprintln!("It is far slower than a real card, so it skips whole pictures.");
    }

    let mut sender = start_sender(&arguments.sender, &attachment)?;
    let limit = arguments.seconds.map_or(Duration::MAX, Duration::from_secs);
    let outcome = supervise(&card, sender.as_mut(), limit);
    if let Some(mut sender) = sender {
        sender.kill().and_then(|()| sender.wait())?;
    }
    outcome
}

fn start_sender(command_line: &[String], attachment: &Attachment) -> Result<Option<Child>> {
    let Some((program, arguments)) = command_line.split_first() else {
        return Ok(None);
    };
    let mut command = Command::new(program);
    command
        .args(arguments)
        .env("GLOW75_TIMEOUT", REPLY_PATIENCE);
    if let Attachment::Loopback(address) = attachment {
        command.env("GLOW75_CARD", address.to_string());
    }
    command
        .spawn()
        .map(Some)
        .with_context(|| format!("cannot run the sender `{program}`"))
}

fn supervise(card: &VirtualCard, mut sender: Option<&mut Child>, limit: Duration) -> Result<()> {
    let started = Instant::now();
    while started.elapsed() < limit {
        let exit = sender
            .as_mut()
            .map(|sender| sender.try_wait())
            .transpose()?
            .flatten();
        // The sender's last packets get this long to arrive.
        thread::sleep(POLL);
        let has_caught_up = card.has_caught_up()?;
        if INTERRUPTED.load(Ordering::Relaxed) {
            break;
        }
        if let Some(exit) = exit {
            ensure!(exit.success(), "the sender failed ({exit})");
            if has_caught_up {
                break;
            }
        }
    }
    Ok(())
}
