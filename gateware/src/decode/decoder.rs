//! Takes each frame of the pixel queue through its header, its decoder and the painter.
//!
//! A frame costs 30 cycles and one for each pixel. The wire needs 42 for its smallest frame and
//! one and a half for each pixel, so the queue always catches up after a show.

use rust_hdl::prelude::*;

use super::{Cue, Gains, Job, Paint, Pixel, Place};
use super::{colorlight::Colorlight, cube::Cube, ddp::Ddp, raster::Raster};
use super::{gains::GainKeeper, header::HeaderReader, locator::Locator, painter::Painter};
use crate::queue::Parcel;
use crate::signals::{Fate, Protocol, SettingsWrite};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Header,
    Decide,
    Begin,
    Locate,
    Paint,
    Finish,
}

#[derive(LogicBlock, Default)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Forget what senders have said so far.
    pub restart: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub parcel: Signal<In, Parcel>,
    pub offset: Signal<Out, Bits<11>>,
    pub window: Signal<In, Bits<32>>,
    pub consuming: Signal<Out, Bit>,
    /// Anything but `Fate::None` pops the parcel.
    pub fate: Signal<Out, Fate>,
    /// The canvas takes no pixels now. A cue has 15 cycles to raise it.
    pub canvas_busy: Signal<In, Bit>,
    pub pixel: Signal<Out, Pixel>,
    pub paint: Signal<Out, Paint>,
    pub cue: Signal<Out, Cue>,
    pub gains: Signal<Out, Gains>,
    /// Every frame that has come is done with.
    pub drained: Signal<Out, Bit>,
    header: HeaderReader,
    cube: Cube,
    colorlight: Colorlight,
    gain_keeper: GainKeeper,
    raster: Raster,
    ddp: Ddp,
    locator: Locator,
    painter: Painter,
    state: DFF<State>,
    job: DFF<Job>,
    place: DFF<Place>,
    wrote: DFF<Bit>,
    /// The queue has had its cycle to bring up the next frame.
    rested: DFF<Bit>,
    deciding: Signal<Local, Bit>,
    finishing: Signal<Local, Bit>,
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            header,
            cube,
            colorlight,
            gain_keeper,
            raster,
            ddp,
            locator,
            painter,
            rested
        );
        dff_setup!(self, clock, state, job, place, wrote);
        self.deciding.next = self.state.q.val() == State::Decide;
        self.header.read.next = self.state.q.val() == State::Header;
        self.header.window.next = self.window.val();

        self.cube.settings.next = self.settings.val();
        self.cube.field.next = self.header.field.val();
        self.cube.length.next = self.parcel.val().length;
        self.colorlight.settings.next = self.settings.val();
        self.colorlight.field.next = self.header.field.val();
        self.colorlight.length.next = self.parcel.val().length;
        self.gain_keeper.restart.next = self.restart.val();
        self.gain_keeper.field.next = self.header.field.val();
        self.gain_keeper.take.next =
            self.deciding.val() && self.parcel.val().protocol == Protocol::Colorlight;
        self.gains.next = self.gain_keeper.gains.val();
        self.raster.tick.next = self.tick.val();
        self.raster.settings.next = self.settings.val();
        self.raster.field.next = self.header.field.val();
        self.raster.length.next = self.parcel.val().length;
        self.raster.take.next =
            self.deciding.val() && self.parcel.val().protocol == Protocol::Raster;
        self.ddp.tick.next = self.tick.val();
        self.ddp.restart.next = self.restart.val();
        self.ddp.settings.next = self.settings.val();
        self.ddp.field.next = self.header.field.val();
        self.ddp.length.next = self.parcel.val().length;
        self.ddp.take.next = self.deciding.val() && self.parcel.val().protocol == Protocol::Ddp;
        self.ddp.excused.next = self.state.q.val() == State::Idle && self.ddp.overdue.val();

        self.locator.start.next = false;
        self.locator.place.next = self.place.q.val();
        self.painter.settings.next = self.settings.val();
        self.painter.aim.next = self.locator.found.val();
        self.painter.spot.next = self.locator.spot.val();
        self.painter.job.next = self.job.q.val();
        self.painter.row_pixels.next = self.place.q.val().row_pixels;
        self.painter.ports.next = self.cube.ports.val();
        self.painter.step.next = self.state.q.val() == State::Paint && !self.canvas_busy.val();
        self.painter.window.next = self.window.val();
        self.pixel.next = self.painter.pixel.val();
        self.paint.next = self.painter.paint.val();

        self.finishing.next = false;
        match self.state.q.val() {
            State::Header => {
                if self.header.done.val() {
                    self.state.d.next = State::Decide;
                }
            }
            State::Decide => {
                self.wrote.d.next = false;
                self.state.d.next = State::Begin;
                self.place.d.next = self.colorlight.place.val();
                match self.parcel.val().protocol {
                    Protocol::Cube => {
                        self.job.d.next = self.cube.job.val();
                        self.place.d.next.byte_index = 0.into();
                    }
                    Protocol::Colorlight => self.job.d.next = self.colorlight.job.val(),
                    Protocol::Raster => {
                        self.job.d.next = self.raster.job.val();
                        self.place.d.next = self.raster.place.val();
                    }
                    Protocol::Ddp => {
                        self.job.d.next = self.ddp.job.val();
                        self.place.d.next = self.ddp.place.val();
                    }
                }
            }
            State::Begin => {
                self.state.d.next = State::Finish;
                if self.job.q.val().bytes != 0 {
                    self.locator.start.next = true;
                    self.state.d.next = State::Locate;
                }
            }
            State::Locate => {
                if self.locator.found.val() {
                    self.state.d.next = State::Paint;
                } else if self.locator.outside.val() {
                    self.state.d.next = State::Finish;
                }
            }
            State::Paint => {
                self.wrote.d.next = true;
                if !self.canvas_busy.val() && self.painter.last.val() {
                    self.state.d.next = State::Finish;
                }
            }
            State::Finish => {
                self.finishing.next = true;
                self.state.d.next = State::Idle;
            }
            _ => {
                self.state.d.next = State::Idle;
                if self.parcel.val().present {
                    self.state.d.next = State::Header;
                }
            }
        }

        self.consuming.next =
            self.state.q.val() == State::Paint || (self.finishing.val() && self.wrote.q.val());
        self.offset.next = self.painter.offset.val();
        if self.state.q.val() == State::Header {
            self.offset.next = bit_cast::<11, 6>(self.header.offset.val());
        }
        self.fate.next = Fate::None;
        if self.finishing.val() {
            self.fate.next = self.job.q.val().fate;
        }
        self.cue.next.staged =
            self.finishing.val() && self.wrote.q.val() && !self.job.q.val().direct;
        self.cue.next.direct =
            self.finishing.val() && self.wrote.q.val() && self.job.q.val().direct;
        self.cue.next.show = (self.finishing.val() && self.job.q.val().show)
            || (self.state.q.val() == State::Idle && self.ddp.overdue.val());
        self.cue.next.protocol = self.parcel.val().protocol;
        self.rested.d.next = self.state.q.val() == State::Idle;
        self.drained.next =
            self.rested.q.val() && self.state.q.val() == State::Idle && !self.parcel.val().present;
    }
}
