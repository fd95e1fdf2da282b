//! Plants one fault at a time in a small netlist that is sound.

use serde_json::{Value, json};

use super::Netlist;

const RX_CLOCK: u32 = 2;
const RX_PAD: u32 = 3;
const BUTTON: u32 = 4;
const SYSTEM_CLOCK: u32 = 5;
const LOCK: u32 = 6;
/// A register's output on each clock.
const RX_SIGNAL: u32 = 7;
const SYSTEM_SIGNAL: u32 = 8;
const MDIO: u32 = 11;
/// Nets that the sound design leaves free.
const FREE: [u32; 2] = [20, 21];

struct Design(Value);

impl Design {
    fn sound() -> Self {
        let input = |net| json!({"direction": "input", "bits": [net]});
        let mut design = Design(json!({"cells": {}, "ports": {
            "rx_clk": input(RX_CLOCK),
            "rx_ctl": input(RX_PAD),
            "rxd": input(RX_PAD),
            "jack2_rx_clk": input(RX_CLOCK),
            "jack2_rx_ctl": input(RX_PAD),
            "jack2_rxd": input(RX_PAD),
            "button_n": input(BUTTON),
            "phy_mdio": {"direction": "inout", "bits": [MDIO]},
        }}));
        let outputs = "tx_clk tx_ctl txd jack2_tx_clk jack2_tx_ctl jack2_txd \
            hub_clk hub_lat hub_oe hub_row j1 j2 j3 j4 j5 j6 j7 j8";
        for name in outputs.split(' ') {
            design.0["ports"][name] = json!({"direction": "output", "bits": [SYSTEM_SIGNAL]});
        }
        let pll_outputs = [("CLKOP", SYSTEM_CLOCK), ("LOCK", LOCK)];
        let rx_inputs = [("SCLK", RX_CLOCK), ("D", 9)];
        let out_inputs = [("CLK", SYSTEM_CLOCK), ("DI", 10)];
        design
            .cell("pll", "EHXPLLL", &[], &pll_outputs)
            .cell("delay", "DELAYG", &[("A", RX_PAD)], &[("Z", 9)])
            .cell("rx", "IDDRX1F", &rx_inputs, &[("Q0", RX_SIGNAL)])
            .cell("driver", "$_TBUF_", &[("A", SYSTEM_SIGNAL)], &[("Y", MDIO)])
            .register("a_crossing.first", SYSTEM_CLOCK, RX_SIGNAL, 10)
            .cell("out", "TRELLIS_FF", &out_inputs, &[("Q", SYSTEM_SIGNAL)])
            .with("/cells/out/attributes", json!({"syn_useioff": "1"}))
    }

    fn cell(
        mut self,
        name: &str,
        kind: &str,
        inputs: &[(&str, u32)],
        outputs: &[(&str, u32)],
    ) -> Self {
        let mut cell = json!({"type": kind, "attributes": {}, "parameters": {}, "connections": {}});
        for (direction, pins) in [("input", inputs), ("output", outputs)] {
            for (pin, net) in pins {
                cell["port_directions"][pin] = json!(direction);
                cell["connections"][pin] = json!([net]);
            }
        }
        self.0["cells"][name] = cell;
        self
    }

    fn register(self, name: &str, clock: u32, input: u32, output: u32) -> Self {
        let inputs = [("CLK", clock), ("DI", input)];
        self.cell(name, "TRELLIS_FF", &inputs, &[("Q", output)])
    }

    /// Written on the receive clock, and read on the system clock.
    fn block_ram(self, name: &str, pin: &str, net: u32) -> Self {
        let inputs = [("CLKA", RX_CLOCK), ("CLKB", SYSTEM_CLOCK), (pin, net)];
        self.cell(name, "DP16KD", &inputs, &[])
    }

    fn with(mut self, pointer: &str, value: Value) -> Self {
        *self.0.pointer_mut(pointer).unwrap() = value;
        self
    }

    fn faults(self) -> Vec<String> {
        self.faults_with_bare_pin(None)
    }

    fn faults_with_bare_pin(self, bare_pin: Option<&str>) -> Vec<String> {
        let netlist = json!({"modules": {"top": self.0}});
        let netlist: Netlist = serde_json::from_value(netlist).unwrap();
        netlist.faults(bare_pin)
    }
}

fn unguarded(register: &str, source: &str) -> [String; 1] {
    [format!(
        "{register} takes {source} from another clock, outside any `*_crossing`"
    )]
}

#[test]
fn a_sound_design_passes() {
    assert_eq!(Design::sound().faults(), [""; 0]);
}

#[test]
fn a_plain_register_may_take_nothing_from_another_clock() {
    for (clock, net, source) in [
        (SYSTEM_CLOCK, RX_SIGNAL, "rx"),
        (RX_CLOCK, SYSTEM_SIGNAL, "out"),
        (SYSTEM_CLOCK, BUTTON, "button_n"),
        (SYSTEM_CLOCK, MDIO, "phy_mdio"),
        (SYSTEM_CLOCK, LOCK, "pll"),
        (SYSTEM_CLOCK, RX_CLOCK, "rx_clk"),
    ] {
        let design = Design::sound().register("plain", clock, net, FREE[0]);
        assert_eq!(design.faults(), unguarded("plain", source));
    }
}

#[test]
fn a_register_named_after_a_wire_to_a_crossing_is_not_in_it() {
    let design = Design::sound().register("a_crossing$d_FF", SYSTEM_CLOCK, RX_SIGNAL, FREE[0]);
    assert_eq!(design.faults(), unguarded("a_crossing$d_FF", "rx"));
}

#[test]
fn a_signal_is_followed_through_logic_to_a_clock_enable() {
    let inputs = [("CLK", SYSTEM_CLOCK), ("CE", FREE[1])];
    let design = Design::sound()
        .cell("lut", "LUT4", &[("A", RX_SIGNAL)], &[("Z", FREE[0])])
        .cell("carry", "CCU2C", &[("CIN", FREE[0])], &[("S0", FREE[1])])
        .cell("plain", "TRELLIS_FF", &inputs, &[]);
    assert_eq!(design.faults(), unguarded("plain", "rx"));
}

#[test]
fn logic_on_the_way_must_be_the_crossings_own() {
    let inputs = [("A", RX_SIGNAL), ("B", SYSTEM_SIGNAL)];
    let with_logic = |name, count| {
        Design::sound()
            .cell(name, "LUT4", &inputs[..count], &[("Z", FREE[0])])
            .register("b_crossing.first", SYSTEM_CLOCK, FREE[0], FREE[1])
    };
    assert_eq!(with_logic("inverter", 1).faults(), [""; 0]);
    assert_eq!(with_logic("b_crossing.lut", 2).faults(), [""; 0]);
    assert_eq!(
        with_logic("lut", 2).faults(),
        ["b_crossing.first takes rx from another clock through logic: register it first"]
    );
}

#[test]
fn a_lut_ram_carries_both_its_write_clock_and_its_read_address() {
    for (write_clock, address, source) in [
        (RX_CLOCK, SYSTEM_SIGNAL, "ram"),
        (SYSTEM_CLOCK, RX_SIGNAL, "rx"),
    ] {
        let inputs = [("WCK", write_clock), ("RAD", address)];
        let design = Design::sound()
            .cell("ram", "TRELLIS_DPR16X4", &inputs, &[("DO", FREE[0])])
            .register("plain", SYSTEM_CLOCK, FREE[0], FREE[1]);
        assert_eq!(design.faults(), unguarded("plain", source));
    }
}

#[test]
fn a_block_ram_with_two_clocks_belongs_in_a_crossing() {
    let with_ram = |name| Design::sound().block_ram(name, "ADA4", RX_SIGNAL);
    assert_eq!(with_ram("b_crossing.ram").faults(), [""; 0]);
    assert_eq!(
        with_ram("ram").faults(),
        ["the RAM ram has two clocks, outside any `*_crossing`"]
    );
}

#[test]
fn a_block_rams_output_follows_the_clock_that_reads_it() {
    let inputs = [("CLKA", RX_CLOCK), ("CLKB", SYSTEM_CLOCK)];
    let with_width = |bits: u32| {
        let width = json!({"DATA_WIDTH_B": format!("{bits:032b}")});
        Design::sound()
            .cell("b_crossing.ram", "DP16KD", &inputs, &[("DOA0", FREE[0])])
            .with("/cells/b_crossing.ram/parameters", width)
            .register("plain", SYSTEM_CLOCK, FREE[0], FREE[1])
    };
    assert_eq!(with_width(36).faults(), [""; 0]);
    assert_eq!(
        with_width(18).faults(),
        unguarded("plain", "b_crossing.ram")
    );
}

#[test]
fn an_unknown_cell_is_not_taken_on_trust() {
    let faults = Design::sound().cell("x", "CLKDIVF", &[], &[]).faults();
    assert!(faults[0].starts_with("x is a CLKDIVF whose clocks are not known"));
}

#[test]
fn an_output_from_a_fabric_register_fails() {
    let design = Design::sound().with("/ports/j3/bits", json!([SYSTEM_SIGNAL, 10]));
    assert_eq!(design.faults(), ["pin j3[1] has no I/O register"]);
}

#[test]
fn only_the_bare_pin_may_leave_from_a_fabric_register_and_not_from_logic() {
    let faults = |bits| {
        let design = Design::sound().with("/ports/j4/bits", bits);
        design.faults_with_bare_pin(Some("j4[0]"))
    };
    assert_eq!(faults(json!([10, 10])), ["pin j4[1] has no I/O register"]);
    assert_eq!(faults(json!([9])), ["pin j4[0] has no I/O register"]);
}

#[test]
fn no_pin_may_be_tied_off() {
    let design = Design::sound()
        .with("/ports/j1/bits", json!(["0"]))
        .with("/ports/hub_oe/bits", json!(["0"]));
    assert_eq!(
        design.faults(),
        [
            "pin hub_oe[0] has no I/O register",
            "pin j1[0] has no I/O register"
        ]
    );
}

#[test]
fn an_input_that_also_reaches_the_fabric_fails() {
    let design = Design::sound().register("plain", RX_CLOCK, RX_PAD, FREE[0]);
    assert_eq!(
        design.faults(),
        [
            "pin rx_ctl[0] has no I/O register",
            "pin rxd[0] has no I/O register",
            "pin jack2_rx_ctl[0] has no I/O register",
            "pin jack2_rxd[0] has no I/O register",
        ]
    );
}

#[test]
fn a_renamed_port_does_not_escape() {
    let mut design = Design::sound();
    design.0["ports"].as_object_mut().unwrap().remove("txd");
    assert_eq!(design.faults(), ["the design has no port txd"]);
}

#[test]
fn each_way_through_an_sdram_pad_needs_its_io_register() {
    let (pad, heard) = (30, 31);
    let faults = |level, direction, listener: &str| {
        let inputs = [("I", level), ("T", direction)];
        let mut design = Design::sound()
            .cell("pad", "TRELLIS_IO", &inputs, &[("O", heard)])
            .register("in", SYSTEM_CLOCK, heard, FREE[0])
            .with("/cells/in/attributes", json!({listener: "1"}));
        design.0["cells"]["pad"]["port_directions"]["B"] = json!("inout");
        design.0["cells"]["pad"]["connections"]["B"] = json!([pad]);
        design.0["ports"]["sdram$0$dq"] = json!({"direction": "inout", "bits": [pad]});
        design.faults()
    };
    let in_fabric = 10;
    assert_eq!(faults(SYSTEM_SIGNAL, SYSTEM_SIGNAL, "syn_useioff"), [""; 0]);
    for found in [
        faults(in_fabric, SYSTEM_SIGNAL, "syn_useioff"),
        faults(SYSTEM_SIGNAL, in_fabric, "syn_useioff"),
        faults(SYSTEM_SIGNAL, SYSTEM_SIGNAL, "keep"),
    ] {
        assert_eq!(found, ["pin sdram$0$dq[0] has no I/O register"]);
    }
}
