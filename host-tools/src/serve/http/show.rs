//! Routes that change what is shown, and how the cube is put together.

use std::{io::Write, sync::Arc};

use anyhow::Result;
use axum::{
    extract::{Query, State, rejection::QueryRejection},
    http::{HeaderMap, StatusCode, header},
    response::IntoResponse,
};
use clap::ValueEnum;
use http_body_util::BodyExt;
use hyper::body::Body as _;
use serde::Deserialize;
use tempfile::{NamedTempFile, TempPath};
use tokio::time::timeout;

use super::{Answer, Body, DONE, Failure, PATIENCE, Shared, blocking};
use crate::{
    cube::Panel,
    reading::names,
    serve::{
        App,
        content::{Content, Upload},
        message::Message,
    },
};

async fn start(app: Arc<App>, content: Content) -> Answer {
    blocking(move || {
        app.playback
            .start(content)
            .map(|()| DONE)
            .map_err(Failure::bad_request)
    })
    .await
}

fn choice<T: ValueEnum>(kind: &str, name: Option<String>) -> Answer<Option<T>> {
    name.map(|name| names::choose(kind, &name))
        .transpose()
        .map_err(Failure::bad_request)
}

pub(super) async fn stop(State(app): Shared) -> Answer {
    blocking(move || {
        app.playback.stop();
        Ok(DONE)
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PatternRequest {
    name: String,
}

pub(super) async fn pattern(State(app): Shared, Body(request): Body<PatternRequest>) -> Answer {
    let pattern = names::choose("pattern", &request.name).map_err(Failure::bad_request)?;
    start(app, Content::Pattern(pattern)).await
}

pub(super) async fn text(State(app): Shared, Body(message): Body<Message>) -> Answer {
    let sign = message.sign().map_err(Failure::bad_request)?;
    start(app, Content::Text(sign)).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FileQuery {
    name: Option<String>,
    fit: Option<String>,
    map: Option<String>,
}

pub(super) async fn file(
    State(app): Shared,
    query: Result<Query<FileQuery>, QueryRejection>,
    headers: HeaderMap,
    body: axum::body::Body,
) -> Answer {
    refuse_form(&headers)?;
    let Query(FileQuery { name, fit, map }) = query?;
    let (fit, mapping) = (choice("fit", fit)?.unwrap_or_default(), choice("map", map)?);
    let busy = |_| {
        Failure::new(
            StatusCode::TOO_MANY_REQUESTS,
            "other uploads are under way; try again after them",
        )
    };
    let _slot = app.upload_slots.try_acquire().map_err(busy)?;
    let file = Arc::new(receive(body, app.max_upload_bytes).await?);
    let upload = Upload {
        file,
        name: name.unwrap_or_else(|| "the upload".into()),
        fit,
        mapping,
    };
    start(Arc::clone(&app), Content::File(upload)).await
}

pub(super) fn refuse_form(headers: &HeaderMap) -> Answer<()> {
    match headers.get(header::CONTENT_TYPE) {
        Some(kind) if kind.as_bytes().starts_with(b"multipart/") => Err(Failure::bad_request(
            "the body is a form\nSend the file itself, as `curl --data-binary @FILE` does.",
        )),
        _ => Ok(()),
    }
}

/// Streams a body to a temporary file, so that its size costs no memory.
async fn receive(mut body: axum::body::Body, max_bytes: u64) -> Answer<TempPath> {
    let cannot_store = |error| Failure::internal(format!("cannot store the upload: {error}"));
    let mut file = NamedTempFile::with_prefix("glow75-upload-").map_err(cannot_store)?;
    let mut bytes = 0;
    // A stated length counts from the start, so that a file which is too long is refused unread.
    while bytes + body.size_hint().lower() <= max_bytes {
        let Some(frame) = timeout(PATIENCE, body.frame()).await? else {
            return if bytes > 0 {
                Ok(file.into_temp_path())
            } else {
                Err(Failure::bad_request("the file is empty"))
            };
        };
        let data = frame
            .map_err(Failure::bad_request)?
            .into_data()
            .unwrap_or_default();
        bytes += data.len() as u64;
        file = blocking(move || file.write_all(&data).map(|()| file).map_err(cannot_store)).await?;
    }
    let reason = format!(
        "the file is over the limit of {} MiB, which --max-upload sets",
        max_bytes >> 20
    );
    Err(Failure::new(StatusCode::PAYLOAD_TOO_LARGE, reason))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CubeRequest {
    panels: Vec<Panel>,
}

pub(super) async fn cube(
    State(app): Shared,
    Body(CubeRequest { panels }): Body<CubeRequest>,
) -> Answer {
    let repeats = |&n: &usize| {
        panels[..n]
            .iter()
            .any(|earlier| earlier.face == panels[n].face)
    };
    if let Some(n) = (0..panels.len()).find(repeats) {
        return Err(Failure::bad_request(format!(
            "two panels have the face {}",
            names::name_of(panels[n].face)
        )));
    }
    blocking(move || {
        app.playback
            .set_panels(&panels)
            .map(|()| DONE)
            .map_err(Failure::bad_request)
    })
    .await
}

pub(super) async fn layout(State(app): Shared) -> Answer<impl IntoResponse> {
    let text = blocking(move || app.layout.text(&app.playback.panels()).map_err(conflict)).await?;
    Ok(([("content-type", "application/toml")], text))
}

pub(super) async fn save_layout(State(app): Shared) -> Answer {
    blocking(move || {
        app.layout
            .save(&app.playback.panels())
            .map(|()| DONE)
            .map_err(conflict)
    })
    .await
}

fn conflict(error: anyhow::Error) -> Failure {
    Failure::new(StatusCode::CONFLICT, error)
}
