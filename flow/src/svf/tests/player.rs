//! An SVF player for the model. Time passes only in `RUNTEST`, as with an infinitely fast adapter.

use std::time::Duration;

use super::card::Card;
use super::tap::Register::{self, Data, Instruction};
use super::tap::State;

/// Plays `svf` up to the first failed comparison, and then returns the comment above that.
pub fn play(svf: &str, card: &mut Card) -> Result<(), String> {
    let mut comment = "";
    let mut statement = String::new();
    for line in svf.lines() {
        if let Some(text) = line.strip_prefix("! ") {
            comment = text;
        } else if let Some(end) = line.strip_suffix(';') {
            if !execute(&(std::mem::take(&mut statement) + end), card) {
                return Err(comment.to_owned());
            }
        } else {
            statement += line;
        }
    }
    assert_eq!(statement, "", "the last statement has no end");
    Ok(())
}

fn execute(statement: &str, card: &mut Card) -> bool {
    match statement.split_whitespace().collect::<Vec<_>>()[..] {
        ["HDR" | "HIR" | "TDR" | "TIR", "0"] | ["ENDDR", "DRPAUSE"] | ["ENDIR", "IRPAUSE"] => {}
        ["STATE", "RESET"] => walk(card, "11111"),
        ["STATE", "IDLE"] => go_idle(card),
        ["RUNTEST", "IDLE", clocks, "TCK", seconds, "SEC"] => {
            go_idle(card);
            walk(card, &"0".repeat(clocks.parse().unwrap()));
            card.wait(Duration::from_secs_f64(seconds.parse().unwrap()));
        }
        ["SIR", bits, ..] => return scan(card, Instruction, bits.parse().unwrap(), statement),
        ["SDR", bits, ..] => return scan(card, Data, bits.parse().unwrap(), statement),
        _ => panic!("the player does not know {statement:?}"),
    }
    true
}

/// Returns whether TDO is as the statement expects.
fn scan(card: &mut Card, register: Register, length: usize, statement: &str) -> bool {
    let tdi = field(statement, "TDI", length).expect("every scan gives TDI");
    if matches!(card.state(), State::Pause(_)) {
        walk(card, "11");
    }
    walk(card, if register == Data { "100" } else { "1100" });
    assert_eq!(card.state(), State::Shift(register));
    let mut read = Vec::new();
    for (index, bit) in tdi.into_iter().enumerate() {
        read.push(card.tdo());
        card.clock(index + 1 == length, bit);
    }
    walk(card, "0");

    field(statement, "TDO", length).is_none_or(|expected| {
        let mask = field(statement, "MASK", length).expect("every TDO has a MASK");
        (0..length).all(|bit| !mask[bit] || read[bit] == expected[bit])
    })
}

/// The bits of `NAME (hex)`, in the order in which they are shifted.
fn field(statement: &str, name: &str, length: usize) -> Option<Vec<bool>> {
    let (_, rest) = statement.split_once(&format!(" {name} ("))?;
    let digits = rest
        .split_once(')')?
        .0
        .split_whitespace()
        .flat_map(str::chars);
    let nibbles = digits.rev().map(|digit| digit.to_digit(16).unwrap());
    let mut bits: Vec<bool> = nibbles
        .flat_map(|nibble| [1, 2, 4, 8].map(|weight| nibble & weight != 0))
        .collect();
    assert!(
        !bits.split_off(length).contains(&true),
        "{name} is too long"
    );
    Some(bits)
}

fn go_idle(card: &mut Card) {
    let paused = matches!(card.state(), State::Pause(_));
    walk(card, if paused { "110" } else { "0" });
}

fn walk(card: &mut Card, tms: &str) {
    for level in tms.chars() {
        card.clock(level == '1', false);
    }
}
