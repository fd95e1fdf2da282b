//! The habits of programs that speak Colorlight's protocol.

use glow75_protocol::Profile;
use glow75_sim::Card;
use image::{Rgb, RgbImage};

use super::{assert_white_is, discover, send_white_rows};
use crate::rig::*;
use crate::wire::*;

/// Sends two pictures in the frames that `sender` makes of each. Returns the card and the pictures.
fn play(sender: impl Fn(Vec<Vec<u8>>) -> Vec<Vec<u8>>) -> (Card, [RgbImage; 2]) {
    let mut card = small_wall();
    let pictures = [1, 2].map(|seed| noise(&card, seed));
    for picture in &pictures {
        send_all(&mut card, &sender(colorlight_rows(picture)));
    }
    (card, pictures)
}

#[test]
fn fpp_sends_brightness_rows_and_display_and_is_dimmed_only_once() {
    let frames = |rows, level| {
        let (first, last) = (
            colorlight_brightness([level; 3]),
            colorlight_display(Some([level; 4])),
        );
        [vec![first], rows, vec![last]].concat()
    };
    let (mut card, [_, last]) = play(|rows| frames(rows, 255));
    assert_shows(&mut card, &last);
    for _ in 0..2 {
        let white = colorlight_rows(&flat(&card, [255; 3]));
        send_all(&mut card, &frames(white, 128));
        assert_white_is(&mut card, [128; 3]);
    }
}

#[test]
fn fpp_with_its_own_gamma_and_rgb_order_gets_the_light_that_it_asks_for() {
    let mut card = small_wall();
    card.set(&[
        ("light.curve", "cie1931"),
        ("colorlight.gamma", "off"),
        ("colorlight.order", "RGB"),
    ]);
    card.board.send(&colorlight(&[
        0x55, 0, 0, 0, 0, 0, 1, 0x08, 0x88, 10, 100, 200,
    ]));
    card.board.send(&colorlight_display(Some([255; 4])));
    assert_eq!(seen(&mut card)[(0, 0)], Rgb([10, 100, 200]));
}

#[test]
fn fpp_at_start_up_counts_one_card_whose_frames_it_need_not_double() {
    let mut card = small_wall();
    let is_accepted = |reply: &Vec<u8>| {
        reply.len() > 1000 && reply[6..14] == *b"\x11\x22\x33\x44\x55\x66\x08\x05" && reply[15] < 13
    };
    let cards = (0..32).take_while(|&index| discover(&mut card, index).iter().any(is_accepted));
    assert_eq!(cards.count(), 1);
}

#[test]
fn older_fpp_shows_each_picture_at_the_start_of_the_next() {
    let mut display = colorlight_display(None);
    display[13] = 0x01;
    let (mut card, [first, last]) = play(|mut rows| {
        rows.iter_mut().for_each(|row| row[20] = 0x80);
        [vec![display.clone(), colorlight_brightness([255; 3])], rows].concat()
    });
    assert_shows(&mut card, &first);
    card.board.send(&display);
    assert_shows(&mut card, &last);
}

#[test]
fn panelplayer_pauses_before_a_display_whose_overall_is_the_largest_gain() {
    let mut card = small_wall();
    send_white_rows(&mut card);
    card.board.flush();
    card.board.run_timers(millis(5));
    card.board
        .send(&colorlight_display(Some([200, 200, 100, 50])));
    assert_white_is(&mut card, [200, 100, 50]);
}

#[test]
fn led_matrix_sends_two_scales_of_brightness_and_the_light_does_not_flicker() {
    let mut card = small_wall();
    for _ in 0..2 {
        send_white_rows(&mut card);
        card.board.send(&colorlight_display(Some([64; 4])));
        assert_white_is(&mut card, [64; 3]);
        card.board.send(&colorlight_brightness([145; 3]));
        assert_white_is(&mut card, [64; 3]);
    }
}

#[test]
fn pylights_all_zero_display_is_not_taken_for_darkness() {
    let preamble = vec![colorlight_display(None), colorlight_brightness([255; 3])];
    let (mut card, [first, _]) = play(|rows| [preamble.clone(), rows].concat());
    assert_shows(&mut card, &first);
}

#[test]
fn pylights_count_of_a_third_of_the_width_writes_that_third() {
    let (mut card, mut picture) = painted_wall();
    send_all(
        &mut card,
        &[
            colorlight_row(0, 0, 21, &[255; 192]),
            colorlight_display(None),
        ],
    );
    (0..21).for_each(|x| picture[(x, 0)] = Rgb([255; 3]));
    assert_shows(&mut card, &picture);
}

#[test]
fn pylights_may_display_before_every_row() {
    let mut card = small_wall();
    let picture = noise(&card, 1);
    let rows = colorlight_rows(&picture);
    for row in rows.iter().chain(&rows[..1]) {
        send_all(&mut card, &[colorlight_display(None), row.clone()]);
        card.board.run(micros(50));
    }
    assert_shows(&mut card, &picture);
}

#[test]
fn colorlightmatrix_sends_only_changes_and_its_picture_outlasts_the_idle_time() {
    let after = vec![colorlight_display(None), colorlight_brightness([255; 3])];
    let (mut card, [_, last]) = play(|rows| [rows, after.clone()].concat());
    card.set(&[("idle", "test-screen")]);
    card.run_unplugged(millis(5_200) / card.board.gateware().speed_up());
    assert_shows(&mut card, &last);
}

#[test]
fn the_rust_crate_sets_overall_and_colours_apart_and_asks_for_a_second_card() {
    let mut card = small_wall();
    assert_eq!([0, 1].map(|index| discover(&mut card, index).len()), [1, 0]);
    send_white_rows(&mut card);
    card.board
        .send(&colorlight_display(Some([100, 255, 40, 0])));
    assert_white_is(&mut card, [100, 40, 0]);
}

#[test]
fn the_deno_library_counts_257_pixels_in_a_row_of_256() {
    let mut card = tiled(Profile::Wall, (128, 8), 2);
    let picture = noise(&card, 1);
    let mut rows = colorlight_rows(&picture);
    rows.iter_mut()
        .for_each(|row| row[17..19].copy_from_slice(&[0x01, 0x01]));
    let (first, last) = (
        colorlight_brightness([255; 3]),
        colorlight_display(Some([255; 4])),
    );
    send_all(&mut card, &[vec![first], rows, vec![last]].concat());
    assert_shows(&mut card, &picture);
}
