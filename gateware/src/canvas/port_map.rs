//! Where a pixel of the canvas lies on one port's panels.

use glow75_protocol::settings::table::Port;
use rust_hdl::prelude::*;

use super::chain::Chain;
use crate::decode::Pixel;
use crate::kit::{Const, SettingRegister};
use crate::signals::SettingsWrite;

/// A pixel's column and row on the chain of panels.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct OnChain {
    valid: Bit,
    column: Bits<12>,
    row: Bits<12>,
}

#[derive(LogicBlock, Default)]
pub(super) struct PortMap {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub pixel: Signal<In, Pixel>,
    /// Three cycles later: the port has that pixel, at this place in its chain's raster.
    pub covered: Signal<Out, Bit>,
    pub place: Signal<Out, Bits<12>>,
    mask_bit: Const<8>,
    left: SettingRegister<11>,
    top: SettingRegister<11>,
    quarter_turns: SettingRegister<2>,
    mirror: SettingRegister<1>,
    turned: DFF<OnChain>,
    flipped: DFF<OnChain>,
    hit: DFF<Bit>,
    index: DFF<Bits<12>>,
    product: Signal<Local, Bits<32>>,
    across: Signal<Local, Bits<12>>,
    down: Signal<Local, Bits<12>>,
    sideways: Signal<Local, Bit>,
    /// The distance from the far edge, which is negative beyond it.
    from_right: Signal<Local, Bits<13>>,
    from_bottom: Signal<Local, Bits<13>>,
}

impl PortMap {
    pub fn new(index: usize, port: &Port) -> Self {
        Self {
            mask_bit: Const::of(1 << index),
            left: SettingRegister::of(&port.x),
            top: SettingRegister::of(&port.y),
            quarter_turns: SettingRegister::of(&port.rotation),
            mirror: SettingRegister::of(&port.mirror),
            ..Self::default()
        }
    }
}

impl Logic for PortMap {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            left,
            top,
            quarter_turns,
            mirror,
            turned,
            flipped,
            hit,
            index
        );
        self.left.bus.next = self.settings.val();
        self.top.bus.next = self.settings.val();
        self.quarter_turns.bus.next = self.settings.val();
        self.mirror.bus.next = self.settings.val();

        // A pixel before the corner wraps to far beyond the chain.
        self.across.next =
            bit_cast::<12, 11>(self.pixel.val().x) - bit_cast::<12, 11>(self.left.value.val());
        self.down.next =
            bit_cast::<12, 11>(self.pixel.val().y) - bit_cast::<12, 11>(self.top.value.val());
        self.turned.d.next.valid = self.pixel.val().valid;
        if self.pixel.val().by_panel {
            self.across.next = bit_cast::<12, 11>(self.pixel.val().x);
            self.down.next = bit_cast::<12, 11>(self.pixel.val().y);
            self.turned.d.next.valid =
                self.pixel.val().valid && (self.pixel.val().ports & self.mask_bit.val()).any();
        }
        self.sideways.next = self.quarter_turns.value.val().get_bit(0);
        self.turned.d.next.column = self.across.val();
        self.turned.d.next.row = self.down.val();
        if self.sideways.val() {
            self.turned.d.next.column = self.down.val();
            self.turned.d.next.row = self.across.val();
        }

        self.from_right.next = bit_cast::<13, 9>(self.chain.val().last_column)
            - bit_cast::<13, 12>(self.turned.q.val().column);
        self.from_bottom.next = bit_cast::<13, 7>(self.chain.val().last_row)
            - bit_cast::<13, 12>(self.turned.q.val().row);
        self.flipped.d.next = self.turned.q.val();
        self.flipped.d.next.valid = self.turned.q.val().valid
            && !self.from_right.val().get_bit(12)
            && !self.from_bottom.val().get_bit(12);
        if self.quarter_turns.value.val().xor() != (self.mirror.on.val() && !self.sideways.val()) {
            self.flipped.d.next.column = self.from_right.val().get_bits::<12>(0);
        }
        if self.quarter_turns.value.val().get_bit(1)
            != (self.mirror.on.val() && self.sideways.val())
        {
            self.flipped.d.next.row = self.from_bottom.val().get_bits::<12>(0);
        }

        self.product.next = bit_cast::<16, 12>(self.flipped.q.val().row & 0x7F)
            * bit_cast::<16, 10>(self.chain.val().width);
        self.index.d.next =
            self.product.val().get_bits::<12>(0) + (self.flipped.q.val().column & 0x1FF);
        self.hit.d.next = self.flipped.q.val().valid;
        self.covered.next = self.hit.q.val();
        self.place.next = self.index.q.val();
    }
}
