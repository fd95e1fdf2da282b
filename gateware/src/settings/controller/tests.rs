//! The flash is silent here. The whole card's tests load and save.

use glow75_protocol::control::{Flash, Outcome};
use glow75_protocol::settings::{Rule, Settings};

use super::*;
use crate::flash::chip::PortAndChip;
use crate::kit::bench::cycle;
use crate::lint::checked_verilog;
use crate::signals::Order;

const BRIGHTNESS: u16 = 39;
const SCAN: u16 = 69;
const ADDRESSING: u16 = 70;
const CONFIRMED: u16 = 71;

struct Bench {
    controller: SettingsController,
    flash: PortAndChip,
    /// What the bus has carried since the last order.
    broadcast: Vec<u16>,
    restarted: bool,
    /// How long the scan has been asked to pause. It answers after 20 cycles.
    pause_cycles: u32,
}

impl Bench {
    fn started(profile: Profile) -> Self {
        let mut controller = SettingsController::new(profile);
        controller.run.next = true;
        let mut flash = PortAndChip::holding([&[], &[]]);
        flash.answers = false;
        let mut bench = Self {
            controller,
            flash,
            broadcast: Vec::new(),
            restarted: false,
            pause_cycles: 0,
        };
        bench.order(Order::None);
        bench
    }

    fn step(&mut self) {
        let controller = &mut self.controller;
        self.flash.serve(&mut controller.flash_port);
        cycle!(*controller);
        let write = controller.settings.val();
        if write.valid {
            assert!(
                controller.pause.granted.val() || !controller.loaded.val(),
                "the scan is running"
            );
            assert_eq!(write.word.index(), self.broadcast.len());
            self.broadcast.push(write.value.to_u16());
        }
        self.restarted |= controller.pause.restart.val();
        self.pause_cycles = (self.pause_cycles + 1) * u32::from(controller.pause.request.val());
        controller.pause.granted.next = self.pause_cycles > 20 && controller.loaded.val();
    }

    /// Gives the order, and waits up to 200 us for its end.
    fn order(&mut self, order: Order) {
        (self.broadcast, self.restarted) = (Vec::new(), false);
        self.controller.changes.order.next = order;
        for _ in 0..12_500 {
            self.step();
            (
                self.controller.changes.order.next,
                self.controller.factory_reset.next,
            ) = (Order::None, false);
            if !self.controller.changes.busy.val() {
                return;
            }
        }
        panic!("{order:?} does not end in time");
    }

    fn draft(&mut self, writes: &[(u16, u16)]) {
        self.order(Order::Begin);
        for (word, value) in writes {
            let (word, value) = (word.to_bits(), value.to_bits());
            self.controller.changes.write.next = DraftWrite {
                valid: true,
                word,
                value,
            };
            self.step();
            self.controller.changes.write.next.valid = false;
        }
    }

    fn change(&mut self, writes: &[(u16, u16)]) -> (Outcome, u16) {
        self.draft(writes);
        self.order(Order::Commit);
        (
            Outcome::ALL[self.controller.changes.outcome.val().index()],
            self.controller.changes.detail.val().to_u16(),
        )
    }

    fn live(&mut self, word: u16) -> u16 {
        self.controller.memory.word.next = word.to_bits();
        self.step();
        self.controller.memory.word.next = 0.into();
        self.step();
        self.controller.memory.value.val().to_u16()
    }
}

#[test]
fn the_verilog_does_what_the_rust_does() {
    let verilog = checked_verilog(SettingsController::new(Profile::Cube));
    assert!(verilog.contains("module top$records$procedure"));
}

#[test]
fn a_change_is_taken_whole_or_not_at_all() {
    let mut bench = Bench::started(Profile::Wall);
    let mut expected = Settings::defaults(Profile::Wall).words().to_vec();
    assert_eq!(bench.broadcast, expected);
    assert_eq!(bench.controller.flash.val().index(), Flash::Silent as usize);

    let refusals = [
        ((SCAN, 65), (Outcome::OutOfRange, SCAN)),
        ((SCAN, 1), (Outcome::OutOfRange, SCAN)),
        ((255, 0), (Outcome::OutOfRange, 255)),
        ((68, 17), (Outcome::Conflict, Rule::PixelsFitPort as u16)),
    ];
    for (write, refusal) in refusals {
        assert_eq!(bench.change(&[(BRIGHTNESS, 9), write]), refusal);
        assert!(bench.broadcast.is_empty());
        assert_eq!(bench.live(BRIGHTNESS), 127);
    }

    assert_eq!(bench.change(&[(0, 7), (130, 5)]), (Outcome::Done, 0));
    (expected[0], expected[130]) = (7, 5);
    assert_eq!(bench.broadcast, expected);
    assert!(!bench.restarted);
}

#[test]
fn a_new_addressing_type_has_to_be_confirmed_by_a_request_of_its_own() {
    let mut bench = Bench::started(Profile::Cube);
    bench.change(&[(ADDRESSING, 1), (CONFIRMED, 1)]);
    assert_eq!(bench.broadcast[usize::from(CONFIRMED)], 0);
    assert_eq!(bench.live(CONFIRMED), 0);
    assert!(bench.restarted);

    bench.change(&[(ADDRESSING, 1), (CONFIRMED, 1)]);
    assert_eq!(bench.live(CONFIRMED), 1);
    assert!(!bench.restarted);
}

#[test]
fn the_button_waits_for_a_commit_and_then_restores_the_defaults_and_saves() {
    let mut bench = Bench::started(Profile::Cube);
    bench.draft(&[(BRIGHTNESS, 9)]);
    bench.controller.factory_reset.next = true;
    bench.order(Order::Commit);
    assert_eq!(bench.broadcast[usize::from(BRIGHTNESS)], 9);
    bench.step();
    assert!(bench.controller.changes.saving.val());
    bench.order(Order::None);
    assert_eq!(bench.broadcast, Settings::defaults(Profile::Cube).words());
    assert_eq!(
        bench.controller.flash.val().index(),
        Flash::SaveFailed as usize
    );
}
