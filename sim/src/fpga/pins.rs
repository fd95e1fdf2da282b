//! The FPGA's pins, in the words that `verilator/board.v` gathers them into.

use crate::sdram::{Command, SdramInputs};

/// The RGMII lines of one direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rgmii {
    pub clock: bool,
    pub control: bool,
    pub nibble: u8,
}

impl Rgmii {
    pub(super) fn of(lines: u8) -> Self {
        Self {
            clock: lines & 0x20 != 0,
            control: lines & 0x10 != 0,
            nibble: lines & 0xF,
        }
    }
}

/// The levels on the FPGA's inputs, but for those of the SDRAM and the second jack.
#[derive(Clone, Copy, Default)]
pub struct Inputs {
    pub pll_clock: bool,
    pub pll_locked: bool,
    pub rx_clock: bool,
    pub rx_control: bool,
    pub rx_nibble: u8,
    pub flash_miso: bool,
    pub button_pressed: bool,
    pub mdio_pulled_low: bool,
}

impl Inputs {
    /// All but the clocks.
    pub(super) fn levels(self) -> u64 {
        u64::from(self.rx_nibble)
            | u64::from(self.rx_control) << 4
            | u64::from(self.flash_miso) << 5
            | u64::from(!self.button_pressed) << 6
            | u64::from(self.pll_locked) << 7
            | u64::from(self.mdio_pulled_low) << 8
    }
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Pins {
    pub hub75: Hub75,
    pub outputs: Outputs,
}

impl Pins {
    /// Takes the second jack's transmit lines out of the word in which they come.
    pub(super) fn take_second_jack(&mut self) -> Rgmii {
        let lines = (self.hub75.0 >> 56) as u8;
        self.hub75.0 &= (1 << 56) - 1;
        Rgmii::of(lines)
    }
}

/// The lines of all eight HUB75 connectors.
#[repr(transparent)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Hub75(u64);

impl Hub75 {
    const DATA: u64 = (1 << 48) - 1;
    const CLOCK: u64 = 1 << 53;

    /// R0, G0, B0, R1, G1 and B1 from bit 0 up, on connector 0 (J1) to 7.
    pub fn lines(self, connector: usize) -> u8 {
        (self.0 >> (6 * connector)) as u8 & 0x3F
    }

    pub fn address(self) -> u8 {
        (self.0 >> 48) as u8 & 0x1F
    }

    pub fn clock(self) -> bool {
        self.0 & Self::CLOCK != 0
    }

    pub fn latch(self) -> bool {
        self.0 >> 54 & 1 != 0
    }

    pub fn lit(self) -> bool {
        self.0 >> 55 & 1 == 0
    }

    pub fn data_differs(self, other: Self) -> bool {
        (self.0 ^ other.0) & Self::DATA != 0
    }

    /// Whether the address, LAT or OE differs.
    pub fn control_differs(self, other: Self) -> bool {
        (self.0 ^ other.0) & !(Self::DATA | Self::CLOCK) != 0
    }
}

/// The FPGA's other outputs.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Outputs(u64);

impl Outputs {
    fn bit(self, index: u8) -> bool {
        self.0 >> index & 1 != 0
    }

    pub fn first_jack(self) -> Rgmii {
        Rgmii::of(self.0 as u8)
    }

    pub fn tx_nibble(self) -> u8 {
        self.0 as u8 & 0xF
    }

    pub fn tx_control(self) -> bool {
        self.bit(4)
    }

    pub fn tx_clock(self) -> bool {
        self.bit(5)
    }

    pub fn led_lit(self) -> bool {
        !self.bit(6)
    }

    pub fn phy_in_reset(self) -> bool {
        !self.bit(7)
    }

    pub fn mdc(self) -> bool {
        self.bit(11)
    }

    /// The line's level, whoever drives it.
    pub fn mdio(self) -> bool {
        self.bit(12)
    }

    pub fn sdram_clock(self) -> bool {
        self.bit(31)
    }

    pub fn sdram(self) -> SdramInputs {
        SdramInputs {
            command: Command::of((self.0 >> 28) as u8),
            bank: self.bit(27),
            address: (self.0 >> 16) as u16 & 0x7FF,
            data: self.bit(13).then_some((self.0 >> 32) as u32),
        }
    }

    /// Whether the chip is selected, its clock and MOSI.
    pub fn flash(self) -> (bool, bool, bool) {
        (!self.bit(8), self.bit(10), self.bit(9))
    }
}
