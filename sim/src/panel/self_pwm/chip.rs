//! The self-PWM chips, and how they differ.

/// A column driver that stores a word for each LED and makes the pulses itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the part number")]
pub enum SelfPwmChip {
    Icn2053,
    Fm6363,
    Fm6373,
    Icnd1065l,
    Sm16380sh,
    Dp3264,
    Dp3364s,
}

/// What OE carries, and so what moves a chip's row counter.
#[derive(Clone, Copy)]
pub(super) enum Family {
    /// A grey clock. The dark pulses come once after VSYNC, and are the last of each row.
    Gclk { pulses: u32, dark_pulses: u32 },
    /// One pulse a row, after which CLK times the light.
    Row { min_clocks: u32, dark_from: u32 },
}

impl SelfPwmChip {
    /// By its choice of `panel.driver`.
    pub(crate) fn named(name: &str) -> Self {
        match name {
            "icn2053" => Self::Icn2053,
            "fm6363" => Self::Fm6363,
            "fm6373" => Self::Fm6373,
            "icnd1065l" => Self::Icnd1065l,
            "sm16380sh" => Self::Sm16380sh,
            "dp3264" => Self::Dp3264,
            "dp3364s" => Self::Dp3364s,
            _ => panic!("the {name} has no model"),
        }
    }

    pub(super) fn family(self) -> Family {
        let gclk = |pulses, dark_pulses| Family::Gclk {
            pulses,
            dark_pulses,
        };
        let row = |min_clocks, dark_from| Family::Row {
            min_clocks,
            dark_from,
        };
        match self {
            Self::Icn2053 => gclk(138, 0),
            Self::Fm6363 => gclk(74, 4),
            Self::Fm6373 => row(112, 90),
            Self::Icnd1065l => row(52, 52),
            Self::Sm16380sh => row(112, 84),
            Self::Dp3264 | Self::Dp3364s => row(128, 90),
        }
    }

    pub(super) fn has_gclk(self) -> bool {
        matches!(self.family(), Family::Gclk { .. })
    }

    /// Whether a command of 11 clocks must come before the one that allows a write.
    pub(super) fn needs_wake_up(self) -> bool {
        matches!(self, Self::Fm6373 | Self::Icnd1065l)
    }

    /// Whether the registers take writes only while addresses 0 and 1 hold 0xAA.
    pub(super) fn has_keys(self) -> bool {
        matches!(self, Self::Fm6373 | Self::Icnd1065l | Self::Sm16380sh)
    }

    /// Whether a lit row freezes when CLK stops.
    pub(super) fn needs_clock(self) -> bool {
        self != Self::Icn2053
    }
}
