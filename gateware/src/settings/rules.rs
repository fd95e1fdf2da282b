//! The protocol's [`Rule`]s, for a draft whose every word is in range.

use glow75_protocol::control;
use glow75_protocol::self_pwm::RegisterList;
use glow75_protocol::settings::Rule;
use glow75_protocol::settings::table::*;
use rust_hdl::prelude::*;

use crate::chain::Bands;
use crate::kit::{constant, setting};
use crate::scan::{ChipTable, ListLength};
use crate::signals::SettingsWrite;

#[derive(LogicBlock, Default)]
pub struct Rules {
    pub clock: Signal<In, Clock>,
    pub port_pixels: Signal<In, Bits<16>>,
    pub draft: Signal<In, SettingsWrite>,
    /// Raise it a cycle or more after the last word of the table, and hold it until `ready`.
    pub judge: Signal<In, Bit>,
    /// Within `panel.width` and `panel.chain` cycles.
    pub ready: Signal<Out, Bit>,
    pub broken: Signal<Out, Bit>,
    /// The code of the first rule that is broken.
    pub rule: Signal<Out, Bits<4>>,
    height_fits_scan: constant!(4, Rule::HeightFitsScan),
    pixels_fit_port: constant!(4, Rule::PixelsFitPort),
    block_divides_width: constant!(4, Rule::BlockDividesWidth),
    cube_port_aligned: constant!(4, Rule::CubePortAligned),
    ddp_port_free: constant!(4, Rule::DdpPortFree),
    rows_divide_chain: constant!(4, Rule::RowsDivideChain),
    addressing_reaches_scan: constant!(4, Rule::AddressingReachesScan),
    chips_fill_panel: constant!(4, Rule::ChipsFillPanel),
    registers_suit_driver: constant!(4, Rule::RegistersSuitDriver),
    self_pwm_not_inverted: constant!(4, Rule::SelfPwmNotInverted),
    numbered_words: constant!(7, RegisterList::NUMBERED_WORDS),
    control_port: constant!(16, control::PORT),
    width: setting!(PANEL_WIDTH),
    height: setting!(PANEL_HEIGHT),
    chain: setting!(PANEL_CHAIN),
    rows: setting!(PANEL_ROWS),
    scan: setting!(PANEL_SCAN),
    mux_block: setting!(MUX_BLOCK),
    cube_port: setting!(CUBE_PORT),
    raster_port: setting!(RASTER_PORT),
    ddp_port: setting!(DDP_PORT),
    addressing: setting!(ADDRESSING),
    chip_choice: setting!(DRIVER),
    upper_only: setting!(DATA_LINES),
    inverted: setting!(INVERTED),
    register_words: ListLength,
    bands: Bands,
    chips: ChipTable,
    /// The rules from `AddressingReachesScan` on, a bit each.
    later_broken: DFF<Bits<4>>,
    panel_pixels: DFF<Bits<16>>,
    pixels: DFF<Bits<32>>,
    too_many_pixels: DFF<Bit>,
    /// What is left of the width, as one block a cycle is taken from it.
    remainder: DFF<Bits<9>>,
    /// Likewise of the chain, less a panel for each row.
    spare_panels: DFF<Bits<6>>,
    product: Signal<Local, Bits<32>>,
    room: Signal<Local, Bits<16>>,
    outputs: Signal<Local, Bits<4>>,
    later: Signal<Local, Bits<4>>,
}

impl Logic for Rules {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            panel_pixels,
            pixels,
            too_many_pixels,
            remainder,
            spare_panels
        );
        clock!(self, clock, width, height, chain, scan, mux_block);
        clock!(self, clock, cube_port, raster_port, ddp_port, rows);
        clock!(self, clock, addressing, chip_choice, upper_only, inverted);
        clock!(self, clock, register_words, later_broken);
        self.addressing.bus.next = self.draft.val();
        self.chip_choice.bus.next = self.draft.val();
        self.upper_only.bus.next = self.draft.val();
        self.inverted.bus.next = self.draft.val();
        self.register_words.bus.next = self.draft.val();
        self.rows.bus.next = self.draft.val();
        self.width.bus.next = self.draft.val();
        self.height.bus.next = self.draft.val();
        self.chain.bus.next = self.draft.val();
        self.scan.bus.next = self.draft.val();
        self.mux_block.bus.next = self.draft.val();
        self.cube_port.bus.next = self.draft.val();
        self.raster_port.bus.next = self.draft.val();
        self.ddp_port.bus.next = self.draft.val();

        self.product.next =
            bit_cast::<16, 9>(self.width.value.val()) * bit_cast::<16, 8>(self.height.value.val());
        self.panel_pixels.d.next = self.product.val().get_bits::<16>(0);
        self.pixels.d.next = self.panel_pixels.q.val() * bit_cast::<16, 6>(self.chain.value.val());
        self.room.next = self.port_pixels.val();
        if self.upper_only.on.val() {
            self.room.next = self.room.val() >> 1;
        }
        self.too_many_pixels.d.next = self.pixels.q.val() > bit_cast::<32, 16>(self.room.val());

        self.ready.next = false;
        if !self.judge.val() {
            self.remainder.d.next = self.width.value.val();
            self.spare_panels.d.next = self.chain.value.val();
        } else if self.remainder.q.val() >= self.mux_block.value.val() {
            self.remainder.d.next = self.remainder.q.val() - self.mux_block.value.val();
        } else if self.spare_panels.q.val() >= self.rows.value.val() {
            self.spare_panels.d.next = self.spare_panels.q.val() - self.rows.value.val();
        } else {
            self.ready.next = true;
        }

        self.bands.height_px.next = self.height.value.val();
        self.bands.rows.next = self.scan.value.val();
        self.bands.upper_only.next = self.upper_only.on.val();
        self.chips.driver.next = self.chip_choice.value.val();
        self.outputs.next = self.width.value.val().get_bits::<4>(0);
        if self.bands.last_band.val() == 3 {
            self.outputs.next = self.outputs.val() << 2;
        } else if self.bands.last_band.val() == 1 {
            self.outputs.next = self.outputs.val() << 1;
        }
        self.later.next = 0.into();
        // By index, the choices are types 0, 3, 4, 5, 1 and 2.
        if (self.scan.value.val() > 32 && (self.addressing.value.val() & 5) == 0)
            || (self.scan.value.val() > 4 && self.addressing.value.val() == 5)
        {
            self.later.next = 1.into();
        }
        if self.chips.chip.val().is_self_pwm {
            self.later.next = self.later.val().replace_bit(1, self.outputs.val().any());
            self.later.next = self
                .later
                .val()
                .replace_bit(2, self.register_words.value.val().get_bit(0));
            if self.chips.chip.val().has_gclk {
                self.later.next = self.later.val().replace_bit(
                    2,
                    self.register_words.on.val()
                        && self.register_words.value.val() != self.numbered_words.val(),
                );
            }
            self.later.next = self.later.val().replace_bit(3, self.inverted.on.val());
        }
        self.later_broken.d.next = self.later.val();

        self.broken.next = true;
        self.rule.next = self.self_pwm_not_inverted.val();
        if !self.bands.whole.val() {
            self.rule.next = self.height_fits_scan.val();
        } else if self.too_many_pixels.q.val() {
            self.rule.next = self.pixels_fit_port.val();
        } else if self.bands.last_band.val().any() && self.remainder.q.val() != 0 {
            self.rule.next = self.block_divides_width.val();
        } else if (self.cube_port.value.val() & 0xFF) != 0 {
            self.rule.next = self.cube_port_aligned.val();
        } else if self.ddp_port.value.val() == self.raster_port.value.val()
            || self.ddp_port.value.val() == self.control_port.val()
        {
            self.rule.next = self.ddp_port_free.val();
        } else if self.spare_panels.q.val().any() {
            self.rule.next = self.rows_divide_chain.val();
        } else if self.later_broken.q.val().get_bit(0) {
            self.rule.next = self.addressing_reaches_scan.val();
        } else if self.later_broken.q.val().get_bit(1) {
            self.rule.next = self.chips_fill_panel.val();
        } else if self.later_broken.q.val().get_bit(2) {
            self.rule.next = self.registers_suit_driver.val();
        } else {
            self.broken.next = self.later_broken.q.val().get_bit(3);
        }
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;
    use glow75_protocol::settings::{Setting, Settings};

    use super::*;
    use crate::kit::bench::{cycle, settings_writes};

    /// Each setting that a rule reads, with values on both sides of its edges.
    const CHOICES: [(Setting, &str); 14] = [
        (PANEL_WIDTH, "16,24,36,63,64,64,65,80,256"),
        (PANEL_HEIGHT, "16,32,32,64,128"),
        (PANEL_CHAIN, "1,1,1,2,32"),
        (PANEL_ROWS, "1,1,1,1,1,2,3"),
        (PANEL_SCAN, "4,8,16,16,32,64"),
        (MUX_BLOCK, "1,1,4,5,8,64,256"),
        (CUBE_PORT, "256,26112,26112,26112,26112,26240"),
        (RASTER_PORT, "4048,5568,5568,9,9,9"),
        (DDP_PORT, "4048,4048,4048,4048,4048,5568"),
        (ADDRESSING, "0,1,2,3,4,5"),
        (
            DRIVER,
            "plain,icn2038s,icn2053,fm6363,fm6373,dp3364s,dp3246",
        ),
        (DATA_LINES, "both,both,upper"),
        (INVERTED, "off,on"),
        (REGISTERS, "default,default,02:00,1:0000 2:0 3:0 4:0 5:0"),
    ];

    fn verdict(rules: &mut Rules, settings: &Settings) -> Option<Rule> {
        rules.port_pixels.next = settings.profile().port_pixels().to_bits();
        rules.judge.next = false;
        for write in
            &settings_writes(settings)[CUBE_PORT.words().start..REGISTERS.words().start + 3]
        {
            rules.draft.next = *write;
            cycle!(*rules);
        }
        rules.judge.next = true;
        for _ in 0..=288 {
            cycle!(*rules);
            if rules.ready.val() {
                return rules
                    .broken
                    .val()
                    .then(|| Rule::ALL[rules.rule.val().index()]);
            }
        }
        panic!("no verdict on {settings:?}");
    }

    #[test]
    fn the_gateware_refuses_what_the_protocol_refuses_and_by_the_same_rule() {
        let (mut rules, mut seen, mut seed) = (Rules::default(), Vec::new(), 1_u32);
        for profile in Profile::ALL.into_iter().cycle().take(600) {
            let mut settings = Settings::defaults(profile);
            for (setting, values) in CHOICES {
                seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                let values: Vec<&str> = values.split(',').collect();
                let value = values[(seed >> 16) as usize % values.len()];
                settings.set(&setting, value).unwrap();
            }
            let expected = settings.check().err().map(|conflict| conflict.rule);
            assert_eq!(verdict(&mut rules, &settings), expected, "{settings:?}");
            seen.push(expected);
        }
        let mut verdicts = Rule::ALL.iter().copied().map(Some).chain([None]);
        assert!(verdicts.all(|verdict| seen.contains(&verdict)));
    }
}
