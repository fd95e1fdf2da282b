//! Finds the fold, and each port's place, turn and mirror, that put every pixel where mappers do.

use anyhow::{Context, Result, ensure};
use glow75_protocol::settings::{Settings, table};

use super::mappers::{Chains, Mapper, Point, in_grid, place_by_all};
use crate::{Size, control::settings::set_if_other};

const NO_SUCH_LAYOUT: &str = "the card cannot fold, turn and mirror its chains into that layout\n\
    Use one of U-mapper, V-mapper and StackToRow, and put it before Rotate and Mirror.";

#[derive(Clone, Copy, Debug)]
struct Fold {
    rows: usize,
    snakes: bool,
    is_fed_at_bottom: bool,
}

#[derive(Clone, Copy, Debug)]
struct Placement {
    corner: Point,
    quarter_turns: usize,
    is_mirrored: bool,
}

impl Fold {
    /// The plainest first.
    fn all(length: usize) -> impl Iterator<Item = Self> {
        let ways = [(false, false), (true, false), (false, true), (true, true)];
        let all_rows = (1..=length).filter(move |&rows| length.is_multiple_of(rows));
        all_rows.flat_map(move |rows| {
            ways.map(|(snakes, is_fed_at_bottom)| Self {
                rows,
                snakes,
                is_fed_at_bottom,
            })
        })
    }

    /// Where a point of a straight chain lies in the folded one.
    fn place(self, chain: Size, (x, y): Point) -> Point {
        let piece = Size::new(chain.width / self.rows, chain.height);
        let from_input = self.rows - 1 - x / piece.width;
        let row = match self.is_fed_at_bottom {
            true => self.rows - 1 - from_input,
            false => from_input,
        };
        in_grid(
            piece,
            (0, row),
            self.snakes && from_input % 2 == 1,
            (x % piece.width, y),
        )
    }

    /// How a chain with this fold must lie for its pixels, in reading order, to be at `wanted`.
    fn placement(self, chains: Chains, wanted: &[Point]) -> Option<Placement> {
        let left = wanted.iter().map(|&(x, _)| x).min()?;
        let top = wanted.iter().map(|&(_, y)| y).min()?;
        let chain = chains.one();
        let folded = Size::new(chain.width / self.rows, chain.height * self.rows);
        let fits = |placement: &Placement| {
            let turn = Mapper::Rotate {
                quarter_turns: placement.quarter_turns,
            };
            let mappers = [turn, Mapper::Mirror { swaps_sides: true }];
            let mappers = &mappers[..1 + usize::from(placement.is_mirrored)];
            let placed = points(chain)
                .map(|point| place_by_all(mappers, chains, folded, self.place(chain, point)));
            placed
                .map(|(x, y)| (left + x, top + y))
                .eq(wanted.iter().copied())
        };
        let placement = |way: usize| Placement {
            corner: (left, top),
            quarter_turns: way % 4,
            is_mirrored: way >= 4,
        };
        (0..8).map(placement).find(fits)
    }
}

fn points(size: Size) -> impl Iterator<Item = Point> {
    (0..size.height).flat_map(move |y| (0..size.width).map(move |x| (x, y)))
}

/// Lays the profile's first `ports` ports out as `mappers` would as many chains, and turns the others off.
pub(super) fn apply(mappers: &[Mapper], ports: usize, settings: &mut Settings) -> Result<()> {
    let connectors = settings.profile().connectors();
    let [width, height, length] = [table::PANEL_WIDTH, table::PANEL_HEIGHT, table::PANEL_CHAIN]
        .map(|setting| settings.number(&setting) as usize);
    let chains = Chains {
        panel: Size::new(width, height),
        length,
        count: ports,
    };
    let canvas = canvas(mappers, chains)?;
    let (fold, placements) = search(mappers, chains).context(NO_SUCH_LAYOUT)?;
    let mut values = vec![
        (table::CANVAS_WIDTH, canvas.width.to_string()),
        (table::CANVAS_HEIGHT, canvas.height.to_string()),
        (table::PANEL_ROWS, fold.rows.to_string()),
        (
            table::PANEL_FOLD,
            if fold.snakes { "snake" } else { "stacked" }.into(),
        ),
        (
            table::PANEL_FED_ROW,
            if fold.is_fed_at_bottom {
                "bottom"
            } else {
                "top"
            }
            .into(),
        ),
    ];
    for (n, connector) in connectors.iter().enumerate() {
        let port = table::PORTS[connector - 1];
        values.push((port.enabled, (n < ports).to_string()));
        if let Some(placement) = placements.get(n) {
            values.extend([
                (port.x, placement.corner.0.to_string()),
                (port.y, placement.corner.1.to_string()),
                (port.rotation, (90 * placement.quarter_turns).to_string()),
                (port.mirror, placement.is_mirrored.to_string()),
            ]);
        }
    }
    values
        .iter()
        .try_for_each(|(setting, value)| set_if_other(settings, setting, value))
}

fn canvas(mappers: &[Mapper], chains: Chains) -> Result<Size> {
    let mut canvas = chains.all();
    for mapper in mappers {
        mapper.check(chains)?;
        ensure!(
            !mapper.rearranges() || canvas == chains.all(),
            NO_SUCH_LAYOUT
        );
        canvas = mapper.size(chains, canvas);
    }
    let longest_px = *table::CANVAS_WIDTH.range().end() as usize;
    ensure!(
        canvas.width.max(canvas.height) <= longest_px,
        "that layout needs a canvas of {canvas}, and a side has at most {longest_px} pixels\n\
         Use shorter chains, or fold them with --led-pixel-mapper=U-mapper."
    );
    Ok(canvas)
}

/// All ports share a fold.
fn search(mappers: &[Mapper], chains: Chains) -> Option<(Fold, Vec<Placement>)> {
    let places: Vec<Point> = points(chains.all())
        .map(|point| place_by_all(mappers, chains, chains.all(), point))
        .collect();
    Fold::all(chains.length).find_map(|fold| {
        let by_port = places.chunks(places.len() / chains.count);
        let placements = by_port.map(|wanted| fold.placement(chains, wanted));
        Some((fold, placements.collect::<Option<_>>()?))
    })
}
