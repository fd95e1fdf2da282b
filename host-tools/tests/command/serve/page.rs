//! The page in Chromium, in front of a stand-in for a card.

use std::fs;

use glow75::protocol::{Profile, settings::table};
use image::RgbImage;

use super::{
    browser::{Browser, ENTER, HOME, RIGHT},
    eventually,
    server::{Server, png},
};
use crate::{
    card::Card,
    rig::{Rig, own_address},
};

const MARKUP: &str = "<img src=x id=injected>";

#[test]
fn on_a_desktop_the_cube_turns_and_is_edited_and_a_dropped_file_plays() {
    let Some(browser) = Browser::start(1280, 800) else {
        return;
    };
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    rig.write(
        "cube.toml",
        format!("version = 1\n[[card]]\naddress = '{}' # hall\n", card.ip),
    );
    let server = Server::start(&rig, "--layout cube.toml");
    browser.open(&server.link);
    browser.wait_to_read("#health", "1 of 1 card online");
    browser.click("#cube-tab");
    browser.click("#toggle-cube");
    browser.wait_until("$('#live .cube')?.children.length === 6");

    let yaw = || browser.evaluate("$('#views').style.getPropertyValue('--yaw')");
    browser.drag("#live", 100);
    assert_eq!(yaw(), "11deg");
    browser.press("#live", RIGHT);
    assert_eq!(yaw(), "26deg");

    browser.click("#panels li:first-child button");
    browser.click("#panels li:first-child option:nth-child(5)");
    browser.wait_until("$('#live canvas').className === 'top'");
    browser.click("#save-layout");
    browser.wait_to_read("#toast", "Wrote cube.toml");
    let layout = fs::read_to_string(rig.path("cube.toml")).unwrap();
    let values: Vec<_> = layout
        .lines()
        .filter_map(|line| line.strip_prefix("face = "))
        .collect();
    assert_eq!(
        values.concat().replace("\"\"", " "),
        "\"top right back left front bottom\""
    );
    assert!(
        layout.contains("# hall\n\n[[panel]]\nface = \"top\"\nrotation = 90\n"),
        "{layout}"
    );

    let bytes = png(&RgbImage::from_pixel(1, 1, [255, 128, 64].into()));
    browser.evaluate(&format!(
        "(dataTransfer => dataTransfer.items.add(new File([new Uint8Array({bytes:?})], '{MARKUP}')) && \
         $('#live').dispatchEvent(new DragEvent('drop', {{ dataTransfer, bubbles: true }})))(new DataTransfer())"
    ));
    browser.wait_to_read("#showing", MARKUP);
    browser.wait_until("(face => face.getContext('2d').getImageData(face.width / 128, face.width / 128, 1, 1).data.join())($('#live canvas')) === '255,128,64,255'");
    assert!(browser.evaluate("$('#injected')").is_null());
}

#[test]
fn on_a_phone_the_keyboard_signs_in_and_saves_settings_and_outages_are_told() {
    let Some(browser) = Browser::start(360, 740) else {
        return;
    };
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    card.state().status.name = MARKUP.into();
    rig.write("token", "sésame");
    let flags = card.does(&format!(
        "--token-file token --timeout 1s --listen {} --web-port 7575",
        own_address()
    ));
    let server = Server::start(&rig, &flags);
    browser.open(&server.link);
    browser.wait_to_read("#sign-in", "needs its token");
    browser.press("#token", &format!("sé{ENTER}"));
    browser.wait_to_read("#outage", "token is wrong");
    browser.open(&format!("{}#token=s%C3%A9same", server.link));
    browser.wait_to_read("#health", "online");
    assert_eq!(browser.evaluate("location.hash"), "");

    let fits = "document.documentElement.scrollWidth <= 360";
    assert_eq!(browser.evaluate(fits), true);
    browser.press("#gamma", HOME);
    eventually("the gamma", || card.get("light.exponent") == "100");
    browser.press("#play-tab", RIGHT);
    browser.wait_to_read("#card-list h2", MARKUP);
    browser.wait_to_read("#card-list .facts", "1000 Mbit/s");
    card.state().status.failing_sdram_lines = 0x0002_0008;
    browser.wait_to_read("#card-list .hint", "failed its test on DQ3, DQ17, so");
    browser.press("#cards-tab", RIGHT);
    browser.wait_until("$('#setting-brightness').value === '127'");
    assert_eq!(
        browser.evaluate("document.querySelectorAll('.setting').length"),
        table::all().count()
    );
    assert_eq!(
        browser.evaluate(&format!("{fits} && !$('#injected')")),
        true
    );
    browser.press("#setting-name", "Hall");
    browser.press("#settings-filter", "panel.registers");
    browser.evaluate("$('textarea#setting-panel\\\\.registers').value = '02:1f\\n03:3f'");
    assert_eq!(browser.evaluate(fits), true);
    browser.press("#save-settings", ENTER);
    browser.wait_to_read("#toast", "Saved to flash");
    assert_eq!(card.get("panel.registers"), "02:1F 03:3F");
    assert_eq!(
        card.state().saved.as_ref().unwrap().text(&table::NAME),
        "Hall"
    );

    card.state().replies_to_lose = usize::MAX;
    browser.wait_to_read(
        "#outage",
        &format!("The card at {} does not answer", card.ip),
    );
    card.state().replies_to_lose = 0;
    drop(server);
    browser.wait_to_read("#outage", "The server does not answer");
    let _restarted = Server::start(&rig, &flags);
    browser.wait_until("$('#outage').hidden && !$('#main').inert");
}
