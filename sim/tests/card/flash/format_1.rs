//! A record as users' cards hold it. Every later gateware has to load it, so it is never edited.

use glow75_protocol::Profile;
use glow75_protocol::control::{Action, Flash as State};
use glow75_protocol::settings::table;
use glow75_sim::{Card, Gateware};

use super::{SLOTS, holding, record, save};

/// The first save of a wall card.
#[rustfmt::skip]
const RECORD: [u16; 138] = [
    0x676C, 0x3735, 0x0101, 0x0000, 0x0083, 0x7365, 0x7361, 0x6D65, 0x0000, 0x0000, 0x0000, 0x0000,
    0x0000, 0x42C3, 0xBC68, 0x6E65, 0x206C, 0x696E, 0x6B73, 0x0000, 0x0000, 0x0000, 0x0000, 0x0000,
    0x0000, 0x0000, 0x0000, 0x0000, 0x0000, 0xC000, 0x024B, 0xFFFF, 0xFF80, 0xC000, 0x0201, 0x0001,
    0xC000, 0x020B, 0xC000, 0x020C, 0xC000, 0x020D, 0xC000, 0x020E, 0x0064, 0x0002, 0x0001, 0x00F0,
    0x00FA, 0x00F0, 0x00E6, 0x0000, 0x0001, 0x0001, 0x7800, 0x0001, 0x0002, 0x0000, 0x0007, 0x0000,
    0x0003, 0x0000, 0x1770, 0x0001, 0x0004, 0x0000, 0x0FD1, 0x0001, 0x86A0, 0x012C, 0x00C8, 0x0020,
    0x0010, 0x0003, 0x0004, 0x0003, 0x0001, 0x0002, 0x0010, 0x0000, 0x0002, 0x0040, 0x0050, 0x0003,
    0x0080, 0x0100, 0x000A, 0x0004, 0x0001, 0x000A, 0x0015, 0x0001, 0x0001, 0x0001, 0x0001, 0x0014,
    0x0029, 0x0002, 0x0000, 0x0002, 0x0001, 0x001E, 0x003D, 0x0003, 0x0001, 0x0003, 0x0000, 0x0028,
    0x0051, 0x0000, 0x0000, 0x0004, 0x0001, 0x0032, 0x0065, 0x0001, 0x0001, 0x0005, 0x0001, 0x003C,
    0x0079, 0x0002, 0x0000, 0x0000, 0x0001, 0x0046, 0x008D, 0x0003, 0x0001, 0x0001, 0x0001, 0x0050,
    0x00A1, 0x0000, 0x0000, 0x0002, 0xD9FC, 0x3932,
];

const MEANING: &str = "\
    key=sesame; name=Bühne links; net.ip=192.0.2.75; net.netmask=255.255.255.128; \
    net.gateway=192.0.2.1; net.dhcp=on; net.source1=192.0.2.11; net.source2=192.0.2.12; \
    net.source3=192.0.2.13; net.source4=192.0.2.14; brightness=100; idle=black; \
    light.curve=power; light.exponent=240; light.red=250; light.green=240; light.blue=230; \
    cube.enabled=off; cube.order=RBG; cube.gamma=on; cube.port=30720; colorlight.enabled=on; \
    colorlight.order=GRB; colorlight.gamma=off; colorlight.index=7; 5a75b.enabled=off; \
    5a75b.order=GBR; 5a75b.gamma=off; 5a75b.port=6000; ddp.enabled=on; ddp.order=BRG; \
    ddp.gamma=off; ddp.port=4049; ddp.base=100000; canvas.width=300; canvas.height=200; \
    panel.width=32; panel.height=16; panel.chain=3; panel.scan=4; panel.addressing=5; \
    panel.confirmed=on; panel.driver=fm6127; panel.mux_block=16; panel.mux_first=upper; \
    panel.mux_reversed=lower; timing.clock_ns=64; timing.pulse_ns=80; timing.latch_clocks=3; \
    timing.dark_before_ns=128; timing.dark_after_ns=256; timing.depth=10; timing.spread=4; \
    j1.enabled=on; j1.x=10; j1.y=21; j1.rotation=90; j1.mirror=on; j1.order=RBG; j2.enabled=on; \
    j2.x=20; j2.y=41; j2.rotation=180; j2.mirror=off; j2.order=GRB; j3.enabled=on; j3.x=30; \
    j3.y=61; j3.rotation=270; j3.mirror=on; j3.order=GBR; j4.enabled=off; j4.x=40; j4.y=81; \
    j4.rotation=0; j4.mirror=off; j4.order=BRG; j5.enabled=on; j5.x=50; j5.y=101; \
    j5.rotation=90; j5.mirror=on; j5.order=BGR; j6.enabled=on; j6.x=60; j6.y=121; \
    j6.rotation=180; j6.mirror=off; j6.order=RGB; j7.enabled=on; j7.x=70; j7.y=141; \
    j7.rotation=270; j7.mirror=on; j7.order=RBG; j8.enabled=on; j8.x=80; j8.y=161; \
    j8.rotation=0; j8.mirror=off; j8.order=GRB";

fn bytes() -> Vec<u8> {
    RECORD.into_iter().flat_map(u16::to_be_bytes).collect()
}

fn meaning() -> Vec<(&'static str, &'static str)> {
    MEANING
        .split("; ")
        .map(|entry| entry.split_once('=').unwrap())
        .collect()
}

#[test]
fn a_record_of_format_1_loads_with_the_meaning_that_it_was_saved_with() {
    let mut card = Card::with_flash(Gateware::FastTick(Profile::Wall), holding([&bytes(), &[]]));
    let status = card.status();
    assert_eq!((status.flash, status.locked), (State::Loaded, true));
    for (name, value) in meaning() {
        if name == "key" {
            card.key = value.parse().unwrap();
        } else {
            assert_eq!(
                card.settings().text(table::named(name).unwrap()),
                value,
                "{name}"
            );
        }
    }
    assert_eq!(card.ask(Action::ClearCounters).result, Ok(()));
}

/// This one follows the table: a new setting makes the record longer.
#[test]
fn a_card_with_those_settings_saves_those_bytes() {
    let mut card = Card::power_up(Gateware::FastTick(Profile::Wall));
    card.set(&meaning());
    card.key = "sesame".parse().unwrap();
    card.rediscover();
    card.set(&[("panel.confirmed", "on")]);
    assert_eq!(save(&mut card), State::Saved);
    let expected = record(
        1,
        0,
        &[
            &RECORD[5..136],
            &[0, 100, 1, 0, 0],
            &[0; 101],
            &[1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 0, 1],
        ]
        .concat(),
    );
    let cells = &card.board.flash().cells;
    let saved: Vec<u8> = (SLOTS[0]..)
        .take(expected.len())
        .map(|at| cells.byte(at))
        .collect();
    assert_eq!(saved, expected);
}
