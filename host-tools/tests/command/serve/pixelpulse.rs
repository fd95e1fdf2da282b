//! `--protocol pixelpulse` through `glow75 serve` to a card's port.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use glow75::protocol::{
    Profile,
    pixelpulse::{Body, Message},
};
use image::RgbImage;
use serde_json::json;

use super::{
    eventually,
    server::{Server, png},
};
use crate::{
    card::Card,
    rig::{Rig, Sink, art},
};

/// Shakes hands, sets a configuration, and returns the connection.
pub fn configure(server: &Server, config: serde_json::Value) -> TcpStream {
    let mut stream = TcpStream::connect(&server.controller).unwrap();
    for request in [
        Body::Handshake(Default::default()),
        Body::Config(serde_json::from_value(config).unwrap()),
    ] {
        stream
            .write_all(&Message::new(1, 0, &request).emit().unwrap())
            .unwrap();
        let mut header = [0; 7];
        stream.read_exact(&mut header).unwrap();
        stream
            .read_exact(&mut vec![
                0;
                usize::from(u16::from_be_bytes([
                    header[4], header[5]
                ])) - 7
            ])
            .unwrap();
        assert_ne!(header[6], 7, "{request:?}");
    }
    stream
}

#[test]
fn every_command_that_sends_pictures_reaches_the_card_with_the_key() {
    let (rig, sink) = (Rig::new(), Sink::new());
    rig.write("key", "sesame\n");
    rig.write(
        "green.png",
        png(&RgbImage::from_pixel(4, 6, [0, 255, 0].into())),
    );
    let flags = format!(
        "--card {} --size 4x6 --timeout 50ms --display-id 7",
        sink.address()
    );
    let server = Server::spawn(Server::command(&rig, &flags).env("GLOW75_PSK", "sesame"));
    let to = format!(
        "--protocol pixelpulse --card {} --display-id 7",
        server.controller
    );
    rig.refuses(&format!("pattern white {to}"), "key is wrong or missing");
    for (command, picture) in [
        ("pattern white", "#".repeat(24)),
        ("show green.png", "G".repeat(24)),
        ("text T --font 4x6", "###..#...#...#...#......".into()),
    ] {
        rig.run(&format!("{command} {to} --psk-file key"));
        assert_eq!(art(sink.pictures().last().unwrap()), picture, "{command}");
    }
    let frames = [[255, 0, 0].repeat(24), [0, 0, 255].repeat(24)].concat();
    assert!(
        rig.feed(
            &format!("play - --input-size 4x6 --fps 20 {to} --psk-file key"),
            &frames
        )
        .status
        .success()
    );
    eventually("the last frame", || {
        art(&server.picture()) == "B".repeat(24)
    });
}

#[test]
fn the_controller_splits_a_picture_over_a_layout() {
    let (rig, sinks) = (Rig::new(), [Sink::new(), Sink::new()]);
    let card = |n: usize| {
        format!(
            "[[card]]\naddress = '{}'\nx = {}\nwidth = 4\nheight = 1\n",
            sinks[n].address(),
            4 * n
        )
    };
    rig.write("wall.toml", format!("version = 1\n{}{}", card(0), card(1)));
    let server = Server::start(&rig, "--layout wall.toml --timeout 50ms");
    rig.run(&format!(
        "pattern bars --protocol pixelpulse --card {}",
        server.controller
    ));
    assert_eq!(
        sinks.each_ref().map(|sink| art(&sink.pictures()[0])),
        ["#YCG", "MRB."]
    );
    rig.refuses(
        "pattern bars --protocol pixelpulse --layout wall.toml",
        "one controller",
    );
}

#[test]
fn brightness_and_gamma_go_on_to_the_card() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    let server = Server::start(&rig, &card.does(""));
    configure(&server, json!({"brightness": 50, "gamma": 2.8}));
    assert_eq!(
        ["brightness", "light.curve", "light.exponent"].map(|name| card.get(name)),
        ["64", "power", "280"]
    );
}

#[test]
fn the_failsafe_blanks_only_pixelpulses_own_picture() {
    let (rig, sink) = (Rig::new(), Sink::new());
    let server = Server::start(
        &rig,
        &format!("--card {} --size 8x1 --timeout 50ms", sink.address()),
    );
    let show_white = || {
        rig.run(&format!(
            "pattern white --protocol pixelpulse --card {}",
            server.controller
        ))
    };
    let fire_failsafe = || {
        drop(configure(
            &server,
            json!({"failsafe": {"pattern": "black", "timeout_ms": 1}}),
        ))
    };

    show_white();
    server.does("POST /api/show/pattern", r#"{"name": "bars"}"#);
    fire_failsafe();
    sink.packets();
    let mut repeated = Vec::new();
    eventually("the picture to be repeated", || {
        repeated = sink.pictures();
        !repeated.is_empty()
    });
    assert_eq!(art(&repeated[0]), "#YCGMRB.");

    drop(configure(
        &server,
        json!({"failsafe": {"timeout_ms": 60_000}}),
    ));
    show_white();
    assert_eq!(server.get("state")["showing"]["kind"], "pixelpulse");
    fire_failsafe();
    eventually("black", || art(&server.picture()) == "........");
}
