//! Counts the ones on the data lines, each by the weight of its line, which is the LEDs' mean current.
//!
//! Latency: at most 15 cycles from a cycle's last latch to `summed`.

use rust_hdl::prelude::*;

use super::meter::{LED_BITS, LIGHT_BITS};

/// What a modulator's data lines carry. Lines are at least 16 cycles apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Traffic {
    /// For a cycle: they have a new column.
    pub column: Bit,
    /// No line is under way, so the columns so far were of one that is over or given up.
    pub idle: Bit,
    /// For a cycle, with `idle`: that line was latched, and the rest describes it.
    pub latched: Bit,
    pub lit: Bit,
    /// It is lit for 2 to this power of the shortest pulse.
    pub weight_bit: Bits<4>,
    pub ends_cycle: Bit,
}

#[derive(LogicBlock, Default)]
pub struct LightCounter {
    pub clock: Signal<In, Clock>,
    pub dropped_bits: Signal<In, Bits<4>>,
    /// Forget the cycle so far.
    pub restart: Signal<In, Bit>,
    pub traffic: Signal<In, Traffic>,
    pub data: Vec<Signal<In, Bits<6>>>,
    /// From a modulator that sends whole levels: one LED's or 0, and a cycle that follows the last.
    pub level: Signal<In, Bits<12>>,
    pub levels_end: Signal<In, Bit>,
    /// For a cycle: `light` is that of a whole cycle of the scan.
    pub summed: Signal<Out, Bit>,
    pub light: Signal<Out, Bits<LIGHT_BITS>>,
    port_ones: Vec<DFF<Bits<3>>>,
    column_ones: DFF<Bits<6>>,
    port_traffic: DFF<Traffic>,
    column_traffic: DFF<Traffic>,
    line_ones: DFF<Bits<LED_BITS>>,
    /// A latched line's ones, which are doubled once for each of `doublings` and then added.
    line_light: DFF<Bits<LIGHT_BITS>>,
    doublings: DFF<Bits<4>>,
    adding: DFF<Bit>,
    last_line: DFF<Bit>,
    cycle_light: DFF<Bits<LIGHT_BITS>>,
    whole: DFF<Bit>,
    addend: Signal<Local, Bits<LIGHT_BITS>>,
    ones: Signal<Local, Bits<3>>,
    all_ones: Signal<Local, Bits<6>>,
    _ports: usize,
}

impl LightCounter {
    pub fn new(ports: usize) -> Self {
        Self {
            data: (0..ports).map(|_| Default::default()).collect(),
            port_ones: (0..ports).map(|_| Default::default()).collect(),
            _ports: ports,
            ..Self::default()
        }
    }
}

impl Logic for LightCounter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            column_ones,
            port_traffic,
            column_traffic,
            whole
        );
        dff_setup!(self, clock, line_ones, line_light, doublings, adding);
        dff_setup!(self, clock, last_line, cycle_light);

        self.all_ones.next = 0.into();
        for i in 0..self._ports {
            self.ones.next = 0.into();
            for line in 0..6 {
                self.ones.next = self.ones.val() + self.data[i].val().get_bit(line);
            }
            self.port_ones[i].clock.next = self.clock.val();
            self.port_ones[i].d.next = self.ones.val();
            self.ones.next = self.port_ones[i].q.val();
            self.all_ones.next = self.all_ones.val() + bit_cast::<6, 3>(self.ones.val());
        }
        self.column_ones.d.next = self.all_ones.val();
        self.port_traffic.d.next = self.traffic.val();
        self.column_traffic.d.next = self.port_traffic.q.val();

        if self.column_traffic.q.val().idle {
            self.line_ones.d.next = 0.into();
        } else if self.column_traffic.q.val().column {
            self.line_ones.d.next =
                self.line_ones.q.val() + bit_cast::<LED_BITS, 6>(self.column_ones.q.val());
        }

        self.whole.d.next = self.levels_end.val();
        self.addend.next = bit_cast::<LIGHT_BITS, 12>(self.level.val());
        if self.column_traffic.q.val().latched {
            self.line_light.d.next = bit_cast::<LIGHT_BITS, LED_BITS>(self.line_ones.q.val());
            if !self.column_traffic.q.val().lit {
                self.line_light.d.next = 0.into();
            }
            self.doublings.d.next =
                self.column_traffic.q.val().weight_bit + self.dropped_bits.val();
            self.last_line.d.next = self.column_traffic.q.val().ends_cycle;
            self.adding.d.next = true;
        } else if self.doublings.q.val().any() {
            self.doublings.d.next = self.doublings.q.val() - 1;
            self.line_light.d.next = self.line_light.q.val() << 1;
        } else if self.adding.q.val() {
            self.adding.d.next = false;
            self.addend.next = self.line_light.q.val();
            self.whole.d.next = self.last_line.q.val();
        }
        self.cycle_light.d.next = self.cycle_light.q.val() + self.addend.val();
        if self.whole.q.val() || self.restart.val() {
            self.cycle_light.d.next = 0.into();
        }
        self.summed.next = self.whole.q.val();
        self.light.next = self.cycle_light.q.val();
    }
}
