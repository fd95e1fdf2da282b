//! The 5A-75B around the FPGA: clocks, PHY, flash, SDRAM, button, LED and eight HUB75 connectors.

mod jack;
mod mdio;
mod phy;
mod probe;
mod transmission;

use std::time::Duration;

pub use jack::{JACKS, Jack};
pub use mdio::Mdio;
pub use phy::{IdleClock, Link};
pub use probe::{Span, Timing};
pub use transmission::Transmission;

use crate::flash::{Flash, SpiPort};
use crate::fpga::{Fpga, Gateware, Hub75, Inputs, Pins};
use crate::panel::{Cable, Chain, Panel, PanelModel, Pulse, SelfPwmReport};
use crate::photo::Photo;
use crate::sdram::{Command, Sdram, SdramFault, SdramInputs};

/// The number of HUB75 connectors. Connector 0 is J1.
pub const CONNECTORS: usize = 8;

const PLL_HALF_PERIOD_PS: u64 = 8_000;
const PLL_LOCK_TIME: Duration = Duration::from_micros(2);

/// The state of the FPGA's PLL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pll {
    /// Running, and saying so.
    Locked,
    /// Still running, with LOCK low.
    Unlocked,
    /// Its output stands still, with LOCK low.
    Stopped,
}

/// A powered board. Simulated time passes only in the methods that say so.
pub struct Board {
    gateware: Gateware,
    fpga: Fpga,
    pins: Pins,
    now_ps: u64,
    pll: Pll,
    pll_clock: bool,
    next_pll_edge_ps: u64,
    phys: [jack::Phy; JACKS],
    /// The jack that the methods for a cable mean.
    host_jack: usize,
    management: mdio::Bus,
    spi: SpiPort,
    /// Only where the gateware uses it.
    sdram: Option<Sdram>,
    sdram_written: Duration,
    button_pressed: bool,
    chains: [Option<Chain>; CONNECTORS],
    probe: probe::Probe,
}

impl Board {
    /// A board whose PLL has just locked, with no cable and no panels.
    pub fn power_up(gateware: Gateware, mut flash: Flash) -> Self {
        flash.set_speed_up(gateware.speed_up());
        let mut fpga = Fpga::new(gateware);
        let pins = fpga.evaluate(Inputs {
            flash_miso: true,
            ..Inputs::default()
        });
        assert!(!pins.hub75.lit(), "OE is on at power-up");
        let mut board = Self {
            gateware,
            fpga,
            pins,
            now_ps: 0,
            pll: Pll::Unlocked,
            pll_clock: false,
            next_pll_edge_ps: PLL_HALF_PERIOD_PS,
            phys: std::array::from_fn(|jack| jack::Phy::new(jack, gateware.profile().forwards())),
            host_jack: 0,
            management: mdio::Bus::new(Mdio::Answering([3, 1])),
            spi: SpiPort::new(flash),
            sdram: gateware.profile().uses_sdram().then(Sdram::default),
            sdram_written: Duration::ZERO,
            button_pressed: false,
            chains: Default::default(),
            probe: probe::Probe::default(),
        };
        board.run(PLL_LOCK_TIME);
        board.set_pll(Pll::Locked);
        board
    }

    /// The build in the FPGA.
    pub fn gateware(&self) -> Gateware {
        self.gateware
    }

    /// The simulated time since power-up.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.now_ps / 1000)
    }

    /// Lets `time` pass.
    pub fn run(&mut self, time: Duration) {
        let end_ps = self.now_ps + time.as_nanos() as u64 * 1000;
        while self.next_edge_ps() <= end_ps {
            self.step();
        }
        self.now_ps = end_ps;
    }

    /// Lets `time` pass by the card's own timers.
    pub fn run_timers(&mut self, time: Duration) {
        self.run(time / self.gateware.speed_up());
    }

    /// Runs until every frame sent has crossed the wire.
    pub fn flush(&mut self) {
        while self.is_sending() {
            self.step();
        }
    }

    /// Runs until OE is on, and says whether that came within `patience`.
    pub fn run_until_lit(&mut self, patience: Duration) -> bool {
        let deadline = self.now() + patience;
        while !self.is_lit() && self.now() < deadline {
            self.step();
        }
        self.is_lit()
    }

    /// Runs until `rows` more are latched or `patience` has passed, and says how many were.
    pub fn run_rows(&mut self, rows: u32, patience: Duration) -> u32 {
        self.run_counting(|probe| probe.rows_latched, rows, patience)
    }

    /// The same for rows that have had their first pulse on OE, as self-PWM chips count them.
    pub fn run_pulsed_rows(&mut self, rows: u32, patience: Duration) -> u32 {
        self.run_counting(|probe| probe.rows_pulsed, rows, patience)
    }

    /// Changes the state of the PLL.
    pub fn set_pll(&mut self, pll: Pll) {
        self.pll = pll;
        self.settle();
    }

    /// Holds the button down, or lets it go.
    pub fn set_button(&mut self, pressed: bool) {
        self.button_pressed = pressed;
    }

    /// Whether the board's LED is on.
    pub fn led_is_lit(&self) -> bool {
        self.pins.outputs.led_lit()
    }

    /// The flash chip.
    pub fn flash(&self) -> &Flash {
        &self.spi.flash
    }

    /// Damages the SDRAM's data lines. The card tests them only just after power-up.
    pub fn set_sdram_fault(&mut self, fault: SdramFault) {
        self.sdram.iter_mut().for_each(|sdram| sdram.fault = fault);
    }

    /// When the SDRAM last took a word.
    pub fn sdram_written(&self) -> Duration {
        self.sdram_written
    }

    /// Either jack, whichever the host's cable is in.
    pub fn jack(&mut self, index: usize) -> Jack<'_> {
        Jack { board: self, index }
    }

    /// Has the methods below mean this jack, and not jack 0. It changes no link.
    pub fn set_host_jack(&mut self, index: usize) {
        self.host_jack = index;
    }

    /// The state of the cable.
    pub fn link(&self) -> Link {
        self.phys[self.host_jack].sender.link()
    }

    /// Changes the link at once, even in the middle of a frame. Frames on their way are lost.
    pub fn set_link(&mut self, link: Link) {
        self.jack(self.host_jack).set_link(link);
    }

    /// Has the other jack's PHY report a link or none, with no change of its clock.
    pub fn set_other_jack(&mut self, linked: bool) {
        self.management.set_link(1 - self.host_jack, linked);
    }

    /// Changes what the receive clock does with no cable. A new board's runs at 2.5 MHz.
    pub fn set_idle_clock(&mut self, idle_clock: IdleClock) {
        self.jack(self.host_jack).set_idle_clock(idle_clock);
    }

    /// Changes how the PHYs answer on MDIO. A new board's do, at the addresses 3 and 1.
    pub fn set_mdio(&mut self, mdio: Mdio) {
        self.management.mdio = mdio;
    }

    /// Gives the next phases of the receive clock these lengths, in picoseconds.
    pub fn glitch_receive_clock(&mut self, phases_ps: &[u64]) {
        self.phys[self.host_jack]
            .sender
            .glitch(phases_ps, self.now_ps);
    }

    /// Queues a frame, given without its FCS, straight behind those already queued.
    pub fn send(&mut self, frame: &[u8]) {
        self.transmit(&Transmission::new(frame));
    }

    /// As [`Board::send`], for a frame that may be damaged.
    pub fn transmit(&mut self, transmission: &Transmission) {
        self.jack(self.host_jack).transmit(transmission);
    }

    /// Whether frames are still on their way to the card.
    pub fn is_sending(&self) -> bool {
        self.phys.iter().any(|phy| phy.sender.unsent_bytes() > 0)
    }

    /// The oldest frame from the card that has not been taken, without its FCS.
    ///
    /// # Panics
    /// If a switch would drop that frame.
    pub fn receive(&mut self) -> Option<Vec<u8>> {
        self.jack(self.host_jack).receive()
    }

    /// Forgets the frames from the card that have not been taken, sound or not.
    pub fn discard_frames(&mut self) {
        self.phys[self.host_jack].listener.frames.clear();
    }

    /// Plugs a chain of freshly powered panels into a connector, in place of what was there.
    pub fn plug(&mut self, connector: usize, panel: Panel, chain_length: u32) {
        self.plug_model(connector, panel.into(), chain_length);
    }

    /// As [`Board::plug`], for any panel that can be simulated.
    pub fn plug_model(&mut self, connector: usize, panel: PanelModel, chain_length: u32) {
        self.chains[connector] = Some(Chain::new(panel, chain_length, self.now()));
    }

    /// The light of each connector's chain since the last call.
    pub fn take_photos(&mut self) -> [Option<Photo>; CONNECTORS] {
        let (pins, now) = (self.pins.hub75, self.now());
        std::array::from_fn(|connector| {
            let chain = self.chains[connector].as_mut()?;
            Some(chain.take_photo(Cable::on(connector, pins), now))
        })
    }

    /// Lets `action` run the board, and returns the pulses that a connector's chain gave meanwhile.
    pub fn record(&mut self, connector: usize, action: impl FnOnce(&mut Self)) -> Vec<Pulse> {
        *self.chain(connector).pulses() = Some(Vec::new());
        action(self);
        self.chain(connector).pulses().take().unwrap_or_default()
    }

    /// Registers 1 to 3 of the driver chip at the far end of a connector's chain.
    pub fn driver_registers(&mut self, connector: usize) -> [u16; 3] {
        let registers = self.chain(connector).registers();
        registers.expect("latching drivers on that connector")
    }

    /// What a connector's self-PWM chips hold, and the rules that were broken since the last call.
    pub fn self_pwm_report(&mut self, connector: usize) -> SelfPwmReport {
        let report = self.chain(connector).self_pwm_report();
        report.expect("self-PWM chips on that connector")
    }

    /// Whether OE is on at this moment.
    pub fn is_lit(&self) -> bool {
        self.pins.hub75.lit()
    }

    /// The HUB75 lines at this moment.
    pub fn hub75(&self) -> Hub75 {
        self.pins.hub75
    }

    /// What the HUB75 lines did since the last call.
    pub fn take_timing(&mut self) -> Timing {
        self.probe.take(self.pins.hub75, self.now())
    }

    fn run_counting(
        &mut self,
        count: fn(&probe::Probe) -> u64,
        more: u32,
        patience: Duration,
    ) -> u32 {
        let (before, deadline) = (count(&self.probe), self.now() + patience);
        while count(&self.probe) - before < u64::from(more) && self.now() < deadline {
            self.step();
        }
        (count(&self.probe) - before) as u32
    }

    /// Whether a connector's chips have been told all that they need to light.
    pub(crate) fn is_set_up(&mut self, connector: usize) -> bool {
        self.chain(connector).is_set_up()
    }

    /// Swaps the colours of a connector's LEDs, and leaves its chips as they are.
    pub(crate) fn recolour(&mut self, connector: usize, colours: [usize; 3]) {
        self.chain(connector).recolour(colours);
    }

    fn chain(&mut self, connector: usize) -> &mut Chain {
        self.chains[connector]
            .as_mut()
            .expect("a panel on that connector")
    }

    fn next_edge_ps(&self) -> u64 {
        let [first, second] = self.phys.each_ref().map(|phy| phy.sender.next_edge_ps);
        self.next_pll_edge_ps.min(first).min(second)
    }

    fn step(&mut self) {
        self.now_ps = self.next_edge_ps();
        if self.now_ps == self.next_pll_edge_ps {
            self.pll_clock ^= self.pll != Pll::Stopped;
            self.next_pll_edge_ps += PLL_HALF_PERIOD_PS;
        }
        for phy in &mut self.phys {
            if self.now_ps == phy.sender.next_edge_ps {
                phy.sender.clock_edge();
            }
        }
        self.settle();
    }

    fn clock_sdram(&mut self, inputs: SdramInputs) {
        let now = self.now();
        let sdram = self.sdram.as_mut().expect("a profile that uses the SDRAM");
        if let Err(rule) = sdram.clock_rises(inputs) {
            panic!("at {now:?}, {inputs:?} breaks a rule of the SDRAM: {rule}");
        }
        self.fpga.drive_sdram_data(sdram.output());
        if inputs.command == Command::Write {
            self.sdram_written = now;
        }
    }

    fn settle(&mut self) {
        self.fpga.drive_second_jack(self.phys[1].sender.pins);
        let first = self.phys[0].sender.pins;
        let pins = self.fpga.evaluate(Inputs {
            pll_clock: self.pll_clock,
            pll_locked: self.pll == Pll::Locked,
            rx_clock: first.clock,
            rx_control: first.control,
            rx_nibble: first.nibble,
            flash_miso: self.spi.miso(),
            button_pressed: self.button_pressed,
            mdio_pulled_low: self.management.is_pulled_low(),
        });
        let before = std::mem::replace(&mut self.pins, pins);
        let outputs = pins.outputs;
        assert!(
            !outputs.phy_in_reset(),
            "the PHY is in reset, which can stop the FPGA's clock"
        );
        self.phys[0].hear(outputs.first_jack(), self.now_ps);
        self.phys[1].hear(self.fpga.second_jack(), self.now_ps);
        if outputs.mdc() && !before.outputs.mdc() {
            self.management.clock_rises(outputs.mdio());
        }
        if outputs.flash() != before.outputs.flash() {
            let (selected, clock, mosi) = outputs.flash();
            self.spi.drive(selected, clock, mosi, self.now());
        }
        if outputs.sdram_clock() && !before.outputs.sdram_clock() {
            self.clock_sdram(outputs.sdram());
        }
        if pins.hub75 != before.hub75 {
            let now = self.now();
            self.probe.watch(before.hub75, pins.hub75, now);
            for (connector, chain) in self.chains.iter_mut().enumerate() {
                if let Some(chain) = chain {
                    let cable = |pins: Pins| Cable::on(connector, pins.hub75);
                    chain.drive(cable(before), cable(pins), now);
                }
            }
        }
    }
}
