//! Sends preamble, frame and gap, a byte or a nibble in each cycle of `rx_clk`.

use rust_hdl::prelude::*;

use crate::signals::{OutgoingBeat, Rgmii};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Idle,
    Preamble,
    Start,
    FirstByte,
    SecondByte,
    Gap,
}

#[derive(LogicBlock, Default)]
pub(super) struct Framer {
    pub clock: Signal<In, Clock>,
    pub gigabit: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    /// Never in two cycles running.
    pub read: Signal<Out, Bit>,
    /// The one that was last read.
    pub beat: Signal<In, OutgoingBeat>,
    pub tx: Signal<Out, Rgmii>,
    /// High in the last cycle of each byte.
    step: DFF<Bit>,
    part: DFF<Part>,
    count: DFF<Bits<4>>,
    octet: DFF<Bits<8>>,
    sending: DFF<Bit>,
    pins: DFF<Rgmii>,
    data: Signal<Local, Bits<16>>,
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, part, count, octet, sending, pins);
        self.step.d.next = self.gigabit.val() || !self.step.q.val();
        self.data.next = self.beat.val().data;
        self.read.next = self.step.q.val()
            && (self.part.q.val() == Part::Start || self.part.q.val() == Part::SecondByte);

        if self.step.q.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.sending.d.next = true;
            self.octet.d.next = 0x55.into();
            match self.part.q.val() {
                Part::Preamble => {
                    if self.count.q.val() == 6 {
                        self.part.d.next = Part::Start;
                    }
                }
                Part::Start => {
                    self.octet.d.next = 0xD5.into();
                    self.part.d.next = Part::FirstByte;
                }
                Part::FirstByte => {
                    self.octet.d.next = self.data.val().get_bits::<8>(8);
                    self.part.d.next = Part::SecondByte;
                    self.count.d.next = bit_cast::<4, 1>(self.beat.val().short_gap.into());
                    if self.beat.val().last {
                        self.part.d.next = Part::Gap;
                    }
                    if self.beat.val().last && !self.beat.val().odd {
                        self.sending.d.next = false;
                        self.count.d.next = bit_cast::<4, 1>(self.beat.val().short_gap.into()) + 1;
                    }
                }
                Part::SecondByte => {
                    self.octet.d.next = self.data.val().get_bits::<8>(0);
                    self.count.d.next = 0.into();
                    self.part.d.next = Part::FirstByte;
                    // Only a glitch of the clock starves a frame, which then ends with no FCS.
                    if !self.valid.val() {
                        self.part.d.next = Part::Gap;
                    }
                }
                Part::Gap => {
                    self.sending.d.next = false;
                    // The twelfth byte passes in `Idle`.
                    if self.count.q.val() == 10 {
                        self.part.d.next = Part::Idle;
                    }
                }
                _ => {
                    self.sending.d.next = false;
                    self.count.d.next = 0.into();
                    self.part.d.next = Part::Idle;
                    if self.valid.val() {
                        self.part.d.next = Part::Preamble;
                    }
                }
            }
        }

        self.pins.d.next.valid = self.sending.q.val();
        self.pins.d.next.rise = self.octet.q.val().get_bits::<4>(0);
        self.pins.d.next.fall = self.octet.q.val().get_bits::<4>(0);
        if self.step.q.val() {
            self.pins.d.next.fall = self.octet.q.val().get_bits::<4>(4);
        }
        if self.step.q.val() && !self.gigabit.val() {
            self.pins.d.next.rise = self.octet.q.val().get_bits::<4>(4);
        }
        self.tx.next = self.pins.q.val();
    }
}
