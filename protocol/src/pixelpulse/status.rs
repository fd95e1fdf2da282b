//! The body of a status message.

use serde::{Deserialize, Serialize};

use super::ErrorCode;

/// A controller's report on itself. `None`, sent as `null`, is what it cannot measure.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Status {
    pub uptime_seconds: Option<u64>,
    pub temperature_c: Option<f64>,
    pub fps: FrameRate,
    pub network: Network,
    pub memory: Memory,
    /// The codes raised since the previous status.
    pub errors: Vec<ErrorCode>,
}

/// Frames a second.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FrameRate {
    pub target: Option<f64>,
    pub actual: Option<f64>,
}

/// How frames arrive.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Network {
    pub received_frames: Option<u64>,
    pub dropped_frames: Option<u64>,
    pub buffer_usage_percent: Option<f64>,
    pub latency_ms: Option<f64>,
}

/// The controller's memory.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    pub free_bytes: Option<u64>,
}
