//! The picture: where each pixel lies on each port, its staged and shown banks, and what is on show.
//!
//! The stages around it see only "write a pixel" and "fetch a pixel of every port".

mod bank;
mod chain;
mod director;
mod port_map;
mod port_memory;
mod source;
#[cfg(test)]
mod tests;

use glow75_protocol::Profile;
use glow75_protocol::settings::table::PORTS;
use rust_hdl::prelude::*;

use crate::decode::{Cue, Gains, Paint, Pixel};
use crate::kit::Delay;
use crate::signals::{Colour, SettingsWrite, View};
use {
    chain::ChainSize, director::Director, port_map::PortMap, port_memory::PortMemory,
    source::Source,
};

/// What the user asks of the screen, for one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Wishes {
    pub test_screen: Bit,
    pub identify: Bit,
    /// Let the picture outlast the idle time.
    pub keep: Bit,
    /// As at power-up.
    pub restart: Bit,
}

#[derive(LogicBlock, Default)]
pub struct Canvas {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub wishes: Signal<In, Wishes>,
    pub pixel: Signal<In, Pixel>,
    pub paint: Signal<In, Paint>,
    pub cue: Signal<In, Cue>,
    pub gains: Signal<In, Gains>,
    /// No frame waits that came before the wishes.
    pub drained: Signal<In, Bit>,
    /// A show is due or under way, and pixels have to wait.
    pub busy: Signal<Out, Bit>,
    pub shown: Signal<Out, Bit>,
    /// A show, or the top left pixel from a sender that has no shows.
    pub picture: Signal<Out, Bit>,
    pub pause: Signal<Out, Bit>,
    pub paused: Signal<In, Bit>,
    pub view: Signal<Out, View>,
    pub place: Signal<In, Bits<12>>,
    /// Three cycles later, each port's shown pixel at `place`.
    pub pixels: Vec<Signal<Out, Colour>>,
    maps: Vec<PortMap>,
    memories: Vec<PortMemory>,
    size: ChainSize,
    director: Director,
    source: Source,
    /// These wait for the pixels that are on their way through the maps.
    mapped_paint: Delay<Paint, 3>,
    late_cue: Delay<Cue, 5>,
    late_drained: Delay<Bit, 5>,
    merged_paint: DFF<Paint>,
    fetched_place: DFF<Bits<12>>,
    corner_written: DFF<Bit>,
    _ports: usize,
}

impl Canvas {
    pub fn new(profile: Profile) -> Self {
        let connectors = profile.connectors().iter();
        Self {
            pixels: connectors.clone().map(|_| Signal::default()).collect(),
            memories: connectors
                .clone()
                .map(|_| PortMemory::new(profile))
                .collect(),
            _ports: connectors.len(),
            maps: connectors
                .enumerate()
                .map(|(port, j)| PortMap::new(port, &PORTS[j - 1]))
                .collect(),
            ..Self::default()
        }
    }
}

impl Logic for Canvas {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            size,
            director,
            source,
            mapped_paint,
            late_cue,
            late_drained,
            merged_paint,
            fetched_place
        );
        dff_setup!(self, clock, corner_written);
        self.late_cue.d.next = self.cue.val();
        self.late_drained.d.next = self.drained.val();
        self.director.cue.next = self.late_cue.q.val();
        self.director.restart.next = self.wishes.val().restart;
        self.director.wanted_view.next = self.source.view.val();
        self.director.paused.next = self.paused.val();
        self.pause.next = self.director.pause.val();
        self.busy.next = self.director.busy.val();
        self.view.next = self.director.view.val();
        self.shown.next = self.director.shown.val();

        self.source.tick.next = self.tick.val();
        self.source.settings.next = self.settings.val();
        self.source.wishes.next = self.wishes.val();
        self.source.settled.next = self.late_drained.q.val() && !self.director.busy.val();
        self.source.cue.next = self.late_cue.q.val();
        self.source.shown.next = self.director.shown.val();
        self.source.gains.next = self.gains.val();

        self.picture.next = self.director.shown.val()
            || (self.late_cue.q.val().direct && self.corner_written.q.val());
        if self.pixel.val().valid
            && self.paint.val().direct
            && (self.pixel.val().x | self.pixel.val().y) == 0
            && (!self.pixel.val().by_panel || (self.pixel.val().ports & 1) == 1)
        {
            self.corner_written.d.next = true;
        } else if self.late_cue.q.val().direct {
            self.corner_written.d.next = false;
        }

        // A sweep is a direct write to every pixel: of black to clear, and of no colour to show.
        self.mapped_paint.d.next = self.paint.val();
        self.merged_paint.d.next = self.mapped_paint.q.val();
        if self.director.sweeping.val() {
            self.merged_paint.d.next.red = 0.into();
            self.merged_paint.d.next.green = 0.into();
            self.merged_paint.d.next.blue = 0.into();
            self.merged_paint.d.next.has_red = self.director.clearing.val();
            self.merged_paint.d.next.has_green = self.director.clearing.val();
            self.merged_paint.d.next.has_blue = self.director.clearing.val();
            self.merged_paint.d.next.direct = true;
        }
        self.size.settings.next = self.settings.val();
        self.fetched_place.d.next = self.place.val();
        for i in 0..self._ports {
            self.maps[i].clock.next = self.clock.val();
            self.maps[i].settings.next = self.settings.val();
            self.maps[i].chain.next = self.size.chain.val();
            self.maps[i].pixel.next = self.pixel.val();
            self.memories[i].clock.next = self.clock.val();
            self.memories[i].write.next = self.maps[i].covered.val();
            self.memories[i].write_place.next = self.maps[i].place.val();
            self.memories[i].sweeping.next = self.director.sweeping.val();
            self.memories[i].swept_word.next = self.director.word.val();
            self.memories[i].paint.next = self.merged_paint.q.val();
            self.memories[i].read_place.next = self.fetched_place.q.val();
            self.pixels[i].next = self.memories[i].pixel.val();
        }
    }
}
