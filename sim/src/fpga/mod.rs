//! The FPGA: the emitted Verilog, compiled by Verilator when it is first needed.

mod pins;
mod verilator;

use std::ffi::c_void;
use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use glow75_gateware::Build;
use glow75_protocol::{Board, Profile};
use libloading::Library;

pub use pins::{Hub75, Inputs, Outputs, Pins, Rgmii};

const FAST_TICK_SPEED_UP: u32 = 250;

/// A build of the gateware that can be simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gateware {
    /// A profile, exactly as it goes to synthesis for the default board.
    Shipped(Profile),
    /// A profile whose millisecond tick comes [`Gateware::speed_up`] times too often.
    FastTick(Profile),
    /// A build after synthesis, as `make test-netlist` leaves it in `build/netlist.v`. The variable
    /// `NETLIST_PROFILE` names its profile, if that is not `cube`.
    Netlist,
}

impl Gateware {
    /// The build's profile.
    pub fn profile(self) -> Profile {
        match self {
            Self::Shipped(profile) | Self::FastTick(profile) => profile,
            Self::Netlist => std::env::var("NETLIST_PROFILE").map_or(Profile::Cube, |name| {
                name.parse().expect("NETLIST_PROFILE names a profile")
            }),
        }
    }

    /// How much faster than simulated time the card's timers run.
    pub fn speed_up(self) -> u32 {
        match self {
            Self::Shipped(_) | Self::Netlist => 1,
            Self::FastTick(_) => FAST_TICK_SPEED_UP,
        }
    }

    /// Compiles the build now, with an error where powering up a board would panic.
    pub fn prepare(self) -> Result<()> {
        self.model().map(drop)
    }

    /// What the gateware is elaborated from.
    pub fn build(self) -> Build {
        let mut build = Build::new(Board::default(), self.profile());
        build.tick_cycles /= self.speed_up();
        build
    }

    fn verilog(self) -> Result<String> {
        match self {
            Self::Netlist => verilator::netlist(),
            _ => Ok(glow75_gateware::verilog(&self.build())),
        }
    }

    fn model(self) -> Result<&'static Model> {
        type Slots = [OnceLock<Result<Model>>; Profile::ALL.len()];
        static SHIPPED: Slots = [const { OnceLock::new() }; _];
        static FAST_TICK: Slots = [const { OnceLock::new() }; _];
        static NETLIST: OnceLock<Result<Model>> = OnceLock::new();
        let (slot, name) = match self {
            Self::Shipped(profile) => (&SHIPPED[profile as usize], profile.to_string()),
            Self::FastTick(profile) => {
                (&FAST_TICK[profile as usize], format!("{profile}-fast-tick"))
            }
            Self::Netlist => (&NETLIST, "netlist".into()),
        };
        slot.get_or_init(|| Model::load(&name, &self.verilog()?))
            .as_ref()
            .map_err(|error| anyhow!("{error:#}"))
    }
}

/// The functions of `verilator/model.cpp`.
struct Model {
    create: unsafe extern "C" fn() -> *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
    evaluate: unsafe extern "C" fn(*mut c_void, bool, bool, bool, u64) -> Pins,
    _library: Library,
}

impl Model {
    fn load(name: &str, verilog: &str) -> Result<Self> {
        let path = verilator::compile(name, verilog)?;
        // SAFETY: the library is built from model.cpp, whose functions have these types.
        unsafe {
            let library = Library::new(path)?;
            Ok(Self {
                create: *library.get(b"create")?,
                destroy: *library.get(b"destroy")?,
                evaluate: *library.get(b"evaluate")?,
                _library: library,
            })
        }
    }
}

/// One configured FPGA.
pub struct Fpga {
    model: &'static Model,
    instance: *mut c_void,
    sdram_levels: u64,
    to_second_jack: Rgmii,
    from_second_jack: Rgmii,
}

impl Fpga {
    pub fn new(gateware: Gateware) -> Self {
        let model = gateware.model().unwrap_or_else(|error| panic!("{error}"));
        // SAFETY: `create` has no preconditions.
        let instance = unsafe { (model.create)() };
        Self {
            model,
            instance,
            sdram_levels: 0,
            to_second_jack: Rgmii::default(),
            from_second_jack: Rgmii::default(),
        }
    }

    /// Puts a word on the SDRAM's data lines, or lets them go.
    pub fn drive_sdram_data(&mut self, word: Option<u32>) {
        self.sdram_levels = word.map_or(0, |word| u64::from(word) << 32 | 1 << 9);
    }

    /// Sets the receive lines of the second jack.
    pub fn drive_second_jack(&mut self, lines: Rgmii) {
        self.from_second_jack = lines;
    }

    /// Its transmit lines, as [`Fpga::evaluate`] has left them.
    pub fn second_jack(&self) -> Rgmii {
        self.to_second_jack
    }

    /// Lets the logic settle. Data that changes along with a clock is taken by that edge.
    pub fn evaluate(&mut self, inputs: Inputs) -> Pins {
        let Inputs {
            pll_clock,
            rx_clock,
            ..
        } = inputs;
        let second = self.from_second_jack;
        let second_levels = u64::from(second.nibble) << 10 | u64::from(second.control) << 14;
        let levels = inputs.levels() | self.sdram_levels | second_levels;
        // SAFETY: the instance came from this model's `create`, and lives until `drop`.
        let mut pins = unsafe {
            (self.model.evaluate)(self.instance, pll_clock, rx_clock, second.clock, levels)
        };
        self.to_second_jack = pins.take_second_jack();
        pins
    }
}

impl Drop for Fpga {
    fn drop(&mut self) {
        // SAFETY: as in `evaluate`; the instance is not used again.
        unsafe { (self.model.destroy)(self.instance) }
    }
}
