//! The body of a configuration message, and its ranges.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{ErrorCode, Report};

/// Settings of the controller; `None` leaves one as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Config {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_fps: Option<f64>,
    /// In percent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub brightness: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gamma: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keyframe_interval: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refresh_regions: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failsafe: Option<Failsafe>,
}

impl Config {
    /// The highest `target_fps`.
    pub const MAX_FPS: f64 = 240.0;

    pub(super) fn checked(self) -> Result<Self, Report> {
        check("target_fps", self.target_fps, 1.0..=Self::MAX_FPS)?;
        check("brightness", self.brightness, 0.0..=100.0)?;
        check("gamma", self.gamma, 1.0..=3.0)?;
        check(
            "refresh_regions",
            self.refresh_regions.map(f64::from),
            0.0..=256.0,
        )?;
        Ok(self)
    }
}

fn check(key: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<(), Report> {
    match value {
        Some(value) if !range.contains(&value) => Err(Report::new(
            ErrorCode::CONFIGURATION,
            format!(
                "{key} takes {} to {}, not {value}",
                range.start(),
                range.end()
            ),
        )),
        _ => Ok(()),
    }
}

/// What happens when frames stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Failsafe {
    /// 0 is never.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout_ms: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<FailsafePattern>,
}

/// What the failsafe shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FailsafePattern {
    Black,
    /// The last picture.
    Hold,
}
