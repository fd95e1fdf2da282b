//! The FPGA from its pins. The ports' names are those of the constraints.

use glow75_protocol::Board;
use rust_hdl::prelude::*;

use crate::board::{FlashPads, HubPads, Pll, RgmiiPads, RxDelay, SdramBus, SdramPads};
use crate::signals::{JACKS, RgmiiMac, SpiController};
use crate::{Build, Card};

#[derive(LogicBlock)]
pub struct Top {
    pub clk25: Signal<In, Clock>,
    pub button_n: Signal<In, Bit>,
    pub led_n: Signal<Out, Bit>,
    pub phy_rst_n: Signal<Out, Bit>,
    pub phy_mdc: Signal<Out, Bit>,
    pub phy_mdio: Signal<InOut, Bit>,
    pub rx_clk: Signal<In, Clock>,
    pub rx_ctl: Signal<In, Bit>,
    pub rxd: Signal<In, Bits<4>>,
    pub tx_clk: Signal<Out, Bit>,
    pub tx_ctl: Signal<Out, Bit>,
    pub txd: Signal<Out, Bits<4>>,
    /// The second jack. The first is beside the power terminal.
    pub jack2_rx_clk: Signal<In, Clock>,
    pub jack2_rx_ctl: Signal<In, Bit>,
    pub jack2_rxd: Signal<In, Bits<4>>,
    pub jack2_tx_clk: Signal<Out, Bit>,
    pub jack2_tx_ctl: Signal<Out, Bit>,
    pub jack2_txd: Signal<Out, Bits<4>>,
    pub flash_cs_n: Signal<Out, Bit>,
    pub flash_mosi: Signal<Out, Bit>,
    pub flash_miso: Signal<In, Bit>,
    pub hub_clk: Signal<Out, Bit>,
    pub hub_lat: Signal<Out, Bit>,
    pub hub_oe: Signal<Out, Bit>,
    pub hub_row: Signal<Out, Bits<5>>,
    pub j1: Signal<Out, Bits<6>>,
    pub j2: Signal<Out, Bits<6>>,
    pub j3: Signal<Out, Bits<6>>,
    pub j4: Signal<Out, Bits<6>>,
    pub j5: Signal<Out, Bits<6>>,
    pub j6: Signal<Out, Bits<6>>,
    pub j7: Signal<Out, Bits<6>>,
    pub j8: Signal<Out, Bits<6>>,
    /// Only where the profile uses it.
    pub sdram: Vec<SdramBus>,
    /// Only revision 8 has it, and half of its chip is enough.
    pub sdram_ba1: Vec<Signal<Out, Bit>>,
    pll: Pll,
    card: Card,
    rgmii: [RgmiiPads; JACKS],
    mdio: TristateBuffer<Bit>,
    hub: HubPads,
    flash: FlashPads,
    sdram_pads: Vec<SdramPads>,
    clock: Signal<Local, Clock>,
    _ports: usize,
    _sdrams: usize,
    _upper_banks: usize,
}

impl Top {
    pub fn new(build: &Build) -> Self {
        Self::with_rx_delay(build, RxDelay::default())
    }

    pub fn with_rx_delay(build: &Build, rx_delay: RxDelay) -> Self {
        let sdrams = usize::from(build.profile.uses_sdram());
        let upper_banks = sdrams * usize::from(build.board == Board::V8);
        Self {
            clk25: Default::default(),
            button_n: Default::default(),
            led_n: Default::default(),
            phy_rst_n: Default::default(),
            phy_mdc: Default::default(),
            phy_mdio: Default::default(),
            rx_clk: Default::default(),
            rx_ctl: Default::default(),
            rxd: Default::default(),
            tx_clk: Default::default(),
            tx_ctl: Default::default(),
            txd: Default::default(),
            jack2_rx_clk: Default::default(),
            jack2_rx_ctl: Default::default(),
            jack2_rxd: Default::default(),
            jack2_tx_clk: Default::default(),
            jack2_tx_ctl: Default::default(),
            jack2_txd: Default::default(),
            flash_cs_n: Default::default(),
            flash_mosi: Default::default(),
            flash_miso: Default::default(),
            hub_clk: Default::default(),
            hub_lat: Default::default(),
            hub_oe: Default::default(),
            hub_row: Default::default(),
            j1: Default::default(),
            j2: Default::default(),
            j3: Default::default(),
            j4: Default::default(),
            j5: Default::default(),
            j6: Default::default(),
            j7: Default::default(),
            j8: Default::default(),
            sdram: (0..sdrams).map(|_| Default::default()).collect(),
            sdram_ba1: (0..upper_banks).map(|_| Default::default()).collect(),
            pll: Pll::with_sdram_clock(build.profile.uses_sdram()),
            card: Card::new(build),
            rgmii: std::array::from_fn(|_| RgmiiPads::new(rx_delay)),
            mdio: Default::default(),
            hub: HubPads::new(build.board, build.profile),
            flash: Default::default(),
            sdram_pads: (0..sdrams).map(|_| Default::default()).collect(),
            clock: Default::default(),
            _ports: build.profile.connectors().len(),
            _sdrams: sdrams,
            _upper_banks: upper_banks,
        }
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.reference.next = self.clk25.val();
        self.clock.next = self.pll.clock.val();
        clock!(self, clock, card, hub, flash);
        self.card.locked.next = self.pll.locked.val();
        self.card.button_n.next = self.button_n.val();
        self.led_n.next = self.card.led_n.val();
        // On some revisions clk25 comes out of a PHY, and a reset would stop it for good.
        self.phy_rst_n.next = true;
        self.phy_mdc.next = self.card.mdio_pins.val().mdc;
        self.mdio.write_enable.next = self.card.mdio_pins.val().drive;
        self.mdio.write_data.next = self.card.mdio_pins.val().level;
        self.card.mdio.next = self.mdio.read_data.val();
        Signal::<InOut, Bit>::link(&mut self.phy_mdio, &mut self.mdio.bus);

        self.rgmii[0].rx_clk.next = self.rx_clk.val();
        self.rgmii[0].rx_ctl.next = self.rx_ctl.val();
        self.rgmii[0].rxd.next = self.rxd.val();
        self.card.rx_clks[0].next = self.rx_clk.val();
        RgmiiMac::join(&mut self.card.rgmii[0], &mut self.rgmii[0].mac);
        self.tx_clk.next = self.rgmii[0].tx_clk.val();
        self.tx_ctl.next = self.rgmii[0].tx_ctl.val();
        self.txd.next = self.rgmii[0].txd.val();

        self.rgmii[1].rx_clk.next = self.jack2_rx_clk.val();
        self.rgmii[1].rx_ctl.next = self.jack2_rx_ctl.val();
        self.rgmii[1].rxd.next = self.jack2_rxd.val();
        self.card.rx_clks[1].next = self.jack2_rx_clk.val();
        RgmiiMac::join(&mut self.card.rgmii[1], &mut self.rgmii[1].mac);
        self.jack2_tx_clk.next = self.rgmii[1].tx_clk.val();
        self.jack2_tx_ctl.next = self.rgmii[1].tx_ctl.val();
        self.jack2_txd.next = self.rgmii[1].txd.val();

        SpiController::join(&mut self.card.spi, &mut self.flash.spi);
        self.flash_cs_n.next = self.flash.flash_cs_n.val();
        self.flash_mosi.next = self.flash.flash_mosi.val();
        self.flash.flash_miso.next = self.flash_miso.val();

        self.card.sdram_data.next = 0.into();
        for i in 0..self._sdrams {
            self.sdram_pads[i].clock.next = self.clock.val();
            self.sdram_pads[i].chip_clock.next = self.pll.sdram_clock.val();
            self.sdram_pads[i].pins.next = self.card.sdram_pins.val();
            self.card.sdram_data.next = self.sdram_pads[i].read_data.val();
            SdramBus::link(&mut self.sdram[i], &mut self.sdram_pads[i].bus);
        }
        for i in 0..self._upper_banks {
            self.sdram_ba1[i].next = false;
        }

        self.hub.locked.next = self.pll.locked.val();
        self.hub.pins.next = self.card.pins.val();
        for i in 0..self._ports {
            self.hub.data[i].next = self.card.data[i].val();
        }
        self.hub_clk.next = self.hub.hub_clk.val();
        self.hub_lat.next = self.hub.hub_lat.val();
        self.hub_oe.next = self.hub.hub_oe.val();
        self.hub_row.next = self.hub.hub_row.val();
        self.j1.next = self.hub.connectors[0].val();
        self.j2.next = self.hub.connectors[1].val();
        self.j3.next = self.hub.connectors[2].val();
        self.j4.next = self.hub.connectors[3].val();
        self.j5.next = self.hub.connectors[4].val();
        self.j6.next = self.hub.connectors[5].val();
        self.j7.next = self.hub.connectors[6].val();
        self.j8.next = self.hub.connectors[7].val();
    }
}
