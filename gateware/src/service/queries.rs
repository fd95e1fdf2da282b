//! Decides what becomes of the requests that change nothing: all but control's.

use glow75_protocol::ddp::{self, flag, id};
use glow75_protocol::settings::table::COLORLIGHT_INDEX;
use rust_hdl::prelude::*;

use super::layout::{DDP_ID, DISCOVERY_INDEX, PAYLOAD};
use super::reader::Passing;
use super::reply::Answer;
use crate::kit::{constant, setting};
use crate::signals::{Errand, Fate, Request, SettingsWrite};

/// What to say to a request, and how to count it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Verdict {
    pub answer: Answer,
    pub fate: Fate,
}

#[derive(LogicBlock, Default)]
pub struct Queries {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub request: Signal<In, Request>,
    pub passing: Signal<In, Passing>,
    /// Valid once the request has passed.
    pub verdict: Signal<Out, Verdict>,
    index: setting!(COLORLIGHT_INDEX),
    index_offset: constant!(11, DISCOVERY_INDEX),
    id_offset: constant!(11, DDP_ID),
    ddp_header_end: constant!(11, PAYLOAD + ddp::HEADER_BYTES),
    query_or_reply: constant!(8, flag::QUERY | flag::REPLY),
    query: constant!(8, flag::QUERY),
    status_id: constant!(8, id::STATUS),
    config_id: constant!(8, id::CONFIG),
    our_index: DFF<Bit>,
    ddp_answer: DFF<Answer>,
    recent: Signal<Local, Bits<32>>,
    ddp_flags: Signal<Local, Bits<8>>,
}

impl Logic for Queries {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, our_index, ddp_answer);
        clock!(self, clock, index);
        self.index.bus.next = self.settings.val();

        if self.passing.val().offset == self.index_offset.val() {
            self.our_index.d.next = self.passing.val().byte == self.index.value.val();
        }

        self.recent.next = self.passing.val().recent;
        self.ddp_flags.next = self.recent.val().get_bits::<8>(24) & self.query_or_reply.val();
        if self.passing.val().offset == self.id_offset.val() {
            if self.ddp_flags.val() != self.query.val() {
                self.ddp_answer.d.next = Answer::Silence;
            } else if self.passing.val().byte == self.status_id.val() {
                self.ddp_answer.d.next = Answer::DdpStatus;
            } else if self.passing.val().byte == self.config_id.val() {
                self.ddp_answer.d.next = Answer::DdpConfig;
            } else {
                self.ddp_answer.d.next = Answer::DdpEmpty;
            }
        }

        self.verdict.next.answer = Answer::Silence;
        self.verdict.next.fate = Fate::Malformed;
        match self.request.val().kind {
            Errand::Arp => {
                self.verdict.next.answer = Answer::Arp;
                self.verdict.next.fate = Fate::Arp;
            }
            Errand::Ping => {
                self.verdict.next.answer = Answer::Echo;
                self.verdict.next.fate = Fate::Ping;
            }
            Errand::Dhcp => self.verdict.next.fate = Fate::Dhcp,
            Errand::DdpQuery => {
                if self.request.val().length < self.ddp_header_end.val() {
                    self.verdict.next.fate = Fate::Malformed;
                } else {
                    self.verdict.next.answer = self.ddp_answer.q.val();
                    self.verdict.next.fate = Fate::Ddp;
                }
            }
            Errand::Discovery => {
                if self.our_index.q.val() {
                    self.verdict.next.answer = Answer::Discovery;
                }
                self.verdict.next.fate = Fate::Colorlight;
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;
    use crate::service::bench::{hex, passings, with_headers};

    fn judge(kind: Errand, frame: &[u8]) -> (Answer, Fate) {
        let mut queries = Queries::default();
        queries.request.next.kind = kind;
        queries.request.next.length = frame.len().to_bits();
        for passing in passings(frame) {
            queries.passing.next = passing;
            cycle!(queries);
        }
        (queries.verdict.val().answer, queries.verdict.val().fate)
    }

    #[test]
    fn only_a_whole_ddp_query_is_answered() {
        for (packet, answer, fate) in [
            ("420000FB 00000000 0000", Answer::DdpStatus, Fate::Ddp),
            ("430000FA 00000000 0000", Answer::DdpConfig, Fate::Ddp),
            ("42000001 00000000 0000", Answer::DdpEmpty, Fate::Ddp),
            ("410000FA 00000000 0002 7B7D", Answer::Silence, Fate::Ddp),
            ("460000FB 00000000 0000", Answer::Silence, Fate::Ddp),
            ("420000FB 00000000 00", Answer::Silence, Fate::Malformed),
        ] {
            let frame = with_headers(&hex(packet));
            assert_eq!(judge(Errand::DdpQuery, &frame), (answer, fate), "{packet}");
        }
    }

    #[test]
    fn discovery_is_answered_for_the_cards_index_alone() {
        let mut frame = [0; 60];
        assert_eq!(
            judge(Errand::Discovery, &frame),
            (Answer::Discovery, Fate::Colorlight)
        );
        frame[16] = 1;
        assert_eq!(
            judge(Errand::Discovery, &frame),
            (Answer::Silence, Fate::Colorlight)
        );
    }
}
