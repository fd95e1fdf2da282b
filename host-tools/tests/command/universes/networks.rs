//! Multicast and small MTUs, each in a namespace of its own.

use std::{io::Write, net::Ipv4Addr};

use glow75::protocol::Profile;

use super::told;
use crate::{
    card::Card,
    namespace::{Cable, in_namespace, run},
    rig::Sink,
};

#[test]
fn multicast_goes_to_each_universes_group_on_the_network_of_the_card() {
    in_namespace(|rig| {
        // There is no default route for the system to fall back on.
        let mut cable = Cable::new(1500);
        run("ip address add 192.0.2.9/24 dev near");
        let line = "play - --fps 20 -s 171x1 -c 192.0.2.50 -p sacn --multicast --universe 255";
        assert!(rig.feed(line, &[7; 513]).status.success());
        let mut frames = cable.frames();
        frames.retain(|frame| frame.starts_with(&[0x01, 0x00, 0x5E, 0x7F]));
        let group =
            |frame: &Vec<u8>| Ipv4Addr::new(frame[30], frame[31], frame[32], frame[33]).to_string();
        assert_eq!(
            frames[..4].iter().map(group).collect::<Vec<_>>(),
            [
                "239.255.0.255",
                "239.255.1.0",
                "239.255.0.255",
                "239.255.0.255"
            ]
        );
        let packets: Vec<_> = frames.iter().map(|frame| frame[42..].to_vec()).collect();
        assert_eq!(
            told(&packets)[..4],
            ["255 #0", "256 #0", "sync 255 #0", "end 255 #1"]
        );
    });
}

#[test]
fn multicast_is_refused_for_cards_that_share_a_universe_or_have_it_off() {
    in_namespace(|rig| {
        let cards = [Card::new(Profile::Cube), Card::new(Profile::Cube)];
        let entry = |card: &Card| format!("[[card]]\naddress = '{}'\nprotocol = 'sacn'\n", card.ip);
        rig.write(
            "wall.toml",
            format!("version = 1\n{}", cards.each_ref().map(entry).concat()),
        );
        let line = "pattern white --layout wall.toml --multicast";
        cards[1].set("sacn.universe", "145");
        rig.refuses(
            line,
            "145 to 289, and by multicast each would get the other's",
        );
        cards[1].set("sacn.universe", "146");
        rig.run_noisily(line);
        cards[1].set("sacn.multicast", "off");
        rig.refuses(line, "config set sacn.multicast=on");
    });
}

#[test]
fn an_mtu_that_is_too_small_for_a_universe_is_an_error_and_later_on_a_warning() {
    in_namespace(|rig| {
        let sink = Sink::new();
        let flags = format!("-p sacn --no-sync --size 170x1 --card {}", sink.address());
        let mut child = rig.command(&format!("play - {flags}")).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(&[1; 510]).unwrap();
        assert_eq!(sink.next_packet().len(), 636);
        run("ip link set lo mtu 576");
        input.write_all(&[2; 510]).unwrap();
        drop(input);
        let messages = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        let cause = "a universe needs an MTU of 664, and the route's is 576";
        assert!(
            messages.contains("warning: pictures") && messages.contains(cause),
            "{messages}"
        );
        rig.refuses(&format!("pattern white {flags}"), cause);
        assert!(sink.packets().iter().all(|packet| packet[126] == 1));
    });
}
