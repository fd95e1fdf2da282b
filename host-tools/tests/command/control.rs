//! Status, settings and panels.

use glow75::protocol::{
    Profile,
    control::{Action, Counter},
};
use serde_json::{Value, json};

use crate::{
    card::Card,
    rig::{Rig, own_address},
};

fn parsed(text: String) -> Value {
    serde_json::from_str(&text).unwrap()
}

#[test]
fn status_and_discovery_report_the_card() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    card.state().status.counters[Counter::BadFcs as usize] = 7;
    card.state().status.name = "hall".into();
    let status = parsed(rig.run(&card.does("status --json")));
    assert_eq!(
        [&status["link_mbit"], &status["dropped"]["bad_fcs"]],
        [1000, 7]
    );
    assert!(
        rig.run(&card.does("status"))
            .ends_with("dropped        7\n  bad_fcs      7\n")
    );
    let list = rig.run(&card.does("discover --timeout 2"));
    let row: Vec<_> = list.split_whitespace().skip(7).collect();
    assert_eq!(
        row,
        [
            "hall",
            &card.ip.to_string(),
            "02:00:00:00:00:75",
            "8.x",
            "wall",
            "1.2.3",
            "-"
        ]
    );
}

#[test]
fn a_request_is_repeated_with_its_id_until_a_reply_gets_through() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    card.state().replies_to_lose = 2;
    rig.run(&card.does("identify"));
    let requests = &card.state().requests;
    assert!(requests.len() >= 3 && requests.iter().all(|request| *request == requests[0]));
    assert_eq!(requests[0].action, Action::Identify);
}

#[test]
fn a_silent_card_is_named_and_so_is_a_missing_one() {
    let (rig, ip) = (Rig::new(), own_address());
    rig.refuses(
        &format!("status --timeout 100ms --card {ip}"),
        &format!("no reply from the card at {ip} within 100ms"),
    );
    rig.refuses(
        &format!("pattern bars --timeout 100ms --card {ip}"),
        "give --size",
    );
    rig.refuses("brightness 5", "no card is named");
}

#[test]
fn settings_change_together_or_not_at_all() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    rig.refuses(
        &card.does("config set idle=black brightness=128"),
        "brightness takes 0 to 127",
    );
    rig.refuses(
        &card.does("config set idle=black brihgtness=1"),
        "Did you mean `brightness`?",
    );
    rig.refuses(
        &card.does("config set idle=black ddp.port=5568"),
        "5568 is taken",
    );
    assert_eq!(card.get("idle"), "test-screen");
    rig.run(&card.does("config set idle=black name Küche"));
    rig.run(&card.does("brightness 16"));
    assert_eq!(rig.run(&card.does("config get name")), "Küche\n");
    assert_eq!(
        parsed(rig.run(&card.does("config get idle brightness --json"))),
        json!({ "idle": "black", "brightness": 16 })
    );
    rig.run_noisily(&card.does("config reset"));
    assert_eq!(rig.run(&card.does("brightness")), "127\n");
}

#[test]
fn a_new_key_is_used_for_the_save_and_needed_afterwards() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    rig.run(&card.does("config set key=sesame --save"));
    assert!(card.state().saved.is_some());
    rig.refuses(&card.does("brightness 1"), "GLOW75_KEY");
    rig.run(&card.does("brightness 1 --key sesame"));
    assert!(!rig.run(&card.does("config export")).contains("sesame"));
}

#[test]
fn a_failed_save_is_an_error() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    card.state().flash_is_worn = true;
    rig.refuses(&card.does("config save"), "did not take the settings");
}

#[test]
fn a_save_follows_the_card_to_its_new_address() {
    let (rig, before, after) = (
        Rig::new(),
        Card::new(Profile::Cube),
        Card::new(Profile::Cube),
    );
    before.set("net.ip", &before.ip.to_string());
    rig.run(&before.does(&format!("config set net.ip={} --save", after.ip)));
    assert!(before.state().saved.is_none() && after.state().saved.is_some());
    assert_eq!(after.state().requests[0].card, Some([2, 0, 0, 0, 0, 0x75]));
}

#[test]
fn settings_travel_from_card_to_card_in_a_file() {
    let (rig, first, second) = (
        Rig::new(),
        Card::new(Profile::Cube),
        Card::new(Profile::Cube),
    );
    rig.run(&first.does("config set name=first j5.rotation=270"));
    rig.run(&first.does("config export card.toml"));
    rig.run(&second.does("config import card.toml --keep-identity"));
    assert_eq!([second.get("name"), second.get("j5.rotation")], ["", "270"]);
    rig.run(&second.does("config import card.toml"));
    assert_eq!(first.state().settings, second.state().settings);

    rig.write(
        "bad.toml",
        "version = 1\nbrightness = 3\n[panel]\nscan = 99\n",
    );
    rig.refuses(
        &second.does("config import bad.toml"),
        "bad.toml: line 4: panel.scan takes 2 to 64",
    );
    assert_eq!(second.get("brightness"), "127");
}

#[test]
fn a_preset_lays_the_ports_out_anew_and_waits_to_be_confirmed() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Cube));
    rig.run(&card.does("panel 32x16 --dry-run"));
    assert_eq!(card.get("panel.width"), "64");
    let (figures, note) = rig.run_noisily(&card.does("panel 32x16 chain=2 depth=11"));
    assert!(
        figures.contains("canvas   384x16\ndepth    11 bits\nrefresh  ")
            && note.contains("--confirm"),
        "{figures}"
    );
    assert_eq!(
        ["panel.scan", "j2.x", "panel.confirmed"].map(|name| card.get(name)),
        ["8", "64", "off"]
    );
    rig.run(&card.does("panel --confirm"));
    assert_eq!(card.get("panel.confirmed"), "on");
}

#[test]
fn a_panel_that_does_not_fit_gets_the_profile_that_would() {
    let rig = Rig::new();
    rig.refuses("panel 128x64 --profile cube", "PROFILE=wall has room");
    rig.refuses("panel p5-64x23 --profile wall", "Did you mean `p5-64x32`?");
    assert_eq!(
        parsed(rig.run("panel --height 32 --profile quad --json"))["settings"]["panel.scan"],
        16
    );
}
