//! Hands frames from the system clock to the framer on `rx_clk`.
//!
//! `rx_clk` may stop with the link. Whatever is offered then is taken and dropped, so nobody waits for it.

use rust_hdl::prelude::*;

use super::framer::Framer;
use crate::crossing::CreditCrossing;
use crate::signals::{BeatSink, OutgoingBeat, Rgmii};

#[derive(LogicBlock, Default)]
pub(super) struct Transmitter {
    pub clock: Signal<In, Clock>,
    pub clock_runs: Signal<In, Bit>,
    pub beats: BeatSink,
    pub rx_clk: Signal<In, Clock>,
    pub gigabit: Signal<In, Bit>,
    pub tx: Signal<Out, Rgmii>,
    beat_crossing: CreditCrossing<OutgoingBeat>,
    framer: Framer,
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, beat_crossing);
        clock!(self, rx_clk, framer);
        self.beats.ready.next = self.beat_crossing.has_room.val() || !self.clock_runs.val();
        self.beat_crossing.write.next =
            self.beats.valid.val() && self.beat_crossing.has_room.val() && self.clock_runs.val();
        self.beat_crossing.write_data.next = self.beats.beat.val();

        self.beat_crossing.read_clock.next = self.rx_clk.val();
        self.beat_crossing.read.next = self.framer.read.val();
        self.framer.valid.next = self.beat_crossing.valid.val();
        self.framer.beat.next = self.beat_crossing.data.val();
        self.framer.gigabit.next = self.gigabit.val();
        self.tx.next = self.framer.tx.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::{cycle, settle};

    const PREAMBLE: &[u8] = b"\x55\x55\x55\x55\x55\x55\x55\xD5";

    fn beats(frame: &[u8], short_gap: bool) -> Vec<OutgoingBeat> {
        let (pairs, rest) = frame.as_chunks::<2>();
        let beat = |pair: [u8; 2], last: bool| OutgoingBeat {
            data: u16::from_be_bytes(pair).to_bits(),
            last,
            odd: last && !rest.is_empty(),
            short_gap,
        };
        let end = beat([rest.first().copied().unwrap_or(0), 0], true);
        let words = pairs.iter().map(|&pair| beat(pair, false));
        words.chain([end]).collect()
    }

    /// The runs of the pins with and without a frame, when `rx_clk` has so many cycles in 500 of ours.
    fn send(beats: Vec<OutgoingBeat>, gigabit: bool, rate: usize) -> Vec<Vec<Rgmii>> {
        let (mut transmitter, mut pins) = (Transmitter::default(), Vec::new());
        (transmitter.gigabit.next, transmitter.clock_runs.next) = (gigabit, true);
        let mut beats = beats.into_iter().peekable();
        for turn in 0..2000 {
            transmitter.beats.valid.next = beats.peek().is_some();
            transmitter.beats.beat.next = beats.peek().copied().unwrap_or_default();
            settle(&mut transmitter);
            beats.next_if(|_| transmitter.beats.ready.val());
            cycle!(transmitter);
            for _ in turn * rate / 500..(turn + 1) * rate / 500 {
                cycle!(transmitter, rx_clk);
                pins.push(transmitter.tx.val());
            }
        }
        let runs = pins.chunk_by(|a, b| a.valid == b.valid);
        runs.skip(1).map(Vec::from).collect()
    }

    #[test]
    fn at_gigabit_the_longest_frames_leave_whole_with_the_gap_that_they_ask_for() {
        let frame: Vec<u8> = (0..1522_u32).map(|index| (index * 7) as u8).collect();
        // The PHY's clock is 1,000 ppm off, five times what it may be.
        for (bytes, short_gap, rate, gap) in [
            (1522, false, 1001, 12),
            (1522, true, 999, 11),
            (1521, false, 999, 12),
            (1521, true, 1001, 11),
        ] {
            let runs = send(beats(&frame[..bytes], short_gap).repeat(2), true, rate);
            let byte = |pins: &Rgmii| pins.fall.to_u8() << 4 | pins.rise.to_u8();
            let wire = Vec::from_iter(runs[0].iter().map(byte));
            assert_eq!(wire, [PREAMBLE, &frame[..bytes]].concat());
            assert_eq!((runs[1].len(), &runs[2], runs.len()), (gap, &runs[0], 4));
        }
    }

    #[test]
    fn on_a_slower_link_a_nibble_goes_out_on_both_edges() {
        let frame = b"a frame of more beats than the crossing holds";
        let runs = send(beats(frame, false).repeat(2), false, 200);
        assert!(runs[0].iter().all(|pins| pins.rise == pins.fall));
        let byte = |pair: &[Rgmii]| pair[1].rise.to_u8() << 4 | pair[0].rise.to_u8();
        let wire = Vec::from_iter(runs[0].chunks(2).map(byte));
        assert_eq!(wire, [PREAMBLE, frame].concat());
        assert_eq!((runs[1].len(), &runs[2], runs.len()), (24, &runs[0], 4));
    }

    #[test]
    fn without_its_clock_it_takes_everything_and_sends_none_of_it_later() {
        let mut transmitter = Transmitter::default();
        transmitter.beats.valid.next = true;
        for _ in 0..40 {
            cycle!(transmitter);
            assert!(transmitter.beats.ready.val());
        }
        for _ in 0..40 {
            cycle!(transmitter, rx_clk);
            assert!(!transmitter.tx.val().valid);
        }
    }
}
