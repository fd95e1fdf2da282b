//! The JSON API: content, mistakes and strangers.

use std::net::TcpStream;

use image::RgbImage;
use serde_json::json;

use super::{
    eventually,
    server::{Server, png, serving},
};
use crate::rig::{Rig, art};

#[test]
fn a_pattern_reaches_the_card_and_the_live_view_and_is_repeated_until_it_is_stopped() {
    let rig = Rig::new();
    let (server, sink) = serving(&rig, "--size 8x1");
    assert!(
        server.link.starts_with("http://127.0.0.1:") && server.controller.starts_with("127.0.0.1:")
    );
    server.does("POST /api/show/pattern", r#"{"name": "bars"}"#);
    assert_eq!(
        [(); 2].map(|()| art(&sink.next_packet()[10..])),
        ["#YCGMRB."; 2]
    );
    assert_eq!(art(&server.picture()), "#YCGMRB.");
    assert_eq!(
        server.get("state")["showing"],
        json!({"kind": "pattern", "name": "bars"})
    );
    server.does("DELETE /api/show", "");
    assert_eq!(art(sink.pictures().last().unwrap()), "........");
    assert_eq!(
        server.fetch("GET /api/picture?after=1", &[], b"").headers()["picture-number"],
        "2"
    );
}

#[test]
fn text_takes_its_colour_and_scrolls() {
    let rig = Rig::new();
    let (server, _sink) = serving(&rig, "--size 4x6");
    server.does("POST /api/show/text", r#"{"text": "T", "color": "red"}"#);
    assert_eq!(art(&server.picture()), "RRR..R...R...R...R......");
    server.does(
        "POST /api/show/text",
        r#"{"text": "T", "scroll": "left", "speed": 10}"#,
    );
    eventually("the text to move", || {
        art(&server.picture()).starts_with("##..#...")
    });
}

#[test]
fn each_mistake_gets_its_status_and_its_cause_as_json() {
    let rig = Rig::new();
    let (server, _sink) = serving(&rig, "--size 5x1");
    for (route, body, status, cause) in [
        (
            "POST /api/show/pattern",
            r#"{"name": "plasm"}"#,
            400,
            "Did you mean `plasma`?",
        ),
        ("POST /api/show/pattern", "name=plasma", 400, "JSON"),
        (
            "POST /api/show/text",
            r#"{"text": "a", "sped": 1}"#,
            400,
            "unknown field `sped`",
        ),
        (
            "POST /api/show/text",
            r#"{"text": "a", "speed": 0}"#,
            400,
            "1 to 240",
        ),
        (
            "POST /api/show/text",
            r#"{"text": "a", "font": "x"}"#,
            400,
            "4x6",
        ),
        (
            "POST /api/show/text",
            &json!({"text": "a".repeat(1001)}).to_string(),
            400,
            "1000 characters",
        ),
        ("POST /api/show/file?fit=zoom", "x", 400, "contain"),
        ("PUT /api/light", r#"{"brightness": 101}"#, 400, "0 to 100"),
        ("PUT /api/light", "{}", 400, "give `brightness`"),
        ("PUT /api/light", r#"{"gamma": 2}"#, 502, "no reply"),
        (
            "PUT /api/cube",
            r#"{"panels": [{"face": "top"}, {"face": "top"}]}"#,
            400,
            "two panels",
        ),
        (
            "PUT /api/cube",
            r#"{"panels": [{"face": "top", "rotation": 45}]}"#,
            400,
            "not 45",
        ),
        ("POST /api/layout/save", "", 409, "no layout file"),
        ("GET /api/picture?after=x", "", 400, "after"),
        ("GET /api/cards/1/settings", "", 404, "no such card"),
        ("GET /api/light", "", 405, "Allow"),
        ("GET /Cargo.toml", "", 404, "no such route"),
    ] {
        server.refuses(route, body, status, cause);
    }
}

#[test]
fn strangers_are_refused_and_idle_clients_hold_up_nobody() {
    let rig = Rig::new();
    rig.write("token", "sesame\r\n");
    let (server, _sink) = serving(&rig, "--size 2x1 --token-file token --host cube.example:80");
    let idlers: Vec<_> = (0..140)
        .map(|_| TcpStream::connect(server.origin().trim_start_matches("http://")).unwrap())
        .collect();
    let token = ("authorization", "Bearer sesame");
    let status = |route, headers: &[_]| server.fetch(route, headers, b"").status();
    assert_eq!(
        [
            status("GET /api/state", &[token]),
            status("GET /", &[("host", "cube.example")])
        ],
        [200; 2]
    );
    assert_eq!(
        [
            status("GET /api/picture", &[]),
            status("DELETE /api/show", &[])
        ],
        [401; 2]
    );
    assert_eq!(
        status(
            "DELETE /api/show",
            &[token, ("origin", "http://other.example")]
        ),
        403
    );
    assert_eq!(
        [
            status("GET /", &[("host", "other.example")]),
            status("GET /x", &[("host", "other.example")])
        ],
        [403; 2]
    );
    let page = server.fetch("GET /", &[], b"");
    assert!(
        page.headers()["content-security-policy"]
            .to_str()
            .unwrap()
            .starts_with("default-src 'self';")
    );
    drop(idlers);
}

#[test]
fn a_turned_face_shows_at_once_and_the_downloaded_layout_works() {
    let rig = Rig::new();
    let (server, _sink) = serving(&rig, "--size 2x2");
    server.does("PUT /api/cube", r#"{"panels": [{"face": "front"}]}"#);
    let corner = RgbImage::from_raw(2, 2, [[255, 0, 0], [0; 3], [0; 3], [0; 3]].concat()).unwrap();
    server.does("POST /api/show/file?map=same", png(&corner));
    assert_eq!(art(&server.picture()), "R...");
    server.does(
        "PUT /api/cube",
        r#"{"panels": [{"face": "front", "rotation": 180}]}"#,
    );
    assert_eq!(art(&server.picture()), "...R");

    rig.write(
        "cube.toml",
        server.fetch("GET /api/layout", &[], b"").body(),
    );
    let display = &Server::start(&rig, "--layout cube.toml --timeout 50ms").get("state")["display"];
    assert_eq!(
        display["cube"],
        json!({"side_px": 2, "panels": [{"face": "front", "rotation": 180}]})
    );
}

#[test]
fn off_loopback_a_token_is_made_and_required() {
    let rig = Rig::new();
    let (server, _sink) = serving(&rig, "--size 2x1 --listen 0.0.0.0 --allow 127.0.0.1");
    let token = server.link.split_once("#token=").unwrap().1;
    assert_eq!(
        (server.origin().rsplit_once(':').unwrap().0, token.len()),
        ("http://127.0.0.1", 32)
    );
    server.refuses("GET /api/state", "", 401, "token");
    let header = ("authorization", &*format!("Bearer {token}"));
    assert_eq!(server.fetch("GET /api/state", &[header], b"").status(), 200);
}
