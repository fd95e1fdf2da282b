//! The time-outs, on a clock that the test moves.

use super::*;

fn show(state: &mut State, datagram: &[u8], now_ms: u64) {
    let arrival = state.receive(datagram, HOST, now_ms).unwrap();
    state.shown(arrival, now_ms + 3);
}

fn peer() -> Peer {
    Peer {
        name: String::new(),
        address: HOST,
    }
}

#[test]
fn the_failsafe_fires_once_5_s_after_the_last_show_unless_it_holds() {
    let mut state = State::new(2, 1);
    assert!(!state.tick(9000), "nothing was shown yet");
    show(&mut state, &datagram(1, KEYFRAME, &[9; 6]), 9997);
    assert_eq!(
        [14_999, 15_000, 15_001].map(|now_ms| state.tick(now_ms)),
        [false, true, false]
    );
    for failsafe in [
        json!({"pattern": "hold"}),
        json!({"pattern": "black", "timeout_ms": 0}),
    ] {
        state.configure(serde_json::from_value(json!({"failsafe": failsafe})).unwrap());
        show(&mut state, &datagram(2, KEYFRAME, &[9; 6]), 20_000);
        assert!(!state.tick(1 << 40));
    }
}

#[test]
fn each_error_code_is_sent_at_most_once_a_second() {
    let mut state = State::new(2, 1);
    let mut unasked = state.connect(peer(), 0).unwrap();
    for (frame, flags, now_ms) in [
        (2, DELTA, 0),
        (4, DELTA, 999),
        (5, 0x04, 999),
        (7, DELTA, 1000),
    ] {
        state.receive(&datagram(frame, flags, NO_CHANGE), HOST, now_ms);
    }
    let codes = std::iter::from_fn(|| match unasked.try_recv() {
        Ok(Body::Error(report)) => Some(report.code),
        _ => None,
    });
    assert_eq!(codes.collect::<Vec<_>>(), [6, 7, 6].map(ErrorCode));
}

#[test]
fn there_is_one_connection_at_a_time_and_a_silent_one_gives_way() {
    let mut state = State::new(2, 1);
    let first = state.connect(peer(), 0).unwrap();
    show(&mut state, &datagram(1, KEYFRAME, &[9; 6]), 2000);
    assert_eq!(state.connect(peer(), 4999).unwrap_err().code, ErrorCode(1));
    let second = state.connect(peer(), 5000).unwrap();
    assert!(first.is_closed());
    drop(second);
    assert!(state.connect(peer(), 5000).is_ok());
}

#[test]
fn the_status_measures_the_latest_second_and_an_unread_outbox_stays_bounded() {
    let mut state = State::new(2, 1);
    let unasked = state.connect(peer(), 0).unwrap();
    for frame in 0..300 {
        show(
            &mut state,
            &datagram(1, KEYFRAME | WANTS_ACK, &[9; 6]),
            frame * 40,
        );
    }
    let status = state.status(12_000);
    assert_eq!(
        (
            status.uptime_seconds,
            status.fps.actual,
            status.network.latency_ms
        ),
        (Some(12), Some(25.0), Some(3.0))
    );
    assert_eq!(state.status(13_000).fps.actual, Some(0.0));
    assert_eq!(unasked.len(), 256);
}
