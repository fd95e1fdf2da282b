//! What `--led-pixel-mapper` does: where in the picture each pixel of the chains comes to lie.
//!
//! Before any mapper, the chains are stacked downwards, and each is fed at its right end.

use anyhow::{Context, Result, bail, ensure};

use crate::{Size, control::power, reading::names};

pub(super) type Point = (usize, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mapper {
    /// The LEDs show the picture turned clockwise.
    Rotate {
        quarter_turns: usize,
    },
    Mirror {
        swaps_sides: bool,
    },
    /// The far half of each chain hangs upside down, under the near half.
    U,
    /// Each chain is a column that is fed at the bottom. In a zigzag, every second panel is upside down.
    V {
        zigzags: bool,
    },
    /// The chains stand side by side. Every second one, or those of the right half, may be upside down.
    StackToRow {
        zigzags: bool,
        turns_right_half: bool,
    },
}

/// The panels of all chains.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chains {
    pub panel: Size,
    pub length: usize,
    pub count: usize,
}

impl Chains {
    pub fn one(self) -> Size {
        Size::new(self.length * self.panel.width, self.panel.height)
    }

    pub fn all(self) -> Size {
        Size::new(self.one().width, self.count * self.panel.height)
    }
}

impl Mapper {
    /// Reads a list such as `U-mapper;Rotate:90`.
    pub fn list(text: &str) -> Result<Vec<Self>> {
        let entries = text
            .trim_matches(['"', '\'', '“', '”'])
            .split(';')
            .map(str::trim);
        entries
            .filter(|entry| !entry.is_empty())
            .map(Self::named)
            .collect()
    }

    fn named(entry: &str) -> Result<Self> {
        let entry = entry.to_ascii_lowercase();
        let (name, option) = entry.split_once(':').unwrap_or((&entry, ""));
        let (name, option) = (name.trim(), option.trim());
        let takes = |what: &str| format!("{name} takes {what}, not `{}`", names::quotable(option));
        let has_only = |letters: &str| option.chars().all(|letter| letters.contains(letter));
        Ok(match name {
            "rotate" => {
                let degrees = if option.is_empty() { "0" } else { option };
                let degrees = degrees
                    .parse::<i32>()
                    .ok()
                    .filter(|degrees| degrees % 90 == 0);
                let degrees = degrees.with_context(|| takes("a multiple of 90"))?;
                Self::Rotate {
                    quarter_turns: (degrees / 90).rem_euclid(4) as usize,
                }
            }
            "mirror" if ["", "h", "v"].contains(&option) => Self::Mirror {
                swaps_sides: option != "v",
            },
            "mirror" => bail!(takes("H or V")),
            "u-mapper" if option.is_empty() => Self::U,
            "u-mapper" => bail!(takes("nothing")),
            "v-mapper" if has_only("z") => Self::V {
                zigzags: option.contains('z'),
            },
            "v-mapper" => bail!(takes("Z or nothing")),
            "stacktorow" if has_only("zf, ") => Self::StackToRow {
                zigzags: option.contains('z'),
                turns_right_half: option.contains('f'),
            },
            "stacktorow" => bail!(takes("Z, F, both or nothing")),
            "remap" => bail!(
                "the card cannot place single panels, as remap does\n\
                 Fold the chain with --rows, and place each port with its x, y and rotation."
            ),
            _ => {
                let known = ["u-mapper", "v-mapper", "rotate", "mirror", "stacktorow"];
                return Err(names::unknown("pixel mapper", name, known));
            }
        })
    }

    /// Whether it moves panels, and so must find them in the shape that they first have.
    pub fn rearranges(self) -> bool {
        !matches!(self, Self::Rotate { .. } | Self::Mirror { .. })
    }

    pub fn check(self, chains: Chains) -> Result<()> {
        ensure!(
            self != Self::U || chains.length.is_multiple_of(2),
            "the U-mapper folds a chain in half, and this one has {}\nGive an even --led-chain.",
            power::count_of_panels(chains.length as u32)
        );
        Ok(())
    }

    /// The size of the picture that it makes of one of this size.
    pub fn size(self, chains: Chains, Size { width, height }: Size) -> Size {
        let Chains {
            panel,
            length,
            count,
        } = chains;
        match self {
            Self::Rotate {
                quarter_turns: 1 | 3,
            } => Size::new(height, width),
            Self::Rotate { .. } | Self::Mirror { .. } => Size::new(width, height),
            Self::U => Size::new(width / 2, 2 * height),
            Self::V { .. } => Size::new(count * panel.width, length * panel.height),
            Self::StackToRow { .. } => Size::new(count * width, panel.height),
        }
    }

    /// Where a point of a picture of this size lies in the picture that it makes.
    pub fn place(self, chains: Chains, size: Size, (x, y): Point) -> Point {
        let Chains {
            panel,
            length,
            count,
        } = chains;
        let (from_right, from_bottom) = (size.width - 1 - x, size.height - 1 - y);
        let (chain, down) = (y / panel.height, y % panel.height);
        match self {
            Self::Rotate { quarter_turns } => [
                (x, y),
                (y, from_right),
                (from_right, from_bottom),
                (from_bottom, x),
            ][quarter_turns],
            Self::Mirror { swaps_sides: true } => (from_right, y),
            Self::Mirror { swaps_sides: false } => (x, from_bottom),
            Self::U => {
                let half = Size::new(size.width / 2, panel.height);
                let is_far = x < half.width;
                let cell = (0, 2 * chain + usize::from(is_far));
                in_grid(half, cell, is_far, (x % half.width, down))
            }
            Self::V { zigzags } => {
                let from_input = from_right / panel.width;
                let cell = (chain, length - 1 - from_input);
                in_grid(
                    panel,
                    cell,
                    zigzags && from_input % 2 == 1,
                    (x % panel.width, down),
                )
            }
            Self::StackToRow {
                zigzags,
                turns_right_half,
            } => {
                let is_turned =
                    (zigzags && chain % 2 == 1) != (turns_right_half && chain >= count / 2);
                in_grid(chains.one(), (chain, 0), is_turned, (x, down))
            }
        }
    }
}

/// Where a point of a piece lies, once the piece hangs in a grid of its like.
pub(super) fn in_grid(
    piece: Size,
    (column, row): Point,
    is_upside_down: bool,
    (x, y): Point,
) -> Point {
    let (x, y) = match is_upside_down {
        true => (piece.width - 1 - x, piece.height - 1 - y),
        false => (x, y),
    };
    (column * piece.width + x, row * piece.height + y)
}

/// Where a point of a picture of this size lies after all of `mappers`.
pub(super) fn place_by_all(mappers: &[Mapper], chains: Chains, size: Size, point: Point) -> Point {
    let step = |(size, point), mapper: &Mapper| {
        (mapper.size(chains, size), mapper.place(chains, size, point))
    };
    mappers.iter().fold((size, point), step).1
}
