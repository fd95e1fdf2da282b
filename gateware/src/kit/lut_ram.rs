//! Memory in LUTs.

use rust_hdl::prelude::*;

/// 2^`N` words that start at zero, and are read with no clock.
#[derive(LogicBlock, Default)]
pub struct LutRam<T: Synth, const N: usize> {
    pub clock: Signal<In, Clock>,
    pub write_enable: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<N>>,
    pub write_data: Signal<In, T>,
    pub read_address: Signal<In, Bits<N>>,
    pub read_data: Signal<Out, T>,
    _words: Vec<T>,
}

impl<T: Synth, const N: usize> Logic for LutRam<T, N> {
    fn update(&mut self) {
        self._words.resize(1 << N, T::default());
        if self.clock.pos_edge() && self.write_enable.val() {
            self._words[self.write_address.val().index()] = self.write_data.val();
        }
        self.read_data.next = self._words[self.read_address.val().index()];
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (top_bit, last) = (T::BITS - 1, (1 << N) - 1);
        Verilog::Custom(format!(
            "(* ram_style = \"distributed\" *) reg [{top_bit}:0] mem [0:{last}];
integer i;
initial for (i = 0; i <= {last}; i = i + 1) mem[i] = 0;
always @(posedge clock) if (write_enable) mem[write_address] <= write_data;
always @(*) read_data = mem[read_address];"
        ))
    }
}
