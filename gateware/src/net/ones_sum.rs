//! The Internet checksum.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub(super) struct OnesSum {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<16>>,
    /// The words of earlier cycles include their right checksum.
    pub balanced: Signal<Out, Bit>,
    /// Each carry goes round with the next word.
    sum: DFF<Bits<17>>,
}

impl Logic for OnesSum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum);
        if self.clear.val() {
            self.sum.d.next = 0.into();
        } else if self.valid.val() {
            self.sum.d.next = (self.sum.q.val() & 0xFFFF)
                + bit_cast::<17, 16>(self.data.val())
                + self.sum.q.val().get_bit(16);
        }
        self.balanced.next = self.sum.q.val() == 0x0_FFFF || self.sum.q.val() == 0x1_FFFE;
    }
}
