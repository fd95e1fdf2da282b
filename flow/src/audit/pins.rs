//! The RGMII, HUB75 and SDRAM pins must meet registers in their own I/O cells, so that their timing does
//! not depend on placement.

use std::collections::BTreeMap;

use super::netlist::{Cell, Direction, Module, Net, Pin};

const INPUTS: [&str; 4] = ["rx_ctl", "rxd", "jack2_rx_ctl", "jack2_rxd"];
const OUTPUTS: [&str; 18] = [
    "tx_clk",
    "tx_ctl",
    "txd",
    "jack2_tx_clk",
    "jack2_tx_ctl",
    "jack2_txd",
    "hub_clk",
    "hub_lat",
    "hub_oe",
    "hub_row",
    "j1",
    "j2",
    "j3",
    "j4",
    "j5",
    "j6",
    "j7",
    "j8",
];

/// Only some builds have these. The second bank line, `sdram_ba1`, never changes.
const SDRAM_PREFIX: &str = "sdram$";

type Drivers<'a> = BTreeMap<Net, Pin<'a>>;
type Loads<'a> = BTreeMap<Net, Vec<Pin<'a>>>;

/// The ball of `bare_pin` has no I/O register, so any register will do for it.
pub fn faults(top: &Module, bare_pin: Option<&str>) -> Vec<String> {
    let loads = top.loads();
    let drivers: Drivers = top.pins(Direction::Output).map(|p| (p.net, p)).collect();
    let mut faults = Vec::new();
    let sdram = top
        .ports
        .keys()
        .filter(|name| name.starts_with(SDRAM_PREFIX));
    for name in INPUTS
        .into_iter()
        .chain(OUTPUTS)
        .chain(sdram.map(|name| &**name))
    {
        let Some(port) = top.ports.get(name) else {
            faults.push(format!("the design has no port {name}"));
            continue;
        };
        for (index, bit) in port.bits.iter().enumerate() {
            let pin = format!("{name}[{index}]");
            let registered = match (port.direction, bit.net()) {
                (Direction::Input, Some(net)) => enters_io_register(net, &loads),
                (Direction::Output, Some(net)) => drivers.get(&net).is_some_and(|driver| {
                    is_io_register(driver)
                        || bare_pin == Some(&pin) && driver.cell.kind == "TRELLIS_FF"
                }),
                (Direction::Inout, Some(net)) => top.pins(Direction::Inout).any(|pad| {
                    pad.net == net && has_three_io_registers(pad.cell, &drivers, &loads)
                }),
                (_, None) => false,
            };
            if !registered {
                faults.push(format!("pin {pin} has no I/O register"));
            }
        }
    }
    faults
}

/// One for the level that the pad gives, one for its direction, and one for what it hears.
fn has_three_io_registers(pad: &Cell, drivers: &Drivers, loads: &Loads) -> bool {
    let driver = |pin| drivers.get(&pad.net(pin)?);
    ["I", "T"]
        .into_iter()
        .all(|pin| driver(pin).is_some_and(is_io_register))
        && pad
            .net("O")
            .is_some_and(|net| enters_io_register(net, loads))
}

fn enters_io_register(net: Net, loads: &Loads) -> bool {
    match loads.get(&net).map(Vec::as_slice) {
        Some([delay]) if delay.cell.kind == "DELAYG" => {
            let delayed = delay.cell.net("Z");
            delayed.is_some_and(|net| enters_io_register(net, loads))
        }
        Some([load]) => is_io_register(load),
        _ => false,
    }
}

/// nextpnr stops if it cannot put one of these into the I/O cell.
fn is_io_register(pin: &Pin) -> bool {
    match &*pin.cell.kind {
        "IDDRX1F" | "ODDRX1F" => true,
        "TRELLIS_FF" => pin.cell.attributes.contains_key("syn_useioff"),
        _ => false,
    }
}
