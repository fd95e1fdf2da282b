//! Encoder and receiver, joined by a link that loses, reorders and repeats datagrams.

use fastrand::Rng;
use glow75_protocol::pixelpulse::{Encoder, FrameKind, Receiver, Schedule};

use crate::{datagrams, frame, random_picture, repaint_some};

const FRAME_MS: u64 = 16;

/// Loses, repeats and delays datagrams, each with the same chance.
struct FaultyLink {
    rng: Rng,
    fault_percent: u32,
    delayed: Vec<Vec<u8>>,
}

impl FaultyLink {
    fn faults(&mut self) -> bool {
        self.rng.u32(..100) < self.fault_percent
    }

    fn carry(&mut self, datagram: Vec<u8>) -> Vec<Vec<u8>> {
        let mut arrivals = Vec::new();
        let copies = usize::from(!self.faults()) * (1 + usize::from(self.faults()));
        for copy in vec![datagram; copies] {
            if self.faults() {
                &mut self.delayed
            } else {
                &mut arrivals
            }
            .push(copy);
        }
        arrivals.extend(self.delayed.extract_if(.., |_| self.rng.u8(..4) == 0));
        arrivals
    }
}

/// Streams a changing picture through faults, then sends `round` deltas with none.
/// Returns whether the faults had left the picture wrong.
fn heals_within(round: u32, pixel_count: usize, fault_percent: u32, seed: u64) -> bool {
    const FAULTY_FRAMES: u32 = 40;
    let case = format!("seed {seed}, {fault_percent} % faults, {pixel_count} pixels");
    let mut rng = Rng::with_seed(seed);
    let mut link = FaultyLink {
        rng: rng.fork(),
        fault_percent,
        delayed: Vec::new(),
    };
    let mut encoder = Encoder::new(Schedule {
        keyframe_interval: 0,
        refresh_regions: 8,
    });
    let mut receiver = Receiver::new(pixel_count, 1);
    let mut picture = random_picture(&mut rng, pixel_count);
    let mut was_wrong = false;

    for number in 0..FAULTY_FRAMES + round {
        let now_ms = u64::from(number) * FRAME_MS;
        if number == FAULTY_FRAMES {
            link.fault_percent = 0;
            for late in link.delayed.drain(..) {
                receiver.receive(&late, now_ms);
            }
            was_wrong = receiver.canvas() != picture;
        }
        let changes = rng.usize(..300);
        repaint_some(&mut rng, &mut picture, changes);
        let coded = encoder.encode(&picture);
        assert_eq!(coded.0 == FrameKind::Keyframe, number == 0, "{case}");
        for datagram in datagrams(frame(number, coded))
            .into_iter()
            .flat_map(|d| link.carry(d))
        {
            receiver.receive(&datagram, now_ms);
        }
    }
    assert!(receiver.canvas() == picture, "{case}");
    was_wrong
}

#[test]
fn the_picture_is_exact_one_round_of_regions_after_the_faults_stop() {
    for fault_percent in [1, 5, 20] {
        let harmed = (0..40)
            .filter(|&seed| heals_within(8, 1024, fault_percent, seed))
            .count();
        assert!(
            harmed > 0,
            "{fault_percent} % faults never left anything to heal"
        );
    }
}

#[test]
fn the_cube_heals_in_its_97_regions() {
    for fault_percent in [1, 5, 20] {
        let harmed = (0..2)
            .filter(|&seed| heals_within(97, 24_576, fault_percent, seed))
            .count();
        assert!(
            harmed > 0,
            "{fault_percent} % faults never left anything to heal"
        );
    }
}

#[test]
fn on_a_sound_link_every_picture_arrives_exactly() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let pixel_count = rng.usize(1..2000);
        let schedule = Schedule {
            keyframe_interval: rng.u32(..9),
            refresh_regions: rng.u32(..12),
        };
        let (mut encoder, mut receiver) = (Encoder::new(schedule), Receiver::new(pixel_count, 1));
        let mut picture = random_picture(&mut rng, pixel_count);
        for number in (u32::MAX - 5..=u32::MAX).chain(0..10) {
            let changes = rng.usize(..pixel_count);
            repaint_some(&mut rng, &mut picture, changes);
            for datagram in datagrams(frame(number, encoder.encode(&picture))) {
                receiver.receive(&datagram, 0);
            }
            assert!(receiver.canvas() == picture, "seed {seed}, frame {number}");
        }
    }
}
