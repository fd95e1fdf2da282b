//! How an outdoor panel's line winds through its bands of rows.
//!
//! A probe lights the first clocks of the line. Each question takes the probe that leaves the
//! fewest wirings, and draws what each of them would show.

use std::{cmp::Reverse, collections::BTreeMap};

use glow75_protocol::settings::{Kind, Setting, table::*};

use super::{confirmation, lit_if};
use crate::{
    Picture, Rgb,
    guide::{
        Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

const MOST_DRAWINGS: usize = 8;

/// A bit for each LED that one data line lights at once.
type Leds = [u128; 2];

#[derive(Clone)]
struct Candidate {
    guess: Guess,
    /// What the first n clocks light, for each n.
    lit_by: Vec<Leds>,
}

impl Candidate {
    fn new(guess: Guess) -> Self {
        let (wiring, scan) = (guess.wiring(), guess.number(PANEL_SCAN));
        let (mut lit, mut lit_by) = (Leds::default(), vec![Leds::default()]);
        for clock in 0..wiring.clocks() {
            let (x, y) = wiring.pixel(0, 0, clock);
            let led = y / scan % wiring.bands() * guess.number(PANEL_WIDTH) + x;
            lit[(led / u128::BITS) as usize] |= 1 << (led % u128::BITS);
            lit_by.push(lit);
        }
        Self { guess, lit_by }
    }
}

/// How many clocks are lit.
#[derive(Clone, Copy)]
struct Probe(u32);

/// Candidates that show the same under a probe.
type Group<'a> = (Leds, Vec<&'a Candidate>);

impl Probe {
    fn picture(self, guess: &Guess) -> Picture {
        guess.paint(|at| lit_if(at.is_upper && at.clock < self.0, Rgb::WHITE))
    }

    /// The largest groups, which get a drawing each, and the candidates that are left over.
    fn split(self, candidates: &[Candidate]) -> (Vec<Group<'_>>, Vec<&Candidate>) {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for candidate in candidates {
            let look = candidate.lit_by[self.0 as usize];
            groups.entry(look).or_default().push(candidate);
        }
        let mut groups = Vec::from_iter(groups);
        groups.sort_by_key(|(_, members)| Reverse(members.len()));
        let others = groups.split_off(groups.len().min(MOST_DRAWINGS));
        (
            groups,
            others
                .into_iter()
                .flat_map(|(_, members)| members)
                .collect(),
        )
    }

    /// Lower is better: the most candidates that a reply leaves, then how alike two drawings are.
    fn cost(self, candidates: &[Candidate]) -> (usize, Reverse<u32>) {
        let (groups, others) = self.split(candidates);
        let difference = |one: &Group<'_>, other: &Group<'_>| -> u32 {
            let words = one.0.iter().zip(other.0);
            words.map(|(one, other)| (one ^ other).count_ones()).sum()
        };
        let pairs = (0..groups.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
        let nearest = pairs
            .map(|(one, other)| difference(&groups[one], &groups[other]))
            .min();
        (
            groups[0].1.len().max(others.len()),
            Reverse(nearest.unwrap_or(0)),
        )
    }
}

pub(super) fn ask(guess: &Guess) -> Page {
    match guess.wiring().bands() {
        1 => confirmation::ask(guess),
        _ => among(&candidates(guess)),
    }
}

/// Every wiring once, under the plainest settings that give it.
fn candidates(guess: &Guess) -> Vec<Candidate> {
    let width = guess.number(PANEL_WIDTH);
    let blocks = (1..=width).filter(|block| width.is_multiple_of(*block));
    let mut guesses = Vec::from_iter(blocks.map(|block| guess.with(MUX_BLOCK, block)));
    for setting in [MUX_FIRST, MUX_REVERSED, MUX_ORDER] {
        let with = |choice| guesses.iter().map(move |guess| guess.with(setting, choice));
        guesses = choices(setting).iter().flat_map(with).collect();
    }
    let mut candidates = Vec::<Candidate>::new();
    for candidate in guesses.into_iter().map(Candidate::new) {
        if candidates
            .iter()
            .all(|other| other.lit_by != candidate.lit_by)
        {
            candidates.push(candidate);
        }
    }
    candidates
}

fn choices(setting: Setting) -> &'static [&'static str] {
    match setting.kind {
        Kind::Choice(names) => names,
        _ => &[],
    }
}

fn among(candidates: &[Candidate]) -> Page {
    let any = &candidates[0].guess;
    if candidates.len() == 1 {
        return confirmation::ask(any);
    }
    let probes = (1..any.wiring().clocks()).map(Probe);
    let best = probes.min_by_key(|probe| probe.cost(candidates));
    let probe = best.expect("a line has several clocks");
    let (groups, others) = probe.split(candidates);
    let next = |members: Vec<&Candidate>| {
        let members = Vec::from_iter(members.into_iter().cloned());
        Next::ask(move || among(&members))
    };
    let more = if others.is_empty() {
        ""
    } else {
        " If none fits, more follow."
    };
    let hint =
        &format!("The numbers are the lit columns, from the left, in each band of rows.{more}");
    let mut page = Page::new(
        Topic::Multiplexing,
        "Which drawing looks like the panel?",
        hint,
    )
    .showing(Trial::new(any, probe.picture(any)));
    for (_, members) in groups {
        let drawing = probe.picture(&members[0].guess);
        page = page.answer(places(&drawing, any), drawing, next(members));
    }
    page.otherwise(match others.is_empty() {
        false => next(others),
        true => Next::advice(
            "The panel is wired in a way that the guide does not know.",
            "Go back, and compare the drawings again: two may differ by a single column. Else ask \
             the seller for its --led-multiplexing number, which `glow75 panel` takes.",
        ),
    })
}

/// The lit columns of each band, since a narrow block is hard to place by eye.
fn places(drawing: &Picture, guess: &Guess) -> String {
    let (wiring, scan) = (guess.wiring(), guess.number(PANEL_SCAN));
    let top = (0..wiring.clocks())
        .map(|clock| wiring.pixel(0, 0, clock).1)
        .min();
    let of_band = |band| {
        let y = (top.unwrap_or(0) + band * scan) as usize;
        let is_lit = |column: &usize| drawing.get(column - 1, y) != Rgb::BLACK;
        let columns = Vec::from_iter((1..=drawing.size().width).filter(is_lit));
        let runs = columns
            .chunk_by(|left, right| left + 1 == *right)
            .map(|run| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            });
        match columns.is_empty() {
            true => "none".into(),
            false => Vec::from_iter(runs).join(", "),
        }
    };
    Vec::from_iter((0..wiring.bands()).map(of_band)).join(" / ")
}

#[cfg(test)]
mod tests {
    use glow75_protocol::{Profile, settings::Settings};

    use super::*;
    use crate::guide::Reply;

    /// The most questions that any replies lead through, and the confirmations that they reach.
    fn walk(page: &Page) -> (usize, usize) {
        if page.question.topic != Topic::Multiplexing {
            return (0, usize::from(page.question.topic == Topic::Confirmation));
        }
        let replies = page.question.numbers().map(Reply::Number);
        (replies.chain([Reply::NoneOfThese])).fold((0, 0), |(most, all), reply| {
            let Ok(Next::Ask(next)) = page.next(reply) else {
                panic!("{reply:?} leads nowhere");
            };
            let (questions, ends) = walk(&next());
            (most.max(questions + 1), all + ends)
        })
    }

    #[test]
    fn every_wiring_of_the_usual_widths_is_reached_within_four_questions() {
        let guess = Guess::first(&Settings::defaults(Profile::Cube));
        let two_bands = [16, 32, 40, 52, 64, 80, 96, 128].map(|width| (width, 2));
        for (width, bands) in two_bands.into_iter().chain([(32, 4), (48, 4), (64, 4)]) {
            let guess = guess.shaped(width * bands, 2, bands).unwrap();
            let (questions, ends) = walk(&ask(&guess));
            assert_eq!(ends, candidates(&guess).len());
            assert!(questions <= 4, "{width} LEDs in {bands} bands: {questions}");
        }
    }
}
