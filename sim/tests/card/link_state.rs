//! Whether the card sees a link, as its LED tells, whatever the PHY does with no cable.

use glow75_protocol::Profile;
use glow75_sim::{Board, Card, Flash, Gateware, IdleClock, Link, Mdio};

use crate::rig::*;

const IDLE_CLOCKS: [IdleClock; 4] = [
    IdleClock::Mhz2_5,
    IdleClock::Mhz25,
    IdleClock::Mhz125,
    IdleClock::Stopped,
];

fn unplugged(idle_clock: IdleClock, mdio: Mdio) -> Board {
    let mut board = Board::power_up(Gateware::FastTick(Profile::Wall), Flash::default());
    board.set_idle_clock(idle_clock);
    board.set_mdio(mdio);
    board
}

/// Two looks, half a blink apart, once the flicker of traffic is over.
fn is_led_steady(board: &mut Board) -> bool {
    let looks = [200, 512].map(|ms| {
        board.run_timers(millis(ms));
        board.led_is_lit()
    });
    assert_ne!(looks, [false; 2], "the LED is neither steady nor blinking");
    looks == [true; 2]
}

#[test]
fn the_led_blinks_with_a_cable_in_the_other_jack_alone() {
    for idle_clock in IDLE_CLOCKS {
        let mut board = unplugged(idle_clock, Mdio::Answering([3, 1]));
        board.set_other_jack(true);
        board.run(millis(1));
        assert!(!is_led_steady(&mut board), "{idle_clock:?}");
    }
}

#[test]
fn the_phy_is_found_at_any_address_and_tells_what_the_clock_does_not() {
    for addresses in [[0, 1], [1, 0], [31, 4]] {
        let mut card = Card::connect(unplugged(IdleClock::Mhz125, Mdio::Answering(addresses)));
        // Two rounds of all addresses for each jack, since the first read clears the PHY's memory of a loss.
        card.board.run(millis(10));
        card.board.set_other_jack(true);
        for (link, steady) in [(Link::Down, false), (Link::Gigabit, true)] {
            card.board.set_link(link);
            assert_eq!(is_led_steady(&mut card.board), steady, "{addresses:?}");
        }
    }
}

#[test]
fn without_mdio_a_change_of_the_clocks_rate_tells() {
    for (idle_clock, cable) in IDLE_CLOCKS
        .into_iter()
        .zip([Link::Fast, Link::Gigabit].repeat(2))
    {
        let mut board = unplugged(idle_clock, Mdio::Silent);
        assert!(!is_led_steady(&mut board), "{idle_clock:?}");
        board.set_link(cable);
        assert!(is_led_steady(&mut board), "{idle_clock:?}");
        let mut card = Card::connect(board);
        card.board.set_link(cable);
        card.board.run(micros(100));
        card.status();
        card.board.set_link(Link::Down);
        assert!(!is_led_steady(&mut card.board), "{idle_clock:?}");
    }
}

#[test]
fn frames_are_answered_and_stand_for_a_link_whatever_mdio_says() {
    for mdio in [Mdio::Silent, Mdio::Shorted] {
        let mut card = Card::connect(unplugged(IdleClock::Mhz125, mdio));
        send_ping(&mut card, b"ping");
        assert_echoed(&mut card, b"ping");
        assert_eq!(card.status().link.mbit(), 1000);
        assert!(is_led_steady(&mut card.board), "{mdio:?}");
    }
}
