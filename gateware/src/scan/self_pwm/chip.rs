//! What `panel.driver` says of a chip's family. It has no clock.

use glow75_protocol::self_pwm::{CHIPS, Family};
use glow75_protocol::settings::table::REGISTERS;
use rust_hdl::prelude::*;

use crate::kit::{LutRom, SettingRegister};

/// The words of `panel.registers` that are in use.
pub type ListLength = SettingRegister<7, { REGISTERS.words().start }>;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ChipKind {
    pub is_self_pwm: Bit,
    pub has_gclk: Bit,
}

#[derive(LogicBlock)]
pub struct ChipTable {
    pub driver: Signal<In, Bits<4>>,
    pub chip: Signal<Out, ChipKind>,
    kinds: LutRom<ChipKind, 4>,
}

impl Default for ChipTable {
    fn default() -> Self {
        let mut kinds = [ChipKind::default(); 16];
        for chip in CHIPS {
            kinds[chip.choice() as usize] = ChipKind {
                is_self_pwm: true,
                has_gclk: chip.family == Family::Gclk,
            };
        }
        Self {
            driver: Default::default(),
            chip: Default::default(),
            kinds: kinds.into_iter().collect(),
        }
    }
}

impl Logic for ChipTable {
    #[hdl_gen]
    fn update(&mut self) {
        self.kinds.address.next = self.driver.val();
        self.chip.next = self.kinds.data.val();
    }
}
