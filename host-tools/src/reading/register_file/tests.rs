use glow75_protocol::self_pwm::CHIPS;

use super::*;
use crate::testing::mutations;

fn read(chip: &str, text: &str) -> Result<RegisterFile> {
    RegisterFile::from_text(text, CHIPS.iter().find(|it| it.name == chip).unwrap())
}

#[track_caller]
fn assert_all_read_as(chip: &str, list: &str, texts: &[&str]) {
    for text in texts {
        let file = read(chip, text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(file.list.to_string(), list, "{text}");
    }
}

const THREE_ARRAYS: &str = "\
/* A P2.5 panel, 1/32,
   bought in 2025 */
static const uint16_t PANEL_G[3] = {
    0x021f, 0x0b10, 0x1a45, // green
};
static const uint16_t PANEL_R[3] = { 0x021f, 0x0b09, 0x1a45 };
static const uint16_t PANEL_B[3] = { 0x021f, 0x0b11, 0x1a45 };
";

#[test]
fn one_list_reads_the_same_in_every_form() {
    assert_all_read_as(
        "fm6373",
        "02:1F 0B:09 1A:45",
        &[
            "02:1F 0B:09 1A:45",
            "2: 1f\nB: 9\n1a: 45",
            "sep=,\naddress,value\n02,1F\n0B,09\n1A,45",
            "uint16_t PANEL_R[] = {0x021f, 0x0b09, 0x1a45};",
            "02=1F, 0B=09, 1A=45",
            "0x02, 0x1F\n0x0B, 0x09\n0X1A, 0x45,\n",
            "0x02, 0x1F, 0x0B, 0x09, 0x1A, 0x45",
            "My FM6373 panel\nRegister;Value\n\n02;1F\n0B;09\n1A;45",
            "| Address | Value |\n|---|---|\n| 02 | 1F |\n| 0B | 09 |\n| 1A | 45 |",
            "Reg 02h -> 1Fh # the scan\nreg0B => 09\nregister 1A\u{A0}=\u{A0}45",
            "```c\n021F 0B09\n1A45\n```",
            "uint16_t conf[] = {0x21f, 0x0b09u,\n0x1a45};\nconf[0] = 0x200 | (SCAN - 1);",
            "const uint8_t regs[][2] = { {2, 0x1F}, {0x0B, 9}, {0x1A, 0x45} };",
            "regs = [(0x02, 0x1F), (0x0B, 0x09), (0x1A, 0x45)]",
            r#"{"02": "1F", "0B": "09", "1A": "45"}"#,
        ],
    );
}

#[test]
fn each_colour_may_have_its_own_values() {
    assert_all_read_as(
        "fm6373",
        "02:1F 0B:09/10/11 1A:45",
        &[
            "02:1F 0B:09/10/11 1A:45",
            "addr R G B\n02 1F\n0B 09 10 11\n1A 45 45 45",
            THREE_ARRAYS,
            "021f 0b09 1a45\n021f 0b10 1a45\n021f 0b11 1a45",
            "021f 021f 021f\n0b09 0b10 0b11\n1a45 1a45 1a45",
            "Blue:\n02:1F 0B:11 1A:45\nRed:\n02:1F 0B:09 1A:45\nGreen:\n02:1F 0B:10 1A:45",
            "#ifndef MINE\n{ 12, 3, { {0x021f, 0x0b09, 0x1a45},\n{0x021f, 0x0b10, 0x1a45}, {0x021f, 0x0b11, 0x1a45} } },\n#endif",
            "fm6373_mine\tP2 - 7258 - 1/32\tScan_32\t3|021f,0b09,1a45|021f,0b10,1a45|021f,0b11,1a45",
            "--led-spwm-force-register=\"R:021f,0b09,1a45;G:021f,0b10,1a45;B:021f,0b11,1a45\"",
        ],
    );
}

#[test]
fn five_words_find_their_registers_whether_the_fifth_comes_first_or_last() {
    assert_all_read_as(
        "fm6363",
        "1:1FB8 2:A001 3:B002 4:C003 5:7A08",
        &[
            "5:7A08 1:1FB8 2:A001 3:B002 4:C003",
            "Reg 1: 0x1FB8\nReg 2: 0xA001\nReg 3: 0xB002\nReg 4: 0xC003\nReg 5: 0x7A08",
            "1fb8 a001 b002 c003 7a08",
            "uint16_t conf[] = {0x7a08, 0x1fb8, 0xa001, 0xb002, 0xc003};",
            "mine P3 Scan_32 1,7a08,7a08,7a08;2,1fb8;3,a001;4,b002;5,c003",
        ],
    );
    assert_all_read_as(
        "icn2053",
        "1:1F70 2:A001/A002/A003 3:B002 4:0040 5:0000",
        &[
            "1 1f70\n2 a001 a002 a003\n3 b002\n4 40\n5 0",
            "{1f70,1f70,1f70, a001,a002,a003, b002,b002,b002, 0040,0040,0040, 0000,0000,0000}",
            "{{1f70,a001,b002,0040,0000}, {1f70,a002,b002,0040,0000}, {1f70,a003,b002,0040,0000}}",
            "--led-spwm-force-register1=0x1f70 --led-spwm-force-register2=\"R:0xa001;G:0xa002;B:0xa003\" \\\n\
             --led-spwm-force-register3=0xb002 --led-spwm-force-register4=0x0040 --led-spwm-force-register5=0x0000",
        ],
    );
}

#[test]
fn a_change_of_order_is_told_and_numbers_with_a_colon_are_never_changed() {
    let turned = read("icn2053", "0008 1f70 a001 b002 c003").unwrap();
    assert!(turned.notes[0].starts_with("took 0008 for register 5 and 1F70 for register 1"));
    let numbered = "1:0008 2:1F70 3:A001 4:B002 5:C003";
    let kept = read("icn2053", numbered).unwrap();
    assert_eq!(
        (kept.list.to_string(), kept.notes.len()),
        (numbered.into(), 0)
    );
}

#[test]
fn only_the_keys_that_the_card_sends_to_that_chip_are_left_out() {
    let text = "00AA 01AA 021F F003 0055 0155\n00AA 01AA 0000 0055 0155";
    for (chip, list, keys) in [
        ("sm16380sh", "02:1F 00:00", ": 00AA, 01AA, F003, 0055, 0155"),
        ("fm6373", "02:1F F0:03 00:00", ": 00AA, 01AA, 0055, 0155"),
    ] {
        let file = read(chip, text).unwrap();
        assert_eq!(file.list.to_string(), list);
        assert!(file.notes[0].ends_with(keys), "{file:?}");
    }
}

#[test]
fn a_mistake_is_reported_with_its_line() {
    let long: String = (0..48)
        .map(|address| format!("{address:02X}:01\n"))
        .collect();
    let row_cases = [
        ("02:1F\n\n03:3G", "line 3: `3g` is no hexadecimal number"),
        (
            "0x0Z 0xQQ\n02:1F",
            "line 1: `0x0z` is no hexadecimal number",
        ),
        ("O2:1F\n03:3F", "line 1: register 1F has 0 values"),
        (
            "addr B G R\n02 1F 1F 1F",
            "line 1: the columns have the colours in another order",
        ),
        ("02:1F\n03", "line 2: register 03 has 0 values"),
        ("02:1F\n0C:01/08", "line 2: register 0C has 2 values"),
        ("02:1F\n03:13F", "line 2: `013F` stands among bytes"),
        (
            "021F\n033F0402",
            "line 2: `033f0402` has more than four digits",
        ),
        ("2 9\n3 63", "line 2: `63` may be decimal"),
        ("{{2, 0x1F},\n{10, 0x01}}", "line 2: `10` may be decimal"),
        (
            "02 1F 03 3F\n04 02 05 08",
            "line 1: register 02 holds the scan",
        ),
        (
            "02:1F\n03:3F\n02:0F",
            "line 3: register 02 has a value already, from line 1",
        ),
        (
            "R: 021f 033f\nG: 021f\nB: 021f 033f",
            "line 2: the green list lacks register 03",
        ),
        (
            "021f 033f\n021f 033f\n021f 043f",
            "line 3: the blue list lacks register 03",
        ),
        ("\nconf[] = {0x021f,\n0x033f,", "line 2: this { has no }"),
        (
            "conf[] = {0x021f},\n0x033f};",
            "line 2: these values are in no list's braces",
        ),
        ("02:1F\n/* 03:3F\n", "line 2: this comment has no end"),
        (&long, "line 48: the list goes on past the 47 registers"),
        ("03:3F", "it lacks register 02"),
        ("# nothing\n", "it has no registers"),
    ];
    let gclk_cases = [
        (
            "1:1F70\n6:0040",
            "line 2: this chip has registers 1 to 5, and no 06",
        ),
        (
            "021f 033f 0402\n0508 0602\n0720",
            "line 3: the list goes on past this chip's five",
        ),
        ("1:1F70 2:6707 3:40F7 5:0008", "it lacks register 4"),
    ];
    for (chip, cases) in [("fm6373", &row_cases[..]), ("fm6363", &gclk_cases)] {
        for (text, message) in cases {
            let error = read(chip, text).unwrap_err().to_string();
            assert!(error.starts_with(message), "{text}\n{error}");
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_gives_a_list_that_a_card_takes() {
    let files = mutations(THREE_ARRAYS.as_bytes(), 2000).map(|bytes| text_file::decode(&bytes));
    let lists: Vec<_> = files.flat_map(|text| read("fm6373", &text)).collect();
    assert!(
        (50..1900).contains(&lists.len()),
        "both outcomes are exercised"
    );
    for RegisterFile { list, .. } in lists {
        assert_eq!(list.to_string().parse(), Ok(list));
    }
}
