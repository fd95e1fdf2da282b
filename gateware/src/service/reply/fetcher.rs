//! Turns each micro-op that names a byte into a literal of that byte. Latency: 3 cycles.

use rust_hdl::prelude::*;

use super::decimal::Decimal;
use super::step::{MicroOp, Op};
use crate::kit::Delay;
use crate::service::counters::SLOT_BITS;

/// The memories that a template reads. Nobody waits.
#[derive(Clone, Debug, Default, LogicInterface)]
pub struct Sources {
    /// The request and the settings answer in two cycles.
    pub offset: Signal<Out, Bits<11>>,
    pub request_byte: Signal<In, Bits<8>>,
    pub read_word: Signal<Out, Bits<8>>,
    pub read_value: Signal<In, Bits<16>>,
    /// The counters answer in one.
    pub hold: Signal<Out, Bit>,
    pub counter: Signal<Out, Bits<SLOT_BITS>>,
    pub total: Signal<In, Bits<32>>,
}

#[derive(LogicBlock, Default)]
pub struct Fetcher {
    pub clock: Signal<In, Clock>,
    pub micro_op: Signal<In, MicroOp>,
    pub fetched: Signal<Out, MicroOp>,
    pub sources: Sources,
    /// It follows `micro_op` by two cycles.
    pub fact_byte: Signal<In, Bits<8>>,

    decimal: Decimal,
    waiting: Delay<MicroOp, 2>,
    holding: DFF<Bit>,
    total_index: DFF<Bits<2>>,
    total_byte: DFF<Bits<8>>,
    result: DFF<MicroOp>,
    index: Signal<Local, Bits<11>>,
    octet: Signal<Local, Bits<8>>,
    literal: Signal<Local, Bit>,
}

impl Logic for Fetcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, holding, total_index, total_byte, result);
        clock!(self, clock, decimal, waiting);
        self.index.next = self.micro_op.val().index;
        self.sources.offset.next = self.index.val();
        self.sources.read_word.next = self.index.val().get_bits::<8>(1);
        self.sources.counter.next = self.index.val().get_bits::<SLOT_BITS>(2);
        if self.micro_op.val().op == Op::Hold {
            self.holding.d.next = self.index.val().get_bit(0);
        }
        self.sources.hold.next = self.holding.q.val();
        self.waiting.d.next = self.micro_op.val();

        self.total_index.d.next = self.index.val().get_bits::<2>(0);
        match self.total_index.q.val().index() {
            0 => self.total_byte.d.next = self.sources.total.val().get_bits::<8>(24),
            1 => self.total_byte.d.next = self.sources.total.val().get_bits::<8>(16),
            2 => self.total_byte.d.next = self.sources.total.val().get_bits::<8>(8),
            _ => self.total_byte.d.next = self.sources.total.val().get_bits::<8>(0),
        }

        self.decimal.micro_op.next = self.waiting.q.val();
        self.decimal.octet.next = self.fact_byte.val();
        self.index.next = self.waiting.q.val().index;
        self.octet.next = self.sources.request_byte.val();
        self.literal.next = true;
        match self.waiting.q.val().op {
            Op::Request => {}
            Op::Rest => {}
            Op::Fact => self.octet.next = self.fact_byte.val(),
            Op::Counter => self.octet.next = self.total_byte.q.val(),
            Op::Setting => {
                self.octet.next = self.sources.read_value.val().get_bits::<8>(8);
                if self.index.val().get_bit(0) {
                    self.octet.next = self.sources.read_value.val().get_bits::<8>(0);
                }
            }
            Op::Digit => {
                self.octet.next = self.decimal.character.val();
                self.literal.next = self.decimal.significant.val();
            }
            _ => self.literal.next = false,
        }

        self.result.d.next = self.waiting.q.val();
        if self.literal.val() {
            self.result.d.next.op = Op::Literal;
            self.result.d.next.index = bit_cast::<11, 8>(self.octet.val());
        }
        self.fetched.next = self.result.q.val();
    }
}
