//! The answers of a question, side by side in the terminal.

use console::{Alignment, measure_text_width, pad_str};

use crate::{
    Picture, Rgb, Size,
    guide::{Form, Question, letters},
};

const UNLIT: Rgb = Rgb([48, 48, 48]);
const GAP: &str = "   ";
/// Among many drawings, each has about this many rows.
const SQUEEZED_ROWS: usize = 16;

/// Without colours, a letter stands for each LED's.
pub(super) fn of(question: &Question, columns: usize, has_colours: bool) -> String {
    let answers = &question.answers;
    let tile = |title: String, drawing: &Picture, most_rows| {
        let drawing = shrunk(drawing, columns, most_rows);
        let lines = match has_colours {
            true => in_colour(&drawing),
            false => letters(&drawing),
        };
        [vec![title], lines].concat()
    };
    let numbered = |place: usize| format!("{}) {}", place + 1, answers[place].label);
    let tiles: Vec<_> = match (&question.form, &answers[..]) {
        (Form::Tries, [first, ..]) => vec![
            tile("Look for:".into(), &first.drawing, SQUEEZED_ROWS),
            (0..answers.len()).map(numbered).collect(),
        ],
        (_, [only]) => vec![tile(only.label.clone(), &only.drawing, usize::MAX)],
        _ => (answers.iter().enumerate())
            .map(|(place, answer)| tile(numbered(place), &answer.drawing, SQUEEZED_ROWS))
            .collect(),
    };
    side_by_side(&tiles, columns)
}

fn side_by_side(mut tiles: &[Vec<String>], columns: usize) -> String {
    let width = |tile: &Vec<String>| {
        tile.iter()
            .map(|line| measure_text_width(line))
            .max()
            .unwrap_or(0)
    };
    let mut text = String::new();
    while !tiles.is_empty() {
        let mut taken = 0;
        let fitting = tiles.iter().take_while(|tile| {
            taken += width(tile) + GAP.len();
            taken <= columns + GAP.len()
        });
        let (row, rest) = tiles.split_at(fitting.count().max(1));
        for line in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
            let cells = row.iter().map(|tile| {
                let cell = tile.get(line).map_or("", String::as_str);
                pad_str(cell, width(tile), Alignment::Left, None).into_owned()
            });
            text += Vec::from_iter(cells).join(GAP).trim_end();
            text += "\n";
        }
        text += "\n";
        tiles = rest;
    }
    text
}

/// No thin line is lost: columns that share a cell show any light among them, and only rows that
/// repeat are left out.
fn shrunk(drawing: &Picture, most_columns: usize, wanted_rows: usize) -> Picture {
    let Size { width, height } = drawing.size();
    let all_rows = Vec::from_iter(0..height);
    let runs = all_rows.chunk_by(|&above, &below| drawing.row(above) == drawing.row(below));
    let share = |run: &[usize]| (run.len() * wanted_rows.min(height)).div_ceil(height);
    let rows = Vec::from_iter(runs.flat_map(|run| &run[..share(run)]).copied());
    let merged = width.div_ceil(most_columns.max(1));
    Picture::from_fn(Size::new(width.div_ceil(merged), rows.len()), |x, y| {
        let columns = x * merged..width.min((x + 1) * merged);
        let mut colours = columns.map(|x| drawing.get(x, rows[y]));
        colours
            .find(|&colour| colour != Rgb::BLACK)
            .unwrap_or(Rgb::BLACK)
    })
}

/// Two rows a line.
fn in_colour(drawing: &Picture) -> Vec<String> {
    let Size { width, height } = drawing.size();
    let ink = |x, y| {
        let colour = (y < height).then(|| drawing.get(x, y));
        let Rgb([r, g, b]) = colour
            .filter(|&colour| colour != Rgb::BLACK)
            .unwrap_or(UNLIT);
        format!("2;{r};{g};{b}")
    };
    let line = |y| {
        let cell = |x| format!("\x1B[38;{};48;{}m▀", ink(x, y), ink(x, y + 1));
        String::from_iter((0..width).map(cell)) + "\x1B[0m"
    };
    (0..height).step_by(2).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::drawn;

    #[test]
    fn a_narrow_terminal_keeps_a_thin_line() {
        let drawing = drawn(&[".R...#", ".R...#", "......", "......", "......", "GG...."]);
        assert_eq!(letters(&shrunk(&drawing, 4, 2)), ["R.#", "...", "G.."]);
    }

    #[test]
    fn colours_take_no_room_in_a_row_of_drawings() {
        let tile = [vec!["1)".to_owned()], in_colour(&drawn(&["R..", "..G"]))].concat();
        let text = side_by_side(&[tile.clone(), tile.clone(), tile], 9);
        assert!(text.contains("\x1B[38;2;255;0;0;48;2;48;48;48m▀"));
        assert_eq!(
            console::strip_ansi_codes(&text),
            "1)    1)\n▀▀▀   ▀▀▀\n\n1)\n▀▀▀\n\n"
        );
    }
}
