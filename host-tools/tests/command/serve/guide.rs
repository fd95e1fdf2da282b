//! The panel guide, by the API and on the page.

use glow75::protocol::{Profile, settings::table};
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use serde_json::{Value, json};

use super::{
    browser::{Browser, ENTER, ESCAPE},
    eventually,
    server::Server,
};
use crate::{
    card::Card,
    guide::PLAIN_64X32,
    rig::{Rig, Sink},
};

fn post(server: &Server, path: &str, body: Value) -> Value {
    let response = server.fetch(
        &format!("POST /api/{path}"),
        &[],
        body.to_string().as_bytes(),
    );
    let answer = serde_json::from_slice(response.body()).unwrap();
    assert_eq!(response.status(), 200, "{answer}");
    answer
}

#[test]
fn the_guide_has_the_card_to_itself_and_what_was_playing_comes_back() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Quad));
    let (old, pixels) = (card.state().settings.clone(), Sink::at(card.ip, 4048));
    let server = Server::start(&rig, &card.does(""));
    server.refuses("GET /api/guide", "", 404, "no guide");
    server.does("POST /api/show/pattern", r#"{"name": "noise"}"#);
    let first = post(&server, "cards/0/guide", json!({}));
    assert_eq!(first["answers"][0]["drawing"][0], "....#...".repeat(4));

    pixels.packets();
    for (route, body) in [
        ("POST /api/show/pattern", r#"{"name": "white"}"#),
        (
            "PATCH /api/cards/0/settings",
            r#"{"panel.confirmed": "on"}"#,
        ),
        ("PUT /api/light", r#"{"brightness": 100}"#),
        ("POST /api/cards/0/save", ""),
        ("POST /api/cards/0/guide", ""),
    ] {
        server.refuses(route, body, 409, "guide is under way");
    }
    let shown = server.fetch("GET /api/picture", &[], b"").headers()["picture-number"].clone();
    server.does(
        &format!("GET /api/picture?after={}", shown.to_str().unwrap()),
        "",
    );
    assert!(pixels.packets().is_empty(), "the noise plays on unseen");
    assert_eq!(server.get("cards/0/settings")["panel.confirmed"], "off");
    let state = server.get("state");
    assert_eq!(state["guide"], json!({"card": 0, "turn": 1, "number": 1}));
    assert!(state["error"].is_null());

    let (reply, show_try) = ("POST /api/guide/reply", "POST /api/guide/try");
    server.refuses(reply, r#"{"turn": 1, "answer": 5}"#, 400, "1 to 3, not 5");
    server.refuses(
        reply,
        r#"{"turn": 1, "answer": "yes"}"#,
        400,
        "a whole number",
    );
    let second = post(&server, "guide/reply", json!({"turn": 1, "answer": 1}));
    assert_eq!(second["form"], "tries");
    server.refuses(
        reply,
        r#"{"turn": 1, "answer": 1}"#,
        409,
        "another question",
    );
    server.refuses(show_try, r#"{"turn": 2, "number": 7}"#, 400, "no try 7");
    server.does(show_try, r#"{"turn": 2, "number": 3}"#);
    assert_eq!(card.get("panel.addressing"), "5");

    server.does("DELETE /api/guide", "");
    assert_eq!(card.state().settings, old);
    assert!(server.get("state")["guide"].is_null());
    let has_noise = |packet: Vec<u8>| packet[10..].iter().any(|value| (1..255).contains(value));
    eventually("the noise", || has_noise(pixels.next_packet()));
}

#[test]
fn the_end_of_the_server_restores_the_settings() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Quad));
    let old = card.state().settings.clone();
    let mut server = Server::start(&rig, &card.does(""));
    post(&server, "cards/0/guide", json!({}));
    assert_ne!(card.state().settings, old);
    kill(Pid::from_raw(server.process.0.id() as i32), Signal::SIGTERM).unwrap();
    assert!(server.process.0.wait().unwrap().success());
    assert_eq!(card.state().settings, old);
}

#[test]
fn on_a_phone_the_keyboard_leaves_the_guide_and_then_follows_it_to_its_end() {
    let Some(browser) = Browser::start(360, 740) else {
        return;
    };
    let (rig, card) = (Rig::new(), Card::new(Profile::Quad));
    let old = card.state().settings.clone();
    let server = Server::start(&rig, &card.does(""));
    browser.open(&server.link);
    browser.wait_to_read("#health", "online");
    browser.click("#cards-tab");
    let await_question = |number: usize| {
        browser.wait_to_read("#guide-number", &format!("Question {number}"));
        browser.wait_until("$('#guide').ariaBusy === 'false' && $('#guide').scrollWidth <= 360");
        assert_eq!(browser.evaluate("document.activeElement.id"), "guide-text");
    };
    let choose = |number: usize| browser.press(&format!("#guide [value='{number}']"), ENTER);

    browser.press(".start-guide", ENTER);
    await_question(1);
    choose(1);
    browser.wait_to_read("#guide [aria-current='true']", "Row type 3");
    assert_ne!(card.get("panel.addressing"), "0");
    browser.press("#guide-none", ENTER);
    browser.wait_to_read("#guide-hint", "A loose ribbon");
    browser.wait_until("$('#guide').ariaBusy === 'false'");
    browser.press("#guide-back", ESCAPE);
    browser.wait_to_read("#toast", "The old settings are back");
    assert_eq!(card.state().settings, old);

    browser.press(".start-guide", ENTER);
    for (number, answer) in (1..).zip(PLAIN_64X32) {
        await_question(number);
        match browser.evaluate("$('#guide-count') !== null") == true {
            true => browser.press("#guide-count", &format!("{answer}{ENTER}")),
            false => choose(answer),
        }
    }
    await_question(8);
    browser.open(&server.link);
    await_question(8);
    let corner =
        "(leds => leds.getContext('2d').getImageData(2, 2, 1, 1).data.join())($('#guide canvas'))";
    assert_eq!(browser.evaluate(corner), "255,255,255,255");
    choose(1);
    browser.wait_to_read("#guide code", "glow75 panel 64x32");
    let saved = card.state().saved.clone().unwrap();
    assert_eq!(
        [table::PANEL_HEIGHT, table::CONFIRMED].map(|one| saved.text(&one)),
        ["32", "on"]
    );
}
