//! What the card has to know of each chip.

use super::RegisterList;
use crate::settings::{Settings, table};

/// What OE carries to a chip, and so what moves its row counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// A grey clock. Such chips have five numbered registers of 16 bits.
    Gclk,
    /// One pulse a row. Such chips have addressed registers of 8 bits.
    Row,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chip {
    /// Its choice of `panel.driver`.
    pub name: &'static str,
    pub family: Family,
    /// The default of `panel.white_bits`.
    pub white_bits: u32,
    /// The default of `panel.row_clocks`.
    pub row_clocks: u32,
    /// ROW family: the clocks after its pulse for which a row must stay selected.
    pub lit_clocks: u32,
    /// GCLK family: the dark pulses that follow VSYNC.
    pub lead_pulses: u32,
    /// A command of 11 clocks comes before the one that allows a write.
    pub needs_wake_up: bool,
    /// The words that are written before each register, and those after it.
    pub keys: (&'static [u16], &'static [u16]),
    registers: &'static str,
}

const UNLOCK: &[u16] = &[0x00AA, 0x01AA];
const LOCK: &[u16] = &[0x0055, 0x0155];

const fn gclk(name: &'static str, row_clocks: u32, lead: u32, registers: &'static str) -> Chip {
    Chip {
        family: Family::Gclk,
        row_clocks,
        lead_pulses: lead,
        ..row(name, 16, 0, registers)
    }
}

const fn row(name: &'static str, white_bits: u32, lit: u32, registers: &'static str) -> Chip {
    Chip {
        name,
        family: Family::Row,
        white_bits,
        row_clocks: 128,
        lit_clocks: lit,
        lead_pulses: 0,
        needs_wake_up: false,
        keys: (&[], &[]),
        registers,
    }
}

/// In the order of their choices. Each list is for 1/32 scan, and goes with its width of white.
#[rustfmt::skip]
pub const CHIPS: &[Chip] = &[
    gclk("icn2053", 138, 0, "1:1F70 2:6707 3:40F7 4:0040 5:0008"),
    gclk("fm6363", 74, 4, "1:1FB0 2:F39C 3:20B6 4:1A00 5:7E08"),
    Chip {
        needs_wake_up: true,
        keys: (UNLOCK, LOCK),
        ..row("fm6373", 16, 90, "02:1F 03:3F 04:02 05:08 06:02 07:20 08:20 09:00 0A:00 0B:00 \
            0C:01/08/08 0D:01 0E:04 0F:01 10:C2 11:21 12:01 13:00 14:00 15:00 16:00 17:F0 \
            18:1F/1F/2F 19:00/50/00 1A:1F 1B:10 1C:2A 1D:0A 1E:42/46/48 1F:04/20/20 20:08/08/10 \
            21:01 22:1C 70:00 71:00 72:00 73:00 74:00 F0:00 F1:00 F2:00 F3:00 F4:00 F5:00 23:00")
    },
    Chip {
        needs_wake_up: true,
        keys: (UNLOCK, LOCK),
        ..row("icnd1065l", 16, 52, "02:5F 03:22 04:12 05:00 06:01 07:12 0C:10 0D:02/04/03 0E:84 \
            0F:01/01/11 10:40 11:27 18:00 19:26/08/0A 1C:60 1D:02 1E:71/92/B5 20:40/60/60 21:01 \
            23:80/05/00 74:A0")
    },
    Chip {
        keys: (UNLOCK, &[0xF003, 0x0055, 0x0155]),
        ..row("sm16380sh", 16, 84, "02:1F 03:00 04:00 05:00 06:00 07:8C 08:00 09:00 0A:02 0B:0C \
            0C:08/18/30 0D:00 0E:05 0F:00 10:00 11:00 12:00 13:08 14:14/22/32 15:00 16:30 17:00 \
            18:01 19:04/03/03 1A:03/01/01 1B:14 1C:12/8F/8F 1D:00 1E:00 1F:0C 20:00 22:00")
    },
    row("dp3264", 13, 90, "03:3F 11:00 02:1F 04:3F 05:04 06:42 07:00 08:7F 09:60 0A:BE 0B:8B 0C:88 0D:12"),
    row("dp3364s", 14, 90, "03:7F 11:00 02:1F 04:3F 05:04 06:42 07:00 08:7F 09:60 0A:BE 0B:8B 0C:88 0D:12"),
];

impl Chip {
    /// The chip that `panel.driver` names, if it makes its own PWM.
    pub fn of(settings: &Settings) -> Option<&'static Chip> {
        let driver = settings.number(&table::DRIVER);
        CHIPS.iter().find(|chip| chip.choice() == driver)
    }

    /// Its index among the choices of `panel.driver`.
    pub fn choice(&self) -> u32 {
        table::DRIVER
            .choice(self.name)
            .expect("panel.driver names every chip")
    }

    /// What the card writes while `panel.registers` is `default`, but for the scan's field.
    pub fn default_registers(&self) -> RegisterList {
        self.registers
            .parse()
            .expect("the default lists are well formed")
    }

    /// The width of white under these settings.
    pub fn white_bits_in(&self, settings: &Settings) -> u32 {
        let chosen = settings.text(&table::WHITE_BITS);
        chosen.parse().unwrap_or(self.white_bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chips_are_choices_4_to_10_and_each_list_is_of_its_family() {
        assert!(CHIPS.iter().map(Chip::choice).eq(4..=10));
        for chip in CHIPS {
            assert_eq!(chip.default_registers().family(), Some(chip.family));
        }
    }
}
