//! Takes one request at a time: read it, decide, compose the answer, count the frame.

use rust_hdl::prelude::*;

use super::joints::{Audience, Caller, Decision, ReplyClient};
use super::reply::{Answer, Delivery};
use crate::signals::{Fate, JACKS, Request, RequestKind};

const SPEAKERS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Reading,
    Controlling,
    Queueing,
    Composing,
    Counting,
    /// Two cycles in which the queue turns to its next frame.
    Popping,
    Settling,
}

#[derive(LogicBlock, Default)]
pub struct Dispatcher {
    pub clock: Signal<In, Clock>,
    pub loaded: Signal<In, Bit>,
    pub request: Signal<In, Request>,
    pub done: Signal<Out, Fate>,

    pub read: Signal<Out, Bit>,
    pub read_finished: Signal<In, Bit>,
    pub query_decision: Signal<In, Decision>,
    pub call: Caller,

    pub dhcp_heard: Signal<Out, Bit>,
    /// The request's sender is in the card's subnet.
    pub within_subnet: Signal<In, Bit>,

    /// They go before a request, in their order, but never twice running.
    pub speakers: [Audience; SPEAKERS],
    pub composer: ReplyClient,
    pub composing: Signal<Out, Bit>,

    stage: DFF<Stage>,
    decision: DFF<Decision>,
    way: DFF<Delivery>,
    jacks: DFF<Bits<JACKS>>,
    spoke_last: DFF<Bit>,
    may_speak: Signal<Local, Bit>,
    unasked: Signal<Local, Answer>,
}

impl Logic for Dispatcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, decision, way, jacks, spoke_last);
        self.done.next = Fate::None;
        self.read.next = false;
        self.call.start.next = false;
        self.dhcp_heard.next = false;
        self.composer.start.next = false;
        self.composer.composition.next.answer = self.decision.q.val().answer;
        self.composer.composition.next.delivery = self.way.q.val();
        self.composer.composition.next.request_length = self.request.val().length;
        self.composer.composition.next.jacks = self.jacks.q.val();
        self.composing.next = self.stage.q.val() == Stage::Composing;

        self.may_speak.next =
            self.loaded.val() && !(self.spoke_last.q.val() && self.request.val().present);
        self.unasked.next = Answer::Silence;
        for i in 0..SPEAKERS {
            self.speakers[i].taken.next = false;
            if self.unasked.val() == Answer::Silence && self.may_speak.val() {
                self.unasked.next = self.speakers[i].message.val();
                self.speakers[i].taken.next =
                    self.stage.q.val() == Stage::Idle && self.unasked.val() != Answer::Silence;
                if self.stage.q.val() == Stage::Idle {
                    self.jacks.d.next = self.speakers[i].jacks.val();
                }
            }
        }

        match self.stage.q.val() {
            Stage::Idle => {
                self.decision.d.next.answer = self.unasked.val();
                self.decision.d.next.fate = Fate::None;
                self.way.d.next = Delivery::Direct;
                self.spoke_last.d.next = self.unasked.val() != Answer::Silence;
                if self.unasked.val() != Answer::Silence {
                    self.stage.d.next = Stage::Queueing;
                } else if self.loaded.val() && self.request.val().present {
                    self.read.next = true;
                    self.stage.d.next = Stage::Reading;
                }
            }
            Stage::Reading => {
                self.decision.d.next = self.query_decision.val();
                self.jacks.d.next = 0b01.into();
                if self.request.val().jack == 1 {
                    self.jacks.d.next = 0b10.into();
                }
                if self.read_finished.val() && self.request.val().kind == RequestKind::Control {
                    self.call.start.next = true;
                    self.stage.d.next = Stage::Controlling;
                } else if self.read_finished.val() {
                    self.dhcp_heard.next = self.request.val().kind == RequestKind::Dhcp;
                    self.stage.d.next = Stage::Queueing;
                }
            }
            Stage::Controlling => {
                self.decision.d.next = self.call.decision.val();
                if self.request.val().broadcast {
                    self.way.d.next = Delivery::Broadcast;
                }
                if self.call.finished.val() {
                    self.stage.d.next = Stage::Queueing;
                }
            }
            Stage::Queueing => {
                if self.decision.q.val().answer == Answer::Silence {
                    self.stage.d.next = Stage::Counting;
                } else if self.composer.stalled.val() {
                    self.stage.d.next = Stage::Counting;
                    if self.decision.q.val().fate != Fate::None {
                        self.decision.d.next.fate = Fate::PhyError;
                    }
                } else if !self.composer.busy.val() {
                    self.composer.start.next = true;
                    self.stage.d.next = Stage::Composing;
                }
            }
            Stage::Composing => {
                if self.composer.finished.val() {
                    self.stage.d.next = Stage::Counting;
                    if self.way.q.val() == Delivery::Broadcast && self.within_subnet.val() {
                        self.way.d.next = Delivery::UnicastCopy;
                        self.stage.d.next = Stage::Queueing;
                    }
                }
            }
            Stage::Counting => {
                self.done.next = self.decision.q.val().fate;
                self.stage.d.next = Stage::Popping;
            }
            Stage::Popping => self.stage.d.next = Stage::Settling,
            Stage::Settling => self.stage.d.next = Stage::Idle,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;

    /// With a ping to answer, and neighbours that finish at once.
    fn pinged() -> Dispatcher {
        let mut dispatcher = Dispatcher::default();
        dispatcher.loaded.next = true;
        dispatcher.request.next.present = true;
        dispatcher.request.next.kind = RequestKind::Ping;
        dispatcher.query_decision.next = Decision {
            answer: Answer::Echo,
            fate: Fate::Ping,
        };
        (
            dispatcher.read_finished.next,
            dispatcher.composer.finished.next,
        ) = (true, true);
        dispatcher
    }

    /// The answers that are composed and the fates that are given, in the time of one request.
    fn run(dispatcher: &mut Dispatcher) -> (Vec<Answer>, Vec<Fate>) {
        let (mut answers, mut fates) = (Vec::new(), Vec::new());
        for _ in 0..7 {
            cycle!(*dispatcher);
            answers.extend(
                dispatcher
                    .composing
                    .val()
                    .then(|| dispatcher.composer.composition.val().answer),
            );
            fates.extend(Some(dispatcher.done.val()).filter(|&fate| fate != Fate::None));
        }
        (answers, fates)
    }

    #[test]
    fn nothing_is_answered_before_the_settings_are_loaded() {
        let mut dispatcher = pinged();
        dispatcher.loaded.next = false;
        assert_eq!(run(&mut dispatcher), (vec![], vec![]));
        dispatcher.loaded.next = true;
        assert_eq!(run(&mut dispatcher), (vec![Answer::Echo], vec![Fate::Ping]));
    }

    #[test]
    fn a_request_waits_for_the_transmitter_until_that_stalls() {
        let mut dispatcher = pinged();
        dispatcher.composer.busy.next = true;
        assert_eq!(run(&mut dispatcher), (vec![], vec![]));
        dispatcher.composer.stalled.next = true;
        dispatcher.request.next.present = false;
        assert_eq!(run(&mut dispatcher), (vec![], vec![Fate::PhyError]));
    }

    #[test]
    fn a_speaker_goes_first_pops_no_request_and_then_lets_one_pass() {
        let mut dispatcher = pinged();
        dispatcher.speakers[0].message.next = Answer::DhcpRequest;
        assert_eq!(run(&mut dispatcher), (vec![Answer::DhcpRequest], vec![]));
        assert_eq!(run(&mut dispatcher), (vec![Answer::Echo], vec![Fate::Ping]));
    }
}
