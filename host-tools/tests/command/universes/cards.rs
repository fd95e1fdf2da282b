//! glow75 cards, whose settings the universes follow.

use glow75::protocol::{
    Profile,
    control::{Action, Counter},
    settings::Settings,
};
use serde_json::{Value, json};

use super::told;
use crate::{
    card::Card,
    rig::{Rig, Sink},
};

/// A card of 171 pixels, and the flags that send its pixels to a sink.
fn card_and_sink() -> (Card, Sink, String) {
    let card = Card::new(Profile::Wall);
    card.set("canvas.width", "171");
    card.set("canvas.height", "1");
    let sink = Sink::at(card.ip, 0);
    let flags = format!("--card {}", sink.address());
    (card, sink, flags)
}

/// As its gateware was before these protocols.
fn make_older(card: &Card) {
    let words = card.state().settings.words()[..237].to_vec();
    card.state().settings = Settings::from_words(Profile::Wall, &words);
}

#[test]
fn a_still_follows_the_cards_universes_and_is_kept() {
    let (rig, (card, sink, flags)) = (Rig::new(), card_and_sink());
    card.set("sacn.universe", "40");
    card.set("artnet.universe", "256");
    card.set("artnet.channels", "512");
    rig.run(&format!("pattern white -p sacn {flags}"));
    let packets = sink.packets();
    assert_eq!(
        told(&packets)[..4],
        ["40 #0", "41 #0", "sync 40 #0", "end 40 #1"]
    );
    assert_eq!((packets.len(), packets[0].len()), (9, 636));
    let is_kept = (card.state().requests.iter()).any(|request| request.action == Action::Keep);
    assert!(is_kept);

    rig.run(&format!(
        "pattern white -p artnet {flags} --size 171x1 --timeout 20"
    ));
    let packets = sink.packets();
    assert_eq!(told(&packets), ["256 #1", "257 #1", "sync"]);
    assert_eq!(packets[0].len(), 530);
}

#[test]
fn a_card_that_will_not_take_the_universes_is_an_error_and_a_shift_a_warning() {
    let (rig, (card, sink, flags)) = (Rig::new(), card_and_sink());
    let line = |more| format!("pattern white {flags} {more}");
    rig.refuses(
        &line("-p sacn --universe 3"),
        "takes sACN in universes 1 to 2 of 510 channels, and is sent universes 3 to 4 of 510",
    );
    card.set("sacn.universe", "63999");
    rig.refuses(&line("-p sacn"), "Make the first universe 63998 or less.");
    card.set("sacn.enabled", "off");
    rig.refuses(&line("-p sacn"), "config set sacn.enabled=on");
    assert_eq!(sink.packets().len(), 0);
    for shift in ["-p artnet --universe 1", "-p artnet --channels 512"] {
        let (_, messages) = rig.run_noisily(&line(shift));
        assert!(
            messages.contains("takes Art-Net in universes 0 to 1 of 510"),
            "{messages}"
        );
    }
    make_older(&card);
    rig.refuses(&line("-p sacn"), "too old for sACN\n  Update the gateware");
    rig.refuses(&line("-p artnet"), "too old for Art-Net");
}

#[test]
fn the_status_tells_the_universes_and_what_to_do_about_others() {
    let (rig, (card, ..)) = (Rig::new(), card_and_sink());
    let status = || {
        rig.run(&card.does("status"))
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    };
    let universes = || {
        let json = rig.run(&card.does("status --json"));
        serde_json::from_str::<Value>(&json).unwrap()["universes"].take()
    };
    card.set("artnet.enabled", "off");
    let text = status();
    assert!(
        text.contains("sACN universes 1 to 2, of 510 channels Art-Net off; artnet.enabled=on"),
        "{text}"
    );
    assert!(!text.contains("first universe"));

    card.state().status.counters[Counter::OtherUniverse as usize] = 5;
    card.set("sacn.universe", "63999");
    let text = status();
    assert!(
        text.contains("universe 63999, of 510 channels, too few"),
        "{text}"
    );
    assert!(text.contains("give the sender the card's first universe"));
    assert_eq!(
        universes(),
        json!({
            "sacn": {"enabled": true, "first": 63999, "last": 63999, "channels": 510},
            "artnet": {"enabled": false, "first": 0, "last": 1, "channels": 510},
        })
    );

    make_older(&card);
    assert_eq!(universes(), json!({"sacn": null, "artnet": null}));
    assert!(!status().contains("channels Art-Net"));
}
