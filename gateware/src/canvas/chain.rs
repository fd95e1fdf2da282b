//! The size of the chain of panels that every port drives.

use glow75_protocol::settings::table::{PANEL_CHAIN, PANEL_HEIGHT, PANEL_WIDTH};
use rust_hdl::prelude::*;

use crate::kit::setting;
use crate::signals::SettingsWrite;

/// The settings' rules keep it within 512 columns and 128 rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Chain {
    pub width: Bits<10>,
    pub last_column: Bits<9>,
    pub last_row: Bits<7>,
}

#[derive(LogicBlock, Default)]
pub(super) struct ChainSize {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<Out, Chain>,
    panel_width: setting!(PANEL_WIDTH),
    panel_height: setting!(PANEL_HEIGHT),
    panels: setting!(PANEL_CHAIN),
    size: DFF<Chain>,
    product: Signal<Local, Bits<32>>,
}

impl Logic for ChainSize {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, panel_width, panel_height, panels, size);
        self.panel_width.bus.next = self.settings.val();
        self.panel_height.bus.next = self.settings.val();
        self.panels.bus.next = self.settings.val();
        self.product.next = bit_cast::<16, 9>(self.panel_width.value.val())
            * bit_cast::<16, 6>(self.panels.value.val());
        self.size.d.next.width = self.product.val().get_bits::<10>(0);
        self.size.d.next.last_column = bit_cast::<9, 10>(self.size.q.val().width) - 1;
        self.size.d.next.last_row = self.panel_height.value.val().get_bits::<7>(0) - 1;
        self.chain.next = self.size.q.val();
    }
}
