//! The card's side of an update: who may reach the bitstreams in its flash, and which of their pages.

use glow75_protocol::Profile;
use glow75_protocol::control::{Action, Body, Golden, Outcome, UpdateReport};
use glow75_sim::{Board, Card, Flash, FlashChip, Gateware};

use crate::flash::save;
use crate::rig::*;

const GATEWARE: Gateware = Gateware::FastTick(Profile::Quad);
const JUMP_PAGE: u16 = 0xFFFF;
const CHIPS: [(FlashChip, u32); 2] = [
    (FlashChip::GigaDevice([7; 16]), 0x1F_FF00),
    (FlashChip::Winbond([7; 8]), 0x3F_FF00),
];

fn jump_record() -> Vec<u8> {
    let commands = b"\xBD\xB3\xFF\xFF\xFF\xFF\x22\0\0\0\0\0\0\0\x7E\0\0\0\x03\x10\0\0";
    [&[0xFF; 18][..], commands, &[0xFF; 18]].concat()
}

/// With a JUMP record, and a primary image whose preamble ends at `mark_end`.
fn dual_boot(mark_end: Option<u32>) -> Flash {
    let mut flash = Flash::default();
    flash.cells.store(0x3F_FF00, &jump_record());
    flash.cells.store(
        0,
        b"\xFF\x00\xBD\xB3\xFF\xBD\xB3\xFF\xFF\xBD \xB3\xFF\xFF\xBD\xFF\xBD\xB3",
    );
    if let Some(end) = mark_end {
        flash.cells.store(end - 3, b"\xFF\xFF\xBD\xB3\xFF\xFF\x3B");
    }
    flash
}

fn keyed(flash: Flash) -> Card {
    let mut card = Card::with_flash(GATEWARE, flash);
    card.set(&[("key", "sesame")]);
    card.key = "sesame".parse().unwrap();
    card
}

/// The outcome, once the chip is no longer busy.
fn ask(card: &mut Card, action: Action) -> (Outcome, UpdateReport) {
    for _ in 0..100 {
        let request = card.request(action.clone());
        let reply = card.exchange(&request, millis(5)).expect("a reply");
        let Body::Update(report) = reply.body else {
            panic!("{:?}", reply.body);
        };
        match reply
            .result
            .map_or_else(|refusal| refusal.outcome, |()| Outcome::Done)
        {
            Outcome::Busy => card.run_unplugged(micros(100)),
            outcome => return (outcome, report),
        }
    }
    panic!("the card stays busy");
}

fn erase(card: &mut Card, page: u16) -> Outcome {
    let writes = ask(card, Action::ReadBuild).1.writes;
    ask(card, Action::EraseFlash { page, writes }).0
}

fn program(card: &mut Card, page: u16, bytes: &[u8]) -> Outcome {
    let (writes, mut data) = (ask(card, Action::ReadBuild).1.writes, [0xFF; 256]);
    data[..bytes.len()].copy_from_slice(bytes);
    ask(card, Action::ProgramFlash { page, writes, data }).0
}

fn read(card: &mut Card, page: u16) -> Result<Vec<u8>, Outcome> {
    let (outcome, report) = ask(card, Action::ReadFlash { page });
    report.page.map(|page| page.to_vec()).ok_or(outcome)
}

fn press_button(card: &mut Card, ms: u64) {
    card.board.set_button(true);
    card.board.run_timers(millis(ms));
    card.board.set_button(false);
    card.board.run_timers(millis(5));
}

#[test]
fn the_build_has_these_bytes_and_its_id_is_the_one_that_heads_the_verilog() {
    let mut card = Card::power_up(GATEWARE);
    let request = [&b"\x5A\x75\x42\x03\x01\x00\0\0\0\x07"[..], &[0; 22]].concat();
    card.udp(5568, &request);
    let reply = card.wait_for(millis(1), Card::for_host).unwrap().payload;
    let header = [
        b"\x5A\x75\x42\x03\x01\x80\0\0\0\x07",
        &card.station.mac[..],
        &[0, 0, 2, 1],
    ];
    assert_eq!(
        (&reply[..20], &reply[24..]),
        (&header.concat()[..], &[0, 0][..])
    );
    let id = u32::from_be_bytes(*reply[20..].first_chunk().unwrap());
    let verilog = glow75_gateware::verilog(&GATEWARE.build());
    assert_eq!(
        verilog.lines().next().unwrap(),
        format!("// glow75 build {id:08x}")
    );
}

#[test]
fn without_the_jump_record_only_the_reserve_is_written_and_with_it_only_the_primary() {
    for (chip, jump_at) in CHIPS {
        let mut card = keyed(Flash::new(chip));
        assert_eq!(card.status().golden, Some(Golden::Missing));
        let (primary, reserve) = ([0x0000, 0x0FFF], [0x1000, 0x1EFF, 0xFFF0]);
        let never = [
            0x1F00, 0x1F10, 0x1FFF, 0x2000, 0x3000, 0x3F00, 0xFF00, 0xFFEF,
        ];
        let assert_reach = |card: &mut Card, open: &[u16], shut: &[u16]| {
            for &page in open {
                assert_eq!(program(card, page, &page.to_be_bytes()), Outcome::Done);
            }
            let asked = card.board.flash().writes_asked().len();
            for &page in shut.iter().chain(&never) {
                let outcomes = [erase(card, page), program(card, page, &[0])];
                assert_eq!(outcomes, [Outcome::OutOfRange; 2], "page {page:#x}");
            }
            assert_eq!(card.board.flash().writes_asked().len(), asked);
        };
        assert_reach(&mut card, &reserve, &primary);
        assert_eq!(program(&mut card, JUMP_PAGE, &jump_record()), Outcome::Done);
        assert_reach(&mut card, &primary, &[&reserve[..], &[JUMP_PAGE]].concat());
        assert_eq!(card.status().golden, Some(Golden::InReserve));

        let cells = &card.board.flash().cells;
        let stored =
            |at: u32, bytes: u32| Vec::from_iter((at..at + bytes).map(|at| cells.byte(at)));
        assert_eq!(stored(jump_at, 58), jump_record());
        assert_eq!(stored(0x0F_FF00, 3), [0x0F, 0xFF, 0xFF]);
        assert_eq!(stored(0x1E_FF00, 3), [0x1E, 0xFF, 0xFF]);
        for page in never {
            assert_eq!(read(&mut card, page), Err(Outcome::OutOfRange));
        }
    }
}

#[test]
fn a_jump_record_with_any_one_byte_wrong_does_not_open_the_primary() {
    for at in [0, 19, 37, 57] {
        let (mut flash, mut record) = (Flash::default(), jump_record());
        record[at] ^= 0x10;
        flash.cells.store(0x3F_FF00, &record);
        assert_eq!(
            erase(&mut keyed(flash), 0),
            Outcome::OutOfRange,
            "byte {at}"
        );
    }
}

#[test]
fn a_page_reads_back_as_programmed_and_its_sector_is_erased_alone() {
    let mut card = keyed(dual_boot(Some(35)));
    let data = Vec::from_iter((0..=255).map(|index: u8| index.wrapping_mul(37)));
    for page in [0x011F, 0x0120] {
        assert_eq!(program(&mut card, page, &data), Outcome::Done);
    }
    assert_eq!(erase(&mut card, 0x0123), Outcome::Done);
    assert_eq!(read(&mut card, 0x011F), Ok(data));
    assert_eq!(read(&mut card, 0x0120), Ok(vec![0xFF; 256]));
    assert_eq!(read(&mut card, JUMP_PAGE).unwrap()[..58], jump_record());
    assert_eq!(save(&mut card), glow75_protocol::control::Flash::Saved);
}

#[test]
fn a_write_is_carried_out_only_with_the_cards_count_so_never_twice_and_never_late() {
    let mut card = keyed(dual_boot(Some(35)));
    let erasure = |writes| Action::EraseFlash { page: 0x10, writes };
    let answers = [1, 0, 0, 2, 1, 0].map(|writes| {
        let (outcome, report) = ask(&mut card, erasure(writes));
        (
            outcome == Outcome::Done,
            outcome == Outcome::Conflict,
            report.writes,
        )
    });
    let (done, refused) = (
        |writes| (true, false, writes),
        |writes| (false, true, writes),
    );
    assert_eq!(
        answers,
        [
            refused(0),
            done(1),
            refused(1),
            refused(1),
            done(2),
            refused(2)
        ]
    );
    assert_eq!(card.board.flash().writes_asked().len(), 2);

    let request = card.request(erasure(2)).emit();
    for wrong in [&request[..35], &[&request[..], &[0]].concat()] {
        card.udp(5568, wrong);
        assert_eq!(
            card.wait_for(millis(1), Card::for_host).unwrap().payload[5],
            0x81
        );
    }
}

#[test]
fn a_card_with_a_key_wants_it_and_its_button_is_no_substitute() {
    let mut card = keyed(dual_boot(Some(35)));
    card.key = "sesamf".parse().unwrap();
    press_button(&mut card, 50);
    assert_eq!(read(&mut card, 0), Err(Outcome::Locked));
    assert_eq!(
        [erase(&mut card, 0), program(&mut card, 0, &[0])],
        [Outcome::Locked; 2]
    );
    assert!(card.board.flash().writes_asked().is_empty());
}

#[test]
fn a_card_with_no_key_wants_a_press_of_its_button() {
    let mut card = Card::with_flash(GATEWARE, dual_boot(Some(35)));
    assert_eq!(erase(&mut card, 0), Outcome::Locked);
    press_button(&mut card, 5);
    assert_eq!(read(&mut card, 0), Err(Outcome::Locked));
    press_button(&mut card, 50);
    assert_eq!(erase(&mut card, 0), Outcome::Done);
}

#[test]
#[ignore = "takes a minute: `make test-slow` runs it"]
fn that_press_lasts_60_s_from_the_last_request_that_was_taken() {
    let mut card = Card::power_up(GATEWARE);
    press_button(&mut card, 50);
    for (seconds, is_taken) in [(5, true), (58, true), (61, false)] {
        card.run_unplugged(millis(1000 * seconds) / GATEWARE.speed_up());
        assert_eq!(read(&mut card, 0).is_ok(), is_taken, "after {seconds} s");
    }
}

#[test]
fn the_status_says_that_the_golden_image_runs_if_the_primary_had_no_preamble_at_power_up() {
    for (mark_end, golden) in [
        (Some(256), Golden::InReserve),
        (Some(2047), Golden::InReserve),
        (Some(2048), Golden::Running),
        (None, Golden::Running),
    ] {
        let mut card = keyed(dual_boot(mark_end));
        assert_eq!(program(&mut card, 0, &[0xFF, 0]), Outcome::Done);
        assert_eq!(card.status().golden, Some(golden), "{mark_end:?}");
    }
}

#[test]
fn the_button_at_power_up_clears_the_preamble_and_nothing_else_and_only_with_a_golden_image() {
    let mut saved = keyed(dual_boot(Some(300)));
    save(&mut saved);
    let with_settings = saved.board.flash().after_power_cut(1.0);
    let mut no_jump = dual_boot(Some(300));
    no_jump.cells.store(0x3F_FF00, &[0; 58]);
    for (flash, held_ms, cleared) in [
        (with_settings, 5500, &[299, 300][..]),
        (dual_boot(Some(256)), 1000, &[256]),
        (dual_boot(None), 1000, &[]),
        (no_jump, 1000, &[]),
    ] {
        let mut expected = flash.cells.clone();
        cleared.iter().for_each(|&at| expected.store(at, &[0]));
        let mut board = Board::power_up(GATEWARE, flash);
        board.set_button(true);
        board.run_timers(millis(held_ms));
        board.set_button(false);
        let mut card = Card::connect(board);
        card.board.run(millis(1));
        assert!(
            card.board.flash().after_power_cut(1.0).cells == expected,
            "{cleared:?}"
        );
        assert_eq!(card.status().locked, held_ms > 5000);
    }
}

#[test]
fn a_later_press_leaves_the_primary_alone() {
    let mut card = keyed(dual_boot(Some(35)));
    press_button(&mut card, 500);
    assert!(card.board.flash().writes_asked().is_empty());
}
