//! From a sender's colour order to red, green and blue.

use glow75_protocol::settings::table::ORDERS;
use rust_hdl::prelude::*;

use crate::kit::LutRom;

/// Picks one colour from a pixel's three channels.
#[derive(LogicBlock)]
pub(super) struct Pick<const COLOUR: char> {
    /// An index into [`ORDERS`].
    pub order: Signal<In, Bits<3>>,
    /// The first channel is in the top bits of each.
    pub values: Signal<In, Bits<24>>,
    pub present: Signal<In, Bits<3>>,
    pub value: Signal<Out, Bits<8>>,
    pub is_present: Signal<Out, Bit>,
    channels: LutRom<Bits<2>, 3>,
}

impl<const COLOUR: char> Default for Pick<COLOUR> {
    fn default() -> Self {
        let channel = |order: &str| {
            order
                .find(COLOUR)
                .expect("every order has every colour")
                .to_bits()
        };
        Self {
            order: Default::default(),
            values: Default::default(),
            present: Default::default(),
            value: Default::default(),
            is_present: Default::default(),
            channels: ORDERS.into_iter().map(channel).collect(),
        }
    }
}

impl<const COLOUR: char> Logic for Pick<COLOUR> {
    #[hdl_gen]
    fn update(&mut self) {
        self.channels.address.next = self.order.val();
        if self.channels.data.val() == 0 {
            self.value.next = self.values.val().get_bits::<8>(16);
            self.is_present.next = self.present.val().get_bit(2);
        } else if self.channels.data.val() == 1 {
            self.value.next = self.values.val().get_bits::<8>(8);
            self.is_present.next = self.present.val().get_bit(1);
        } else {
            self.value.next = self.values.val().get_bits::<8>(0);
            self.is_present.next = self.present.val().get_bit(0);
        }
    }
}
