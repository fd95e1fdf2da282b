//! When to announce the card's address by ARP: twice, 2 s apart, as RFC 5227 asks.

use rust_hdl::prelude::*;

use super::joints::Speaker;
use super::reply::Answer;
use crate::kit::Timer;
use crate::signals::{Addresses, LinkState};

const INTERVAL_MS: u64 = 2000;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Due {
    Nothing,
    First,
    Second,
}

#[derive(LogicBlock, Default)]
pub struct Announcer {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub addresses: Signal<In, Addresses>,
    pub link: Signal<In, LinkState>,
    pub voice: Speaker,
    interval: Timer<11, INTERVAL_MS>,
    due: DFF<Due>,
}

impl Logic for Announcer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, interval);
        dff_setup!(self, clock, due);
        self.interval.tick.next = self.tick.val();
        self.interval.start.next = self.voice.taken.val();
        self.voice.jacks.next = 0b11.into();
        self.voice.message.next = Answer::Silence;
        if !self.addresses.val().provisional
            && (self.due.q.val() == Due::First
                || (self.due.q.val() == Due::Second && !self.interval.running.val()))
        {
            self.voice.message.next = Answer::Announcement;
        }
        if self.addresses.val().moved || self.link.val().came_up {
            self.due.d.next = Due::First;
        } else if self.voice.taken.val() && self.due.q.val() == Due::First {
            self.due.d.next = Due::Second;
        } else if self.voice.taken.val() {
            self.due.d.next = Due::Nothing;
        }
    }
}
