//! The JSON of the eight message types.
//!
//! An empty body equals `{}`, and unknown keys are ignored.

use std::fmt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Config, Status};

pub(super) const HANDSHAKE: u8 = 0x01;
const STATUS_REQUEST: u8 = 0x02;
const STATUS: u8 = 0x03;
const CONFIG: u8 = 0x04;
const COMMAND: u8 = 0x05;
const ACK: u8 = 0x06;
const ERROR: u8 = 0x07;
const TIME_SYNC: u8 = 0x08;

/// What a message says.
#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// The first message of each side.
    Handshake(Handshake),
    /// Asks for [`Body::Status`].
    StatusRequest,
    /// How the controller fares.
    Status(Status),
    /// Sets the keys that it has, or with none asks for them all.
    Config(Config),
    /// Something to do at once.
    Command(Command),
    /// A message was obeyed, or a frame shown.
    Ack(Ack),
    /// Something went wrong.
    Error(Report),
    /// Asks for the controller's clock, which comes in the answer's header.
    TimeSync {
        /// In the answer, the timestamp of the request.
        echo: Option<u32>,
    },
}

impl Body {
    pub(super) fn parse(message_type: u8, json: &[u8]) -> Result<Self, Report> {
        const MALFORMED: ErrorCode = ErrorCode::UNSUPPORTED;
        let object = match json {
            [] => json!({}),
            _ => serde_json::from_slice(json)
                .map(Value::Object)
                .map_err(|_| Report::new(MALFORMED, "the body is not a JSON object in UTF-8"))?,
        };
        let mut object = with_whole_numbers(object);
        Ok(match message_type {
            HANDSHAKE => Self::Handshake(read(object, MALFORMED)?),
            STATUS_REQUEST => Self::StatusRequest,
            STATUS => Self::Status(read(object, MALFORMED)?),
            CONFIG => Self::Config(read::<Config>(object, ErrorCode::CONFIGURATION)?.checked()?),
            COMMAND => Self::Command(read(object, MALFORMED)?),
            ACK => Self::Ack(read(object, MALFORMED)?),
            ERROR => Self::Error(read(object, MALFORMED)?),
            TIME_SYNC => Self::TimeSync {
                echo: read(object["echo"].take(), MALFORMED)?,
            },
            _ => {
                return Err(Report::new(
                    MALFORMED,
                    format!("unknown message type {message_type}"),
                ));
            }
        })
    }

    pub(super) fn emit(&self) -> (u8, Vec<u8>) {
        let (message_type, object) = match self {
            Self::Handshake(handshake) => (HANDSHAKE, json!(handshake)),
            Self::StatusRequest => (STATUS_REQUEST, json!({})),
            Self::Status(status) => (STATUS, json!(status)),
            Self::Config(config) => (CONFIG, json!(config)),
            Self::Command(command) => (COMMAND, json!(command)),
            Self::Ack(ack) => (ACK, json!(ack)),
            Self::Error(report) => (ERROR, json!(report)),
            Self::TimeSync { echo: None } => (TIME_SYNC, json!({})),
            Self::TimeSync { echo } => (TIME_SYNC, json!({ "echo": echo })),
        };
        if object == json!({}) {
            return (message_type, Vec::new());
        }
        (
            message_type,
            with_whole_numbers(object).to_string().into_bytes(),
        )
    }
}

fn read<T: DeserializeOwned>(value: Value, code: ErrorCode) -> Result<T, Report> {
    serde_json::from_value(value).map_err(|error| Report::new(code, error))
}

/// Turns 60.0 into 60: JSON makes no difference between them, but typed readers do.
fn with_whole_numbers(value: Value) -> Value {
    match value {
        Value::Object(fields) => fields
            .into_iter()
            .map(|(key, value)| (key, with_whole_numbers(value)))
            .collect(),
        _ => match value.as_f64() {
            Some(number) if f64::from(number as u32) == number => json!(number as u32),
            _ => value,
        },
    }
}

/// Who is speaking and what they can do. The controller's `display` is the one that counts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Handshake {
    pub client_name: String,
    pub client_version: String,
    pub capabilities: Vec<String>,
    pub max_fps: f64,
    pub display: DisplayInfo,
    /// Only in a request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub psk: Option<Key>,
    /// Only in a response.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub versions: Vec<String>,
    /// Only in a response: the UDP port that takes pixels, if not [`DATA_PORT`](super::DATA_PORT).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data_port: Option<u16>,
}

/// A pre-shared key, which `Debug` does not print.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Key(pub String);

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Key(..)")
    }
}

/// The shape of a display.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DisplayInfo {
    pub pixels: u64,
    #[serde(rename = "type")]
    pub kind: String,
    pub width: u32,
    pub height: u32,
}

impl DisplayInfo {
    /// A rectangle of pixels in raster order.
    pub fn matrix(width: u32, height: u32) -> Self {
        Self {
            pixels: u64::from(width) * u64::from(height),
            kind: "matrix".into(),
            width,
            height,
        }
    }
}

/// Something for the controller to do at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "lowercase")]
pub enum Command {
    /// Show black.
    Clear,
    /// Forget the frame number and zero the counters.
    Reset,
}

/// What is acknowledged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Ack {
    Frame { frame: u32 },
    Message { ok: bool },
}

/// The number of an error. A later version may add more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ErrorCode(pub u8);

impl ErrorCode {
    /// The connection is refused.
    pub const AUTHENTICATION: Self = Self(1);
    /// A configuration is invalid, and nothing of it was applied.
    pub const CONFIGURATION: Self = Self(2);
    /// A frame came only in part.
    pub const REASSEMBLY: Self = Self(3);
    /// The controller ran out of memory.
    pub const MEMORY: Self = Self(4);
    /// The controller cannot reach its display.
    pub const DISPLAY: Self = Self(5);
    /// A delta came after a gap, or before any keyframe.
    pub const MISSING_FRAMES: Self = Self(6);
    /// A message or a frame is malformed, or of a kind that is not supported.
    pub const UNSUPPORTED: Self = Self(7);
}

/// An error, for a program and for a person.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Report {
    pub code: ErrorCode,
    #[serde(default)]
    pub message: String,
}

impl Report {
    /// Short enough to fit in a message even when every character needs an escape.
    const MAX_CHARS: usize = 300;

    /// A report whose text is cut to fit in a message.
    pub fn new(code: ErrorCode, message: impl ToString) -> Self {
        Self {
            code,
            message: message.to_string().chars().take(Self::MAX_CHARS).collect(),
        }
    }
}
