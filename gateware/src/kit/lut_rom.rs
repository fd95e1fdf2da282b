//! A table in LUTs.

use rust_hdl::prelude::*;

/// rust-hdl's [`ROM`], kept out of the block RAMs, which yosys would otherwise spend on it.
#[derive(LogicBlock, Default)]
pub struct LutRom<T: Synth, const N: usize> {
    pub address: Signal<In, Bits<N>>,
    /// Zero past the table's end.
    pub data: Signal<Out, T>,
    _entries: Vec<T>,
}

impl<T: Synth, const N: usize> FromIterator<T> for LutRom<T, N> {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        Self {
            address: Default::default(),
            data: Default::default(),
            _entries: Vec::from_iter(entries),
        }
    }
}

impl<T: Synth, const N: usize> Logic for LutRom<T, N> {
    fn update(&mut self) {
        let entry = self._entries.get(self.address.val().index());
        self.data.next = entry.copied().unwrap_or_default();
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let Verilog::Custom(text) = ROM::<T, N>::from(self._entries.iter().copied()).hdl() else {
            unreachable!("a ROM is custom Verilog");
        };
        Verilog::Custom(text.replace("case (", "(* rom_style = \"logic\" *) case ("))
    }
}
