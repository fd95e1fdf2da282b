//! The decoders, from a frame in the queue to its pixels.

use glow75_protocol::Profile;
use glow75_protocol::settings::table;
use rust_hdl::prelude::*;

use super::Decoder;
use crate::kit::bench::{Stalls, cycle, load, settings, settle};
use crate::signals::{Cue, Fate, FrameDescriptor, Look};

const COLORLIGHT: u8 = 0;
const RASTER: u8 = 3;
const DDP: u8 = 4;
const CUBE: u8 = 5;

/// A pixel's coordinates, and those of its colours that it has.
type Painted = (u16, u16, [Option<u8>; 3]);

#[derive(Default)]
struct Outcome {
    fate: Fate,
    pixels: Vec<Painted>,
    cue: Cue,
    /// Until the queue has the next frame.
    cycles: usize,
}

fn decoder(changes: &str) -> Decoder {
    let mut decoder = Decoder::new();
    decoder.paint.landed.next = true;
    load!(
        decoder,
        settings(Profile::Cube, &format!("canvas.width=64 {changes}"))
    );
    decoder
}

fn decode(decoder: &mut Decoder, protocol: u8, frame: &[u8]) -> Outcome {
    decode_stalled(decoder, protocol, frame, || false)
}

fn decode_stalled(
    decoder: &mut Decoder,
    protocol: u8,
    frame: &[u8],
    mut stalls: impl FnMut() -> bool,
) -> Outcome {
    let byte = |at: usize| frame.get(at).copied().unwrap_or(0xEE);
    let fragment = u16::from_be_bytes([frame[20], frame[21]]) * u16::from(protocol != COLORLIGHT);
    let (mut outcome, mut asked) = (Outcome::default(), 0);
    decoder.frames.frame.next = FrameDescriptor {
        present: true,
        protocol: protocol.to_bits(),
        fragment: fragment & 0x3FFF != 0,
        continuation: fragment & 0x1FFF != 0,
        length: frame.len().to_bits(),
    };
    for now in 0..10_000 {
        let ready = !stalls();
        (decoder.paint.pixel_ready.next, decoder.paint.cue_ready.next) = (ready, ready);
        settle(decoder);
        let (paint, pixel) = (&decoder.paint, decoder.paint.pixel.val());
        assert!(!(paint.pixel_valid.val() && paint.cue_valid.val()));
        if ready && paint.pixel_valid.val() {
            let colours = [
                (pixel.has_red, pixel.red),
                (pixel.has_green, pixel.green),
                (pixel.has_blue, pixel.blue),
            ];
            let colours = colours.map(|(has, value)| has.then(|| value.to_u8()));
            outcome
                .pixels
                .push((pixel.x.to_u16(), pixel.y.to_u16(), colours));
        } else if ready && paint.cue_valid.val() {
            outcome.cue = paint.cue.val();
        }

        let answered = std::mem::replace(&mut asked, decoder.frames.offset.val().index());
        let popped = decoder.frames.pop.val();
        cycle!(*decoder);
        decoder.frames.bytes.next =
            u32::from_be_bytes(std::array::from_fn(|index| byte(answered + index))).to_bits();
        if popped {
            (decoder.frames.frame.next.present, outcome.cycles) = (false, now + 2);
        }
        if decoder.fate.val() != Fate::None {
            outcome.fate = decoder.fate.val();
            (0..4).for_each(|_| cycle!(*decoder));
            return outcome;
        }
    }
    panic!("the frame gets no fate");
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
fn a_cube_word_has_its_coordinates_and_widened_colours() {
    let outcome = decode(
        &mut decoder(""),
        CUBE,
        &udp(b"\x05\x2B\xF8\x01\x01\x02\x03"),
    );
    assert_eq!(outcome.pixels, [whole(10, 5, [255, 130, 4])]);
    assert!(outcome.cue.direct && !outcome.cue.show);
}

#[test]
fn every_colour_order_is_undone() {
    for order in table::ORDERS {
        let packet = udp(&[b"\x41\0\x0B\x01\0\0\0\0\0\x03", order.as_bytes()].concat());
        let outcome = decode(&mut decoder(&format!("ddp.order={order}")), DDP, &packet);
        assert_eq!(outcome.pixels, [whole(0, 0, *b"RGB")], "{order}");
    }
}

#[test]
fn a_colorlight_row_is_clipped_and_waits_for_its_display_frame() {
    let mut decoder = decoder("");
    let row = colorlight(b"\x55\0\x03\0\x3E\x01\0\x08\x88\0\0\xFF\xFF\0\0\x01\x01\x01");
    let outcome = decode(&mut decoder, COLORLIGHT, &row);
    assert_eq!(
        outcome.pixels,
        [whole(62, 3, [255, 0, 0]), whole(63, 3, [0, 0, 255])]
    );
    assert!(outcome.cue.staged && !outcome.cue.show);
    assert!(
        decode(&mut decoder, COLORLIGHT, &colorlight(b"\x01\x07"))
            .cue
            .show
    );
}

#[test]
fn a_brightness_frame_counts_only_while_display_frames_have_none() {
    let mut decoder = decoder("");
    for frame in [&b"\x55\0\0\0\0\0\x01"[..], b"\x01"] {
        decode(&mut decoder, COLORLIGHT, &colorlight(frame));
    }
    let mut gains_after = |frame: &[u8]| {
        decode(&mut decoder, COLORLIGHT, &colorlight(frame));
        let Look {
            red_dimming,
            green_dimming,
            blue_dimming,
            ..
        } = decoder.paint.look.val();
        [red_dimming, green_dimming, blue_dimming].map(|dimming| 4095 - dimming.to_u16())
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
    let outcome = decode(&mut decoder(""), DDP, &packet);
    let ends = [
        (1, 1, [None, Some(0x80), Some(0x40)]),
        (3, 1, [Some(9), None, None]),
    ];
    assert_eq!(outcome.pixels, [ends[0], whole(2, 1, [255, 0, 0]), ends[1]]);
    let outcome = decode(&mut decoder("ddp.base=199"), DDP, &packet);
    assert_eq!(outcome.pixels, [whole(0, 0, [0, 0, 9])]);
}

#[test]
fn ddp_is_direct_before_a_push_and_again_once_one_is_overdue() {
    let mut decoder = decoder("");
    let packet = |flags: u8| udp(&[flags, 0, 0, 1, 0, 0, 0, 0, 0, 1, 9]);
    let direct =
        [0x40, 0x41, 0x40].map(|flags| decode(&mut decoder, DDP, &packet(flags)).cue.direct);
    assert_eq!(direct, [true, false, false]);
    decoder.tick.next = true;
    let shows = (1..1010).filter(|_| {
        cycle!(decoder);
        decoder.paint.cue_valid.val() && decoder.paint.cue.val().show
    });
    assert_eq!(shows.collect::<Vec<_>>(), [1001]);
    assert!(decode(&mut decoder, DDP, &packet(0x40)).cue.direct);
}

/// A datagram in fragments of so many bytes.
fn split(payload: &[u8], bytes: usize) -> Vec<Vec<u8>> {
    let datagram = &udp(payload)[34..];
    let fragment = |(index, piece): (usize, &[u8])| {
        let more = (index + 1) * bytes < datagram.len();
        let flags_and_offset = u16::from(more) << 13 | (index * bytes / 8) as u16;
        [
            &[0; 20][..],
            &flags_and_offset.to_be_bytes(),
            &[0; 12],
            piece,
        ]
        .concat()
    };
    datagram.chunks(bytes).enumerate().map(fragment).collect()
}

/// A picture of 3 x 4 in three fragments, whose bytes count up from 0.
fn fragments() -> Vec<Vec<u8>> {
    let pixels: Vec<u8> = (0..36).collect();
    split(&[&b"\x5A\x75\x42\0\x03\0\x04\0"[..], &pixels].concat(), 24)
}

#[test]
fn fragments_are_followed_past_duplicates_and_never_past_a_gap() {
    let (mut decoder, fragments) = (decoder(""), fragments());
    let mut send = |index: usize| decode(&mut decoder, RASTER, &fragments[index]);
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
fn the_slowest_small_frames_are_quicker_than_the_wire() {
    let mut narrow = fragments();
    // In a picture one pixel wide, the second fragment needs the whole division.
    (narrow[0][46], narrow[0][48]) = (1, 12);
    let ddp = [&b"\x41\0\x0B\x01\0\0\x10\x01\0\x40"[..], &[7; 64]].concat();
    let row = colorlight(b"\x55\0\x03\0\x01\0\x0D");
    let mut decoder = decoder("");
    for (protocol, frame, pixels) in [
        (RASTER, &narrow[0], 3),
        (RASTER, &narrow[1], 9),
        (RASTER, &narrow[2], 2),
        (DDP, &udp(&ddp[..18]), 4),
        (DDP, &split(&ddp, 24)[0], 3),
        (COLORLIGHT, &row, 13),
    ] {
        let outcome = decode(&mut decoder, protocol, frame);
        assert_eq!(outcome.pixels.len(), pixels);
        assert!(outcome.cycles <= 42, "{} cycles", outcome.cycles);
    }
}

#[test]
fn a_canvas_that_stalls_gets_every_pixel_once_and_in_order() {
    let (mut decoder, mut stalls) = (decoder(""), Stalls::from_seed());
    let data: Vec<u8> = (0..=254).collect();
    let packet = udp(&[&b"\x41\0\x0B\x01\0\0\0\0\0\xFF"[..], &data].concat());
    let pixel = |index: u16| {
        whole(
            index % 64,
            index / 64,
            [0, 1, 2].map(|c| 3 * index as u8 + c),
        )
    };
    for _ in 0..5 {
        let outcome = decode_stalled(&mut decoder, DDP, &packet, || stalls.now());
        assert_eq!(outcome.pixels, Vec::from_iter((0..85).map(pixel)));
        assert!(outcome.cue.staged && outcome.cue.show);
    }
}
