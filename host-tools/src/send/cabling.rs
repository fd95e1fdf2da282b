//! Reads in the statuses of one stream's cards how they are cabled, and what goes wrong at their jacks.

use std::{
    collections::{BTreeMap, BTreeSet},
    net::Ipv4Addr,
};

use glow75_protocol::{
    Profile,
    control::{Body, Reply, Status},
    settings::table,
};

use super::stream::Place;
use crate::control::jacks::{self, Trouble};

/// A card that has missed this many polls has left the chain.
const MOST_MISSES: u32 = 3;
/// A bound on what replies can make us keep.
const MOST_CARDS: usize = 1000;

/// A stream's cards, as far as they have told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cabling {
    /// The link that pictures come in by. Of several cards, the slowest.
    pub link_mbit: Option<u32>,
    /// The link that the card passes frames on to.
    pub onward_mbit: Option<u32>,
    /// Its gateware, its profile or its setting keeps it from passing anything on.
    pub is_dead_end: bool,
    /// One of the cards on an interface passes the stream on to a slower link.
    pub has_fall: bool,
}

struct Member {
    profile: Profile,
    status: Status,
    is_forwarding_on: bool,
    takes_colorlight: bool,
    misses: u32,
}

impl Member {
    fn forwards(&self) -> bool {
        self.status.jacks.is_some() && self.profile.forwards() && self.is_forwarding_on
    }

    fn link_mbit(&self) -> Option<u32> {
        Some(self.status.link.mbit()).filter(|&mbit| mbit > 0)
    }

    fn onward_mbit(&self) -> Option<u32> {
        jacks::other_mbit(&self.status).filter(|_| self.forwards())
    }
}

/// The cards that answer for one stream, by their MAC addresses.
#[derive(Default)]
pub(super) struct Survey {
    members: BTreeMap<[u8; 6], Member>,
    /// Each kind that has been seen, with the address of the first card that had it.
    pub troubles: BTreeMap<Trouble, Ipv4Addr>,
}

impl Survey {
    pub fn begin_poll(&mut self) {
        self.members.retain(|_, member| {
            member.misses += 1;
            member.misses <= MOST_MISSES
        });
    }

    pub fn hear(&mut self, reply: &Reply) {
        let has_room = self.members.len() < MOST_CARDS;
        match (&reply.body, self.members.get_mut(&reply.mac)) {
            (Body::Settings(settings), Some(member)) => {
                member.is_forwarding_on = settings.number(&table::FORWARD) != 0;
                member.takes_colorlight = settings.number(&table::COLORLIGHT_ENABLED) != 0;
            }
            (Body::Status(status), member) => {
                let before = member.as_ref().map_or(&**status, |member| &member.status);
                // What was dropped before a cable was plugged in is no trouble.
                let is_cabled_alike = before.jacks == status.jacks;
                let has_risen =
                    |counter| is_cabled_alike && status.count(counter) > before.count(counter);
                for trouble in Trouble::find(reply.profile, status, has_risen) {
                    self.troubles.entry(trouble).or_insert(status.ip);
                }
                let (profile, status) = (reply.profile, (**status).clone());
                if let Some(member) = member {
                    (member.profile, member.status, member.misses) = (profile, status, 0);
                } else if has_room {
                    let member = Member {
                        profile,
                        status,
                        is_forwarding_on: true,
                        takes_colorlight: true,
                        misses: 0,
                    };
                    self.members.insert(reply.mac, member);
                }
            }
            _ => {}
        }
    }

    /// `None` while no card answers.
    pub fn cabling(&self, place: &Place) -> Option<Cabling> {
        if let Place::Address(_) = place {
            let card = self.members.values().min_by_key(|member| member.misses)?;
            return Some(Cabling {
                link_mbit: card.link_mbit(),
                onward_mbit: card.onward_mbit(),
                is_dead_end: !card.forwards(),
                has_fall: false,
            });
        }
        let carriers = (self.members.values())
            .filter(|member| member.takes_colorlight || member.onward_mbit().is_some());
        let slowest = carriers.clone().filter_map(Member::link_mbit).min()?;
        let falls = |member: &Member| {
            member.onward_mbit() == Some(slowest) && member.link_mbit() > Some(slowest)
        };
        Some(Cabling {
            link_mbit: Some(slowest),
            has_fall: carriers.into_iter().any(falls),
            ..Cabling::default()
        })
    }
}

/// Warns once of each kind of trouble, since a loop is one for all cards in it.
pub(super) fn tell<'a>(surveys: impl Iterator<Item = &'a Survey>, told: &mut BTreeSet<Trouble>) {
    for (&trouble, ip) in surveys.flat_map(|survey| &survey.troubles) {
        if told.insert(trouble) {
            log::warn!("{}", trouble.message(&format!("the card at {ip}")));
        }
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::{
        Board,
        control::{Counter, Jack, Link},
        settings::Settings,
    };

    use super::*;
    use Link::*;

    const ADDRESS: Place = Place::Address(Ipv4Addr::LOCALHOST);

    fn reply(card: u8, body: Body) -> Reply {
        Reply {
            id: 0,
            mac: [card; 6],
            board: Board::V8,
            profile: Profile::Wall,
            result: Ok(()),
            body,
        }
    }

    /// The host is on the first of `links`.
    fn status(card: u8, links: [Link; 2], counts: &[(Counter, u32)]) -> Reply {
        let (mut status, mut jacks) = (Status::default(), [Jack::default(); 2]);
        (jacks[0].link, jacks[0].asked_by, jacks[1].link) = (links[0], true, links[1]);
        (status.link, status.jacks) = (links[0], Some(jacks));
        for &(counter, count) in counts {
            status.counters[counter as usize] = count;
        }
        reply(card, Body::Status(Box::new(status)))
    }

    #[test]
    fn a_card_has_something_behind_it_only_while_it_forwards() {
        let mut survey = Survey::default();
        survey.hear(&status(1, [Mbit1000, Mbit100], &[]));
        assert_eq!(survey.cabling(&ADDRESS).unwrap().onward_mbit, Some(100));
        let mut settings = Settings::defaults(Profile::Wall);
        settings.set(&table::FORWARD, "off").unwrap();
        survey.hear(&reply(1, Body::Settings(settings)));
        let cabling = survey.cabling(&ADDRESS).unwrap();
        assert_eq!((cabling.onward_mbit, cabling.is_dead_end), (None, true));
    }

    #[test]
    fn a_colorlight_stream_goes_at_its_slowest_cards_speed_until_that_card_leaves() {
        let (mut survey, place) = (Survey::default(), Place::Interface("eth0".into()));
        survey.hear(&status(2, [Mbit100, Mbit10], &[]));
        let found = [(); 4].map(|()| {
            survey.begin_poll();
            survey.hear(&status(1, [Mbit1000, Mbit100], &[]));
            let cabling = survey.cabling(&place).unwrap();
            (cabling.link_mbit.unwrap(), cabling.has_fall)
        });
        assert_eq!(found[2..], [(100, true), (1000, false)]);
    }

    #[test]
    fn only_a_rise_is_trouble_and_not_one_towards_an_empty_jack() {
        use Counter::{Looped, NotForwarded};
        for (others, counter, counts, expected) in [
            ([Mbit100; 2], NotForwarded, [5, 6], Some(Trouble::Overflow)),
            ([Down; 2], NotForwarded, [5, 6], None),
            ([Down, Mbit100], NotForwarded, [5, 6], None),
            ([Mbit100; 2], Looped, [5, 6], Some(Trouble::Loop)),
            ([Mbit100; 2], Looped, [5, 5], None),
            ([Mbit100; 2], Looped, [5, 0], None),
        ] {
            let mut survey = Survey::default();
            for (other, count) in others.into_iter().zip(counts) {
                survey.hear(&status(1, [Mbit1000, other], &[(counter, count)]));
            }
            let found = survey.troubles.into_keys().next();
            assert_eq!(found, expected, "{others:?} {counter:?} {counts:?}");
        }
    }
}
