//! The I/O registers of the HUB75 connectors.

use glow75_protocol::{Board, Profile};
use rust_hdl::prelude::*;

use super::primitives::{DdrOut, PresetOut};
use crate::kit::Delay;
use crate::signals::HubPins;

#[derive(LogicBlock, Default)]
pub struct HubPads {
    pub clock: Signal<In, Clock>,
    /// Straight from the PLL: without it the light goes out, whether or not a clock runs.
    pub locked: Signal<In, Bit>,
    pub pins: Signal<In, HubPins>,
    /// For each of the profile's ports.
    pub data: Vec<Signal<In, Bits<6>>>,
    pub hub_clk: Signal<Out, Bit>,
    pub hub_lat: Signal<Out, Bit>,
    /// Low is lit.
    pub hub_oe: Signal<Out, Bit>,
    pub hub_row: Signal<Out, Bits<5>>,
    /// J1 to J8. Those that the profile does not drive are low.
    pub connectors: [Signal<Out, Bits<6>>; 8],
    clock_out: DdrOut,
    latch_out: DdrOut,
    /// Makes up for the cycle by which the other lines' DDR registers are slower.
    late: DFF<HubPins>,
    dark_crossing: PresetOut,
    row_out: [PresetOut; 5],
    data_out: Vec<DataPads>,
    connector_of: Vec<Constant<Bits<3>>>,
    row: Signal<Local, Bits<5>>,
    _ports: usize,
}

impl HubPads {
    pub fn new(board: Board, profile: Profile) -> Self {
        let connectors = profile.connectors().iter();
        Self {
            data: connectors.clone().map(|_| Signal::default()).collect(),
            data_out: connectors
                .clone()
                .map(|&j| DataPads::new(board, j))
                .collect(),
            _ports: connectors.len(),
            connector_of: connectors
                .map(|j| Constant::new((j - 1).to_bits()))
                .collect(),
            ..Self::default()
        }
    }
}

impl Logic for HubPads {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, clock_out, latch_out, late, dark_crossing);
        self.clock_out.first.next = self.pins.val().clock_first;
        self.clock_out.second.next = self.pins.val().clock_second;
        self.hub_clk.next = self.clock_out.pad.val();
        self.latch_out.first.next = self.pins.val().latch;
        self.latch_out.second.next = self.pins.val().latch;
        self.hub_lat.next = self.latch_out.pad.val();

        self.late.d.next = self.pins.val();
        self.dark_crossing.d.next = !self.late.q.val().lit;
        self.dark_crossing.preset.next = !self.locked.val();
        self.hub_oe.next = self.dark_crossing.pad.val();
        self.row.next = self.late.q.val().row;
        self.hub_row.next = 0.into();
        for i in 0..5 {
            self.row_out[i].clock.next = self.clock.val();
            self.row_out[i].d.next = self.row.val().get_bit(i);
            self.row_out[i].preset.next = false;
            self.hub_row.next = self.hub_row.val().replace_bit(i, self.row_out[i].pad.val());
        }

        for j in 0..8 {
            self.connectors[j].next = 0.into();
        }
        for i in 0..self._ports {
            self.data_out[i].clock.next = self.clock.val();
            self.data_out[i].data.next = self.data[i].val();
            for j in 0..8 {
                if self.connector_of[i].val().index() == j {
                    self.connectors[j].next = self.data_out[i].pads.val();
                }
            }
        }
    }
}

/// One connector's colour lines. They pass the same kind of register as CLK, to keep in step with it.
#[derive(LogicBlock, Default)]
struct DataPads {
    pub clock: Signal<In, Clock>,
    pub data: Signal<In, Bits<6>>,
    pub pads: Signal<Out, Bits<6>>,
    registers: Vec<DdrOut>,
    /// The line of each of `registers`.
    lines: Vec<Constant<Bits<3>>>,
    stand_ins: Vec<StandIn>,
    _registers: usize,
    _stand_ins: usize,
}

impl DataPads {
    fn new(board: Board, connector: usize) -> Self {
        // Before revision 8, J4's fourth line is on a ball that has no I/O register.
        let bare = board != Board::V8 && connector == 4;
        let lines: Vec<u8> = (0..6).filter(|&line| !(bare && line == 3)).collect();
        Self {
            registers: lines.iter().map(|_| DdrOut::default()).collect(),
            lines: lines
                .iter()
                .map(|line| Constant::new(line.to_bits()))
                .collect(),
            stand_ins: bare.then(StandIn::default).into_iter().collect(),
            _registers: lines.len(),
            _stand_ins: bare.into(),
            ..Self::default()
        }
    }
}

impl Logic for DataPads {
    #[hdl_gen]
    fn update(&mut self) {
        self.pads.next = 0.into();
        for i in 0..self._registers {
            self.registers[i].clock.next = self.clock.val();
            self.registers[i].first.next = self.data.val().get_bit(self.lines[i].val().index());
            self.registers[i].second.next = self.data.val().get_bit(self.lines[i].val().index());
            self.pads.next = self
                .pads
                .val()
                .replace_bit(self.lines[i].val().index(), self.registers[i].pad.val());
        }
        for i in 0..self._stand_ins {
            self.stand_ins[i].clock.next = self.clock.val();
            self.stand_ins[i].d.next = self.data.val().get_bit(3);
            self.pads.next = self.pads.val().replace_bit(3, self.stand_ins[i].pad.val());
        }
    }
}

/// Takes two and a half cycles: a DDR register takes two in simulation, and up to three in silicon.
#[derive(LogicBlock, Default)]
struct StandIn {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, Bit>,
    pub pad: Signal<Out, Bit>,
    whole_cycles: Delay<Bit, 2>,
    half_cycle: DFF<Bit>,
}

impl Logic for StandIn {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, whole_cycles);
        self.whole_cycles.d.next = self.d.val();
        self.half_cycle.clock.next = !self.clock.val();
        self.half_cycle.d.next = self.whole_cycles.q.val();
        self.pad.next = self.half_cycle.q.val();
    }
}
