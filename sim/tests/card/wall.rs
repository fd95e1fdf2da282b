//! What only a canvas in SDRAM has: its size, its pace, and a memory that can be bad.

use std::time::Duration;

use glow75_protocol::Profile;
use glow75_protocol::control::{Action, Counter, CounterGroup, Flash as State, Screen};
use glow75_sim::sdram::SdramFault;
use glow75_sim::{Board, Card, Flash, Gateware, figures, photo};
use image::Rgb;

use crate::rig::*;
use crate::wire;

/// A card whose ports each have a chain of 128x64 panels, with the default depth and curve.
fn large(chain: &str, pulse_ns: &str, spread: &str) -> Card {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Wall));
    card.set(&[
        ("show.when", "at-once"),
        ("panel.chain", chain),
        ("timing.pulse_ns", pulse_ns),
        ("timing.spread", spread),
    ]);
    card.tile((128, 64), 2);
    card
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn the_largest_wall_takes_a_picture_in_one_burst_and_shows_it_exactly() {
    let mut card = large("4", "96", "4");
    card.show(&flat(&card, [0; 3]));
    card.board.run(millis(33));
    let picture = noise(&card, 1);
    assert_eq!(picture.dimensions(), (1024, 256));
    card.show(&picture);
    let seen = photo::lightness(&card.photo(), photo::white_ns(card.settings()));
    assert_same(&seen, &picture, "the light");
    let status = card.status();
    assert_eq!(status.total(CounterGroup::Dropped), 0);
    assert_eq!(
        [Counter::Shows, Counter::Merged].map(|counter| status.count(counter)),
        [2, 0]
    );
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn with_at_once_a_show_always_takes_the_same_time_to_within_a_millisecond() {
    let latencies = figures::show_latencies(&mut large("1", "64", "5"), 4);
    let spread = *latencies.iter().max().unwrap() - *latencies.iter().min().unwrap();
    assert!(spread < millis(1), "{latencies:?}");
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn the_default_wall_shows_120_pictures_a_second() {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Wall));
    assert_eq!(figures::pictures_seen(&mut card, 120, 4), 4);
}

#[test]
fn shows_that_come_faster_than_it_renders_are_merged_and_counted_and_lose_no_pixel() {
    for when in ["cycle-end", "at-once"] {
        let mut card = small_wall();
        card.set(&[("show.when", when)]);
        let picture = noise(&card, 1);
        for (row, values) in (0..).zip(picture.chunks(3 * 64)) {
            card.udp(
                wire::DDP_PORT,
                &wire::ddp_rgb(wire::PUSH, 3 * 64 * row, values),
            );
        }
        assert_shows(&mut card, &picture);
        let status = card.status();
        let [shows, merged] = [Counter::Shows, Counter::Merged].map(|it| status.count(it));
        assert!(merged > 0 && shows + merged == 64, "{shows} and {merged}");
    }
}

/// The times between the pulses of a cycle, sorted.
fn rhythm(card: &mut Card) -> Vec<Duration> {
    let cycle = photo::cycle(card.settings());
    let pulses = card.board.record(0, |board| board.run(cycle + cycle / 2));
    let whole = pulses[1..]
        .iter()
        .take_while(|pulse| pulse.start <= pulses[1].start + cycle);
    let starts = Vec::from_iter(whole.map(|pulse| pulse.start));
    let mut steps = Vec::from_iter(starts.windows(2).map(|pair| pair[1] - pair[0]));
    steps.sort();
    steps
}

#[test]
fn no_traffic_makes_the_scan_wait_or_spoils_its_picture() {
    // Short lines that leave no time between them ask the most of the SDRAM.
    for panel_px in [(16, 8), (131, 8)] {
        let mut card = tiled(Profile::Wall, panel_px, 2);
        let picture = noise(&card, 1);
        card.show(&picture);
        card.settle();
        let quiet = rhythm(&mut card);

        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2500 {
            let length = [1, 4, 1440][random.usize(..3)].min(picture.len());
            let offset = random.usize(..=picture.len() - length) as u32;
            card.udp(
                wire::DDP_PORT,
                &wire::ddp_rgb(0, offset, &vec![0x5A; length]),
            );
        }
        assert_eq!(rhythm(&mut card), quiet);
        card.board.take_photos();
        card.board.run(photo::cycle(card.settings()));
        let flooded = card.board.take_photos();
        assert!(card.board.is_sending());
        card.run_unplugged(micros(10));
        assert!(flooded == card.photos(), "{panel_px:?}");
        assert_shows(&mut card, &picture);
    }
}

#[test]
fn a_bad_sdram_is_named_and_leaves_the_network_and_the_test_screen() {
    let with = |damage: fn(&mut SdramFault)| {
        let mut board = Board::power_up(Gateware::FastTick(Profile::Wall), Flash::default());
        let mut fault = SdramFault::default();
        damage(&mut fault);
        board.set_sdram_fault(fault);
        let mut card = Card::connect(board);
        card.set(QUICK_SCAN);
        card.tile((32, 16), 2);
        card
    };
    let mut sound = with(|_| {});
    let test_screen = seen(&mut sound);
    assert_eq!(sound.status().failing_sdram_lines, 0);
    for (mut card, lines) in [
        (with(|fault| fault.stuck_high = 1 << 5), 0x0000_0020),
        (with(|fault| fault.stuck_low = 1 << 31 | 1), 0x8000_0001),
        (with(|fault| fault.open = 0xFFFF << 16), 0xFFFF_0000),
    ] {
        let picture = noise(&card, 1);
        let counters = counted(&mut card, |card| card.show(&picture));
        assert_eq!(counters, [(Counter::BadMemory, 9)]);
        assert_shows(&mut card, &test_screen);
        let status = card.status();
        assert_eq!(
            (status.failing_sdram_lines, status.screen),
            (lines, Screen::TestScreen)
        );
    }
}

#[test]
fn ports_that_are_off_and_lie_under_another_cost_it_no_pixel() {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Wall));
    card.set(QUICK_SCAN);
    card.set(&[
        ("panel.chain", "16"),
        ("canvas.width", "1024"),
        ("canvas.height", "32"),
    ]);
    for port in 2..=8 {
        let [enabled, x, y] = ["enabled", "x", "y"].map(|name| format!("j{port}.{name}"));
        card.set(&[(&enabled, "off"), (&x, "0"), (&y, "0")]);
    }
    let picture = noise(&card, 1);
    let counters = counted(&mut card, |card| card.show(&picture));
    assert_eq!(counters, [(Counter::Ddp, 69)]);
    assert_shows(&mut card, &picture);
}

#[test]
fn a_show_that_gave_way_to_other_pixels_can_be_repeated() {
    let (mut card, _) = painted_wall();
    let mut picture = noise(&card, 1);
    card.show(&picture);
    picture[(63, 63)] = Rgb([1, 2, 3]);
    card.udp(
        wire::DDP_PORT,
        &wire::ddp_rgb(wire::PUSH, 3 * 4095, &[1, 2, 3]),
    );
    // Each word takes two entries, so these crowd the backlog while the first picture renders.
    let words = wire::cube_word(0, 0, [0; 3]).repeat(360);
    (0..8).for_each(|_| card.udp(0x6601, &words));
    card.settle();
    assert_eq!(card.status().count(Counter::Merged), 1);
    card.udp(wire::DDP_PORT, &wire::ddp_rgb(wire::PUSH, 0, &[]));
    picture[(0, 0)] = Rgb([0; 3]);
    assert_shows(&mut card, &picture);
}

#[test]
fn a_restart_wipes_the_shows_that_are_waiting() {
    let (mut card, _) = painted_wall();
    assert_eq!(crate::flash::save(&mut card), State::Saved);
    card.show(&noise(&card, 1));
    card.udp(wire::DDP_PORT, &wire::ddp_rgb(wire::PUSH, 0, &[1, 2, 3]));
    assert_eq!(card.ask(Action::Restart).result, Ok(()));
    card.settle();
    card.board.run(millis(1));
    assert_eq!(card.status().screen, Screen::TestScreen);
}

#[test]
fn each_picture_has_its_own_gains_though_the_next_is_waiting() {
    let (mut card, _) = painted_wall();
    card.set(&[("show.when", "cycle-end")]);
    let pictures = [([255, 0, 0], 255), ([0, 255, 0], 0), ([0, 0, 255], 255)];
    let mut pulses = Vec::new();
    for (colour, gain) in [pictures; 4].concat() {
        let picture = flat(&card, colour);
        send_all(&mut card, &wire::colorlight_rows(&picture));
        card.board.send(&wire::colorlight_display(Some([gain; 4])));
        pulses.extend(card.board.record(0, |board| board.run(micros(330))));
    }
    let lit = |colours| pulses.iter().any(|pulse| pulse.colours == colours);
    assert!(lit([true, false, false]) && lit([false, false, true]));
    assert!(!lit([false, true, false]), "green has no gain");
}
