//! The flags of `glow75 panel` for a self-PWM chip's register list.

use std::{fmt::Write, path::PathBuf};

use anyhow::{Context, Result};
use glow75_protocol::{
    self_pwm::{Chip, Family, Register, RegisterList},
    settings::{Setting, Settings, table},
};

use crate::{control::settings::set_if_other, reading::register_file::RegisterFile};

/// Six bits that hold the scan less one.
const SCAN_FIELD: u16 = 0x3F;

#[derive(clap::Args)]
pub(super) struct Registers {
    /// Take a self-PWM chip's register list from a text file, or - for standard input
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    registers: Option<PathBuf>,
    /// Print the register list in force, the chip's default too, as such a file
    #[arg(long, conflicts_with_all = ["list", "json"])]
    pub print_registers: bool,
}

impl Registers {
    /// Imports the file, and takes back what was meant for another family than the `new` chip's.
    pub fn apply(&self, old: &Settings, new: &mut Settings, named: &[Setting]) -> Result<()> {
        if let Some(chip) = Chip::of(new).filter(|&chip| Chip::of(old) != Some(chip)) {
            let imported = self.registers.as_ref().map(|_| table::REGISTERS);
            let named = [named, imported.as_slice()].concat();
            leave_other_chip(Chip::of(old), chip, new, &named)?;
        }
        let Some(path) = &self.registers else {
            return Ok(());
        };
        let chip = chip_of(new)?;
        let RegisterFile { list, notes } = RegisterFile::load(path, chip)?;
        new.set(&table::REGISTERS, &list.to_string())?;
        notes.iter().for_each(|note| log::info!("{note}"));
        let scan = new.number(&table::PANEL_SCAN);
        if let Some(own) = scan_of(&list).filter(|&own| own != scan) {
            log::warn!(
                "the list is for 1/{own} scan, and the card fills in the panels' 1/{scan}\n\
                 Other registers can go with the scan too, so prefer a list for 1/{scan}."
            );
        }
        Ok(())
    }
}

fn chip_of(settings: &Settings) -> Result<&'static Chip> {
    Chip::of(settings).with_context(|| {
        format!(
            "a register list is for self-PWM chips, and the driver is {}\nName the chip too, as in driver=fm6373.",
            settings.text(&table::DRIVER)
        )
    })
}

fn leave_other_chip(
    old: Option<&Chip>,
    chip: &Chip,
    new: &mut Settings,
    named: &[Setting],
) -> Result<()> {
    let list_family = new.registers().and_then(|list| list.family());
    let families = [list_family, old.map(|old| old.family)];
    let is_of_other_family = families
        .iter()
        .flatten()
        .any(|&family| family != chip.family);
    let defaults = Settings::defaults(new.profile());
    for setting in [table::REGISTERS, table::WHITE_BITS, table::ROW_CLOCKS] {
        let (name, value, default) = (setting.name, new.text(&setting), defaults.text(&setting));
        if named.contains(&setting) || value == default {
            continue;
        }
        if is_of_other_family {
            set_if_other(new, &setting, &default)?;
            log::info!(
                "{name} was for another family of chips, so the {} has its own\nIt was {value}",
                chip.name
            );
        } else {
            log::warn!(
                "{name} keeps its value, which may not suit the {}\n{name}={default} takes the chip's own.",
                chip.name
            );
        }
    }
    Ok(())
}

/// The register that holds the scan, and the field's lowest bit.
fn scan_place(family: Family) -> (u8, u32) {
    match family {
        Family::Gclk => (1, 8),
        _ => (RegisterList::SCAN_ADDRESS, 0),
    }
}

fn scan_of(list: &RegisterList) -> Option<u32> {
    let (address, shift) = scan_place(list.family()?);
    let register = list.registers().iter().find(|it| it.address == address)?;
    Some(u32::from(register.values[0] >> shift & SCAN_FIELD) + 1)
}

/// What the card writes to the chips: the setting or their default, with the scan filled in.
pub(super) fn in_force(settings: &Settings) -> Result<RegisterList> {
    let chip = chip_of(settings)?;
    let own = settings.registers();
    let own = own.context("the card's register list is newer than this program\nUpdate glow75.")?;
    let list = own
        .family()
        .map_or_else(|| chip.default_registers(), |_| own);
    let (address, shift) = scan_place(chip.family);
    let field = settings.number(&table::PANEL_SCAN).saturating_sub(1) as u16 & SCAN_FIELD;
    let with_scan = |register: &Register| match register.address == address {
        true => Register::new(
            address,
            register
                .values
                .map(|value| value & !(SCAN_FIELD << shift) | field << shift),
        ),
        false => *register,
    };
    Ok(RegisterList::new(
        chip.family,
        list.registers().iter().map(with_scan).collect(),
    )?)
}

/// A file that `--registers` takes.
pub(super) fn to_file(settings: &Settings) -> Result<String> {
    let mut text = format!(
        "# The registers of the {} at 1/{} scan, for `glow75 panel --registers FILE`.\n\
         # Each is address:value or address:red/green/blue, in hexadecimal.",
        chip_of(settings)?.name,
        settings.text(&table::PANEL_SCAN)
    );
    for register in in_force(settings)?.to_string().split(' ') {
        write!(text, "\n{register}")?;
    }
    Ok(text)
}
