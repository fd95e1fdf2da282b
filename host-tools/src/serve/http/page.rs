//! The page's files, which are part of the program.

use axum::{Router, http::header, routing::get};

macro_rules! files {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../web/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = files![
    "api.js",
    "cards.js",
    "controls.css",
    "cube-editor.js",
    "dom.js",
    "guide-answers.js",
    "guide.css",
    "guide.js",
    "icon.svg",
    "index.html",
    "jacks.js",
    "leds.js",
    "load.js",
    "main.js",
    "page.css",
    "play.js",
    "settings.js",
    "sliders.js",
    "stage.js",
    "tabs.js",
    "update.css",
    "update.js",
    "view.css",
];

pub(super) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES
        .iter()
        .fold(Router::new(), |router, &(name, content)| {
            let path = format!("/{}", name.trim_end_matches("index.html"));
            router.route(
                &path,
                get(([(header::CONTENT_TYPE, media_type(name))], content)),
            )
        })
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/html; charset=utf-8",
    }
}
