//! When universes show: by themselves, and at a sync.

use glow75_protocol::control::{Action, CounterGroup};
use glow75_sim::photo;

use super::*;
use crate::flash::save;

const SYNC_7000: [u8; 2] = [0x1B, 0x58];

#[test]
fn the_last_universe_shows_the_picture_and_none_before_it_does() {
    for (profile, last) in [(Profile::Wall, LAST), (Profile::Cube, 18)] {
        let (mut card, mut before) = in_real_time(profile);
        for protocol in Protocol::BOTH {
            let picture = noise(&card, 1 + protocol as u64);
            protocol.send_part(&mut card, &picture, 0..last);
            assert_shows(&mut card, &before);
            protocol.send_part(&mut card, &picture, last..=last);
            assert_shows(&mut card, &picture);
            before = picture;
        }
    }
}

#[test]
fn a_universe_that_comes_again_by_either_protocol_first_shows_what_is_staged() {
    for profile in [Profile::Wall, Profile::Cube] {
        let (mut card, mut picture) = in_real_time(profile);
        for (first, again) in [(Sacn, Sacn), (ArtNet, Sacn), (Sacn, ArtNet)] {
            let part = noise(&card, 1 + 2 * first as u64 + again as u64);
            first.send_part(&mut card, &part, 3..9);
            again.send(&mut card, 5, &WHITE);
            (3..9).for_each(|index| put(&mut picture, index, universe(&part, index)));
            assert_shows(&mut card, &picture);
            card.board.send(&wire::colorlight_display(None));
            put(&mut picture, 5, &WHITE[..510]);
            card.deliver();
        }
    }
}

#[test]
fn falling_order_causes_no_show_for_each_packet() {
    let (mut card, _) = in_real_time(Profile::Wall);
    let picture = noise(&card, 1);
    let falling = |card: &mut Card| ArtNet.send_part(card, &picture, (0..LAST).rev());
    assert_eq!(shows(&mut card, falling), 0);
    assert_eq!(shows(&mut card, falling), 1);
}

#[test]
fn staged_universes_show_7_to_9_ms_after_the_latest_whatever_else_comes() {
    let (mut card, mut picture) = in_real_time(Profile::Cube);
    let before = card.status().count(Counter::Shows);
    Sacn.send(&mut card, 2, &WHITE);
    card.board.run(millis(2));
    ArtNet.send(&mut card, 4, &WHITE);
    for (wait_us, expected) in [(6900, 0), (2000, 1)] {
        card.board.run(micros(wait_us));
        assert_eq!(card.status().count(Counter::Shows) - before, expected);
        ArtNet.send(&mut card, 19, &WHITE);
        card.udp(SACN_PORT, &edited(Sacn.levels(6, &WHITE), OPTIONS, &[0x80]));
        card.udp(SACN_PORT, &edited(Sacn.levels(6, &WHITE), OPTIONS, &[0x40]));
    }
    put(&mut picture, 2, &WHITE[..510]);
    put(&mut picture, 4, &WHITE[..510]);
    assert_shows(&mut card, &picture);
}

#[test]
fn a_sync_counts_only_with_the_protocol_sender_and_address_of_the_latest_levels() {
    let (mut card, _) = in_real_time(Profile::Cube);
    let named = |index| edited(Sacn.levels(index, &WHITE), SYNC_ADDRESS, &SYNC_7000);
    let strays = |card: &mut Card, action: &dyn Fn(&mut Card)| {
        let before = card.status().count(Counter::StraySync);
        let shown = shows(card, action);
        (shown, card.status().count(Counter::StraySync) - before)
    };
    assert_eq!(strays(&mut card, &|card| ArtNet.send_sync(card)), (0, 1));
    let wrong = |card: &mut Card| {
        card.udp(SACN_PORT, &named(0));
        send_from(card, OTHER_HOST, SACN_PORT, &Sacn.levels(99, &WHITE));
        send_from(card, OTHER_HOST, SACN_PORT, &Sacn.sync());
        ArtNet.send_sync(card);
        for address in [0, 7001, 7256] {
            card.udp(SACN_PORT, &sacn_sync(address));
        }
    };
    assert_eq!(strays(&mut card, &wrong), (0, 5));
    assert_eq!(strays(&mut card, &|card| Sacn.send_sync(card)), (1, 0));
    let any_address = |card: &mut Card| {
        Sacn.send(card, 0, &WHITE);
        card.udp(SACN_PORT, &sacn_sync(9));
    };
    assert_eq!(strays(&mut card, &any_address), (1, 0));
    let taken_over = |card: &mut Card| {
        ArtNet.send(card, 0, &WHITE);
        send_from(card, OTHER_HOST, ARTNET_PORT, &ArtNet.levels(1, &WHITE));
        ArtNet.send_sync(card);
        send_from(card, OTHER_HOST, SACN_PORT, &Sacn.sync());
    };
    assert_eq!(strays(&mut card, &taken_over), (0, 2));
}

#[test]
fn after_a_sync_a_picture_waits_for_the_next_but_a_named_address_alone_holds_nothing() {
    for protocol in Protocol::BOTH {
        let mut card = small_wall();
        let (first, second) = (noise(&card, 1), noise(&card, 2));
        for index in 0..UNIVERSES {
            let levels = Sacn.levels(index, universe(&first, index));
            let forced = edited(levels, OPTIONS, &[0x20]);
            card.udp(SACN_PORT, &edited(forced, SYNC_ADDRESS, &SYNC_7000));
        }
        assert_shows(&mut card, &first);
        protocol.send_part(&mut card, &first, LAST..=LAST);
        protocol.send_sync(&mut card);
        protocol.send_picture(&mut card, &second);
        assert_shows(&mut card, &first);
        protocol.send_sync(&mut card);
        assert_shows(&mut card, &second);
    }
}

#[test]
fn a_lost_sync_delays_one_picture_and_then_pictures_show_by_themselves() {
    let (mut card, _) = in_real_time(Profile::Wall);
    for protocol in Protocol::BOTH {
        let (late, next) = (noise(&card, 1), noise(&card, 2));
        protocol.send(&mut card, 0, &WHITE);
        protocol.send_sync(&mut card);
        card.deliver();
        protocol.send_picture(&mut card, &late);
        protocol.send_part(&mut card, &next, 0..LAST);
        assert_shows(&mut card, &late);
        protocol.send_part(&mut card, &next, LAST..=LAST);
        assert_shows(&mut card, &next);
    }
}

#[test]
fn levels_wait_1_s_for_their_sync_counted_from_the_first_and_even_if_it_is_forced() {
    let mut card = tiled(Profile::Quad, (32, 16), 2);
    Sacn.send(&mut card, 0, &WHITE);
    Sacn.send_sync(&mut card);
    card.deliver();
    let before = card.status().count(Counter::Shows);
    for (index, wait_ms, expected) in [(0, 500, 0), (1, 470, 0), (2, 40, 1), (3, 12, 2)] {
        let forced = edited(Sacn.levels(index, &[9]), OPTIONS, &[0x20]);
        card.udp(SACN_PORT, &forced);
        card.board.run_timers(millis(wait_ms));
        if expected == 2 {
            card.deliver();
        }
        assert_eq!(card.status().count(Counter::Shows) - before, expected);
    }
}

#[test]
fn a_restart_forgets_the_sync_and_the_priority() {
    let mut card = small_wall();
    save(&mut card);
    card.udp(SACN_PORT, &edited(Sacn.levels(0, &[9]), PRIORITY, &[200]));
    Sacn.send_sync(&mut card);
    card.deliver();
    assert_eq!(card.ask(Action::Restart).result, Ok(()));
    card.rediscover();
    let picture = noise(&card, 1);
    card.deliver();
    Sacn.send_picture(&mut card, &picture);
    assert_shows(&mut card, &picture);
}

#[test]
fn on_a_canvas_of_more_than_2048_universes_the_next_picture_is_still_seen_to_begin() {
    let (mut card, _) = in_real_time(Profile::Cube);
    card.set(&[("canvas.width", "2047"), ("canvas.height", "2047")]);
    let part = |card: &mut Card| {
        for index in [20_000, 20_000 - 2048, 20_001, 0, 24_647] {
            ArtNet.send(card, index, &[9]);
        }
    };
    assert_eq!(shows(&mut card, part), 0);
    assert_eq!(shows(&mut card, part), 1);
    assert_eq!(shows(&mut card, |card| ArtNet.send(card, 24_648, &[9])), 1);
}

#[test]
#[ignore = "takes a minute: `make test-slow` runs it"]
fn the_largest_wall_takes_1543_universes_at_the_line_rate() {
    let mut card = Card::power_up(Gateware::Shipped(Profile::Wall));
    card.set(&[
        ("show.when", "at-once"),
        ("panel.chain", "4"),
        ("timing.pulse_ns", "96"),
        ("timing.spread", "4"),
    ]);
    card.tile((128, 64), 2);
    card.show(&flat(&card, [0; 3]));
    card.board.run(millis(33));
    let picture = noise(&card, 1);
    // Art-Net's packets are the shorter, and so bring the most pixels in a given time.
    let counts = counted(&mut card, |card| ArtNet.send_picture(card, &picture));
    assert_eq!(counts, [(Counter::ArtNet, 1543)]);
    let seen = photo::lightness(&card.photo(), photo::white_ns(card.settings()));
    assert_same(&seen, &picture, "the light");
    assert_eq!(card.status().count(Counter::Shows), 2);
    assert_eq!(card.status().total(CounterGroup::Dropped), 0);
}
