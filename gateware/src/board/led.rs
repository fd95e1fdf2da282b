//! The board's LED: a slow blink with no link, steady with one, and a flicker with traffic.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Led {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub link_up: Signal<In, Bit>,
    /// A frame for this card has come.
    pub traffic: Signal<In, Bit>,
    pub lit: Signal<Out, Bit>,
    ms: DFF<Bits<10>>,
    /// Counts through a dark half and a lit half, so that any amount of traffic stays a flicker.
    wink_ms: DFF<Bits<7>>,
    light: DFF<Bit>,
}

impl Logic for Led {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ms, wink_ms, light);
        self.ms.d.next = self.ms.q.val() + self.tick.val();
        if self.wink_ms.q.val().any() && self.tick.val() {
            self.wink_ms.d.next = self.wink_ms.q.val() - 1;
        } else if self.wink_ms.q.val() == 0 && self.traffic.val() {
            self.wink_ms.d.next = 127.into();
        }
        self.light.d.next = self.ms.q.val().get_bit(9);
        if self.link_up.val() {
            self.light.d.next = !self.wink_ms.q.val().get_bit(6);
        }
        self.lit.next = self.light.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// The lit milliseconds among 1,024, and how often the light goes out.
    fn watch(link_up: bool, traffic: bool) -> (usize, usize) {
        let mut led = Led::default();
        (led.tick.next, led.link_up.next, led.traffic.next) = (true, link_up, traffic);
        let lit = [(); 1024].map(|()| {
            cycle!(led);
            led.lit.val()
        });
        let outs = lit.windows(2).filter(|pair| pair[0] && !pair[1]);
        (lit.iter().filter(|&&lit| lit).count(), outs.count())
    }

    #[test]
    fn no_link_a_quiet_link_and_a_flood_look_different() {
        assert_eq!(watch(false, false), (512, 0));
        assert_eq!(watch(true, false), (1024, 0));
        assert_eq!(watch(true, true), (512, 8));
    }
}
