//! The receiver's rules, from datagrams built by hand.

use glow75_protocol::pixelpulse::{Counters, ErrorCode, Event, Receiver};

use crate::{hex, seal};

const KEY: u8 = 0x01;
const DELTA: u8 = 0x00;
const BLACK: [u8; 3] = [0; 3];
const EMPTY_DELTA: [u8; 4] = [0; 4];
const NOTHING: [Event; 0] = [];
const BROKEN: Event = Event::Fault(ErrorCode(3));
const MISSING: Event = Event::Fault(ErrorCode(6));
const UNSUPPORTED: Event = Event::Fault(ErrorCode(7));

fn fragment(frame: u32, flags: u8, [number, count]: [u8; 2], payload: &[u8]) -> Vec<u8> {
    let length = (payload.len() as u16).to_be_bytes();
    let fields = [
        0, 0, 0, 0, flags, number, count, length[0], length[1], 0, 1, 0,
    ];
    let mut datagram = [b"PX\x00\x09", &frame.to_be_bytes()[..], &fields, payload].concat();
    seal(&mut datagram);
    datagram
}

fn whole(frame: u32, flags: u8, payload: &[u8]) -> Vec<u8> {
    fragment(frame, flags, [0, 1], payload)
}

/// A keyframe with one header byte changed, and a checksum that is right again.
fn edited(offset: usize, value: u8) -> Vec<u8> {
    let mut datagram = whole(11, KEY, &[9; 3]);
    datagram[offset] = value;
    seal(&mut datagram);
    datagram
}

fn show_at(frame: u32, started_ms: u64) -> Event {
    Event::Show {
        frame,
        wants_ack: false,
        started_ms,
    }
}

fn show(frame: u32) -> Event {
    show_at(frame, 0)
}

/// A receiver of four pixels that showed a black keyframe numbered `frame` at time 0.
fn after(frame: u32) -> Receiver {
    let mut receiver = Receiver::new(4, 1);
    assert_eq!(
        receiver.receive(&whole(frame, KEY, &[0; 12]), 0),
        [show(frame)]
    );
    receiver
}

#[test]
fn the_example_delta_lights_pixels_2_3_and_10() {
    let mut receiver = Receiver::new(12, 1);
    let datagram = hex("50 58 00 09 00 00 00 3D 00 00 03 E8 40 00 01 00 0F 00 01 98
                        01 02 FF 00 00 00 FF 00 00 01 00 0A 00 00 FF");
    assert!(receiver.receive(&datagram, 0).contains(&show(61)));
    let mut expected = [BLACK; 12];
    (expected[2], expected[3], expected[10]) = ([255, 0, 0], [0, 255, 0], [0, 0, 255]);
    assert_eq!(receiver.canvas(), expected);
}

#[test]
fn a_datagram_with_any_wrong_field_is_dropped() {
    let mut bad_checksum = whole(11, KEY, &[9; 3]);
    bad_checksum[19] ^= 1;
    for (what, datagram) in [
        ("magic", edited(1, 0x50)),
        ("major version", edited(2, 2)),
        ("checksum", bad_checksum),
        ("fragment number", edited(13, 1)),
        ("fragment count", edited(14, 0)),
        ("short length", edited(16, 2)),
        ("long length", edited(16, 4)),
        ("display", edited(18, 2)),
        ("cut header", whole(11, KEY, &[])[..19].to_vec()),
        ("1453 payload bytes", whole(11, KEY, &[9; 1453])),
    ] {
        let mut receiver = after(10);
        assert_eq!(receiver.receive(&datagram, 0), NOTHING, "{what}");
        assert_eq!(receiver.canvas(), [BLACK; 4], "{what}");
    }
}

#[test]
fn fields_that_do_not_count_may_hold_anything() {
    for (what, datagram) in [
        ("major version 1", edited(2, 1)),
        ("minor version", edited(3, 77)),
        ("timestamp", edited(8, 0xFF)),
        ("region bits", edited(12, KEY | 0x60)),
        ("fragment bits", edited(12, KEY | 0x10)),
        ("display 0", edited(18, 0)),
        ("1452 payload bytes", whole(11, KEY, &[9; 1452])),
    ] {
        assert_eq!(after(10).receive(&datagram, 0), [show(11)], "{what}");
    }
}

#[test]
fn a_receiver_answers_to_the_display_id_that_it_is_given() {
    let mut receiver = Receiver::new(4, 0x0201);
    assert_eq!(receiver.receive(&whole(11, KEY, &[9; 3]), 0), NOTHING);
    assert_eq!(receiver.receive(&edited(17, 2), 0), [show(11)]);
}

#[test]
fn hsv_and_compressed_frames_are_dropped_with_error_7() {
    for format in [0x04, 0x06] {
        let mut receiver = after(10);
        assert_eq!(
            receiver.receive(&fragment(11, KEY | format, [0, 2], &[9; 6]), 0),
            [UNSUPPORTED]
        );
        assert_eq!(
            receiver.receive(&fragment(11, KEY | format, [1, 2], &[9; 6]), 0),
            NOTHING
        );
        assert_eq!(receiver.canvas(), [BLACK; 4]);
    }
}

#[test]
fn a_long_keyframe_is_clipped_and_a_short_one_leaves_the_rest() {
    let mut receiver = after(10);
    receiver.receive(&whole(11, KEY, &[1; 20]), 0);
    receiver.receive(&whole(12, KEY, &[2; 7]), 0);
    assert_eq!(receiver.canvas(), [[2; 3], [2; 3], [1; 3], [1; 3]]);
}

#[test]
fn white_is_added_to_every_pixel_of_an_rgbw_frame_and_saturates() {
    let mut receiver = after(10);
    receiver.receive(&whole(11, KEY | 0x02, &[1, 2, 250, 10]), 0);
    receiver.receive(
        &whole(
            12,
            DELTA | 0x02,
            &hex("01 01 00 01 02 20 00 01 00 03 FF 00 00 01"),
        ),
        0,
    );
    assert_eq!(
        receiver.canvas(),
        [[11, 12, 255], [32, 33, 34], BLACK, [255, 1, 1]]
    );
}

#[test]
fn regions_and_changes_outside_the_canvas_are_skipped() {
    let mut receiver = after(10);
    let straddling = hex("01 03 01 01 01 02 02 02 03 03 03 00 02 00 04 09 09 09 00 00 05 05 05");
    assert_eq!(
        receiver.receive(&whole(11, DELTA, &straddling), 0),
        [show(11)]
    );
    assert_eq!(
        receiver.receive(&whole(12, DELTA, &hex("FF 01 09 09 09 00 00")), 0),
        [show(12)]
    );
    assert_eq!(receiver.canvas(), [[5; 3], BLACK, BLACK, [1; 3]]);
}

#[test]
fn the_later_write_to_a_pixel_wins() {
    let mut receiver = after(10);
    let payload = hex("00 02 01 01 01 01 01 01 00 03 00 00 02 02 02 00 01 03 03 03 00 01 04 04 04");
    receiver.receive(&whole(11, DELTA, &payload), 0);
    assert_eq!(receiver.canvas(), [[2; 3], [4; 3], BLACK, BLACK]);
}

#[test]
fn a_delta_that_ends_before_its_counts_say_is_abandoned() {
    let payload = hex("00 01 01 01 01 00 01 00 02 02 02 02");
    for length in 0..payload.len() {
        let mut receiver = after(10);
        assert_eq!(
            receiver.receive(&whole(11, DELTA, &payload[..length]), 0),
            [BROKEN]
        );
        assert_eq!(receiver.canvas(), [BLACK; 4]);
    }
}

#[test]
fn fields_and_pixels_may_straddle_fragments_and_the_last_one_shows() {
    let payload = hex("01 01 01 02 03 00 01 00 03 04 05 06");
    for cut in 0..=payload.len() {
        let mut receiver = after(10);
        assert_eq!(
            receiver.receive(&fragment(11, DELTA, [0, 2], &payload[..cut]), 0),
            NOTHING
        );
        assert_eq!(
            receiver.receive(&fragment(11, DELTA, [1, 2], &payload[cut..]), 0),
            [show(11)]
        );
        assert_eq!(receiver.canvas(), [BLACK, [1, 2, 3], BLACK, [4, 5, 6]]);
    }
}

#[test]
fn the_flags_of_fragment_0_count_for_the_whole_frame() {
    let mut receiver = after(10);
    receiver.receive(&fragment(11, KEY | 0x80, [0, 2], &[1; 6]), 0);
    assert_eq!(
        receiver.receive(&fragment(11, DELTA | 0x02, [1, 2], &[2; 6]), 0),
        [Event::Show {
            frame: 11,
            wants_ack: true,
            started_ms: 0
        }]
    );
    assert_eq!(receiver.canvas(), [[1; 3], [1; 3], [2; 3], [2; 3]]);
}

#[test]
fn repeated_fragments_are_ignored() {
    let mut receiver = after(10);
    let mut send = |n| {
        receiver
            .receive(&fragment(11, KEY, [n, 3], &[n + 1; 3]), 0)
            .to_vec()
    };
    assert_eq!([0, 0, 1, 0, 1, 2, 2, 1].map(&mut send).concat(), [show(11)]);
    assert_eq!(receiver.canvas(), [[1; 3], [2; 3], [3; 3], BLACK]);
}

#[test]
fn a_gap_or_a_changed_count_abandons_the_frame_once() {
    for order in [
        [[0, 3], [2, 3], [1, 3]],
        [[1, 3], [2, 3], [2, 3]],
        [[0, 3], [1, 2], [2, 3]],
    ] {
        let mut receiver = after(10);
        let events = order.map(|at| {
            receiver
                .receive(&fragment(11, KEY, at, &[9; 3]), 0)
                .to_vec()
        });
        assert_eq!(events.concat(), [BROKEN]);
        assert_eq!(receiver.canvas(), [BLACK; 4]);
    }
}

#[test]
fn a_newer_frame_abandons_the_one_under_way_and_an_older_delta_does_not() {
    let mut receiver = after(10);
    receiver.receive(&fragment(12, KEY, [0, 2], &[9; 3]), 0);
    assert_eq!(
        receiver.receive(&whole(11, DELTA, &EMPTY_DELTA), 0),
        NOTHING
    );
    assert_eq!(
        receiver.receive(&whole(13, DELTA, &EMPTY_DELTA), 0),
        [BROKEN, MISSING, show(13)]
    );
}

#[test]
fn a_silence_of_100_ms_abandons_the_frame() {
    let mut receiver = after(10);
    receiver.receive(&fragment(11, KEY, [0, 3], &[9; 3]), 0);
    assert_eq!(
        receiver.receive(&fragment(11, KEY, [1, 3], &[9; 3]), 99),
        NOTHING
    );
    assert_eq!(receiver.tick(198), NOTHING);
    assert_eq!(receiver.tick(199), [BROKEN]);
    assert_eq!(
        receiver.receive(&fragment(11, KEY, [2, 3], &[9; 3]), 199),
        NOTHING
    );
}

#[test]
fn stale_deltas_are_dropped_across_the_wrap_and_keyframes_never() {
    let mut receiver = after(u32::MAX);
    assert_eq!(
        receiver.receive(&whole(0, DELTA, &EMPTY_DELTA), 0),
        [show(0)]
    );
    for stale in [0, u32::MAX, 0x8000_0000] {
        assert_eq!(
            receiver.receive(&whole(stale, DELTA, &EMPTY_DELTA), 0),
            NOTHING
        );
    }
    assert_eq!(
        receiver.receive(&whole(0xFFFF_FF00, KEY, &[0; 3]), 0),
        [show(0xFFFF_FF00)]
    );
    assert_eq!(
        receiver.receive(&whole(0xFFFF_FF01, DELTA, &EMPTY_DELTA), 0),
        [show(0xFFFF_FF01)]
    );
}

#[test]
fn the_frame_number_is_forgotten_after_a_second_or_a_restart() {
    let old = whole(5, DELTA, &EMPTY_DELTA);
    let mut receiver = after(10);
    assert_eq!(receiver.receive(&old, 999), NOTHING);
    assert_eq!(receiver.receive(&old, 1000), [MISSING, show_at(5, 1000)]);
    receiver.restart();
    assert_eq!(receiver.receive(&old, 1000), [MISSING, show_at(5, 1000)]);
}

#[test]
fn deltas_after_a_gap_or_before_any_keyframe_are_applied_with_error_6() {
    let delta = |frame| whole(frame, DELTA, &[0, 1, frame as u8, 0, 0, 0, 0]);
    let mut receiver = after(10);
    assert_eq!(receiver.receive(&delta(12), 0), [MISSING, show(12)]);
    assert_eq!(receiver.canvas()[0], [12, 0, 0]);
    assert_eq!(receiver.receive(&delta(13), 0), [show(13)]);

    let mut receiver = Receiver::new(4, 1);
    assert_eq!(receiver.receive(&delta(1), 0), [MISSING, show(1)]);
    assert_eq!(receiver.receive(&delta(2), 0), [MISSING, show(2)]);
    assert_eq!(receiver.canvas()[0], [2, 0, 0]);
}

#[test]
fn every_frame_is_counted_once_as_received_or_dropped() {
    let mut receiver = after(10);
    receiver.receive(&fragment(12, KEY, [0, 3], &[9; 3]), 0);
    receiver.receive(&fragment(12, KEY, [2, 3], &[9; 3]), 0);
    receiver.receive(&whole(15, DELTA, &EMPTY_DELTA), 0);
    receiver.receive(&whole(14, DELTA, &EMPTY_DELTA), 0);
    assert_eq!(
        receiver.counters(),
        Counters {
            received_frames: 2,
            dropped_frames: 4
        }
    );
    receiver.reset();
    assert_eq!(
        receiver.counters(),
        Counters {
            received_frames: 0,
            dropped_frames: 0
        }
    );
}

#[test]
fn the_longest_frame_fills_the_buffer_exactly() {
    let mut receiver = after(10);
    for number in 0..255 {
        receiver.receive(&fragment(11, KEY, [number, 255], &[9; 1452]), 0);
    }
    assert_eq!(
        (receiver.canvas()[3], receiver.buffer_usage_percent()),
        ([9; 3], 100.0)
    );
}
