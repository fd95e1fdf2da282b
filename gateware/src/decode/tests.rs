//! The decoders, from a frame in the queue to its pixels.

use glow75_protocol::{
    Profile,
    settings::{Setting, Settings, table},
};

use super::*;
use crate::kit::bench::{cycle, settings_writes};
use crate::queue::Parcel;

/// A pixel's place, and those of its colours that it has.
type Painted = (u16, u16, [Option<u8>; 3]);

#[derive(Default)]
struct Outcome {
    fate: Fate,
    pixels: Vec<Painted>,
    cue: Cue,
    cycles: usize,
}

fn decoder(changes: &[(Setting, &str)]) -> Decoder {
    let mut settings = Settings::defaults(Profile::Cube);
    for (setting, text) in [(table::CANVAS_WIDTH, "64")].iter().chain(changes) {
        settings.set(setting, text).unwrap();
    }
    let mut decoder = Decoder::default();
    for write in settings_writes(&settings) {
        decoder.settings.next = write;
        cycle!(decoder);
    }
    decoder
}

fn decode(decoder: &mut Decoder, protocol: Protocol, frame: &[u8]) -> Outcome {
    let byte = |at: usize| frame.get(at).copied().unwrap_or(0xEE);
    let (mut outcome, mut asked) = (Outcome::default(), 0);
    decoder.parcel.next = Parcel {
        present: true,
        protocol,
        length: frame.len().to_bits(),
    };
    for now in 1..50 + frame.len() / 3 {
        let answered = std::mem::replace(&mut asked, decoder.offset.val().index());
        cycle!(*decoder);
        decoder.window.next =
            u32::from_be_bytes(std::array::from_fn(|index| byte(answered + index))).to_bits();
        let (pixel, paint) = (decoder.pixel.val(), decoder.paint.val());
        let colours = [
            (paint.has_red, paint.red),
            (paint.has_green, paint.green),
            (paint.has_blue, paint.blue),
        ];
        let colours = colours.map(|(has, value)| has.then(|| value.to_u8()));
        outcome.pixels.extend(
            pixel
                .valid
                .then(|| (pixel.x.to_u16(), pixel.y.to_u16(), colours)),
        );
        if decoder.fate.val() != Fate::None {
            (outcome.fate, outcome.cue, outcome.cycles) =
                (decoder.fate.val(), decoder.cue.val(), now + 2);
            decoder.parcel.next.present = false;
        }
    }
    outcome
}

fn whole(x: u16, y: u16, colour: [u8; 3]) -> Painted {
    (x, y, colour.map(Some))
}

fn udp(payload: &[u8]) -> Vec<u8> {
    [
        &[0; 38][..],
        &(8 + payload.len() as u16).to_be_bytes(),
        &[0; 2],
        payload,
    ]
    .concat()
}

fn colorlight(rest: &[u8]) -> Vec<u8> {
    [
        &[0; 12][..],
        rest,
        &vec![0; 48_usize.saturating_sub(rest.len())],
    ]
    .concat()
}

#[test]
fn a_cube_word_has_its_place_and_widened_colours() {
    let outcome = decode(
        &mut decoder(&[]),
        Protocol::Cube,
        &udp(b"\x05\x2B\xF8\x01\x01\x02\x03"),
    );
    assert_eq!(outcome.pixels, [whole(10, 5, [255, 130, 4])]);
    assert!(outcome.cue.direct && !outcome.cue.show);
}

#[test]
fn every_colour_order_is_undone() {
    for order in table::ORDERS {
        let packet = udp(&[b"\x41\0\x0B\x01\0\0\0\0\0\x03", order.as_bytes()].concat());
        let outcome = decode(
            &mut decoder(&[(table::DDP_ORDER, order)]),
            Protocol::Ddp,
            &packet,
        );
        assert_eq!(outcome.pixels, [whole(0, 0, *b"RGB")], "{order}");
    }
}

#[test]
fn a_colorlight_row_is_clipped_and_waits_for_its_display_frame() {
    let mut decoder = decoder(&[]);
    let row = colorlight(b"\x55\0\x03\0\x3E\x01\0\x08\x88\0\0\xFF\xFF\0\0\x01\x01\x01");
    let outcome = decode(&mut decoder, Protocol::Colorlight, &row);
    assert_eq!(
        outcome.pixels,
        [whole(62, 3, [255, 0, 0]), whole(63, 3, [0, 0, 255])]
    );
    assert!(outcome.cue.staged && !outcome.cue.show);
    assert!(
        decode(&mut decoder, Protocol::Colorlight, &colorlight(b"\x01\x07"))
            .cue
            .show
    );
}

#[test]
fn a_brightness_frame_counts_only_while_display_frames_have_none() {
    let mut decoder = decoder(&[]);
    let mut gains_after = |frame: &[u8]| {
        decode(&mut decoder, Protocol::Colorlight, &colorlight(frame));
        let Gains { red, green, blue } = decoder.gains.val();
        [red, green, blue].map(Bits::to_u16)
    };
    let dimmed = [&[1; 23][..], &[128, 5, 0, 255, 64, 0]].concat();
    assert_eq!(gains_after(b"\x0A\xFF\x80\0"), [4095, 746, 0]);
    assert_eq!(gains_after(&dimmed), [0x808, 0x404, 0]);
    assert_eq!(gains_after(b"\x0A\xFF\xFF\xFF"), [0x808, 0x404, 0]);
    assert_eq!(gains_after(b"\x01\x01"), [0x808, 0x404, 0]);
    assert_eq!(gains_after(b"\x0A\xFF\xFF\xFF"), [4095; 3]);
}

#[test]
fn ddp_data_may_split_pixels_and_start_before_the_base() {
    let packet = udp(b"\x41\x01\x0B\x01\0\0\0\xC4\0\x06\x80\x40\xFF\0\0\x09");
    let outcome = decode(&mut decoder(&[]), Protocol::Ddp, &packet);
    let ends = [
        (1, 1, [None, Some(0x80), Some(0x40)]),
        (3, 1, [Some(9), None, None]),
    ];
    assert_eq!(outcome.pixels, [ends[0], whole(2, 1, [255, 0, 0]), ends[1]]);
    let outcome = decode(
        &mut decoder(&[(table::DDP_BASE, "199")]),
        Protocol::Ddp,
        &packet,
    );
    assert_eq!(outcome.pixels, [whole(0, 0, [0, 0, 9])]);
}

#[test]
fn ddp_is_direct_before_a_push_and_again_once_one_is_overdue() {
    let mut decoder = decoder(&[]);
    let packet = |flags: u8| udp(&[flags, 0, 0, 1, 0, 0, 0, 0, 0, 1, 9]);
    let direct = [0x40, 0x41, 0x40].map(|flags| {
        decode(&mut decoder, Protocol::Ddp, &packet(flags))
            .cue
            .direct
    });
    assert_eq!(direct, [true, false, false]);
    decoder.tick.next = true;
    let shows = (1..1010).filter(|_| {
        cycle!(decoder);
        decoder.cue.val().show
    });
    assert_eq!(shows.collect::<Vec<_>>(), [1000]);
    assert!(
        decode(&mut decoder, Protocol::Ddp, &packet(0x40))
            .cue
            .direct
    );
}

/// A picture of 3 x 4 in three fragments, whose bytes count up from 0.
fn fragments() -> Vec<Vec<u8>> {
    let picture = [
        &b"\x5A\x75\x42\0\x03\0\x04\0"[..],
        &(0..36).collect::<Vec<u8>>(),
    ]
    .concat();
    let fragment = |(index, bytes): (usize, &[u8])| {
        [
            &[0; 20][..],
            &[if index < 2 { 0x20 } else { 0 }, 3 * index as u8],
            &[0; 12],
            bytes,
        ]
        .concat()
    };
    udp(&picture)[34..]
        .chunks(24)
        .enumerate()
        .map(fragment)
        .collect()
}

#[test]
fn fragments_are_followed_past_duplicates_and_never_past_a_gap() {
    let (mut decoder, fragments) = (decoder(&[]), fragments());
    let mut send = |index: usize| decode(&mut decoder, Protocol::Raster, &fragments[index]);
    let outcomes = [0, 1, 0, 1, 2].map(&mut send);
    assert_eq!(
        outcomes[1].pixels[..2],
        [(2, 0, [None, None, Some(8)]), whole(0, 1, [9, 10, 11])]
    );
    assert_eq!(
        outcomes.map(|outcome| (outcome.pixels.len(), outcome.cue.show)),
        [(3, false), (9, false), (0, false), (0, false), (2, true)]
    );
    let fates = [0, 2, 1, 2].map(|index| send(index).fate);
    assert_eq!(
        fates,
        [Fate::Raster, Fate::Fragment, Fate::Fragment, Fate::Fragment]
    );
}

#[test]
fn the_slowest_small_frame_is_quicker_than_the_wire() {
    let (mut decoder, mut fragments) = (decoder(&[]), fragments());
    // In a picture one pixel wide, the second fragment needs the whole division.
    (fragments[0][46], fragments[0][48]) = (1, 12);
    decode(&mut decoder, Protocol::Raster, &fragments[0]);
    let outcome = decode(&mut decoder, Protocol::Raster, &fragments[1]);
    assert_eq!(outcome.pixels.len(), 9);
    assert!(outcome.cycles <= 42, "{} cycles", outcome.cycles);
}
