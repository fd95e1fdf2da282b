//! Chooses between the picture, the test screen and black, and how the picture is lit.

use glow75_protocol::settings::table::{
    COLORLIGHT_GAMMA, CUBE_GAMMA, DDP_GAMMA, IDLE, RASTER_GAMMA,
};
use glow75_protocol::{IDLE_AFTER_MS, control::IDENTIFY_MS};
use rust_hdl::prelude::*;

use super::Wishes;
use crate::decode::{Cue, Gains};
use crate::kit::{Timer, setting};
use crate::signals::{Protocol, Screen, SettingsWrite, View};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Picture {
    /// No pixel has been visible yet.
    Missing,
    Fresh,
    Stale,
    /// It stays until the next.
    Standing,
}

#[derive(LogicBlock, Default)]
pub(super) struct Source {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWrite>,
    pub wishes: Signal<In, Wishes>,
    /// Every frame that has come has had its effect. Control can overtake them in its own queue.
    pub settled: Signal<In, Bit>,
    pub cue: Signal<In, Cue>,
    pub shown: Signal<In, Bit>,
    pub gains: Signal<In, Gains>,
    pub view: Signal<Out, View>,
    idle: setting!(IDLE),
    cube_gamma: setting!(CUBE_GAMMA),
    colorlight_gamma: setting!(COLORLIGHT_GAMMA),
    raster_gamma: setting!(RASTER_GAMMA),
    ddp_gamma: setting!(DDP_GAMMA),
    picture: DFF<Picture>,
    keep_due: DFF<Bit>,
    staged_by: DFF<Protocol>,
    visible_by: DFF<Protocol>,
    recent_pixels: Timer<13, { IDLE_AFTER_MS as u64 }>,
    testing: Timer<13, { IDENTIFY_MS as u64 }>,
    flashing: DFF<Bit>,
    flash_phase: DFF<Bits<9>>,
    chosen: DFF<View>,
    screen: Signal<Local, Screen>,
}

impl Logic for Source {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            idle,
            cube_gamma,
            colorlight_gamma,
            raster_gamma,
            ddp_gamma
        );
        clock!(self, clock, recent_pixels, testing, chosen);
        dff_setup!(
            self,
            clock,
            picture,
            keep_due,
            staged_by,
            visible_by,
            flashing,
            flash_phase
        );
        self.idle.bus.next = self.settings.val();
        self.cube_gamma.bus.next = self.settings.val();
        self.colorlight_gamma.bus.next = self.settings.val();
        self.raster_gamma.bus.next = self.settings.val();
        self.ddp_gamma.bus.next = self.settings.val();

        self.recent_pixels.tick.next = self.tick.val();
        self.recent_pixels.start.next =
            self.cue.val().staged || self.cue.val().direct || self.shown.val();
        if self.cue.val().staged {
            self.staged_by.d.next = self.cue.val().protocol;
        }
        if self.wishes.val().restart {
            self.picture.d.next = Picture::Missing;
        } else if self.cue.val().direct {
            self.picture.d.next = Picture::Fresh;
            self.visible_by.d.next = self.cue.val().protocol;
        } else if self.shown.val() {
            self.picture.d.next = Picture::Fresh;
            self.visible_by.d.next = self.staged_by.q.val();
            if self.staged_by.q.val() == Protocol::Colorlight {
                self.picture.d.next = Picture::Standing;
            }
        } else if self.keep_due.q.val() && self.settled.val() {
            self.keep_due.d.next = false;
            if self.picture.q.val() != Picture::Missing {
                self.picture.d.next = Picture::Standing;
            }
        } else if self.picture.q.val() == Picture::Fresh && !self.recent_pixels.running.val() {
            self.picture.d.next = Picture::Stale;
        }
        if self.wishes.val().keep {
            self.keep_due.d.next = true;
        }

        self.testing.tick.next = self.tick.val();
        self.testing.start.next = self.wishes.val().identify || self.wishes.val().test_screen;
        self.flash_phase.d.next = self.flash_phase.q.val() + self.tick.val();
        if self.wishes.val().identify || self.wishes.val().test_screen {
            self.flashing.d.next = self.wishes.val().identify;
            self.flash_phase.d.next = 0.into();
        }

        self.screen.next = Screen::Picture;
        if self.testing.running.val()
            && self.flashing.q.val()
            && self.flash_phase.q.val().get_bit(8)
        {
            self.screen.next = Screen::Black;
        } else if self.testing.running.val() || self.picture.q.val() == Picture::Missing {
            self.screen.next = Screen::TestScreen;
        } else if self.picture.q.val() == Picture::Stale {
            // The choices of the idle setting are in the order of the screens.
            match self.idle.value.val().index() {
                0 => self.screen.next = Screen::TestScreen,
                1 => self.screen.next = Screen::Picture,
                _ => self.screen.next = Screen::Black,
            }
        }

        self.chosen.d.next.screen = self.screen.val();
        self.chosen.d.next.gamma = true;
        self.chosen.d.next.red = 4095.into();
        self.chosen.d.next.green = 4095.into();
        self.chosen.d.next.blue = 4095.into();
        if self.screen.val() == Screen::Picture {
            match self.visible_by.q.val() {
                Protocol::Cube => self.chosen.d.next.gamma = self.cube_gamma.on.val(),
                Protocol::Raster => self.chosen.d.next.gamma = self.raster_gamma.on.val(),
                Protocol::Ddp => self.chosen.d.next.gamma = self.ddp_gamma.on.val(),
                Protocol::Colorlight => {
                    self.chosen.d.next.gamma = self.colorlight_gamma.on.val();
                    self.chosen.d.next.red = self.gains.val().red;
                    self.chosen.d.next.green = self.gains.val().green;
                    self.chosen.d.next.blue = self.gains.val().blue;
                }
            }
        }
        self.view.next = self.chosen.q.val();
    }
}
