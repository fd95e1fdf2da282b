//! What `--led-multiplexing` does.

use anyhow::{Context, Result, bail};
use glow75_protocol::settings::{MULTIPLEX_MAPS, MultiplexMap, Settings, Wiring, table};

use crate::control::settings::set_if_other;

/// The maps that rpi-rgb-led-matrix scales to any panel. It fixes the height of the others' bands.
const OF_ANY_SIZE: [u32; 6] = [1, 2, 3, 17, 20, 21];
/// Those for which it fixes the panel's width too.
const OF_ONE_WIDTH: [u32; 4] = [7, 9, 15, 16];

/// Sets the scan and the wiring, for panels whose size is final.
pub(super) fn apply(number: u32, settings: &mut Settings) -> Result<()> {
    let [width, height] =
        [table::PANEL_WIDTH, table::PANEL_HEIGHT].map(|side| settings.number(&side));
    if number == 0 {
        set_if_other(settings, &table::UPSIDE_DOWN, "off")?;
        set_if_other(settings, &table::DATA_LINES, "both")?;
        return set_if_other(settings, &table::PANEL_SCAN, &(height / 2).to_string());
    }
    let map = MultiplexMap::numbered(number).with_context(|| {
        format!(
            "--led-multiplexing takes 0 to {}, not {number}",
            MULTIPLEX_MAPS.len()
        )
    })?;
    let (usual_width, usual_height) = map.usual_size_px;
    let advice = format!(
        "It is known for panels of {usual_width}x{usual_height}: check --led-cols and --led-rows."
    );
    if map.apply(settings).is_err() || Wiring::of(settings).is_none() {
        bail!("--led-multiplexing={number} does not suit panels of {width}x{height}\n{advice}");
    }
    let suits_width = width == usual_width || !OF_ONE_WIDTH.contains(&number);
    if !(OF_ANY_SIZE.contains(&number) || height == usual_height && suits_width) {
        log::warn!(
            "--led-multiplexing={number} is scaled to {width}x{height} here, which rpi-rgb-led-matrix does not do\n{advice}"
        );
    }
    Ok(())
}
