//! Routes that speak to the cards.

use std::{ops::RangeInclusive, sync::Arc};

use anyhow::Result;
use axum::{
    Json,
    extract::{FromRequestParts, Path, State},
    http::{StatusCode, request::Parts},
};
use glow75_protocol::settings::{BadValue, Conflict, Settings};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{Answer, Body, DONE, Failure, Shared, blocking};
use crate::{
    control::settings,
    pixelpulse::controller::Light,
    serve::{
        App,
        cards::{Changes, Remote},
    },
};

/// The card that the path names, by its place in the list or by its address.
pub(super) struct Named(pub Arc<Remote>);

impl FromRequestParts<Arc<App>> for Named {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Answer<Self> {
        let Path(name) = Path::<String>::from_request_parts(parts, app)
            .await
            .map_err(Failure::bad_request)?;
        let mut cards = app.cards.0.iter().enumerate();
        let found = cards.find(|(n, remote)| {
            name.parse() == Ok(*n) || remote.address.eq_ignore_ascii_case(&name)
        });
        let unknown = || {
            Failure::new(
                StatusCode::NOT_FOUND,
                "there is no such card; /api/state lists them, from 0",
            )
        };
        found
            .map(|(_, remote)| Self(Arc::clone(remote)))
            .ok_or_else(unknown)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LightRequest {
    brightness: Option<f64>,
    gamma: Option<f64>,
}

pub(super) async fn light(State(app): Shared, Body(request): Body<LightRequest>) -> Answer {
    let light = Light {
        brightness_percent: within("brightness", request.brightness, 0.0..=100.0)?,
        gamma: within("gamma", request.gamma, 1.0..=3.0)?,
    };
    if light == Light::default() {
        return Err(Failure::bad_request("give `brightness`, `gamma` or both"));
    }
    ask_card(move || app.cards.set_light(light).map(|()| DONE)).await
}

fn within(name: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Answer<Option<f64>> {
    match value.filter(|value| !range.contains(value)) {
        Some(value) => Err(Failure::bad_request(format!(
            "{name} takes {} to {}, not {value}",
            range.start(),
            range.end()
        ))),
        None => Ok(value),
    }
}

pub(super) async fn settings(Named(remote): Named) -> Answer<Json<Value>> {
    ask_card(move || remote.card.lock().settings().map(to_json)).await
}

pub(super) async fn change_settings(
    Named(remote): Named,
    Body(values): Body<Map<String, Value>>,
) -> Answer<Json<Value>> {
    let change = |(name, value): (String, Value)| {
        let setting = settings::named(&name)?;
        let text = match value {
            Value::String(text) => text,
            Value::Number(_) | Value::Bool(_) => value.to_string(),
            _ => anyhow::bail!("{} takes {}", setting.name, setting.accepted()),
        };
        setting.parse(&text)?;
        Ok((setting, text))
    };
    let changes = values
        .into_iter()
        .map(change)
        .collect::<Result<Changes>>()
        .map_err(Failure::bad_request)?;
    ask_card(move || remote.change(&changes).map(to_json)).await
}

pub(super) async fn save(Named(remote): Named) -> Answer {
    ask_card(move || remote.card.lock().save().map(|()| DONE)).await
}

pub(super) async fn identify(Named(remote): Named) -> Answer {
    ask_card(move || remote.card.lock().identify().map(|()| DONE)).await
}

async fn ask_card<T: Send + 'static>(
    request: impl FnOnce() -> Result<T> + Send + 'static,
) -> Answer<T> {
    let blame = |error: anyhow::Error| {
        let is_callers_fault = error.is::<BadValue>() || error.is::<Conflict>();
        Failure::new(
            if is_callers_fault {
                StatusCode::BAD_REQUEST
            } else {
                StatusCode::BAD_GATEWAY
            },
            error,
        )
    };
    blocking(move || request().map_err(blame)).await
}

fn to_json(values: Settings) -> Json<Value> {
    Json(
        settings::present(&values)
            .map(|setting| (setting.name, settings::to_json(&values, setting)))
            .collect(),
    )
}
