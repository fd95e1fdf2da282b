//! Gathers each code's three levels, for the tables that the wall looks them up in.

use rust_hdl::prelude::*;

use crate::scan::ColourLevel;

/// In steps of the shortest pulse. For self-PWM chips they are the top 12 bits, and give the load.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Levels {
    pub red: Bits<12>,
    pub green: Bits<12>,
    pub blue: Bits<12>,
}

/// A code's levels, on their way into a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct LevelWrite {
    pub valid: Bit,
    pub code: Bits<8>,
}

/// Latency: a code's levels come in the cycle of its blue.
#[derive(LogicBlock, Default)]
pub struct LevelGatherer {
    pub clock: Signal<In, Clock>,
    pub self_pwm: Signal<In, Bit>,
    pub level: Signal<In, ColourLevel>,
    pub write: Signal<Out, LevelWrite>,
    pub levels: Signal<Out, Levels>,
    red: DFF<Bits<12>>,
    green: DFF<Bits<12>>,
    newest: Signal<Local, Bits<12>>,
}

impl Logic for LevelGatherer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, red, green);
        self.newest.next = bit_cast::<12, 16>(self.level.val().level);
        if self.self_pwm.val() {
            self.newest.next = bit_cast::<12, 16>(self.level.val().level >> 4);
        }
        self.green.d.next = self.newest.val();
        self.red.d.next = self.green.q.val();
        self.levels.next.red = self.red.q.val();
        self.levels.next.green = self.green.q.val();
        self.levels.next.blue = self.newest.val();
        self.write.next.valid = self.level.val().valid && self.level.val().colour == 2;
        self.write.next.code = self.level.val().code;
    }
}
