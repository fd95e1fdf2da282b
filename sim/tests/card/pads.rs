//! The HUB75 lines leave through registers of different kinds, and must still keep in step.

use std::time::Duration;

use glow75_protocol::Profile;
use glow75_protocol::settings::Preset;
use glow75_sim::fpga::Hub75;
use glow75_sim::{Board, Card, Gateware};

use crate::rig::*;

/// Half a cycle of the system clock: no line changes more often.
const SAMPLE_NS: usize = 8;

struct Trace(Vec<Hub75>);

impl Trace {
    fn of(board: &mut Board, time: Duration) -> Self {
        let sample = |_| {
            board.run(Duration::from_nanos(SAMPLE_NS as u64));
            board.hub75()
        };
        Self(
            (0..time.as_nanos() as usize / SAMPLE_NS)
                .map(sample)
                .collect(),
        )
    }

    /// The times at which `happens` holds between the lines before and after.
    fn times_ns(&self, happens: impl Fn(Hub75, Hub75) -> bool) -> Vec<usize> {
        let steps = (0..).step_by(SAMPLE_NS).zip(self.0.windows(2));
        let events = steps.filter(|(_, pair)| happens(pair[0], pair[1]));
        events.map(|(time_ns, _)| time_ns).collect()
    }
}

/// The shortest time from one of `earlier` to one of `later`.
fn least_ns(earlier: &[usize], later: &[usize]) -> usize {
    let to_next = |&from: &usize| Some(later.get(later.partition_point(|&to| to < from))? - from);
    earlier.iter().filter_map(to_next).min().expect("both")
}

/// The camera preset leaves the least dark, and these chips' latch takes most of it.
fn tightest_scan() -> Trace {
    let mut card = small_wall();
    card.apply(Preset::named("camera").unwrap());
    card.set(&[("panel.driver", "fm6126a"), ("timing.latch_clocks", "3")]);
    card.set(&[("panel.confirmed", "on")]);
    paint(&mut card);
    Trace::of(&mut card.board, micros(300))
}

#[test]
fn oe_and_the_address_keep_their_distance_from_lat_and_clk() {
    let trace = tightest_scan();
    let light_ends = trace.times_ns(|was, is| was.lit() && !is.lit());
    let latch_begins = trace.times_ns(|was, is| !was.latch() && is.latch());
    let address_changes = trace.times_ns(|was, is| was.address() != is.address());
    let latching_clocks = trace.times_ns(|was, is| is.latch() && !was.clock() && is.clock());
    let latch_ends = trace.times_ns(|was, is| was.latch() && !is.latch());
    let light_begins = trace.times_ns(|was, is| !was.lit() && is.lit());

    assert_eq!(least_ns(&latch_ends, &light_begins), 32);
    assert_eq!(least_ns(&latching_clocks, &light_begins), 56);
    assert_eq!(least_ns(&light_ends, &latch_begins), 96);
    assert_eq!(least_ns(&address_changes, &latch_begins), 0);
    assert_eq!(least_ns(&address_changes, &latching_clocks), 24);
}

/// On the simulated revision, J4's fourth line is the one without an I/O register.
#[test]
fn every_colour_line_changes_midway_between_two_rises_of_clk() {
    let trace = tightest_scan();
    let rises = trace.times_ns(|was, is| !was.clock() && is.clock());
    for (connector, line) in (0..8).flat_map(|connector| (0..6).map(move |line| (connector, line)))
    {
        let level = |pins: Hub75| pins.lines(connector) >> line & 1;
        let changes = trace.times_ns(|was, is| level(was) != level(is));
        assert_eq!(
            (least_ns(&changes, &rises), least_ns(&rises, &changes)),
            (24, 24),
            "set-up and hold of line {line} on J{}",
            connector + 1
        );
    }
}

#[track_caller]
fn assert_repeats(board: &mut Board, spare_and_port: &[(usize, usize)]) {
    let Trace(samples) = Trace::of(board, micros(300));
    for (spare, port) in spare_and_port {
        let lines = |number: usize| samples.iter().map(move |pins| pins.lines(number - 1));
        assert!(lines(*spare).any(|lines| lines != 0), "J{spare} is dark");
        assert!(lines(*spare).eq(lines(*port)), "J{spare} is not J{port}");
    }
}

#[test]
fn the_cubes_spare_connectors_repeat_its_first_two_ports() {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Cube));
    paint(&mut card);
    assert_repeats(&mut card.board, &[(1, 3), (4, 2)]);
}

#[test]
fn the_quads_spare_connectors_repeat_its_four_ports() {
    let mut card = tiled(Profile::Quad, (32, 16), 2);
    paint(&mut card);
    assert_repeats(&mut card.board, &[(5, 1), (6, 2), (7, 3), (8, 4)]);
}
