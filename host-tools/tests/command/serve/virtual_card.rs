//! From the browser and from a PixelPulse sender, through the simulated gateware, to its light.

use std::{
    env,
    io::{self, BufRead, BufReader, Write},
    path::{Path, PathBuf},
    process::Stdio,
};

use image::{Rgb, RgbImage};
use serde_json::json;

use super::{
    browser::{Browser, PAGE_DOWN},
    eventually,
    pixelpulse::configure,
    server::{Running, Server, png},
};
use crate::rig::{Rig, lacks, own_address};

const BLACK: Rgb<u8> = Rgb([0; 3]);
const WHITE: Rgb<u8> = Rgb([255; 3]);

/// `glow75 serve` in front of a virtual cube.
struct Cube {
    server: Server,
    light: PathBuf,
    _card: Running,
}

impl Cube {
    /// `None` if the test must skip.
    fn start(rig: &Rig) -> Option<Self> {
        // Cargo names only this package's programs, and puts the workspace's others beside them.
        let simulator = Path::new(env!("CARGO_BIN_EXE_glow75")).with_file_name("glow75-sim");
        if !simulator.exists() {
            let reason = "glow75-sim is not built: run `cargo test --workspace`";
            assert!(env::var("CI").as_deref() != Ok("true"), "{reason}");
            let _ = writeln!(io::stderr(), "skipped: {reason}");
            return None;
        }
        let ip = own_address();
        let mut command = rig.program(
            simulator.to_str().unwrap(),
            &format!("card --listen {ip} --png light.png --seconds 600"),
        );
        let mut card = Running(command.stderr(Stdio::null()).spawn().unwrap());
        let greeting = BufReader::new(card.0.stdout.as_mut().unwrap())
            .lines()
            .next();
        assert!(greeting.is_some_and(|line| line.unwrap().starts_with("ready")));
        let server = Server::start(
            rig,
            &format!("--card {ip} --timeout 30s --simulated-light light.png"),
        );
        Some(Self {
            server,
            light: rig.path("light.png"),
            _card: card,
        })
    }

    /// Each LED is how light it looks, which at full brightness is the value that was sent.
    #[track_caller]
    fn wait_for(&self, what: &str, is_wanted: impl Fn(&RgbImage) -> bool) {
        eventually(what, || {
            image::open(&self.light).is_ok_and(|light| is_wanted(&light.into_rgb8()))
        });
    }
}

/// Squares of the eight pure colours, off the grid of the panels.
fn squares(shift: u32) -> RgbImage {
    RgbImage::from_fn(384, 64, |x, y| {
        Rgb([0, 1, 2].map(|bit| 255 * ((x / 9 + y / 7 * 3 + shift) >> bit & 1) as u8))
    })
}

#[test]
fn text_a_picture_and_the_brightness_slider_reach_the_light() {
    let rig = Rig::new();
    let Some(cube) = Cube::start(&rig) else {
        return;
    };
    let Some(browser) = Browser::start(1000, 800) else {
        return;
    };
    browser.open(&cube.server.link);
    browser.wait_to_read("#health", "1 of 1 card online");

    browser.evaluate("$('#text-color').value = '#00ff00'");
    browser.press("#text-font", "4x6");
    browser.press("#text", "T");
    browser.click("#send-text");
    let is_in_letter = |x, y| matches!((x % 64, y), (30..=32, 29) | (31, 30..=33));
    let letters = RgbImage::from_fn(384, 64, |x, y| {
        if is_in_letter(x, y) {
            Rgb([0, 255, 0])
        } else {
            BLACK
        }
    });
    cube.wait_for("a green T on each face", |light| *light == letters);

    let picture = squares(0);
    rig.write("squares.png", png(&picture));
    browser.press("#file", rig.path("squares.png").to_str().unwrap());
    cube.wait_for("the picture", |light| *light == picture);

    // A fifth of the light looks 52 % as light, by CIE 1931.
    browser.press("#brightness", &PAGE_DOWN.repeat(8));
    browser.wait_to_read("#brightness-value", "20 %");
    let is_dimmed = |(&lit, &sent): (&u8, &u8)| {
        if sent == 0 {
            lit == 0
        } else {
            lit.abs_diff(132) <= 3
        }
    };
    cube.wait_for("a fifth of the light", |light| {
        light.iter().zip(picture.iter()).all(is_dimmed)
    });
    browser.wait_until(
        "(face => face.getContext('2d').getImageData(0, 0, face.width, face.height).data.some(value => Math.abs(value - 132) <= 3))\
         ($('#simulation:not([hidden]) canvas'))",
    );
}

#[test]
fn a_video_goes_through_sender_controller_and_card() {
    let rig = Rig::new();
    if lacks("ffmpeg") {
        return;
    }
    let Some(cube) = Cube::start(&rig) else {
        return;
    };
    let mut dotted = squares(1);
    (0..64).for_each(|n| dotted.put_pixel(6 * n, n, WHITE));
    // The first two frames differ all over, and the last goes as a delta.
    let frames = [squares(0), squares(1), dotted];
    frames
        .iter()
        .enumerate()
        .for_each(|(n, frame)| rig.write(&format!("{n}.png"), png(frame)));
    let encoded = rig
        .program(
            "ffmpeg",
            "-framerate 2 -i %d.png -c:v ffv1 -pix_fmt bgr0 clip.mkv",
        )
        .output();
    assert!(encoded.unwrap().status.success());

    // The simulation needs longer for a picture than the failsafe allows.
    drop(configure(
        &cube.server,
        json!({"failsafe": {"timeout_ms": 0}}),
    ));
    let play = format!(
        "play clip.mkv --protocol pixelpulse --card {}",
        cube.server.controller
    );
    rig.run(&format!("{play} --duration 0.5"));
    cube.wait_for("the first frame", |light| *light == frames[0]);
    rig.run(&play);
    cube.wait_for("the last frame", |light| *light == frames[2]);
}
