//! One update with a bitstream from the build.

use std::path::Path;

use glow75::update::{self, Update};
use glow75_sim::{Bits, Boot};

use crate::bench::*;

#[test]
#[ignore = "takes minutes and a finished build: run `make test-update`"]
fn a_real_bitstream_goes_through_the_gateware_and_no_cut_kills_the_card() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let file = std::env::var("BITSTREAM").unwrap_or("build/seed-1/top.bit".into());
    let new = update::load(&root.join(file)).unwrap();
    let (old, golden) = (image(1, 0x2_0000), image(2, 0));
    let known = [old.bytes(), golden.bytes(), new.bytes()];
    let (mut flash, settings) = with_settings(SMALL_CHIP);
    flash.cells.store(0, old.bytes());
    store_golden(&mut flash, &golden);
    flash.keep_history();

    let mut card = power_up(flash);
    let update = Update::to(&new).may_change_profile(true);
    update.run(Cable(&mut card), |_| {}).unwrap();

    let mut boots = Vec::new();
    for (seed, moment) in (0..).zip(card.board.flash().history()) {
        for bits in [Bits::None, Bits::Few, Bits::Half, Bits::All] {
            boots.push(Boot::of(&moment.after_power_cut_with(bits, seed), &known));
        }
    }
    println!("{} bytes, {} cuts", new.bytes().len(), boots.len());
    boots.dedup();
    assert_eq!(boots, [Boot::Primary(0), Boot::Golden(1), Boot::Primary(2)]);
    let flash = card.board.flash().after_power_cut(0.0);
    assert!(flash.read(0, new.bytes().len()) == new.bytes());
    assert_eq!(power_up(flash).settings(), &settings);
}
