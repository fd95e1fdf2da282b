//! `glow75 panel` and `glow75 config` for self-PWM chips.

use glow75::protocol::Profile;
use serde_json::{Value, json};

use crate::{card::Card, panel::values, rig::Rig};

#[test]
fn the_figures_are_those_of_the_chips_and_the_timing_is_left_alone() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    let (printed, note) = rig.run_noisily(&card.does("panel 128x64 --chain 2 driver=dp3264"));
    assert_eq!(
        printed,
        "panel      128x64, 1/32 scan, dp3264 drivers, addressing type 0, 2 a port\n\
         canvas     512x256\n\
         depth      white fills 13 bits\n\
         refresh    5086 Hz\n\
         pictures   at most 149 a second\n\
         lit        64 % of the time\n\
         registers  the chip's default list\n"
    );
    assert!(note.contains("driver or inversion, so its brightness is capped at 4"));
    assert_eq!(values(&card, "timing.pulse_ns timing.spread"), "64 5");
    let (figures, _) = rig.run_noisily(&card.does("panel white_bits=14 --json"));
    let figures: Value = serde_json::from_str(&figures).unwrap();
    assert_eq!(figures["self_pwm"]["white_bits"], 14);
    assert_eq!(
        figures["self_pwm"]["most_pictures_hz"]
            .as_f64()
            .unwrap()
            .floor(),
        149.0
    );
    assert_eq!(figures["settings"]["panel.registers"], json!("default"));
}

#[test]
fn the_list_in_force_is_printed_with_its_scan_and_comes_back_edited() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    let (file, _) = rig.run_noisily(&card.does("panel 64x32 driver=fm6363 --print-registers"));
    assert!(
        file.ends_with("\n1:0FB0\n2:F39C\n3:20B6\n4:1A00\n5:7E08\n"),
        "{file}"
    );
    let edited = file.replace("F39C", "F39C/E001/D002").replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{FEFF}{edited}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert!(
        rig.feed(&card.does("panel --registers -"), &utf16)
            .status
            .success()
    );
    let list = "1:0FB0 2:F39C/E001/D002 3:20B6 4:1A00 5:7E08";
    assert_eq!(card.get("panel.registers"), list);
    assert_eq!(
        rig.run(&card.does("config get panel.registers")).trim_end(),
        list
    );

    let other = Card::new(Profile::Wall);
    rig.run(&card.does("config export card.toml"));
    rig.run_noisily(&other.does("config import card.toml"));
    assert_eq!(other.get("panel.registers"), list);
}

#[test]
fn an_import_tells_what_it_does_with_the_file_and_a_mistake_changes_nothing() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    rig.write("list.h", "{0x00aa, 0x025f, 0x0333}");
    rig.write("bad.txt", "02:1F\n03:3X");
    rig.refuses(
        &card.does("panel --registers list.h"),
        "the driver is plain\n  Name the chip",
    );
    rig.refuses(
        &card.does("panel driver=fm6373 --registers bad.txt"),
        "cannot use bad.txt as a list for the fm6373: line 2: `3x`",
    );
    assert_eq!(card.get("panel.driver"), "plain");
    let (file, told) =
        rig.run_noisily(&card.does("panel driver=icnd1065l --registers list.h --print-registers"));
    assert!(file.ends_with("\n02:4F\n03:33\n"), "{file}");
    assert!(
        told.contains("sends by itself: 00AA\n") && told.contains("is for 1/32 scan"),
        "{told}"
    );
}

#[test]
fn what_was_set_for_one_chip_stays_within_its_family_and_goes_outside_it() {
    let (rig, card) = (Rig::new(), Card::new(Profile::Wall));
    let names = "panel.registers panel.row_clocks panel.white_bits";
    rig.run_noisily(&card.does("panel driver=fm6373 registers=02:0F row_clocks=112"));
    card.set("power.limit", "50");
    let (_, told) = rig.run_noisily(&card.does("panel driver=sm16380sh"));
    assert!(told.contains("panel.registers keeps its value"), "{told}");
    assert!(
        told.contains("more amperes now, as panel.driver changes"),
        "{told}"
    );
    assert_eq!(values(&card, names), "02:0F 112 default");
    rig.refuses(
        &card.does("config set panel.driver=fm6363"),
        "panel.registers=default takes its own",
    );
    let (_, told) = rig.run_noisily(&card.does("panel driver=fm6363 white_bits=13"));
    assert!(told.contains("It was 02:0F"), "{told}");
    assert_eq!(values(&card, names), "default 0 13");
}
