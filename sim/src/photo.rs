//! Light, as the time for which each LED was on.

use std::time::Duration;

use glow75_protocol::self_pwm::{Chip, Family, Pace};
use glow75_protocol::settings::{Settings, table};
use glow75_protocol::{CYCLE_NS, light};
use image::{ImageBuffer, Rgb, RgbImage, imageops};

use crate::CONNECTORS;

/// The nanoseconds for which each red, green and blue LED was lit.
pub type Photo = ImageBuffer<Rgb<u32>, Vec<u32>>;

/// The passes of a photo of self-PWM chips. Their model gives each the same light, so this is only
/// to resolve dark tones.
pub const SELF_PWM_PASSES: u32 = 8;

/// The time after which a still picture's light repeats, and so the exposure of an exact photo.
pub fn cycle(settings: &Settings) -> Duration {
    if let Some(pace) = Pace::of(settings) {
        return SELF_PWM_PASSES * time_of(pace.pass_cycles);
    }
    Duration::from_nanos((1e9 / light::predict(settings).cycle_hz).round() as u64)
}

pub(crate) fn time_of(cycles: u32) -> Duration {
    cycles * Duration::from_nanos(CYCLE_NS.into())
}

/// The light of the lowest level, in one cycle at full brightness.
pub fn unit_ns(settings: &Settings) -> u32 {
    settings.number(&table::PULSE_NS).next_multiple_of(CYCLE_NS)
}

/// The light of white, in one cycle at full brightness.
pub fn white_ns(settings: &Settings) -> u32 {
    if let Some((chip, pace)) = Chip::of(settings).zip(Pace::of(settings)) {
        // The models' light ends as the last clock rises, or the last pulse falls.
        let last_half_periods = if chip.family == Family::Gclk { 1 } else { 2 };
        let row_cycles = pace.lit_cycles / settings.number(&table::PANEL_SCAN);
        let lit_cycles = row_cycles - last_half_periods * pace.clock_cycles / 2;
        let lit_ns = SELF_PWM_PASSES * lit_cycles * CYCLE_NS;
        return lit_ns - lit_ns.div_ceil(1 << pace.white_bits);
    }
    unit_ns(settings) * ((1 << settings.number(&table::DEPTH)) - 1)
}

/// Each connector's photo where the settings put it on the canvas, turned back upright.
pub fn canvas(settings: &Settings, photos: &[Option<Photo>; CONNECTORS]) -> Photo {
    let size = [table::CANVAS_WIDTH, table::CANVAS_HEIGHT].map(|side| settings.number(&side));
    let mut canvas = Photo::new(size[0], size[1]);
    for (port, photo) in table::PORTS.iter().zip(photos) {
        let Some(photo) = photo
            .as_ref()
            .filter(|_| settings.text(&port.enabled) == "on")
        else {
            continue;
        };
        let photo = &folded(settings, photo);
        let mut upright = match settings.text(&port.rotation).as_str() {
            "90" => imageops::rotate270(photo),
            "180" => imageops::rotate180(photo),
            "270" => imageops::rotate90(photo),
            _ => photo.clone(),
        };
        if settings.text(&port.mirror) == "on" {
            imageops::flip_horizontal_in_place(&mut upright);
        }
        let (x, y) = (settings.number(&port.x), settings.number(&port.y));
        imageops::replace(&mut canvas, &upright, x.into(), y.into());
    }
    canvas
}

/// A straight chain's photo, cut into its rows of panels as they hang.
fn folded(settings: &Settings, straight: &Photo) -> Photo {
    let rows = settings.number(&table::PANEL_ROWS);
    let (width, height) = (straight.width() / rows, straight.height());
    let mut wall = Photo::new(width, rows * height);
    for from_card in 0..rows {
        let left = (rows - 1 - from_card) * width;
        let mut row = imageops::crop_imm(straight, left, 0, width, height).to_image();
        if settings.text(&table::PANEL_FOLD) == "snake" && from_card % 2 == 1 {
            imageops::rotate180_in_place(&mut row);
        }
        let from_top = match settings.text(&table::PANEL_FED_ROW) == "top" {
            true => from_card,
            false => rows - 1 - from_card,
        };
        imageops::replace(&mut wall, &row, 0, (from_top * height).into());
    }
    wall
}

/// How light each LED looks, from 0 to 255. With the default curve that is the value that was sent.
pub fn lightness(photo: &Photo, white_ns: u32) -> RgbImage {
    let steps: Vec<f64> = (0..255)
        .map(|value| (light::cie1931(value) + light::cie1931(value + 1)) / 2.0)
        .map(|share| share * f64::from(white_ns))
        .collect();
    let value = |lit_ns: u32| steps.partition_point(|&step| step < f64::from(lit_ns)) as u8;
    RgbImage::from_fn(photo.width(), photo.height(), |x, y| {
        Rgb(photo[(x, y)].0.map(value))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eighteen_percent_of_white_looks_half_as_light() {
        let photo = Photo::from_pixel(1, 1, Rgb([0, 1858, 10_000]));
        assert_eq!(lightness(&photo, 10_000)[(0, 0)], Rgb([0, 128, 255]));
    }
}
