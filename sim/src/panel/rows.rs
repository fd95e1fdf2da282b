//! The row switches of a panel, and the chips that choose among them.

const A: u8 = 1;
const B: u8 = 2;
const C: u8 = 4;

/// The chip that chooses a panel's row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowChip {
    /// Addressing type 0: a decoder on A to E.
    Decoder,
    /// Type 3: a shift register with its clock on A and its data on C.
    ShiftRegister,
    /// Type 4: eight-bit registers with clock A, data B and enable C, chosen by D and E.
    Sm5266,
    /// Type 5: a shift register with clock A, data C and enable B.
    Sm5368,
}

pub(super) struct Rows {
    chip: RowChip,
    count: u32,
    address: u8,
    register: u32,
}

impl Rows {
    pub fn new(chip: RowChip, count: u32) -> Self {
        // A shift register powers up with stray ones.
        Self {
            chip,
            count,
            address: 0,
            register: 0x2491_0A52,
        }
    }

    pub fn drive(&mut self, address: u8) {
        let before = std::mem::replace(&mut self.address, address);
        if before & A != 0 || address & A == 0 {
            return;
        }
        // Levels from before the edge: data that changes along with the clock is too late.
        let (enabled, data) = match self.chip {
            RowChip::Decoder => return,
            RowChip::ShiftRegister => (true, before & C),
            RowChip::Sm5266 => (before & C != 0, before & B),
            RowChip::Sm5368 => (before & B != 0, before & C),
        };
        if enabled {
            self.register = self.register << 1 | u32::from(data != 0);
        }
    }

    /// A bit for each row whose switch is closed.
    pub fn selected(&self) -> u32 {
        let address = u32::from(self.address);
        let rows = match self.chip {
            RowChip::Decoder => 1 << (address % self.count.next_power_of_two()),
            RowChip::ShiftRegister | RowChip::Sm5368 => self.register,
            RowChip::Sm5266 => (self.register & 0xFF) << (address & 0x18),
        };
        rows & u32::MAX >> (32 - self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pulse(rows: &mut Rows, levels: u8) {
        for address in [levels, levels | A, levels] {
            rows.drive(address);
        }
    }

    #[test]
    fn a_shift_register_selects_the_row_that_its_one_has_reached() {
        let mut rows = Rows::new(RowChip::ShiftRegister, 16);
        (0..16).for_each(|index| pulse(&mut rows, if index == 12 { C } else { 0 }));
        assert_eq!(rows.selected(), 1 << 3);
    }

    #[test]
    fn an_sm5266_takes_its_group_from_d_and_e() {
        let mut rows = Rows::new(RowChip::Sm5266, 32);
        (0..8).for_each(|index| pulse(&mut rows, if index == 2 { C | B } else { C }));
        rows.drive(0x10);
        assert_eq!(rows.selected(), 1 << 21);
    }

    #[test]
    fn an_sm5368_steps_only_while_b_is_high() {
        let mut rows = Rows::new(RowChip::Sm5368, 8);
        (0..8).for_each(|_| pulse(&mut rows, B));
        [B | C, 0, B]
            .into_iter()
            .for_each(|levels| pulse(&mut rows, levels));
        assert_eq!(rows.selected(), 1 << 1);
    }
}
