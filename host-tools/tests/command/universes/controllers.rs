//! Other makers' controllers, which answer nothing.

use std::{process::Child, time::Duration};

use glow75::{Layout, Sink as _, Wall};
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};

use super::told;
use crate::{
    rig::{Rig, Sink, own_address},
    serve::server::serving,
};

/// The packets for two frames of two pixels, from a command that has nothing to say.
fn two_frames(sink: &Sink, flags: &str) -> Vec<Vec<u8>> {
    let rig = Rig::new();
    let line = format!("play - --fps 2 --size 2x1 {flags}");
    let output = rig.feed(&line, b"abcdefghijkl");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    let mut packets = sink.packets();
    packets.retain(|packet| !packet.starts_with(b"\x5A\x75\x42"));
    packets
}

fn interrupt(child: &mut Child) {
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn sacn_goes_to_port_5568_with_syncs_and_ends_three_times() {
    let ip = own_address();
    let sink = Sink::at(ip, 5568);
    let flags = format!("-p sacn --card {ip} --universe 7 --channels 3 --priority 9");
    let packets = two_frames(&sink, &flags);
    assert_eq!(
        told(&packets).join(", "),
        "7 #0, 8 #0, sync 7 #0, 7 #1, 8 #1, sync 7 #1, \
         end 7 #2, end 8 #2, end 7 #3, end 8 #3, end 7 #4, end 8 #4"
    );
    assert_eq!((packets[4][108], &packets[4][125..]), (9, &b"\0jkl"[..]));
    let cid = &packets[0][22..38];
    assert!(packets.iter().all(|packet| packet[22..38] == *cid));
    assert_ne!(two_frames(&sink, &flags)[0][22..38], *cid);
}

#[test]
fn artnet_goes_to_port_6454_with_syncs_unless_told() {
    let ip = own_address();
    let sink = Sink::at(ip, 6454);
    let packets = two_frames(&sink, &format!("-p artnet --card {ip}"));
    assert_eq!(told(&packets), ["0 #1", "sync", "0 #2", "sync"]);
    assert_eq!(packets[2][16..], *b"\0\x06ghijkl");
    let packets = two_frames(&sink, &format!("-p Art-Net --card {ip} --no-sync"));
    assert_eq!(told(&packets), ["0 #1", "0 #2"]);
}

#[test]
fn a_still_picture_is_sent_again_until_ctrl_c_ends_the_stream() {
    let (rig, sink) = (Rig::new(), Sink::new());
    let line = format!(
        "pattern white -p sacn --no-sync -s 1x1 -c {}",
        sink.address()
    );
    let mut child = rig.command(&line).spawn().unwrap();
    let repeats = [(); 3].map(|()| sink.next_packet());
    interrupt(&mut child);
    assert_eq!(told(&repeats), ["1 #0", "1 #1", "1 #2"]);
    let rest = told(&sink.packets());
    let ends = rest.iter().skip_while(|packet| !packet.starts_with("end"));
    assert_eq!(ends.count(), 3, "{rest:?}");
}

#[test]
fn a_wall_with_universes_wants_its_picture_again_after_800_ms() {
    for (protocol, interval_ms) in [("ddp", 1000), ("sacn", 800), ("artnet", 800)] {
        let (ip, keys) = (own_address(), "width = 1\nheight = 1");
        let text =
            format!("version = 1\n[[card]]\naddress = '{ip}'\nprotocol = '{protocol}'\n{keys}");
        let wall = Wall::connect(&Layout::from_toml(&text).unwrap()).unwrap();
        assert_eq!(wall.resend_interval(), Duration::from_millis(interval_ms));
    }
}

#[test]
fn a_walls_syncs_follow_the_data_of_all_its_cards() {
    // One socket under two names, which keeps the order of both cards' packets.
    let (rig, sink) = (Rig::new(), Sink::at([127, 0, 0, 1].into(), 0));
    let port = sink.address().port();
    let card = |host, keys| {
        format!("[[card]]\naddress = '{host}:{port}'\nwidth = 1\nheight = 1\n{keys}\n")
    };
    let cards = [
        card("127.0.0.1", "protocol = 'artnet'\nuniverse = 300"),
        card("localhost", "protocol = 'sacn'\nx = 1\nuniverse = 5"),
    ];
    rig.write("wall.toml", format!("version = 1\n{}", cards.concat()));
    rig.feed("play - --fps 20 --layout wall.toml", b"abcdef");
    assert_eq!(
        told(&sink.packets()).join(", "),
        "300 #1, 5 #0, sync, sync 5 #0, end 5 #1, end 5 #2, end 5 #3"
    );
    rig.feed(
        "play - --fps 20 --layout wall.toml --protocol ddp",
        b"abcdef",
    );
    assert_eq!(sink.packets().len(), 4);
}

#[test]
fn serve_ends_the_stream_when_it_stops_showing_and_when_it_ends() {
    let rig = Rig::new();
    let (mut server, sink) = serving(&rig, "--protocol sacn --size 1x1");
    let ends = || {
        let packets = told(&sink.packets());
        let ends = packets
            .iter()
            .rev()
            .take_while(|packet| packet.starts_with("end"));
        ends.count()
    };
    server.does("POST /api/show/pattern", r#"{"name": "white"}"#);
    assert_eq!(ends(), 0);
    server.does("DELETE /api/show", "");
    assert_eq!(ends(), 3);
    server.does("POST /api/show/pattern", r#"{"name": "white"}"#);
    interrupt(&mut server.process.0);
    assert_eq!(ends(), 3);
}

#[test]
fn a_closed_port_is_an_error_with_the_next_step() {
    let line = format!("pattern white -d 1 -p artnet -s 1x1 -c {}", own_address());
    Rig::new().refuses(&line, "Nothing listens on that port");
}

#[test]
fn flags_that_cannot_work_are_refused_before_anything_is_sent() {
    let (rig, sink) = (Rig::new(), Sink::new());
    for (flags, cause) in [
        (
            "--universe 1",
            "go with --protocol sacn or --protocol artnet",
        ),
        ("-p artnet --multicast", "go with --protocol sacn"),
        ("-p sacn --universe 0", "sACN has no universe 0"),
        (
            "-p sacn --universe 63856",
            "63856 to 64000, and sACN ends at 63999",
        ),
        (
            "-p artnet --universe 32767",
            "Make the first universe 32623 or less.",
        ),
        ("-p artnet --channels 1", "Use more channels"),
        ("-p sacn --channels 513", "513 is not in 1..=512"),
        ("-p sacn --priority 201", "201 is not in 0..=200"),
    ] {
        let line = format!(
            "pattern white -d 1ms -s 384x64 -c {} {flags}",
            sink.address()
        );
        rig.refuses(&line, cause);
    }
    rig.refuses(
        "pattern white -s 1x1 -p sacn --multicast",
        "multicast needs --card",
    );
    assert_eq!(sink.packets().len(), 0);
}
