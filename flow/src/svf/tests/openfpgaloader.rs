//! openFPGALoader as `make load` and `make flash` run it, driving the model through its Xilinx
//! Virtual Cable client on loopback.

use std::fs;
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use super::card::Card;
use super::flash::Flash;
use super::openocd::{LONGEST_SILENCE, finish_waits, is_missing};
use super::{assert_flash_holds_only, bitstream, write_flash};

#[test]
#[ignore = "waits out the SVF's times: run `make test-svf`"]
fn openfpgaloader_writes_the_flash_and_fails_at_a_worn_byte() {
    if is_missing(Path::new("openFPGALoader")) {
        return;
    }
    let bitstream = bitstream(1000);
    let svf = write_flash(&bitstream).unwrap();
    let mut card = Card::new(Flash::gigadevice());
    assert_eq!(run(&[], "flash.svf", svf.as_bytes(), &mut card), Ok(()));
    assert!(card.running);
    assert_flash_holds_only(&card.flash, &bitstream);

    let mut card = Card::new(Flash::winbond());
    card.flash.worn_byte = Some(0x10_0001);
    let log = run(&[], "flash.svf", svf.as_bytes(), &mut card).unwrap_err();
    assert!(log.contains("isn't the one expected"), "{log}");
}

#[test]
#[ignore = "needs openFPGALoader: run `make test-svf`"]
fn openfpgaloader_loads_a_bitstream_that_has_a_label() {
    if is_missing(Path::new("openFPGALoader")) {
        return;
    }
    let bitstream = bitstream(1000);
    let mut card = Card::new(Flash::winbond());
    assert_eq!(
        run(&["--write-sram"], "top.bit", &bitstream, &mut card),
        Ok(())
    );
    assert!(card.running && card.loaded.ends_with(&bitstream[140..]));
}

/// The error is openFPGALoader's log.
fn run(flags: &[&str], name: &str, content: &[u8], card: &mut Card) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), content).unwrap();
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let address = listener.local_addr().unwrap();
    let output = thread::scope(|scope| {
        // The cable ends with an error however the client leaves.
        scope.spawn(|| serve(listener.accept().unwrap().0, card).unwrap_err());
        let output = Command::new("openFPGALoader")
            .args(["--cable", "xvc-client", "--ip", "127.0.0.1", "--port"])
            .arg(address.port().to_string())
            .args(flags)
            .arg(name)
            .current_dir(&folder)
            .stdin(Stdio::null())
            .output();
        // Releases the thread if openFPGALoader has ended without connecting.
        TcpStream::connect(address).unwrap();
        output.unwrap()
    });
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    output.status.success().then_some(()).ok_or(log)
}

fn serve(mut client: TcpStream, card: &mut Card) -> io::Result<()> {
    client.set_nodelay(true)?;
    client.set_read_timeout(Some(LONGEST_SILENCE))?;
    loop {
        let reply = match &take(&mut client, 6)?[..] {
            b"getinf" => take(&mut client, 2).map(|_| b"xvcServer_v1.0:2048\n".to_vec())?,
            b"settck" => take(&mut client, 5)?.split_off(1),
            b"shift:" => {
                let bits = u32::from_le_bytes(take(&mut client, 4)?.try_into().unwrap()) as usize;
                let tms = take(&mut client, bits.div_ceil(8))?;
                shift(card, bits, &tms, &take(&mut client, tms.len())?)
            }
            other => panic!("the cable has no command {other:?}"),
        };
        client.write_all(&reply)?;
    }
}

fn take(client: &mut TcpStream, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    client.read_exact(&mut bytes).map(|()| bytes)
}

fn shift(card: &mut Card, bits: usize, tms: &[u8], tdi: &[u8]) -> Vec<u8> {
    let mut tdo = vec![0; tms.len()];
    for (byte, bit) in (0..bits).map(|index| (index / 8, index % 8)) {
        tdo[byte] |= u8::from(card.tdo()) << bit;
        card.clock(tms[byte] >> bit & 1 != 0, tdi[byte] >> bit & 1 != 0);
        finish_waits(card);
    }
    tdo
}
