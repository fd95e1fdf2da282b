//! Makes writes to a chip's registers of the rows of numbers, and shares them out among the colours.

use anyhow::{Result, bail, ensure};

use super::numbers::Number;

/// A value for a register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Write {
    pub line: usize,
    /// `None` for a value of 16 bits that only its place in the list gives a register.
    pub address: Option<u8>,
    pub value: u16,
    /// `None` for all three.
    pub colour: Option<usize>,
}

impl Write {
    fn of(address: Option<u8>, number: &Number) -> Self {
        Self {
            line: number.line,
            address,
            value: number.value,
            colour: number.colour,
        }
    }
}

/// For the ROW family: words of an address and a value, pairs of bytes, or an address and three values.
pub(super) fn addressed(rows: &[Vec<Number>]) -> Result<Vec<Write>> {
    let has_runs_of_pairs = (rows.iter()).any(|row| row.len() > 4 && !row[0].is_word);
    let mut writes = Vec::new();
    for row in rows {
        let line = row[0].line;
        if row.iter().all(|number| number.is_word) {
            writes.extend(row.iter().map(|word| Write {
                value: word.value & 0xFF,
                ..Write::of(Some((word.value >> 8) as u8), word)
            }));
        } else if let Some(word) = row.iter().find(|number| number.is_word) {
            bail!(
                "line {line}: `{:04X}` stands among bytes, and this chip's addresses and values have 8 bits\n\
                 Write 02:1F or 021F, and check that the list is for this chip.",
                word.value
            );
        } else if has_runs_of_pairs && !row[0].is_marked_address {
            for pair in row.chunks(2) {
                writes.extend(to_one_register(pair)?);
            }
        } else {
            writes.extend(to_one_register(row)?);
        }
    }
    Ok(writes)
}

/// For the GCLK family: words, each with or without its register's number before it.
pub(super) fn numbered(rows: &[Vec<Number>]) -> Result<Vec<Write>> {
    let mut writes = Vec::new();
    for row in rows {
        if row[0].is_word {
            writes.extend(row.iter().map(|word| Write::of(None, word)));
            continue;
        }
        ensure!(
            (1..=5).contains(&row[0].value),
            "line {}: this chip has registers 1 to 5, and no {:02X}\nCheck that the list is for this chip.",
            row[0].line,
            row[0].value
        );
        writes.extend(to_one_register(row)?);
    }
    Ok(writes)
}

/// An address, and one value or one for each colour.
fn to_one_register(row: &[Number]) -> Result<Vec<Write>> {
    let (address, values) = (row[0].value as u8, &row[1..]);
    ensure!(
        [1, 3].contains(&values.len()),
        "line {}: register {address:02X} has {} values\nGive it one, or three for red, green and blue.",
        row[0].line,
        values.len()
    );
    let write = |(colour, number): (usize, &Number)| Write {
        colour: (values.len() == 3).then_some(colour).or(number.colour),
        ..Write::of(Some(address), number)
    };
    Ok(values.iter().enumerate().map(write).collect())
}

/// The writes for red, green and blue.
///
/// With no label, three lists may follow each other or be interleaved. The first register tells
/// which, as it comes again at the start of each.
pub(super) fn by_colour(mut writes: Vec<Write>) -> [Vec<Write>; 3] {
    // One list alone serves all three, whatever it is called.
    if writes
        .windows(2)
        .all(|pair| pair[0].colour == pair[1].colour)
    {
        writes.iter_mut().for_each(|write| write.colour = None);
    }
    let each = writes.len() / 3;
    if each > 0 && writes.len() == 3 * each && writes.iter().all(|write| write.colour.is_none()) {
        let mark = |write: &Write| write.address.map_or(write.value, u16::from);
        let starts_again = |at: usize| mark(&writes[at]) == mark(&writes[0]);
        let are_interleaved = starts_again(1) && starts_again(2);
        if are_interleaved || starts_again(each) && starts_again(2 * each) {
            for (at, write) in writes.iter_mut().enumerate() {
                write.colour = Some(if are_interleaved { at % 3 } else { at / each });
            }
        }
    }
    [0, 1, 2].map(|colour| {
        let is_meant = |write: &&Write| write.colour.is_none_or(|own| own == colour);
        writes.iter().filter(is_meant).copied().collect()
    })
}
