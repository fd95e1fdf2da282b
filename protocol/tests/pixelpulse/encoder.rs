//! What a sender puts on the wire.

use glow75_protocol::pixelpulse::FrameKind::{Delta, Keyframe};
use glow75_protocol::pixelpulse::{CONTROL_PORT, DATA_PORT, Encoder, Frame, MAX_PIXELS, Schedule};

use crate::{datagrams, frame, hex};

/// An encoder that has sent a black keyframe and sends no other on schedule.
fn after_black(pixel_count: usize, refresh_regions: u32) -> (Encoder, Vec<[u8; 3]>) {
    let mut encoder = Encoder::new(Schedule {
        keyframe_interval: 0,
        refresh_regions,
    });
    let picture = vec![[0; 3]; pixel_count];
    assert_eq!(encoder.encode(&picture).0, Keyframe);
    (encoder, picture)
}

#[test]
fn the_ports_spell_the_magic_of_their_channels() {
    assert_eq!((DATA_PORT, CONTROL_PORT), (0x5058, 0x5050));
}

#[test]
fn a_delta_has_the_bytes_of_the_example() {
    let (mut encoder, mut picture) = after_black(16, 8);
    encoder.encode(&picture);
    (picture[2], picture[3], picture[10]) = ([255, 0, 0], [0, 255, 0], [0, 0, 255]);
    assert_eq!(
        datagrams(frame(61, encoder.encode(&picture))),
        [hex(
            "50 58 00 09 00 00 00 3D 00 00 03 E8 40 00 01 00 0F 00 01 98
              01 02 FF 00 00 00 FF 00 00 01 00 0A 00 00 FF"
        )]
    );
}

#[test]
fn a_keyframe_of_1024_pixels_goes_as_1400_1400_and_272_bytes() {
    let sent = datagrams(Frame {
        timestamp_ms: 0x5F3D_2C4A,
        ..frame(60, (Keyframe, &[7; 3072]))
    });
    assert_eq!(
        sent[0][..20],
        hex("50 58 00 09 00 00 00 3C 5F 3D 2C 4A 09 00 03 05 78 00 01 4F")
    );
    let fields: Vec<_> = sent
        .iter()
        .map(|sent| (sent[12], sent[13], sent.len() - 20))
        .collect();
    assert_eq!(fields, [(0x09, 0, 1400), (0x11, 1, 1400), (0x19, 2, 272)]);
}

#[test]
fn five_percent_of_1024_pixels_is_at_most_648_bytes() {
    let (mut encoder, mut picture) = after_black(1024, 8);
    picture[500..552].fill([1; 3]);
    let sent = datagrams(Frame {
        timestamp_ms: 0x5F3D_2C8F,
        ..frame(61, encoder.encode(&picture))
    });
    assert_eq!(
        sent[0][..20],
        hex("50 58 00 09 00 00 00 3D 5F 3D 2C 8F 20 00 01 02 88 00 01 57")
    );
    assert_eq!(sent[0].len(), 20 + 648);
    picture[100..152].fill([2; 3]);
    assert_eq!(
        encoder.encode(&picture).1.len(),
        528,
        "24 of the changes lie in the region"
    );
}

#[test]
fn twenty_percent_of_1024_pixels_is_1413_bytes_in_two_fragments() {
    let (mut encoder, mut picture) = after_black(1024, 8);
    picture[500..705].fill([1; 3]);
    let sent = datagrams(frame(1, encoder.encode(&picture)));
    assert_eq!(
        sent.iter().map(|sent| sent.len() - 20).collect::<Vec<_>>(),
        [1400, 13]
    );
}

#[test]
fn a_keyframe_goes_whenever_the_delta_would_not_be_smaller() {
    // With 100 pixels in regions of 2, a delta of 58 changes is exactly as long as a keyframe.
    for (changes, kind, bytes) in [(57, Delta, 295), (58, Keyframe, 300), (98, Keyframe, 300)] {
        let (mut encoder, mut picture) = after_black(100, 50);
        picture[2..][..changes].fill([1; 3]);
        let (sent_kind, payload) = encoder.encode(&picture);
        assert_eq!((sent_kind, payload.len()), (kind, bytes));
    }
}

#[test]
fn keyframes_come_first_then_every_60_frames_and_on_request() {
    let mut encoder = Encoder::new(Schedule::default());
    let keyframes: Vec<_> = (0..200)
        .filter(|&number| {
            if number == 130 {
                encoder.request_keyframe();
            }
            encoder.encode(&[[0; 3]; 64]).0 == Keyframe
        })
        .collect();
    assert_eq!(keyframes, [0, 60, 120, 130, 190]);
}

#[test]
fn each_delta_carries_the_next_region_and_tags_it_1_to_3() {
    let (mut encoder, picture) = after_black(1024, 5);
    let sent = (0..7).map(|number| datagrams(frame(number, encoder.encode(&picture))).remove(0));
    assert_eq!(
        sent.map(|sent| (sent[12], sent[20])).collect::<Vec<_>>(),
        [
            (0x20, 0),
            (0x40, 1),
            (0x60, 2),
            (0x20, 3),
            (0x40, 4),
            (0x20, 0),
            (0x40, 1)
        ]
    );
}

#[test]
fn the_last_region_is_padded_to_the_size_of_the_others() {
    let (mut encoder, mut picture) = after_black(7, 3);
    encoder.encode(&picture);
    encoder.encode(&picture);
    picture[6] = [1, 2, 3];
    assert_eq!(
        encoder.encode(&picture).1,
        hex("02 03 01 02 03 00 00 00 00 00 00 00 00")
    );
}

#[test]
fn a_region_stops_at_255_pixels_and_a_round_at_256_regions() {
    for (pixel_count, regions) in [(24_576, 97), (65_536, 256)] {
        let (mut encoder, picture) = after_black(pixel_count, 8);
        for region in (0..regions).chain(0..2) {
            assert_eq!(encoder.encode(&picture).1[..2], [region as u8, 255]);
        }
    }
}

#[test]
fn without_regions_a_delta_keeps_its_index_and_size_bytes_and_has_no_tag() {
    let (mut encoder, picture) = after_black(16, 0);
    let sent = datagrams(frame(1, encoder.encode(&picture)));
    assert_eq!((sent[0][12], &sent[0][20..]), (0x00, &[0, 0, 0, 0][..]));
}

#[test]
fn a_display_past_16_bit_indices_gets_only_keyframes() {
    let (mut encoder, picture) = after_black(65_537, 8);
    assert_eq!(encoder.encode(&picture).0, Keyframe);
}

#[test]
fn the_largest_frame_has_255_fragments() {
    assert_eq!(MAX_PIXELS, 119_000);
    let sent = datagrams(frame(1, (Keyframe, &vec![0; 357_000])));
    assert_eq!(sent.last().unwrap()[12..17], hex("19 FE FF 05 78"));
}

#[test]
fn bit_7_asks_for_an_acknowledgment() {
    let sent = datagrams(Frame {
        wants_ack: true,
        ..frame(1, (Keyframe, &[0; 3]))
    });
    assert_eq!(sent[0][12], 0x81);
}
