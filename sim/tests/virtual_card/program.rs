//! The `glow75-sim card` command.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::tools::*;

fn card(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glow75-sim"));
    command
        .arg("card")
        .args(arguments.split_whitespace())
        .current_dir(folder);
    command
}

#[test]
fn it_runs_a_sender_says_what_it_skips_and_writes_the_light() {
    if !has_glow75_and(&[]) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let output = card(
        folder.path(),
        "--listen 127.0.75.10 --view cube --png a.png --gif a.gif --",
    )
    .arg(glow75_path())
    .args("pattern noise --fps 50 --duration 1".split(' '))
    .output()
    .unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{report}");
    let last_line = report.lines().last().unwrap();
    assert!(
        last_line.ends_with(" skipped") && !last_line.ends_with(" 0 skipped"),
        "{report}"
    );
    for file in ["a.png", "a.gif"] {
        let drawing = image::open(folder.path().join(file)).unwrap().into_rgb8();
        let lit = drawing
            .pixels()
            .filter(|pixel| pixel.0.iter().any(|&value| value > 100))
            .count();
        let share = lit as f64 / drawing.pixels().len() as f64;
        assert!((0.2..0.7).contains(&share), "{share} of {file} is lit");
    }
}

#[test]
fn a_mistake_is_named_and_no_file_is_harmed() {
    let folder = tempfile::tempdir().unwrap();
    for file in ["notes.txt", "old.gif"] {
        fs::write(folder.path().join(file), "mine").unwrap();
    }
    for (arguments, complaint) in [
        (
            "--listen 0.0.0.0 --gif old.gif",
            "0.0.0.0 is not a loopback address",
        ),
        (
            "--listen 127.0.75.11 --flash notes.txt",
            "notes.txt is no flash file",
        ),
        (
            "--listen 127.0.75.11 --gif nowhere/a.gif",
            "cannot write nowhere/a.gif",
        ),
        (
            "--listen 127.0.75.11 --png nowhere/a.png",
            "cannot write nowhere/a.png",
        ),
        (
            "--listen 127.0.75.11 --gif old.gif -- ./absent",
            "cannot run the sender `./absent`",
        ),
        ("--listen 127.0.75.11 -- false", "the sender failed"),
    ] {
        let output = card(folder.path(), &format!("--seconds 60 {arguments}"))
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && report.contains(complaint),
            "{arguments}: {report}"
        );
    }
    for file in ["notes.txt", "old.gif"] {
        assert_eq!(
            fs::read_to_string(folder.path().join(file)).unwrap(),
            "mine"
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
