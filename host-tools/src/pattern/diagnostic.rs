//! Pictures that tell how an unknown panel is wired, and how panels are mounted.

use crate::{
    Picture, Rgb, Size, Stage,
    cube::{Cube, Face},
    reading::names::name_of,
    text::{Align, Font, Text, VerticalAlign},
};

/// Blocks of eight pixels take these in turn, so that they can be counted.
const BLOCK_COLOURS: [Rgb; 4] = [Rgb::RED, Rgb::GREEN, Rgb::BLUE, Rgb::WHITE];

/// One lit row in each panel. Its first pixels, one more for every row, are white.
pub(super) fn rows(panel: Size, frame: usize, x: usize, y: usize) -> Rgb {
    let (x, y) = (x % panel.width, y % panel.height);
    match y == frame % panel.height {
        true if x <= y => Rgb::WHITE,
        true => BLOCK_COLOURS[y / 8 % 3],
        false => Rgb::BLACK,
    }
}

/// The top row of each band of a panel grows from the left, in turn. The bands are its quarters, or
/// its eighths where the scan lights that many rows at once.
pub(super) fn multiplex(panel: Size, scan: Option<usize>, frame: usize, x: usize, y: usize) -> Rgb {
    let bands = if scan.is_some_and(|scan| panel.height == 8 * scan) {
        8
    } else {
        4
    };
    let (x, y) = (x % panel.width, y % panel.height);
    let (band, reach) = (frame / panel.width % bands, frame % panel.width);
    match y == band * panel.height / bands && x <= reach {
        true => BLOCK_COLOURS[x / 8 % 4],
        false => Rgb::BLACK,
    }
}

/// Diagonals, in which no lit pixel has a lit one above, below or beside it.
pub(super) fn ghosting(panel: Size, x: usize, y: usize) -> Rgb {
    let diagonal = x % panel.width + y % panel.height;
    match diagonal % 16 {
        0 => BLOCK_COLOURS[diagonal / 16 % 4],
        _ => Rgb::BLACK,
    }
}

/// Three fields on each panel, each with the initial of the colour that it should have.
pub(super) fn colours(stage: &Stage) -> Picture {
    let field = Size::new(stage.panel.width.div_ceil(3), stage.panel.height);
    let font = Font::built_in_up_to(field.height.min(field.width * 3 / 2));
    let fields = [("R", Rgb::RED), ("G", Rgb::GREEN), ("B", Rgb::BLUE)].map(|(initial, fill)| {
        Text {
            colours: vec![Rgb::BLACK],
            fill,
            ..centred(initial, &font)
        }
        .picture(field)
    });
    Picture::from_fn(stage.size, |x, y| {
        let x = x % stage.panel.width;
        fields[x / field.width].get(x % field.width, y % field.height)
    })
}

/// Each panel's number in reading order, under an arrow to the panel's own top edge.
pub(super) fn panels(stage: &Stage) -> Picture {
    let panel = stage.cube.as_ref().map_or(stage.panel, Cube::face_size);
    let font = Font::built_in_up_to(panel.height / 3);
    let mut canvas = Picture::black(stage.size);
    for (n, (left, top)) in stage.size.tiles(panel).enumerate() {
        let sign = sign(panel, &(n + 1).to_string(), &font, |_| BLOCK_COLOURS[n % 3]);
        for y in 0..panel.height {
            canvas.row_mut(top + y)[left..][..panel.width].copy_from_slice(sign.row(y));
        }
    }
    canvas
}

/// Each face's name and an arrow. Two borders that meet at an edge have the same colour.
pub(super) fn faces(cube: &Cube) -> Picture {
    let size = cube.face_size();
    let font = Font::built_in_up_to(size.height / 4);
    let mut canvas = Picture::black(cube.canvas());
    for face in Face::ALL {
        let [out, right, up] = face.axes();
        let border = |(across, down): (f32, f32)| {
            let middle_of_edge =
                [0, 1, 2].map(|axis| out[axis] + across * right[axis] - down * up[axis]);
            Rgb(middle_of_edge.map(|place| (127.5 + 127.5 * place) as u8))
        };
        cube.draw_face(
            face,
            &sign(size, &name_of(face).to_uppercase(), &font, border),
            0,
            &mut canvas,
        );
    }
    canvas
}

/// An arrow over a label, in a border whose colour depends on the direction from the centre.
fn sign(size: Size, label: &str, font: &Font, border: impl Fn((f32, f32)) -> Rgb) -> Picture {
    let Size { width, height } = size;
    let label = Text {
        offset_px: (0, (height / 4) as i16),
        ..centred(label, font)
    }
    .picture(size);
    let thickness = width.min(height).div_ceil(32);
    Picture::from_fn(size, |x, y| {
        let off_centre = (2 * x + 1).abs_diff(width) / 2;
        let in_head = (height / 8..height / 3).contains(&y) && off_centre <= y - height / 8;
        let in_shaft = (height / 3..height / 2).contains(&y) && off_centre < thickness;
        match (x, y) {
            _ if y < thickness => border((0.0, -1.0)),
            _ if y + thickness >= height => border((0.0, 1.0)),
            _ if x < thickness => border((-1.0, 0.0)),
            _ if x + thickness >= width => border((1.0, 0.0)),
            _ if in_head || in_shaft => Rgb::YELLOW,
            _ => label.get(x, y),
        }
    })
}

fn centred(words: &str, font: &Font) -> Text {
    Text {
        align: Align::Center,
        vertical_align: VerticalAlign::Middle,
        ..Text::new(words, font.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::{super::tests::first_frames, *};
    use crate::{Pattern, testing::art};

    #[test]
    fn one_row_of_each_panel_is_lit_at_a_time() {
        let frames = first_frames(Pattern::Rows, Size::new(6, 2), Size::new(3, 2), 2);
        assert_eq!(frames, ["#RR#RR/...... 250", "....../##R##R 250"]);
    }

    #[test]
    fn the_multiplex_pattern_fills_one_quarter_after_another() {
        let size = Size::new(10, 4);
        let frames = first_frames(Pattern::Multiplex, size, size, 12);
        assert_eq!(frames[9], "RRRRRRRRGG/........../........../.......... 60");
        assert_eq!(frames[11], "........../RR......../........../.......... 60");
    }

    #[test]
    fn at_half_scan_the_multiplex_pattern_visits_all_four_bands_of_each_half() {
        let panel = Size::new(32, 16);
        let lit_rows = |scan| -> Vec<usize> {
            let lit = |turn: usize| {
                (0..16).filter(move |&y| multiplex(panel, scan, 32 * turn, 0, y) == Rgb::RED)
            };
            (0..8).flat_map(lit).collect()
        };
        assert_eq!(lit_rows(Some(2)), [0, 2, 4, 6, 8, 10, 12, 14]);
        assert_eq!(lit_rows(Some(4)), [0, 4, 8, 12, 0, 4, 8, 12]);
    }

    #[test]
    fn the_colour_fields_are_red_green_and_blue_from_the_left() {
        let stage = Stage::flat(Size::new(32, 16));
        assert_eq!(art(&colours(&stage))[0], "RRRRRRRRRRRGGGGGGGGGGGBBBBBBBBBB");
    }

    #[test]
    fn a_panel_shows_an_arrow_to_its_top_and_its_number() {
        let rows = art(&panels(&Stage {
            panel: Size::new(16, 16),
            ..Stage::flat(Size::new(32, 16))
        }));
        assert_eq!(rows[2], "R......YY......RG......YY......G");
        assert_eq!(rows[4], "R....YYYYYY....RG....YYYYYY....G");
        assert_eq!(rows[10], "R.....##.......RG.....#.#......G");
    }

    #[test]
    fn borders_that_meet_have_one_colour() {
        let canvas = faces(&Cube::in_default_order(Size::new(192, 32)).unwrap());
        assert_eq!(
            [canvas.get(16, 0), canvas.get(144, 31)],
            [Rgb([127, 255, 255]); 2],
            "front and top"
        );
        assert_eq!(
            [canvas.get(0, 16), canvas.get(127, 16)],
            [Rgb([0, 127, 255]); 2],
            "front and left"
        );
    }
}
