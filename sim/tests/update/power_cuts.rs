//! The supply fails in every flash command of an update.
//!
//! Only a write changes the chip, so a cut in any other command leaves what a cut at the end of
//! the write before it leaves.
//!
//! The boot model judges every cut in each test. To start the card after a cut and update it again
//! takes seconds, so `make test-slow` does that on each size of flash in turn, and
//! `make test-update` for the rest.

use glow75::update::Connection;
use glow75_protocol::bitstream::Bitstream;
use glow75_protocol::control::{Action, Golden};
use glow75_protocol::settings::Settings;
use glow75_sim::{Bits, Boot, Card, Flash, FlashChip};

use crate::bench::*;

/// Among the known images.
const OLD: usize = 0;
const GOLDEN: usize = 1;
const NEW: usize = 2;

/// Which of a write's bits are changed is tried this many ways, for the boot model alone.
const SEEDS: u64 = 16;
/// Puts the end of an image into its second sector.
const A_SECTOR: usize = 3700;

/// The chip after each cut, in the order of time.
fn cuts(card: &Card, shares: &[Bits], seeds: u64) -> Vec<Flash> {
    let mut chips = Vec::new();
    for moment in card.board.flash().history() {
        for &bits in shares {
            chips.extend((0..seeds).map(|seed| moment.after_power_cut_with(bits, seed)));
        }
    }
    chips
}

/// What the boot model makes of each cut, without repeats.
fn boots(card: &Card, images: &[Bitstream; 3]) -> Vec<Boot> {
    let known = &images.each_ref().map(Bitstream::bytes);
    let shares = [Bits::None, Bits::Few, Bits::Half, Bits::Most, Bits::All];
    let chips = cuts(card, &shares, SEEDS);
    let mut boots: Vec<_> = chips.iter().map(|chip| Boot::of(chip, known)).collect();
    boots.dedup();
    boots
}

/// A chip with settings and the old image.
fn old_chip(chip: FlashChip) -> (Flash, Settings) {
    let (mut flash, settings) = with_settings(chip);
    flash.cells.store(0, image(1, A_SECTOR).bytes());
    (flash, settings)
}

/// An update that has ended, and its images.
struct Trial {
    card: Card,
    images: [Bitstream; 3],
    settings: Settings,
}

impl Trial {
    /// Of a card as `make flash` leaves it.
    fn later_update(chip: FlashChip) -> Self {
        let (mut flash, settings) = old_chip(chip);
        store_golden(&mut flash, &image(2, 0));
        Self::run(flash, settings, A_SECTOR, GOLDEN)
    }

    /// Of a card with a primary image alone.
    fn first_update(chip: FlashChip) -> Self {
        let (mut flash, settings) = old_chip(chip);
        for start in [0x10_0000, flash.size_bytes() - 512] {
            flash.cells.store(start, &b"the vendor's data".repeat(30));
        }
        Self::run(flash, settings, 0, NEW)
    }

    fn run(mut flash: Flash, settings: Settings, padding_bytes: usize, golden: usize) -> Self {
        let images = [image(1, A_SECTOR), image(2, 0), image(3, padding_bytes)];
        flash.keep_history();
        let mut card = power_up(flash);
        update(&mut card, &images[NEW]);
        assert_eq!(
            boots(&card, &images),
            [Boot::Primary(OLD), Boot::Golden(golden), Boot::Primary(NEW)]
        );
        Self {
            card,
            images,
            settings,
        }
    }

    fn assert_recovers_from_every_second_cut(&self, first: usize) {
        let known = self.images.each_ref().map(Bitstream::bytes);
        let mut chips = cuts(
            &self.card,
            &[Bits::None, Bits::Few, Bits::Half, Bits::All],
            1,
        );
        chips.dedup_by(|one, other| one.cells == other.cells);
        assert!(chips.len() > 20, "only {} cuts differ", chips.len());
        for (cut, chip) in chips.into_iter().enumerate().skip(first).step_by(2) {
            println!("cut {cut}");
            let (boot, saved) = (Boot::of(&chip, &known), chip.read(0x1F_0000, 0x2000));
            let mut card = power_up(chip);
            assert_eq!(card.settings(), &self.settings);
            update(&mut card, &self.images[NEW]);
            let runs_golden = card.status().golden == Some(Golden::Running);
            assert_eq!(runs_golden, matches!(boot, Boot::Golden(_)));
            let mut chip = card.board.flash().after_power_cut(0.0);
            assert_eq!(Boot::of(&chip, &known), Boot::Primary(NEW));
            assert!(chip.read(0x1F_0000, 0x2000) == saved, "the settings differ");
            chip.cells.store(0, &[0; 256]);
            assert!(matches!(Boot::of(&chip, &known), Boot::Golden(_)));
        }
    }
}

macro_rules! recovery_tests {
    ($why_ignored:literal, $first_on_small:literal, $first_on_large:literal) => {
        recovery_tests!($why_ignored, a_later_update_on_2_mib: later_update, SMALL_CHIP, $first_on_small);
        recovery_tests!($why_ignored, a_later_update_on_4_mib: later_update, LARGE_CHIP, $first_on_large);
        recovery_tests!($why_ignored, a_first_update_on_2_mib: first_update, SMALL_CHIP, $first_on_small);
        recovery_tests!($why_ignored, a_first_update_on_4_mib: first_update, LARGE_CHIP, $first_on_large);
    };
    ($why_ignored:literal, $name:ident: $trial:ident, $chip:ident, $first:literal) => {
        #[test]
        #[ignore = $why_ignored]
        fn $name() {
            super::Trial::$trial(super::$chip).assert_recovers_from_every_second_cut($first);
        }
    };
}

mod the_card_recovers_from_half_of_the_cuts_in {
    recovery_tests!("slow: run `make test-slow`", 0, 1);
}

mod the_card_recovers_from_the_other_cuts_in {
    recovery_tests!("slow: run `make test-update`", 1, 0);
}

#[test]
#[ignore = "slow: run `make test-slow`"]
fn plain_erasing_and_writing_from_0_can_kill_a_card() {
    let images = [image(1, A_SECTOR), image(2, 0), image(3, 0)];
    let (mut flash, _) = old_chip(LARGE_CHIP);
    store_golden(&mut flash, &images[GOLDEN]);
    flash.keep_history();
    let mut card = power_up(flash);
    let program = |(page, bytes): (u16, &[u8])| {
        let (mut data, writes) = ([0xFF; 256], page + 1);
        data[..bytes.len()].copy_from_slice(bytes);
        Action::ProgramFlash { page, writes, data }
    };
    let mut actions = vec![Action::EraseFlash { page: 0, writes: 0 }];
    actions.extend((0..).zip(images[NEW].bytes().chunks(256)).map(program));
    actions.push(Action::ReadFlash { page: 0 });
    for action in actions {
        let mut replies = (0..1000).map(|_| Cable(&mut card).ask(None, action.clone()).unwrap());
        assert!(replies.any(|reply| reply.result.is_ok()));
    }
    let boots = boots(&card, &images);
    assert_eq!(boots[..2], [Boot::Primary(OLD), Boot::Dead]);
    assert!(
        boots.ends_with(&[Boot::Dead, Boot::Primary(NEW)]),
        "{boots:?}"
    );
}
