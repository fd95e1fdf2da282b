//! The key, the allowlist and the rate limits.

use super::*;

#[test]
fn a_key_guards_both_channels() {
    let rig = rig(Access {
        key: Secret::new("sesame").ok(),
        allowed: Vec::new(),
    });
    for handshake in ["", r#"{"psk":"sesam"}"#] {
        let mut client = rig.connect();
        client.send(1, 1, handshake);
        assert_refused(client, "key is wrong or missing");
    }
    let mut client = rig.connect();
    let (message_type, answer) = client.ask(1, r#"{"psk":"sesame"}"#);
    assert_eq!((message_type, answer.get("psk")), (1, None));
    send_from("127.0.0.2", &rig, 1, KEYFRAME | WANTS_ACK, &[1; 6]);
    send(&rig, 2, KEYFRAME | WANTS_ACK, &[2; 6]);
    assert_eq!(client.read(), (6, 0, json!({"frame": 2})));
}

#[test]
fn the_allowlist_guards_both_channels() {
    let rig = rig(Access {
        key: None,
        allowed: vec!["127.0.0.2/32".parse().unwrap()],
    });
    assert_refused(rig.connect(), "allowlist");
    send(&rig, 1, KEYFRAME, &[1; 6]);
    send_from("127.0.0.2", &rig, 2, KEYFRAME, &[2; 3]);
    rig.wait_for(&[2, 2, 2, 0, 0, 0]);
}

#[test]
fn silent_and_slow_clients_hold_up_nobody_and_the_eleventh_attempt_is_refused() {
    let rig = rig(Access::default());
    let mut idlers: Vec<Client> = (0..9).map(|_| rig.connect()).collect();
    idlers[0].0.write_all(&[0x50, 0x50, 0, 9, 8, 0]).unwrap();
    let mut client = rig.connect().greeted();
    assert_refused(rig.connect(), "too many connections");
    assert_eq!(client.ask(8, "").0, 8);
    assert!(
        idlers.iter_mut().all(Client::is_closed),
        "they are dropped once their time is up"
    );
}

#[test]
fn messages_past_50_a_second_wait_and_none_is_lost() {
    let rig = rig(Access::default());
    let mut client = rig.connect().greeted();
    (1..=60).for_each(|sequence| client.send(2, sequence, ""));
    let answers: Vec<_> = (1..=60).map(|_| client.read()).collect();
    assert!(answers.iter().map(|answer| answer.1).eq(1..=60));
    assert!(answers[49].2["uptime_seconds"].as_u64() >= Some(1));
}
