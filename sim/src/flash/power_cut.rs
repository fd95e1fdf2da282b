//! What a loss of power leaves in the chip.

use super::{Bits, Cells, Flash, Operation, PROTECT_ALL, Write};

impl Flash {
    /// The chip as the next power-up finds it, if the supply fails when the operation under way
    /// has done `progress` (0 to 1) of its work.
    pub fn after_power_cut(&self, progress: f64) -> Self {
        self.survivor(progress >= 0.5, |cells, write| {
            cells.apply_part(write, progress)
        })
    }

    /// The same, if it has changed a share of its bits, which `seed` picks from all over.
    pub fn after_power_cut_with(&self, bits: Bits, seed: u64) -> Self {
        let has_new_protection = !matches!(bits, Bits::None | Bits::Few);
        self.survivor(has_new_protection, |cells, write| {
            cells.apply_bits(write, bits, seed)
        })
    }

    /// Notes each write from now on, for [`Flash::history`].
    pub fn keep_history(&mut self) {
        self.history = Some((Vec::new(), Box::new(self.after_power_cut(1.0))));
    }

    /// The chip as it was just after the start of each erase, program and status write.
    pub fn history(&self) -> impl Iterator<Item = Flash> {
        let (operations, first) = self.history.as_ref().expect("a history is kept");
        operations
            .iter()
            .scan(Flash::clone(first), |chip, operation| {
                *chip = chip.after_power_cut(1.0);
                chip.running = Some(operation.clone());
                Some(chip.clone())
            })
    }

    fn survivor(&self, has_new_protection: bool, apply: impl FnOnce(&mut Cells, &Write)) -> Self {
        let mut survivor = Self::new(self.chip.clone());
        survivor.cells = self.cells.clone();
        survivor.fault = self.fault;
        survivor.status = self.status & PROTECT_ALL;
        match self.running.as_ref().map(|running| &running.operation) {
            Some(Operation::Write(write)) => apply(&mut survivor.cells, write),
            Some(Operation::Protect(bits)) if has_new_protection => survivor.status = *bits,
            _ => {}
        }
        survivor
    }
}
