//! Codes each picture as a delta or as a keyframe, whichever is smaller.

use super::FrameKind;

/// A change names its pixel in 16 bits.
const MAX_DELTA_PIXELS: usize = 1 << 16;
/// A region's number and its size are one byte each.
const MAX_REGIONS: usize = 256;
const MAX_REGION_PX: usize = 255;

/// How often a sender repeats what the receiver should have already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// Frames from one keyframe to the next; 0 sends none on schedule.
    pub keyframe_interval: u32,
    /// The regions that the display is cut into; 0 turns the refresh off. A display gets more of
    /// them where a region would pass 255 pixels.
    pub refresh_regions: u32,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            keyframe_interval: 60,
            refresh_regions: 8,
        }
    }
}

/// The sending end's memory: the previous picture, and the region that is next.
#[derive(Debug)]
pub struct Encoder {
    schedule: Schedule,
    /// Empty while a keyframe is owed.
    previous: Vec<[u8; 3]>,
    payload: Vec<u8>,
    next_region: usize,
    frames_since_keyframe: u32,
}

impl Encoder {
    /// An encoder whose first frame is a keyframe.
    pub fn new(schedule: Schedule) -> Self {
        Self {
            schedule,
            previous: Vec::new(),
            payload: Vec::new(),
            next_region: 0,
            frames_since_keyframe: 0,
        }
    }

    /// Makes the next frame a keyframe, as a loss report asks.
    pub fn request_keyframe(&mut self) {
        self.previous.clear();
    }

    /// Gives the payload that takes a receiver from the previous picture to this one.
    pub fn encode(&mut self, picture: &[[u8; 3]]) -> (FrameKind, &[u8]) {
        self.frames_since_keyframe = self.frames_since_keyframe.saturating_add(1);
        let is_due = (1..=self.frames_since_keyframe).contains(&self.schedule.keyframe_interval);
        let can_be_delta =
            self.previous.len() == picture.len() && picture.len() <= MAX_DELTA_PIXELS;
        let is_delta = can_be_delta && !is_due && self.write_smaller_delta(picture);
        self.previous.clear();
        self.previous.extend_from_slice(picture);
        if is_delta {
            self.next_region += 1;
            (FrameKind::Delta, &self.payload)
        } else {
            self.frames_since_keyframe = 0;
            (FrameKind::Keyframe, self.previous.as_flattened())
        }
    }

    /// Writes the delta, or gives up and returns false once it is as long as a keyframe.
    fn write_smaller_delta(&mut self, picture: &[[u8; 3]]) -> bool {
        let keyframe_bytes = size_of_val(picture);
        let region_px = match self.schedule.refresh_regions {
            0 => 0,
            regions => picture.len().div_ceil(regions as usize).min(MAX_REGION_PX),
        };
        if self.next_region == MAX_REGIONS || self.next_region * region_px >= picture.len() {
            self.next_region = 0;
        }
        let start_px = self.next_region * region_px;
        let region = start_px..picture.len().min(start_px + region_px);

        let payload = &mut self.payload;
        payload.clear();
        payload.extend([self.next_region as u8, region_px as u8]);
        payload.extend_from_slice(picture[region.clone()].as_flattened());
        // The last region is padded, since the receiver finds a region by number times size.
        let count_offset = 2 + 3 * region_px;
        payload.resize(count_offset + 2, 0);

        let mut count = 0u16;
        for (index, (pixel, before)) in picture.iter().zip(&self.previous).enumerate() {
            if pixel != before && !region.contains(&index) {
                payload.extend((index as u16).to_be_bytes());
                payload.extend(pixel);
                count += 1;
                if payload.len() >= keyframe_bytes {
                    break;
                }
            }
        }
        payload[count_offset..][..2].copy_from_slice(&count.to_be_bytes());
        payload.len() < keyframe_bytes
    }
}
