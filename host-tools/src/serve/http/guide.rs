//! The routes of the panel guide.

use std::sync::Arc;

use axum::{
    Json,
    extract::{Request, State},
    http::StatusCode,
    middleware::Next,
    response::Response,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, Body, DONE, Failure, Shared, blocking, cards::Named};
use crate::{
    guide::{Form, Reply, TRY_TIME, letters},
    serve::{
        App,
        display::LENT,
        guiding::{Place, Refusal},
    },
};

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::OutOfTurn(cause) => Self::new(StatusCode::CONFLICT, cause),
            Refusal::BadReply(cause) => Self::bad_request(cause),
            Refusal::Card(cause) => Self::new(StatusCode::BAD_GATEWAY, cause),
        }
    }
}

/// Keeps out what would spoil a pattern, lift the cap or save a trial.
pub(super) async fn keep_out(State(app): Shared, request: Request, next: Next) -> Answer<Response> {
    if app.display.is_lent() && !request.method().is_safe() {
        return Err(Failure::new(StatusCode::CONFLICT, LENT));
    }
    Ok(next.run(request).await)
}

pub(super) async fn start(State(app): Shared, Named(remote): Named) -> Answer<Json<Value>> {
    let card = app
        .cards
        .0
        .iter()
        .take_while(|other| !Arc::ptr_eq(other, &remote))
        .count();
    blocking(move || {
        app.guiding.start(card, remote)?;
        question_of(&app)
    })
    .await
}

pub(super) async fn question(State(app): Shared) -> Answer<Json<Value>> {
    question_of(&app)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReplyRequest {
    turn: u64,
    answer: Value,
}

pub(super) async fn reply(
    State(app): Shared,
    Body(request): Body<ReplyRequest>,
) -> Answer<Json<Value>> {
    let word = request.answer.as_str().map(str::to_lowercase);
    let reply = match (request.answer.as_u64(), word.as_deref()) {
        (Some(number), _) => Reply::Number(number.try_into().unwrap_or(usize::MAX)),
        (_, Some("none")) => Reply::NoneOfThese,
        (_, Some("back")) => Reply::Back,
        _ => {
            return Err(Failure::bad_request(
                r#"answer takes a whole number, "none" or "back""#,
            ));
        }
    };
    blocking(move || match app.guiding.reply(request.turn, reply)? {
        Some(finding) => Ok(Json(json!({ "command": finding.command() }))),
        None => question_of(&app),
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TryRequest {
    turn: u64,
    number: usize,
}

pub(super) async fn show_try(State(app): Shared, Body(request): Body<TryRequest>) -> Answer {
    blocking(move || {
        Ok(app
            .guiding
            .show_try(request.turn, request.number)
            .map(|()| DONE)?)
    })
    .await
}

pub(super) async fn leave(State(app): Shared) -> Answer {
    blocking(move || Ok(app.guiding.leave().map(|()| DONE).map_err(Refusal::Card)?)).await
}

pub(super) fn place(Place { card, turn, number }: Place) -> Value {
    json!({ "card": card, "turn": turn, "number": number })
}

fn question_of(app: &App) -> Answer<Json<Value>> {
    let absent = || Failure::new(StatusCode::NOT_FOUND, "no guide is under way\nStart one.");
    let (at, question) = app.guiding.present().ok_or_else(absent)?;
    let answers = (question.answers.iter())
        .map(|answer| json!({ "label": answer.label, "drawing": letters(&answer.drawing) }));
    let mut json = place(at);
    json["topic"] = question.topic.name().into();
    json["text"] = question.text.as_str().into();
    json["hint"] = question.hint.as_str().into();
    json["answers"] = answers.collect();
    json["form"] = match &question.form {
        Form::Choice => "choice",
        Form::Tries => {
            json["try_ms"] = (TRY_TIME.as_millis() as u64).into();
            "tries"
        }
        Form::Count(range) => {
            (json["min"], json["max"]) = ((*range.start()).into(), (*range.end()).into());
            "count"
        }
    }
    .into();
    Ok(Json(json))
}
