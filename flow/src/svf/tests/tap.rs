//! The state machine of an IEEE 1149.1 test access port.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Register {
    Data,
    Instruction,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Reset,
    Idle,
    Select(Register),
    Capture(Register),
    Shift(Register),
    Exit1(Register),
    Pause(Register),
    Exit2(Register),
    Update(Register),
}

impl State {
    /// The state after a rising edge of TCK.
    pub fn next(self, tms: bool) -> Self {
        use {Register::*, State::*};
        let (when_low, when_high) = match self {
            Reset => (Idle, Reset),
            Idle | Update(_) => (Idle, Select(Data)),
            Select(Data) => (Capture(Data), Select(Instruction)),
            Select(Instruction) => (Capture(Instruction), Reset),
            Capture(register) | Shift(register) => (Shift(register), Exit1(register)),
            Exit1(register) => (Pause(register), Update(register)),
            Pause(register) => (Pause(register), Exit2(register)),
            Exit2(register) => (Shift(register), Update(register)),
        };
        if tms { when_high } else { when_low }
    }
}
