//! One block RAM with both of its ports in use.

use rust_hdl::prelude::*;

const WORDS: usize = 512;

/// Words that start at zero, and come a cycle after their address. A word that is being written
/// reads as anything.
#[derive(LogicBlock, Default)]
pub struct TwoPortRam {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<9>>,
    pub write_enable: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<16>>,
    pub data: Signal<Out, Bits<16>>,
    pub second_address: Signal<In, Bits<9>>,
    pub second_data: Signal<Out, Bits<16>>,
    _words: Vec<Bits<16>>,
}

impl Logic for TwoPortRam {
    fn update(&mut self) {
        self._words.resize(WORDS, Bits::default());
        if self.clock.pos_edge() {
            self.data.next = self._words[self.address.val().index()];
            self.second_data.next = self._words[self.second_address.val().index()];
            if self.write_enable.val() {
                self._words[self.address.val().index()] = self.write_data.val();
            }
        }
    }

    fn connect(&mut self) {
        self.data.connect();
        self.second_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let last = WORDS - 1;
        Verilog::Custom(format!(
            "(* ram_style = \"block\", no_rw_check *) reg [15:0] mem [0:{last}];
integer i;
initial for (i = 0; i <= {last}; i = i + 1) mem[i] = 0;
always @(posedge clock) if (write_enable) mem[address] <= write_data;
always @(posedge clock) data <= mem[address];
always @(posedge clock) second_data <= mem[second_address];"
        ))
    }
}
