//! The page and its JSON API. `docs/web-api.md` describes each route.

mod cards;
mod failure;
mod guard;
mod guide;
mod page;
mod show;
mod state;
mod update;

use std::{net::IpAddr, sync::Arc, time::Duration};

use axum::{
    Extension, Router,
    extract::{DefaultBodyLimit, FromRequest, Request, State},
    http::{HeaderValue, StatusCode},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{delete, get, post, put},
};
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use serde::de::DeserializeOwned;
use tokio::{net::TcpListener, time::timeout};

pub(super) use guard::Guard;

use super::App;
use crate::{
    network::listener,
    reading::{names, text_file},
};
use failure::Failure;

const MAX_CONNECTIONS: usize = 128;
const MAX_HEADER_BYTES: usize = 64 << 10;
const MAX_JSON_BYTES: usize = 64 << 10;
/// How long a client may stay silent in the middle of a request.
const PATIENCE: Duration = Duration::from_secs(30);

const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

type Shared = State<Arc<App>>;
type Answer<T = StatusCode> = Result<T, Failure>;
const DONE: StatusCode = StatusCode::NO_CONTENT;

pub(super) async fn serve(listener: TcpListener, app: Arc<App>, guard: Guard) {
    let router = routes(&app)
        .layer(middleware::from_fn_with_state(Arc::new(guard), guarded))
        .with_state(app);
    listener::serve(listener, MAX_CONNECTIONS, |stream, _| {
        let router = router.clone();
        async move {
            let Ok(local) = stream.local_addr() else {
                return;
            };
            let service =
                TowerToHyperService::new(router.layer(Extension(local.ip().to_canonical())));
            let mut server = http1::Builder::new();
            server
                .timer(TokioTimer::new())
                .header_read_timeout(PATIENCE)
                .max_buf_size(MAX_HEADER_BYTES);
            if let Err(error) = server.serve_connection(TokioIo::new(stream), service).await {
                log::debug!("HTTP connection: {error}");
            }
        }
    })
    .await;
}

fn routes(app: &Arc<App>) -> Router<Arc<App>> {
    let unless_guiding = middleware::from_fn_with_state(Arc::clone(app), guide::keep_out);
    Router::new()
        .route("/api/show", delete(show::stop))
        .route("/api/show/pattern", post(show::pattern))
        .route("/api/show/text", post(show::text))
        .route("/api/show/file", post(show::file))
        .route("/api/light", put(cards::light))
        .route(
            "/api/cards/{card}/settings",
            get(cards::settings).patch(cards::change_settings),
        )
        .route("/api/cards/{card}/save", post(cards::save))
        .route("/api/cards/{card}/identify", post(cards::identify))
        .route("/api/cards/{card}/update", post(update::one_card))
        .route("/api/update", post(update::every_card))
        .route_layer(unless_guiding)
        .merge(page::routes())
        .route("/api/state", get(state::state))
        .route("/api/catalog", get(state::catalog))
        .route("/api/picture", get(state::picture))
        .route("/api/simulated-light", get(state::simulated_light))
        .route("/api/cube", put(show::cube))
        .route("/api/layout", get(show::layout))
        .route("/api/layout/save", post(show::save_layout))
        .route("/api/cards/{card}/guide", post(guide::start))
        .route("/api/guide", get(guide::question).delete(guide::leave))
        .route("/api/guide/reply", post(guide::reply))
        .route("/api/guide/try", post(guide::show_try))
        .fallback(async || Failure::new(StatusCode::NOT_FOUND, "there is no such route"))
        .method_not_allowed_fallback(async || {
            Failure::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "the route takes only the methods in the Allow header",
            )
        })
        .layer(DefaultBodyLimit::max(MAX_JSON_BYTES))
}

async fn guarded(
    State(guard): State<Arc<Guard>>,
    Extension(local): Extension<IpAddr>,
    request: Request,
    next: Next,
) -> Response {
    let is_api = request.uri().path().starts_with("/api/");
    let mut response = match guard.check(request.headers(), local, is_api) {
        Ok(()) => next.run(request).await,
        Err(failure) => failure.into_response(),
    };
    for (name, value) in HEADERS {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}

/// A JSON body with keys in any case, whatever its content type says: `curl -d` calls everything a form.
struct Body<T>(T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Body<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, state: &S) -> Answer<Self> {
        let bytes = timeout(PATIENCE, axum::body::Bytes::from_request(request, state)).await??;
        let text = text_file::decode(&bytes);
        let json = serde_json::from_str(&text).unwrap_or_default();
        let lowered = names::with_lower_keys(&json).filter(|lowered| *lowered != json);
        let text = lowered.map_or(text, |lowered| lowered.to_string());
        let axum::Json(value) = axum::Json::from_bytes(text.as_bytes())?;
        Ok(Self(value))
    }
}

/// Runs work that waits for a card, a file or a decoder, and holds up no other request.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Answer<T> + Send + 'static,
) -> Answer<T> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(Failure::internal)?
}
