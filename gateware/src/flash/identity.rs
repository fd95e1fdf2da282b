//! Makes the card's MAC address from the flash's unique id.

use glow75_protocol::FALLBACK_MAC;
use rust_hdl::prelude::*;

use crate::kit::{Crc32, constant};

/// Unicast, and not from any maker's range.
const LOCAL_PREFIX: u64 = 0x02 << 40;
const FALLBACK: u64 = {
    let [a, b, c, d, e, f] = FALLBACK_MAC;
    u64::from_be_bytes([0, 0, a, b, c, d, e, f])
};

/// The address is 02, the sum of the id's bytes, and their CRC-32. Two ids that differ only within
/// four neighbouring bytes, as those of one wafer do, never share a CRC.
#[derive(LogicBlock, Default)]
pub struct Identity {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub octet: Signal<In, Bits<8>>,
    /// The fallback address, unless the id has both ones and zeros.
    pub mac: Signal<Out, Bits<48>>,
    prefix: constant!(48, LOCAL_PREFIX),
    fallback: constant!(48, FALLBACK),
    crc: Crc32<8>,
    sum: DFF<Bits<8>>,
    has_one: DFF<Bit>,
    has_zero: DFF<Bit>,
    address: DFF<Bits<48>>,
}

impl Logic for Identity {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum, has_one, has_zero, address);
        clock!(self, clock, crc);
        self.crc.clear.next = false;
        self.crc.valid.next = self.valid.val();
        self.crc.data.next = self.octet.val();
        if self.valid.val() {
            self.sum.d.next = self.sum.q.val() + self.octet.val();
            self.has_one.d.next = self.has_one.q.val() || self.octet.val() != 0;
            self.has_zero.d.next = self.has_zero.q.val() || self.octet.val() != 0xFF;
        }
        if self.has_one.q.val() && self.has_zero.q.val() {
            self.address.d.next = self.prefix.val()
                | (bit_cast::<48, 8>(self.sum.q.val()) << 32)
                | bit_cast::<48, 32>(self.crc.sum.val());
        } else {
            self.address.d.next = self.fallback.val();
        }
        self.mac.next = self.address.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    fn mac(id: &[u8]) -> u64 {
        let mut identity = Identity::default();
        for byte in id {
            (identity.valid.next, identity.octet.next) = (true, byte.to_bits());
            cycle!(identity);
        }
        identity.valid.next = false;
        cycle!(identity);
        identity.mac.val().to_u64()
    }

    #[test]
    fn the_address_is_the_ids_sum_and_crc() {
        assert_eq!(mac(b"123456789"), 0x02DD_CBF4_3926);
    }

    #[test]
    fn no_id_and_a_stuck_line_give_the_fallback() {
        for id in [&[][..], &[0; 8], &[0xFF; 16]] {
            assert_eq!(mac(id), 0x0267_6C6F_7775, "{id:?}");
        }
    }
}
