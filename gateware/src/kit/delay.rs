//! A chain of registers.

use rust_hdl::prelude::*;

/// `q` is what `d` was `CYCLES` cycles ago.
#[derive(LogicBlock)]
pub struct Delay<T: Synth, const CYCLES: usize> {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    stages: [DFF<T>; CYCLES],
    passing: Signal<Local, T>,
}

impl<T: Synth, const CYCLES: usize> Default for Delay<T, CYCLES> {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            d: Default::default(),
            q: Default::default(),
            stages: std::array::from_fn(|_| DFF::default()),
            passing: Default::default(),
        }
    }
}

impl<T: Synth, const CYCLES: usize> Logic for Delay<T, CYCLES> {
    #[hdl_gen]
    fn update(&mut self) {
        self.passing.next = self.d.val();
        for i in 0..CYCLES {
            self.stages[i].clock.next = self.clock.val();
            self.stages[i].d.next = self.passing.val();
            self.passing.next = self.stages[i].q.val();
        }
        self.q.next = self.passing.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    #[test]
    fn a_value_comes_out_after_its_cycles() {
        let mut delay = Delay::<Bits<4>, 3>::default();
        let seen = [1, 2, 3, 4].map(|value| {
            delay.d.next = value.into();
            cycle!(delay);
            delay.q.val().to_u8()
        });
        assert_eq!(seen, [0, 0, 1, 2]);
    }
}
