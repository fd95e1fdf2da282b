//! Cards with two jacks: what the status says of them, and how a chain is sent to.

use glow75::protocol::{
    Profile,
    control::{Counter, Jack, Link},
};
use serde_json::{Value, json};

use crate::{
    card::Card,
    namespace::{Cable, in_namespace, run},
    rig::{Rig, Sink},
    step::wall_of,
    warnings::orange,
};

/// The host is on the second jack.
fn cable(card: &Card, to_host: Link, other: Link) {
    let mut jacks = [Jack::default(); 2];
    (jacks[0].link, jacks[1].link, jacks[1].asked_by) = (other, to_host, true);
    card.set("show.when", "at-once");
    let status = &mut card.state().status;
    (status.link, status.jacks) = (to_host, Some(jacks));
}

fn chain_of(first: &Card, second: &Card) -> String {
    let wall = wall_of(&[first.ip, second.ip]);
    format!("{wall}behind = '{}'\n", first.ip)
}

#[test]
fn the_status_gives_each_jack_and_advice_only_for_trouble() {
    let (rig, [card, older]) = (Rig::new(), [Profile::Wall; 2].map(Card::new));
    cable(&card, Link::Mbit100, Link::Down);
    card.state().status.counters[Counter::NotForwarded as usize] = 7;
    let json = |card: &Card| -> Value {
        serde_json::from_str(&rig.run(&card.does("status --json"))).unwrap()
    };
    let expected = json!([
        { "link_mbit": 0, "to_host": false },
        { "link_mbit": 100, "to_host": true },
    ]);
    assert_eq!(json(&card)["jacks"], expected);
    assert_eq!(json(&card)["jack_advice"], json!([]));
    assert_eq!(json(&older)["jacks"], Value::Null);
    assert!((rig.run(&card.does("discover"))).contains("down, 100 (host)"));

    card.state().status.counters[Counter::Looped as usize] = 1;
    rig.write("wall.toml", wall_of(&[card.ip, older.ip]));
    for (line, jacks) in [
        (card.does("status"), "100 Mbit/s, towards this host"),
        ("status -l wall.toml".into(), "down, 100 (host)"),
    ] {
        let text = rig.run(&line);
        assert!(text.contains(jacks), "{text}");
        assert_eq!(text.matches("net.forward=off").count(), 1, "{text}");
    }
}

#[test]
fn a_profile_that_does_not_forward_gets_a_hint_with_two_cables() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Quad));
    for (other, is_hinted) in [(Link::Down, false), (Link::Mbit1000, true)] {
        cable(&card, Link::Mbit1000, other);
        for line in ["status", "pattern white"] {
            let (text, messages) = rig.run_noisily(&card.does(line));
            assert_eq!((text + &messages).contains("PROFILE=wall"), is_hinted);
        }
    }
}

#[test]
fn a_chain_gets_its_pictures_and_a_hint_until_the_layout_states_it() {
    let rig = Rig::new();
    let [(first, first_sink), (last, last_sink)] = [orange(&rig), orange(&rig)];
    cable(&first, Link::Mbit1000, Link::Mbit100);
    cable(&last, Link::Mbit100, Link::Down);
    last.state().rising = vec![Counter::NotForwarded];
    rig.write("wall.toml", wall_of(&[last.ip, first.ip]));
    let messages = rig.run_noisily("show a.png -l wall.toml").1;
    let hint = format!("the card at {} has something on its other jack", first.ip);
    assert_eq!(messages.matches(&hint).count(), 1, "{messages}");
    rig.write("wall.toml", chain_of(&first, &last));
    rig.run("show a.png -l wall.toml");
    for sink in [&first_sink, &last_sink] {
        assert_eq!(sink.pictures(), [[255, 130, 0]; 2]);
    }

    first.state().rising = vec![Counter::NotForwarded, Counter::Looped];
    last.state().rising = vec![Counter::Looped];
    let messages = rig.run_noisily("show a.png -l wall.toml").1;
    for counter in ["`not_forwarded`", "`looped`"] {
        assert_eq!(messages.matches(counter).count(), 1, "{messages}");
    }
}

#[test]
fn a_rate_that_fits_each_card_and_not_their_chain_is_warned_of() {
    let (rig, cards) = (Rig::new(), [Profile::Wall; 2].map(Card::new));
    for (card, other) in cards.iter().zip([Link::Mbit10, Link::Down]) {
        cable(card, Link::Mbit10, other);
        card.set("canvas.width", "64");
        card.set("canvas.height", "64");
    }
    let _sinks = cards.each_ref().map(|card| Sink::at(card.ip, 4048));
    rig.write("wall.toml", chain_of(&cards[0], &cards[1]));
    let line = "pattern noise --fps 60 --duration 200ms -l wall.toml";
    let messages = rig.run_noisily(line).1;
    let warning = format!(
        "too slow for 60 pictures a second: the one to the card at {} carries 10 Mbit/s, and its 2 cards' pictures need 13 Mbit/s",
        cards[0].ip
    );
    assert_eq!(messages.matches(&warning).count(), 1, "{messages}");
    assert!(messages.contains("--fps 47 or less"), "{messages}");
}

#[test]
fn one_colorlight_stream_is_paced_for_the_slowest_card_that_answers() {
    in_namespace(|rig| {
        let _cable = Cable::new(1500);
        run("ip address add 192.0.2.1/24 dev near");
        let [first, last] = [1, 2].map(|n| Card::on_interface("near", n));
        cable(&first, Link::Mbit1000, Link::Mbit10);
        cable(&last, Link::Mbit10, Link::Down);
        let line = "pattern noise --size 128x128 --fps 60 --duration 1500ms --interface near";
        let messages = rig.run_noisily(line).1;
        assert!(messages.contains("on near carries 10 Mbit/s"), "{messages}");
    });
}
