//! A self-PWM chip's register list, as people paste it. See docs/registers.md.

mod numbers;
mod prose;
#[cfg(test)]
mod tests;
mod writes;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use glow75_protocol::self_pwm::{Chip, Family, Register, RegisterList};

use super::text_file;
use writes::Write;

/// The longest list, as three C arrays, takes 2 KiB.
const MAX_BYTES: usize = 64 << 10;
const NUMBERED_REGISTERS: usize = 5;
const ONE_LIST: &str =
    "A file holds one list, or three of the same registers for red, green and blue.";

#[derive(Debug)]
pub(crate) struct RegisterFile {
    pub list: RegisterList,
    /// Where the list is not simply what the file says.
    pub notes: Vec<String>,
}

impl RegisterFile {
    pub fn load(path: &Path, chip: &Chip) -> Result<Self> {
        Self::from_text(&text_file::read(path, MAX_BYTES)?, chip).with_context(|| {
            format!(
                "cannot use {} as a list for the {}",
                path.display(),
                chip.name
            )
        })
    }

    /// An error names its line, unless it is about something that the list lacks.
    fn from_text(text: &str, chip: &Chip) -> Result<Self> {
        let rows = numbers::rows(text)?;
        ensure!(
            !rows.is_empty(),
            "it has no registers\n`glow75 panel --print-registers` prints a list to start from."
        );
        let (registers, note) = match chip.family {
            Family::Gclk => {
                let names_registers = rows.iter().any(|row| row[0].is_marked_address);
                let mut registers = numbered(writes::numbered(&rows)?)?;
                let note = (!names_registers).then(|| put_fifth_last(&mut registers));
                (registers, note.flatten())
            }
            _ => {
                let mut writes = writes::addressed(&rows)?;
                let note = drop_keys(&mut writes, chip);
                (addressed(writes)?, note)
            }
        };
        Ok(Self {
            list: RegisterList::new(chip.family, registers)?,
            notes: Vec::from_iter(note),
        })
    }
}

fn drop_keys(writes: &mut Vec<Write>, chip: &Chip) -> Option<String> {
    let word = |write: &Write| u16::from(write.address.unwrap_or(0)) << 8 | write.value;
    let mut keys = [chip.keys.0, chip.keys.1].concat();
    keys.retain(|&key| writes.iter().any(|write| word(write) == key));
    writes.retain(|write| !keys.contains(&word(write)));
    let keys: Vec<_> = keys.iter().map(|key| format!("{key:04X}")).collect();
    (!keys.is_empty()).then(|| {
        format!(
            "left out the key words that the card sends by itself: {}",
            keys.join(", ")
        )
    })
}

fn addressed(writes: Vec<Write>) -> Result<Vec<Register>> {
    let lines_and_registers = registers(writes)?;
    if let Some((line, _)) = lines_and_registers.get(RegisterList::MOST) {
        bail!(
            "line {line}: the list goes on past the {} registers that the card holds\nLeave out some whose value is 00.",
            RegisterList::MOST
        );
    }
    let scan = (lines_and_registers.iter())
        .find(|(_, register)| register.address == RegisterList::SCAN_ADDRESS);
    let (line, scan) = scan.context(
        "it lacks register 02, which holds the scan\nCheck that the list is whole, and for this chip.",
    )?;
    // This is what two pairs on a line look like, when taken for an address and three values.
    ensure!(
        scan.values == [scan.values[0]; 3],
        "line {line}: register 02 holds the scan, which cannot differ between the colours\n\
         Write one register a line, or each pair as 02:1F."
    );
    Ok(lines_and_registers
        .into_iter()
        .map(|(_, register)| register)
        .collect())
}

fn numbered(writes: Vec<Write>) -> Result<Vec<Register>> {
    let lines_and_registers = registers(writes)?;
    if let Some((line, _)) = lines_and_registers.get(NUMBERED_REGISTERS) {
        bail!("line {line}: the list goes on past this chip's five registers\n{ONE_LIST}");
    }
    let register = |address: u8| {
        let found = lines_and_registers
            .iter()
            .find(|(_, it)| it.address == address);
        found.map(|&(_, register)| register).with_context(|| {
            format!("it lacks register {address}\nThis chip takes five values of 16 bits.")
        })
    };
    (1..=NUMBERED_REGISTERS as u8).map(register).collect()
}

/// DMD_STM32 lists register 5 first, and so does kingdo9's catalogue for the FM6353.
fn put_fifth_last(registers: &mut [Register]) -> Option<String> {
    /// Every known list sets these bits in register 1, and none does in register 5.
    const OF_FIRST: u16 = 0x0030;
    let [leading, second] = [0, 1].map(|at| registers[at].values[0]);
    if leading & OF_FIRST != 0 || second & OF_FIRST != OF_FIRST {
        return None;
    }
    registers.rotate_left(1);
    for (address, register) in (1..).zip(registers) {
        register.address = address;
    }
    Some(format!(
        "took {leading:04X} for register 5 and {second:04X} for register 1, as DMD_STM32 orders them\n\
         For another order, number them as in 1:{leading:04X}."
    ))
}

/// Joins the colours' writes. Each register comes with its line.
fn registers(writes: Vec<Write>) -> Result<Vec<(usize, Register)>> {
    let colours = writes::by_colour(writes);
    let longest = colours.iter().max_by_key(|list| list.len());
    let mut registers: Vec<(usize, Register)> = Vec::new();
    for (at, leader) in longest.into_iter().flatten().enumerate() {
        let address_of = |write: &Write| write.address.unwrap_or((at + 1) as u8);
        let address = address_of(colours[0].get(at).unwrap_or(leader));
        let mut values = [0; 3];
        for ((value, list), name) in values
            .iter_mut()
            .zip(&colours)
            .zip(["red", "green", "blue"])
        {
            match list.get(at) {
                Some(write) if address_of(write) == address => *value = write.value,
                other => bail!(
                    "line {}: the {name} list lacks register {address:02X} in this place\n{ONE_LIST}",
                    other.or(list.last()).unwrap_or(leader).line
                ),
            }
        }
        let line = colours[0][at].line;
        if let Some((first, _)) = registers.iter().find(|(_, it)| it.address == address) {
            bail!(
                "line {line}: register {address:02X} has a value already, from line {first}\n{ONE_LIST}"
            );
        }
        registers.push((line, Register::new(address, values)));
        // The caller refuses a list that is too long, and needs no more of it.
        if at == RegisterList::MOST {
            break;
        }
    }
    Ok(registers)
}
