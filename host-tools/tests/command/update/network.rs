//! Updates through a relay that loses, repeats and delays packets.

use std::{
    fmt,
    hash::{DefaultHasher, Hash, Hasher},
    net::{Ipv4Addr, UdpSocket},
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use anyhow::Result;
use glow75::{
    Mac, control,
    protocol::{
        bitstream::Bitstream,
        control::{Action, PORT, Reply},
    },
    update::{Connection, Progress, Step, Update},
};

use super::{GOLDEN, card, card_without_golden, new_image};
use crate::rig::own_address;

/// Of each sixteen packets either way, loses one, repeats two, and repeats two much later.
fn relay(socket: &UdpSocket, card: Ipv4Addr, seed: u32, is_over: &AtomicBool) {
    let (mut packet, mut host, mut late) = ([0; 1500], None, Vec::new());
    socket
        .set_read_timeout(Some(Duration::from_millis(20)))
        .unwrap();
    for number in (0..100_000u32).take_while(|_| !is_over.load(Ordering::Relaxed)) {
        let Ok((length, from)) = socket.recv_from(&mut packet) else {
            continue;
        };
        let to = match from.ip() == card {
            true => host.unwrap(),
            false => {
                host = Some(from);
                (card, PORT).into()
            }
        };
        let mut dice = DefaultHasher::new();
        (seed, number).hash(&mut dice);
        let mut copies = vec![(packet[..length].to_vec(), to)];
        match dice.finish() % 16 {
            0 => copies.clear(),
            1 | 2 => copies.push(copies[0].clone()),
            3 | 4 => late.push(copies[0].clone()),
            5 => copies.splice(..0, late.drain(..)).for_each(drop),
            _ => {}
        }
        for (bytes, to) in copies {
            socket.send_to(&bytes, to).unwrap();
        }
    }
}

#[test]
fn each_write_is_made_once_though_packets_are_lost_late_and_repeated() {
    let image = Bitstream::parse(&new_image()).unwrap();
    let through_relay = |seed| {
        let (card, address, is_over) =
            (card_without_golden(), own_address(), AtomicBool::new(false));
        let socket = UdpSocket::bind((address, PORT)).unwrap();
        let host = control::Card::at(address)
            .unwrap()
            .timeout(Duration::from_secs(1));
        let outcome = thread::scope(|scope| {
            scope.spawn(|| relay(&socket, card.ip, seed, &is_over));
            let outcome = Update::to(&image).run(&host, |_| {});
            is_over.store(true, Ordering::Relaxed);
            outcome
        });
        outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let chip = &mut card.state().chip;
        assert_eq!(chip.writes.len(), 14, "seed {seed}: {:?}", chip.writes);
        assert!(chip.holds(0, image.bytes()) && chip.holds(GOLDEN, image.bytes()));
    };
    thread::scope(|scope| {
        for seed in 0..4 {
            scope.spawn(move || through_relay(seed));
        }
    });
}

/// Sends each request twice and hears only the second reply, and lets no time pass.
struct Stammering(control::Card);

impl Connection for Stammering {
    fn ask(&mut self, mac: Option<Mac>, action: Action) -> Result<Reply> {
        (&self.0).ask(mac, action.clone())?;
        (&self.0).ask(mac, action)
    }

    fn wait(&mut self, _: Duration) {}
}

impl fmt::Display for Stammering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[test]
fn the_conflict_after_a_lost_reply_means_done_and_the_progress_only_rises() {
    let (card, image) = (card(), Bitstream::parse(&new_image()).unwrap());
    let host = Stammering(control::Card::at(card.ip).unwrap());
    let mut told = Vec::<Progress>::new();
    Update::to(&image).run(host, |now| told.push(now)).unwrap();
    assert_eq!(card.state().chip.writes.len(), 7);
    assert!(told.is_sorted_by_key(|progress| progress.percent));
    assert_eq!(told.last().unwrap().percent, 100);
    let mut steps: Vec<_> = told.iter().map(|progress| progress.step).collect();
    steps.dedup();
    use Step::*;
    assert_eq!(
        steps,
        [CheckingGolden, Comparing, Erasing, Writing, Verifying]
    );
}

#[test]
fn a_flash_that_stays_busy_ends_it() {
    let (card, image) = (card(), Bitstream::parse(&new_image()).unwrap());
    card.state().chip.busy_for = usize::MAX;
    let host = Stammering(control::Card::at(card.ip).unwrap());
    let error = Update::to(&image).run(host, |_| {}).unwrap_err();
    assert!(
        error.to_string().contains("has been busy for 5s"),
        "{error}"
    );
}
