//! The MAC's limits. The receiver's tests send it damaged frames, at either speed.

use super::*;
use crate::kit::bench::cycle;
use crate::signals::{Fate, Rgmii};

/// What the MAC makes of so many zeros before an FCS of zeros, which is never right.
fn receive(mac: &mut Mac, frame_bytes: usize) -> Received {
    let bytes = [&[0xD5][..], &vec![0; frame_bytes + 4]].concat();
    let symbol = |byte: &u8| Rgmii {
        rise: (byte & 15).to_bits(),
        fall: (byte >> 4).to_bits(),
        valid: true,
    };
    let mut wire = bytes.iter().map(symbol);
    for _ in 0..frame_bytes {
        for _ in 0..2 {
            mac.rgmii.rx.next = wire.next().unwrap_or_default();
            cycle!(*mac, rx_clk);
        }
        cycle!(*mac);
        if mac.received.val().ended {
            return mac.received.val();
        }
    }
    panic!("the frame does not end");
}

fn listening() -> Mac {
    let mut mac = Mac::new(Board::V8);
    // The meter takes two windows.
    for _ in 0..2100 {
        cycle!(mac, rx_clk);
        cycle!(mac, rx_clk);
        cycle!(mac);
    }
    mac.listen.next = true;
    mac
}

#[test]
fn a_frame_that_is_too_long_stays_so_when_the_count_of_words_stops() {
    let mut mac = listening();
    for (bytes, fault) in [
        (1514, Fate::BadFcs),
        (1515, Fate::BadSize),
        (2048 + 100, Fate::BadSize),
    ] {
        let received = receive(&mut mac, bytes);
        assert_eq!((received.fault, received.forwardable), (fault, false));
    }
}

#[test]
fn a_frame_in_which_the_clock_stops_ends_once_and_does_not_wait_for_the_clock() {
    let (mut mac, mut faults) = (listening(), Vec::new());
    for (cycles, clock_runs, valid) in [(50, true, true), (3200, false, true), (50, true, false)] {
        mac.rgmii.rx.next = Rgmii {
            rise: 5.into(),
            fall: 0xD.into(),
            valid,
        };
        for _ in 0..cycles {
            (0..2 * u8::from(clock_runs)).for_each(|_| cycle!(mac, rx_clk));
            cycle!(mac);
            let received = mac.received.val();
            faults.extend(received.ended.then_some((received.fault, clock_runs)));
        }
    }
    assert_eq!(faults, [(Fate::PhyError, false)]);
}
