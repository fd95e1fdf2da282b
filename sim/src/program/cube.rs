//! Draws the light of six panels as the cube that they make, by casting a ray for each sample.

use anyhow::{Result, ensure};
use glow75_protocol::light::cie1931;
use image::{Rgb, Rgb32FImage, RgbImage, imageops};

type Vector = [f32; 3];

const SIDE_PX: u32 = 480;
const SAMPLES_PER_SIDE: u32 = 3;
/// The cube spans -1 to 1; x is right, y is up and z is towards the front.
const EYE: Vector = [5.6, 4.3, 7.0];
const FIELD_OF_VIEW: f32 = 0.37;
/// The share of a face's width that its panel covers; the frame has the rest.
const PANEL_SHARE: f32 = 0.985;
/// In LED pitches.
const LED_RADIUS: f32 = 0.43;
/// Makes up for the dark between the LEDs, as the eye does.
const EXPOSURE: f32 = 1.5;
const GLOW_RADIUS_PX: f32 = 9.0;
const GLOW_SHARE: f32 = 0.1;
const ROOM: f32 = 0.002;

/// A face that the eye sees, with its panel wired in the default order.
struct Face {
    panel: u32,
    normal: Vector,
    right: Vector,
    down: Vector,
    /// How much of the room's light its black plastic gives back.
    sheen: f32,
}

const FACES: [Face; 3] = [
    Face {
        panel: 0,
        normal: [0., 0., 1.],
        right: [1., 0., 0.],
        down: [0., -1., 0.],
        sheen: 0.005,
    },
    Face {
        panel: 1,
        normal: [1., 0., 0.],
        right: [0., 0., -1.],
        down: [0., -1., 0.],
        sheen: 0.003,
    },
    Face {
        panel: 4,
        normal: [0., 1., 0.],
        right: [1., 0., 0.],
        down: [0., 0., 1.],
        sheen: 0.008,
    },
];

/// `canvas` holds the lightness of six square panels, side by side.
pub fn draw(canvas: &RgbImage) -> Result<RgbImage> {
    let (width, height) = canvas.dimensions();
    ensure!(
        width == 6 * height,
        "a canvas of {width}x{height} is not the six squares of a cube: use `--view flat`"
    );
    let light: Vec<f32> = (0..=255)
        .map(|value| cie1931(value) as f32 * EXPOSURE)
        .collect();
    let forward = normalised(EYE.map(|part| -part));
    let right = normalised(cross(forward, [0., 1., 0.]));
    let down = cross(forward, right);

    let sharp = Rgb32FImage::from_fn(SIDE_PX, SIDE_PX, |x, y| {
        let mut sum = [0.0; 3];
        for sample in 0..SAMPLES_PER_SIDE.pow(2) {
            let across = off_centre(x, sample % SAMPLES_PER_SIDE);
            let below = off_centre(y, sample / SAMPLES_PER_SIDE);
            let ray = [0, 1, 2].map(|i| forward[i] + across * right[i] + below * down[i]);
            let seen = FACES
                .iter()
                .find_map(|face| face.seen_along(ray, canvas, &light));
            sum = [0, 1, 2].map(|i| sum[i] + seen.map_or(ROOM, |colour| colour[i]));
        }
        Rgb(sum.map(|part| part / SAMPLES_PER_SIDE.pow(2) as f32))
    });
    let glow = imageops::fast_blur(&sharp, GLOW_RADIUS_PX);
    Ok(RgbImage::from_fn(SIDE_PX, SIDE_PX, |x, y| {
        Rgb([0, 1, 2].map(|i| for_display(sharp[(x, y)][i] + GLOW_SHARE * glow[(x, y)][i])))
    }))
}

impl Face {
    fn seen_along(&self, ray: Vector, canvas: &RgbImage, light: &[f32]) -> Option<Vector> {
        let distance = (1.0 - dot(EYE, self.normal)) / dot(ray, self.normal);
        let point = [0, 1, 2].map(|i| EYE[i] + distance * ray[i]);
        let place = [dot(point, self.right), dot(point, self.down)];
        let from_centre = place[0].abs().max(place[1].abs());
        if from_centre >= PANEL_SHARE {
            return (from_centre <= 1.0).then_some([self.sheen; 3]);
        }
        let leds = canvas.height();
        let [x, y] = place.map(|part| (part / PANEL_SHARE + 1.0) / 2.0 * leds as f32);
        if (x.fract() - 0.5).hypot(y.fract() - 0.5) > LED_RADIUS {
            return Some([self.sheen / 2.0; 3]);
        }
        let led = canvas[(self.panel * leds + x as u32, y as u32)];
        Some(led.0.map(|value| light[usize::from(value)] + self.sheen))
    }
}

fn off_centre(pixel: u32, sample: u32) -> f32 {
    let place = pixel as f32 + (sample as f32 + 0.5) / SAMPLES_PER_SIDE as f32;
    (place / SIDE_PX as f32 - 0.5) * FIELD_OF_VIEW
}

fn for_display(light: f32) -> u8 {
    (255.0 * light.powf(1.0 / 2.2)).round() as u8
}

fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn normalised(vector: Vector) -> Vector {
    vector.map(|part| part / dot(vector, vector).sqrt())
}
