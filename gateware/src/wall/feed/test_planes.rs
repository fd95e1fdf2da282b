//! The planes or pixels of the test screen, worked out as the scan asks for them. They need no SDRAM.

use rust_hdl::prelude::*;

use super::plane_of_pass::PlaneOfPass;
use crate::kit::{BlockRam, Delay};
use crate::scan::{PIXEL_CYCLES, PLANE_CYCLES, Pass, Picker, PixelAsk, TestScreen, Timing};
use crate::signals::{Chain, Colour, ROW_BITS, SettingsWrite};
use crate::wall::levels::{LevelWrite, Levels};

#[derive(LogicBlock, Default)]
pub struct TestPlanes {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub chain: Signal<In, Chain>,
    pub timing: Signal<In, Timing>,
    pub ip: Signal<In, Bits<32>>,
    /// The table has the levels of two sets. This one is read, and the other is written.
    pub set: Signal<In, Bit>,
    pub fine_bits: Signal<In, Bits<4>>,
    pub level_write: Signal<In, LevelWrite>,
    pub levels: Signal<In, Levels>,
    /// These are the scan's, as a [`PlaneSource`](crate::scan::PlaneSource) has them.
    pub current: Signal<In, Pass>,
    pub row: Signal<In, Bits<ROW_BITS>>,
    pub rewind: Signal<In, Bit>,
    pub column: Signal<In, Bit>,
    pub ask: Signal<In, PixelAsk>,
    /// As the streamer's, though the pixel is only for a lane that `has_pixel`.
    pub pixel: Signal<Out, Colour>,
    pub has_pixel: Signal<Out, Bit>,
    pub lit: [Signal<Out, Bits<16>>; 3],
    picker: Picker,
    late_port: Delay<Bits<3>, PIXEL_CYCLES>,
    colour: DFF<Colour>,
    screen: TestScreen,
    of_pass: PlaneOfPass,
    level_table: BlockRam<Levels, 9>,
    line_plane: DFF<Bits<4>>,
    late_plane: Delay<Bits<4>, { PLANE_CYCLES - 2 }>,
    channels: DFF<Bits<3>>,
    connectors: DFF<Bits<8>>,
    lower: DFF<Bits<3>>,
    lower_ports: DFF<Bits<8>>,
    upper: DFF<Bits<3>>,
    upper_ports: DFF<Bits<8>>,
    level: Signal<Local, Bits<16>>,
    bits: Signal<Local, Bits<3>>,
    lines: Signal<Local, Bits<16>>,
    back_set: Signal<Local, Bit>,
}

impl TestPlanes {
    pub fn new() -> Self {
        Self {
            screen: TestScreen::new(),
            of_pass: PlaneOfPass::new(),
            ..Self::default()
        }
    }
}

impl Logic for TestPlanes {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line_plane);
        clock!(
            self,
            clock,
            picker,
            screen,
            level_table,
            late_plane,
            channels
        );
        clock!(
            self,
            clock,
            connectors,
            lower,
            lower_ports,
            upper,
            upper_ports
        );
        self.picker.settings.next = self.settings.val();
        self.picker.chain.next = self.chain.val();
        self.picker.self_pwm.next = self.timing.val().self_pwm;
        self.picker.ask.next = self.ask.val();
        self.picker.rewind.next = self.rewind.val();
        self.picker.row.next = self.row.val();
        self.picker.column.next = self.column.val();
        self.screen.chain.next = self.chain.val();
        self.screen.ip.next = self.ip.val();
        self.screen.position.next = self.picker.position.val();

        clock!(self, clock, late_port, colour);
        self.late_port.d.next = bit_cast::<3, 4>(self.ask.val().lane >> 1);
        self.colour.d.next = self.screen.colour.val();
        self.pixel.next = self.colour.q.val();
        self.has_pixel.next = self
            .connectors
            .q
            .val()
            .get_bit(self.late_port.q.val().index());

        self.of_pass.pass.next = self.current.val();
        self.of_pass.timing.next = self.timing.val();
        self.of_pass.fine_bits.next = self.fine_bits.val();
        if self.rewind.val() {
            self.line_plane.d.next = self.of_pass.plane.val();
        }
        self.late_plane.d.next = self.line_plane.q.val();

        // The colours of a pixel of the test screen are off, or else have one value.
        self.back_set.next = !self.set.val();
        self.level_table.write_enable.next = self.level_write.val().valid;
        self.level_table.write_address.next = bit_cast::<9, 8>(self.level_write.val().code)
            | (bit_cast::<9, 1>(self.back_set.val().into()) << 8);
        self.level_table.write_data.next = self.levels.val();
        self.level_table.read_address.next = bit_cast::<9, 8>(
            self.screen.colour.val().red
                | self.screen.colour.val().green
                | self.screen.colour.val().blue,
        ) | (bit_cast::<9, 1>(self.set.val().into()) << 8);
        self.bits.next = 0.into();
        self.bits.next = self
            .bits
            .val()
            .replace_bit(0, self.screen.colour.val().red != 0);
        self.bits.next = self
            .bits
            .val()
            .replace_bit(1, self.screen.colour.val().green != 0);
        self.bits.next = self
            .bits
            .val()
            .replace_bit(2, self.screen.colour.val().blue != 0);
        self.channels.d.next = self.bits.val();
        self.connectors.d.next = self.screen.connectors.val();

        self.level.next = bit_cast::<16, 12>(self.level_table.read_data.val().red);
        self.level.next = self.level.val() >> self.late_plane.q.val();
        self.bits.next = self.bits.val().replace_bit(0, self.level.val().get_bit(0));
        self.level.next = bit_cast::<16, 12>(self.level_table.read_data.val().green);
        self.level.next = self.level.val() >> self.late_plane.q.val();
        self.bits.next = self.bits.val().replace_bit(1, self.level.val().get_bit(0));
        self.level.next = bit_cast::<16, 12>(self.level_table.read_data.val().blue);
        self.level.next = self.level.val() >> self.late_plane.q.val();
        self.bits.next = self.bits.val().replace_bit(2, self.level.val().get_bit(0));
        self.lower.d.next = self.bits.val() & self.channels.q.val();
        self.lower_ports.d.next = self.connectors.q.val();
        self.upper.d.next = self.lower.q.val();
        self.upper_ports.d.next = self.lower_ports.q.val();

        for colour in 0..3 {
            self.lines.next = 0.into();
            for port in 0..8 {
                if self.upper.q.val().get_bit(colour) && self.upper_ports.q.val().get_bit(port) {
                    self.lines.next = self.lines.val().replace_bit(2 * port, true);
                }
                if self.lower.q.val().get_bit(colour) && self.lower_ports.q.val().get_bit(port) {
                    self.lines.next = self.lines.val().replace_bit(2 * port + 1, true);
                }
            }
            self.lit[colour].next = self.lines.val();
        }
    }
}
