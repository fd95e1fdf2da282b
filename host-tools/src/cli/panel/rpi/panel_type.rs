//! The chips that `--led-panel-type` names.

use anyhow::{Result, bail};
use glow75_protocol::settings::{Kind, Setting, table};

use crate::{control::settings::latch_clocks_of, reading::names};

/// Chips that take another's commands.
const KIN: [(&str, &str); 10] = [
    ("", "plain"),
    ("fm6124", "plain"),
    ("fm6126", "fm6126a"),
    ("fm6353", "icn2053"),
    ("icnd2153", "icn2053"),
    ("fm6363c", "fm6363"),
    ("icnd2055", "fm6373"),
    ("icnd1065", "icnd1065l"),
    ("icnd1065s", "icnd1065l"),
    ("dp3264s", "dp3264"),
];
/// Those of them whose panels are known with other values than the driver's default list.
const WITH_OTHER_REGISTERS: [&str; 2] = ["icnd2153", "icnd2055"];

/// The driver, and the latch that goes with it.
pub(super) fn values(typed: &str) -> Result<[(&'static Setting, String); 2]> {
    let name = typed.trim().to_ascii_lowercase();
    let kin = KIN.iter().find(|(chip, _)| *chip == name);
    let driver = kin.map_or(&*name, |(_, driver)| driver);
    if let Kind::Choice(drivers) = table::DRIVER.kind
        && !drivers.contains(&driver)
    {
        bail!(
            "there is no driver for the panel type `{}`\nThe drivers are {}. A chip with a like name may take other commands.",
            names::quotable(typed),
            drivers.join(", ")
        );
    }
    if WITH_OTHER_REGISTERS.contains(&&*name) {
        log::info!(
            "the {name} is driven as an {driver}, and may need a list of its own from --registers"
        );
    }
    Ok([
        (&table::DRIVER, driver.into()),
        (&table::LATCH_CLOCKS, latch_clocks_of(driver).to_string()),
    ])
}
