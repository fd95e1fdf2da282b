//! Where each port's panels lie on the canvas.

use glow75_protocol::Profile;
use glow75_sim::{Card, Panel, photo};
use image::{Rgb, RgbImage, imageops};

use crate::rig::*;
use crate::wire;

/// The values that one connector's LEDs show, seen from the front.
fn leds(card: &mut Card, connector: usize) -> RgbImage {
    let (unit_ns, photos) = (photo::unit_ns(card.settings()), card.photos());
    let photo = photos[connector].as_ref().unwrap();
    let value = |x, y| Rgb(photo[(x, y)].0.map(|lit_ns: u32| (lit_ns / unit_ns) as u8));
    RgbImage::from_fn(photo.width(), photo.height(), value)
}

#[test]
fn each_profile_shows_its_whole_default_canvas() {
    for (profile, size) in Profile::ALL
        .into_iter()
        .zip([(384, 64), (128, 128), (128, 128)])
    {
        let mut card = quick(profile);
        let picture = noise(&card, 1);
        card.show(&picture);
        assert_eq!(picture.dimensions(), size);
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn a_port_is_mirrored_and_then_turned_clockwise() {
    let mut card = small_wall();
    let picture = noise(&card, 1);
    // The canvas pixels at the panel's top left and top right, for a port at (5, 3).
    for (rotation, mirror, top_left, top_right) in [
        ("0", "off", (5, 3), (36, 3)),
        ("90", "off", (5, 34), (5, 3)),
        ("180", "off", (36, 18), (5, 18)),
        ("270", "off", (20, 3), (20, 34)),
        ("0", "on", (36, 3), (5, 3)),
        ("90", "on", (20, 34), (20, 3)),
        ("180", "on", (5, 18), (36, 18)),
        ("270", "on", (5, 3), (5, 34)),
    ] {
        card.set(&[
            ("j8.x", "5"),
            ("j8.y", "3"),
            ("j8.rotation", rotation),
            ("j8.mirror", mirror),
        ]);
        card.show(&picture);
        let found = leds(&mut card, 7);
        assert_eq!(
            [found[(0, 0)], found[(31, 0)]],
            [picture[top_left], picture[top_right]]
        );
        let mut expected = picture.clone();
        imageops::replace(&mut expected, &RgbImage::new(32, 16), 32, 48);
        assert_same(
            &seen(&mut card),
            &expected,
            &format!("{rotation} with mirror {mirror}"),
        );
    }
}

#[test]
fn ports_may_overlap_hang_over_the_edge_or_be_off() {
    let mut card = small_wall();
    card.set(&[
        ("j2.x", "0"),
        ("j3.x", "50"),
        ("j3.y", "60"),
        ("j4.enabled", "off"),
    ]);
    let picture = noise(&card, 1);
    card.show(&picture);
    let part = |x: i64, y: i64| {
        let mut panel = RgbImage::new(32, 16);
        imageops::replace(&mut panel, &picture, -x, -y);
        panel
    };
    for (connector, expected) in [part(0, 0), part(0, 0), part(50, 60), part(99, 99)]
        .iter()
        .enumerate()
    {
        assert_same(
            &leds(&mut card, connector),
            expected,
            &format!("J{}", connector + 1),
        );
    }
}

#[test]
fn the_far_corner_of_the_largest_canvas_is_reached() {
    let mut card = small_wall();
    card.set(&[
        ("canvas.width", "2047"),
        ("canvas.height", "2047"),
        ("j1.x", "2015"),
        ("j1.y", "2031"),
    ]);
    card.udp(
        wire::DDP_PORT,
        &wire::ddp_rgb(wire::PUSH, 3 * 2047 * 2047 - 3, &[1, 2, 3, 4, 5, 6]),
    );
    send_all(
        &mut card,
        &[
            wire::colorlight_row(2031, 2015, 1, &[7; 3]),
            wire::colorlight_display(None),
        ],
    );
    let mut expected = RgbImage::new(32, 16);
    expected[(0, 0)] = Rgb([7; 3]);
    expected[(31, 15)] = Rgb([1, 2, 3]);
    assert_same(&leds(&mut card, 0), &expected, "J1");
}

#[test]
fn a_ports_colour_order_names_what_its_r_g_and_b_pins_carry() {
    let mut card = small_wall();
    let orders = ["RGB", "RBG", "GRB", "GBR", "BRG", "BGR"];
    for (connector, order) in orders.into_iter().enumerate() {
        card.set(&[(&format!("j{}.order", connector + 1), order)]);
    }
    (0..6).for_each(|connector| card.board.plug(connector, Panel::plain(32, 16), 1));
    card.show(&flat(&card, [1, 2, 3]));
    let on_pins = [0, 1, 2, 3, 4, 5].map(|connector| leds(&mut card, connector)[(0, 15)].0);
    assert_eq!(
        on_pins,
        [
            [1, 2, 3],
            [1, 3, 2],
            [2, 1, 3],
            [2, 3, 1],
            [3, 1, 2],
            [3, 2, 1]
        ]
    );
}
