//! Framing and JSON of the control channel.

use glow75_protocol::pixelpulse::{
    Ack, Body, Command, Config, DisplayInfo, ErrorCode, FramingError, Key, Message, Report,
};
use serde_json::Value;

use crate::{hex, message, with_crc};

/// Every type, with the values of the draft.
pub const SAMPLES: [(u8, &str); 12] = [
    (
        1,
        r#"{"client_name":"a","client_version":"1","capabilities":["rgb","delta"],"max_fps":60,
            "display":{"pixels":1024,"type":"matrix","width":32,"height":32},"psk":"sesame"}"#,
    ),
    (2, ""),
    (
        3,
        r#"{"uptime_seconds":3600,"temperature_c":42.1,"fps":{"target":60,"actual":59.7},
            "network":{"received_frames":3600,"dropped_frames":2,"buffer_usage_percent":23.5,
            "latency_ms":12.4},"memory":{"free_bytes":null},"errors":[3,6]}"#,
    ),
    (
        4,
        r#"{"target_fps":60,"brightness":80,"gamma":2.2,"keyframe_interval":60,
            "refresh_regions":8,"failsafe":{"timeout_ms":5000,"pattern":"black"}}"#,
    ),
    (4, ""),
    (5, r#"{"command":"clear"}"#),
    (5, r#"{"command":"reset"}"#),
    (6, r#"{"ok":true}"#),
    (6, r#"{"frame":61}"#),
    (7, r#"{"code":3,"message":"süß"}"#),
    (8, ""),
    (8, r#"{"echo":1000}"#),
];

fn body(message_type: u8, json: impl AsRef<[u8]>) -> Result<Body, Report> {
    Message::parse(&message(message_type, json))
        .unwrap()
        .unwrap()
        .body()
}

fn framing(stream: &[u8]) -> Result<Option<usize>, FramingError> {
    Ok(Message::parse(stream)?.map(|message| message.length_bytes()))
}

#[test]
fn a_status_request_has_the_bytes_of_the_example() {
    let bytes = hex("50 50 00 09 00 0E 02 01 00 00 03 E8 87 31");
    assert_eq!(
        Message::new(1, 1000, &Body::StatusRequest).emit().unwrap(),
        bytes
    );
    let read = Message::parse(&bytes).unwrap().unwrap();
    assert_eq!(
        (read.sequence, read.timestamp_ms, read.body()),
        (1, 1000, Ok(Body::StatusRequest))
    );
}

#[test]
fn every_type_is_written_again_as_it_was_read() {
    let value = |json: &[u8]| (!json.is_empty()).then(|| serde_json::from_slice(json).unwrap());
    for (message_type, json) in SAMPLES {
        let bytes = Message::new(1, 1000, &body(message_type, json).unwrap())
            .emit()
            .unwrap();
        let written = &bytes[12..bytes.len() - 2];
        assert_eq!(bytes, message(message_type, written));
        assert_eq!(value(written), value(json.as_bytes()) as Option<Value>);
    }
}

#[test]
fn bodies_are_read_into_their_fields() {
    let Ok(Body::Handshake(handshake)) = body(1, SAMPLES[0].1) else {
        panic!("no handshake")
    };
    assert_eq!(handshake.display, DisplayInfo::matrix(32, 32));
    assert_eq!(handshake.psk, Some(Key("sesame".into())));
    assert_eq!(
        body(5, r#"{"command":"clear"}"#),
        Ok(Body::Command(Command::Clear))
    );
    assert_eq!(
        body(6, r#"{"frame":61}"#),
        Ok(Body::Ack(Ack::Frame { frame: 61 }))
    );
    assert_eq!(
        body(8, r#"{"echo":1000}"#),
        Ok(Body::TimeSync { echo: Some(1000) })
    );
}

#[test]
fn a_message_is_read_only_when_whole_and_leaves_what_follows() {
    let stream = [message(6, r#"{"ok":true}"#), message(2, "")].concat();
    for length in 0..=stream.len() {
        assert_eq!(framing(&stream[..length]), Ok((length >= 25).then_some(25)));
    }
}

#[test]
fn bad_framing_is_refused_as_soon_as_its_bytes_are_in() {
    assert_eq!(framing(b"G"), Err(FramingError::Magic));
    assert_eq!(framing(&hex("50 58")), Err(FramingError::Magic));
    assert_eq!(framing(&hex("50 50 02")), Err(FramingError::Version(2)));
    assert_eq!(
        framing(&hex("50 50 00 09 00 0D")),
        Err(FramingError::Length(13))
    );
    assert_eq!(
        framing(&hex("50 50 00 09 08 01")),
        Err(FramingError::Length(2049))
    );
    assert_eq!(
        framing(&hex("50 50 00 09 00 0E 02 01 00 00 03 E8 31 87")),
        Err(FramingError::Crc)
    );
}

#[test]
fn version_1_and_a_length_of_2048_are_taken() {
    assert_eq!(
        framing(&with_crc(hex("50 50 01 07 00 0E 02 01 00 00 03 E8"))),
        Ok(Some(14))
    );
    assert_eq!(framing(&message(2, [b' '; 2034])), Ok(Some(2048)));
}

#[test]
fn a_body_past_the_limit_is_not_written_and_a_report_always_fits() {
    let text = "\u{1}".repeat(3000);
    let emit = |report| {
        Message::new(0, 0, &Body::Error(report))
            .emit()
            .map(|bytes| bytes.len())
    };
    let uncut = Report {
        code: ErrorCode(7),
        message: text.clone(),
    };
    assert_eq!(emit(uncut), Err(FramingError::Length(18_037)));
    assert_eq!(emit(Report::new(ErrorCode(7), text)), Ok(1837));
}

#[test]
fn an_empty_body_equals_an_empty_object_and_unknown_keys_are_ignored() {
    for json in ["", "{}", r#"{"colour":"mauve"}"#] {
        assert_eq!(body(4, json), Ok(Body::Config(Config::default())));
    }
}

#[test]
fn a_whole_number_may_be_written_with_a_point() {
    let config = Config {
        keyframe_interval: Some(30),
        ..Config::default()
    };
    assert_eq!(
        body(4, r#"{"keyframe_interval":30.0}"#),
        Ok(Body::Config(config))
    );
}

#[test]
fn unknown_types_unknown_commands_and_bad_json_are_error_7() {
    let deep = format!(r#"{{"a":{}{}}}"#, "[".repeat(1000), "]".repeat(1000));
    for (message_type, json) in [
        (0, &b""[..]),
        (9, b"{}"),
        (5, br#"{"command":"dance"}"#),
        (5, b""),
        (4, b"{"),
        (4, b"[]"),
        (2, b"{}\0"),
        (2, b"{\"a\":\"\xFF\"}"),
        (2, deep.as_bytes()),
    ] {
        assert_eq!(
            body(message_type, json).unwrap_err().code,
            ErrorCode(7),
            "{json:?}"
        );
    }
}

#[test]
fn a_configuration_out_of_range_is_error_2_and_names_the_range() {
    for json in [
        r#"{"brightness":0,"gamma":1}"#,
        r#"{"brightness":100,"gamma":3.0}"#,
    ] {
        assert!(body(4, json).is_ok(), "{json}");
    }
    for json in [
        r#"{"brightness":-1}"#,
        r#"{"brightness":"high"}"#,
        r#"{"gamma":0.99}"#,
        r#"{"gamma":3.01}"#,
        r#"{"target_fps":0}"#,
        r#"{"refresh_regions":257}"#,
        r#"{"failsafe":{"pattern":"rainbow"}}"#,
    ] {
        assert_eq!(body(4, json).unwrap_err().code, ErrorCode(2), "{json}");
    }
    let report = body(4, r#"{"brightness":101}"#).unwrap_err();
    assert_eq!(
        report,
        Report::new(ErrorCode(2), "brightness takes 0 to 100, not 101")
    );
}

#[test]
fn debug_output_never_holds_the_key() {
    let message = Message::parse(&message(1, SAMPLES[0].1)).unwrap().unwrap();
    assert_eq!(format!("{message:?}"), "Message(type 1, sequence 1)");
    assert!(!format!("{:?}", message.body()).contains("sesame"));
}
