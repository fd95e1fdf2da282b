//! Decides what becomes of the requests that change nothing: all but control's.

use glow75_protocol::ddp::id;
use glow75_protocol::settings::table::COLORLIGHT_INDEX;
use rust_hdl::prelude::*;

use super::joints::Decision;
use super::reader::Passing;
use super::reply::Answer;
use crate::kit::{constant, setting};
use crate::net::layout::{DDP_ID, DISCOVERY_INDEX};
use crate::signals::{Fate, RequestKind, SettingsWrite};

#[derive(LogicBlock, Default)]
pub struct Queries {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWrite>,
    pub kind: Signal<In, RequestKind>,
    pub passing: Signal<In, Passing>,
    pub dhcp_fate: Signal<In, Fate>,
    pub room_for_poll: Signal<In, Bit>,
    /// Valid once the request has passed.
    pub decision: Signal<Out, Decision>,
    index: setting!(COLORLIGHT_INDEX),
    index_offset: constant!(11, DISCOVERY_INDEX),
    id_offset: constant!(11, DDP_ID),
    status_id: constant!(8, id::STATUS),
    config_id: constant!(8, id::CONFIG),
    our_index: DFF<Bit>,
    ddp_answer: DFF<Answer>,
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

        if self.passing.val().offset == self.id_offset.val() {
            if self.passing.val().byte == self.status_id.val() {
                self.ddp_answer.d.next = Answer::DdpStatus;
            } else if self.passing.val().byte == self.config_id.val() {
                self.ddp_answer.d.next = Answer::DdpConfig;
            } else {
                self.ddp_answer.d.next = Answer::DdpEmpty;
            }
        }

        self.decision.next.answer = Answer::Silence;
        self.decision.next.fate = Fate::Malformed;
        match self.kind.val() {
            RequestKind::Arp => {
                self.decision.next.answer = Answer::Arp;
                self.decision.next.fate = Fate::Arp;
            }
            RequestKind::Ping => {
                self.decision.next.answer = Answer::Echo;
                self.decision.next.fate = Fate::Ping;
            }
            RequestKind::Dhcp => self.decision.next.fate = self.dhcp_fate.val(),
            RequestKind::DdpQuery => {
                self.decision.next.answer = self.ddp_answer.q.val();
                self.decision.next.fate = Fate::Ddp;
            }
            RequestKind::Discovery => {
                self.decision.next.fate = Fate::OtherMac;
                if self.our_index.q.val() {
                    self.decision.next.answer = Answer::Discovery;
                    self.decision.next.fate = Fate::Colorlight;
                }
            }
            RequestKind::ArtPoll => {
                self.decision.next.fate = Fate::QueueFull;
                if self.room_for_poll.val() {
                    self.decision.next.fate = Fate::ArtNet;
                }
            }
            RequestKind::IgmpQuery => self.decision.next.fate = Fate::Igmp,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;
    use crate::service::bench::{hex, passings, with_headers};

    fn judge(kind: RequestKind, frame: &[u8]) -> (Answer, Fate) {
        let mut queries = Queries::default();
        queries.kind.next = kind;
        for passing in passings(frame) {
            queries.passing.next = passing;
            cycle!(queries);
        }
        (queries.decision.val().answer, queries.decision.val().fate)
    }

    #[test]
    fn a_ddp_querys_id_picks_its_answer() {
        for (id, answer) in [
            ("FB", Answer::DdpStatus),
            ("FA", Answer::DdpConfig),
            ("01", Answer::DdpEmpty),
        ] {
            let frame = with_headers(&hex(&format!("420000 {id} 00000000 0000")));
            assert_eq!(judge(RequestKind::DdpQuery, &frame), (answer, Fate::Ddp));
        }
    }

    #[test]
    fn discovery_is_answered_for_the_cards_index_alone() {
        let mut frame = [0; 60];
        assert_eq!(
            judge(RequestKind::Discovery, &frame),
            (Answer::Discovery, Fate::Colorlight)
        );
        frame[16] = 1;
        assert_eq!(
            judge(RequestKind::Discovery, &frame),
            (Answer::Silence, Fate::OtherMac)
        );
    }
}
