use super::*;
use Feed::{Card, Host, Unstated};

const NAMES: [&str; 4] = ["card A", "card B", "card C", "card D"];

/// `onward_mbit` is 0 for an empty jack.
fn station(feed: Feed, link_mbit: u32, onward_mbit: u32) -> Station {
    Station {
        feed,
        stated_mbit: None,
        assumed_mbit: 100,
        cabling: Cabling {
            link_mbit: Some(link_mbit),
            onward_mbit: Some(onward_mbit).filter(|&mbit| mbit > 0),
            ..Cabling::default()
        },
        pixels: 1,
        floods: false,
    }
}

fn stated_chain(speeds: &[u32]) -> Vec<Station> {
    let nth = |n: usize| {
        let onward_mbit = speeds.get(n + 1).copied().unwrap_or(0);
        station(
            n.checked_sub(1).map_or(Unstated, Card),
            speeds[n],
            onward_mbit,
        )
    };
    (0..speeds.len()).map(nth).collect()
}

fn pacer(stations: &[Station]) -> Pacer {
    Pacer::new(stations.to_vec(), Instant::now())
}

fn bursts(stations: &[Station]) -> Vec<usize> {
    let pacer = pacer(stations);
    Vec::from_iter((0..stations.len()).map(|card| pacer.burst_bytes(card)))
}

/// The microseconds until each card's links are free, after 12,500 bytes to each of `cards`.
fn busy_us(stations: &[Station], cards: &[usize]) -> Vec<u128> {
    let start = Instant::now();
    let mut pacer = Pacer::new(stations.to_vec(), start);
    for &card in cards {
        pacer.note_burst(card, 12_500, start..start);
    }
    let busy = |card| (pacer.drained_at(card) - start).as_micros();
    (0..stations.len()).map(busy).collect()
}

fn loads(wire_bytes: usize) -> impl Fn(usize) -> Load<'static> {
    move |card| Load {
        name: NAMES[card],
        wire_bytes,
        pause: Duration::ZERO,
        is_indivisible: true,
    }
}

#[test]
fn cards_of_a_chain_share_the_first_link_and_cards_of_a_switch_do_not() {
    assert_eq!(busy_us(&stated_chain(&[1000; 3]), &[0, 1, 2]), [300; 3]);
    let apart = [station(Unstated, 100, 0); 3];
    assert_eq!(busy_us(&apart, &[0, 1, 1]), [1000, 2000, 0]);
}

#[test]
fn the_slowest_link_before_a_card_limits_it_and_none_after_it() {
    let chain = stated_chain(&[1000, 100, 1000]);
    assert_eq!(busy_us(&chain, &[0]), [100; 3]);
    assert_eq!(busy_us(&chain, &[1, 2]), [200, 2000, 2000]);
    assert_eq!(bursts(&chain), [65_000, 1538, 1538]);
    assert_eq!(bursts(&stated_chain(&[100, 1000, 100])), [40_960; 3]);
}

#[test]
fn multicast_to_the_first_card_is_paced_for_the_whole_chain() {
    let mut chain = stated_chain(&[1000, 100]);
    chain[0].floods = true;
    assert_eq!(busy_us(&chain, &[0]), [1000; 2]);
    assert_eq!(bursts(&chain), [1538; 2]);
}

#[test]
fn a_card_that_does_not_answer_has_the_speed_that_the_one_before_it_tells() {
    let mut chain = stated_chain(&[1000, 1000]);
    chain[1].cabling = Cabling::default();
    assert_eq!(bursts(&chain), [65_000; 2]);
    chain[1].stated_mbit = Some(50);
    assert_eq!(busy_us(&chain, &[1]), [100, 2000]);
}

#[test]
fn a_card_before_a_slower_link_never_holds_4_kib_though_the_hosts_port_bunches_frames() {
    let mut stations = stated_chain(&[1000, 100]);
    stations.push(station(Host, 1000, 0));
    let start = Instant::now();
    let mut pacer = Pacer::new(stations, start);
    let (mut now, mut port_free_at, mut slow_free_at) = (start, start, start);
    for frame in 0..200 {
        if frame % 50 == 7 {
            pacer.note_burst(2, 65_000, now..now);
            port_free_at = port_free_at.max(now) + Duration::from_micros(520);
        }
        now = now.max(pacer.pixels_due(1));
        pacer.note_burst(1, 1500, now..now);
        port_free_at = port_free_at.max(now) + Duration::from_micros(12);
        slow_free_at = slow_free_at.max(port_free_at) + Duration::from_micros(120);
        let held_bytes = (slow_free_at - port_free_at).as_nanos() / 80;
        assert!(held_bytes < 4096, "{held_bytes} at frame {frame}");
    }
    assert!(slow_free_at - start < Duration::from_millis(26));
}

#[test]
fn small_shows_go_back_to_back_and_whole_pictures_in_turn() {
    let start = Instant::now();
    let mut pacer = Pacer::new(stated_chain(&[100, 100]), start);
    pacer.note_burst(0, 84, start..start);
    assert!(pacer.turn_to_show(1).unwrap() <= start);
    pacer.note_burst(0, 50_000, start..start);
    assert_eq!((pacer.turn_to_show(1).unwrap() - start).as_micros(), 3883);
}

#[test]
fn cards_that_may_hang_behind_another_are_paced_as_its_chain_with_a_hint() {
    let stations = [
        station(Unstated, 100, 0),
        station(Unstated, 1000, 100),
        station(Unstated, 1000, 0),
        station(Host, 100, 0),
    ];
    assert_eq!(bursts(&stations), [1538, 65_000, 65_000, 40_960]);
    let [hint, ..] = pacer(&stations).doubts(loads(1));
    assert!(hint.unwrap().starts_with(
        "card B has something on its other jack, and the layout does not say what, so 2 cards are paced as one chain\n"
    ));
    assert_eq!(pacer(&stations[1..]).doubts(loads(1)), [None, None, None]);
}

#[test]
fn a_guess_puts_a_slow_link_before_the_faster_one_that_follows_it() {
    let speeds = [(1000, 0), (1000, 100), (100, 1000)];
    let stations = speeds.map(|(link, onward)| station(Unstated, link, onward));
    assert_eq!(busy_us(&stations, &[0, 1, 2]), [3000; 3]);
    assert_eq!(bursts(&stations), [1538; 3]);
}

#[test]
fn pictures_that_do_not_fit_are_told_the_link_their_need_and_the_rate_that_fits() {
    let pacer = pacer(&stated_chain(&[1000; 3]));
    assert_eq!(
        pacer.overload(60.0, loads(828_000)).unwrap(),
        "the link is too slow for 60 pictures a second: the one to card A carries 1000 Mbit/s, and its 3 cards' pictures need 1193 Mbit/s\n\
         All cards skip the same pictures. Use --fps 50 or less, or shorter chains. `glow75 status` shows a card's speed, and --link states it."
    );
    assert_eq!(pacer.overload(50.0, loads(828_000)), None);
}

#[test]
fn the_link_that_is_overloaded_most_is_named() {
    let warning = pacer(&stated_chain(&[1000, 1000, 10])).overload(60.0, loads(1_250_001));
    let warning = warning.unwrap();
    assert!(warning.contains("the one to card C "), "{warning}");
    assert!(
        warning.contains("its pictures need 601 Mbit/s"),
        "{warning}"
    );
    assert!(warning.contains("--fps 0.98 or less"), "{warning}");
}

#[test]
fn a_dead_end_and_a_datagram_that_no_card_can_hold_are_told() {
    let mut chain = stated_chain(&[1000, 100]);
    assert_eq!(pacer(&chain).doubts(loads(4096)), [None, None, None]);
    chain[0].cabling.is_dead_end = true;
    let [_, dead_end, overflow] = pacer(&chain).doubts(loads(4097));
    assert!((dead_end.unwrap()).starts_with("the layout has card B behind card A, which passes"));
    assert!((overflow.unwrap()).starts_with("card B is behind a card that holds 4 KiB"));
}
