//! The flash's pins: SPI mode 0, most significant bit first.

use std::time::Duration;

use super::{Flash, FlashFault};

/// Turns edges into the bytes of a [`Flash`].
pub(crate) struct SpiPort {
    pub flash: Flash,
    selected: bool,
    clock: bool,
    bits_in: u8,
    incoming: u8,
    outgoing: u8,
    miso: bool,
}

impl SpiPort {
    pub fn new(flash: Flash) -> Self {
        Self {
            flash,
            selected: false,
            clock: false,
            bits_in: 0,
            incoming: 0,
            outgoing: 0xFF,
            miso: true,
        }
    }

    pub fn miso(&self) -> bool {
        match self.flash.fault {
            Some(FlashFault::Silent(level)) => level,
            _ => self.miso,
        }
    }

    pub fn drive(&mut self, selected: bool, clock: bool, mosi: bool, now: Duration) {
        if matches!(self.flash.fault, Some(FlashFault::Silent(_))) {
            return;
        }
        if self.selected && !selected {
            self.flash.end_command(self.bits_in == 0, now);
            (self.bits_in, self.outgoing, self.miso) = (0, 0xFF, true);
        } else if self.selected && clock && !self.clock {
            self.incoming = self.incoming << 1 | u8::from(mosi);
            self.bits_in = (self.bits_in + 1) % 8;
            if self.bits_in == 0 {
                self.outgoing = self.flash.exchange(self.incoming, now);
            }
        } else if self.selected && !clock && self.clock {
            self.miso = self.outgoing << self.bits_in & 0x80 != 0;
        }
        (self.selected, self.clock) = (selected, clock);
    }
}
