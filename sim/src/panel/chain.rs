//! The panels on one connector, and the light that they give.

use std::time::Duration;

use super::drivers::Drivers;
use super::film::{FRACTION_BITS, Film, Pulse};
use super::rows::Rows;
use super::self_pwm::Chips;
use super::{Cable, ColumnDriver, DriverChip, PanelModel, SelfPwmReport};
use crate::photo::Photo;

enum Columns {
    Latching(Drivers),
    SelfPwm(Chips),
}

pub(crate) struct Chain {
    panel: PanelModel,
    columns: Columns,
    rows: Rows,
    film: Film,
    counted_to: Duration,
}

impl Chain {
    pub fn new(panel: PanelModel, length: u32, now: Duration) -> Self {
        let outputs = (panel.outputs() * length) as usize;
        Self {
            columns: match panel.columns {
                ColumnDriver::Latching(chip) => Columns::Latching(Drivers::new(chip, outputs)),
                ColumnDriver::Dp3246 => Columns::Latching(Drivers::dp3246(outputs)),
                ColumnDriver::SelfPwm { chip, white_bits } => {
                    Columns::SelfPwm(Chips::new(chip, white_bits, outputs))
                }
            },
            rows: Rows::new(panel.rows, panel.row_switches()),
            film: Film::new(outputs, panel.row_switches()),
            counted_to: now,
            panel,
        }
    }

    pub fn is_set_up(&self) -> bool {
        match &self.columns {
            Columns::Latching(drivers) => {
                self.panel.columns == ColumnDriver::Latching(DriverChip::Plain)
                    || drivers.registers()[0] != 0
            }
            Columns::SelfPwm(chips) => chips.knows_scan(),
        }
    }

    pub fn recolour(&mut self, colours: [usize; 3]) {
        self.panel.colours = colours;
    }

    pub fn registers(&self) -> Option<[u16; 3]> {
        match &self.columns {
            Columns::Latching(drivers) => Some(drivers.registers()),
            Columns::SelfPwm(_) => None,
        }
    }

    pub fn self_pwm_report(&mut self) -> Option<SelfPwmReport> {
        match &mut self.columns {
            Columns::Latching(_) => None,
            Columns::SelfPwm(chips) => Some(chips.report()),
        }
    }

    /// The pulses so far. They are recorded while this is `Some`.
    pub fn pulses(&mut self) -> &mut Option<Vec<Pulse>> {
        &mut self.film.pulses
    }

    pub fn drive(&mut self, before: Cable, cable: Cable, now: Duration) {
        let control = |cable: Cable| (cable.address, cable.latch, cable.oe);
        let may_change_light = match &self.columns {
            Columns::Latching(_) => cable.latch || control(cable) != control(before),
            Columns::SelfPwm(chips) => chips.may_change_light(before, cable),
        };
        if may_change_light {
            self.count_light(before, now);
            self.rows.drive(cable.address);
        }
        match &mut self.columns {
            Columns::Latching(drivers) => drivers.drive(before, cable),
            Columns::SelfPwm(chips) => chips.drive(before, cable, self.rows.selected(), now),
        }
    }

    /// The light since the last photo, seen from the front with the input on the right.
    pub fn take_photo(&mut self, cable: Cable, now: Duration) -> Photo {
        self.count_light(cable, now);
        self.film.develop(&self.panel)
    }

    fn count_light(&mut self, cable: Cable, now: Duration) {
        let start = std::mem::replace(&mut self.counted_to, now);
        if start == now {
            return;
        }
        let rows = self.rows.selected();
        match &self.columns {
            Columns::Latching(_) if cable.oe => {}
            Columns::Latching(drivers) => {
                let inversion = if self.panel.inverted { 0x3F } else { 0 };
                let outputs = drivers.outputs.iter().map(|lines| lines ^ inversion);
                let shares = |lines: u8| {
                    std::array::from_fn(|line| u64::from(lines >> line & 1) << FRACTION_BITS)
                };
                self.film
                    .expose(start, now - start, rows, outputs.map(shares));
            }
            Columns::SelfPwm(chips) => {
                if let Some(shares) = chips.shares_of_time() {
                    self.film.expose(start, now - start, rows, shares);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use image::Rgb;

    use super::*;
    use crate::Panel;

    #[test]
    fn an_inverted_panel_lights_the_leds_whose_bits_are_0() {
        let mut panel = PanelModel::from(Panel::plain(1, 4));
        panel.inverted = true;
        let mut chain = Chain::new(panel, 1, Duration::ZERO);
        let cable = |clock, latch, oe| Cable {
            data: 0b011_110,
            address: 1,
            clock,
            latch,
            oe,
        };
        let dark = cable(false, false, true);
        let lit = cable(false, false, false);
        let mut before = Cable { address: 0, ..dark };
        for next in [dark, cable(true, true, true), dark, lit] {
            chain.drive(std::mem::replace(&mut before, next), next, Duration::ZERO);
        }
        let photo = chain.take_photo(lit, Duration::from_nanos(64));
        let leds: Vec<_> = photo.pixels().map(|&Rgb(led)| led).collect();
        assert_eq!(leds, [[0; 3], [64, 0, 0], [0; 3], [0, 0, 64]]);
    }
}
