//! Reads in a card's counters whether it takes the pictures that go to it.

use glow75_protocol::control::{Counter, CounterGroup, Screen, Status};

/// Other hosts' traffic raises these on any network, so they matter only while no picture arrives.
const BYSTANDERS: [Counter; 7] = [
    Counter::OtherMac,
    Counter::OtherProtocol,
    Counter::OtherIp,
    Counter::OtherPort,
    Counter::OtherUniverse,
    Counter::NoLevels,
    Counter::StraySync,
];
/// These rise in good order where the panels cover only a part of the picture.
const BESIDE_THE_PANELS: [Counter; 2] = [Counter::OutsideCanvas, Counter::NoPanel];
/// A request can overtake the pixels before it, so one look that misses them proves nothing.
const LOOKS_TO_BE_SURE: u32 = 2;

/// How many pictures had left when a status was asked for, and when it came.
#[derive(Clone, Copy)]
pub(super) struct Sent {
    /// Unknown for a late reply.
    pub at_request: Option<u64>,
    pub at_reply: u64,
}

pub(super) struct Losses {
    /// The counter that our packets raise.
    used: Counter,
    /// The status in which that counter last rose, and the pictures that it may count.
    since: Option<(Status, u64)>,
    /// The looks since then that have missed a picture, and the likeliest cause.
    misses: (u32, Option<Counter>),
    told: Vec<Counter>,
}

impl Losses {
    pub fn new(used: Counter) -> Self {
        Self {
            used,
            since: None,
            misses: (0, None),
            told: Vec::new(),
        }
    }

    /// Takes a status. Returns each cause of drops, with its rise, the first time that it rises.
    pub fn look(&mut self, status: &Status, sent: Sent) -> Vec<(Counter, u32)> {
        // One more picture may be on its way.
        let now = (status.clone(), sent.at_reply + u64::from(sent.at_reply > 0));
        let comparable = self.since.take().filter(|(before, _)| {
            let was_cleared = |&counter| rise(before, status, counter) > u32::MAX / 2;
            sent.at_reply > 0 && !Counter::ALL.iter().any(was_cleared)
        });
        let Some((before, counted)) = comparable else {
            (self.since, self.misses) = (Some(now), (0, None));
            return Vec::new();
        };

        let mut drops: Vec<_> = Counter::ALL
            .iter()
            .filter(|&&counter| is_loss(counter))
            // Only sACN has priorities, so in another protocol the quarrel is between other senders.
            .filter(|&&counter| counter != Counter::Outranked || self.used == Counter::Sacn)
            .map(|&counter| (counter, rise(&before, status, counter)))
            .filter(|&(_, frames)| frames > 0)
            .collect();
        if rise(&before, status, self.used) > 0 {
            (self.since, self.misses) = (Some(now), (0, None));
        } else {
            // Our request is among the received, unless the card counts nothing.
            let is_missing =
                sent.at_request > Some(counted) && rise(&before, status, Counter::Received) > 0;
            // The virtual card holds pixels back for as long as it is busy with a picture.
            let may_be_ours =
                |counter| counter == Counter::OtherPort || !BYSTANDERS.contains(&counter);
            let may_come_yet = status.screen == Screen::Picture
                && !drops.iter().any(|&(counter, _)| may_be_ours(counter));
            if is_missing && !may_come_yet {
                let likeliest = drops
                    .iter()
                    .max_by_key(|(counter, frames)| (!BYSTANDERS.contains(counter), *frames));
                self.misses = (
                    self.misses.0.saturating_add(1),
                    likeliest.map(|&(counter, _)| counter),
                );
            }
            self.since = Some((before, counted));
        }
        drops.retain(|&(counter, _)| {
            !is_harmless_beside_pictures(counter) && !self.told.contains(&counter)
        });
        self.told.extend(drops.iter().map(|&(counter, _)| counter));
        drops
    }

    /// Pictures are missing, and another look would tell whether they are lost.
    pub fn is_in_doubt(&self) -> bool {
        (1..LOOKS_TO_BE_SURE).contains(&self.misses.0)
    }

    /// What to say of the card, if nothing that is sent gets into its canvas.
    pub fn total_loss(&self) -> Option<String> {
        (self.misses.0 >= LOOKS_TO_BE_SURE).then(|| match self.misses.1 {
            Some(cause) if !BYSTANDERS.contains(&cause) => format!(
                "takes none of the pictures, and drops frames as `{}`\n{}",
                cause.name(),
                explain(cause)
            ),
            _ => "answers, but takes none of the pictures\n\
                  Check the port and any firewall on the way. `glow75 status` shows what it drops."
                .into(),
        })
    }
}

/// What a cause of drops means to a sender.
pub(super) fn explain(counter: Counter) -> &'static str {
    match counter {
        // The counters do not tell whose packets lose.
        Counter::Outranked => {
            "Another sACN sender has another priority. If its pictures show, stop it or raise --priority."
        }
        _ => counter.help(),
    }
}

/// `Abandoned` counts whole datagrams and not frames, and so is none of the dropped.
fn is_loss(counter: Counter) -> bool {
    counter.group() == CounterGroup::Dropped || counter == Counter::Abandoned
}

fn is_harmless_beside_pictures(counter: Counter) -> bool {
    BYSTANDERS.contains(&counter) || BESIDE_THE_PANELS.contains(&counter)
}

fn rise(before: &Status, after: &Status, counter: Counter) -> u32 {
    after.count(counter).wrapping_sub(before.count(counter))
}

#[cfg(test)]
mod tests {
    use super::*;
    use Counter::*;

    struct Card(Status, Losses);

    impl Card {
        /// After a first look, with every counter at `count`.
        fn new(count: u32) -> Self {
            let mut card = Self(Status::default(), Losses::new(Ddp));
            card.0.counters.fill(count);
            assert_eq!(card.look(0, &[]), []);
            card
        }

        fn look(&mut self, pictures: u64, rises: &[(Counter, u32)]) -> Vec<(Counter, u32)> {
            for &(counter, rise) in rises.iter().chain(&[(Received, 1)]) {
                let count = &mut self.0.counters[counter as usize];
                *count = count.wrapping_add(rise);
            }
            let (at_request, at_reply) = (Some(pictures), pictures);
            let sent = Sent {
                at_request,
                at_reply,
            };
            self.1.look(&self.0, sent)
        }
    }

    #[test]
    fn a_cause_of_drops_is_told_once_and_other_hosts_traffic_never() {
        let mut card = Card::new(u32::MAX - 1);
        let rises = [(Ddp, 50), (BadFcs, 3), (OtherMac, 90), (OtherPort, 4)];
        assert_eq!(card.look(9, &rises), [(BadFcs, 3)]);
        assert_eq!(card.look(18, &rises), []);
        assert_eq!(card.look(27, &[(Ddp, 1), (Fragment, 2)]), [(Fragment, 2)]);
        assert_eq!(card.1.total_loss(), None);
    }

    #[test]
    fn while_pictures_arrive_only_these_counters_rise_untold() {
        let untold = "received shows merged other_mac other_protocol other_ip other_port outside_canvas no_panel \
                      other_universe no_levels stray_sync outranked forwarded not_forwarded looped";
        for &counter in Counter::ALL {
            let is_told = counter.group() != CounterGroup::Used
                && !untold.split(' ').any(|name| name == counter.name());
            let told = Card::new(0).look(9, &[(Ddp, 1), (counter, 2)]);
            assert_eq!(told == [(counter, 2)], is_told, "{counter:?}");
        }
    }

    #[test]
    fn a_sender_of_sacn_hears_of_priorities_and_not_of_other_peoples_multicast() {
        let mut card = Card(Status::default(), Losses::new(Sacn));
        card.look(0, &[]);
        let rises = [(Sacn, 9), (OtherUniverse, 9), (NoLevels, 9), (StraySync, 9)];
        assert_eq!(card.look(9, &rises), []);
        assert_eq!(
            card.look(18, &[(Outranked, 2), (StraySync, 9)]),
            [(Outranked, 2)]
        );
        card.look(27, &[]);
        assert!(card.1.total_loss().unwrap().contains("raise --priority"));
    }

    #[test]
    fn clearing_the_counters_is_no_rise() {
        let mut card = Card::new(7);
        card.0.counters.fill(0);
        assert_eq!(card.look(9, &[]), []);
        assert!(!card.1.is_in_doubt());
    }

    #[test]
    fn pictures_that_two_looks_miss_are_lost_until_one_arrives() {
        let mut card = Card::new(0);
        card.look(1, &[(Forbidden, 2), (OtherIp, 9)]);
        assert!(card.1.is_in_doubt() && card.1.total_loss().is_none());
        card.look(1, &[]);
        assert!(card.1.total_loss().unwrap().contains("`forbidden`"));
        card.look(2, &[(Ddp, 2)]);
        assert_eq!(card.1.total_loss(), None);
    }

    #[test]
    fn pictures_that_leave_no_trace_are_lost_unless_the_card_is_busy_with_an_earlier_one() {
        for (screen, is_lost) in [(Screen::TestScreen, true), (Screen::Picture, false)] {
            let mut card = Card::new(0);
            card.0.screen = screen;
            card.look(1, &[(OtherMac, 1)]);
            card.look(2, &[]);
            assert_eq!(card.1.total_loss().is_some(), is_lost);
        }
    }

    #[test]
    fn a_pause_in_the_pictures_is_no_loss() {
        let mut card = Card::new(0);
        card.look(1, &[(Ddp, 2)]);
        for _ in 0..3 {
            card.look(1, &[]);
        }
        assert!(!card.1.is_in_doubt() && card.1.total_loss().is_none());
    }
}
