//! Puts bytes into the transmitter's frame, and keeps the frame's length and checksum. Latency: 1 cycle.

use rust_hdl::prelude::*;

use super::step::{Beat, Op};
use crate::kit::constant;
use crate::service::layout::SHORTEST_FRAME;
use crate::service::transmit::CellWrite;

#[derive(LogicBlock, Default)]
pub struct Writer {
    pub clock: Signal<In, Clock>,
    /// Every byte that was fetched for a template arrives as a literal.
    pub beat: Signal<In, Beat>,
    pub write: Signal<Out, CellWrite>,
    pub finished: Signal<Out, Bit>,
    shortest: constant!(11, SHORTEST_FRAME),
    position: DFF<Bits<11>>,
    frame_length: DFF<Bits<11>>,
    pending: DFF<CellWrite>,
    /// The byte last written, in its half of a word.
    addend: DFF<Bits<16>>,
    /// The carry in the top bit joins the sum a cycle late. A checksum's seek gives it the time.
    sum: DFF<Bits<17>>,
    over: DFF<Bit>,
    index: Signal<Local, Bits<11>>,
    span: Signal<Local, Bits<11>>,
    word: Signal<Local, Bits<16>>,
    octet: Signal<Local, Bits<8>>,
    writes: Signal<Local, Bit>,
    odd: Signal<Local, Bit>,
}

impl Logic for Writer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            position,
            frame_length,
            pending,
            addend,
            sum,
            over
        );
        self.index.next = self.beat.val().index;
        self.odd.next = self.position.q.val().get_bit(0);
        self.span.next = self.frame_length.q.val() - self.index.val();
        self.sum.d.next = bit_cast::<17, 16>(self.sum.q.val().get_bits::<16>(0))
            + bit_cast::<17, 16>(self.addend.q.val())
            + self.sum.q.val().get_bit(16);

        self.word.next = bit_cast::<16, 11>(self.span.val());
        if self.beat.val().op == Op::Checksum {
            self.word.next = !self.sum.q.val().get_bits::<16>(0);
            if self.word.val() == 0 && self.index.val().get_bit(0) {
                self.word.next = 0xFFFF.into();
            }
        }
        if self.beat.val().op == Op::Literal {
            self.octet.next = self.index.val().get_bits::<8>(0);
        } else if self.odd.val() {
            self.octet.next = self.word.val().get_bits::<8>(0);
        } else {
            self.octet.next = self.word.val().get_bits::<8>(8);
        }

        self.addend.d.next = 0.into();
        self.writes.next = self.beat.val().op == Op::Literal || self.beat.val().op == Op::Length;
        if self.writes.val() && self.odd.val() {
            self.addend.d.next = bit_cast::<16, 8>(self.octet.val());
        } else if self.writes.val() {
            self.addend.d.next = bit_cast::<16, 8>(self.octet.val()) << 8;
        }

        self.pending.d.next.address = self.position.q.val();
        self.pending.d.next.byte = self.octet.val();
        self.pending.d.next.past_end = self.beat.val().op == Op::Close;
        match self.beat.val().op {
            Op::Seek => self.position.d.next = self.index.val(),
            Op::Close => {
                self.frame_length.d.next = self.position.q.val();
                if self.position.q.val() < self.shortest.val() {
                    self.pending.d.next.address = self.shortest.val();
                }
            }
            Op::Checksum => {
                self.writes.next = true;
                if self.odd.val() {
                    self.sum.d.next = 0.into();
                }
            }
            Op::Finish => self.sum.d.next = 0.into(),
            _ => {}
        }
        if self.writes.val() {
            self.position.d.next = self.position.q.val() + 1;
        }
        self.pending.d.next.valid = self.writes.val() || self.beat.val().op == Op::Close;
        self.over.d.next = self.beat.val().op == Op::Finish;

        self.write.next = self.pending.q.val();
        self.finished.next = self.over.q.val();
    }
}
