//! The control protocol, as docs/control.md gives it.

mod addressing;
mod changes;
mod packets;

use glow75_protocol::control::{Action, Outcome, Request};
use glow75_protocol::settings::table;
use glow75_sim::Card;

use crate::rig::millis;

fn set_brightness(value: u16) -> Action {
    Action::WriteSettings(vec![(39, value)])
}

fn brightness(card: &mut Card) -> u32 {
    card.ask(Action::ReadSettings);
    card.settings().number(&table::BRIGHTNESS)
}

fn outcome(card: &mut Card, request: &Request) -> Outcome {
    let result = card.exchange(request, millis(3)).expect("a reply").result;
    result.map_or_else(|refusal| refusal.outcome, |()| Outcome::Done)
}
