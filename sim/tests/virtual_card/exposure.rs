//! Every view is one picture, exactly, whatever the scan does during its exposure.

use std::net::{Ipv4Addr, UdpSocket};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};

use glow75_protocol::Profile;
use glow75_sim::{Options, View, VirtualCard};
use image::RgbImage;

use crate::tools::*;

/// A wall whose canvas is one small panel, which a single packet fills.
struct Bench {
    address: Ipv4Addr,
    views: Receiver<View>,
    _card: VirtualCard,
}

impl Bench {
    fn start(last_byte: u8) -> Self {
        let address = Ipv4Addr::new(127, 0, 75, last_byte);
        let mut options = Options::loopback(address);
        options.profile = Profile::Wall;
        let (sender, views) = mpsc::channel();
        let watcher = move |view: &View| Ok(sender.send(view.clone())?);
        Self {
            address,
            views,
            _card: VirtualCard::start_watched(options, watcher).unwrap(),
        }
    }

    fn set(&self, settings: &str) {
        for settings in [settings, "panel.confirmed=on"] {
            let line = format!("glow75 config set {settings} --card {}", self.address);
            run(Path::new("."), &line);
        }
    }

    /// Sends noise by DDP with no request to keep it, and checks its first view.
    #[track_caller]
    fn assert_exact(&self, seed: u64) -> RgbImage {
        let picture = noise(16, 16, seed);
        let packet = [b"\x41\x00\x0B\x01\0\0\0\0\x03\x00", &picture.as_raw()[..]].concat();
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.send_to(&packet, (self.address, 4048)).unwrap();
        let view = self.next_view(|view| view.is_new_picture);
        assert!(view == picture, "picture {seed} differs");
        picture
    }

    fn next_view(&self, wanted: impl Fn(&View) -> bool) -> RgbImage {
        let mut views = (0..100).map(|_| self.views.recv_timeout(PATIENCE).unwrap());
        views.find(wanted).expect("the view").canvas
    }
}

const SMALL: &str = "canvas.width=16 canvas.height=16 panel.width=16 panel.height=16 panel.scan=8";

#[test]
fn driver_chips_that_are_set_up_again_and_again_show_each_picture_exactly() {
    if !has_glow75_and(&[]) {
        return;
    }
    let bench = Bench::start(11);
    // A cycle of 4 ms, in which the virtual card's quick timers always bring a set-up.
    bench.set(&format!("{SMALL} timing.pulse_ns=128"));
    for (seed, driver) in (1..).zip(["fm6126a", "fm6127", "icn2038s"]) {
        bench.set(&format!("panel.driver={driver} timing.latch_clocks=3"));
        bench.assert_exact(seed);
    }
}

#[test]
fn self_pwm_chips_of_both_families_show_each_picture_exactly() {
    if !has_glow75_and(&[]) {
        return;
    }
    let bench = Bench::start(14);
    bench.set(SMALL);
    for (seed, driver) in (1..).zip(["icn2053", "dp3364s"]) {
        bench.set(&format!("panel.driver={driver}"));
        bench.assert_exact(seed);
    }
}

#[test]
fn a_cycle_that_is_longer_than_the_idle_time_shows_its_picture_exactly() {
    if !has_glow75_and(&[]) {
        return;
    }
    let bench = Bench::start(12);
    let tall = "panel.width=16 panel.height=48 panel.scan=24";
    bench.set(&format!(
        "canvas.width=16 canvas.height=16 {tall} timing.pulse_ns=256"
    ));
    bench.assert_exact(1);
}

#[test]
fn no_view_mixes_a_picture_with_the_idle_screen_that_follows_it() {
    if !has_glow75_and(&[]) {
        return;
    }
    let bench = Bench::start(13);
    // The idle time ends in the middle of the fourth cycle.
    bench.set(&format!("{SMALL} timing.pulse_ns=160 idle=black"));
    let picture = bench.assert_exact(1);
    let next = bench.next_view(|view| view.canvas != picture);
    assert!(next.iter().all(|&value| value == 0), "it is not black");
}
