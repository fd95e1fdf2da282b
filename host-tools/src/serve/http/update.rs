//! Routes that start an update. The state tells how it goes.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{DefaultBodyLimit, FromRequest, Query, Request, State},
    http::StatusCode,
};
use glow75_protocol::bitstream::{BadBitstream, Bitstream, MAX_BYTES};
use serde::Deserialize;
use tokio::time::timeout;

use super::{Answer, Failure, PATIENCE, Shared, blocking, cards::Named, show::refuse_form};
use crate::{
    serve::{cards::Remote, updating},
    update,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct UpdateQuery {
    #[serde(default)]
    change_profile: bool,
}

/// A sound bitstream, and what the query allows.
pub(super) struct Upload(Bitstream, UpdateQuery);

impl<S: Send + Sync> FromRequest<S> for Upload {
    type Rejection = Failure;

    async fn from_request(mut request: Request, state: &S) -> Answer<Self> {
        refuse_form(request.headers())?;
        let Query(query) = Query::try_from_uri(request.uri())?;
        DefaultBodyLimit::max(MAX_BYTES).apply(&mut request);
        let bytes = timeout(PATIENCE, Bytes::from_request(request, state)).await?;
        let bytes = bytes.map_err(|rejection| match rejection.status() {
            status @ StatusCode::PAYLOAD_TOO_LARGE => Failure::new(
                status,
                format!("cannot use the file: {}", BadBitstream::TooLong),
            ),
            _ => rejection.into(),
        })?;
        let unusable =
            |error: anyhow::Error| Failure::bad_request(error.context("cannot use the file"));
        let image = blocking(move || update::parse(&bytes).map_err(unusable)).await?;
        Ok(Self(image, query))
    }
}

pub(super) async fn one_card(Named(remote): Named, upload: Upload) -> Answer {
    start(&[remote], upload)
}

pub(super) async fn every_card(State(app): Shared, upload: Upload) -> Answer {
    if app.cards.0.is_empty() {
        let reason = "an update needs a card that is reached by its IP address";
        return Err(Failure::new(StatusCode::NOT_FOUND, reason));
    }
    start(&app.cards.0, upload)
}

fn start(cards: &[Arc<Remote>], Upload(image, query): Upload) -> Answer {
    updating::start(cards, image, query.change_profile)
        .map(|()| StatusCode::ACCEPTED)
        .map_err(|error| Failure::new(StatusCode::CONFLICT, error))
}
