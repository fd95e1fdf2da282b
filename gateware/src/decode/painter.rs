//! Reads a job's pixels from the queue, one a cycle, which is half as fast again as the wire.

use glow75_protocol::cube::WORD_BYTES;
use glow75_protocol::settings::table::{CANVAS_HEIGHT, CANVAS_WIDTH};
use rust_hdl::prelude::*;

use super::{Job, Paint, Pixel, Spot, reorder::Pick};
use crate::kit::{Delay, constant, setting};
use crate::signals::SettingsWrite;

/// A pixel whose bytes have been asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Asked {
    valid: Bit,
    x: Bits<11>,
    y: Bits<11>,
    /// Which of its bytes the job has, the first in the top bit.
    channels: Bits<3>,
}

#[derive(LogicBlock, Default)]
pub(super) struct Painter {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    /// Takes `spot` as the place of the job's first byte.
    pub aim: Signal<In, Bit>,
    pub spot: Signal<In, Spot>,
    /// These three must hold until the last pixel is out.
    pub job: Signal<In, Job>,
    pub row_pixels: Signal<In, Bits<15>>,
    pub ports: Signal<In, Bits<8>>,
    /// Ask for a pixel in this cycle. It comes out three cycles later.
    pub step: Signal<In, Bit>,
    pub last: Signal<Out, Bit>,
    pub offset: Signal<Out, Bits<11>>,
    pub window: Signal<In, Bits<32>>,
    pub pixel: Signal<Out, Pixel>,
    pub paint: Signal<Out, Paint>,
    word_bytes: constant!(11, WORD_BYTES),
    canvas_width: setting!(CANVAS_WIDTH),
    canvas_height: setting!(CANVAS_HEIGHT),
    red: Pick<'R'>,
    green: Pick<'G'>,
    blue: Pick<'B'>,
    /// `reading` and `bytes_left` count from the pixel's first byte, even where the job lacks it.
    at: DFF<Spot>,
    reading: DFF<Bits<11>>,
    bytes_left: DFF<Bits<11>>,
    asked: Delay<Asked, 2>,
    placed: DFF<Pixel>,
    mixed: DFF<Paint>,
    stride: Signal<Local, Bits<11>>,
    next_x: Signal<Local, Bits<15>>,
    channels: Signal<Local, Bits<3>>,
    values: Signal<Local, Bits<24>>,
}

impl Logic for Painter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            canvas_width,
            canvas_height,
            asked,
            placed,
            mixed
        );
        dff_setup!(self, clock, at, reading, bytes_left);
        self.canvas_width.bus.next = self.settings.val();
        self.canvas_height.bus.next = self.settings.val();

        self.stride.next = 3.into();
        if self.job.val().by_panel {
            self.stride.next = self.word_bytes.val();
        }
        self.last.next = self.bytes_left.q.val() <= self.stride.val();
        self.offset.next = self.reading.q.val();
        self.next_x.next = self.at.q.val().x + 1;
        if self.aim.val() {
            self.at.d.next = self.spot.val();
            self.reading.d.next = self.job.val().start - bit_cast::<11, 2>(self.spot.val().channel);
            self.bytes_left.d.next =
                self.job.val().bytes + bit_cast::<11, 2>(self.spot.val().channel);
        } else if self.step.val() && !self.last.val() {
            self.reading.d.next = self.reading.q.val() + self.stride.val();
            self.bytes_left.d.next = self.bytes_left.q.val() - self.stride.val();
            self.at.d.next.channel = 0.into();
            self.at.d.next.x = self.next_x.val();
            if self.next_x.val() == self.row_pixels.val() {
                self.at.d.next.x = 0.into();
                self.at.d.next.y = self.at.q.val().y + 1;
            }
        }

        self.channels.next = 0b111.into();
        self.channels.next = self.channels.val() >> self.at.q.val().channel;
        if self.bytes_left.q.val() == 1 {
            self.channels.next = self.channels.val() & 0b100;
        } else if self.bytes_left.q.val() == 2 {
            self.channels.next = self.channels.val() & 0b110;
        }
        self.asked.d.next.valid = self.step.val()
            && (self.job.val().by_panel
                || (self.at.q.val().x < bit_cast::<15, 11>(self.canvas_width.value.val())
                    && self.at.q.val().y < bit_cast::<12, 11>(self.canvas_height.value.val())));
        self.asked.d.next.x = bit_cast::<11, 15>(self.at.q.val().x);
        self.asked.d.next.y = bit_cast::<11, 12>(self.at.q.val().y);
        self.asked.d.next.channels = self.channels.val();

        self.placed.d.next.valid = self.asked.q.val().valid;
        self.placed.d.next.by_panel = self.job.val().by_panel;
        self.placed.d.next.ports = self.ports.val();
        if self.job.val().by_panel {
            self.placed.d.next.x = bit_cast::<11, 6>(self.window.val().get_bits::<6>(18));
            self.placed.d.next.y = bit_cast::<11, 6>(self.window.val().get_bits::<6>(24));
            // Each 6-bit value moves to the top of a byte, and its top bits fill the rest.
            self.values.next = (bit_cast::<24, 6>(self.window.val().get_bits::<6>(12)) << 18)
                | (bit_cast::<24, 6>(self.window.val().get_bits::<6>(6)) << 10)
                | (bit_cast::<24, 6>(self.window.val().get_bits::<6>(0)) << 2);
            self.values.next = self.values.val() | ((self.values.val() >> 6) & 0x03_0303);
        } else {
            self.placed.d.next.x = self.asked.q.val().x;
            self.placed.d.next.y = self.asked.q.val().y;
            self.values.next = self.window.val().get_bits::<24>(8);
        }
        self.red.order.next = self.job.val().order;
        self.red.values.next = self.values.val();
        self.red.present.next = self.asked.q.val().channels;
        self.green.order.next = self.job.val().order;
        self.green.values.next = self.values.val();
        self.green.present.next = self.asked.q.val().channels;
        self.blue.order.next = self.job.val().order;
        self.blue.values.next = self.values.val();
        self.blue.present.next = self.asked.q.val().channels;
        self.mixed.d.next.red = self.red.value.val();
        self.mixed.d.next.green = self.green.value.val();
        self.mixed.d.next.blue = self.blue.value.val();
        self.mixed.d.next.has_red = self.red.is_present.val();
        self.mixed.d.next.has_green = self.green.is_present.val();
        self.mixed.d.next.has_blue = self.blue.is_present.val();
        self.mixed.d.next.direct = self.job.val().direct;
        self.pixel.next = self.placed.q.val();
        self.paint.next = self.mixed.q.val();
    }
}
