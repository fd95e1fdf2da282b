//! The management bus that the board's two PHYs share.

const PREAMBLE_BITS: u32 = 32;
/// Start, opcode, PHY address and register.
const HEADER_BITS: u32 = 14;
const START_AND_READ: u32 = 0b0110;
const STATUS_REGISTER: u32 = 1;
/// The abilities of a gigabit PHY.
const STATUS_WITHOUT_LINK: u32 = 0x7949;
const LINK_AND_NEGOTIATED: u32 = 0x0024;

/// How the PHYs answer on MDIO.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mdio {
    /// Neither answers.
    Silent,
    /// The line is stuck low.
    Shorted,
    /// At these addresses: first that of jack 0, and then that of jack 1.
    Answering([u8; 2]),
}

#[derive(Clone, Copy, Default)]
struct Jack {
    linked: bool,
    /// The link's bit stays low from a loss until it has been read.
    was_lost: bool,
}

pub(super) struct Bus {
    pub mdio: Mdio,
    jacks: [Jack; 2],
    ones: u32,
    header: u32,
    header_bits: u32,
    /// The bits that a PHY has yet to send, the next one last.
    answer: Vec<bool>,
    pulled_low: bool,
}

impl Bus {
    pub fn new(mdio: Mdio) -> Self {
        Self {
            mdio,
            jacks: Default::default(),
            ones: 0,
            header: 0,
            header_bits: 0,
            answer: Vec::new(),
            pulled_low: false,
        }
    }

    pub fn set_link(&mut self, jack: usize, linked: bool) {
        let was_lost = true;
        self.jacks[jack] = Jack { linked, was_lost };
    }

    pub fn is_pulled_low(&self) -> bool {
        self.pulled_low || self.mdio == Mdio::Shorted
    }

    /// MDC rises, with MDIO at `level`.
    pub fn clock_rises(&mut self, level: bool) {
        let Mdio::Answering(addresses) = self.mdio else {
            return;
        };
        assert!(!(self.pulled_low && level), "MDIO is driven from two ends");
        self.pulled_low = self.answer.pop() == Some(false);
        if self.header_bits > 0 || (self.ones >= PREAMBLE_BITS && !level) {
            self.header = self.header << 1 | u32::from(level);
            self.header_bits += 1;
        }
        self.ones = if level { self.ones + 1 } else { 0 };
        if self.header_bits == HEADER_BITS {
            self.header_bits = 0;
            let header = std::mem::take(&mut self.header);
            assert_eq!(header >> 10, START_AND_READ, "a PHY's settings must stay");
            assert_eq!(
                header & 31,
                STATUS_REGISTER,
                "other registers differ by PHY"
            );
            let address = (header >> 5 & 31) as u8;
            if let Some(jack) = addresses.iter().position(|&own| own == address) {
                let status = self.jacks[jack].read_status();
                // The bit above the register is the zero of the turnaround.
                self.answer = (0..=16).map(|bit| status >> bit & 1 != 0).collect();
            }
        }
    }
}

impl Jack {
    fn read_status(&mut self) -> u32 {
        let was_lost = std::mem::replace(&mut self.was_lost, !self.linked);
        STATUS_WITHOUT_LINK | (LINK_AND_NEGOTIATED * u32::from(self.linked && !was_lost))
    }
}
