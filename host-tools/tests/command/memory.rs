//! What sending costs in memory. The benchmark has its speed.

use std::io::{self, Read};

use glow75::{Fit, Layout, Sink as _, Size, Wall, cube::Mapping, source::RawFrames};

use crate::rig::Sink;

#[test]
fn reading_scaling_mapping_and_sending_allocate_only_for_the_first_frame() {
    let sinks = [(); 6].map(|()| Sink::new());
    let card = |(n, protocol): (usize, &str)| {
        format!(
            "[[card]]\naddress = '{}'\nprotocol = '{protocol}'\nx = {}\nwidth = 16\nheight = 16\n",
            sinks[n].address(),
            16 * n
        )
    };
    let cards: String = ["ddp", "5a75b", "ddp", "sacn", "artnet", "sacn"]
        .into_iter()
        .enumerate()
        .map(card)
        .collect();
    let mut wall =
        Wall::connect(&Layout::from_toml(&format!("version = 1\n{cards}")).unwrap()).unwrap();
    let frames = RawFrames::new(io::repeat(7).take(1 << 20), Size::new(40, 30));
    let mut source = wall
        .stage()
        .fit(Box::new(frames), Fit::Cover, Some(Mapping::Sphere))
        .unwrap();
    let mut allocations = || {
        let send = || {
            source.advance().unwrap().unwrap();
            wall.send(source.picture()).unwrap();
        };
        allocation_counter::measure(send).count_total
    };
    assert!(allocations() > 0);
    assert_eq!([allocations(), allocations(), allocations()], [0; 3]);
}
