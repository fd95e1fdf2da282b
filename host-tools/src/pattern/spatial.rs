//! Animations that colour space itself. A cube shows its surface, so no edge has a seam.

use std::{f32::consts::TAU, f64, time::Duration};

use super::animation;
use crate::{Rgb, Source, Stage, cube::Point};

/// Every movement below repeats after this long, so time stays small enough for an `f32`.
const REPEAT_SECONDS: f64 = 100.0 * f64::consts::TAU;

/// `scene` takes the time in seconds, and returns the colour of each point at that time.
pub(super) fn source<S: Fn(Point) -> Rgb + 'static>(
    stage: &Stage,
    period: Duration,
    scene: fn(f32) -> S,
) -> Box<dyn Source> {
    let size = stage.size;
    // A flat canvas is a stretch of the front face's plane.
    let on_plane = |n: usize| {
        let centred =
            |px, of| ((2 * px + 1) as f32 - of as f32) / size.width.min(size.height) as f32;
        Some([
            centred(n % size.width, size.width),
            -centred(n / size.width, size.height),
            1.0,
        ])
    };
    let points: Vec<_> = match stage.as_cube() {
        // Eight squares with no layout are more likely a wall.
        Ok(cube) if stage.cube.is_some() || cube.points().all(|point| point.is_some()) => {
            cube.points().collect()
        }
        _ => (0..size.pixels()).map(on_plane).collect(),
    };
    animation(size, period, move |frame, picture| {
        let colour_at = scene((frame as f64 * period.as_secs_f64() % REPEAT_SECONDS) as f32);
        for (pixel, point) in picture.pixels_mut().iter_mut().zip(&points) {
            *pixel = point.map_or(Rgb::BLACK, &colour_at).0;
        }
    })
}

pub(super) fn plasma(time: f32) -> impl Fn(Point) -> Rgb {
    let centre = wandering(time);
    move |point @ [x, y, z]| {
        let waves = (2.1 * x + 1.3 * (1.7 * y + 0.6 * time).sin() + time).sin()
            + (1.9 * y + 1.2 * (2.3 * z - 0.5 * time).sin() - 0.7 * time).sin()
            + (2.2 * z + 1.1 * x + 0.9 * time).sin()
            + (3.0 * distance(point, centre) - 1.3 * time).sin();
        to_rgb(hue(0.9 * waves + 0.3 * time))
    }
}

pub(super) fn rainbow(time: f32) -> impl Fn(Point) -> Rgb {
    let direction = wandering(0.6 * time);
    move |point| to_rgb(hue(2.4 * dot(point, direction) - 2.0 * time))
}

pub(super) fn rings(time: f32) -> impl Fn(Point) -> Rgb {
    let origins = [0.0, 1.0, 2.0].map(|n| {
        let origin = wandering(0.5 * time + 7.0 * n).map(|axis| 1.3 * axis);
        (origin, hue(0.2 * time + n * TAU / 3.0))
    });
    move |point| {
        to_rgb(origins.iter().fold([0.0; 3], |sum, &(origin, colour)| {
            let far = distance(point, origin);
            let ring = (0.5 + 0.5 * (8.0 * far - 4.0 * time).cos()).powi(4) * 1.5
                / (1.0 + 0.4 * far * far);
            [0, 1, 2].map(|channel| sum[channel] + ring * colour[channel])
        }))
    }
}

pub(super) fn globe(time: f32) -> impl Fn(Point) -> Rgb {
    const SUN: Point = [0.5, 0.5, 0.7];
    let (sin, cos) = (0.4 * time).sin_cos();
    move |point| {
        let up @ [x, y, z] = unit(point);
        let (x, z) = (x * cos - z * sin, x * sin + z * cos);
        let relief = |scale: f32| {
            (scale * x + 1.7 * (scale * y).sin()).sin()
                * (scale * z + 1.3 * (scale * x + 2.0).sin()).cos()
        };
        let height = relief(2.3) + 0.45 * relief(5.1) + 0.2 * relief(11.3);
        let land = mix([0.1, 0.65, 0.1], [0.8, 0.6, 0.25], 1.6 * height - 0.7);
        let sea = mix([0.0, 0.15, 0.7], [0.0, 0.5, 0.95], 1.5 * height + 0.6);
        let ground = mix(sea, land, 12.0 * height - 1.5);
        let iced = mix(ground, [1.0; 3], 30.0 * (y.abs() + 0.04 * height) - 27.5);
        let daylight = (0.75 + 0.6 * dot(up, SUN)).clamp(0.3, 1.0);
        to_rgb(iced.map(|channel| channel * daylight))
    }
}

/// A point that roams over the unit sphere.
fn wandering(time: f32) -> Point {
    let ((up, out), (sin, cos)) = ((0.3 * time + 0.5).sin_cos(), (0.7 * time).sin_cos());
    [out * sin, up, out * cos]
}

fn dot(a: Point, b: Point) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn distance(a: Point, b: Point) -> f32 {
    let between = [0, 1, 2].map(|axis| a[axis] - b[axis]);
    dot(between, between).sqrt()
}

fn unit(point: Point) -> Point {
    let length = dot(point, point).sqrt();
    point.map(|axis| axis / length)
}

fn mix(from: [f32; 3], to: [f32; 3], share: f32) -> [f32; 3] {
    [0, 1, 2].map(|channel| from[channel] + (to[channel] - from[channel]) * share.clamp(0.0, 1.0))
}

/// A colour wheel with no corners.
fn hue(radians: f32) -> [f32; 3] {
    [0.0, 1.0, 2.0].map(|third| (0.5 + 0.6 * (radians - third * TAU / 3.0).cos()).clamp(0.0, 1.0))
}

fn to_rgb(channels: [f32; 3]) -> Rgb {
    Rgb(channels.map(|channel| (channel * 255.0 + 0.5) as u8))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Pattern, Size};

    /// Six edges that between them touch each face, as the pixel pairs that meet on a cube of 32.
    fn edges(n: usize) -> [((usize, usize), (usize, usize)); 6] {
        [
            ((31, n), (32, n)),
            ((127, n), (0, n)),
            ((n, 0), (128 + n, 31)),
            ((32 + n, 0), (159, 31 - n)),
            ((64 + n, 0), (159 - n, 0)),
            ((96 + n, 31), (160, 31 - n)),
        ]
    }

    #[test]
    fn colours_change_no_more_across_an_edge_than_within_a_face() {
        for pattern in [
            Pattern::Plasma,
            Pattern::Rainbow,
            Pattern::Rings,
            Pattern::Globe,
        ] {
            let mut source = pattern
                .source(&Stage::flat(Size::new(192, 32)), Duration::from_secs(1))
                .unwrap();
            for _ in 0..3 {
                source.advance().unwrap();
                let picture = source.picture();
                let jump = |((x0, y0), (x1, y1))| -> u32 {
                    let (Rgb(a), Rgb(b)) = (picture.get(x0, y0), picture.get(x1, y1));
                    (0..3)
                        .map(|channel| u32::from(a[channel].abs_diff(b[channel])))
                        .sum()
                };
                let across: u32 = (0..32).flat_map(edges).map(jump).sum();
                let within: u32 = (0..192).map(|x| jump(((x, x % 31), (x, x % 31 + 1)))).sum();
                assert!(
                    within > 192 && across < 2 * within,
                    "{pattern:?}: {across} against {within}"
                );
            }
        }
    }
}
