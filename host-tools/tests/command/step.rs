//! A wall whose cards wait for their cycles is told the command that brings it into step.

use std::net::Ipv4Addr;

use glow75::protocol::{Profile, settings::table};

use crate::{
    card::Card,
    namespace::{Cable, in_namespace, run},
    release::replay::Replay,
    rig::Rig,
    warnings::orange,
};

const WARNING: &str = "do not change their picture in one instant";

pub fn wall_of(addresses: &[Ipv4Addr]) -> String {
    let entry = |ip| format!("[[card]]\naddress = '{ip}'\n");
    format!(
        "version = 1\n{}",
        String::from_iter(addresses.iter().map(entry))
    )
}

/// Runs the command that `messages` advise, as a shell reads it.
fn follow(rig: &Rig, messages: &str) {
    let mut quoted = messages.split('`');
    let command = quoted
        .find_map(|part| part.strip_prefix("glow75 config"))
        .expect(messages);
    let script = format!("'{}' config{command}", env!("CARGO_BIN_EXE_glow75"));
    let output = rig.program("sh", "-c").arg(script).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

fn saved_choice(card: &Card) -> String {
    card.state().saved.as_ref().unwrap().text(&table::SHOW_WHEN)
}

#[test]
fn every_sender_warns_once_until_the_advice_is_followed() {
    let rig = Rig::new();
    let [(left, _left_sink), (right, _right_sink)] = [orange(&rig), orange(&rig)];
    left.set("show.when", "at-once");
    rig.write("Jo's wall.toml", wall_of(&[left.ip, right.ip]));
    let mut messages = String::new();
    for line in [
        "show a.png",
        "play a.png --duration 1ms",
        "text .",
        "pattern white -p 5a75b",
    ] {
        messages = rig
            .run_noisily(&format!("{line} --layout Jo's␣wall.toml"))
            .1;
        assert_eq!(messages.matches(WARNING).count(), 1, "{line}: {messages}");
    }
    follow(&rig, &messages);
    assert_eq!([&left, &right].map(saved_choice), ["at-once"; 2]);
    rig.run("show a.png --layout Jo's␣wall.toml");
}

#[test]
fn one_card_gets_no_warning() {
    let rig = Rig::new();
    let (card, _sink) = orange(&rig);
    rig.write("wall.toml", wall_of(&[card.ip]));
    rig.run("show a.png --layout wall.toml");
    rig.run(&card.does("show a.png"));
}

#[test]
fn a_released_card_is_in_step_and_does_not_fail_the_advised_command() {
    let rig = Rig::new();
    let ((card, _sink), released) = (orange(&rig), Replay::released());
    rig.write("wall.toml", wall_of(&[card.ip, released.ip]));
    let messages = || {
        rig.run_noisily("play a.png --duration 1ms --layout wall.toml")
            .1
    };
    follow(&rig, &messages());
    assert_eq!(saved_choice(&card), "at-once");
    assert!(!messages().contains(WARNING));
    rig.refuses(
        "config set show.when=cycle-end -l wall.toml",
        "has no show.when",
    );
}

#[test]
fn what_tells_cards_apart_is_not_set_on_several() {
    let (rig, cards) = (Rig::new(), [Profile::Wall; 2].map(Card::new));
    rig.write("wall.toml", wall_of(&cards.each_ref().map(|card| card.ip)));
    for value in ["name=a", "net.ip=127.0.0.9", "colorlight.index=1"] {
        rig.refuses(
            &format!("config set idle=black {value} -l wall.toml"),
            "is for one card",
        );
    }
    assert!(cards.iter().all(|card| card.state().requests.is_empty()));
    rig.run("config save -l wall.toml");
    assert!(cards.iter().all(|card| card.state().saved.is_some()));
    rig.refuses(
        "config set idle=black --all",
        "Give --layout FILE, or the --interface",
    );
}

#[test]
fn cards_on_one_colorlight_stream_are_found_and_set_by_broadcast() {
    in_namespace(|rig| {
        let _cable = Cable::new(1500);
        run("ip address add 192.0.2.1/24 dev near");
        let cards = [1, 2].map(|n| Card::on_interface("near", n));
        let line = "pattern noise --duration 1500ms --interface near";
        follow(rig, &rig.run_noisily(line).1);
        assert_eq!(cards.each_ref().map(saved_choice), ["at-once"; 2]);
    });
}
