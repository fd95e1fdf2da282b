//! Block RAM with one clock.

use rust_hdl::prelude::*;

/// 2^`N` words. Latency: 1 cycle. A word that is read as it is written comes out undefined.
#[derive(LogicBlock, Default)]
pub struct BlockRam<T: Synth, const N: usize> {
    pub clock: Signal<In, Clock>,
    pub write_enable: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<N>>,
    pub write_data: Signal<In, T>,
    pub read_address: Signal<In, Bits<N>>,
    pub read_data: Signal<Out, T>,
    _words: Vec<T>,
    _contents: Vec<T>,
}

impl<T: Synth, const N: usize> BlockRam<T, N> {
    /// One that powers up with these words, and has no others.
    pub fn holding(contents: Vec<T>) -> Self {
        Self {
            _words: contents.clone(),
            _contents: contents,
            ..Self::default()
        }
    }
}

impl<T: Synth, const N: usize> Logic for BlockRam<T, N> {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        self._words.resize(1 << N, T::default());
        self.read_data.next = self._words[self.read_address.val().index()];
        if self.write_enable.val() {
            self._words[self.write_address.val().index()] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let top_bit = T::BITS - 1;
        let last = self._contents.len().checked_sub(1).unwrap_or((1 << N) - 1);
        let assign =
            |(index, word): (usize, &T)| format!("initial mem[{index}] = {};\n", word.verilog());
        let contents: String = self._contents.iter().enumerate().map(assign).collect();
        Verilog::Custom(format!(
            "(* ram_style = \"block\" *) reg [{top_bit}:0] mem [0:{last}];
{contents}always @(posedge clock) begin
    read_data <= mem[read_address];
    if (write_enable) mem[write_address] <= write_data;
end"
        ))
    }
}

/// As [`BlockRam`], for 512 words that are written a byte at a time. Byte 0 is the lowest.
#[derive(LogicBlock, Default)]
pub struct ByteRam {
    pub clock: Signal<In, Clock>,
    pub write_enable: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<11>>,
    pub write_data: Signal<In, Bits<8>>,
    pub read_address: Signal<In, Bits<9>>,
    pub read_data: Signal<Out, Bits<32>>,
    _words: Vec<[u8; 4]>,
}

impl Logic for ByteRam {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        self._words.resize(512, [0; 4]);
        let word = self._words[self.read_address.val().index()];
        self.read_data.next = u32::from_le_bytes(word).to_bits();
        if self.write_enable.val() {
            let byte = self.write_address.val().index();
            self._words[byte / 4][byte % 4] = self.write_data.val().to_u8();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let write = |byte| {
            format!(
                "    if (write_enable && write_address[1:0] == {byte})
        mem[write_address[10:2]][{} +: 8] <= write_data;\n",
                8 * byte
            )
        };
        let writes: String = (0..4).map(write).collect();
        Verilog::Custom(format!(
            "(* ram_style = \"block\" *) reg [31:0] mem [0:511];
always @(posedge clock) begin
    read_data <= mem[read_address];
{writes}end"
        ))
    }
}
