//! What stops an update, and what has been written by then.

use glow75::protocol::{Profile, control::Flash};

use super::{
    GOLDEN, JUMP, card, card_without_golden, image, jump_record, new_image, rig, short_bitstream,
};
use crate::release::replay::Replay;

#[test]
fn a_wrong_damaged_or_foreign_file_is_refused_before_any_write() {
    let (rig, card) = (rig(), card());
    let flipped = |offset: usize| {
        let mut file = new_image();
        file[offset] ^= 1;
        file
    };
    for (file, cause) in [
        (
            image("7.0", Profile::Cube, 3),
            "is of revision 8.x\n  It could damage the card. Use glow75-8.x-cube.bit.",
        ),
        (
            image("8.x", Profile::Wall, 3),
            "the file has the profile wall, and the card",
        ),
        (
            flipped(300),
            "cannot use bad.bit: it is damaged, at or before byte 3",
        ),
        (
            flipped(95),
            "it differs from its label\n  Fetch or build it again.",
        ),
        (new_image()[..4000].to_vec(), "it is cut short"),
        (
            short_bitstream::packed(3, 3, 0),
            "it is another design's bitstream",
        ),
        (
            b"HDR 0;\n".to_vec(),
            "it is not an ECP5 bitstream\n  Give a .bit file",
        ),
    ] {
        rig.write("bad.bit", file);
        rig.refuses(&card.does("update bad.bit"), cause);
    }
    rig.refuses(
        &card.does("update /dev/zero"),
        "it is not an ECP5 bitstream",
    );
    rig.refuses(&card.does("update none.bit"), "cannot read none.bit");
    assert_eq!(card.state().chip.writes, [""; 0]);

    rig.write("wall.bit", image("8.x", Profile::Wall, 3));
    assert!(
        rig.run(&card.does("update wall.bit --change-profile"))
            .contains("profile wall")
    );
}

#[test]
fn a_released_card_needs_jtag_once_more() {
    rig().refuses(
        &Replay::released().does("update new.bit"),
        "too old for updates over Ethernet\n  It needs JTAG once more",
    );
}

#[test]
fn a_card_wants_its_key_or_else_its_button() {
    let (rig, card) = (rig(), card());
    card.state().chip.is_button_pressed = false;
    rig.refuses(
        &card.does("update new.bit"),
        "Press the button briefly, and start the update within 60 s",
    );
    card.set("key", "sesame");
    card.state().status.locked = true;
    rig.refuses(
        &card.does("update new.bit --key open"),
        "Give its key in GLOW75_KEY",
    );
    rig.run(&card.does("update new.bit --key sesame"));
}

#[test]
fn a_bad_golden_image_or_a_silent_flash_stops_it_before_any_write() {
    for (offset, bytes, cause) in [
        (
            300,
            &[0x5A; 2][..],
            "golden image: it is damaged, at or before",
        ),
        (4100, &[0xFE], "golden image: it is damaged"),
        (0, &[0xFF; 256], "golden image: it is not an ECP5 bitstream"),
        (
            0,
            &image("6.1", Profile::Cube, 1),
            "golden image: it is for board revision 6.1",
        ),
    ] {
        let card = card();
        card.state().chip.store(GOLDEN + offset, bytes);
        rig().refuses(&card.does("update new.bit"), cause);
        assert_eq!(card.state().chip.writes, [""; 0]);
    }
    let card = card();
    card.state().status.flash = Flash::Silent;
    rig().refuses(&card.does("update new.bit"), "does not answer\n  See");
}

#[test]
fn a_byte_that_the_flash_does_not_take_stops_it_before_anything_depends_on_that() {
    let mark = new_image()
        .windows(2)
        .position(|pair| pair == [0xBD, 0xB3])
        .unwrap();
    for (worn_byte, last_write, advice) in [
        (
            GOLDEN + 300,
            "P1001",
            "The image that the card starts is as it was",
        ),
        (
            JUMP + 18,
            "PFFFF",
            "The image that the card starts is as it was",
        ),
        (mark, "P0", "the card may start its golden image"),
        (300, "P1", "the card may start its golden image"),
    ] {
        let (rig, card) = (rig(), card_without_golden());
        card.state().chip.worn_byte = Some(worn_byte);
        rig.refuses(&card.does("update new.bit"), advice);
        let mut state = card.state();
        assert_eq!(state.chip.writes.last().unwrap(), last_write);
        assert_eq!(state.chip.holds(JUMP, &jump_record()), worn_byte < GOLDEN);
        assert_eq!(state.chip.writes.contains(&"E0".into()), worn_byte == 300);
        state.chip.worn_byte = None;
        drop(state);
        rig.run(&card.does("update new.bit"));
        assert!(card.state().chip.holds(0, &new_image()));
    }
}

#[test]
fn another_hosts_writes_stop_it() {
    for writes_before in [1, 3, 6] {
        let card = card();
        card.state().chip.rival_after = Some(writes_before);
        rig().refuses(
            &card.does("update new.bit"),
            "another host is writing to the flash",
        );
        assert_eq!(card.state().chip.writes.len(), writes_before);
    }
}
