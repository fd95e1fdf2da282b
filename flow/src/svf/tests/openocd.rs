//! OpenOCD's own SVF player, driving the model through its remote_bitbang adapter on loopback.

use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, fs, io, thread};

use glow75_protocol::bitstream::Label;
use glow75_protocol::{Board, Profile};
use tempfile::TempDir;

use super::card::Card;
use super::flash::Flash;
use super::tap::State;
use super::{assert_flash_holds_only, assert_flash_is_untouched, bitstream, write_flash};
use crate::bitstream::{check_boot_rate, label};

const EMPTY_DESIGN: &str = ".device LFE5U-25F\n";

/// Far longer than any wait in an SVF, even on a loaded machine.
pub const LONGEST_SILENCE: Duration = Duration::from_secs(120);

#[test]
fn openocd_writes_the_flash() {
    if is_missing(Path::new("openocd")) {
        return;
    }
    let bitstream = bitstream(1000);
    let folder = tempfile::tempdir().unwrap();
    let svf = folder.path().join("flash.svf");
    fs::write(&svf, write_flash(&bitstream).unwrap()).unwrap();
    assert_flashes(&svf, &bitstream);
}

#[test]
fn openocd_stops_when_the_protection_stays() {
    if is_missing(Path::new("openocd")) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let svf = folder.path().join("flash.svf");
    fs::write(&svf, write_flash(&bitstream(1000)).unwrap()).unwrap();
    let mut card = Card::new(Flash::winbond());
    card.flash.status_locked = true;
    let log = play(&svf, &mut card).unwrap_err();
    assert!(log.contains("tdo check error"), "{log}");
}

#[test]
fn openocd_loads_the_fpga_with_the_svf_from_ecppack() {
    if is_missing(Path::new("openocd")) || is_missing(&ecppack()) {
        return;
    }
    let folder = pack(EMPTY_DESIGN, "--freq 9.7 --svf top.svf");
    assert_loads(&folder.path().join("top.svf"), &for_jtag(EMPTY_DESIGN));
}

#[test]
fn the_boot_rate_is_found_where_ecppack_puts_it() {
    if is_missing(&ecppack()) {
        return;
    }
    let folder = pack(EMPTY_DESIGN, "--freq 9.7");
    check_boot_rate(&fs::read(folder.path().join("top.bit")).unwrap()).unwrap();
    check_boot_rate(&for_jtag(EMPTY_DESIGN)).unwrap_err();
}

#[test]
fn a_compressed_file_from_ecppack_gets_a_label_unless_a_frame_is_damaged() {
    if is_missing(&ecppack()) {
        return;
    }
    let design = format!(
        "{EMPTY_DESIGN}.comment Part: LFE5U-25F\n.bram_init 3\n{}",
        "1a5 ".repeat(2048)
    );
    let mut packed = fs::read(pack(&design, "").path().join("top.bit")).unwrap();
    let wanted = Label::new(Board::V6_1, Profile::Quad, 7);
    assert_eq!(label(&packed, wanted).unwrap().label(), wanted);
    // One in a frame of the logic, and one in a block RAM's.
    for offset in [50_000, packed.len() - 100] {
        packed[offset] ^= 0x04;
        let complaint = label(&packed, wanted).unwrap_err().to_string();
        assert!(
            complaint.starts_with("it is damaged, at or before byte"),
            "{complaint}"
        );
        packed[offset] ^= 0x04;
    }
}

#[test]
#[ignore = "needs a finished build: run `make test-svf`"]
fn openocd_plays_both_built_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let design = env::var("ROUTING").unwrap_or("build/seed-1/top.config".into());
    let design = fs::read_to_string(root.join(design)).unwrap();
    assert_loads(&root.join("top.svf"), &for_jtag(&design));
    let bitstream = fs::read(root.join("top.bit")).unwrap();
    check_boot_rate(&bitstream).unwrap();
    assert_flashes(&root.join("flash.svf"), &bitstream);
}

fn ecppack() -> PathBuf {
    let pinned = Path::new(env!("CARGO_MANIFEST_DIR")).join("../.tools/bin/ecppack");
    env::var_os("ECPPACK").map_or(pinned, PathBuf::from)
}

/// A folder with `design` as top.bit, and whatever else `options` ask for.
fn pack(design: &str, options: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("top.config"), design).unwrap();
    let packed = Command::new(ecppack())
        .args(["--compress", "top.config", "--bit", "top.bit"])
        .args(options.split_whitespace())
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(packed.status.success(), "{packed:?}");
    folder
}

/// The bitstream that an SVF must carry: ecppack leaves the flash's rate out of it.
fn for_jtag(design: &str) -> Vec<u8> {
    fs::read(pack(design, "").path().join("top.bit")).unwrap()
}

fn assert_loads(svf: &Path, bitstream: &[u8]) {
    let mut card = Card::new(Flash::winbond());
    assert_eq!(play(svf, &mut card), Ok(()));
    assert!(card.loaded == bitstream, "the FPGA got another bitstream");
    assert!(card.running);
    assert_flash_is_untouched(&card.flash);
}

fn assert_flashes(svf: &Path, bitstream: &[u8]) {
    let mut card = Card::new(Flash::winbond());
    assert_eq!(play(svf, &mut card), Ok(()));
    assert!(card.running);
    assert_flash_holds_only(&card.flash, bitstream);
}

pub fn is_missing(program: &Path) -> bool {
    let missing = Command::new(program).arg("--version").output().is_err();
    if missing {
        let reason = format!("{} is not installed", program.display());
        assert!(env::var("CI").as_deref() != Ok("true"), "{reason}");
        // Unlike eprintln!, this gets past the test harness's capture.
        writeln!(io::stderr(), "skipped: {reason}").unwrap();
    }
    missing
}

/// Runs the manual's OpenOCD command against `card`. The error is OpenOCD's log.
fn play(svf: &Path, card: &mut Card) -> Result<(), String> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let address = listener.local_addr().unwrap();
    let script = format!(
        "adapter driver remote_bitbang; remote_bitbang host 127.0.0.1; remote_bitbang port {}; \
         gdb_port disabled; tcl_port disabled; telnet_port disabled; transport select jtag; \
         jtag newtap ecp5 tap -irlen 8 -expected-id 0x41111043; init; svf -quiet {{{}}}; shutdown",
        address.port(),
        svf.display()
    );
    let output = thread::scope(|scope| {
        scope.spawn(|| serve(listener.accept().unwrap().0, card).unwrap());
        let mut openocd = Command::new("openocd");
        let output = openocd.args(["-c", &script]).stdin(Stdio::null()).output();
        // Releases the thread if OpenOCD has ended without connecting.
        TcpStream::connect(address).unwrap();
        output.expect("OpenOCD is not installed")
    });
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    output.status.success().then_some(()).ok_or(log)
}

fn serve(mut openocd: TcpStream, card: &mut Card) -> io::Result<()> {
    openocd.set_nodelay(true)?;
    openocd.set_read_timeout(Some(LONGEST_SILENCE))?;
    let mut tck = false;
    for requests in drain(openocd.try_clone()?) {
        let mut replies = Vec::new();
        for request in requests? {
            match request {
                b'R' => replies.push(b'0' + u8::from(card.tdo())),
                b'0'..=b'7' => {
                    let was_high = std::mem::replace(&mut tck, request & 4 != 0);
                    if tck && !was_high {
                        card.clock(request & 2 != 0, request & 1 != 0);
                        finish_waits(card);
                    }
                }
                _ => {}
            }
        }
        openocd.write_all(&replies)?;
    }
    Ok(())
}

/// Reads on a thread of its own: OpenOCD gives up when its socket is full, and outruns the model.
fn drain(mut openocd: TcpStream) -> mpsc::Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut buffer = [0; 1 << 16];
        loop {
            let requests = match openocd.read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == ErrorKind::ConnectionReset => return,
                result => result.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(requests).is_err() {
                return;
            }
        }
    });
    receiver
}

/// The adapter's protocol does not carry time, so the tests with the other player judge the waits.
pub fn finish_waits(card: &mut Card) {
    if card.state() == State::Idle {
        card.wait(Duration::MAX);
    }
}
