//! The two jacks' links, as one for those who do not care which.

use glow75_protocol::control::{Link, status_field::ASKED_BY_BIT};
use rust_hdl::prelude::*;

use crate::kit::constant;
use crate::signals::{JACKS, LinkState};

#[derive(LogicBlock, Default)]
pub struct Links {
    pub jacks: [Signal<In, LinkState>; JACKS],
    /// The jack that the present request came in by.
    pub asked_by: Signal<In, Bits<1>>,
    /// It is up if either is, and has that jack's speed.
    pub either: Signal<Out, LinkState>,
    /// Neither is up, and neither clock has the rate of 100 or 1000 Mbit/s.
    pub unplugged: Signal<Out, Bit>,
    /// The status's two bytes.
    pub report: Signal<Out, Bits<16>>,
    asked_by_bit: constant!(16, ASKED_BY_BIT),
    mbit_100: constant!(2, Link::Mbit100),
    bytes: Signal<Local, Bits<16>>,
    link: Signal<Local, LinkState>,
    up: Signal<Local, Bit>,
}

impl Logic for Links {
    #[hdl_gen]
    fn update(&mut self) {
        self.up.next = self.jacks[0].val().up || self.jacks[1].val().up;
        self.unplugged.next = !self.up.val()
            && self.jacks[0].val().speed < self.mbit_100.val()
            && self.jacks[1].val().speed < self.mbit_100.val();
        self.either.next.up = self.up.val();
        self.either.next.came_up = self.jacks[0].val().came_up || self.jacks[1].val().came_up;
        self.either.next.new_speed = self.jacks[0].val().new_speed || self.jacks[1].val().new_speed;
        self.either.next.lost =
            !self.up.val() && (self.jacks[0].val().lost || self.jacks[1].val().lost);
        self.either.next.speed = self.jacks[0].val().speed;
        if self.asked_by.val() == 1 {
            self.either.next.speed = self.jacks[1].val().speed;
        }

        self.bytes.next = 0.into();
        for i in 0..JACKS {
            self.bytes.next = self.bytes.val() << 8;
            self.link.next = self.jacks[i].val();
            if self.link.val().up {
                self.bytes.next = self.bytes.val() | bit_cast::<16, 2>(self.link.val().speed);
            }
            if self.asked_by.val().index() == i {
                self.bytes.next = self.bytes.val() | self.asked_by_bit.val();
            }
        }
        self.report.next = self.bytes.val();
    }
}
