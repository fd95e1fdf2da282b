//! sACN and Art-Net, from `glow75` and from LedFx's own senders.

use std::fs::{self, File};
use std::net::{Ipv4Addr, UdpSocket};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, thread};

use glow75_protocol::Profile;
use glow75_sim::{Options, VirtualCard};
use image::RgbImage;

use crate::namespace::{card_on, in_namespace};
use crate::tools::*;

/// The side of a canvas of two universes.
const SIDE: u32 = 16;

/// Gives the card a small canvas, and keeps its pictures.
fn set_up(folder: &Path, address: &str, more: &str) {
    for settings in [
        &format!(
            "canvas.width={SIDE} canvas.height={SIDE} panel.width={SIDE} panel.height={SIDE} panel.scan=8"
        ),
        &format!("panel.confirmed=on idle=last-picture {more}"),
    ] {
        run(
            folder,
            &format!("glow75 config set {settings} --card {address}"),
        );
    }
}

fn glow75_lights(card: &VirtualCard, folder: &Path, seed: u64, flags: &str) {
    let picture = noise(SIDE, SIDE, seed);
    picture.save(folder.join("noise.png")).unwrap();
    run(folder, &format!("glow75 show noise.png {flags}"));
    assert_lights(card, &picture, flags);
}

#[test]
fn on_loopback_glow75_lights_the_card_in_both_and_a_poll_finds_its_universes() {
    if !has_glow75_and(&[]) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let mut options = Options::loopback(Ipv4Addr::new(127, 0, 75, 21));
    options.profile = Profile::Quad;
    let card = VirtualCard::start(options).unwrap();
    let settings = "idle=black artnet.universe=7 artnet.channels=512 sacn.order=GRB";
    set_up(folder.path(), "127.0.75.21", settings);
    for (seed, protocol) in (1..).zip(["artnet", "sacn"]) {
        let flags = format!("--card 127.0.75.21 --protocol {protocol}");
        glow75_lights(&card, folder.path(), seed, &flags);
    }

    let listener = UdpSocket::bind("127.0.75.22:6454").unwrap();
    listener.set_read_timeout(Some(PATIENCE)).unwrap();
    let poller = UdpSocket::bind("127.0.75.22:0").unwrap();
    let poll = b"Art-Net\0\0\x20\0\x0E\0\0";
    poller.send_to(poll, "127.0.75.21:6454").unwrap();
    for universe in [7, 8] {
        let mut reply = [0; 300];
        assert_eq!(listener.recv(&mut reply).unwrap(), 239);
        assert_eq!(
            (&reply[..10], reply[190]),
            (&b"Art-Net\0\0\x21"[..], universe)
        );
    }
}

/// `arguments` are those of `ledfx.py`.
fn ledfx_sends(folder: &Path, picture: &RgbImage, arguments: &str) {
    let python = env::var_os("LEDFX_PYTHON")
        .expect("LEDFX_PYTHON must name a Python with ledfx-senders; `make test-slow` does");
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/virtual_card/ledfx.py");
    let file = folder.join("picture.rgb");
    fs::write(&file, picture.as_raw()).unwrap();
    let mut command = Command::new(python);
    command.arg(script).args(arguments.split(' '));
    succeed(command.stdin(File::open(file).unwrap()));
}

/// Hangs the card, and a desk at 192.168.178.9, on a switch that gives the card only its own groups.
fn snooping_switch(folder: &Path) {
    for line in [
        "ip link add switch type bridge mcast_snooping 1 mcast_query_response_interval 10",
        "ip link set switch type bridge mcast_querier 1 mcast_startup_query_interval 100",
        "ip link add desk up type veth peer name uplink",
        "ip link set uplink master switch up",
        "ip link set tap0 master switch",
        "ip link set tap0 type bridge_slave mcast_flood off mcast_router 0",
        "ip link set switch up",
        "ip address add 192.168.178.9/24 dev desk",
        "ip route add default dev desk",
    ] {
        run(folder, line);
    }
}

fn wait_for_group(folder: &Path, group: &str) {
    let started = Instant::now();
    while !run(folder, "bridge mdb show").contains(&format!("port tap0 grp {group} ")) {
        assert!(
            started.elapsed() < PATIENCE,
            "the switch has not learnt {group}"
        );
        thread::sleep(Duration::from_millis(100));
    }
}

#[test]
#[ignore = "needs LedFx's senders: make test-slow"]
fn ledfx_lights_the_card_by_multicast_through_a_switch_that_snoops_and_by_artnet() {
    in_namespace(&["bridge"], |folder| {
        let card = card_on("tap0", folder);
        snooping_switch(folder);
        set_up(folder, "192.168.178.50", "sacn.universe=255");
        wait_for_group(folder, "239.255.0.255");
        wait_for_group(folder, "239.255.1.0");

        // A switch that floods would bring these to the card, which would count them.
        ledfx_sends(folder, &noise(SIDE, SIDE, 0), "sacn multicast 1000");
        for (seed, arguments) in (1..).zip(["sacn multicast 255", "artnet 192.168.178.50 0"]) {
            let picture = noise(SIDE, SIDE, seed);
            ledfx_sends(folder, &picture, arguments);
            assert_lights(&card, &picture, arguments);
        }
        // LedFx's sync address, 63,999, which the card knows only from its data.
        wait_for_group(folder, "239.255.249.255");
        glow75_lights(
            &card,
            folder,
            3,
            "--card 192.168.178.50 -p sacn --multicast",
        );
        let status = run(folder, "glow75 status --card 192.168.178.50 --json");
        assert!(status.contains(r#""other_universe":0,"#), "{status}");
    });
}
