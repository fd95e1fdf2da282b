//! Routes that only read.

use std::time::Duration;

use axum::{
    Json,
    extract::{Query, State, rejection::QueryRejection},
    http::StatusCode,
    response::IntoResponse,
};
use clap::ValueEnum;
use glow75_protocol::{
    control::Counter,
    settings::{Kind, Setting, table},
};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::time::timeout;

use super::{Answer, Failure, Shared, blocking, guide};
use crate::{
    Pattern, Size,
    serve::{App, cards::Remote, updating::Updating},
    text::Font,
};

/// How long a request for the next picture waits before it gets the same one again.
const PICTURE_WAIT: Duration = Duration::from_secs(10);
const ANIMATIONS: [Pattern; 6] = [
    Pattern::Plasma,
    Pattern::Rainbow,
    Pattern::Rings,
    Pattern::Globe,
    Pattern::Noise,
    Pattern::Sweep,
];

pub(super) async fn state(State(app): Shared) -> Json<Value> {
    let (light, curve) = app.cards.light();
    let status = app.controller.status();
    let outdated = || app.cards.outdated().filter(|_| !app.display.is_lent());
    Json(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "display": display(&app),
        "showing": app.display.showing(),
        "error": app.display.error().or_else(outdated),
        "warnings": app.display.warnings(),
        "advice": app.display.advice(),
        "light": { "brightness": light.brightness_percent.map(|percent| percent as u32), "gamma": light.gamma, "curve": curve },
        "cards": Value::from_iter(app.cards.0.iter().map(|remote| card(remote))),
        "guide": app.guiding.present().map(|(at, _)| guide::place(at)),
        "pixelpulse": {
            "tcp_port": app.controller.control.port(),
            "udp_port": app.controller.data.port(),
            "sender": app.controller.peer(),
            "fps": status.fps,
            "network": status.network,
        },
    }))
}

fn display(app: &App) -> Value {
    let stage = app.playback.stage();
    let file_name = app.layout.path.as_ref().and_then(|path| path.file_name());
    json!({
        "width": stage.size.width,
        "height": stage.size.height,
        "is_cube": stage.cube.is_some(),
        "cube": stage.as_cube().ok().map(|cube| json!({ "side_px": cube.face_size().width, "panels": cube.panels() })),
        "layout_file": file_name.map(|name| name.to_string_lossy()),
        "layout_is_saved": app.layout.holds(&app.playback.panels()),
        "has_simulated_light": app.simulated_light.is_some(),
    })
}

fn card(remote: &Remote) -> Value {
    let seen = remote.seen.lock();
    let answers = seen.report.as_ref().zip(seen.settings.as_ref());
    let status = answers.map(|(report, settings)| report.to_json_with(settings));
    let update = seen.update.as_ref().map(Updating::to_json);
    json!({ "address": remote.address, "error": seen.error, "status": status, "update": update })
}

pub(super) async fn catalog(State(app): Shared) -> Json<Value> {
    let pattern = |pattern: &Pattern| {
        let value = pattern.to_possible_value()?;
        let help = value.get_help().map(ToString::to_string);
        Some(
            json!({ "name": value.get_name(), "help": help, "is_animation": ANIMATIONS.contains(pattern) }),
        )
    };
    let counter = |counter: &Counter| json!({ "name": counter.name(), "help": counter.help() });
    Json(json!({
        "patterns": Value::from_iter(Pattern::value_variants().iter().filter_map(pattern)),
        "fonts": Font::BUILT_IN,
        "settings": Value::from_iter(table::all().map(setting)),
        "counters": Value::from_iter(Counter::ALL.iter().map(counter)),
        "max_upload_bytes": app.max_upload_bytes,
    }))
}

fn setting(setting: &Setting) -> Value {
    let mut entry = json!({ "name": setting.name, "help": setting.help, "accepts": setting.accepted(), "secret": setting.traits.secret });
    match setting.kind {
        Kind::Number { min, max, .. } => (entry["min"], entry["max"]) = (min.into(), max.into()),
        Kind::Choice(names) => entry["choices"] = names.into(),
        Kind::Registers => entry["long"] = true.into(),
        _ => {}
    }
    entry
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PictureQuery {
    after: Option<u64>,
}

pub(super) async fn picture(
    State(app): Shared,
    query: Result<Query<PictureQuery>, QueryRejection>,
) -> Answer<impl IntoResponse> {
    let after = query?.after;
    let mut frames = app.display.frames();
    drop(
        timeout(
            PICTURE_WAIT,
            frames.wait_for(|frame| Some(frame.number) != after),
        )
        .await,
    );
    let frame = frames.borrow();
    let Size { width, height } = frame.picture.size();
    let headers = [
        ("picture-number", frame.number),
        ("picture-width", width as u64),
        ("picture-height", height as u64),
    ];
    Ok((headers, frame.picture.bytes().to_vec()))
}

pub(super) async fn simulated_light(State(app): Shared) -> Answer<impl IntoResponse> {
    let read = move || {
        app.simulated_light
            .as_ref()
            .and_then(|path| std::fs::read(path).ok())
    };
    let missing = || {
        Failure::new(
            StatusCode::NOT_FOUND,
            "there is no simulated light, or not yet",
        )
    };
    let png = blocking(move || read().ok_or_else(missing)).await?;
    Ok(([("content-type", "image/png")], png))
}
