//! What the settings say of the self-PWM chips: their own facts, and what the user puts in their place.

use glow75_protocol::self_pwm::{CHIPS, Family, SELECT_CLOCKS};
use glow75_protocol::settings::table::{DRIVER, REGISTERS, ROW_CLOCKS, WHITE_BITS};
use rust_hdl::prelude::*;

use super::word_memory::default_list;
use crate::kit::{LutRom, SettingRegister, constant, setting};
use crate::signals::SettingsWrite;

/// The words of `panel.registers` that are in use.
pub type ListLength = SettingRegister<7, { REGISTERS.words().start }>;

/// All zeros for a chip that makes no PWM.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Chip {
    pub is_self_pwm: Bit,
    pub has_gclk: Bit,
    /// Its place among [`CHIPS`].
    pub index: Bits<3>,
    /// The bits of white beyond 12.
    pub extra_bits: Bits<3>,
    /// The clocks of a row, and the first of them, for which it stays selected.
    pub row_clocks: Bits<10>,
    pub selected_clocks: Bits<10>,
    pub lead_pulses: Bits<4>,
    /// Where its register list lies in the word memory.
    pub list_start: Bits<8>,
    pub list_end: Bits<8>,
}

/// Each chip's own facts. It has no clock.
#[derive(LogicBlock)]
pub struct ChipTable {
    pub driver: Signal<In, Bits<4>>,
    pub chip: Signal<Out, Chip>,
    chips: LutRom<Chip, 4>,
}

impl Default for ChipTable {
    fn default() -> Self {
        let mut chips = [Chip::default(); 16];
        for (index, chip) in CHIPS.iter().enumerate() {
            let list = default_list(index);
            chips[chip.choice() as usize] = Chip {
                is_self_pwm: true,
                has_gclk: chip.family == Family::Gclk,
                index: index.to_bits(),
                extra_bits: (chip.white_bits - 12).to_bits(),
                row_clocks: chip.row_clocks.to_bits(),
                selected_clocks: chip.lit_clocks.to_bits(),
                lead_pulses: chip.lead_pulses.to_bits(),
                list_start: list.start.to_bits(),
                list_end: list.end.to_bits(),
            };
        }
        Self {
            driver: Default::default(),
            chip: Default::default(),
            chips: chips.into_iter().collect(),
        }
    }
}

impl Logic for ChipTable {
    #[hdl_gen]
    fn update(&mut self) {
        self.chips.address.next = self.driver.val();
        self.chip.next = self.chips.data.val();
    }
}

/// Latency: 2 cycles after the setting's own register.
#[derive(LogicBlock, Default)]
pub struct ChipSettings {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chip: Signal<Out, Chip>,
    select_clocks: constant!(11, SELECT_CLOCKS),
    chip_choice: setting!(DRIVER),
    white_bits: setting!(WHITE_BITS),
    row_clocks: setting!(ROW_CLOCKS),
    list_length: ListLength,
    own: ChipTable,
    held: DFF<Chip>,
    /// Negative for a row that is shorter than a switch.
    before_switch: Signal<Local, Bits<11>>,
}

impl Logic for ChipSettings {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            chip_choice,
            white_bits,
            row_clocks,
            list_length,
            held
        );
        self.chip_choice.bus.next = self.settings.val();
        self.white_bits.bus.next = self.settings.val();
        self.row_clocks.bus.next = self.settings.val();
        self.list_length.bus.next = self.settings.val();
        self.own.driver.next = self.chip_choice.value.val();

        self.held.d.next = self.own.chip.val();
        if self.white_bits.on.val() && self.own.chip.val().is_self_pwm {
            self.held.d.next.extra_bits = self.white_bits.value.val() - 1;
        }
        if self.row_clocks.on.val() {
            self.held.d.next.row_clocks = self.row_clocks.value.val();
        }
        if self.list_length.on.val() {
            self.held.d.next.list_start = 0.into();
            self.held.d.next.list_end = bit_cast::<8, 7>(self.list_length.value.val());
        }
        self.before_switch.next = bit_cast::<11, 10>(self.held.q.val().row_clocks);
        if !self.own.chip.val().has_gclk {
            self.before_switch.next = self.before_switch.val() - self.select_clocks.val();
        }
        if !self.before_switch.val().get_bit(10)
            && self.before_switch.val().get_bits::<10>(0) > self.own.chip.val().selected_clocks
        {
            self.held.d.next.selected_clocks = self.before_switch.val().get_bits::<10>(0);
        }
        self.chip.next = self.held.q.val();
    }
}
