//! The lines that write the registers of driver chips which stay dark without them.
//!
//! They go between two passes: after a restart, and then at intervals for a panel powered late.

use glow75_protocol::settings::table::DRIVER;
use rust_hdl::prelude::*;

use crate::kit::{LutRom, Timer, setting};
use crate::signals::SettingsWrite;

/// With the wait for the end of a pass, this makes at least once a second.
const REPEAT_MS: u64 = 900;

/// Each register's word, and the clocks under LAT that select it.
const CHIPS: [(&str, &[(u16, u8)]); 4] = [
    ("fm6126a", &[(0x7FFF, 11), (0x0040, 12)]),
    ("fm6127", &[(0xFFCE, 11), (0xE062, 12), (0x5F00, 10)]),
    ("icn2038s", &[(0x07E0, 11), (0x0040, 12)]),
    ("dp3246", &[(0x00FF, 11), (0xFF00, 12)]),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct RegisterWrite {
    pub word: Bits<16>,
    pub latch_clocks: Bits<4>,
    /// The chip has another register to be written.
    pub more: Bit,
}

#[derive(LogicBlock, Default)]
pub struct ChipSetup {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub restart: Signal<In, Bit>,
    pub warming_up: Signal<In, Bit>,
    pub turn: Signal<In, Bit>,
    pub taken: Signal<In, Bit>,
    /// `write` goes before the next row.
    pub pending: Signal<Out, Bit>,
    pub write: Signal<Out, RegisterWrite>,
    chip: setting!(DRIVER),
    /// By chip and step.
    writes: LutRom<RegisterWrite, 6>,
    interval: Timer<10, REPEAT_MS>,
    active: DFF<Bit>,
    step: DFF<Bits<2>>,
}

fn register_writes() -> LutRom<RegisterWrite, 6> {
    let mut writes = [RegisterWrite::default(); 64];
    for (name, registers) in CHIPS {
        let chip = DRIVER.choice(name).expect("panel.driver names the chip") as usize;
        for (step, &(word, latch_clocks)) in registers.iter().enumerate() {
            writes[4 * chip + step] = RegisterWrite {
                word: word.to_bits(),
                latch_clocks: latch_clocks.to_bits(),
                more: step + 1 < registers.len(),
            };
        }
    }
    writes.into_iter().collect()
}

impl ChipSetup {
    pub fn new() -> Self {
        Self {
            writes: register_writes(),
            ..Self::default()
        }
    }
}

impl Logic for ChipSetup {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, active, step);
        clock!(self, clock, chip, interval);
        self.chip.bus.next = self.settings.val();
        self.interval.tick.next = self.tick.val();
        self.interval.start.next =
            self.turn.val() && (self.warming_up.val() || !self.interval.running.val());
        self.writes.address.next =
            (bit_cast::<6, 4>(self.chip.value.val()) << 2) | bit_cast::<6, 2>(self.step.q.val());

        if self.restart.val() {
            self.active.d.next = false;
        } else if self.interval.start.val() {
            self.active.d.next = self.chip.on.val();
            self.step.d.next = 0.into();
        } else if self.active.q.val() && self.taken.val() {
            self.active.d.next = self.writes.data.val().more;
            self.step.d.next = self.step.q.val() + 1;
        }
        self.pending.next = self.active.q.val();
        self.write.next = self.writes.data.val();
    }
}
