//! The netlist that goes to the placer, cell by cell. Synthesis takes minutes, so only
//! `make test-netlist` runs these.

use glow75_protocol::settings::Settings;
use glow75_sim::{Board, Card, Flash, Gateware, Panel, net};

use crate::rig::*;

/// The netlist and the emitted Verilog must give the same result.
#[track_caller]
fn assert_agree<T: PartialEq>(run: impl Fn(Gateware) -> T) {
    let same = run(Gateware::Netlist) == run(Gateware::Shipped(Gateware::Netlist.profile()));
    assert!(same, "the netlist differs from the emitted Verilog");
}

#[test]
#[ignore = "needs synthesis: run `make test-netlist`"]
fn it_boots_into_the_same_test_screen() {
    assert_agree(|gateware| {
        let mut board = Board::power_up(gateware, Flash::default());
        board.plug(
            2,
            Panel::described_by(&Settings::defaults(gateware.profile()), 2),
            1,
        );
        board.run(millis(10));
        let [_, _, j3, ..] = board.take_photos();
        let j3 = j3.unwrap();
        assert!(j3.iter().any(|&lit_ns| lit_ns > 0), "{gateware:?} is dark");
        j3
    });
}

#[test]
#[ignore = "needs synthesis: run `make test-netlist`"]
fn it_answers_arp_and_the_longest_ping() {
    let mut card = Card::power_up(Gateware::Netlist);
    let request = net::arp_request(card.host, [192, 168, 178, 50].into());
    card.board.send(&request);
    card.settle();
    let answers = card.take_frames();
    let (host, mac) = (&card.host.mac[..], &card.station.mac[..]);
    let kind = b"\x08\x06\x00\x01\x08\x00\x06\x04\x00\x02";
    let (card_ip, host_ip) = (&[192, 168, 178, 50], &[192, 168, 178, 9]);
    let reply = [host, mac, kind, mac, card_ip, host, host_ip, &[0; 18]];
    assert_eq!(answers, [reply.concat()]);

    let body: Vec<u8> = (0..1476).map(|index| (index % 251) as u8).collect();
    send_ping(&mut card, &body);
    assert_echoed(&mut card, &body);
}

#[test]
#[ignore = "needs synthesis: run `make test-netlist`"]
fn it_shows_a_random_picture_exactly() {
    let mut card = Card::power_up(Gateware::Netlist);
    card.set(QUICK_SCAN);
    let picture = paint(&mut card);
    assert_shows(&mut card, &picture);
}

/// A linear curve at full brightness leaves the tables and multipliers untried.
#[test]
#[ignore = "needs synthesis: run `make test-netlist`"]
fn it_gives_the_same_light_with_a_curve_and_gains() {
    assert_agree(|gateware| {
        let mut card = Card::power_up(gateware);
        card.set(&[("brightness", "100"), ("light.green", "201")]);
        card.tile((64, 8), 6);
        card.show(&noise(&card, 1));
        card.settle();
        card.photo()
    });
}

/// The chips' own register lists lie in block RAM that the bitstream fills.
#[test]
#[ignore = "needs synthesis: run `make test-netlist`"]
fn it_sends_self_pwm_chips_the_same_registers_and_words() {
    assert_agree(|gateware| {
        let mut card = Card::power_up(gateware);
        card.tile((16, 8), 6);
        card.set(&[("panel.driver", "icnd1065l")]);
        card.show(&noise(&card, 1));
        let photo = card.photo();
        assert!(
            photo.iter().any(|&lit_ns| lit_ns > 0),
            "{gateware:?} is dark"
        );
        (photo, card.board.self_pwm_report(2).registers)
    });
}
