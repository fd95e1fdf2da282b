//! Random traffic in four protocols at once, sound and damaged, against a model of the canvas.

mod model;
mod senders;

use glow75_protocol::Profile;

use senders::Traffic;

/// Replays a failure, or tries other traffic.
fn seed() -> u64 {
    std::env::var("SEED").map_or(1, |seed| seed.parse().expect("SEED is a whole number"))
}

/// Checks the light and the counters after every `frames_per_round`.
fn run(profile: Profile, rounds: u32, frames_per_round: u32) {
    let seed = seed();
    let mut traffic = Traffic::new(profile, seed);
    for round in 1..=rounds {
        traffic.disturb();
        while traffic.frames_sent() < round * frames_per_round {
            traffic.send_something();
        }
        traffic.check(&format!("round {round} with SEED={seed}"));
    }
    println!("{profile}, SEED={seed}: {}", traffic.summary());
}

#[test]
fn random_traffic_lights_the_cube_as_the_model_says() {
    run(Profile::Cube, 8, 400);
}

#[test]
fn random_traffic_lights_the_wall_as_the_model_says() {
    run(Profile::Wall, 8, 400);
}

#[test]
fn random_traffic_lights_the_quad_as_the_model_says() {
    run(Profile::Quad, 8, 400);
}

#[test]
#[ignore = "takes minutes: `make soak` runs it"]
fn soak() {
    run(Profile::Cube, 500, 2000);
}
