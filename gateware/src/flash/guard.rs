//! Says which pages of the flash an update may reach, from what the port itself has heard the chip say.
//!
//! While the exact JUMP record is in place, the card can boot without its primary image, so that may
//! be written and nothing else. Without the record, only the golden image and the record may be.

use glow75_protocol::update::{GOLDEN, JUMP_RECORD, LAST_SECTOR, PRIMARY};
use rust_hdl::prelude::*;

use crate::kit::{LutRom, constant};
use crate::signals::{FlashCommand, Jump};

const _: () = assert!(
    PRIMARY.end == 1 << 20 && GOLDEN.start == PRIMARY.end && GOLDEN.end == (2 << 20) - (1 << 16),
    "the guard knows the images by their addresses' top bits"
);

#[derive(LogicBlock)]
pub(super) struct Guard {
    pub clock: Signal<In, Clock>,
    /// The command under way, with each byte of its data and the count of those before it.
    pub running: Signal<In, FlashCommand>,
    pub received: Signal<In, Bit>,
    pub byte_in: Signal<In, Bits<8>>,
    pub count: Signal<In, Bits<10>>,
    pub done: Signal<In, Bit>,
    pub jump: Signal<Out, Jump>,
    pub page: Signal<In, Bits<16>>,
    pub may_read: Signal<Out, Bit>,
    pub may_write: Signal<Out, Bit>,
    last_sector: constant!(12, LAST_SECTOR.start >> 12),
    record: LutRom<Bits<8>, 6>,
    /// The chip has said that it is not busy, and has been given no change since. A busy chip answers
    /// a read with ones, which must not pass for a missing record.
    chip_idle: DFF<Bit>,
    differs: DFF<Bit>,
    found: DFF<Jump>,
    in_primary: Signal<Local, Bit>,
    in_reserve: Signal<Local, Bit>,
}

impl Default for Guard {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            running: Default::default(),
            received: Default::default(),
            byte_in: Default::default(),
            count: Default::default(),
            done: Default::default(),
            jump: Default::default(),
            page: Default::default(),
            may_read: Default::default(),
            may_write: Default::default(),
            last_sector: Default::default(),
            record: JUMP_RECORD.iter().map(|byte| byte.to_bits()).collect(),
            chip_idle: Default::default(),
            differs: Default::default(),
            found: Default::default(),
            in_primary: Default::default(),
            in_reserve: Default::default(),
        }
    }
}

impl Logic for Guard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chip_idle, differs, found);
        self.record.address.next = self.count.val().get_bits::<6>(0);
        if self.done.val() {
            self.differs.d.next = false;
        } else if self.received.val() && self.byte_in.val() != self.record.data.val() {
            self.differs.d.next = true;
        }

        if self.running.val() == FlashCommand::Status && self.received.val() {
            self.chip_idle.d.next = !self.byte_in.val().get_bit(0);
        }
        if self.running.val() == FlashCommand::ReadJump && self.done.val() && self.chip_idle.q.val()
        {
            self.found.d.next = Jump::Exact;
            if self.differs.q.val() {
                self.found.d.next = Jump::Missing;
            }
        }
        if self.done.val()
            && (self.running.val() == FlashCommand::Unprotect
                || self.running.val() == FlashCommand::Erase
                || self.running.val() == FlashCommand::Program
                || self.running.val() == FlashCommand::EraseImage
                || self.running.val() == FlashCommand::ProgramImage)
        {
            self.chip_idle.d.next = false;
            self.found.d.next = Jump::Unknown;
        }
        self.jump.next = self.found.q.val();

        self.in_primary.next = (self.page.val() >> 12) == 0;
        self.in_reserve.next = ((self.page.val() >> 12) == 1
            && !self.page.val().get_bits::<4>(8).all())
            || self.page.val().get_bits::<12>(4) == self.last_sector.val();
        self.may_read.next = self.in_primary.val() || self.in_reserve.val();
        self.may_write.next = (self.in_primary.val() && self.found.q.val() == Jump::Exact)
            || (self.in_reserve.val() && self.found.q.val() == Jump::Missing);
    }
}
