//! The waveform on A to E that selects a row, for each addressing type.
//!
//! Types 1, 3, 4 and 5 clock a shift register with A. Each pulse has a slot in which B and C hold
//! still from 7 cycles before A rises until after it has fallen. Latency: 1 cycle from `start`.

use glow75_protocol::light::ROW_PHASE_CYCLES;
use glow75_protocol::self_pwm::SLOW_PULSE_CYCLES;
use rust_hdl::prelude::*;

use crate::kit::constant;
use crate::signals::{ROW_BITS, ROWS_BITS};

const _: () = assert!(2 * ROW_PHASE_CYCLES == 16, "`phase` wraps once a pulse");

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Kind {
    /// Type 0.
    Binary,
    /// Type 3: a 1 on C is shifted to the row's place.
    Abc,
    /// Type 4: a 1 on B is shifted to its place among 8 rows, which D and E choose.
    Sm5266,
    /// Type 5: a 1 on C enters at row 0, and moves on by a row each time.
    Sm5368,
    /// Type 1: a 0 on B is shifted to the row's place, and one more edge brings it to the outputs.
    TwoWire,
    /// Type 2: the row's own line is low.
    Direct,
}

#[derive(LogicBlock, Default)]
pub struct RowAddress {
    pub clock: Signal<In, Clock>,
    /// Takes the other inputs.
    pub start: Signal<In, Bit>,
    /// The index of a `panel.addressing` choice.
    pub addressing: Signal<In, Bits<3>>,
    pub rows: Signal<In, Bits<ROWS_BITS>>,
    pub row: Signal<In, Bits<ROW_BITS>>,
    /// Lengthen the pulse of type 5.
    pub slow: Signal<In, Bit>,
    /// `lines` have not come to rest.
    pub busy: Signal<Out, Bit>,
    /// A is bit 0.
    pub lines: Signal<Out, Bits<5>>,
    slow_cycles: constant!(5, SLOW_PULSE_CYCLES),
    kind: DFF<Kind>,
    wanted: DFF<Bits<ROW_BITS>>,
    pulsing: DFF<Bit>,
    /// The pulses that follow this one, which is also where this one's bit ends up.
    left: DFF<Bits<ROW_BITS>>,
    /// The edge of type 1 that shifts no new bit is still to come.
    owes_edge: DFF<Bit>,
    phase: DFF<Bits<4>>,
    stretch: DFF<Bits<5>>,
    a: Signal<Local, Bit>,
    b: Signal<Local, Bit>,
    c: Signal<Local, Bit>,
}

impl Logic for RowAddress {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, kind, wanted, pulsing, left, owes_edge);
        dff_setup!(self, clock, phase, stretch);
        if self.start.val() {
            self.wanted.d.next = self.row.val();
            self.pulsing.d.next = true;
            self.phase.d.next = 0.into();
            self.stretch.d.next = 0.into();
            self.owes_edge.d.next = false;
            self.left.d.next = bit_cast::<ROW_BITS, ROWS_BITS>(self.rows.val()) - 1;
            match self.addressing.val().index() {
                0 => {
                    self.kind.d.next = Kind::Binary;
                    self.pulsing.d.next = false;
                }
                1 => self.kind.d.next = Kind::Abc,
                2 => {
                    self.kind.d.next = Kind::Sm5266;
                    self.left.d.next = 7.into();
                }
                3 => {
                    self.kind.d.next = Kind::Sm5368;
                    self.left.d.next = 0.into();
                    if self.slow.val() {
                        self.stretch.d.next = self.slow_cycles.val();
                    }
                }
                4 => {
                    self.kind.d.next = Kind::TwoWire;
                    self.owes_edge.d.next = true;
                }
                _ => {
                    self.kind.d.next = Kind::Direct;
                    self.pulsing.d.next = false;
                }
            }
        } else if self.phase.q.val() == 8 && self.stretch.q.val().any() {
            self.stretch.d.next = self.stretch.q.val() - 1;
        } else if self.pulsing.q.val() {
            self.phase.d.next = self.phase.q.val() + 1;
            if self.phase.q.val() == 15 && self.left.q.val().any() {
                self.left.d.next = self.left.q.val() - 1;
            } else if self.phase.q.val() == 15 {
                self.pulsing.d.next = self.owes_edge.q.val();
                self.owes_edge.d.next = false;
            }
        }

        self.a.next = self.phase.q.val() >= 7 && self.phase.q.val() != 15;
        self.b.next = false;
        self.c.next = false;
        self.lines.next = 0.into();
        match self.kind.q.val() {
            Kind::Abc => self.c.next = self.left.q.val() == self.wanted.q.val(),
            Kind::Sm5266 => {
                self.b.next = self.left.q.val() == (self.wanted.q.val() & 7);
                self.c.next = true;
                self.lines.next = self.wanted.q.val().get_bits::<5>(0) & 24;
            }
            Kind::Sm5368 => {
                self.b.next = true;
                self.c.next = self.wanted.q.val() == 0;
            }
            Kind::TwoWire => {
                // A rests high after its last edge.
                self.a.next = self.a.val() || (self.phase.q.val() == 15 && !self.owes_edge.q.val());
                self.b.next = self.left.q.val() != self.wanted.q.val();
                self.lines.next = 1.into();
                self.lines.next = self.lines.val().replace_bit(1, self.b.val());
            }
            Kind::Direct => {
                self.lines.next = 1.into();
                self.lines.next = (self.lines.val() << self.wanted.q.val().get_bits::<2>(0)) ^ 15;
            }
            _ => self.lines.next = self.wanted.q.val().get_bits::<5>(0),
        }
        if self.pulsing.q.val() {
            self.lines.next = self.lines.val().replace_bit(0, self.a.val());
            self.lines.next = self.lines.val().replace_bit(1, self.b.val());
            self.lines.next = self.lines.val().replace_bit(2, self.c.val());
        }
        self.busy.next = self.pulsing.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// B + 2 C at each pulse of A, and the lines at rest.
    fn select(addressing: u8, rows: u8, row: u8) -> (Vec<u8>, u8) {
        let mut block = RowAddress::default();
        block.addressing.next = addressing.to_bits();
        (block.rows.next, block.row.next) = (rows.to_bits(), row.to_bits());
        let mut waveform = Vec::new();
        for cycle in 0..1100 {
            block.start.next = cycle == 0;
            cycle!(block);
            if block.busy.val() {
                waveform.push(block.lines.val().to_u8() & 7);
            }
        }
        let pulse = |slot: &[u8]| {
            let clock: Vec<u8> = slot.iter().map(|lines| lines & 1).collect();
            assert_eq!(clock[..15], [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1]);
            assert!(clock[15] == 0 || addressing == 4);
            assert!(slot.iter().all(|lines| lines >> 1 == slot[0] >> 1));
            slot[0] >> 1
        };
        let pulses = waveform.chunks(16).map(pulse).collect();
        (pulses, block.lines.val().to_u8())
    }

    #[test]
    fn type_0_is_the_row_in_binary() {
        assert_eq!(select(0, 32, 21), (vec![], 21));
    }

    #[test]
    fn type_1_shifts_one_low_bit_to_the_row_and_gives_one_more_edge() {
        assert_eq!(select(4, 4, 1), (vec![1, 1, 0, 1, 1], 0b11));
        assert_eq!(select(4, 4, 0), (vec![1, 1, 1, 0, 0], 0b01));
    }

    #[test]
    fn type_2_pulls_the_rows_own_line_low() {
        assert_eq!(select(5, 4, 2), (vec![], 0b1011));
    }

    #[test]
    fn type_3_shifts_one_high_bit_to_the_row() {
        assert_eq!(select(1, 4, 1), (vec![0, 0, 2, 0], 0));
        assert_eq!(select(1, 64, 63).0, [&[2][..], &[0; 63]].concat());
    }

    #[test]
    fn type_4_shifts_one_high_bit_within_a_group_of_8() {
        assert_eq!(select(2, 32, 18), (vec![2, 2, 2, 2, 2, 3, 2, 2], 16));
    }

    #[test]
    fn type_5_steps_once_a_row_and_feeds_a_bit_in_at_row_0() {
        assert_eq!(select(3, 32, 0), (vec![3], 0));
        assert_eq!(select(3, 32, 9), (vec![1], 0));
    }
}
