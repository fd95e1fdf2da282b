//! An update over real sockets.

use std::net::Ipv4Addr;
use std::time::Duration;

use glow75::control::Card;
use glow75::update::Update;
use glow75_protocol::control::Golden;
use glow75_protocol::settings::table;
use glow75_sim::{Options, VirtualCard};

use crate::bench::{PROFILE, image};

#[test]
#[ignore = "slow: run `make test-slow`"]
fn the_virtual_card_takes_an_update_once_it_has_a_key() {
    let address = Ipv4Addr::new(127, 0, 75, 170);
    let mut options = Options::loopback(address);
    options.profile = PROFILE;
    let _running = VirtualCard::start(options).unwrap();
    let mut card = Card::at(address).unwrap().timeout(Duration::from_secs(20));
    let image = image(3, 0);
    let refusal = Update::to(&image).run(&card, |_| {}).unwrap_err();
    assert!(refusal.to_string().contains("has no key"), "{refusal}");

    card.set(&[(&table::KEY, "sesame")]).unwrap();
    let installed = Update::to(&image).run(&card, |_| {}).unwrap();
    assert!(installed.is_golden_too && !installed.was_there);
    assert!(Update::to(&image).run(&card, |_| {}).unwrap().was_there);
    assert_eq!(
        card.status().unwrap().status.golden,
        Some(Golden::InReserve)
    );
}
