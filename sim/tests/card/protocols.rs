//! The settings that each protocol has, and the six of them together.

use glow75_protocol::control::Counter;
use glow75_sim::Card;
use image::Rgb;

use crate::rig::*;
use crate::wire::{self, ARTNET_PORT, DDP_PORT, PUSH, RASTER_PORT, SACN_PORT};

const PROTOCOLS: [&str; 6] = ["cube", "colorlight", "5a75b", "ddp", "sacn", "artnet"];

/// Shows three bytes, in their order on the wire, at the canvas's first pixel.
fn write_corner(card: &mut Card, protocol: &str, [first, second, third]: [u8; 3]) {
    match protocol {
        "cube" => card.udp(0x6601, &wire::cube_word(0, 0, [first, second, third])),
        "5a75b" => card.udp(
            RASTER_PORT,
            &[0x5A, 0x75, 0x42, 0, 1, 0, 1, 0, first, second, third],
        ),
        "ddp" => card.udp(DDP_PORT, &wire::ddp_rgb(PUSH, 0, &[first, second, third])),
        "sacn" => card.udp(SACN_PORT, &wire::sacn(1, &[first, second, third])),
        "artnet" => card.udp(ARTNET_PORT, &wire::art_dmx(0, &[first, second, third])),
        _ => {
            card.board
                .send(&wire::colorlight_row(0, 0, 1, &[third, second, first]));
            card.board.send(&wire::colorlight_display(None));
        }
    }
}

#[test]
fn each_protocol_has_its_own_colour_order() {
    let mut card = tiled(glow75_protocol::Profile::Quad, (16, 8), 2);
    for protocol in PROTOCOLS {
        for (order, colour) in [
            ("RGB", [65, 130, 195]),
            ("RBG", [65, 195, 130]),
            ("GRB", [130, 65, 195]),
            ("GBR", [195, 65, 130]),
            ("BRG", [130, 195, 65]),
            ("BGR", [195, 130, 65]),
        ] {
            card.set(&[(&format!("{protocol}.order"), order)]);
            write_corner(&mut card, protocol, [65, 130, 195]);
            assert_eq!(
                seen(&mut card)[(0, 0)],
                Rgb(colour),
                "{protocol} in {order}"
            );
        }
    }
}

#[test]
fn the_protocol_that_wrote_last_decides_gamma_for_the_whole_picture() {
    let mut card = small_wall();
    card.set(&[("light.curve", "cie1931")]);
    card.show(&flat(&card, [130; 3]));
    for (plain, curved) in PROTOCOLS
        .into_iter()
        .zip(PROTOCOLS.into_iter().cycle().skip(1))
    {
        card.set(&[
            (&format!("{plain}.gamma"), "off"),
            (&format!("{curved}.gamma"), "on"),
        ]);
        write_corner(&mut card, plain, [0; 3]);
        assert_eq!(seen(&mut card)[(40, 40)], Rgb([130; 3]), "{plain}");
        write_corner(&mut card, curved, [0; 3]);
        assert_eq!(seen(&mut card)[(40, 40)], Rgb([49; 3]), "{curved}");
    }
}

#[test]
fn a_protocol_that_is_off_writes_nothing_and_the_others_go_on() {
    let mut card = small_wall();
    for (off, on) in PROTOCOLS
        .into_iter()
        .zip(PROTOCOLS.into_iter().cycle().skip(1))
    {
        card.set(&[
            (&format!("{off}.enabled"), "off"),
            (&format!("{on}.enabled"), "on"),
        ]);
        write_corner(&mut card, on, [65; 3]);
        let counts = counted(&mut card, |card| write_corner(card, off, [255; 3]));
        assert!(
            matches!(
                counts[..],
                [(Counter::OtherProtocol | Counter::OtherPort, _)]
            ),
            "{off}: {counts:?}"
        );
        assert_eq!(
            seen(&mut card)[(0, 0)],
            Rgb([65; 3]),
            "{off} is off and {on} is on"
        );
        write_corner(&mut card, on, [0; 3]);
    }
}

#[test]
fn the_udp_protocols_move_to_other_ports_and_control_stays() {
    let (mut card, mut picture) = painted_wall();
    card.set(&[
        ("cube.port", "4096"),
        ("5a75b.port", "7000"),
        ("ddp.port", "7001"),
    ]);
    card.udp(7000, b"\x5A\x75\x42\x00\x01\x00\x01\x00\x01\x02\x03");
    card.udp(7001, &wire::ddp_rgb(PUSH, 3, &[4, 5, 6]));
    card.udp(0x1001, &wire::cube_word(2, 0, [255; 3]));
    for protocol in ["cube", "5a75b", "ddp"] {
        write_corner(&mut card, protocol, [0; 3]);
    }
    picture.as_mut()[..9].copy_from_slice(&[1, 2, 3, 4, 5, 6, 255, 255, 255]);
    assert_shows(&mut card, &picture);
    assert_adds_up(&card.status());
}
