//! The JSON API, in front of stand-ins for cards.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpStream,
};

use glow75::protocol::{Profile, control::Action};
use image::RgbImage;
use serde_json::json;

use super::{
    eventually,
    server::{Server, png},
};
use crate::{
    card::Card,
    rig::{Rig, Sink, art, lacks},
};

/// A server for a canvas that only collects packets.
fn serving(rig: &Rig, flags: &str) -> (Server, Sink) {
    let sink = Sink::new();
    (
        Server::start(
            rig,
            &format!("--card {} --timeout 50ms {flags}", sink.address()),
        ),
        sink,
    )
}

fn red_and_blue() -> Vec<u8> {
    png(&RgbImage::from_raw(2, 1, vec![255, 0, 0, 0, 0, 255]).unwrap())
}

fn uploads_in(rig: &Rig) -> usize {
    fs::read_dir(rig.path(""))
        .unwrap()
        .flatten()
        .filter(|entry| {
            entry
                .file_name()
                .to_string_lossy()
                .starts_with("glow75-upload")
        })
        .count()
}

/// The status line that answers bytes which no HTTP client would leave unfinished.
fn answer_to(server: &Server, request: &[u8]) -> String {
    let mut stream = TcpStream::connect(server.origin().trim_start_matches("http://")).unwrap();
    stream.write_all(request).unwrap();
    BufReader::new(stream).lines().next().unwrap().unwrap()
}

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
fn an_upload_plays_and_is_removed_and_a_bad_one_changes_nothing() {
    let rig = Rig::new();
    let (mut server, _sink) = serving(&rig, "--size 2x1");
    server.does("POST /api/show/file?name=..%2Fflag.png", red_and_blue());
    server.refuses(
        "POST /api/show/file?name=torn.png",
        &red_and_blue()[..40],
        400,
        "torn.png",
    );
    server.refuses("POST /api/show/file", "", 400, "empty");
    assert_eq!(art(&server.picture()), "RB");
    assert_eq!(
        server.get("state")["showing"],
        json!({"kind": "file", "name": "../flag.png"})
    );
    eventually("one upload to be left", || uploads_in(&rig) == 1);

    rig.program("sh", &format!("-c kill␣{}", server.process.0.id()))
        .status()
        .unwrap();
    assert!(server.process.0.wait().unwrap().success());
    assert_eq!(uploads_in(&rig), 0);
}

#[test]
fn a_video_plays_in_a_loop_and_a_playlist_is_refused() {
    if lacks("ffmpeg") {
        return;
    }
    let rig = Rig::new();
    let (server, _sink) = serving(&rig, "--size 2x2");
    let film = "-f lavfi -i color=red:16x16:r=5:d=0.2[a];color=blue:16x16:r=5:d=0.2[b];[a][b]concat film.mp4";
    assert!(
        rig.program("ffmpeg", film)
            .output()
            .unwrap()
            .status
            .success()
    );
    server.does(
        "POST /api/show/file",
        fs::read(rig.path("film.mp4")).unwrap(),
    );
    for colour in ["BBBB", "RRRR"] {
        eventually(colour, || art(&server.picture()) == colour);
    }
    server.refuses(
        "POST /api/show/file?name=list",
        "ffconcat version 1.0\nfile film.mp4\n",
        400,
        "cannot play list",
    );
}

#[test]
fn an_upload_over_the_limit_is_refused_whether_or_not_it_states_its_length() {
    let rig = Rig::new();
    let (server, _sink) = serving(&rig, "--size 2x1 --max-upload 1");
    let start = "POST /api/show/file HTTP/1.1\r\nHost: localhost\r\n";
    let stated = format!("{start}Content-Length: 1048577\r\n\r\n");
    let chunked = format!(
        "{start}Transfer-Encoding: chunked\r\n\r\n100001\r\n{}",
        "x".repeat(0x10_0001)
    );
    for request in [stated, chunked] {
        assert_eq!(
            answer_to(&server, request.as_bytes()),
            "HTTP/1.1 413 Payload Too Large"
        );
    }
    assert_eq!(uploads_in(&rig), 0);
    let mut at_limit = red_and_blue();
    at_limit.resize(1 << 20, 0);
    server.does("POST /api/show/file", at_limit);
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
fn settings_change_all_together_or_not_at_all_and_can_be_saved() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    let server = Server::start(&rig, &card.does(""));
    let route = "PATCH /api/cards/0/settings";
    server.refuses(
        route,
        r#"{"name": "Hall", "brightness": 128}"#,
        400,
        "0 to 127",
    );
    server.refuses(
        route,
        r#"{"name": "Hall", "panel.chain": 32}"#,
        400,
        "pixels",
    );
    server.refuses(
        route,
        r#"{"brightnes": 1}"#,
        400,
        "Did you mean `brightness`?",
    );
    assert_eq!(card.get("name"), "");
    server.does(
        route,
        r#"{"name": "Hall", "net.dhcp": true, "key": "sesame"}"#,
    );
    let settings = server.get(&format!("cards/{}/settings", card.ip));
    assert_eq!(
        (
            &settings["name"],
            &settings["net.dhcp"],
            settings.get("key")
        ),
        (&json!("Hall"), &json!("on"), None)
    );
    server.does("POST /api/cards/0/save", "");
    assert!(card.state().saved.is_some());
    card.state().flash_is_worn = true;
    server.refuses("POST /api/cards/0/save", "", 502, "did not take");
    server.does("POST /api/cards/0/identify", "");
    assert!(
        card.state()
            .requests
            .iter()
            .any(|request| request.action == Action::Identify)
    );

    server.does(route, r#"{"canvas.width": 320}"#);
    assert!(
        server.get("state")["error"]
            .as_str()
            .unwrap()
            .contains("new canvas.width")
    );
}

#[test]
fn light_goes_to_every_card_and_one_that_was_away_catches_up() {
    let (rig, cards) = (
        Rig::new(),
        [Card::new(Profile::Wall), Card::new(Profile::Wall)],
    );
    let [left, right] = cards.each_ref().map(|card| card.ip);
    rig.write(
        "wall.toml",
        format!(
            "version = 1\n[[card]]\naddress = '{left}'\n[[card]]\naddress = '{right}'\nx = 128\n"
        ),
    );
    let server = Server::start(&rig, "--layout wall.toml --timeout 1s");
    assert_eq!(
        server.get("state")["light"],
        json!({"brightness": 100, "gamma": 2.4, "curve": "cie1931"})
    );
    server.does("PUT /api/light", r#"{"brightness": 80, "gamma": 1.8}"#);
    for card in &cards {
        assert_eq!(
            ["brightness", "light.curve", "light.exponent"].map(|name| card.get(name)),
            ["102", "power", "180"]
        );
    }
    assert_eq!(
        server.get("state")["light"],
        json!({"brightness": 80, "gamma": 1.8, "curve": "power"})
    );

    cards[0].state().replies_to_lose = usize::MAX;
    eventually("the card to be missed", || {
        server.get("state")["cards"][0]["error"].is_string()
    });
    server.does("PUT /api/light", r#"{"brightness": 0}"#);
    assert_eq!(
        cards.each_ref().map(|card| card.get("brightness")),
        ["102", "0"]
    );
    cards[0].state().replies_to_lose = 0;
    eventually("the card to catch up", || cards[0].get("brightness") == "0");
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
