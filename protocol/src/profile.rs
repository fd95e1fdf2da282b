//! What a bitstream is built for: the board's revision and the division of its pixel memory.

use std::{fmt, str::FromStr};

/// A revision of the 5A-75B. Each needs its own bitstream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Board {
    V6_1,
    #[default]
    V7_0,
    /// Revisions 8.0 and 8.2, which share their pins.
    V8,
}

impl Board {
    /// In the order of their codes on the wire.
    pub const ALL: [Board; 3] = [Board::V6_1, Board::V7_0, Board::V8];
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Board::V6_1 => "6.1",
            Board::V7_0 => "7.0",
            Board::V8 => "8.x",
        })
    }
}

impl FromStr for Board {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match text.to_ascii_lowercase().as_str() {
            "6.1" => Ok(Board::V6_1),
            "7.0" => Ok(Board::V7_0),
            "8.0" | "8.2" | "8.x" => Ok(Board::V8),
            _ => Err(UnknownName(format!(
                "`{text}` is no board revision; use 6.1, 7.0, 8.0 or 8.2, as printed on the card"
            ))),
        }
    }
}

/// How the card's pixel memory is shared among its connectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Profile {
    #[default]
    Cube,
    Wall,
    Quad,
}

impl Profile {
    /// In the order of their codes on the wire and in flash.
    pub const ALL: [Profile; 3] = [Profile::Cube, Profile::Wall, Profile::Quad];

    /// The connector number (1 for J1) of each port, in the order of the cube protocol's mask.
    pub const fn connectors(self) -> &'static [usize] {
        match self {
            Profile::Cube => &[3, 2, 5, 6, 7, 8],
            Profile::Wall => &[1, 2, 3, 4, 5, 6, 7, 8],
            Profile::Quad => &[1, 2, 3, 4],
        }
    }

    /// The most pixels that one port can drive.
    pub const fn port_pixels(self) -> u32 {
        match self {
            Profile::Cube | Profile::Quad => 4096,
            Profile::Wall => 32768,
        }
    }

    /// Whether it keeps its pixels in the board's SDRAM, and not in the FPGA.
    pub const fn uses_sdram(self) -> bool {
        matches!(self, Profile::Wall)
    }

    /// Whether it passes frames on between its two jacks. The others have no block RAM left for that.
    pub const fn forwards(self) -> bool {
        self.uses_sdram()
    }

    /// The bits that the card stores of each colour.
    pub const fn colour_bits(self) -> u32 {
        match self {
            Profile::Cube => 6,
            Profile::Wall | Profile::Quad => 8,
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Profile::Cube => "cube",
            Profile::Wall => "wall",
            Profile::Quad => "quad",
        })
    }
}

impl FromStr for Profile {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let named = |profile: &Profile| profile.to_string().eq_ignore_ascii_case(text);
        Profile::ALL
            .into_iter()
            .find(named)
            .ok_or_else(|| UnknownName(format!("`{text}` is no profile; use cube, wall or quad")))
    }
}

/// A board or profile name that does not exist. Its message lists those that do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName(String);

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UnknownName {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_revisions_8_share_a_bitstream() {
        assert_eq!("8.0".parse(), Ok(Board::V8));
        assert_eq!("8.2".parse(), Ok(Board::V8));
    }

    #[test]
    fn names_are_taken_in_any_case() {
        assert_eq!("8.X".parse(), Ok(Board::V8));
        assert_eq!("CUBE".parse(), Ok(Profile::Cube));
        assert_eq!("Wall".parse(), Ok(Profile::Wall));
    }

    #[test]
    fn a_wrong_name_is_told_the_right_ones() {
        let board = "7".parse::<Board>().unwrap_err().to_string();
        assert!(board.contains("6.1, 7.0, 8.0 or 8.2"), "{board}");
        let profile = "tower".parse::<Profile>().unwrap_err().to_string();
        assert!(profile.contains("cube, wall or quad"), "{profile}");
    }
}
