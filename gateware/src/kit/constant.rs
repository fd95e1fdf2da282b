//! Rust constants in logic. rust-hdl would emit a bare `const` as an undeclared wire.

use rust_hdl::prelude::*;

/// A [`Constant`] whose value is in its type, so that its owner can derive `Default`.
pub struct Const<const N: usize, const VALUE: u64 = 0>(Constant<Bits<N>>);

/// The type of a field that holds a constant: `constant!(16, control::PORT)`.
macro_rules! constant {
    ($bits:expr, $value:expr) => { $crate::kit::Const<{ $bits }, { $value as u64 }> };
}
pub(crate) use constant;

impl<const N: usize, const VALUE: u64> Const<N, VALUE> {
    /// With a value that is only known at elaboration, in place of the type's.
    pub fn of(value: u64) -> Self {
        Self(Constant::new(value.into()))
    }

    pub fn val(&self) -> Bits<N> {
        self.0.val()
    }
}

impl<const N: usize, const VALUE: u64> Default for Const<N, VALUE> {
    fn default() -> Self {
        Self::of(VALUE)
    }
}

impl<const N: usize, const VALUE: u64> Logic for Const<N, VALUE> {
    fn update(&mut self) {}
}

impl<const N: usize, const VALUE: u64> Block for Const<N, VALUE> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}
