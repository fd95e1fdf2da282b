//! The programs that these tests run, and the pictures that they send.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use glow75_sim::VirtualCard;
use image::{Rgb, RgbImage};

/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(180);

/// Says why a test is left out. Under CI that is a failure.
pub fn skip(reason: &str) {
    assert!(env::var("CI").as_deref() != Ok("true"), "{reason}");
    // Unlike eprintln!, this gets past the test harness's capture.
    writeln!(io::stderr(), "skipped: {reason}").ok();
}

/// Whether the host tool and these system programs are there. If not, the test is skipped.
pub fn has_glow75_and(programs: &[&str]) -> bool {
    let is_missing = |program: &&&str| Command::new(program).arg("-V").output().is_err();
    if let Some(program) = programs.iter().find(is_missing) {
        skip(&format!("{program} is not installed"));
        return false;
    }
    let is_built = glow75_path().exists();
    if !is_built {
        skip("glow75 is not built: run `cargo test --workspace`");
    }
    is_built
}

/// Cargo names only this package's programs, and puts the workspace's others beside them.
pub fn glow75_path() -> PathBuf {
    Path::new(env!("CARGO_BIN_EXE_glow75-sim")).with_file_name("glow75")
}

/// Runs a command that must succeed, and returns what it prints.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?} failed:\n{out}{err}");
    out.into()
}

/// Runs a command line that has no quoting, in `folder`.
#[track_caller]
pub fn run(folder: &Path, line: &str) -> String {
    let (program, arguments) = line.split_once(' ').unwrap();
    let mut command = Command::new(if program == "glow75" {
        glow75_path()
    } else {
        program.into()
    });
    command
        .args(arguments.split_whitespace())
        .current_dir(folder);
    succeed(
        command
            .env("GLOW75_TIMEOUT", "20s")
            .env_remove("GLOW75_CARD")
            .env_remove("GLOW75_KEY"),
    )
}

/// Noise in the colours that every profile and protocol keeps whole.
pub fn noise(width: u32, height: u32, seed: u64) -> RgbImage {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut value = || {
        let code = random.u8(..64);
        code << 2 | code >> 4
    };
    RgbImage::from_fn(width, height, |_, _| Rgb([value(), value(), value()]))
}

#[track_caller]
pub fn assert_lights(card: &VirtualCard, picture: &RgbImage, what: &str) {
    if let Err(error) = card.wait_for(PATIENCE, |canvas| canvas == picture) {
        panic!("{what}: {error}");
    }
}
