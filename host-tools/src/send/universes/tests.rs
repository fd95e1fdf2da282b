use super::{
    super::{
        packets::tests::all,
        stream::{
            Format,
            tests::{settings, stream},
        },
    },
    *,
};
use crate::Rgb;

fn sacn() -> Patching {
    Patching::sacn(&Placement::default())
}

fn artnet() -> Patching {
    Patching::artnet(&Placement::default())
}

/// For a row of `width` pixels on a card with these `changes` to its settings.
fn universes(patching: Patching, width: usize, changes: &str, mtu: usize) -> Box<dyn Packets> {
    stream(Format::Universes(patching), Size::new(width, 1)).packets(Some(&settings(changes)), mtu)
}

/// Pixel x is x, 1, 2.
fn ramp(width: usize) -> Picture {
    Picture::from_fn(Size::new(width, 1), |x, _| Rgb([x as u8, 1, 2]))
}

fn packets(patching: Patching, width: usize, changes: &str) -> Vec<Vec<u8>> {
    all(
        &mut *universes(patching, width, changes, 1500),
        &ramp(width),
    )
}

fn lengths(packets: &[Vec<u8>]) -> Vec<usize> {
    packets.iter().map(Vec::len).collect()
}

#[test]
fn sacn_has_170_pixels_a_universe_and_a_sync_for_the_first() {
    let packets = packets(sacn(), 171, "sacn.universe=258");
    assert_eq!(lengths(&packets), [636, 129, 49]);
    let (data, sync) = (&packets[1], &packets[2]);
    assert_eq!(data[..22], *b"\0\x10\0\0ASC-E1.17\0\0\0\x70\x71\0\0\0\x04");
    assert_eq!(data[38..51], *b"\x70\x5B\0\0\0\x02glow75\0");
    assert_eq!(
        data[108..],
        *b"\x64\x01\x02\0\0\x01\x03\x70\x0E\x02\xA1\0\0\0\x01\0\x04\0\xAA\x01\x02"
    );
    assert_eq!(sync[..22], *b"\0\x10\0\0ASC-E1.17\0\0\0\x70\x21\0\0\0\x08");
    assert_eq!(sync[38..], *b"\x70\x0B\0\0\0\x01\0\x01\x02\0\0");
    assert_eq!(sync[22..38], data[22..38]);
}

#[test]
fn artnet_pads_an_odd_universe_and_ends_with_a_sync() {
    let packets = packets(artnet(), 171, "artnet.universe=258");
    assert_eq!(lengths(&packets), [528, 22, 14]);
    assert_eq!(
        packets[1],
        b"Art-Net\0\0\x50\0\x0E\x01\0\x03\x01\0\x04\xAA\x01\x02\0"
    );
    assert_eq!(packets[2], b"Art-Net\0\0\x52\0\x0E\0\0");
}

#[test]
fn universes_of_512_channels_split_pixels_in_the_cards_order() {
    let packets = packets(sacn(), 343, "sacn.channels=512 sacn.order=BGR");
    assert_eq!(lengths(&packets), [638, 638, 131, 49]);
    assert_eq!(packets[0][633..], [2, 1, 169, 2, 1]);
    assert_eq!(packets[1][125..130], [0, 170, 2, 1, 171]);
    assert_eq!(packets[2][125..], [0, 1, 85, 2, 1, 86]);
}

#[test]
fn what_the_layout_states_outranks_the_card() {
    let card = Placement {
        universe: Some(9),
        channels: Some(4),
        priority: Some(200),
        sync: Some(false),
        ..Placement::default()
    };
    let packets = packets(Patching::sacn(&card), 2, "sacn.universe=70");
    assert_eq!(lengths(&packets), [130, 128]);
    assert_eq!(packets[1][108..115], [200, 0, 0, 0, 0, 0, 10]);
}

#[test]
fn sacn_counts_through_0_and_artnet_past_it() {
    for (patching, at, expected) in [(sacn(), 111, [254, 255, 0]), (artnet(), 12, [255, 1, 2])] {
        let mut universes = universes(patching, 1, "", 1500);
        let sequence = |round| {
            universes.begin_round(round, false);
            all(&mut *universes, &ramp(1))[0][at]
        };
        assert_eq!([254, 255, 256].map(sequence), expected);
    }
}

#[test]
fn a_universe_that_outgrows_the_mtu_or_the_protocol_is_an_obstacle() {
    let obstacle = |patching, changes, mtu| {
        let verdict = universes(patching, 171, changes, mtu).check();
        verdict.err().map(|error| error.to_string())
    };
    assert_eq!(obstacle(sacn(), "sacn.universe=63998", 664), None);
    assert_eq!(obstacle(artnet(), "artnet.universe=32766", 556), None);
    for (patching, changes, mtu, words) in [
        (sacn(), "", 663, "an MTU of 664, and the route's is 663"),
        (artnet(), "", 555, "no fragments of Art-Net"),
        (sacn(), "sacn.universe=63999", 1500, "sACN ends at 63999"),
        (artnet(), "artnet.universe=32767", 1500, "32767 to 32768"),
    ] {
        assert!(obstacle(patching, changes, mtu).unwrap().contains(words));
    }
}
