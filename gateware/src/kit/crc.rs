//! Ethernet's CRC-32.

use rust_hdl::prelude::*;

const POLYNOMIAL: u32 = 0xEDB8_8320;

/// Takes `N` bits a cycle, the least significant first.
#[derive(LogicBlock)]
pub struct Crc32<const N: usize> {
    pub clock: Signal<In, Clock>,
    /// Start afresh. It wins over `valid`.
    pub clear: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<N>>,
    /// The CRC of the data of earlier cycles. Its low byte goes first on the wire.
    pub sum: Signal<Out, Bits<32>>,
    /// What each bit of data adds to the remainder.
    taps: [Constant<Bits<32>>; N],
    /// Held inverted, so that it starts right at zero.
    held: DFF<Bits<32>>,
    remainder: Signal<Local, Bits<32>>,
    mixed: Signal<Local, Bits<N>>,
    step: Constant<Bits<6>>,
}

impl<const N: usize> Crc32<N> {
    /// The sum of any data that ends with its own CRC.
    pub const RESIDUE: u32 = 0x2144_DF1C;
    /// The same, after one more byte of zeros.
    pub const PADDED_RESIDUE: u32 = !advance(!Self::RESIDUE, 8);
}

/// The remainder after so many bits of zeros.
const fn advance(remainder: u32, bits: usize) -> u32 {
    match bits {
        0 => remainder,
        _ => advance((remainder >> 1) ^ (POLYNOMIAL * (remainder & 1)), bits - 1),
    }
}

impl<const N: usize> Default for Crc32<N> {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            valid: Default::default(),
            data: Default::default(),
            sum: Default::default(),
            taps: std::array::from_fn(|bit| Constant::new(advance(1 << bit, N).to_bits())),
            held: Default::default(),
            remainder: Default::default(),
            mixed: Default::default(),
            step: Constant::new(N.to_bits()),
        }
    }
}

impl<const N: usize> Logic for Crc32<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.remainder.next = !self.held.q.val();
        self.mixed.next = self.remainder.val().get_bits::<N>(0) ^ self.data.val();
        self.remainder.next = self.remainder.val() >> self.step.val();
        for i in 0..N {
            if self.mixed.val().get_bit(i) {
                self.remainder.next = self.remainder.val() ^ self.taps[i].val();
            }
        }
        if self.clear.val() {
            self.held.d.next = 0.into();
        } else if self.valid.val() {
            self.held.d.next = !self.remainder.val();
        }
        self.sum.next = self.held.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    fn sum<const N: usize>(data: impl IntoIterator<Item = u64>) -> u32 {
        let mut crc = Crc32::<N>::default();
        crc.valid.next = true;
        for beat in data {
            crc.data.next = beat.into();
            cycle!(crc);
        }
        crc.sum.val().to_u32()
    }

    #[test]
    fn the_check_string_has_its_known_sum() {
        assert_eq!(sum::<8>(b"123456789".map(u64::from)), 0xCBF4_3926);
    }

    #[test]
    fn data_that_ends_with_its_sum_leaves_a_residue() {
        let bytes = b"123456789\x26\x39\xF4\xCB".map(u64::from);
        assert_eq!(sum::<8>(bytes), Crc32::<8>::RESIDUE);
        let words = [0x3231, 0x3433, 0x3635, 0x3837, 0x2639, 0xF439, 0x00CB];
        assert_eq!(sum::<16>(words), Crc32::<16>::PADDED_RESIDUE);
    }
}
