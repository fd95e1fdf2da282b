//! Writes the joined payload of a frame into an RGB canvas.

use super::packet::Format;
use super::u16_at;

/// Writes from pixel 0, as far as both the payload and the canvas reach.
pub(super) fn apply_keyframe(payload: &[u8], format: Format, canvas: &mut [[u8; 3]]) {
    write_run(payload, format, canvas);
}

/// A delta payload that is as long as its counts say.
pub(super) struct Delta<'a> {
    format: Format,
    region_start_px: usize,
    region: &'a [u8],
    changes: &'a [u8],
}

impl<'a> Delta<'a> {
    pub fn parse(payload: &'a [u8], format: Format) -> Option<Self> {
        let (&[region_index, region_px], rest) = payload.split_first_chunk()?;
        let (region, rest) = rest.split_at_checked(usize::from(region_px) * format as usize)?;
        let (&count, rest) = rest.split_first_chunk()?;
        let changes = rest.get(..usize::from(u16::from_be_bytes(count)) * change_bytes(format))?;
        Some(Self {
            format,
            region_start_px: usize::from(region_index) * usize::from(region_px),
            region,
            changes,
        })
    }

    /// Writes the region and then the changes, skipping what lies outside the canvas.
    pub fn apply(&self, canvas: &mut [[u8; 3]]) {
        if let Some(pixels) = canvas.get_mut(self.region_start_px..) {
            write_run(self.region, self.format, pixels);
        }
        for change in self.changes.chunks_exact(change_bytes(self.format)) {
            if let Some(pixel) = canvas.get_mut(usize::from(u16_at(change, 0))) {
                *pixel = to_rgb(&change[2..]);
            }
        }
    }
}

fn change_bytes(format: Format) -> usize {
    size_of::<u16>() + format as usize
}

fn write_run(bytes: &[u8], format: Format, pixels: &mut [[u8; 3]]) {
    for (pixel, bytes) in pixels.iter_mut().zip(bytes.chunks_exact(format as usize)) {
        *pixel = to_rgb(bytes);
    }
}

/// The panels have no white LED, so white is mixed into the other three.
fn to_rgb(pixel: &[u8]) -> [u8; 3] {
    let white = pixel.get(3).copied().unwrap_or(0);
    [pixel[0], pixel[1], pixel[2]].map(|channel| channel.saturating_add(white))
}
