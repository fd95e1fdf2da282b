//! Damaged input, with checksums mended so that it reaches the parsers behind them.

use fastrand::Rng;
use glow75_protocol::pixelpulse::{Body, Encoder, Event, Message, Receiver, Schedule};

use crate::messages::SAMPLES;
use crate::{datagrams, frame, message, random_picture, repaint_some, seal};

/// Changes, adds or removes a few bytes. Half of the edits hit the first bytes, the counts.
fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>) {
    for _ in 0..rng.usize(1..4) {
        let reach = if rng.bool() {
            bytes.len().min(24)
        } else {
            bytes.len()
        };
        let at = rng.usize(..=reach);
        let byte = if rng.bool() {
            rng.u8(..)
        } else {
            rng.choice(*b"\0\xFF019-e.\"{[").unwrap()
        };
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, byte),
            _ if at == bytes.len() => bytes.push(byte),
            2 => drop(bytes.remove(at)),
            _ => bytes[at] = byte,
        }
    }
}

#[test]
fn damaged_datagrams_change_the_canvas_only_with_a_show_and_a_keyframe_mends_it() {
    let (mut shows, mut faults) = (0, 0);
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let (mut encoder, mut receiver) =
            (Encoder::new(Schedule::default()), Receiver::new(600, 1));
        let mut picture = random_picture(&mut rng, 600);
        for number in 0..100 {
            let changes = rng.usize(..500);
            repaint_some(&mut rng, &mut picture, changes);
            for mut datagram in datagrams(frame(number, encoder.encode(&picture))) {
                mutate(&mut rng, &mut datagram);
                if let Some(length) = datagram.len().checked_sub(20) {
                    datagram[15..17].copy_from_slice(&(length as u16).to_be_bytes());
                    seal(&mut datagram);
                }
                let before = receiver.canvas().to_vec();
                match receiver
                    .receive(&datagram, u64::from(number) * 30)
                    .last()
                    .copied()
                {
                    Some(Event::Show { .. }) => shows += 1,
                    event => {
                        faults += usize::from(event.is_some());
                        assert!(receiver.canvas() == before, "seed {seed}");
                    }
                }
                assert!(receiver.buffer_usage_percent() <= 100.0, "seed {seed}");
            }
        }
        encoder.request_keyframe();
        for datagram in datagrams(frame(1000, encoder.encode(&picture))) {
            receiver.receive(&datagram, 3000);
        }
        assert!(receiver.canvas() == picture, "seed {seed}");
    }
    assert!(
        shows > 100 && faults > 100,
        "only {shows} shows and {faults} faults"
    );
}

#[test]
fn damaged_json_gives_a_body_that_round_trips_or_a_report_that_can_be_sent() {
    let mut rng = Rng::with_seed(1);
    let (mut bodies, mut reports) = (0, 0);
    for (message_type, json) in SAMPLES.into_iter().cycle().take(12_000) {
        let mut json = json.as_bytes().to_vec();
        mutate(&mut rng, &mut json);
        let read = Message::parse(&message(message_type, &json))
            .unwrap()
            .unwrap()
            .body();
        *if read.is_ok() {
            &mut bodies
        } else {
            &mut reports
        } += 1;
        let body = read.unwrap_or_else(Body::Error);
        let bytes = Message::new(1, 0, &body).emit().unwrap();
        assert_eq!(
            Message::parse(&bytes).unwrap().unwrap().body(),
            Ok(body),
            "{json:?}"
        );
    }
    assert!(
        bodies > 100 && reports > 100,
        "only {bodies} bodies and {reports} reports"
    );
}

#[test]
fn no_message_with_a_flipped_bit_is_read() {
    for (message_type, json) in SAMPLES {
        let sound = message(message_type, json);
        for bit in 0..sound.len() * 8 {
            let mut stream = sound.clone();
            stream[bit / 8] ^= 1 << (bit % 8);
            stream.resize(2048, b' ');
            assert!(
                Message::parse(&stream).is_err(),
                "type {message_type}, bit {bit}"
            );
        }
    }
}
