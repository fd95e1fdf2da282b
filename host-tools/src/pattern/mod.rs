//! Built-in animations, test traffic and diagnostic pictures.

mod diagnostic;
pub(crate) mod random;
mod spatial;

use std::time::Duration;

use anyhow::Result;

use crate::{Picture, Rgb, Size, Source, Stage, Step, source};
use random::Random;

/// A built-in source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Pattern {
    /// Flowing colours, in 3D on a cube
    Plasma,
    /// Rainbow bands that tumble through space
    Rainbow,
    /// Rings that spread from wandering points
    Rings,
    /// A turning planet with day and night
    Globe,
    /// New random pixels in every frame: the heaviest traffic
    Noise,
    /// A bar that moves a pixel a frame: shows tearing and lost frames
    Sweep,
    /// Eight colour bars
    Bars,
    /// Red, green, blue and grey from black to full
    Ramps,
    /// Every LED at full: the most current that the panels draw
    White,
    /// Every LED off
    #[value(alias = "off")]
    Black,
    /// Fields labelled R, G and B: finds the colour order
    #[value(alias = "colours", alias = "color-order", alias = "colour-order")]
    Colors,
    /// One row at a time from the top: finds the scan and the row addressing
    Rows,
    /// Each row filled from the left in blocks of 8: finds the multiplexing
    #[value(alias = "multiplexing")]
    Multiplex,
    /// Thin lines on black: shows ghosts
    Ghosting,
    /// Each panel's number and an arrow to its top: for filling in a layout
    Panels,
    /// Each face's name, and a colour that matches across each edge: checks a layout
    Faces,
}

impl Pattern {
    /// The time between the frames of an animation, where the user names no rate.
    pub const DEFAULT_PERIOD: Duration = Duration::from_nanos(1_000_000_000 / 60);

    /// The pattern at the canvas's size. An animation never ends.
    pub fn source(self, stage: &Stage, period: Duration) -> Result<Box<dyn Source>> {
        const ROW_TIME: Duration = Duration::from_millis(250);
        const COLUMN_TIME: Duration = Duration::from_millis(60);
        let Stage {
            size, panel, scan, ..
        } = *stage;
        let painted =
            |paint: &dyn Fn(usize, usize) -> Rgb| source::still(Picture::from_fn(size, paint));
        Ok(match self {
            Self::Plasma => spatial::source(stage, period, spatial::plasma),
            Self::Rainbow => spatial::source(stage, period, spatial::rainbow),
            Self::Rings => spatial::source(stage, period, spatial::rings),
            Self::Globe => spatial::source(stage, period, spatial::globe),
            Self::Noise => animation(size, period, noise),
            Self::Sweep => animation(size, period, |frame, picture| {
                let lit = frame % picture.size().width;
                picture.paint(|x, _| if x == lit { Rgb::WHITE } else { Rgb::BLACK });
            }),
            Self::Bars => painted(&|x, _| BARS[x * BARS.len() / size.width]),
            Self::Ramps => painted(&|x, y| {
                let level = (x * 255 / (size.width - 1).max(1)) as u8;
                let Rgb(full) = [Rgb::RED, Rgb::GREEN, Rgb::BLUE, Rgb::WHITE][y * 4 / size.height];
                Rgb(full.map(|channel| channel & level))
            }),
            Self::White => painted(&|_, _| Rgb::WHITE),
            Self::Black => source::still(Picture::black(size)),
            Self::Colors => source::still(diagnostic::colours(stage)),
            Self::Rows => animation(size, ROW_TIME, move |frame, picture| {
                picture.paint(|x, y| diagnostic::rows(panel, frame, x, y));
            }),
            Self::Multiplex => animation(size, COLUMN_TIME, move |frame, picture| {
                picture.paint(|x, y| diagnostic::multiplex(panel, scan, frame, x, y));
            }),
            Self::Ghosting => painted(&|x, y| diagnostic::ghosting(panel, x, y)),
            Self::Panels => source::still(diagnostic::panels(stage)),
            Self::Faces => source::still(diagnostic::faces(&stage.as_cube()?)),
        })
    }
}

const BARS: [Rgb; 8] = [
    Rgb::WHITE,
    Rgb::YELLOW,
    Rgb::CYAN,
    Rgb::GREEN,
    Rgb::MAGENTA,
    Rgb::RED,
    Rgb::BLUE,
    Rgb::BLACK,
];

fn noise(frame: usize, picture: &mut Picture) {
    let mut random = Random::new(frame as u64);
    for bytes in picture.bytes_mut().chunks_mut(8) {
        bytes.copy_from_slice(&random.next().to_le_bytes()[..bytes.len()]);
    }
}

/// An endless source that calls `draw` with the number of each frame that is not dropped.
pub fn animation(
    size: Size,
    period: Duration,
    draw: impl FnMut(usize, &mut Picture) + 'static,
) -> Box<dyn Source> {
    Box::new(Animation {
        period,
        frame: None,
        draw,
        picture: Picture::black(size),
    })
}

struct Animation<F> {
    period: Duration,
    frame: Option<usize>,
    draw: F,
    picture: Picture,
}

impl<F: FnMut(usize, &mut Picture)> Source for Animation<F> {
    fn advance(&mut self) -> Result<Option<Step>> {
        self.frame = Some(self.frame.map_or(0, |frame| frame.wrapping_add(1)));
        Ok(Some(Step::lasting(self.period)))
    }

    fn picture(&mut self) -> &Picture {
        (self.draw)(self.frame.unwrap_or(0), &mut self.picture);
        &self.picture
    }
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;
    use crate::testing::frames;

    pub(super) fn first_frames(
        pattern: Pattern,
        size: Size,
        panel: Size,
        count: usize,
    ) -> Vec<String> {
        let stage = Stage {
            panel,
            ..Stage::flat(size)
        };
        frames(
            &mut *pattern.source(&stage, Duration::from_millis(10)).unwrap(),
            count,
        )
    }

    #[test]
    fn bars_stand_and_the_sweep_moves() {
        let (wide, narrow) = (Size::new(8, 1), Size::new(2, 1));
        assert_eq!(first_frames(Pattern::Bars, wide, wide, 9), ["#YCGMRB. 0"]);
        assert_eq!(
            first_frames(Pattern::Sweep, narrow, narrow, 3),
            ["#. 10", ".# 10", "#. 10"]
        );
    }

    #[test]
    fn ramps_run_from_black_to_full() {
        let size = Size::new(3, 4);
        assert_eq!(
            first_frames(Pattern::Ramps, size, size, 9),
            [".?R/.?G/.?B/.?# 0"]
        );
    }

    #[test]
    fn every_pattern_fills_a_canvas_of_any_shape() {
        for size in [Size::new(6, 1), Size::new(7, 42), Size::new(96, 16)] {
            for pattern in Pattern::value_variants() {
                let mut source = pattern
                    .source(&Stage::flat(size), Pattern::DEFAULT_PERIOD)
                    .unwrap();
                assert!(source.advance().unwrap().is_some());
                assert_eq!(source.picture().size(), size, "{pattern:?}");
            }
        }
    }
}
