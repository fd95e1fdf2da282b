//! Updates by the API and on the page.

use glow75::protocol::{Profile, control::Golden};
use serde_json::Value;

use super::{browser::Browser, eventually, server::Server};
use crate::{
    card::Card,
    rig::Rig,
    update::{card, image, new_image},
};

fn wall(rig: &Rig, cards: &[Card]) -> Server {
    let table = |card: &Card| format!("[[card]]\naddress = '{}'\n", card.ip);
    let tables: String = cards.iter().map(table).collect();
    rig.write("wall.toml", format!("version = 1\n{tables}"));
    Server::start(rig, "--layout wall.toml --timeout 100s")
}

fn update_of(server: &Server, card: usize) -> Value {
    server.get("state")["cards"][card]["update"].take()
}

#[test]
fn the_api_updates_one_card_or_all_and_the_state_tells_how_it_goes() {
    let (rig, cards) = (Rig::new(), [card(), card()]);
    let server = wall(&rig, &cards);
    let ends = |card, state: &str| eventually(state, || update_of(&server, card)["state"] == state);
    server.refuses(
        "POST /api/update",
        &new_image()[..500],
        400,
        "cannot use the file: it is cut short",
    );
    server.refuses(
        "POST /api/update",
        vec![0; 0xF_0001],
        413,
        "longer than the 983040 bytes",
    );
    server.refuses("POST /api/update?force=true", new_image(), 400, "force");
    server.refuses("POST /api/cards/2/update", new_image(), 404, "no such card");

    let quad = image("8.x", Profile::Quad, 4);
    server.does("POST /api/cards/1/update", &quad);
    ends(1, "failed");
    assert!(
        update_of(&server, 1)["message"]
            .as_str()
            .unwrap()
            .contains("has the profile quad")
    );
    let held_up = cards[1].state();
    server.does("POST /api/cards/1/update?change_profile=true", &quad);
    server.refuses("POST /api/update", new_image(), 409, "is being updated");
    drop(held_up);
    ends(1, "done");
    assert!(cards[1].state().chip.holds(0, &quad));
    assert!(update_of(&server, 0).is_null() && cards[0].state().chip.writes.is_empty());

    cards[0].state().status.uptime_ms = 9000;
    assert_eq!(
        server.fetch("POST /api/update", &[], &new_image()).status(),
        202
    );
    for (index, card) in cards.iter().enumerate() {
        ends(index, "done");
        assert_eq!(update_of(&server, index)["build"], "0c0ffee3");
        assert!(card.state().chip.holds(0, &new_image()));
    }
    eventually("a poll", || {
        server.get("state")["cards"][0]["status"]["uptime_ms"] == 9000
    });
    let mut state = cards[0].state();
    (state.status.uptime_ms, state.chip.build) = (10, 0x0C0F_FEE3);
    drop(state);
    eventually("the power cycle", || update_of(&server, 0).is_null());
}

#[test]
fn an_update_needs_the_token_and_the_pages_own_origin() {
    let (rig, card) = (Rig::new(), card());
    rig.write("token", "sesame");
    let server = Server::start(&rig, &card.does("--token-file token"));
    let (token, origin) = (
        ("Authorization", "Bearer sesame"),
        ("Origin", "http://other.example"),
    );
    for route in ["POST /api/update", "POST /api/cards/0/update"] {
        assert_eq!(server.fetch(route, &[], &new_image()).status(), 401);
        assert_eq!(
            server.fetch(route, &[token, origin], &new_image()).status(),
            403
        );
    }
    assert_eq!(card.state().chip.writes, [""; 0]);
}

#[test]
fn the_page_uploads_a_bitstream_and_shows_each_cards_progress_and_result() {
    let Some(browser) = Browser::start(360, 740) else {
        return;
    };
    let (rig, cards) = (Rig::new(), [card(), card()]);
    cards[0].state().status.golden = Some(Golden::Running);
    cards[1].state().chip.is_button_pressed = false;
    rig.write("new.bit", new_image());
    let server = wall(&rig, &cards);
    browser.open(&server.link);
    browser.wait_to_read("#health", "online");
    browser.click("#cards-tab");
    browser.wait_to_read("#card-list .facts", "00000002");
    browser.wait_to_read("#card-list .facts", "Running: update the card");
    browser.press("#update-file", rig.path("new.bit").to_str().unwrap());
    browser.click("#start-update");
    browser.wait_to_read("#updates .done", "build 0c0ffee3");
    browser.wait_to_read("#updates .done", "Switch it off and on");
    browser.wait_to_read("#updates .failed", "Press the button");
    assert!(cards[0].state().chip.holds(0, &new_image()));

    let mut held_up = cards[1].state();
    held_up.chip.is_button_pressed = true;
    browser.click("#update-card option:nth-child(3)");
    browser.click("#start-update");
    browser
        .wait_until("!$('#updates li:last-child progress').hidden && $('#start-update').disabled");
    drop(held_up);
    browser.wait_to_read("#updates li:last-child", "now holds");
    assert_eq!(
        browser.evaluate("document.documentElement.scrollWidth <= 360"),
        true
    );
}
