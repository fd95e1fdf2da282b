//! Follows every register's and pin's signal through logic to the registers that take it.
//!
//! A register may take a signal from another clock only inside an instance whose name ends in
//! `_crossing`, and no logic outside such an instance may mix it with another on the way.

use std::collections::BTreeSet;

use super::netlist::{Cell, Direction, Module, Net, Pin};

const LOGIC: [&str; 6] = ["LUT4", "PFUMX", "L6MUX21", "CCU2C", "MULT18X18D", "DELAYG"];

/// The net of the clock that a signal follows, or none if it may change at any time.
type Clock = Option<Net>;

/// What a pin does with its signal.
enum Role {
    Logic,
    Register(Clock),
    /// A clock's own pin, or the way to a pad.
    None,
}

/// A signal on its way from `source`.
#[derive(Clone, Copy)]
struct Signal<'a> {
    net: Net,
    clock: Clock,
    source: &'a str,
    may_glitch: bool,
}

pub fn faults(top: &Module) -> Vec<String> {
    let mut faults: BTreeSet<String> = top.cells().filter_map(cell_fault).collect();
    let loads = top.loads();
    let mut seen = BTreeSet::new();
    let mut pending = sources(top);
    while let Some(signal) = pending.pop() {
        if !seen.insert((signal.net, signal.clock, signal.may_glitch)) {
            continue;
        }
        for pin in loads.get(&signal.net).into_iter().flatten() {
            match role(pin) {
                Role::Logic => {
                    let outputs = pin.cell.nets(Direction::Output);
                    pending.extend(outputs.map(|(_, net)| Signal {
                        net,
                        may_glitch: signal.may_glitch || !is_safe_logic(pin),
                        ..signal
                    }));
                }
                Role::Register(clock) if clock != signal.clock => {
                    faults.extend(crossing_fault(&signal, pin.cell_name));
                }
                Role::Register(_) | Role::None => {}
            }
        }
    }
    faults.into_iter().collect()
}

fn sources(top: &Module) -> Vec<Signal<'_>> {
    let registers = top.pins(Direction::Output).filter_map(|pin| {
        let clock = match (&*pin.cell.kind, role(&pin)) {
            (_, Role::Register(clock)) => clock,
            ("EHXPLLL", _) => None,
            _ => return None,
        };
        Some((pin.cell_name, pin.net, clock))
    });
    let inputs = top.ports.iter();
    let inputs = inputs.filter(|(_, port)| port.direction != Direction::Output);
    let pads = inputs.flat_map(|(name, port)| {
        let clock = match &**name {
            "rxd" | "rx_ctl" => top.port_net("rx_clk"),
            "jack2_rxd" | "jack2_rx_ctl" => top.port_net("jack2_rx_clk"),
            // The flash answers to a clock that is divided down from the PLL's.
            "flash_miso" => pll_clock(top),
            _ => None,
        };
        let nets = port.bits.iter().filter_map(|bit| bit.net());
        nets.map(move |net| (&**name, net, clock))
    });
    let signal = |(source, net, clock)| Signal {
        net,
        clock,
        source,
        may_glitch: false,
    };
    registers.chain(pads).map(signal).collect()
}

fn pll_clock(top: &Module) -> Clock {
    let (_, pll) = top.cells().find(|(_, cell)| cell.kind == "EHXPLLL")?;
    pll.net("CLKOP")
}

fn role(pin: &Pin) -> Role {
    let clock_pin = match (&*pin.cell.kind, pin.name) {
        ("TRELLIS_DPR16X4", "RAD") => return Role::Logic,
        ("TRELLIS_DPR16X4", _) => "WCK",
        ("TRELLIS_FF", _) => "CLK",
        ("IDDRX1F" | "ODDRX1F", _) => "SCLK",
        ("DP16KD", _) => block_ram_clock(pin),
        (kind, _) if LOGIC.contains(&kind) => return Role::Logic,
        _ => return Role::None,
    };
    if pin.name == clock_pin {
        Role::None
    } else {
        Role::Register(pin.cell.net(clock_pin))
    }
}

/// A pin's name ends in its port's letter, but at 36 bits port A writes all data and B reads it.
fn block_ram_clock(pin: &Pin) -> &'static str {
    let name = pin.name.trim_end_matches(char::is_numeric);
    let on_port_a = match name {
        "DIB" => pin.cell.number("DATA_WIDTH_A") == Some(36),
        "DOA" => pin.cell.number("DATA_WIDTH_B") != Some(36),
        _ => name.ends_with('A'),
    };
    if on_port_a { "CLKA" } else { "CLKB" }
}

fn cell_fault((name, cell): (&str, &Cell)) -> Option<String> {
    match &*cell.kind {
        "DP16KD" => {
            let two_clocks = cell.net("CLKA")? != cell.net("CLKB")?;
            (two_clocks && !is_in_crossing(name))
                .then(|| format!("the RAM {name} has two clocks, outside any `*_crossing`"))
        }
        "TRELLIS_FF" | "TRELLIS_DPR16X4" | "IDDRX1F" | "ODDRX1F" | "EHXPLLL" | "USRMCLK" => None,
        // The driver of a pad that goes both ways.
        "$_TBUF_" | "TRELLIS_IO" => None,
        kind if LOGIC.contains(&kind) && cell.net("CLK0").is_none() => None,
        kind => Some(format!(
            "{name} is a {kind} whose clocks are not known: add it to flow/src/audit/crossings.rs"
        )),
    }
}

fn crossing_fault(signal: &Signal, register: &str) -> Option<String> {
    let source = signal.source;
    if !is_in_crossing(register) {
        Some(format!(
            "{register} takes {source} from another clock, outside any `*_crossing`"
        ))
    } else if signal.may_glitch {
        Some(format!(
            "{register} takes {source} from another clock through logic: register it first"
        ))
    } else {
        None
    }
}

/// A delay or an inverter has only one input, and so cannot glitch.
fn is_safe_logic(pin: &Pin) -> bool {
    pin.cell.nets(Direction::Input).count() == 1 || is_in_crossing(pin.cell_name)
}

/// Synthesis keeps each crossing apart, so only its own cells have its name in their paths.
fn is_in_crossing(cell_name: &str) -> bool {
    cell_name.contains("_crossing.")
}
