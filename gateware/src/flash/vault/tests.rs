//! A whole save is too long for this simulator. The whole card's tests make many.

use glow75_protocol::control::Flash;

use super::*;
use crate::flash::chip::{CHANGES, Chip, record};
use crate::kit::bench::cycle;

struct Bench {
    vault: Vault,
    chip: Chip,
    /// The values that loads have written.
    loaded: Vec<u16>,
}

impl Bench {
    fn holding(slots: [&[u8]; 2]) -> Self {
        let mut vault = Vault::default();
        vault.tick.next = true;
        Self {
            vault,
            chip: Chip::holding(slots),
            loaded: Vec::new(),
        }
    }

    fn run(&mut self, job: Job, expected: Flash) {
        let Self {
            vault,
            chip,
            loaded,
        } = self;
        vault.job.next = job;
        for _ in 0..100_000 {
            cycle!(*vault);
            vault.flash_miso.next = chip.step(
                vault.flash_cs_n.val(),
                vault.flash_clock.val(),
                vault.flash_mosi.val(),
            );
            let write = vault.write.val();
            loaded.extend(write.valid.then(|| write.value.to_u16()));
            if vault.done.val() {
                return assert_eq!(vault.status.val().index(), expected as usize);
            }
        }
        panic!("{job:?} never ends");
    }

    fn changes(&self) -> Vec<&[u8]> {
        let commands = self.chip.log.iter().map(Vec::as_slice);
        commands
            .filter(|bytes| CHANGES.contains(&bytes[0]))
            .collect()
    }
}

#[test]
fn a_load_takes_the_newer_record_and_changes_nothing() {
    let mut bench = Bench::holding([&record(0, 8, &[80]), &record(0, 7, &[70])]);
    bench.run(Job::Load, Flash::Loaded);
    assert_eq!(bench.loaded, [80]);
    assert!(bench.changes().is_empty());
    assert_eq!(bench.vault.mac.val().to_u64(), 0x029C_2D80_3AF5);
}

#[test]
fn a_gigadevice_chip_is_named_by_all_16_bytes_of_its_id() {
    let mut bench = Bench::holding([&[], &[]]);
    bench.chip.maker = 0xC8;
    bench.run(Job::Load, Flash::Blank);
    assert_eq!(bench.vault.mac.val().to_u64(), 0x0262_68C4_F033);
}

#[test]
fn a_save_gives_up_on_a_chip_that_stays_busy() {
    let mut bench = Bench::holding([&[], &[]]);
    bench.run(Job::Save, Flash::SaveFailed);
    assert_eq!(bench.changes(), [[0x01, 0x00]]);
}
