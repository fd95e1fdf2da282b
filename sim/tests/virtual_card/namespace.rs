//! Virtual cards on TAP devices, in a network namespace of the test's own.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use glow75_protocol::Profile;
use glow75_sim::{Attachment, Options, VirtualCard};

use crate::tools::*;

const INSIDE: &str = "GLOW75_TEST_IN_NAMESPACE";

/// Runs the calling test again in a new namespace, where it then carries out `test` in a new folder.
pub fn in_namespace(programs: &[&str], test: impl FnOnce(&Path)) {
    if env::var_os(INSIDE).is_some() {
        let routes = fs::read_to_string("/proc/self/net/route").unwrap();
        assert!(
            routes.lines().count() <= 1,
            "this is no new namespace:\n{routes}"
        );
        return test(tempfile::tempdir().unwrap().path());
    }
    if !has_glow75_and(&[&["unshare", "ip"], programs].concat()) {
        return;
    }
    let unshare = || {
        let mut command = Command::new("unshare");
        command.args(["--map-root-user", "--net"]);
        command
    };
    let trial = unshare()
        .args(["ip", "tuntap", "add", "trial", "mode", "tap"])
        .output()
        .unwrap();
    if !trial.status.success() {
        let cause = String::from_utf8_lossy(&trial.stderr);
        return skip(&format!(
            "no network namespace with a TAP device may be made here: {cause}"
        ));
    }
    let name = thread::current().name().unwrap().to_owned();
    let this_test = [
        env::current_exe().unwrap().into(),
        "--include-ignored".into(),
        "--exact".into(),
        std::ffi::OsString::from(name),
    ];
    assert!(succeed(unshare().args(this_test).env(INSIDE, "1")).contains("1 passed"));
}

pub fn card_on(tap: &str, folder: &Path) -> VirtualCard {
    let mut options = Options::new(Attachment::Tap(tap.into()));
    options.profile = Profile::Quad;
    let card = VirtualCard::start(options).unwrap();
    run(folder, &format!("ip link set {tap} up"));
    card
}

/// The address and MAC of each card that `glow75 discover` finds.
fn discover(folder: &Path) -> Vec<(String, String)> {
    let row = |line: &str| {
        let columns: Vec<_> = line.split_whitespace().collect();
        (columns[1].to_owned(), columns[2].to_owned())
    };
    run(folder, "glow75 discover --timeout 4s")
        .lines()
        .skip(1)
        .map(row)
        .collect()
}

struct Daemon(Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[test]
fn the_kernels_arp_ping_and_fragments_reach_the_card_and_glow75_lights_it_in_each_protocol() {
    in_namespace(&["ping"], |folder| {
        let card = card_on("tap0", folder);
        run(folder, "ip address add 192.168.178.9/24 dev tap0");
        run(folder, "ping -c 1 -W 60 -s 1472 192.168.178.50");
        run(
            folder,
            "glow75 panel 32x32 --across 2 --confirm --card 192.168.178.50",
        );
        run(
            folder,
            "glow75 config set panel.confirmed=on --card 192.168.178.50",
        );
        for (seed, protocol) in (0..).zip([
            "ddp --card 192.168.178.50",
            "5a75b --card 192.168.178.50",
            "cube --card 192.168.178.50",
            "colorlight --interface tap0",
        ]) {
            let picture = noise(64, 64, seed);
            picture.save(folder.join("noise.png")).unwrap();
            run(
                folder,
                &format!("glow75 show noise.png --protocol {protocol}"),
            );
            assert_lights(&card, &picture, protocol);
        }
    });
}

#[test]
fn the_card_gets_a_lease_from_a_dnsmasq_that_starts_late() {
    in_namespace(&["dnsmasq", "ping"], |folder| {
        let _card = card_on("tap0", folder);
        run(folder, "ip address add 10.75.0.1/24 dev tap0");
        let [(_, mac)] = &discover(folder)[..] else {
            panic!("not exactly one card")
        };
        run(
            folder,
            &format!("glow75 config set net.dhcp=on --card {mac}"),
        );
        assert_eq!(discover(folder)[0].0, "192.168.178.50");

        let mut dnsmasq = Command::new("dnsmasq");
        dnsmasq.args([
            "--no-daemon",
            "--conf-file=/dev/null",
            "--port=0",
            "--interface=tap0",
        ]);
        dnsmasq.args(["--no-ping", "--dhcp-range=10.75.0.75,10.75.0.75,1h"]);
        dnsmasq.arg(format!(
            "--dhcp-leasefile={}",
            folder.join("leases").display()
        ));
        let _dnsmasq = Daemon(dnsmasq.stdout(Stdio::null()).spawn().unwrap());
        let started = Instant::now();
        while !fs::read_to_string(folder.join("leases")).is_ok_and(|leases| leases.contains(mac)) {
            assert!(started.elapsed() < PATIENCE, "no lease for {mac}");
            thread::sleep(Duration::from_millis(200));
        }
        run(folder, "ping -c 1 -w 60 10.75.0.75");
        assert_eq!(discover(folder), [("10.75.0.75".to_owned(), mac.clone())]);
    });
}

#[test]
fn two_cards_with_the_default_address_are_found_from_another_subnet_and_readdressed() {
    in_namespace(&[], |folder| {
        let _cards = ["tap0", "tap1"].map(|tap| card_on(tap, folder));
        run(folder, "ip link add switch up type bridge");
        run(folder, "ip link set tap0 master switch");
        run(folder, "ip link set tap1 master switch");
        run(folder, "ip address add 10.75.0.1/24 dev switch");

        let found = discover(folder);
        let addresses: Vec<_> = found.iter().map(|(address, _)| address).collect();
        assert_eq!(addresses, ["192.168.178.50"; 2]);
        for (number, (_, mac)) in (61..).zip(&found) {
            let changes = format!("net.ip=10.75.0.{number} name=card{number}");
            run(folder, &format!("glow75 config set {changes} --card {mac}"));
        }
        for (number, (_, mac)) in (61..).zip(&found) {
            let status = run(folder, &format!("glow75 status --card 10.75.0.{number}"));
            assert!(
                status.contains(&format!("card{number}")) && status.contains(mac),
                "{status}"
            );
        }
    });
}
